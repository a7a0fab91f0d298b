"""AGE-MOEA's selection: spread and proximity in the Lp norm that fits the front (Panichella, 2019)."""

import math

import numpy as np

from moea_cli.components.selection.archive import Archive
from moea_cli.components.selection.distances import add_powers, bounds_of, within_reach, write_power_sums
from moea_cli.components.selection.hyperplane import intercepts
from moea_cli.components.selection.ranking import best_by_rank_and_score, last_front, pareto_ranks
from moea_cli.native.intrinsics import keep_scalar, larger, smaller, unsigned
from moea_cli.native.jit import Array, allocating_kernel, inline
from moea_cli.native.lanes import append_ones, first_equal, first_least, whole_blocks
from moea_cli.native.vector_math import fill, power, power_total
from moea_cli.native.vectors import ALL, LANES, greater, greatest_lane, load, repeated

# The table of waiting points has five rows of their measures, and then their coordinates.
_AXES = 5


@inline
def _write_norms(norms: Array, columns: Array, p: float) -> None:
    fill(norms, 0.0)
    for m in range(len(columns)):
        add_powers(norms, columns[m], 0.0, p)
    for i in range(len(norms)):
        norms[i] = larger(power(norms[i], 1 / p), 1e-100)


@inline
def _list_affected(pick: Array, columns: Array, reach: Array, share: float, listed: Array) -> int:
    """Lists the points that may be within their `reach` of the pick, as powers are slow.

    No Lp distance is below the largest difference, or below that `share` of their sum.
    """
    count = 0
    for first in range(0, len(reach), 64):
        found = unsigned(0)
        for start in range(first, min(first + 64, len(reach)), LANES):
            total = largest = abs(load(columns[0], start, ALL) - pick[0])
            for m in range(1, len(pick)):
                difference = abs(load(columns[m], start, ALL) - pick[m])
                total, largest = total + difference, greater(largest, difference)
            within = greater(total * share, largest) * (1 - 1e-9) <= load(reach, start, ALL)
            found |= within << unsigned(start - first)
        count = append_ones(found, first, listed, count)
    return count


@inline
def _greatest(sums: Array, last: int) -> float:
    """Up to that place. No sum is below -1, which pads them to whole vectors."""
    most = repeated(-1.0)
    for start in range(0, last + 1, LANES):
        most = greater(most, load(sums, start, ALL))
    return greatest_lane(most)


@allocating_kernel
def spread_scores(points: Array, extremes: Array, p: float, count: int) -> Array:
    """Picks `count` points, each time the one with the largest sum of distances to its two nearest picks.

    That sum is its score. Scores only fall from pick to pick, so the points left at 0 could not have survived.
    """
    (n, objectives), width = points.shape, whole_blocks(len(points))
    scores, rows, listed = np.zeros(n), np.empty(n, dtype=np.int64), np.zeros(width, dtype=np.int64)
    waiting, affected = np.zeros((_AXES + objectives, width)), np.zeros((objectives, width))
    norms, nearest, second, sums, reach = waiting[0], waiting[1], waiting[2], waiting[3], waiting[4]
    columns, memory, share = waiting[_AXES:], np.empty(width), min(1.0, objectives ** (1 / p - 1))
    fill(sums, -1.0)
    fill(reach, -1.0)
    for j in range(n):
        rows[j], nearest[j], second[j], sums[j], reach[j] = j, np.inf, np.inf, np.inf, np.inf
        for m in range(objectives):
            columns[m, j] = points[j, m]
    _write_norms(norms[:n], columns, p)

    for k in range(min(n, max(count, len(extremes)))):
        left = n - k - 1
        place = first_equal(rows, extremes[k]) if k < len(extremes) else first_equal(sums, _greatest(sums, left))
        picked = rows[place]
        scores[picked] = np.inf if k < len(extremes) else sums[place]
        # The last waiting point takes the place of the pick, so that the scans stay contiguous.
        for row in range(len(waiting)):
            keep_scalar()
            waiting[row, place] = waiting[row, left]
        rows[place], sums[left], reach[left] = rows[left], -1.0, -1.0

        found = _list_affected(points[picked], columns, reach[: (left + LANES - 1) & -LANES], share, listed)
        # Whole vectors, padded with points that were listed before, make the loops' lengths predictable.
        distances = memory[: (found + LANES - 1) & -LANES]
        for m in range(objectives):
            for i in range(len(distances)):
                keep_scalar()
                affected[m, i] = columns[m, unsigned(listed[i])]
        write_power_sums(distances, points[picked], affected, p)
        for i in range(len(distances)):
            distances[i] = power(distances[i], 1 / p)
        for i in range(found):
            keep_scalar()
            j = unsigned(listed[i])
            distance = distances[i] / norms[j]
            second[j], nearest[j] = smaller(second[j], larger(nearest[j], distance)), smaller(nearest[j], distance)
            sums[j], reach[j] = nearest[j] + (second[j] if k else 0.0), second[j] * norms[j]
    return scores


@inline
def _curvature(points: Array, extremes: Array) -> float:
    """The p for which the most central point has Lp norm 1."""
    (n, objectives), least, centre = points.shape, np.inf, 0.0
    for i in range(n):
        mean = off_diagonal = 0.0
        for m in range(objectives):
            keep_scalar()
            mean += points[i, m]
        mean /= objectives
        for m in range(objectives):
            keep_scalar()
            off_diagonal += np.inf if i == extremes[m] else (points[i, m] - mean) ** 2
        if off_diagonal / objectives < least or i == 0:
            least, centre = off_diagonal / objectives, mean
    p = math.log(objectives) / -math.log(centre) if 0 < centre < 1 else 1.0
    return min(p, 20.0) if p > 0.1 else 1.0


@inline
def _list_ranked(ranks: Array, first: int, last: int, rows: Array) -> int:
    """Lists the rows of those fronts, and returns their number."""
    count = 0
    for i in range(len(ranks)):
        rows[unsigned(count)] = i
        count += (first <= ranks[i]) & (ranks[i] <= last)
    return count


@allocating_kernel
def _translated_front(objectives: Array, ranks: Array) -> tuple[Array, Array, Array]:
    """The first front from its ideal point, that point, and for each axis the row that is nearest to it."""
    rows, axes = np.empty(len(ranks), dtype=np.int64), objectives.shape[1]
    size = _list_ranked(ranks, 0, 0, rows)
    points, ideal, lengths = np.empty((size, axes)), np.empty(axes), np.empty(size)
    for m in range(axes):
        least = np.inf
        for i in range(size):
            keep_scalar()
            least = smaller(least, objectives[unsigned(rows[i]), m])
        for i in range(size):
            keep_scalar()
            points[i, m] = objectives[unsigned(rows[i]), m] - least
        ideal[m] = least

    extremes, off_axis = np.empty(axes, dtype=np.int64), np.empty(size)
    for i in range(size):
        lengths[i] = power_total(points[i], 2)
    for m in range(axes):
        for i in range(size):
            keep_scalar()
            off_axis[i] = lengths[i] - points[i, m] ** 2
        extremes[m] = first_least(off_axis)
    return points, ideal, extremes


@allocating_kernel
def _fit(points: Array, scale: Array, extremes: Array) -> tuple[float, Array]:
    """Scales the points. Returns their curvature, and the extremes in ascending order without repeats."""
    for m in range(len(scale)):
        for i in range(len(points)):
            points[i, m] /= scale[m]
    distinct, count = np.empty(len(extremes), dtype=np.int64), 0
    for _ in extremes:
        least = len(points)
        for row in extremes:
            keep_scalar()
            least = min(least, row) if count == 0 or row > distinct[count - 1] else least
        distinct[count] = least
        count += least < len(points)
    return _curvature(points, extremes), distinct[:count]


@allocating_kernel
def _rounded(points: Array) -> Array:
    rounded = np.empty(points.shape)
    given, flat = points.ravel(), rounded.ravel()
    for i in range(len(flat)):
        flat[i] = np.rint(within_reach(given[i]) * 1e6) / 1e6
    return rounded


@allocating_kernel
def _with_proximity(
    first: Array, objectives: Array, ranks: Array, last: int, ideal: Array, scale: Array, p: float
) -> Array:
    """The first front's scores as given, and up to the `last` the reciprocal of the norm. A scale of 0 counts as 1."""
    scores, rows = np.zeros(len(ranks)), np.empty(len(ranks), dtype=np.int64)
    for i in range(_list_ranked(ranks, 0, 0, rows)):
        scores[unsigned(rows[i])] = first[i]
    others = _list_ranked(ranks, 1, last, rows) if last else 0
    norms, columns = np.empty(others), np.empty((len(ideal), others))
    for m in range(len(ideal)):
        for i in range(others):
            keep_scalar()
            columns[m, i] = (objectives[unsigned(rows[i]), m] - ideal[m]) / (scale[m] if scale[m] else 1.0)
    _write_norms(norms, columns, p)
    for i in range(others):
        scores[unsigned(rows[i])] = 1 / norms[i]
    return scores


class GeometryArchive(Archive):
    """AGE-MOEA's selection: by front, then by spread in the Lp norm that fits the first front."""

    def select(self, objectives: Array, violation: Array) -> Array:
        objectives, m = _rounded(self.search.scale.uncut(objectives)), objectives.shape[1]
        ranks = pareto_ranks(objectives, violation)
        points, ideal, extremes = _translated_front(objectives, ranks)
        if len(points) < m:
            scale, p, first = bounds_of(objectives[ranks == 0])[1], 1.0, np.zeros(len(points))
        else:
            extremes = np.arange(m) if len(points) == m else extremes
            scale = intercepts(points, extremes)
            p, extremes = _fit(points, scale, extremes)
            first = spread_scores(points, extremes, p, self._capacity)
        last, room = last_front(ranks, self._capacity)
        scores = _with_proximity(first, objectives, ranks, last, ideal, scale, p)
        self.merits = ranks, scores
        return best_by_rank_and_score(ranks, scores, last, room)
