"""The hypervolume archive's selection for one child at a time, with fronts and contributions kept up to date."""

from typing import NamedTuple

import numpy as np

from moea_cli.components.population import Population
from moea_cli.components.selection.distances import columns_of
from moea_cli.components.selection.hypervolume_archive import (
    HypervolumeArchive,
    Ledger,
    follow_front,
    least_contributor,
    new_ledger,
    strike,
)
from moea_cli.components.selection.ranking import pareto_ranks, write_extreme_differences
from moea_cli.components.solutions import Solutions, copy_solution, violation_of
from moea_cli.components.variation.breeding import Mating, Operators, evaluate_row, vary
from moea_cli.native.intrinsics import row_address
from moea_cli.native.jit import Array, inline, kernel, pinned
from moea_cli.native.lanes import first_equal
from moea_cli.native.random import below, two_below

_FREE = -1


class Fronts(NamedTuple):
    """N members in N + 1 places. The place of rank -1 is free for the next child."""

    # One row per objective.
    objectives: Array
    violation: Array
    ranks: Array
    # Working memory.
    ahead: Array
    behind: Array
    pushed: Array


@inline
def _beats(fronts: Fronts, a: int, b: int) -> bool:
    if fronts.violation[a] > 0 or fronts.violation[b] > 0:
        return fronts.violation[a] < fronts.violation[b]
    better = False
    for m in range(len(fronts.objectives)):
        if fronts.objectives[m, a] > fronts.objectives[m, b]:
            return False
        better |= fronts.objectives[m, a] < fronts.objectives[m, b]
    return better


@kernel
def rank_newcomer(fronts: Fronts, new: int) -> None:
    """It goes behind its dominators, and pushes what it dominates there back by one front, and so on."""
    ranks, violation, pushed, own = fronts.ranks, fronts.violation, fronts.pushed, fronts.violation[new]
    write_extreme_differences(fronts.objectives, new, fronts.ahead, fronts.behind)
    rank = beaten = 0
    for q in range(len(ranks)):
        ahead, behind = fronts.ahead[q], fronts.behind[q]
        dominator = (violation[q] < own) | ((violation[q] <= 0) & (ahead <= 0) & (behind < 0))
        rank = max(rank, ranks[q] + 1 if dominator else 0)
        beaten += (own < violation[q]) | ((own <= 0) & (behind >= 0) & (ahead > 0))

    pushed[0], first, count = new, 0, 1
    while first < count:
        end = count
        for q in range(len(ranks) if beaten else 0):
            for k in range(first, end if ranks[q] == rank else 0):
                if _beats(fronts, pushed[k], q):
                    pushed[count] = q
                    count += 1
                    break
        for k in range(first, end):
            ranks[pushed[k]] = rank
        first, rank = end, rank + 1


@inline
def _weakest(fronts: Fronts, first: Ledger, later: Ledger, new: int) -> int:
    ranks, last, size = fronts.ranks, 0, 0
    for q in range(len(ranks)):
        last = max(last, ranks[q])
    for q in range(len(ranks)):
        size += ranks[q] == last
    member = first_equal(ranks, last)
    if size == 1:
        return member
    if fronts.violation[member] > 0:
        # Among equal violations the child stays, so that the search can drift across a plateau.
        return member if member != new else member + 1 + first_equal(ranks[member + 1 :], last)
    ledger = later if last else first
    follow_front(ledger, fronts.objectives, ranks, last)
    return least_contributor(ledger)


@kernel
def replace_weakest(fronts: Fronts, first: Ledger, later: Ledger, new: int) -> int:
    """Admits the point in place `new`, and returns the place that falls free. No other rank changes by that."""
    rank_newcomer(fronts, new)
    free = _weakest(fronts, first, later, new)
    fronts.ranks[free] = _FREE
    strike(first, free)
    strike(later, free)
    return free


@inline
def _random_mating(operators: Operators, ranks: Array, free: int) -> Mating:
    rng, size = operators.rng, len(ranks) - 1
    first, second = two_below(rng, size)
    current = below(rng, size) if operators.uses_current else first
    best = below(rng, size + 1) if operators.uses_best else current
    while operators.uses_best and ranks[best] != 0:
        best = below(rng, size + 1)
    return Mating(current + (current >= free), first + (first >= free), second + (second >= free), best)


@pinned
@kernel
def _evolve(
    operators: Operators, slots: Solutions, fronts: Fronts, first: Ledger, later: Ledger, children: Solutions
) -> None:
    free = first_equal(fronts.ranks, _FREE)
    for k in range(len(children.genes)):
        vary(operators, slots.genes, _random_mating(operators, fronts.ranks, free), row_address(children.genes, k), 0)
        evaluate_row(operators, children, k)
        copy_solution(slots, free, children, k)
        fronts.violation[free] = violation_of(children, k)
        for m in range(len(fronts.objectives)):
            fronts.objectives[m, free] = children.objectives[k, m]
        free = replace_weakest(fronts, first, later, free)


def new_fronts(objectives: Array, violation: Array) -> Fronts:
    """The last row is the free place."""
    places = len(violation)
    return Fronts(
        objectives=columns_of(objectives),
        violation=violation.copy(),
        ranks=np.append(pareto_ranks(objectives[:-1], violation[:-1]), _FREE),
        ahead=np.zeros(places),
        behind=np.zeros(places),
        pushed=np.zeros(places, dtype=np.int64),
    )


class SteadyPopulation:
    """Takes over from an archive. Every child of two random members replaces the weakest solution at once."""

    def __init__(self, archive: HypervolumeArchive) -> None:
        self._search, places = archive.search, archive.members.size + 1
        self._slots = archive.members.solutions.resized(places)
        self._fronts = new_fronts(self._slots.objectives, self._slots.compared_violation)
        # The first front has a ledger of its own, which outlasts the steps in which a later front is the last.
        self._first, self._later = (new_ledger(places, archive.directions, archive.margin) for _ in range(2))

    @property
    def members(self) -> Population:
        return Population(self._slots.rows(self._fronts.ranks != _FREE), self._search.encoding)

    def evolve(self, steps: int) -> None:
        search = self._search
        operators, children = search.operators, search.nursery(steps)
        _evolve(operators, self._slots, self._fronts, self._first, self._later, children)
        search.delivered(children)
