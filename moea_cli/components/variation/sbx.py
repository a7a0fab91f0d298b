"""Simulated binary crossover (Deb and Agrawal, 1995)."""

from typing import ClassVar

import numpy as np
from numba import types

from moea_cli.components.parts import NUMBERS
from moea_cli.components.variation.operator import SCRATCH_WORDS, Crossover, State, bounds, crossover_function
from moea_cli.native.intrinsics import pointer
from moea_cli.native.jit import Pointer, inline
from moea_cli.native.random import INCREMENT, mix
from moea_cli.native.vector_math import clipped, exponential, logarithm
from moea_cli.settings import NonNegative


@inline
def _draw_spreads(rng: Pointer, spreads: Pointer, count: int, eta: float) -> None:
    """SBX's factors, many at once so that the powers vectorise. Half are 1: that variable is inherited.

    |beta| is u^(1/(eta+1)) or its reciprocal with equal chance, and so is its sign (Deb and Agrawal, 1995).
    """
    position, exponent = rng[0], 1.0 / (eta + 1.0)
    for k in range(count):
        position += INCREMENT
        word = np.int64(mix(position))
        u = (float(np.int32((word >> 3) & 0x7FFFFFFF)) + 0.5) * 2.0**-31
        beta = exponential(logarithm(u) * (exponent if word & 1 else -exponent))
        spreads[k] = 1.0 if word & 4 else beta if word & 2 else -beta
    rng[0] = position


@inline
def _take_spreads(rng: Pointer, state: State, n: int) -> Pointer:
    """The counter says how many are left in working memory."""
    if state.counter < n:
        state.counter = max(n, SCRATCH_WORDS)
        _draw_spreads(rng, pointer(state.scratch, np.float64), state.counter, state.eta)
    state.counter -= n
    return pointer(state.scratch + 8 * state.counter, np.float64)


@inline
def _spread(state: State, n: int, spreads: Pointer, first: Pointer, second: Pointer, child: Pointer) -> None:
    lower, upper = bounds(state)
    for j in range(n):
        child[j] = clipped(first[j] + (spreads[j] - 1.0) * 0.5 * (first[j] - second[j]), lower[j], upper[j])


@crossover_function(types.float64, "eta")
def _simulated_binary(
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
    spreads = _take_spreads(rng, state, n)
    _spread(state, n, spreads, first, second, child)
    if twin:
        _spread(state, n, spreads, second, first, pointer(twin, np.float64))


class SBX(Crossover):
    """Simulated binary crossover of half the variables, clipped to the bounds."""

    encodings = NUMBERS
    function = _simulated_binary
    makes_twins = True
    flat: ClassVar[dict[str, str]] = {"eta": "eta_c"}

    eta: NonNegative = 20.0
    """Distribution index: the larger, the closer children are to their parents."""
