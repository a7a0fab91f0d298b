"""One visit to a release subproblem: flips on its weighted sum, then Pareto local search by flips and swaps.

The search flips goals, not single requirements. A goal is a set that earns something once it is complete: a
requirement with its prerequisites, or all that a customer asks for. A union of goals is always a valid plan.
"""

from typing import NamedTuple

import numpy as np

from moea_cli.components.local_search.grid_archive import (
    GridArchive,
    Values,
    admits,
    best_row,
    insert,
    next_unexplored,
    offer,
    weighted,
)
from moea_cli.components.local_search.meter import MOVES, charge, exhausted
from moea_cli.errors import RunError
from moea_cli.native.intrinsics import row_address, signed
from moea_cli.native.jit import Array, inline, kernel, pinned
from moea_cli.native.random import below
from moea_cli.native.vector_math import first_equal, minimum
from moea_cli.problems.release import Release, flip, is_chosen

_KICKS = 4
_FLIPS_PER_KICK = 6
_EXPLORED_PER_VISIT = 60
# Swaps are tried among this many of the most promising goals to add, and as many to drop.
_CANDIDATES = 14
_MOST_GOAL_ITEMS = 5_000_000


class Goals(NamedTuple):
    costs: Array
    profits: Array
    # Goal g needs items[item_starts[g] : item_starts[g + 1]], and likewise each item serves some goals.
    item_starts: Array
    items: Array
    goal_starts: Array
    goals: Array
    # Per goal, the entries that flipping it reads at most.
    reads: Array


class Plan(NamedTuple):
    bits: Array
    pursued: Array
    # Per item, the pursued goals that need it; per goal, its items that are not in the plan.
    support: Array
    missing: Array
    # The cost, and the satisfaction negated.
    totals: Array
    # Working memory: each flip's effect, for goals to add and goals to drop, and the best of both.
    effects: Array
    shortlist: Array


@inline
def _values(plan: Plan) -> Values:
    return plan.totals[0], plan.totals[1], signed(0)


@inline
def _toggle(goals: Goals, plan: Plan, goal: int) -> None:
    step = -1 if plan.pursued[goal] else 1
    plan.pursued[goal] = step > 0
    for k in range(goals.item_starts[goal], goals.item_starts[goal + 1]):
        item = goals.items[k]
        plan.support[item] += step
        if plan.support[item] == (step > 0):
            flip(plan.bits, item)
            plan.totals[0] += step * goals.costs[item]
            for j in range(goals.goal_starts[item], goals.goal_starts[item + 1]):
                served = goals.goals[j]
                plan.missing[served] -= step
                plan.totals[1] -= step * goals.profits[served] * (plan.missing[served] == (step < 0))


@inline
def _try(goals: Goals, plan: Plan, meter: Array, goal: int) -> bool:
    """Flips the goal, if the budget allows."""
    allowed = charge(meter, goals.reads[goal])
    if allowed:
        meter[MOVES] += 1
        _toggle(goals, plan, goal)
    return allowed


@kernel
def _load(goals: Goals, plan: Plan, genome: Array) -> None:
    """Pursues the goals that are complete in the genome."""
    for goal in range(len(goals.profits)):
        complete = True
        for k in range(goals.item_starts[goal], goals.item_starts[goal + 1]):
            complete &= is_chosen(genome, goals.items[k])
        if complete != plan.pursued[goal]:
            _toggle(goals, plan, goal)


@pinned
@kernel
def _iterate(
    rng: Array, goals: Goals, plan: Plan, meter: Array, archive: GridArchive, subproblem: int, weight: Array
) -> None:
    count = len(goals.profits)
    for kick in range(_KICKS + 1):
        _load(goals, plan, archive.solutions.genes[best_row(archive, weight)])
        for _ in range(_FLIPS_PER_KICK if kick else 0):
            _try(goals, plan, meter, below(rng, count))
        goal, unchanged = below(rng, count), 0
        while unchanged < count and not exhausted(meter):
            before, goal, unchanged = weighted(weight, _values(plan)), (goal + 1) % count, unchanged + 1
            if _try(goals, plan, meter, goal):
                if weighted(weight, _values(plan)) < before:
                    unchanged = 0
                else:
                    _toggle(goals, plan, goal)
        offer(archive, subproblem, _values(plan), row_address(plan.bits, 0))


@kernel
def _shortlist(goals: Goals, plan: Plan, meter: Array, weight: Array) -> int:
    """The flips of each direction that do least harm to the weighted sum. Returns how many there are."""
    before, count = weighted(weight, _values(plan)), 0
    for goal in range(len(goals.profits)):
        plan.effects[0, goal] = plan.effects[1, goal] = np.inf
        if _try(goals, plan, meter, goal):
            effect = weighted(weight, _values(plan)) - before
            _toggle(goals, plan, goal)
            plan.effects[int(plan.pursued[goal]), goal] = effect
    for k in range(len(plan.shortlist)):
        effects = plan.effects[k & 1]
        goal = first_equal(effects, minimum(effects))
        plan.shortlist[count] = goal
        count += effects[goal] < np.inf
        effects[goal] = np.inf
    return count


@pinned
@kernel
def _explore(goals: Goals, plan: Plan, meter: Array, archive: GridArchive, subproblem: int, weight: Array) -> None:
    for _ in range(_EXPLORED_PER_VISIT):
        row = next_unexplored(archive, subproblem, weight)
        if row < 0 or exhausted(meter):
            break
        _load(goals, plan, archive.solutions.genes[row])
        count = _shortlist(goals, plan, meter, weight)
        for i in range(count):
            if not _try(goals, plan, meter, plan.shortlist[i]):
                break
            # The flip alone, then with each later one.
            for j in range(i, count):
                if j == i or _try(goals, plan, meter, plan.shortlist[j]):
                    if admits(archive, _values(plan)):
                        insert(archive, _values(plan), row_address(plan.bits, 0))
                    if j > i:
                        _toggle(goals, plan, plan.shortlist[j])
            _toggle(goals, plan, plan.shortlist[i])


def _profits_by_set(problem: Release) -> dict[tuple[int, ...], int]:
    needs, profits, total = dict[int, list[int]](), dict[tuple[int, ...], int](), 0
    for item, needed in problem.prerequisites:
        needs.setdefault(item, []).append(needed)
    singles = [(value, (item,)) for item, value in enumerate(problem.values.tolist())]
    for profit, wanted in (pair for pair in [*singles, *problem.customers] if pair[0]):
        closed, waiting = set(wanted), list(wanted)
        while waiting:
            new = set(needs.get(waiting.pop(), ())) - closed
            closed |= new
            waiting += new
        key, total = tuple(sorted(closed)), total + len(closed)
        profits[key] = profits.get(key, 0) + profit
        if total > _MOST_GOAL_ITEMS:
            raise RunError(f"the chains of prerequisites add up to over {_MOST_GOAL_ITEMS:,} items. Use eag-moead.")
    return profits


class PlanSearch:
    def __init__(self, problem: Release, rng: Array, meter: Array) -> None:
        self._rng, self._meter, size = rng, meter, problem.encoding.size
        self.offsets, self.divisors, self.scales = np.array([0.0, 1.0]), problem.whole_totals, problem.whole_totals
        sets = _profits_by_set(problem)
        sizes, items = (
            np.array([len(key) for key in sets]),
            np.array([i for key in sets for i in key], dtype=np.int64),
        )
        owners, served = np.repeat(np.arange(len(sets)), sizes), np.bincount(items, minlength=size)
        reads = np.maximum(np.bincount(owners, served[items], len(sets)).astype(np.int64), 1)
        by_goal = np.append(0, sizes.cumsum()), items
        by_item = np.append(0, served.cumsum()), owners[np.argsort(items, kind="stable")]
        self._goals = Goals(problem.costs, np.array(list(sets.values())), *by_goal, *by_item, reads)
        empty = np.zeros(problem.encoding.words, dtype=np.uint64), np.zeros(len(sets), dtype=np.bool_)
        totals, memory = (
            np.array([0, -sets.get((), 0)]),
            (np.zeros((2, len(sets))), np.zeros(2 * _CANDIDATES, dtype=np.int64)),
        )
        self._plan = Plan(*empty, np.zeros(size, dtype=np.int64), sizes, totals, *memory)

    def visit(self, archive: GridArchive, subproblem: int, weight: Array, pareto: bool) -> None:
        _iterate(self._rng, self._goals, self._plan, self._meter, archive, subproblem, weight)
        if pareto:
            _explore(self._goals, self._plan, self._meter, archive, subproblem, weight)
