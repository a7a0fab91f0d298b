"""NSGA-III's selection: by front, then by niches around reference lines (Deb and Jain, 2014)."""

import numpy as np

from moea_cli.components.decomposition.weights import make_weights
from moea_cli.components.population import Population
from moea_cli.components.search import Search
from moea_cli.components.selection.archive import Archive
from moea_cli.components.selection.distances import bounds_of, closest_directions, unit_vectors
from moea_cli.components.selection.hyperplane import achievements, intercepts
from moea_cli.components.selection.ranking import last_front, pareto_ranks
from moea_cli.native.jit import Array, allocating_kernel, kernel
from moea_cli.native.lanes import first_least
from moea_cli.native.random import below, take_random


@allocating_kernel
def _lowered(ideal: Array, objectives: Array, violation: Array) -> Array:
    """Lowers the ideal point to the feasible solutions. Until there is one, the least objectives stand in."""
    for i in range(len(objectives)):
        for m in range(len(ideal) if violation[i] <= 0 else 0):
            ideal[m] = min(ideal[m], objectives[i, m])
    return ideal if ideal[0] < np.inf else bounds_of(objectives)[0]


@allocating_kernel
def _places_of_least(scores: Array) -> Array:
    places = np.empty(len(scores), dtype=np.int64)
    for m in range(len(scores)):
        places[m] = first_least(scores[m])
    return places


@kernel
def _divide(points: Array, scale: Array, normalised: bool) -> None:
    for m in range(len(scale)):
        # So far beyond the estimated range, an outlier has set it.
        divisor = scale[m] if scale[m] < 2 or not normalised else 1.0
        for i in range(len(points)):
            points[i, m] /= divisor


@kernel
def _to_perpendicular(lengths: Array, points: Array, directions: Array, lines: Array) -> None:
    """Turns the lengths along the lines into squared distances from them."""
    for i in range(len(points)):
        along, lengths[i] = lengths[i], 0.0
        for m in range(points.shape[1]):
            lengths[i] += (points[i, m] - along * directions[lines[i], m]) ** 2


def _associate(points: Array, directions: Array, normalised: bool) -> tuple[Array, Array]:
    """Normalises the points; returns each one's nearest reference line and its squared distance from it."""
    _divide(points, intercepts(points, _places_of_least(achievements(points))), normalised)
    lines, distances = closest_directions(points, directions)
    _to_perpendicular(distances, points, directions, lines)
    return lines, distances


@allocating_kernel
def _fill_niches(rng: Array, lines: Array, distances: Array, kept: Array, line_count: int, room: int) -> None:
    """Adds `room` points to `kept`, always on a random one of the emptiest lines that can still be served."""
    counts, waiting = np.zeros(line_count, dtype=np.int64), np.zeros(line_count, dtype=np.int64)
    starts, emptiest = np.zeros(line_count, dtype=np.int64), np.empty(line_count, dtype=np.int64)
    queue = np.empty(len(lines), dtype=np.int64)
    for i in range(len(lines)):
        counts[lines[i]] += kept[i]
        waiting[lines[i]] += not kept[i]
    for line in range(line_count):
        starts[line] = waiting[line] + (starts[line - 1] if line else 0)
    for i in range(len(lines)):
        if not kept[i]:
            starts[lines[i]] -= 1
            queue[starts[lines[i]]] = i
    level = 0
    while room > 0:
        tied = 0
        for line in range(line_count):
            emptiest[tied] = line
            tied += (counts[line] == level) & (waiting[line] > 0)
        for k in range(min(tied, room)):
            line = take_random(rng, emptiest, k, tied)
            first, pick = starts[line], starts[line] + below(rng, waiting[line])
            for place in range(first, first + waiting[line] if level == 0 else 0):
                pick = place if distances[queue[place]] < distances[queue[pick]] else pick
            kept[queue[pick]], queue[pick] = True, queue[first]
            starts[line], waiting[line], counts[line] = first + 1, waiting[line] - 1, level + 1
        room, level = room - min(tied, room), level + 1


class ReferenceLineArchive(Archive):
    """NSGA-III's selection: by front, then by niches around reference lines."""

    def __init__(self, search: Search, initial: Population, capacity: int | None = None) -> None:
        objectives = initial.objectives.shape[1]
        self._directions = unit_vectors(make_weights("lattice", capacity or initial.size, objectives, search.rng))
        self._ideal = np.full(objectives, np.inf)
        super().__init__(search, initial, capacity)

    def fitness(self) -> tuple[Array, Array]:
        """Only the violation counts."""
        return np.zeros(self.members.size, dtype=np.int64), -self.members.solutions.compared_violation

    def select(self, objectives: Array, violation: Array) -> Array:
        ranks = pareto_ranks(objectives, violation)
        last, room = last_front(ranks, self.capacity)
        keep, rows = ranks < last, (ranks <= last).nonzero()[0]
        points = self.search.scale.apply(objectives.take(rows, axis=0), _lowered(self._ideal, objectives, violation))
        lines, distances = _associate(points, self._directions, self.search.scale.active)
        kept = keep[rows]
        _fill_niches(self.search.rng, lines, distances, kept, len(self._directions), room)
        keep[rows] = kept
        return keep
