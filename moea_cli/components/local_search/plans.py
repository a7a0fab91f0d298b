"""One visit to a release subproblem: flips on its weighted sum, then Pareto local search by flips and swaps.

The search flips goals, not single requirements. A goal is a set that earns something once it is complete: a
requirement with its prerequisites, or all that a customer asks for. The must-haves with any union of goals are a valid
plan, because taking up a goal gives up those that it excludes.
"""

from typing import NamedTuple

import numpy as np

from moea_cli.components.local_search.goals import Goals, goals_of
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
from moea_cli.native.intrinsics import row_address, signed
from moea_cli.native.jit import Array, inline, kernel, pinned
from moea_cli.native.lanes import first_least
from moea_cli.native.random import below
from moea_cli.problems.release import Release, flip, is_chosen

_KICKS = 4
_FLIPS_PER_KICK = 6
_EXPLORED_PER_VISIT = 60
# Swaps are tried among this many of the most promising goals to add, and as many to drop.
_CANDIDATES = 14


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
    # For each of the two flips that may await undoing, the goals that it pushed out.
    evicted: Array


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


@kernel
def _evict_rivals(goals: Goals, plan: Plan, meter: Array, goal: int, evicted: Array) -> None:
    """Gives up the goals that hold an item which this one excludes, and lists them after their count."""
    evicted[0] = 0
    for k in range(goals.rival_starts[goal], goals.rival_starts[goal + 1]):
        rival = goals.rivals[k]
        for j in range(goals.goal_starts[rival], goals.goal_starts[rival + 1]):
            holder = goals.goals[j]
            if plan.pursued[holder]:
                charge(meter, goals.reads[holder])
                _toggle(goals, plan, holder)
                evicted[0] += 1
                evicted[evicted[0]] = holder


@kernel
def _readmit(goals: Goals, plan: Plan, evicted: Array) -> None:
    for k in range(evicted[0]):
        _toggle(goals, plan, evicted[k + 1])


@inline
def _has_rivals(goals: Goals, goal: int) -> bool:
    return goals.rival_starts[goal] < goals.rival_starts[goal + 1]


@inline
def _try(goals: Goals, plan: Plan, meter: Array, goal: int, depth: int) -> bool:
    """Flips the goal, if the budget allows. `depth` counts the earlier flips that are yet to be undone."""
    allowed = charge(meter, goals.reads[goal])
    if allowed:
        meter[MOVES] += 1
        if _has_rivals(goals, goal):
            _evict_rivals(goals, plan, meter, goal, plan.evicted[depth])
        _toggle(goals, plan, goal)
    return allowed


@inline
def _undo(goals: Goals, plan: Plan, goal: int, depth: int) -> None:
    _toggle(goals, plan, goal)
    if _has_rivals(goals, goal):
        _readmit(goals, plan, plan.evicted[depth])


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
            _try(goals, plan, meter, below(rng, count), 0)
        goal, unchanged = below(rng, count), 0
        while unchanged < count and not exhausted(meter):
            before, goal, unchanged = weighted(weight, _values(plan)), (goal + 1) % count, unchanged + 1
            if _try(goals, plan, meter, goal, 0):
                if weighted(weight, _values(plan)) < before:
                    unchanged = 0
                else:
                    _undo(goals, plan, goal, 0)
        offer(archive, subproblem, _values(plan), row_address(plan.bits, 0))


@kernel
def _shortlist(goals: Goals, plan: Plan, meter: Array, weight: Array) -> int:
    """The flips of each direction that do least harm to the weighted sum. Returns how many there are."""
    before, count = weighted(weight, _values(plan)), 0
    for goal in range(len(goals.profits)):
        plan.effects[0, goal] = plan.effects[1, goal] = np.inf
        if _try(goals, plan, meter, goal, 0):
            effect = weighted(weight, _values(plan)) - before
            _undo(goals, plan, goal, 0)
            plan.effects[int(plan.pursued[goal]), goal] = effect
    for k in range(len(plan.shortlist)):
        effects = plan.effects[k & 1]
        goal = first_least(effects)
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
            if not _try(goals, plan, meter, plan.shortlist[i], 0):
                break
            # The flip alone, then with each later one.
            for j in range(i, count):
                if j == i or _try(goals, plan, meter, plan.shortlist[j], 1):
                    if admits(archive, _values(plan)):
                        insert(archive, _values(plan), row_address(plan.bits, 0))
                    if j > i:
                        _undo(goals, plan, plan.shortlist[j], 1)
            _undo(goals, plan, plan.shortlist[i], 0)


class PlanSearch:
    def __init__(self, problem: Release, rng: Array, meter: Array) -> None:
        self._rng, self._meter = rng, meter
        self.offsets, self.divisors, self.scales = np.array([0.0, 1.0]), problem.whole_totals, problem.whole_totals
        self._goals = goals = goals_of(problem)
        count, sizes = len(goals.profits), np.diff(goals.item_starts)
        required = np.isin(np.arange(problem.encoding.size), problem.required)
        self._plan = Plan(
            bits=problem.encoding.genes([required])[0],
            pursued=np.zeros(count, dtype=np.bool_),
            support=np.zeros(len(required), dtype=np.int64),
            missing=sizes,
            totals=np.array([problem.costs[required].sum(), -goals.profits[sizes == 0].sum()]),
            effects=np.zeros((2, count)),
            shortlist=np.zeros(2 * _CANDIDATES, dtype=np.int64),
            evicted=np.zeros((2, count + 1), dtype=np.int64),
        )

    def visit(self, archive: GridArchive, subproblem: int, weight: Array, pareto: bool) -> None:
        _iterate(self._rng, self._goals, self._plan, self._meter, archive, subproblem, weight)
        if pareto:
            _explore(self._goals, self._plan, self._meter, archive, subproblem, weight)
