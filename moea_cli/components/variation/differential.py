"""The steps of differential evolution (Storn and Price, 1997)."""

from typing import Annotated, ClassVar, Literal

import numpy as np
from numba import types
from pydantic import Field

from moea_cli.components.parts import NUMBERS
from moea_cli.components.variation.operator import Crossover, State, bounds, clipped, crossover_function
from moea_cli.native.intrinsics import keep_scalar, pointer
from moea_cli.native.jit import Pointer, inline
from moea_cli.native.random import INCREMENT, as_fraction, mix
from moea_cli.settings import Number, Probability


@inline
def _donor(
    state: State, j: int, current: Pointer, first: Pointer, second: Pointer, best: Pointer, to_best: bool
) -> float:
    start = current[j] + state.f * (best[j] - current[j]) if to_best else current[j]
    return start + state.f * (first[j] - second[j])


@inline
def _repair(rng: Pointer, n: int, outside: Pointer, current: Pointer, child: Pointer) -> None:
    """The flags `outside` first become a list, as a branch on each would often be mispredicted."""
    count = 0
    for j in range(n):
        flag, outside[count] = outside[j], j
        count += flag
    position = rng[0]
    for k in range(count):
        keep_scalar()
        j, position = outside[k], position + INCREMENT
        child[j] = current[j] + as_fraction(mix(position)) * (child[j] - current[j])
    rng[0] = position


@inline
def _step(
    rng: Pointer,
    state: State,
    n: int,
    current: Pointer,
    first: Pointer,
    second: Pointer,
    best: Pointer,
    child: Pointer,
    to_best: bool,
) -> None:
    """GRA paper, algorithm 2, lines 3 and 4; or clipping in place of line 4."""
    (lower, upper), outside, count = bounds(state), pointer(state.scratch, np.int64), 0
    for j in range(n):
        value = _donor(state, j, current, first, second, best, to_best)
        inside = clipped(value, lower[j], upper[j])
        child[j], outside[j] = inside, inside != value
        count += inside != value
    if count and not state.clips:
        _repair(rng, n, outside, current, child)
    if state.cr < 1.0:
        position, chance = rng[0], state.cr
        for j in range(n):
            position += INCREMENT
            changed, own = child[j], current[j]
            child[j] = changed if as_fraction(mix(position)) < chance else own
        rng[0] = position


@crossover_function(types.float64, "f", "cr", "clips")
def _from_current(
    rng: Pointer,
    state: State,
    n: int,
    current: Pointer,
    first: Pointer,
    second: Pointer,
    best: Pointer,
    child: Pointer,
    twin: int,
) -> None:
    _step(rng, state, n, current, first, second, best, child, False)


@crossover_function(types.float64, "f", "cr", "clips")
def _current_to_best(
    rng: Pointer,
    state: State,
    n: int,
    current: Pointer,
    first: Pointer,
    second: Pointer,
    best: Pointer,
    child: Pointer,
    twin: int,
) -> None:
    _step(rng, state, n, current, first, second, best, child, True)


class DE(Crossover):
    """The DE step current + F (first - second)."""

    encodings = NUMBERS
    function = _from_current
    flat: ClassVar[dict[str, str]] = {"f": "de_f", "cr": "de_cr", "repair": "repair"}

    f: Annotated[Number, Field(gt=0, le=2)] = 0.5
    """Scale factor F."""
    cr: Probability = 1.0
    """Chance CR that a variable takes the step."""
    repair: Literal["clip", "random"] = "clip"
    """After a step leaves the box: the bound itself, or a random point between it and the parent."""

    @property
    def clips(self) -> bool:
        return self.repair == "clip"

    @property
    def uses_current(self) -> bool:
        return True


class DECurrentToBest(DE):
    """The DE step current + F (best - current) + F (first - second)."""

    function = _current_to_best

    @property
    def uses_best(self) -> bool:
        return True
