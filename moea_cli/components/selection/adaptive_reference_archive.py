"""AR-MOEA's selection (Tian, Cheng, Zhang, Cheng and Jin, 2018).

IGD-NS adds two sums of distances: from each reference point to its nearest solution, and from each solution that
is nearest to none, and so contributes nothing, to its nearest reference point.
"""

import numpy as np

from moea_cli.components.population import Population
from moea_cli.components.search import Search
from moea_cli.components.selection.archive import Archive
from moea_cli.components.selection.archives import cut_last_front
from moea_cli.components.selection.distances import bounds_of, columns_of, unit_vectors, write_squared_distances
from moea_cli.components.selection.ranking import distinct_front, pareto_ranks
from moea_cli.native.intrinsics import larger, smaller
from moea_cli.native.jit import Array, allocating_kernel, inline
from moea_cli.native.lanes import first_least
from moea_cli.native.vector_math import fill
from moea_cli.native.vectors import LANES, lanes_between, load, repeated, store
from moea_cli.problems.simplex import FLOOR, layered_lattice

# The front so far is kept in this many points for each weight.
_POINTS_PER_WEIGHT = 3


@inline
def _write_projections(along: Array, across: Array, direction: Array, columns: Array) -> None:
    """Each point's length along the unit vector, and its squared distance from that line."""
    for start in range(0, len(along), LANES):
        lanes, length, total = lanes_between(start, len(along)), repeated(0.0), repeated(0.0)
        for m in range(len(columns)):
            length = length + load(columns[m], start, lanes) * direction[m]
        for m in range(len(columns)):
            difference = load(columns[m], start, lanes) - length * direction[m]
            total = total + difference * difference
        store(along, start, lanes, length)
        store(across, start, lanes, total)


@allocating_kernel
def adjusted_distances(points: Array, directions: Array) -> Array:
    """One row per unit vector: the points' distances to the projection on it of the point that is nearest to it."""
    columns, distances = columns_of(points), np.empty((len(directions), len(points)))
    along, foot = np.empty(len(points)), np.empty(len(columns))
    for r in range(len(directions)):
        row = distances[r]
        _write_projections(along, row, directions[r], columns)
        reach = along[first_least(row)]
        for m in range(len(columns)):
            foot[m] = reach * directions[r, m]
        write_squared_distances(row, foot, columns, -np.inf)
        for j in range(len(row)):
            row[j] = np.sqrt(row[j])
    return distances


@inline
def _nearest_but(row: Array, removed: Array, other: int) -> int:
    """`removed` is infinite for the points that are gone, else 0. If none is left, the answer is `other`."""
    least, nearest = np.inf, len(row)
    for j in range(len(row)):
        least = smaller(least, row[j] + removed[j] if j != other else np.inf)
    for j in range(len(row)):
        nearest = min(nearest, j if (row[j] + removed[j] == least) & (j != other) else len(row))
    return nearest if least < np.inf else other


@allocating_kernel
def igd_ns_losses(distances: Array, count: int) -> Array:
    """Drops the point whose absence raises IGD-NS least, until `count` remain.

    Returns by how much each remaining point's absence would raise it, and infinity for the dropped.
    """
    references, n = distances.shape
    removed, stray, losses = np.zeros(n), np.full(n, np.inf), np.empty(n)
    first, second = np.empty(references, dtype=np.int64), np.empty(references, dtype=np.int64)
    for r in range(references):
        first[r] = _nearest_but(distances[r], removed, -1)
        second[r] = _nearest_but(distances[r], removed, first[r])
        for j in range(n):
            stray[j] = smaller(stray[j], distances[r, j])

    # Each point's reference points as a linked list, which is empty (-1) if it contributes nothing.
    head, link = np.empty(n, dtype=np.int64), np.empty(references, dtype=np.int64)
    for remaining in range(n, min(count, n) - 1, -1):
        for j in range(n):
            head[j], losses[j] = -1, removed[j] - stray[j]
        for r in range(references):
            link[r], head[first[r]], losses[first[r]] = head[first[r]], r, 0.0
        for r in range(references):
            losses[first[r]] += distances[r, second[r]] - distances[r, first[r]]
            if head[second[r]] < 0:
                # The runner-up would start to contribute. That counts once, however many points it takes over.
                earlier = link[r]
                while earlier >= 0 and second[earlier] != second[r]:
                    earlier = link[earlier]
                losses[first[r]] -= stray[second[r]] if earlier < 0 else 0.0
        if remaining > count:
            victim = first_least(losses)
            removed[victim] = np.inf
            for r in range(references):
                if first[r] == victim or second[r] == victim:
                    first[r] = second[r] if first[r] == victim else first[r]
                    second[r] = _nearest_but(distances[r], removed, first[r])
    return losses


@allocating_kernel
def widest_angles(units: Array, seeds: Array, count: int) -> Array:
    """A mask of the distinct `seeds`, and then up to `count` of the unit vectors at the widest angle to those taken."""
    columns, cosines, closest = columns_of(units), np.empty(len(units)), np.full(len(units), -2.0)
    for k in range(max(len(seeds), min(count, len(units)))):
        taken = seeds[k] if k < len(seeds) else first_least(closest)
        fill(cosines, 0.0)
        for m in range(len(columns)):
            for j in range(len(cosines)):
                cosines[j] += units[taken, m] * columns[m, j]
        for j in range(len(cosines)):
            closest[j] = larger(closest[j], cosines[j])
        closest[taken] = np.inf
    return closest == np.inf


class AdaptiveReferenceArchive(Archive):
    """AR-MOEA's selection: by front, then by IGD-NS on reference points that adapt to the front so far."""

    def __init__(self, search: Search, initial: Population, capacity: int | None = None) -> None:
        objectives = len(search.problem.objectives)
        self._weights = np.maximum(layered_lattice(capacity or initial.size, objectives), FLOOR)
        self._directions, self._front = unit_vectors(self._weights), np.zeros((0, objectives))
        self._ideal, self._worst = np.full(objectives, np.inf), np.full(objectives, -np.inf)
        super().__init__(search, initial, capacity)

    def _offsets(self, objectives: Array) -> Array:
        return np.maximum(self.search.scale.apply(objectives, self._ideal), FLOOR)

    def _adapt(self, feasible: Array) -> None:
        """Keeps the weights that the front comes near, and replaces the others with points of the front."""
        front = np.concatenate((self._front, feasible))
        self._front = front = front[distinct_front(front, np.zeros(len(front)))]
        self._ideal = np.minimum(self._ideal, bounds_of(front)[0])
        if np.isinf(self._worst[0]):
            self._worst = bounds_of(front)[1]
        if len(front) < 2:
            self._directions = unit_vectors(self._weights)
            return

        # A normalised search has an estimate of the ranges that outliers do not sway.
        spans = np.ones(front.shape[1]) if self.search.scale.active else self._offsets(self._worst[None])[0]
        weights, points = unit_vectors(self._weights * np.where(spans > FLOOR, spans, 1.0)), self._offsets(front)
        distances, units = adjusted_distances(points, weights), unit_vectors(points)
        contributing = np.unique(distances.argmin(axis=1))
        valid = np.unique(distances[:, contributing].argmin(axis=0))

        kept = widest_angles(units, contributing, _POINTS_PER_WEIGHT * len(weights))
        candidates = np.concatenate((weights[valid], units[kept]))
        self._front = front[kept]
        self._directions = candidates[widest_angles(candidates, np.arange(len(valid)), len(weights))]

    def _losses(self, objectives: Array, count: int) -> Array:
        return igd_ns_losses(adjusted_distances(self._offsets(objectives), self._directions), count)

    def select(self, objectives: Array, violation: Array) -> Array:
        feasible, known = violation <= 0, self.members.size
        if feasible.any():
            self._adapt(objectives[known:][feasible[known:]])
        if np.count_nonzero(feasible) <= self.capacity:
            return np.argsort(violation, kind="stable")[: self.capacity]

        keep, front, room = cut_last_front(pareto_ranks(objectives, violation), self.capacity)
        if room:
            keep[front] = self._losses(objectives[front], room) < np.inf
        self._worst = bounds_of(objectives[keep])[1]
        return keep

    def fitness(self) -> tuple[Array, Array]:
        """The violation, and how much IGD-NS would rise without each feasible member."""
        members = self.members.solutions
        feasible, scores = members.compared_violation <= 0, np.zeros(members.size)
        if feasible.any():
            scores[feasible] = self._losses(members.objectives[feasible], members.size)
        return members.compared_violation, scores
