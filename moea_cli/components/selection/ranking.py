"""Non-dominated sorting and crowding distance (Deb et al., 2002)."""

import numpy as np

from moea_cli.components.selection.sorting import lexicographic_order, precedes, sorted_order
from moea_cli.native.intrinsics import count_ones, keep_scalar, larger, smaller, unsigned
from moea_cli.native.jit import Array, allocating_kernel, inline
from moea_cli.native.vector_math import minimum
from moea_cli.native.vectors import ALL, LANES, greater, greatest_lane, load, repeated, where


@inline
def _rank_in_plane(points: Array, order: Array, ranks: Array, lowest: Array) -> int:
    """Two objectives: a point joins the first front whose lowest second objective is above its own.

    Those values ascend. A vector holds them for the leading fronts.
    """
    fronts, rank, first, second, leading = 0, 0, np.nan, np.nan, repeated(np.nan)
    for i in range(len(order)):
        item = unsigned(order[i])
        is_new = (points[item, 0] != first) | (points[item, 1] != second)
        first, second = points[item, 0], points[item, 1]
        ahead = leading <= second
        leading = where((ahead + unsigned(1)) * unsigned(is_new), repeated(second), leading)
        beaten_by = count_ones(ahead)
        for front in range(LANES, fronts):
            keep_scalar()
            beaten_by += lowest[front] <= second
        rank = beaten_by if is_new else rank
        ranks[item], lowest[unsigned(rank)], fronts = rank, second, max(fronts, rank + 1)
    return fronts


@inline
def _nowhere_worse(earlier: Array, start: int, point: Array) -> int:
    """A mask of eight columns, which are known to be no worse in the first of three or more objectives."""
    mask = (load(earlier[1], start, ALL) <= point[1]) & (load(earlier[2], start, ALL) <= point[2])
    for m in range(3, len(point)):
        mask &= load(earlier[m], start, ALL) <= point[m]
    return mask


@inline
def _rank_in_space(points: Array, order: Array, ranks: Array, earlier: Array) -> int:
    """A point's rank is one above the highest among the earlier points that are nowhere worse.

    Row 0 of `earlier` holds their ranks plus 1, in place of the first objective, and zeros after them.
    """
    fronts, rank = 0, 0.0
    for i in range(len(order)):
        item = unsigned(order[i])
        if i == 0 or precedes(points, order[i - 1], item):
            highest = repeated(0.0)
            for start in range(0, i, LANES):
                above = where(_nowhere_worse(earlier, start, points[item]), load(earlier[0], start, ALL), 0)
                highest = greater(highest, above)
            rank = greatest_lane(highest)
        ranks[item], earlier[0, i], fronts = int(rank), rank + 1, max(fronts, int(rank) + 1)
        for m in range(1, points.shape[1]):
            keep_scalar()
            earlier[m, i] = points[item, m]
    return fronts


@allocating_kernel
def ranks_and_order(points: Array, violation: Array) -> tuple[Array, Array]:
    """Feasible points by Pareto front from 0, then one front per value of the violation."""
    n, order = len(points), lexicographic_order(points)
    ranks, feasible, count = np.empty(n, dtype=np.int64), np.empty(n, dtype=np.int64), 0
    for item in order:
        feasible[unsigned(count)] = item
        count += violation[unsigned(item)] <= 0
    if points.shape[1] == 2:
        fronts = _rank_in_plane(points, feasible[:count], ranks, np.empty(n))
    else:
        fronts = _rank_in_space(points, feasible[:count], ranks, np.zeros((points.shape[1], n + LANES)))
    if count < n:
        keys, previous = np.empty((n, 1)), 0.0
        for i in range(n):
            keys[i, 0] = violation[i]
        for item in sorted_order(keys, 0)[count:]:
            fronts += violation[item] > previous
            ranks[item], previous = fronts - 1, violation[item]
    return ranks, order


@inline
def write_extreme_differences(columns: Array, i: int, ahead: Array, behind: Array) -> None:
    """The largest and the smallest of f(j) - f(i): j dominates i if ahead[j] <= 0 > behind[j].

    A difference of two floats has the right sign however small or large it is; its square does not.
    """
    for m in range(len(columns)):
        value = columns[m, i]
        for j in range(len(ahead)):
            difference = columns[m, j] - value
            ahead[j] = larger(ahead[j], difference) if m else difference
            behind[j] = smaller(behind[j], difference) if m else difference


def pareto_ranks(points: Array, violation: Array) -> Array:
    return ranks_and_order(points, violation)[0]


@inline
def _is_covered(point: Array, earlier: Array, count: int) -> bool:
    """Whether one of the `count` columns, which are all no worse in the first objective, is no worse in any.

    The columns after them hold NaN.
    """
    if len(point) == 2:
        return count > 0 and earlier[1, count - 1] <= point[1]
    covered = unsigned(0)
    for start in range(0, count, LANES):
        covered |= _nowhere_worse(earlier, start, point)
    return covered != 0


@allocating_kernel
def _distinct_front(points: Array, violation: Array, order: Array) -> Array:
    keep, earlier = np.zeros(len(points), dtype=np.bool_), np.full((points.shape[1], len(points) + LANES), np.nan)
    tolerated, count = larger(minimum(violation), 0.0), 0
    for i in range(len(order)):
        item = unsigned(order[i])
        if violation[item] <= tolerated and (tolerated > 0 or not _is_covered(points[item], earlier, count)):
            keep[item] = i == 0 or precedes(points, order[i - 1], item)
            for m in range(points.shape[1]):
                keep_scalar()
                earlier[m, unsigned(count)] = points[item, m]
            count += 1
    return keep


def distinct_front(points: Array, violation: Array) -> Array:
    """A mask of the first front, without the points that repeat an earlier one."""
    return _distinct_front(points, violation, lexicographic_order(points))


def front_in_order(points: Array) -> Array:
    """The distinct non-dominated points, in lexicographic order."""
    order = lexicographic_order(points)
    return points.take(order[_distinct_front(points, np.zeros(len(points)), order)[order]], axis=0)


@allocating_kernel
def last_front(ranks: Array, count: int) -> tuple[int, int]:
    """The front in which the running total reaches `count`, and how many places are left for it."""
    sizes, room = np.zeros(len(ranks) + 1, dtype=np.int64), min(count, len(ranks))
    for rank in ranks:
        sizes[unsigned(rank)] += 1
    front = 0
    while sizes[front] < room:
        room -= sizes[front]
        front += 1
    return front, room


@allocating_kernel
def crowding_distances(points: Array, ranks: Array, order: Array, last: int, planar: bool) -> Array:
    """Within each front up to `last`. `order` is lexicographic.

    `planar` says that the fronts are Pareto fronts in two objectives, so that one order serves both.
    """
    distances, starts = np.zeros(len(points)), np.zeros(last + 4, dtype=np.int64)
    grouped = np.empty(len(points), dtype=np.int64)
    for m in range(points.shape[1]):
        if m == 0 or not planar:
            _group_by_front(order if m == 0 else sorted_order(points, m), ranks, starts, grouped)
        for front in range(last + 1):
            first, final = starts[front], starts[front + 1] - 1
            if final < first:
                continue
            # Halved if need be, so that no difference overflows.
            shrink = 1.0 if abs(points[grouped[final], m] - points[grouped[first], m]) < np.inf else 0.5
            span = shrink * points[grouped[final], m] - shrink * points[grouped[first], m]
            distances[grouped[first]] = distances[grouped[final]] = np.inf
            before, inner, after = grouped[first:], grouped[first + 1 : final], grouped[first + 2 :]
            for k in range(len(inner) if span != 0 else 0):
                gap = shrink * points[unsigned(after[k]), m] - shrink * points[unsigned(before[k]), m]
                distances[unsigned(inner[k])] += gap / span
    return distances


@inline
def _group_by_front(order: Array, ranks: Array, starts: Array, grouped: Array) -> None:
    """A counting sort: front r ends up in grouped[starts[r] : starts[r + 1]], in the given order.

    All the fronts that `starts` has no room for count as one.
    """
    beyond = len(starts) - 3
    for r in range(len(starts)):
        starts[r] = 0
    for i in range(len(ranks)):
        starts[unsigned(min(ranks[i], beyond) + 2)] += 1
    for r in range(2, len(starts)):
        starts[r] += starts[r - 1]
    for item in order:
        cursor = unsigned(min(ranks[unsigned(item)], beyond) + 1)
        grouped[unsigned(starts[cursor])] = item
        starts[cursor] += 1


@allocating_kernel
def best_by_rank_and_score(ranks: Array, scores: Array, last: int, room: int) -> Array:
    """A mask of the fronts before `last` and that front's `room` highest scores; ties go to earlier rows."""
    keep, keys, size = np.empty(len(ranks), dtype=np.bool_), np.empty(len(ranks)), 0
    for i in range(len(ranks)):
        keys[unsigned(size)] = scores[i]
        size += ranks[i] == last
    cut, ties = _kth_highest(keys[:size], room)
    for i in range(len(ranks)):
        tied = (ranks[i] == last) & (scores[i] == cut) & (ties > 0)
        keep[i] = (ranks[i] < last) | ((ranks[i] == last) & (scores[i] > cut)) | tied
        ties -= tied
    return keep


@inline
def _kth_highest(values: Array, k: int) -> tuple[float, int]:
    """That value and how many of the k highest equal it, by quickselect. Overwrites `values`."""
    size = len(values)
    while size > 0:
        pivot, higher, equal = values[size >> 1], 0, 0
        for i in range(size):
            higher += values[i] > pivot
            equal += values[i] == pivot
        if higher < k <= higher + equal:
            return pivot, k - higher
        upper, kept = k <= higher, 0
        for i in range(size):
            value = values[i]
            values[unsigned(kept)] = value
            kept += (value > pivot) if upper else (value < pivot)
        size, k = kept, k if upper else k - higher - equal
    return np.inf, 0


@allocating_kernel
def crowding_selection(points: Array, violation: Array, count: int) -> tuple[Array, Array, Array]:
    """NSGA-II's survivors as a mask, with everyone's rank and crowding distance."""
    ranks, order = ranks_and_order(points, violation)
    last, room = last_front(ranks, count)
    planar = points.shape[1] == 2
    for i in range(len(points)):
        planar &= violation[i] <= 0
    distances = crowding_distances(points, ranks, order, last, planar)
    return best_by_rank_and_score(ranks, distances, last, room), ranks, distances
