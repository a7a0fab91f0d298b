"""How a child takes the place of subproblems' solutions. Lower constraint violation always comes first."""

from typing import NamedTuple

import numpy as np

from moea_cli.components.decomposition.scalarizing import (
    Subproblems,
    is_planar,
    measure,
    planar_scores,
    relative_gain,
    score,
    score_everywhere,
    score_neighbours,
)
from moea_cli.components.solutions import Solutions, copy_solution
from moea_cli.native.intrinsics import unsigned
from moea_cli.native.jit import Array, inline
from moea_cli.native.lanes import append_ones, first_equal
from moea_cli.native.random import take_random
from moea_cli.native.vector_math import maximum
from moea_cli.native.vectors import LANES, greater, greatest_lane, lanes_between, load, repeated, where

BEST_MATCH = 0


class Rule(NamedTuple):
    """How subproblems mate and replace, with the memory that this needs."""

    delta: float
    # The most solutions that a child replaces, or BEST_MATCH.
    limit: int
    # Whether a subproblem's own solution is barred from being one of its two parents.
    others_only: bool
    scores: Array
    beaten: Array
    visits: Array


@inline
def _no_worse(subproblems: Subproblems, population: Solutions, j: int, value: float, violation: float) -> bool:
    if population.constrained and violation != population.violation[j]:
        return violation < population.violation[j]
    return value <= subproblems.values[j]


@inline
def _first_of_run(neighbours: Array, size: int) -> int:
    """The least of the neighbours if they are consecutive subproblems, or else -1."""
    highest = from_end = repeated(0)
    for start in range(0, len(neighbours), LANES):
        lanes = lanes_between(start, len(neighbours))
        numbers = load(neighbours, start, lanes)
        highest, from_end = greater(highest, numbers), greater(from_end, where(lanes, repeated(size) - numbers, 0))
    first = size - greatest_lane(from_end)
    return first if greatest_lane(highest) - first < len(neighbours) else -1


@inline
def _list_beaten_in_run(subproblems: Subproblems, first: int, stop: int, beaten: Array) -> int:
    count = 0
    for word in range(first, stop, 64):
        found = unsigned(0)
        for start in range(word, min(word + 64, stop), LANES):
            lanes = lanes_between(start, stop)
            no_worse = planar_scores(subproblems, start, lanes) <= load(subproblems.values, start, lanes)
            found |= (no_worse & lanes) << unsigned(start - word)
        count = append_ones(found, word, beaten, count)
    return count


@inline
def _list_beaten_neighbours(
    subproblems: Subproblems, rule: Rule, population: Solutions, violation: float, centre: int
) -> int:
    """Those on which the measured child is no worse than their solution. Returns their number."""
    neighbours = subproblems.neighbours[unsigned(centre)]
    if is_planar(subproblems) and not population.constrained:
        # A lattice's neighbours are consecutive. Their order matters only if some of them are then drawn.
        first = _first_of_run(neighbours, len(subproblems.values))
        if first >= 0:
            count = _list_beaten_in_run(subproblems, first, first + len(neighbours), rule.beaten)
            if count <= rule.limit:
                return count
    count = 0
    score_neighbours(subproblems, centre, rule.scores)
    for k in range(len(neighbours)):
        rule.beaten[unsigned(count)] = j = unsigned(neighbours[k])
        count += _no_worse(subproblems, population, j, rule.scores[k], violation)
    return count


@inline
def _list_all_beaten(subproblems: Subproblems, rule: Rule, population: Solutions, violation: float) -> int:
    size, count = len(rule.scores), 0
    score_everywhere(subproblems, rule.scores)
    for start in range(0, size, LANES):
        lanes = lanes_between(start, size)
        beaten = load(rule.scores, start, lanes) <= load(subproblems.values, start, lanes)
        if population.constrained:
            theirs = load(population.violation, start, lanes)
            beaten = (theirs > violation) | ((theirs == violation) & beaten)
        count = append_ones(beaten & lanes, start, rule.beaten, count)
    return count


@inline
def install(subproblems: Subproblems, population: Solutions, j: int, children: Solutions, child: int) -> None:
    """For the child that was measured last."""
    copy_solution(population, j, children, child)
    subproblems.values[j] = score(subproblems, j)


@inline
def replace_in_pool(
    rng: Array,
    subproblems: Subproblems,
    rule: Rule,
    population: Solutions,
    children: Solutions,
    child: int,
    centre: int,
) -> None:
    """AG paper, step 3.1, in the neighbourhood of `centre`, or everywhere if that is negative.

    Picking at random among the solutions beaten equals walking a shuffled pool, without the shuffle.
    """
    violation = children.violation[child]
    measure(subproblems, children.objectives, child)
    if centre >= 0:
        count = _list_beaten_neighbours(subproblems, rule, population, violation, centre)
    else:
        count = _list_all_beaten(subproblems, rule, population, violation)
    for k in range(min(count, rule.limit)):
        j = take_random(rng, rule.beaten, k, count) if count > rule.limit else rule.beaten[k]
        install(subproblems, population, j, children, child)


@inline
def replace_best_match(
    subproblems: Subproblems, rule: Rule, population: Solutions, children: Solutions, child: int
) -> None:
    """GRA paper, algorithm 3: the one subproblem that the child improves most, in relative terms."""
    gains = rule.scores
    measure(subproblems, children.objectives, child)
    score_everywhere(subproblems, gains)
    for j in range(len(gains)):
        gains[j] = relative_gain(subproblems.values[j], gains[j])
    if population.constrained:
        for j in range(len(gains)):
            relief = population.violation[j] - children.violation[child]
            gains[j] = gains[j] if relief == 0 else 1e200 * relief if relief > 0 else -np.inf
    best = maximum(gains)
    if best > 0:
        install(subproblems, population, first_equal(gains, best), children, child)
