"""Stable sorts of points, without the mispredicted branches that a comparison sort spends most of its time on."""

import numpy as np

from moea_cli.native.intrinsics import larger, smaller, unsigned
from moea_cli.native.jit import Array, allocating_kernel, inline
from moea_cli.native.lanes import whole_blocks


@inline
def _finite(key: float) -> float:
    """Small enough for differences."""
    return smaller(larger(key, -1e300), 1e300)


@inline
def _deal(points: Array, column: int, buckets: Array, starts: Array) -> int:
    """Writes each key's bucket, of equal widths, and where each bucket starts. Returns the size of the fullest."""
    low, high = np.inf, -np.inf
    for i in range(len(points)):
        low, high = smaller(low, points[i, column]), larger(high, points[i, column])
    last, fullest = len(starts) - 2, 0
    factor = last / larger(_finite(high) - _finite(low), 1e-290)
    for i in range(len(points)):
        buckets[i] = min(max(int((_finite(points[i, column]) - _finite(low)) * factor), 0), last)
    for i in range(len(points)):
        starts[unsigned(buckets[i] + 1)] += 1
    total = 0
    for bucket in range(len(starts)):
        fullest, total = max(fullest, starts[bucket]), total + starts[bucket]
        starts[bucket] = total
    return fullest


@allocating_kernel
def sorted_order(points: Array, column: int) -> Array:
    """The rows in the order of one column.

    They are dealt into buckets, which leaves each close to its place. Then each moves forward by the number of
    lesser keys just after it, and back by that of greater keys just before it. At worst that is quadratic.
    """
    n, scanned = len(points), whole_blocks(len(points))
    order, memory = np.empty(n, dtype=np.int64), np.zeros(3 * n + scanned + 2, dtype=np.int64)
    starts, dealt, moves = memory[: 2 * n + 2], memory[2 * n + 2 : 3 * n + 2], memory[3 * n + 2 :]
    reach = _deal(points, column, order, starts)

    keys = np.empty(scanned + 2 * reach)
    for k in range(len(keys)):
        keys[k] = -np.inf if k < reach else np.inf
    own = keys[reach:]
    for i in range(n):
        place = unsigned(starts[unsigned(order[i])])
        starts[unsigned(order[i])] += 1
        dealt[place], own[place] = i, points[i, column]

    for distance in range(1, reach):
        after, before = keys[reach + distance :], keys[reach - distance :]
        for k in range(scanned):
            moves[k] += int(after[k] < own[k]) - int(before[k] > own[k])
    for k in range(n):
        order[unsigned(k + moves[k])] = dealt[k]
    return order


@inline
def precedes(points: Array, a: int, b: int) -> bool:
    for m in range(points.shape[1]):
        if points[unsigned(a), m] != points[unsigned(b), m]:
            return points[unsigned(a), m] < points[unsigned(b), m]
    return False


@allocating_kernel
def lexicographic_order(points: Array) -> Array:
    """No point comes after one that it dominates, and equal points are adjacent."""
    order = sorted_order(points, 0)
    for i in range(1, len(order)):
        item, place = order[i], i
        while place > 0 and precedes(points, item, order[unsigned(place - 1)]):
            order[place] = order[place - 1]
            place -= 1
        order[unsigned(place)] = item
    return order


@allocating_kernel
def firsts_in(points: Array, order: Array) -> Array:
    """Given their lexicographic order, a mask without the points that repeat an earlier one."""
    first = np.empty(len(points), dtype=np.bool_)
    for i in range(len(order)):
        first[order[i]] = i == 0 or precedes(points, order[i - 1], order[i])
    return first


def first_occurrences(points: Array) -> Array:
    return firsts_in(points, lexicographic_order(points))
