"""The kernels that visit subproblems: mate, evaluate and replace."""

import numpy as np

from moea_cli.components.decomposition.replacement import BEST_MATCH, Rule, replace_best_match, replace_in_pool
from moea_cli.components.decomposition.scalarizing import Subproblems, score_neighbours_solutions, update_ideal
from moea_cli.components.solutions import Solutions
from moea_cli.components.variation.breeding import Mating, Operators, evaluate_row, vary
from moea_cli.native.intrinsics import row_address
from moea_cli.native.jit import Array, inline, kernel, pinned
from moea_cli.native.lanes import first_least
from moea_cli.native.random import two_below, uniform


@inline
def _best_neighbour(subproblems: Subproblems, population: Solutions, i: int, memory: Array) -> int:
    """The neighbour whose solution does best on subproblem i, among those with the least violation."""
    neighbours = subproblems.neighbours[i]
    scores, least = memory[: len(neighbours)], np.inf
    score_neighbours_solutions(subproblems, i, population.objectives, scores)
    if population.constrained:
        for j in neighbours:
            least = min(least, population.violation[j])
        for k in range(len(scores)):
            scores[k] = scores[k] if population.violation[neighbours[k]] == least else np.inf
    return neighbours[first_least(scores)]


@inline
def make_child(
    operators: Operators, subproblems: Subproblems, rule: Rule, population: Solutions, i: int, child: int
) -> int:
    """AG paper, steps 2.3 to 2.5, into the address `child`. Returns i if the pool was its neighbourhood, else -1."""
    local, neighbours = rule.delta >= 1.0 or uniform(operators.rng) < rule.delta, subproblems.neighbours
    size = neighbours.shape[1] if local else len(population.genes)
    skip = 1 if rule.others_only and size > 2 else 0
    a, b = two_below(operators.rng, size - skip)
    if local:
        a, b = neighbours[i, a + skip], neighbours[i, b + skip]
    else:
        a, b = a + skip * (a >= i), b + skip * (b >= i)
    best = _best_neighbour(subproblems, population, i, rule.scores) if operators.uses_best else i
    vary(operators, population.genes, Mating(i, a, b, best), child, 0)
    rule.visits[i] += 1
    return i if local else -1


@pinned
@kernel
def breed_for(
    operators: Operators,
    subproblems: Subproblems,
    rule: Rule,
    population: Solutions,
    visits: Array,
    children: Array,
    pools: Array,
) -> None:
    for child in range(len(children)):
        pools[child] = make_child(operators, subproblems, rule, population, visits[child], row_address(children, child))


@kernel
def sweep(
    operators: Operators,
    subproblems: Subproblems,
    rule: Rule,
    population: Solutions,
    children: Solutions,
    visits: Array,
    steady: bool,
) -> None:
    """Offers each child to the population. If `steady`, it is made just then; if not, `visits` has pools."""
    for child in range(len(children.genes)):
        centre = visits[child]
        if steady:
            centre = make_child(operators, subproblems, rule, population, centre, row_address(children.genes, child))
            evaluate_row(operators, children, child)
        update_ideal(subproblems, population.objectives, children.objectives, child)
        if rule.limit == BEST_MATCH:
            replace_best_match(subproblems, rule, population, children, child)
        else:
            replace_in_pool(operators.rng, subproblems, rule, population, children, child, centre)


pinned_sweep = pinned(sweep)
