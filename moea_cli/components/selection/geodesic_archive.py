"""AGE-MOEA-II's selection: spread along the curved surface that fits the front (Panichella, 2022)."""

import math

import numpy as np

from moea_cli.components.selection.archive import Archive
from moea_cli.components.selection.distances import bounds_of, columns_of, rescaled, write_power_sums
from moea_cli.components.selection.hyperplane import intercepts
from moea_cli.components.selection.outliers import tamed
from moea_cli.components.selection.ranking import best_by_rank_and_score, last_front, pareto_ranks
from moea_cli.native.intrinsics import larger, smaller
from moea_cli.native.jit import Array, allocating_kernel, inline
from moea_cli.native.lanes import first_greatest
from moea_cli.native.vector_math import fill, power

_LEAST_NORM = 1e-100


@allocating_kernel
def fitted_exponent(point: Array) -> float:
    """The p for which the point has Lp norm 1, by Newton's method on the logarithm of its sum of powers; else 1."""
    p = 1.0
    for _ in range(100):
        total = slope = 0.0
        for value in point:
            if value > 0:
                total, slope = total + value**p, slope + value**p * math.log(value)
        step = np.log(total) * total / slope
        p -= step
        if not abs(step) > 1e-3:
            break
    return min(p, 20.0) if 0.1 < p < np.inf else 1.0


@allocating_kernel
def lp_norms(points: Array, p: float) -> Array:
    norms = np.empty(len(points))
    write_power_sums(norms, np.zeros(points.shape[1]), columns_of(points), p)
    for i in range(len(norms)):
        norms[i] = larger(power(norms[i], 1 / p), _LEAST_NORM)
    return norms


@inline
def _write_geodesics(row: Array, origin: Array, columns: Array, p: float, shrink: Array, rest: Array) -> None:
    """Between points of Lp norm 1: the length of two chords, through their midpoint's projection on that surface."""
    fill(shrink, 0.0)
    for m in range(len(origin)):
        for j in range(len(row)):
            shrink[j] += power(origin[m] + columns[m, j], p)
    for j in range(len(row)):
        shrink[j], row[j], rest[j] = 1 / larger(power(shrink[j], 1 / p), _LEAST_NORM), 0.0, 0.0
    for m in range(len(origin)):
        for j in range(len(row)):
            middle = (origin[m] + columns[m, j]) * shrink[j]
            row[j] += (origin[m] - middle) ** 2
            rest[j] += (columns[m, j] - middle) ** 2
    for j in range(len(row)):
        row[j] = np.sqrt(row[j]) + np.sqrt(rest[j])


@allocating_kernel
def geodesic_scores(points: Array, extremes: Array, p: float, count: int) -> Array:
    """Picks `count` points, each time the one whose geodesics to its two nearest picks are longest, over its norm.

    That is its score. Scores only fall from pick to pick, so the points left at 0 could not have survived.
    """
    n, norms = len(points), lp_norms(points, p)
    projected = points / norms.reshape(n, 1)
    columns, scores, waiting = columns_of(projected), np.zeros(n), np.ones(n, dtype=np.bool_)
    row, shrink, rest = np.empty(n), np.empty(n), np.empty(n)
    nearest, second = np.full(n, np.inf), np.full(n, np.inf)
    for k in range(min(n, max(count, len(extremes)))):
        for j in range(n):
            row[j] = (nearest[j] + (second[j] if k > 1 else 0.0)) / norms[j] if waiting[j] else -1.0
        picked = extremes[k] if k < len(extremes) else first_greatest(row)
        scores[picked], waiting[picked] = np.inf if k < len(extremes) else row[picked], False
        _write_geodesics(row, projected[picked], columns, p, shrink, rest)
        for j in range(n):
            second[j] = smaller(second[j], larger(nearest[j], row[j]))
            nearest[j] = smaller(nearest[j], row[j])
    return scores


class GeodesicArchive(Archive):
    """AGE-MOEA-II's selection: by front, then by spread along the curved surface that fits the first front."""

    def select(self, objectives: Array, violation: Array) -> Array:
        ranks, m = pareto_ranks(objectives, violation), objectives.shape[1]
        first, points = np.flatnonzero(ranks == 0), tamed(self.search.scale, objectives)
        (ideal, worst), p, spread = bounds_of(points[first]), 1.0, np.zeros(len(first))
        ranges = np.where(worst > ideal, worst - ideal, 1.0)
        if len(first) >= m:
            offsets = points[first] - ideal
            squares = offsets**2
            extremes = np.arange(m) if len(first) == m else (squares.sum(axis=1)[:, None] - squares).argmin(axis=0)
            ranges = intercepts(offsets, extremes)
            front = rescaled(points[first], ideal, ranges)
            lengths = np.einsum("ij,ij->i", front, front)
            lengths[extremes] = np.inf
            p = fitted_exponent(front[lengths.argmin()])
            spread = geodesic_scores(front, np.unique(extremes), p, self.capacity)
        scores = 1 / lp_norms(rescaled(points, ideal, ranges), p)
        scores[first] = spread
        self.merits = ranks, scores
        return best_by_rank_and_score(ranks, scores, *last_front(ranks, self.capacity))
