"""Subproblems, and how kernels score a point on them.

The built-in functions are branches here, so that a scan over subproblems vectorises. A user's is called by address.
"""

import math
from typing import NamedTuple

from moea_cli.components.selection.distances import within_reach
from moea_cli.native.intrinsics import call_address, keep_scalar, larger, row_address, unsigned
from moea_cli.native.jit import Array, inline, kernel
from moea_cli.native.vector_math import fill
from moea_cli.native.vectors import Vector, greater, load

WEIGHTED_SUM, TCHEBYCHEFF, AUGMENTED, PBI, BY_ADDRESS = range(5)
# The ideal point, the reciprocals of the objectives' ranges, the point that is being scored, and room for a score.
IDEAL, FACTOR, OFFSET, RESULT = range(4)


class Subproblems(NamedTuple):
    kind: int
    # PBI's penalty, or the augmented term's factor.
    parameter: float
    # For BY_ADDRESS: the function that `_call` describes, and its memory.
    function: int
    state: int
    # One column per subproblem, so that scanning them all vectorises. PBI's have length 1.
    weights: Array
    neighbours: Array
    # The rows IDEAL, FACTOR, OFFSET and RESULT.
    frame: Array
    # Whether objectives are measured from the ideal point. Only a weighted sum of raw objectives is not.
    translated: bool
    # Each subproblem's value for its own solution, at the current ideal point.
    values: Array


@inline
def measure(subproblems: Subproblems, f: Array, row: int) -> None:
    """Makes f[row] the point that is scored."""
    frame = subproblems.frame
    for m in range(f.shape[1]):
        origin = frame[IDEAL, m] if subproblems.translated else 0.0
        frame[OFFSET, m] = within_reach((f[row, m] - origin) * frame[FACTOR, m])


@inline
def _penalised(along: float, squared_norm: float, theta: float) -> float:
    return along + theta * math.sqrt(larger(squared_norm - along * along, 0.0))


@inline
def _call(subproblems: Subproblems, listed: int, first: int, count: int, scores: int, objectives: int) -> None:
    """Writes `count` scores to an address, for the indices that are listed at an address or, if that is 0, from 0 on.

    They are subproblems for the measured point, counted from `first`. Or, given the address of `objectives`, they are
    its rows for the subproblem `first`.
    """
    frame, table, size = (
        row_address(subproblems.frame, 0),
        row_address(subproblems.weights, 0),
        subproblems.weights.shape[1],
    )
    call_address(
        subproblems.function, (subproblems.state, frame, table, size, listed, first, count, scores, objectives)
    )


@inline
def _augmentation(subproblems: Subproblems) -> float:
    """Steuer and Choo, 1983."""
    total = 0.0
    for m in range(len(subproblems.weights)):
        total += subproblems.frame[OFFSET, m]
    return subproblems.parameter * total


@inline
def score(subproblems: Subproblems, j: int) -> float:
    """g of the measured point on subproblem j: the DPAW paper's equations 4, 5 and 6."""
    weights, frame, value = subproblems.weights, subproblems.frame, 0.0
    if subproblems.kind == TCHEBYCHEFF:
        for m in range(len(weights)):
            value = larger(value, weights[m, j] * frame[OFFSET, m])
    elif subproblems.kind == WEIGHTED_SUM:
        for m in range(len(weights)):
            value += weights[m, j] * frame[OFFSET, m]
    elif subproblems.kind == AUGMENTED:
        for m in range(len(weights)):
            value = larger(value, weights[m, j] * frame[OFFSET, m])
        value += _augmentation(subproblems)
    elif subproblems.kind == BY_ADDRESS:
        _call(subproblems, 0, j, 1, row_address(frame, RESULT), 0)
        value = frame[RESULT, 0]
    else:
        squared_norm = 0.0
        for m in range(len(weights)):
            value += weights[m, j] * frame[OFFSET, m]
            squared_norm += frame[OFFSET, m] ** 2
        value = _penalised(value, squared_norm, subproblems.parameter)
    return value


@inline
def is_planar(subproblems: Subproblems) -> bool:
    """The usual case: a weighted sum or Tchebycheff's function of two objectives."""
    return subproblems.kind <= TCHEBYCHEFF and len(subproblems.weights) == 2


@inline
def planar_scores(subproblems: Subproblems, start: int, lanes: int) -> Vector:
    """`score` in that case, on eight subproblems."""
    first = load(subproblems.weights[0], start, lanes) * subproblems.frame[OFFSET, 0]
    second = load(subproblems.weights[1], start, lanes) * subproblems.frame[OFFSET, 1]
    return greater(greater(first, 0.0), second) if subproblems.kind == TCHEBYCHEFF else first + second


@inline
def score_row(subproblems: Subproblems, j: int, f: Array, row: int) -> float:
    measure(subproblems, f, row)
    return score(subproblems, j)


@inline
def score_neighbours(subproblems: Subproblems, centre: int, scores: Array) -> None:
    """scores[k] is `score` on the centre's neighbour k, bit for bit."""
    neighbours = subproblems.neighbours
    if subproblems.kind == BY_ADDRESS:
        _call(subproblems, row_address(neighbours, centre), 0, neighbours.shape[1], row_address(scores, 0), 0)
    elif is_planar(subproblems):
        # Spelled out, so that the point stays in registers.
        weights, first, second = subproblems.weights, subproblems.frame[OFFSET, 0], subproblems.frame[OFFSET, 1]
        for k in range(neighbours.shape[1]):
            keep_scalar()
            j = unsigned(neighbours[centre, k])
            a, b = weights[0, j] * first, weights[1, j] * second
            scores[k] = larger(larger(a, 0.0), b) if subproblems.kind == TCHEBYCHEFF else a + b
    else:
        for k in range(neighbours.shape[1]):
            scores[k] = score(subproblems, unsigned(neighbours[centre, k]))


@inline
def score_everywhere(subproblems: Subproblems, scores: Array) -> None:
    """`score` on every subproblem, bit for bit."""
    weights, kind, squared_norm = subproblems.weights, subproblems.kind, 0.0
    if kind == BY_ADDRESS:
        _call(subproblems, 0, 0, len(scores), row_address(scores, 0), 0)
        return
    fill(scores, 0.0)
    for m in range(len(weights)):
        offset = subproblems.frame[OFFSET, m]
        squared_norm += offset**2
        if kind in (TCHEBYCHEFF, AUGMENTED):
            for j in range(len(scores)):
                scores[j] = larger(scores[j], weights[m, j] * offset)
        else:
            for j in range(len(scores)):
                scores[j] += weights[m, j] * offset
    if kind == AUGMENTED:
        extra = _augmentation(subproblems)
        for j in range(len(scores)):
            scores[j] += extra
    if kind == PBI:
        for j in range(len(scores)):
            scores[j] = _penalised(scores[j], squared_norm, subproblems.parameter)


@inline
def score_neighbours_solutions(subproblems: Subproblems, i: int, f: Array, scores: Array) -> None:
    """scores[k] is that of the solution of neighbour k on subproblem i."""
    neighbours = subproblems.neighbours
    if subproblems.kind == BY_ADDRESS:
        _call(
            subproblems, row_address(neighbours, i), i, neighbours.shape[1], row_address(scores, 0), row_address(f, 0)
        )
    else:
        for k in range(neighbours.shape[1]):
            scores[k] = score_row(subproblems, i, f, unsigned(neighbours[i, k]))


@kernel
def rescore(subproblems: Subproblems, f: Array) -> None:
    for j in range(len(subproblems.values)):
        subproblems.values[j] = score_row(subproblems, j, f, j)


@inline
def lower_ideal(subproblems: Subproblems, f: Array, row: int) -> bool:
    """Returns whether it moved."""
    moved = False
    for m in range(f.shape[1]):
        if f[row, m] < subproblems.frame[IDEAL, m]:
            subproblems.frame[IDEAL, m], moved = f[row, m], True
    return moved


@inline
def update_ideal(subproblems: Subproblems, current: Array, f: Array, row: int) -> None:
    if lower_ideal(subproblems, f, row) and subproblems.translated:
        rescore(subproblems, current)


@inline
def relative_gain(old: float, new: float) -> float:
    """(old - new) / old, with the right sign for negative values and 0 for 0 / 0."""
    return (old - new) / larger(abs(old), 1e-150)


@kernel
def write_improvements(subproblems: Subproblems, earlier: Array, improvements: Array) -> None:
    """Relative to the earlier objective vectors, both at today's ideal point (GRA paper, equation 5)."""
    for j in range(len(improvements)):
        improvements[j] = score_row(subproblems, j, earlier, j)
    for j in range(len(improvements)):
        improvements[j] = relative_gain(improvements[j], subproblems.values[j])
