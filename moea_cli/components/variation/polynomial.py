"""Polynomial mutation (Deb and Goyal, 1996)."""

from typing import ClassVar

from numba import types

from moea_cli.components.parts import NUMBERS
from moea_cli.components.variation.operator import Mutation, State, bounds, mutation_function, next_mutated, take_step
from moea_cli.native.jit import Pointer, inline
from moea_cli.native.random import uniform
from moea_cli.settings import NonNegative


@inline
def _polynomial_step(rng: Pointer, value: float, low: float, high: float, state: State) -> float:
    """GRA paper, algorithm 2, line 5: the bounded form, whose two branches mirror each other."""
    r, eta = 2.0 * uniform(rng), state.eta
    down = r < 1.0
    r = r if down else 2.0 - r
    slack = ((high - value) if down else (value - low)) / (high - low)
    base = r if slack < state.negligible_slack else r + (1.0 - r) * slack ** (eta + 1.0)
    step = (1.0 - base ** (1.0 / (eta + 1.0))) * (high - low)
    return -step if down else step


@mutation_function(types.float64, "eta", "negligible_slack")
def _polynomial(rng: Pointer, state: State, n: int, x: Pointer) -> None:
    (lower, upper), j = bounds(state), state.gap
    while j < n:
        if upper[j] > lower[j]:
            take_step(rng, state, x, j, _polynomial_step(rng, x[j], lower[j], upper[j], state))
        j = next_mutated(rng, state, j)
    state.gap = j - n


class PolynomialMutation(Mutation):
    """Polynomial mutation in its bounded form."""

    encodings = NUMBERS
    function = _polynomial
    flat: ClassVar[dict[str, str]] = {"eta": "eta_m"}

    eta: NonNegative = 20.0
    """Distribution index: the larger, the shorter the steps."""

    @property
    def negligible_slack(self) -> float:
        """Below this its power is lost in the rounding of any r, which is at least 2^-52."""
        return 2.0 ** (-110 / (self.eta + 1))
