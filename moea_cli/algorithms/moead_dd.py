from typing import NamedTuple

import numpy as np

from moea_cli.algorithms.base import Defaults, Generations
from moea_cli.algorithms.decomposition_algorithm import DecompositionAlgorithm
from moea_cli.components.decomposition.scalarizing import IDEAL, OFFSET, Subproblems, measure, score_row
from moea_cli.components.decomposition.working_population import Decomposition
from moea_cli.components.population import Population
from moea_cli.components.search import Search
from moea_cli.components.selection.distances import closest_direction, columns_of
from moea_cli.components.selection.ranking import pareto_ranks, write_extreme_differences
from moea_cli.components.solutions import Solutions, copy_solution, violation_of
from moea_cli.components.variation.breeding import Mating, Operators, evaluate_row, vary
from moea_cli.native.intrinsics import row_address, unsigned
from moea_cli.native.jit import Array, inline, kernel, pinned
from moea_cli.native.lanes import list_at_most
from moea_cli.native.random import below, uniform
from moea_cli.native.vector_math import fill
from moea_cli.problems.base import Instance


class Niches(NamedTuple):
    """The N solutions and, in row N, the child."""

    columns: Array
    levels: Array
    regions: Array
    # How many are in its region, and its PBI value there, or -1 while that is not known.
    company: Array
    values: Array
    # Per region: how many solutions it holds, and which regions are its neighbours.
    counts: Array
    adjacent: Array
    # Whether regions are seen from the ideal point, in normalised objectives. The paper's start at the origin.
    normalised: bool
    # Working memory.
    ahead: Array
    behind: Array
    listed: Array


@inline
def _relevel(niches: Niches, i: int) -> None:
    write_extreme_differences(niches.columns, i, niches.ahead, niches.behind)
    level = 0
    for j in range(len(niches.levels)):
        level = max(level, niches.levels[j] + 1 if (niches.ahead[j] <= 0) & (niches.behind[j] < 0) else 0)
    niches.levels[i] = level


@inline
def _list_dominated(niches: Niches) -> int:
    """Those that the solution dominates which was last levelled, lower levels first. Returns their number."""
    levels, listed = niches.levels, niches.listed
    for j in range(len(levels)):
        niches.behind[j] = 0.0 if (niches.behind[j] >= 0) & (niches.ahead[j] > 0) else 1.0
    count = list_at_most(niches.behind, 0.0, listed)
    for k in range(1, count):
        j, place = listed[k], k
        while place > 0 and levels[listed[place - 1]] > levels[j]:
            listed[place], place = listed[place - 1], place - 1
        listed[place] = j
    return count


@inline
def _last_level(niches: Niches) -> int:
    last = 0
    for i in range(len(niches.levels)):
        last = max(last, niches.levels[i])
    return last


@inline
def _relevel_dominated(niches: Niches, i: int, leaving: bool) -> None:
    """Only what solution i dominates can change level when it comes or goes; lower levels settle first."""
    _relevel(niches, i)
    count = _list_dominated(niches)
    if leaving:
        niches.levels[i] = -1
    for k in range(count):
        _relevel(niches, niches.listed[k])


@inline
def _value(niches: Niches, subproblems: Subproblems, f: Array, i: int) -> float:
    """PBI in its own region."""
    if niches.values[i] < 0:
        niches.values[i] = score_row(subproblems, niches.regions[i], f, i)
    return niches.values[i]


@inline
def _most_company(niches: Niches, level: int) -> int:
    most = 0
    for i in range(len(niches.levels)):
        company = niches.company[i]
        most = max(most, company if niches.levels[i] >= level else 0)
    return most


@inline
def _most_crowded(niches: Niches, subproblems: Subproblems, f: Array, level: int, most: int) -> tuple[int, int]:
    """Among the regions of `most` solutions, with one at `level` or worse; ties go to the larger sum of PBI values.

    Also returns how many solutions it has listed, which include that region's.
    """
    regions, sums = niches.regions, niches.ahead
    for i in range(len(regions)):
        niches.behind[i], sums[i] = 0.0 if niches.company[i] == most else 1.0, 0.0
    tied = list_at_most(niches.behind, 0.0, niches.listed)
    for i in niches.listed[:tied]:
        sums[unsigned(regions[i])] += _value(niches, subproblems, f, i)
    crowded, largest = -1, -np.inf
    for i in niches.listed[:tied]:
        if niches.levels[i] >= level and (crowded < 0 or sums[unsigned(regions[i])] > largest):
            crowded, largest = regions[i], sums[unsigned(regions[i])]
    return crowded, tied


@inline
def _choose_victim(niches: Niches, subproblems: Subproblems, population: Solutions, last: int) -> int:
    """Li et al.'s update: infeasible solutions first, then the last level, sparing lone ones where it can."""
    levels, victim, victim_key = niches.levels, -1, (False, 0.0)
    for i in range(len(levels) if population.constrained else 0):
        key = (niches.company[i] > 1, population.violation[i])
        if population.violation[i] > 0 and key > victim_key:
            victim, victim_key = i, key
    if victim >= 0:
        return victim

    on_last = 0
    for i in range(len(levels)):
        on_last += levels[i] == last
    most, by_level = _most_company(niches, last), on_last == 1
    if most == 1:
        last, by_level = 0, True
        most = _most_company(niches, last)
    region, listed = _most_crowded(niches, subproblems, population.objectives, last, most)

    worst, worst_key = 0, (-1, 0.0)
    for i in niches.listed[:listed]:
        if niches.regions[i] == region and (levels[i] * by_level, niches.values[i]) > worst_key:
            worst, worst_key = i, (levels[i] * by_level, niches.values[i])
    return worst


@inline
def _parent(rng: Array, population: Solutions, pool: Array, size: int) -> int:
    a, b = pool[below(rng, size)], pool[below(rng, size)]
    return b if violation_of(population, b) < violation_of(population, a) else a


@inline
def _least_level(niches: Niches, size: int) -> int:
    best = niches.listed[0]
    for j in niches.listed[:size]:
        best = j if niches.levels[j] < niches.levels[best] else best
    return best


@inline
def _recount(niches: Niches, region: int, change: int) -> None:
    niches.counts[region] += change
    count = niches.counts[region]
    for j in range(len(niches.regions)):
        company = niches.company[j]
        niches.company[j] = count if niches.regions[j] == region else company


@inline
def _place(niches: Niches, subproblems: Subproblems, f: Array, i: int) -> None:
    """Counts solution i in the region at the smallest angle to it."""
    measure(subproblems, f, i)
    point = subproblems.frame[OFFSET] if niches.normalised else f[i]
    niches.regions[i] = closest_direction(point, subproblems.weights, niches.ahead[: len(niches.counts)])
    niches.values[i] = -1.0
    _recount(niches, niches.regions[i], 1)


@pinned
@kernel
def place_all(niches: Niches, subproblems: Subproblems, f: Array) -> None:
    fill(niches.counts, 0)
    for i in range(len(niches.counts)):
        _place(niches, subproblems, f, i)


@pinned
@kernel
def _generation(
    operators: Operators,
    subproblems: Subproblems,
    niches: Niches,
    population: Solutions,
    children: Solutions,
    delta: float,
) -> None:
    child, f, rng = len(niches.counts), population.objectives, operators.rng
    for i in range(len(children.genes)):
        size, local = 0, uniform(rng) < delta
        for j in range(child if local else 0):
            niches.listed[unsigned(size)] = j
            size += niches.adjacent[i, unsigned(niches.regions[j])]
        if size < 2:
            for j in range(child):
                niches.listed[j] = j
            size = child
        a, b = _parent(rng, population, niches.listed, size), _parent(rng, population, niches.listed, size)
        best = _least_level(niches, size) if operators.uses_best else a
        vary(operators, population.genes, Mating(a, a, b, best), row_address(population.genes, child), 0)
        evaluate_row(operators, population, child)
        copy_solution(children, i, population, child)
        for m in range(f.shape[1]):
            niches.columns[m, child] = f[child, m]
            if f[child, m] < subproblems.frame[IDEAL, m]:
                subproblems.frame[IDEAL, m] = f[child, m]
                fill(niches.values, -1.0)
        _place(niches, subproblems, f, child)
        _relevel_dominated(niches, child, False)
        last = _last_level(niches)
        victim = _choose_victim(niches, subproblems, population, last)
        if niches.levels[victim] < last:
            _relevel_dominated(niches, victim, True)
        _recount(niches, niches.regions[victim], -1)
        copy_solution(population, victim, population, child)
        niches.levels[victim], niches.regions[victim] = niches.levels[child], niches.regions[child]
        niches.company[victim], niches.values[victim] = niches.company[child], niches.values[child]
        for m in range(f.shape[1]):
            niches.columns[m, victim] = f[child, m]


def make_niches(subproblems: Subproblems, objectives: Array, normalised: bool) -> Niches:
    """For the N solutions in `objectives`, with room for a child."""
    n = len(objectives)
    adjacent = np.zeros((n, n), dtype=np.bool_)
    np.put_along_axis(adjacent, subproblems.neighbours, True, axis=1)
    niches = Niches(
        columns=columns_of(np.pad(objectives, ((0, 1), (0, 0)))),
        levels=np.append(pareto_ranks(objectives, np.zeros(n)), -1),
        regions=np.zeros(n + 1, dtype=np.int64),
        company=np.zeros(n + 1, dtype=np.int64),
        values=np.zeros(n + 1),
        counts=np.zeros(n, dtype=np.int64),
        adjacent=adjacent,
        normalised=normalised,
        ahead=np.zeros(n + 1),
        behind=np.zeros(n + 1),
        listed=np.zeros(n + 2, dtype=np.int64),
    )
    place_all(niches, subproblems, objectives)
    return niches


class MoeadDd(DecompositionAlgorithm):
    """MOEA/DD: a steady state that drops solutions by Pareto level, by crowded region and by PBI."""

    source = "Li, Deb, Zhang and Kwong, IEEE TEVC 19(5), 2015"
    unused = frozenset({"nr", "scalarizing", "weights", "replacement", "update"})

    def defaults(self, problem: Instance) -> Defaults:
        return super().defaults(problem) | {"scalarizing": "pbi", "delta": 0.9}

    def run(self, search: Search) -> Generations:
        working = Decomposition(search)
        niches = make_niches(working.subproblems, working.solutions.objectives, search.scale.active)
        population = working.solutions.resized(self.size + 1)
        members = Population(population.first(self.size), search.encoding)
        yield members
        while search.running:
            children, subproblems = search.nursery(self.size), working.subproblems
            if search.scale.active:
                place_all(niches, subproblems, population.objectives)
            _generation(search.operators, subproblems, niches, population, children, working.rule.delta)
            working.rule.visits[: children.size] += 1
            search.delivered(children)
            yield members
