"""WFG1 to WFG9. The transformations keep the names of Huband et al.'s table XI."""

import math
from typing import Literal

import numpy as np
from pydantic import Field

from moea_cli import limits
from moea_cli.errors import InputError
from moea_cli.native.jit import Array, Pointer, inline
from moea_cli.problems.base import Evaluator, Family, objective_function
from moea_cli.problems.benchmarks.continuous import Benchmark, BenchmarkOptions
from moea_cli.problems.benchmarks.wfg_fronts import sample_front
from moea_cli.settings import Whole


@inline
def _unit(y: float) -> float:
    return min(1.0, max(0.0, y))


@inline
def _s_linear(y: float) -> float:
    return (0.35 - y) / 0.35 if y < 0.35 else (y - 0.35) / 0.65


@inline
def _s_decept(y: float) -> float:
    a, b, c = 0.35, 0.001, 0.05
    left = math.floor(y - a + b) * (1 - c + (a - b) / b) / (a - b)
    right = math.floor(a + b - y) * (1 - c + (1 - a - b) / b) / (1 - a - b)
    return _unit(1 + (abs(y - a) - b) * (left + right + 1 / b))


@inline
def _s_multi(y: float, minima: float, hills: float) -> float:
    offset = _s_linear(y) / 2 if y < 0.35 else -_s_linear(y) / 2
    wave = math.cos((4 * minima + 2) * math.pi * (0.5 - offset))
    return _unit((1 + wave + 4 * hills * offset * offset) / (hills + 2))


@inline
def _b_flat(y: float, rounding: float) -> float:
    """Piecewise, so that 0 maps to exactly 0: the next step would raise 1e-16 to 0.48."""
    y = 0.8 * y / 0.75 if y < 0.75 else 0.8 if y <= 0.85 else 0.8 + 0.2 * (y - 0.85) / 0.15
    return np.rint(y * rounding) / rounding if rounding else y


@inline
def _b_param(y: float, u: float) -> float:
    a = 0.98 / 49.98
    return y ** (0.02 + 49.98 * (a - (1 - 2 * u) * abs(math.floor(0.5 - u) + a)))


@inline
def _r_sum(y: Pointer, start: int, stop: int, weighted: bool) -> float:
    total, weights = 0.0, 0.0
    for j in range(start, stop):
        weight = j + 1.0 if weighted else 1.0
        total += weight * y[j]
        weights += weight
    return total / weights


@inline
def _r_nonsep(y: Pointer, start: int, stop: int) -> float:
    total = 0.0
    for i in range(start, stop):
        total += y[i]
        for j in range(start, i):
            total += 2 * abs(y[i] - y[j])
    size = stop - start
    half = (size + 1) // 2
    return _unit(total / (half * (1 + 2 * size - 2 * half)))


@inline
def _bias_by_neighbours(y: Pointer, n: int, k: int, number: int) -> None:
    """The parameter-dependent bias of WFG7 to WFG9, from the means of the unbiased values."""
    total = 0.0
    for step in range(n):
        j = step if number == 8 else n - 1 - step
        original = y[j]
        if step > 0 and (number == 9 or (j >= k) == (number == 8)):
            y[j] = _b_param(original, total / step)
        total += original


@inline
def _transform(y: Pointer, n: int, k: int, number: int) -> int:
    """Every transition but the last. Returns how many values remain."""
    if number >= 7:
        _bias_by_neighbours(y, n, k, number)
    for j in range(n):
        if number == 4:
            y[j] = _s_multi(y[j], 30.0, 10.0)
        elif number == 5 or (number == 9 and j < k):
            y[j] = _s_decept(y[j])
        elif number == 9:
            y[j] = _s_multi(y[j], 30.0, 95.0)
        elif j >= k:
            y[j] = _s_linear(y[j])
        if number == 1:
            y[j] = (_b_flat(y[j], y[n + 2]) if j >= k else y[j]) ** 0.02
    if number != 2 and number != 3:
        return n
    for pair in range((n - k) // 2):
        y[k + pair] = _r_nonsep(y, k + 2 * pair, k + 2 * pair + 2)
    return k + (n - k) // 2


@inline
def _reduce(y: Pointer, start: int, stop: int, number: int) -> float:
    return _r_nonsep(y, start, stop) if number == 6 or number == 9 else _r_sum(y, start, stop, number == 1)


@objective_function()
def _wfg(x: Pointer, n: int, f: Pointer, m: int, violation: Pointer, y: Pointer) -> None:
    """`y` is working memory for n values, followed by the problem's number, k, and 10^decimals or 0."""
    number, k = int(y[n]), int(y[n + 1])
    for j in range(n):
        y[j] = x[j] / (2 * j + 2)
    distance = _reduce(y, k, _transform(y, n, k, number), number)
    product, group = 1.0, k // (m - 1)
    for i in range(m - 1):
        position = _reduce(y, i * group, (i + 1) * group, number)
        if number == 3:
            along = distance * (position - 0.5) + 0.5 if i > 0 else position
            across = 1 - along
        else:
            along, across = math.sin(math.pi / 2 * position), math.cos(math.pi / 2 * position)
            if number < 3:
                along, across = 1 - across, 1 - along
        if i == 0 and number == 1:
            across = 1 - position + math.sin(10 * math.pi * position) / (10 * math.pi)
        elif i == 0 and number == 2:
            across = 1 - position * math.cos(5 * math.pi * position) ** 2
        f[m - 1 - i] = distance + 2 * (m - i) * product * across
        product *= along
    f[0] = distance + 2 * product


class WfgOptions(BenchmarkOptions):
    k: Whole | None = Field(None, ge=1, le=limits.VARIABLES)
    """Position variables, a multiple of objectives - 1. Default: objectives - 1."""
    front_sampler: Literal["current", "early"] = "current"
    """How the fronts of WFG1 and WFG2 are sampled: as PlatEMO does today, or as it did before 1.6."""
    decimals: Whole | None = Field(None, ge=1, le=15)
    """Rounds WFG1's flat bias as PlatEMO does (6 up to version 2.9, then 4), which makes it much easier."""


class Wfg(Benchmark):
    def __init__(self, name: str, options: WfgOptions) -> None:
        self.number, m = int(name[3:]), options.objectives or 3
        k = options.k or m - 1
        if options.decimals and self.number != 1:
            raise InputError("`decimals` is for wfg1 only. Remove it.")
        if k % (m - 1):
            raise InputError(f"{name} needs k to be a multiple of objectives - 1 = {m - 1}, not {k}.")
        sized = options.model_copy(update={"k": k}).sized(name, m, usual=k + 10, least=k + 1)
        if self.number in (2, 3) and (sized.variables - k) % 2:
            raise InputError(
                f"{name} needs an even number of distance variables, but variables - k is "
                f"{sized.variables - k}. Use `variables: {sized.variables + 1}`."
            )
        super().__init__(name, sized, 0.0, 2.0 * np.arange(1, sized.variables + 1))

    def identity(self) -> tuple[object, ...]:
        return *super().identity(), self.options.k, *filter(None, [self.options.decimals])

    def evaluator(self) -> Evaluator:
        rounding = 10**self.options.decimals if self.options.decimals else 0
        return self._evaluator(_wfg, [*np.zeros(self.encoding.size), self.number, self.options.k, rounding])

    def front(self) -> Array:
        early = self.options.front_sampler == "early"
        return sample_front(self.number, len(self.objectives), self.options.front_size, early)


WFG = Family(
    tuple(f"wfg{k}" for k in range(1, 10)),
    "2 to 15 objectives of different scales; biased, deceptive and non-separable variables.",
    "Huband, Hingston, Barone and While, IEEE TEVC 10(5), 2006",
    WfgOptions,
    Wfg,
)
