"""Selection under the strengthened dominance relation (Tian, Cheng, Zhang, Su and Jin, 2019)."""

import math

import numpy as np

from moea_cli.components.population import Population, solutions_of
from moea_cli.components.search import Search
from moea_cli.components.selection.archive import Archive
from moea_cli.components.selection.distances import bounds_of, rescaled, squared_separations, unit_vectors
from moea_cli.components.selection.ranking import (
    best_by_rank_and_score,
    crowding_distances,
    last_front,
)
from moea_cli.components.selection.sorting import first_occurrences, lexicographic_order
from moea_cli.native.jit import Array, allocating_kernel


@allocating_kernel
def _ranks_by_niche(sums: Array, squared_chords: Array, niche: float) -> Array:
    """The points come by increasing sum, so each one's dominators come before it."""
    ranks = np.zeros(len(sums), dtype=np.int64)
    for i in range(len(sums)):
        rank, reach = 0, niche * sums[i]
        for j in range(i):
            # An angle is at least its chord, which rules out most pairs without an arcsine.
            near = squared_chords[i, j] * sums[j] * sums[j] < reach * reach
            if near and ranks[j] >= rank and sums[j] < sums[i]:
                angle = 2 * math.asin(min(1.0, math.sqrt(squared_chords[i, j]) / 2))
                rank = ranks[j] + 1 if angle * sums[j] < reach else rank
        ranks[i] = rank
    return ranks


def strengthened_ranks(points: Array) -> Array:
    """Fronts when x dominates y if sum(x) max(1, angle / niche) < sum(y)."""
    sums = points.sum(axis=1)
    order = np.argsort(sums, kind="stable")
    squared_chords = squared_separations(unit_vectors(points[order]), False)
    distinct = np.unique(squared_chords.min(axis=1))
    chord = math.sqrt(distinct[min(math.ceil(len(points) / 2), len(distinct)) - 1])
    ranks = np.empty(len(points), dtype=np.int64)
    ranks[order] = _ranks_by_niche(sums[order], squared_chords, max(2 * math.asin(min(1, chord / 2)), 1e-12))
    return ranks


class StrengthenedArchive(Archive):
    """NSGA-II-SDR's selection: by front under strengthened dominance, then by crowding distance."""

    def __init__(self, search: Search, initial: Population, capacity: int | None = None) -> None:
        self._ideal, self._nadir = bounds_of(solutions_of(initial, search.encoding).objectives)
        super().__init__(search, initial, capacity)

    def select(self, objectives: Array, violation: Array) -> Array:
        self._ideal = np.minimum(self._ideal, bounds_of(objectives)[0])
        scale = self.search.scale
        points, ranges = scale.apply(objectives, self._ideal), scale.apply(self._nadir[None], self._ideal)[0]
        if ranges.min() > 0.05 * ranges.max():
            points = rescaled(points, np.zeros(len(ranges)), ranges)
        rows = np.flatnonzero(first_occurrences(np.column_stack([points.round(6), violation])))
        points, feasible = points[rows], violation[rows] <= 0
        ranks = np.zeros(len(rows), dtype=np.int64)
        if feasible.any():
            ranks[feasible] = strengthened_ranks(points[feasible])
        if not feasible.all():
            levels = np.unique(violation[rows[~feasible]], return_inverse=True)[1]
            ranks[~feasible] = ranks.max() + feasible.any() + levels
        last, room = last_front(ranks, self.capacity)
        scores = crowding_distances(points, ranks, lexicographic_order(points), last, False)
        keep = np.zeros(len(objectives), dtype=np.bool_)
        all_ranks, all_scores = self.merits = np.zeros(len(keep), dtype=np.int64), np.zeros(len(keep))
        keep[rows], all_ranks[rows], all_scores[rows] = (
            best_by_rank_and_score(ranks, scores, last, room),
            ranks,
            scores,
        )
        if self.members.size:
            self._nadir = bounds_of(objectives[keep & (all_ranks == 0)])[1]
        return keep
