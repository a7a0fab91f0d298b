"""Selection by crowding distances that are renewed after every removal (Kukkonen and Deb, 2006)."""

import numpy as np

from moea_cli.components.selection.archive import Archive
from moea_cli.components.selection.archives import cut_last_front
from moea_cli.components.selection.ranking import pareto_ranks
from moea_cli.components.selection.sorting import first_occurrences, sorted_order
from moea_cli.native.jit import Array, allocating_kernel, inline
from moea_cli.native.lanes import first_least

# The crowding distance of an objective's ends. Infinity marks the points that are gone.
_END = 1e300


@inline
def _crowding(shares: Array, before: Array, after: Array, i: int) -> float:
    total = 0.0
    for m in range(len(shares)):
        if before[m, i] < 0 or after[m, i] < 0:
            return _END
        total += shares[m, after[m, i]] - shares[m, before[m, i]]
    return total


@allocating_kernel
def thin_by_crowding(points: Array, count: int) -> Array:
    """Drops the most crowded point until `count` remain. Each objective's order is a doubly linked list."""
    n, objectives = points.shape
    shares, distances = np.zeros((objectives, n)), np.empty(n)
    before, after = np.full((objectives, n), -1), np.full((objectives, n), -1)
    for m in range(objectives):
        order = sorted_order(points, m)
        # Halved, so that no difference overflows.
        low = 0.5 * points[order[0], m]
        span = 0.5 * points[order[-1], m] - low
        for k in range(1, n):
            shares[m, order[k]] = (0.5 * points[order[k], m] - low) / span if span > 0 else 0.0
            before[m, order[k]], after[m, order[k - 1]] = order[k - 1], order[k]
    for i in range(n):
        distances[i] = _crowding(shares, before, after, i)

    for _ in range(n - count):
        victim = first_least(distances)
        distances[victim] = np.inf
        for m in range(objectives):
            if before[m, victim] >= 0:
                after[m, before[m, victim]] = after[m, victim]
            if after[m, victim] >= 0:
                before[m, after[m, victim]] = before[m, victim]
        for m in range(objectives):
            for neighbour in (before[m, victim], after[m, victim]):
                if neighbour >= 0:
                    distances[neighbour] = _crowding(shares, before, after, neighbour)
    return distances < np.inf


class PrunedArchive(Archive):
    """GDE3's selection: by front, then the most crowded solution goes, one at a time."""

    def select(self, objectives: Array, violation: Array) -> Array:
        keep, front, room = cut_last_front(pareto_ranks(objectives, violation), self.capacity)
        if room:
            keep[front] = thin_by_crowding(objectives[front], room)
        return keep


class LeaderArchive(Archive):
    """SMPSO's leaders: distinct non-dominated solutions, of which the most crowded goes, one at a time."""

    def select(self, objectives: Array, violation: Array) -> Array:
        keep = pareto_ranks(objectives, violation) == 0
        keep[keep] = first_occurrences(objectives[keep])
        if np.count_nonzero(keep) > self.capacity:
            keep[keep] = thin_by_crowding(objectives[keep], self.capacity)
        return keep
