"""Allocation by recent payoff, among operators as among subproblems."""

import numpy as np

from moea_cli.native.jit import Array, allocating_kernel, kernel
from moea_cli.native.random import take_random, uniform


class Payoff:
    """A `floor` of the evaluations is shared equally, and the rest in proportion to each option's recent credit.

    Credit fades by the factor `memory` in each generation. If it counts `per_use`, it is divided by the option's
    uses, which fade likewise; otherwise an option that is used much would earn much for that reason alone.
    """

    def __init__(self, options: int, floor: float, memory: float, per_use: bool) -> None:
        self._floor, self._memory, self._per_use = floor, memory, per_use
        self._credit, self._uses = np.zeros((2, options))

    def record(self, options: Array, credit: Array) -> None:
        """One generation: each child's option, and what it earned."""
        _fade_and_add(self._credit, self._uses, self._memory, options, credit)

    @property
    def shares(self) -> Array:
        return _shares(self._credit, self._uses, self._floor, self._per_use)

    def draw(self, rng: Array, count: int) -> Array:
        return in_proportion(rng, self.shares, count)


@kernel
def _fade_and_add(credit: Array, uses: Array, memory: float, options: Array, earned: Array) -> None:
    for option in range(len(credit)):
        credit[option], uses[option] = memory * credit[option], memory * uses[option]
    for k in range(len(options)):
        credit[options[k]] += earned[k]
        uses[options[k]] += 1


@allocating_kernel
def _shares(credit: Array, uses: Array, floor: float, per_use: bool) -> Array:
    shares, total = np.empty(len(credit)), 0.0
    for option in range(len(credit)):
        shares[option] = credit[option] / (uses[option] + 1e-9 if per_use else 1.0) + 1e-300
        total += shares[option]
    for option in range(len(credit)):
        shares[option] = floor / len(credit) + shares[option] * ((1 - floor) / total)
    return shares


@allocating_kernel
def in_proportion(rng: Array, shares: Array, count: int) -> Array:
    """Stochastic universal sampling (Baker, 1987), in random order: each option gets its share to within one."""
    drawn, offset = np.empty(count, dtype=np.int64), uniform(rng)
    option, reached = 0, shares[0]
    for k in range(count):
        while reached * count < k + offset and option < len(shares) - 1:
            option += 1
            reached += shares[option]
        drawn[k] = option
    for k in range(count):
        take_random(rng, drawn, k, count)
    return drawn
