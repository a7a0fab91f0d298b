"""The next release problem: which requirements to build, for least cost and most satisfaction."""

import re
from typing import Protocol

import numpy as np
from numba import types

from moea_cli import limits
from moea_cli.errors import InputError
from moea_cli.formats.backlog import Backlog, Links
from moea_cli.native.intrinsics import pointer
from moea_cli.native.jit import Array, Pointer, inline
from moea_cli.native.random import fixed_integers
from moea_cli.native.vectors import LANES, lanes_between, load, ones_in_lanes, repeated, sum_of_lanes
from moea_cli.problems.base import Evaluator, Family, Instance, objective_function, record
from moea_cli.problems.encoding import Binary
from moea_cli.problems.fixed_point import to_fixed_point
from moea_cli.problems.release_repair import repair_rules
from moea_cli.problems.tours import GeneratedOptions


class _Data(Protocol):
    planes: int
    cost_bits: int
    value_bits: int
    rules: int
    rule_count: int
    requests: int
    customer_count: int
    total_cost: float
    total_value: float


_FIELDS = {name: np.int64 if kind is int else np.float64 for name, kind in _Data.__annotations__.items()}
_DATA, _DATA_TYPE = record(**_FIELDS)
_PATTERN = r"cu(\d{1,12})r(\d{1,12})"
_EXACT_FRONT_STEPS = 2 * 10**9
_EXACT_FRONT_COSTS = 10**7


@inline
def is_chosen(plan: Pointer, item: int) -> bool:
    return (plan[item >> 6] >> np.uint64(item & 63)) & np.uint64(1) != 0


@inline
def flip(plan: Pointer, item: int) -> None:
    plan[item >> 6] ^= np.uint64(1) << np.uint64(item & 63)


@inline
def _chosen_sum(plan: Pointer, words: int, planes: Pointer, first: int, bits: int) -> int:
    """Plane b holds bit b of every item's number, so 64 items are added by one population count."""
    total = repeated(np.uint64(0))
    for start in range(0, words, LANES):
        lanes = lanes_between(start, words)
        chosen, part = load(plan, start, lanes), repeated(np.uint64(0))
        for plane in range(first + bits - 1, first - 1, -1):
            part = (part << 1) + ones_in_lanes(chosen & load(planes, plane * words + start, lanes))
        total = total + part
    return sum_of_lanes(total)


@inline
def _repair(plan: Pointer, rules: Pointer, count: int) -> None:
    """Applies rows of `Rule` in order."""
    for at in range(0, 4 * count, 4):
        source, when, target, becomes = rules[at], rules[at + 1] == 1, rules[at + 2], rules[at + 3] == 1
        if is_chosen(plan, source) == when and is_chosen(plan, target) != becomes:
            flip(plan, target)


@inline
def _profit(plan: Pointer, requests: Pointer, customers: int) -> int:
    """`requests` holds, per customer: profit, number of requirements, those requirements."""
    total = at = 0
    for _ in range(customers):
        served = 1
        for k in range(requests[at + 1]):
            served &= is_chosen(plan, requests[at + 2 + k])
        total += served * requests[at]
        at += 2 + requests[at + 1]
    return total


@objective_function(types.uint64, _DATA_TYPE)
def _release(plan: Pointer, n: int, f: Pointer, m: int, violation: Pointer, data: _Data) -> None:
    """EAG paper, equations 6 and 7, both scaled to [0, 1] and minimised. Repairs the plan in place."""
    words, planes = (n + 63) >> 6, pointer(data.planes, np.uint64)
    _repair(plan, pointer(data.rules, np.int64), data.rule_count)
    value = _chosen_sum(plan, words, planes, data.cost_bits, data.value_bits)
    value += _profit(plan, pointer(data.requests, np.int64), data.customer_count)
    f[0] = _chosen_sum(plan, words, planes, 0, data.cost_bits) / data.total_cost
    f[1] = 1.0 - value / data.total_value


class Release(Instance):
    objectives = ("cost", "satisfaction")
    real_units = True

    def __init__(self, backlog: Backlog) -> None:
        if fault := backlog.contradiction():
            raise InputError(fault[1])
        size = len(backlog.costs)
        self.encoding, self.item_names = Binary(size), backlog.names
        self.costs, cost_unit = to_fixed_point(backlog.costs, size)
        self.values, value_unit = to_fixed_point(backlog.values, size)
        self.prerequisites = tuple(sorted({pair for pair in backlog.prerequisites if pair[0] != pair[1]}))
        self.customers = backlog.customers
        # The must-haves, with all that they need.
        self.required = tuple(sorted(Links(self.prerequisites).closure(backlog.required)))
        self.exclusions = tuple(sorted({(min(pair), max(pair)) for pair in backlog.exclusions}))
        worth = self.values / np.maximum(self.costs, 0.5)
        self.rules = repair_rules(self.prerequisites, self.required, self.exclusions, worth)
        self.units = np.array([cost_unit, value_unit], dtype=float)
        total_value = self.values.sum() + sum(profit for profit, _ in self.customers)
        self.whole_totals = np.array([self.costs.sum(), total_value], dtype=float)
        if not self.whole_totals.all():
            raise InputError("every cost or every score is 0, so there is nothing to trade off.")

    @property
    def maximised(self) -> tuple[bool, ...]:
        return False, True

    @property
    def totals(self) -> list[float]:
        return (self.whole_totals / self.units).tolist()

    def identity(self) -> tuple[object, ...]:
        # Only where they are used, so that other backlogs keep the checksums of their stored runs.
        rules = (self.required, self.exclusions) if self.required or self.exclusions else ()
        return "release", self.costs, self.values, self.units, self.prerequisites, self.customers, *rules

    def evaluator(self) -> Evaluator:
        bits = [int(numbers.max()).bit_length() for numbers in (self.costs, self.values)]
        rows = [self.costs >> bit & 1 for bit in range(bits[0])]
        planes = self.encoding.genes(rows + [self.values >> bit & 1 for bit in range(bits[1])])
        flat = [number for profit, items in self.customers for number in (profit, len(items), *items)]
        requests = np.array(flat, dtype=np.int64)
        fields = (planes.ctypes.data, *bits, self.rules.ctypes.data, len(self.rules), requests.ctypes.data)
        data = np.array([(*fields, len(self.customers), *self.whole_totals)], dtype=_DATA)
        return Evaluator(_release.address, self.encoding.size, data, planes, requests, self.rules)

    def report(self, objectives: Array) -> Array:
        shares = np.column_stack([objectives[:, 0], 1 - objectives[:, 1]])
        return np.rint(shares * self.whole_totals) / self.units

    def front(self) -> Array | None:
        """Exact, by the knapsack recurrence over total cost; unknown once requirements interact."""
        step = int(np.gcd.reduce(self.costs))
        capacity = int(self.costs.sum()) // step
        too_large = capacity > _EXACT_FRONT_COSTS or capacity * len(self.costs) > _EXACT_FRONT_STEPS
        if self.prerequisites or self.exclusions or self.customers or too_large:
            return None
        best = np.zeros(capacity + 1, dtype=np.int64)
        free = np.isin(np.arange(len(self.costs)), self.required, invert=True)
        for cost, value in zip(self.costs[free] // step, self.values[free], strict=True):
            np.maximum(best[cost:], best[: len(best) - cost] + value, out=best[cost:])
        improves = np.flatnonzero(np.diff(best, prepend=-1))
        base = self.costs[~free].sum(), self.values[~free].sum()
        return (np.column_stack([improves * step, best[improves]]) + base) / self.units


class GeneratedRelease(Release):
    """Integer costs uniform in 1..9, then each requirement's scores, uniform in 0..5."""

    real_units = False

    def __init__(self, name: str, options: GeneratedOptions) -> None:
        match = re.fullmatch(_PATTERN, name)
        assert match
        customers, size = int(match[1]), int(match[2])
        if not (1 <= customers <= limits.CUSTOMERS and 2 <= size <= limits.REQUIREMENTS):
            raise InputError(
                f"Cu-U/R-N needs 1 to {limits.CUSTOMERS:,} customers and 2 to {limits.REQUIREMENTS:,} "
                f"requirements, not {customers:,} and {size:,}."
            )
        if customers * size > limits.SCORE_CELLS:
            raise InputError(f"customers × requirements is above the limit of {limits.SCORE_CELLS:,}.")
        self.options, self._customers = options, customers
        self._stream = options.stream(f"Cu-{customers}/R-{size}")
        values = np.array([self.scores(item, size).sum() for item in range(size)])
        names = tuple(f"r{item + 1}" for item in range(size))
        super().__init__(Backlog(names, fixed_integers(self._stream, 0, size, 1, 9), values))

    def scores(self, item: int, size: int) -> Array:
        return fixed_integers(self._stream, size + item * self._customers, self._customers, 0, 5)


GENERATED_RELEASES = Family(
    ("Cu-U/R-N",),
    "Next release problem with U customers and N requirements, such as Cu-80/R-800; exact front.",
    "Cai, Li, Fan and Zhang, IEEE TEVC 19(4), 2015, section IV-A",
    GeneratedOptions,
    GeneratedRelease,
    _PATTERN,
)
