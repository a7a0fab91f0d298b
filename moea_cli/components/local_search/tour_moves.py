"""Sequential 2-opt and 3-opt moves, Or-opt among them, on a tour with its cities' positions.

A move removes the edges (t1, t2), (t3, t4), (t5, t6) and adds (t2, t3), (t4, t5), (t6, t1), in the notation of
Lin and Kernighan (1973). With asymmetric costs only the one move that reverses no segment is used.
"""

from typing import NamedTuple

import numpy as np

from moea_cli.components.local_search.meter import MOVES, charge
from moea_cli.native.intrinsics import pointer, signed
from moea_cli.native.jit import Array, inline, kernel

TWO_OPT, TWO_FLIPS, SEGMENT_SWAP, BOTH_REVERSED = range(4)
CANDIDATES = 24
# How many of them a move's second new edge tries.
DEEPER_CANDIDATES = 8
MOST_MOVES = 2 * CANDIDATES * (1 + 3 * DEEPER_CANDIDATES)
# Rows of a tour: its cities in order, and each city's position.
ORDER, POSITION = range(2)


class Graph(NamedTuple):
    # weights[b, a] is the current subproblem's cost from a to b, scaled to whole numbers.
    weights: Array
    # Per city b, the cities a with the lowest weights[b, a], lowest first.
    candidates: Array
    symmetric: bool
    # The problem's own interleaved costs.
    costs: int
    cost_bytes: int
    objectives: int


@inline
def cost(graph: Graph, a: int, b: int, m: int) -> int:
    index = (a * len(graph.weights) + b) * graph.objectives + m
    if graph.cost_bytes == 8:
        return pointer(graph.costs, np.int64)[index]
    return signed(
        pointer(graph.costs, np.uint16)[index] if graph.cost_bytes == 2 else pointer(graph.costs, np.uint8)[index]
    )


@inline
def exchanged(graph: Graph, values: tuple[int, int, int], old: int, new: int, end: int) -> tuple[int, int, int]:
    """The objective values once the edge from `old` to `end` gives way to the one from `new`."""
    first = values[0] + cost(graph, new, end, 0) - cost(graph, old, end, 0)
    second = values[1] + cost(graph, new, end, 1) - cost(graph, old, end, 1)
    return (
        first,
        second,
        values[2] + cost(graph, new, end, 2) - cost(graph, old, end, 2) if graph.objectives == 3 else 0,
    )


@inline
def values_after(graph: Graph, values: tuple[int, int, int], move: Array) -> tuple[int, int, int]:
    """`move` holds its kind, then t1 to t6."""
    edges = 2 if move[0] == TWO_OPT else 3
    for k in range(edges):
        values = exchanged(graph, values, move[2 * k + 1], move[2 * k + 3 if k + 1 < edges else 1], move[2 * k + 2])
    return values


@inline
def wrapped(position: int, n: int) -> int:
    return position - n if position >= n else position + n if position < 0 else position


@inline
def beside(tour: Array, n: int, city: int, step: int) -> int:
    return signed(tour[ORDER, wrapped(signed(tour[POSITION, city]) + step, n)])


@inline
def _steps(tour: Array, n: int, start: int, end: int, step: int) -> int:
    return wrapped(step * (signed(tour[POSITION, end]) - signed(tour[POSITION, start])), n)


@kernel
def reverse(tour: Array, n: int, start: int, length: int) -> None:
    low, high = start, wrapped(start + length - 1, n)
    for _ in range(length >> 1):
        a, b = tour[ORDER, low], tour[ORDER, high]
        tour[ORDER, low], tour[ORDER, high], tour[POSITION, b], tour[POSITION, a] = b, a, low, high
        low, high = wrapped(low + 1, n), wrapped(high - 1, n)


@kernel
def _flip(tour: Array, n: int, outside: int, first: int, last: int, symmetric: bool) -> None:
    """Reverses the path first..last, which follows `outside` in one direction or the other."""
    if beside(tour, n, outside, 1) != first:
        first, last = last, first
    start, length = signed(tour[POSITION, first]), _steps(tour, n, first, last, 1) + 1
    if symmetric and 2 * length > n:
        start, length = wrapped(start + length, n), n - length
    reverse(tour, n, start, length)


@kernel
def apply_move(tour: Array, n: int, move: Array, symmetric: bool) -> None:
    kind, t1, t2, t3, t4, t5, t6 = move[0], move[1], move[2], move[3], move[4], move[5], move[6]
    if kind == SEGMENT_SWAP:
        _flip(tour, n, t1, t2, t3, symmetric)
        _flip(tour, n, t1, t3, t6, symmetric)
        _flip(tour, n, t3, t5, t2, symmetric)
    elif kind == BOTH_REVERSED:
        _flip(tour, n, t1, t2, t6, symmetric)
        _flip(tour, n, t2, t5, t3, symmetric)
    else:
        _flip(tour, n, t1, t2, t4, symmetric)
        if kind == TWO_FLIPS:
            _flip(tour, n, t1, t4, t6, symmetric)


@inline
def _write(move: Array, values: tuple[int, ...]) -> None:
    for k in range(7):
        move[k] = values[k]


@inline
def _third_edges(
    graph: Graph,
    tour: Array,
    meter: Array,
    t: tuple[int, int, int, int],
    step: int,
    gain: int,
    moves: Array,
    count: int,
) -> int:
    """Appends the ways to close a move after (t3, t4) is removed, whose gain stays positive."""
    (t1, t2, t3, t4), w, n = t, graph.weights, len(graph.weights)
    reach = _steps(tour, n, t2, t3, step)
    behind = _steps(tour, n, t2, t4, step) < reach
    for k in range(min(DEEPER_CANDIDATES, graph.candidates.shape[1])):
        t5 = signed(graph.candidates[t4, k])
        if not charge(meter, 1) or gain - w[t4, t5] <= 0:
            break
        place = _steps(tour, n, t2, t5, step)
        for side in range(-1 if graph.symmetric else 1, 2, 2):
            if behind:
                valid = place < reach - 2 if side == 1 else place > reach and t5 != t1
            else:
                valid = place < reach if side == 1 else 0 < place < reach
            if valid and charge(meter, 2):
                t6 = beside(tour, n, t5, side * step)
                meter[MOVES] += 1
                if gain - w[t4, t5] + w[t6, t5] - w[t6, t1] > 0:
                    kind = TWO_FLIPS if behind else SEGMENT_SWAP if side == 1 else BOTH_REVERSED
                    _write(moves[count], (kind, t1, t2, t3, t4, t5, t6))
                    count += 1
    return count


@kernel
def find_moves(graph: Graph, tour: Array, meter: Array, t1: int, slack: int, moves: Array) -> int:
    """Lists the moves at t1 that lengthen the tour by less than `slack`; without slack, only the first few."""
    w, n, count = graph.weights, len(graph.weights), 0
    for step in range(1, -2 if graph.symmetric else 0, -2):
        t2 = beside(tour, n, t1, step)
        removed = signed(w[t2, t1]) + slack if charge(meter, 1) else 0
        for k in range(graph.candidates.shape[1]):
            t3 = signed(graph.candidates[t2, k])
            if not charge(meter, 1) or removed - w[t2, t3] <= 0:
                break
            for side in range(-1 if graph.symmetric else 1, 2, 2):
                t4 = beside(tour, n, t3, side * step)
                if t3 == t1 or t4 == t2 or not charge(meter, 2):
                    continue
                gain = removed - w[t2, t3] + w[t4, t3]
                meter[MOVES] += side < 0
                if side < 0 and gain - w[t4, t1] > 0:
                    _write(moves[count], (signed(TWO_OPT), t1, t2, t3, t4, t1, t2))
                    count += 1
                if slack or not count:
                    count = _third_edges(graph, tour, meter, (t1, t2, t3, t4), step, gain, moves, count)
                if count and not slack:
                    return count
    return count
