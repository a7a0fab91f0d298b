"""SPEA2's selection (Zitzler, Laumanns and Thiele, 2001)."""

import math

import numpy as np

from moea_cli.components.selection.archive import Archive
from moea_cli.components.selection.archives import dominators_strength
from moea_cli.components.selection.distances import columns_of, squared_separations, write_squared_distances
from moea_cli.components.selection.ranking import pareto_ranks
from moea_cli.components.selection.truncation import thin_lexicographically
from moea_cli.native.jit import Array, allocating_kernel, inline
from moea_cli.native.lanes import BLOCK
from moea_cli.native.vector_math import fill


@inline
def _ordered(a: float, b: float) -> tuple[float, float]:
    return a if a < b else b, a if a > b else b


@allocating_kernel
def kth_distances(points: Array, others: Array, k: int) -> Array:
    """From each point to the k-th nearest of the others, counted from 0.

    The distances pass down a sorting network, for a block of points at once and two others at a time.
    """
    found, columns = np.empty(len(points)), np.zeros((points.shape[1], BLOCK))
    least, first, second = np.empty((k + 1) * BLOCK), np.empty(BLOCK), np.empty(BLOCK)
    for start in range(0, len(points), BLOCK):
        width = min(BLOCK, len(points) - start)
        columns[:, :width] = columns_of(points[start : start + width])
        fill(least, np.inf)
        for i in range(0, len(others), 2):
            write_squared_distances(first, others[i], columns, -np.inf)
            fill(second, np.inf)
            if i + 1 < len(others):
                write_squared_distances(second, others[i + 1], columns, -np.inf)
            for level in range(k + 1):
                for j in range(BLOCK):
                    kept, first[j] = _ordered(least[level * BLOCK + j], first[j])
                    least[level * BLOCK + j], second[j] = _ordered(kept, second[j])
        for j in range(width):
            found[start + j] = math.sqrt(least[k * BLOCK + j])
    return found


class StrengthArchive(Archive):
    """SPEA2's selection: by the strength of a solution's dominators, then by distances to its neighbours."""

    def select(self, objectives: Array, violation: Array) -> Array:
        points, n = self.search.scale.apply(objectives), len(objectives)
        front, raw, space = np.flatnonzero(pareto_ranks(objectives, violation) == 0), np.zeros(n), np.zeros(n)
        if len(front) >= self.capacity:
            contenders = front[thin_lexicographically(squared_separations(points[front], False), self.capacity)]
        else:
            raw = dominators_strength(objectives, violation)
            contenders = np.flatnonzero(raw <= np.sort(raw)[: self.capacity][-1])

        # The paper's fitness, raw + 1 / (k-th distance + 2), orders solutions as these two keys do.
        space[contenders] = kth_distances(points[contenders], points, math.isqrt(n))
        self.merits = raw, space
        if len(contenders) > self.capacity:
            contenders = contenders[np.lexsort((-space[contenders], raw[contenders]))[: self.capacity]]
        keep = np.zeros(n, dtype=np.bool_)
        keep[contenders] = True
        return keep
