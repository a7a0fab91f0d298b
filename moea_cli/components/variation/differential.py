"""The steps of differential evolution (Storn and Price, 1997)."""

from typing import Annotated, ClassVar, Literal

from numba import types
from pydantic import Field

from moea_cli.components.parts import NUMBERS
from moea_cli.components.variation.operator import Crossover, State, bounds, crossover_function
from moea_cli.native.intrinsics import lowest_one, signed, unsigned
from moea_cli.native.jit import Pointer, inline
from moea_cli.native.random import INCREMENT, as_fraction, mix, uniform
from moea_cli.native.vectors import LANES, greater, lanes_between, lesser, load, store
from moea_cli.settings import Number, Probability


@inline
def _repair(rng: Pointer, outside: int, first: int, current: Pointer, child: Pointer) -> None:
    """Bit k of `outside` marks variable first + k."""
    while outside:
        j, outside = first + signed(lowest_one(outside)), outside & (outside - unsigned(1))
        child[j] = current[j] + uniform(rng) * (child[j] - current[j])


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
    (lower, upper), factor = bounds(state), state.f
    for word in range(0, n, 64):
        outside = unsigned(0)
        for start in range(word, min(word + 64, n), LANES):
            lanes = lanes_between(start, n)
            value = load(current, start, lanes)
            if to_best:
                value = value + (load(best, start, lanes) - value) * factor
            value = value + (load(first, start, lanes) - load(second, start, lanes)) * factor
            inside = lesser(greater(value, load(lower, start, lanes)), load(upper, start, lanes))
            store(child, start, lanes, inside)
            outside |= (inside != value) << unsigned(start - word)
        if not state.clips:
            _repair(rng, outside, word, current, child)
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
