from moea_cli.algorithms.base import Defaults, Generations
from moea_cli.algorithms.decomposition_algorithm import DecompositionAlgorithm
from moea_cli.components.decomposition.regions import (
    Regions,
    list_members,
    list_members_of_all,
    make_regions,
    most_company,
    most_crowded,
    place,
    place_all,
    replace,
    revalue,
)
from moea_cli.components.decomposition.scalarizing import Subproblems, lower_ideal
from moea_cli.components.decomposition.working_population import Decomposition
from moea_cli.components.population import Population
from moea_cli.components.search import Search
from moea_cli.components.selection.levels import Levels, enter, last_level, leave, make_levels, move
from moea_cli.components.solutions import Solutions, copy_solution, violation_of
from moea_cli.components.variation.breeding import Mating, Operators, evaluate_row, vary
from moea_cli.native.intrinsics import row_address, unsigned
from moea_cli.native.jit import Array, inline, kernel, pinned
from moea_cli.native.random import below, uniform
from moea_cli.problems.base import Instance


@inline
def _choose_victim(regions: Regions, levels: Array, population: Solutions, last: int) -> int:
    """Li et al.'s update: infeasible solutions first, then the last level, sparing lone ones where it can."""
    victim, victim_key = -1, (False, 0.0)
    for i in range(len(levels) if population.constrained else 0):
        key = (regions.company[i] > 1, population.violation[i])
        if population.violation[i] > 0 and key > victim_key:
            victim, victim_key = i, key
    if victim >= 0:
        return victim

    most, on_last = most_company(regions, levels, last)
    by_level = on_last == 1
    if most == 1:
        last, by_level = 1, True
        most = most_company(regions, levels, last)[0]

    worst, worst_key = 0, (-1, 0.0)
    for i in regions.listed[: list_members(regions, most_crowded(regions, levels, last, most))]:
        own = levels[unsigned(i)] * by_level, regions.values[unsigned(i)]
        if own > worst_key:
            worst, worst_key = i, own
    return worst


@inline
def _parent(rng: Array, population: Solutions, pool: Array) -> int:
    a, b = pool[below(rng, len(pool))], pool[below(rng, len(pool))]
    return b if violation_of(population, b) < violation_of(population, a) else a


@inline
def _least_level(levels: Array, pool: Array) -> int:
    best = pool[0]
    for j in pool:
        best = j if levels[j] < levels[best] else best
    return best


@pinned
@kernel
def _generation(
    operators: Operators,
    subproblems: Subproblems,
    regions: Regions,
    levels: Levels,
    population: Solutions,
    children: Solutions,
    delta: float,
) -> None:
    """The population's last row is the child's."""
    child, f, rng = len(regions.members), population.objectives, operators.rng
    for i in range(len(children.genes)):
        size = list_members_of_all(regions, subproblems.neighbours[i]) if uniform(rng) < delta else 0
        for j in range(child if size < 2 else 0):
            regions.listed[j] = j
        pool = regions.listed[: child if size < 2 else size]
        a, b = _parent(rng, population, pool), _parent(rng, population, pool)
        best = _least_level(levels.of, pool) if operators.uses_best else a
        vary(operators, population.genes, Mating(a, a, b, best), row_address(population.genes, child), 0)
        evaluate_row(operators, population, child)
        copy_solution(children, i, population, child)

        if lower_ideal(subproblems, f, child):
            revalue(regions, subproblems, f)
        place(regions, subproblems, f, child)
        enter(levels, child, f[child])

        last = last_level(levels)
        victim = _choose_victim(regions, levels.of, population, last)
        if levels.of[victim] < last:
            leave(levels, victim)
        replace(regions, victim, child)
        move(levels, child, victim)
        copy_solution(population, victim, population, child)


class MoeadDd(DecompositionAlgorithm):
    """MOEA/DD: a steady state that drops solutions by Pareto level, by crowded region and by PBI."""

    source = "Li, Deb, Zhang and Kwong, IEEE TEVC 19(5), 2015"
    unused = frozenset({"nr", "scalarizing", "weights", "replacement", "update"})

    def defaults(self, problem: Instance) -> Defaults:
        return super().defaults(problem) | {"scalarizing": "pbi", "delta": 0.9}

    def run(self, search: Search) -> Generations:
        working = Decomposition(search)
        regions, levels = make_regions(self.size, search.scale.active), make_levels(working.solutions.objectives)
        population = working.solutions.resized(self.size + 1)
        place_all(regions, working.subproblems, population.objectives)
        members = Population(population.first(self.size), search.encoding)
        yield members
        while search.running:
            children, subproblems = search.nursery(self.size), working.subproblems
            if search.scale.active:
                place_all(regions, subproblems, population.objectives)
            _generation(search.operators, subproblems, regions, levels, population, children, working.rule.delta)
            working.rule.visits[: children.size] += 1
            search.delivered(children)
            yield members
