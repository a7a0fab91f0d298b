"""AGE-MOEA's selection: spread and proximity in the Lp norm that fits the front (Panichella, 2019)."""

import math

import numpy as np

from moea_cli.components.selection.archive import Archive
from moea_cli.components.selection.distances import add_powers, bounds_of, write_power_sums
from moea_cli.components.selection.hyperplane import intercepts
from moea_cli.components.selection.ranking import best_by_rank_and_score, last_front, pareto_ranks
from moea_cli.native.intrinsics import keep_scalar, larger, smaller, unsigned
from moea_cli.native.jit import Array, allocating_kernel, inline, kernel
from moea_cli.native.lanes import append_ones, first_equal, whole_blocks
from moea_cli.native.vector_math import fill, maximum, power, power_total
from moea_cli.native.vectors import ALL, LANES, greater, load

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


@allocating_kernel
def spread_scores(points: Array, extremes: Array, p: float, count: int) -> Array:
    """Picks `count` points, each time the one with the largest sum of distances to its two nearest picks.

    That sum is its score. Scores only fall from pick to pick, so the points left at 0 could not have survived.
    """
    (n, objectives), width = points.shape, whole_blocks(len(points))
    scores, rows, listed = np.zeros(n), np.empty(n, dtype=np.int64), np.empty(width, dtype=np.int64)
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
        left, scanned = n - k - 1, whole_blocks(n - k)
        place = first_equal(rows, extremes[k]) if k < len(extremes) else first_equal(sums, maximum(sums[:scanned]))
        picked = rows[place]
        scores[picked] = np.inf if k < len(extremes) else sums[place]
        # The last waiting point takes the place of the pick, so that the scans stay contiguous.
        for row in range(len(waiting)):
            keep_scalar()
            waiting[row, place] = waiting[row, left]
        rows[place], sums[left], reach[left] = rows[left], -1.0, -1.0

        found = _list_affected(points[picked], columns, reach[: (left + LANES - 1) & -LANES], share, listed)
        for i in range(found):
            for m in range(objectives):
                keep_scalar()
                affected[m, i] = columns[m, unsigned(listed[i])]
        distances = memory[: (found + LANES - 1) & -LANES]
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


@allocating_kernel
def _translated_front(objectives: Array, ranks: Array) -> tuple[Array, Array, Array]:
    """The first front from its ideal point, that point, and for each axis the row that is nearest to it."""
    points, size = np.empty(objectives.shape), 0
    ideal, least = np.full(objectives.shape[1], np.inf), np.full(objectives.shape[1], np.inf)
    for i in range(len(objectives)):
        for m in range(len(ideal) if ranks[i] == 0 else 0):
            points[size, m], ideal[m] = objectives[i, m], smaller(ideal[m], objectives[i, m])
        size += ranks[i] == 0

    extremes = np.zeros(len(ideal), dtype=np.int64)
    for i in range(size):
        for m in range(len(ideal)):
            points[i, m] -= ideal[m]
        length = power_total(points[i], 2)
        for m in range(len(ideal)):
            if length - points[i, m] ** 2 < least[m]:
                extremes[m], least[m] = i, length - points[i, m] ** 2
    return points[:size], ideal, extremes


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


@kernel
def _round(values: Array) -> None:
    for i in range(len(values)):
        values[i] = np.rint(values[i] * 1e6) / 1e6


@allocating_kernel
def _with_proximity(first: Array, objectives: Array, ranks: Array, ideal: Array, scale: Array, p: float) -> Array:
    """Everyone's score: the first front's as given, and else the reciprocal of the norm. A scale of 0 counts as 1."""
    others = len(ranks) - len(first)
    scores, norms, columns, count = np.empty(len(ranks)), np.empty(others), np.empty((len(ideal), others)), 0
    for i in range(len(ranks)):
        for m in range(len(ideal) if ranks[i] else 0):
            keep_scalar()
            columns[m, count] = (objectives[i, m] - ideal[m]) / (scale[m] if scale[m] else 1.0)
        count += ranks[i] > 0
    _write_norms(norms, columns, p)
    given = 0
    for i in range(len(ranks)):
        scores[i] = first[given] if ranks[i] == 0 else 1 / norms[i - given]
        given += ranks[i] == 0
    return scores


class GeometryArchive(Archive):
    """AGE-MOEA's selection: by front, then by spread in the Lp norm that fits the first front."""

    def select(self, objectives: Array, violation: Array) -> Array:
        objectives, m = self.search.scale.apply(objectives), objectives.shape[1]
        _round(objectives.ravel())
        ranks = pareto_ranks(objectives, violation)
        points, ideal, extremes = _translated_front(objectives, ranks)
        if len(points) < m:
            scale, p, first = bounds_of(objectives[ranks == 0])[1], 1.0, np.zeros(len(points))
        else:
            extremes = np.arange(m) if len(points) == m else extremes
            scale = intercepts(points, extremes)
            p, extremes = _fit(points, scale, extremes)
            first = spread_scores(points, extremes, p, self.capacity)
        scores = _with_proximity(first, objectives, ranks, ideal, scale, p)
        self.merits = ranks, scores
        return best_by_rank_and_score(ranks, scores, *last_front(ranks, self.capacity))
