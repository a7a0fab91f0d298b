"""Blend crossover (Eshelman and Schaffer, 1993)."""

from typing import Annotated

from numba import types
from pydantic import Field

from moea_cli.components.parts import NUMBERS
from moea_cli.components.variation.operator import Crossover, State, bounds, crossover_function
from moea_cli.native.jit import Pointer
from moea_cli.native.random import uniform
from moea_cli.native.vector_math import clipped
from moea_cli.settings import Number


@crossover_function(types.float64, "alpha")
def _blend(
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
    lower, upper = bounds(state)
    for j in range(n):
        share = (1 + 2 * state.alpha) * uniform(rng) - state.alpha
        child[j] = clipped(first[j] + share * (second[j] - first[j]), lower[j], upper[j])


class BLX(Crossover):
    """BLX-α: each variable is uniform in the parents' interval, widened on both sides and clipped to the bounds."""

    encodings = NUMBERS
    function = _blend

    alpha: Annotated[Number, Field(ge=0, le=10)] = 0.5
    """How far each end is moved out, as a share of the interval."""
