"""Distances between a front and a reference front, for IGD, GD and Δp.

With reference fronts of 10,000 to 100,000 points this is the main cost of tables and of convergence plots. The
reference front is therefore cut once into compact blocks, whose bounding boxes rule out most pairs of points. The
distances are those that comparing all pairs would give, to the last bit.
"""

import numpy as np

from moea_cli.native.intrinsics import larger
from moea_cli.native.jit import Array, allocating_kernel, inline
from moea_cli.native.lanes import first_least
from moea_cli.native.vector_math import fill, minimum
from moea_cli.native.vectors import ALL, LANES, Vector, lesser, load, repeated, store

_BLOCK = 128
# Keeps rounding from ruling out a point that is as near as the best.
_MARGIN = 1 - 1e-9


def _compact_order(points: Array, rows: Array) -> Array:
    """The rows as the leaves of a k-d tree, every leaf but the last one full."""
    if len(rows) <= _BLOCK:
        return rows
    cut = -(-len(rows) // (2 * _BLOCK)) * _BLOCK
    part = points[:, rows]
    rows = rows[np.argpartition(part[np.ptp(part, axis=1).argmax()], cut)]
    return np.concatenate([_compact_order(points, rows[:cut]), _compact_order(points, rows[cut:])])


class Nearest:
    """Squared distances to and from one reference front. Neither it nor a front may be empty."""

    def __init__(self, reference: Array) -> None:
        self._size = len(reference)
        order = _compact_order(np.ascontiguousarray(reference.T), np.arange(self._size))
        self._rows = np.pad(order, (0, -self._size % _BLOCK), mode="edge").reshape(-1, _BLOCK)
        # By block, objective and point; the boxes by objective and block.
        self._blocks = np.ascontiguousarray(reference[self._rows].transpose(0, 2, 1))
        self._low, self._high = self._blocks.min(axis=2).T.copy(), self._blocks.max(axis=2).T.copy()

    def from_reference(self, front: Array) -> Array:
        return _from_reference(front.T.copy(), self._blocks, self._low, self._high, self._rows, self._size)

    def from_front(self, front: Array) -> Array:
        return _from_front(front.T.copy(), self._blocks, self._low, self._high)


@inline
def _add_square(total: Vector, values: Array, start: int, origin: float) -> Vector:
    difference = load(values, start, ALL) - origin
    return total + difference * difference


@inline
def _keep_lesser(values: Array, start: int, others: Vector) -> None:
    store(values, start, ALL, lesser(load(values, start, ALL), others))


@inline
def _lower_to(front: Array, point: int, block: Array, nearest: Array) -> None:
    """Lowers each of `nearest` to the point's distance from that column. Four sums at once hide each other's delay."""
    for start in range(0, _BLOCK, 4 * LANES):
        a = b = c = d = repeated(0.0)
        for m in range(len(front)):
            values, origin = block[m], front[m, point]
            a, b = _add_square(a, values, start, origin), _add_square(b, values, start + LANES, origin)
            c, d = _add_square(c, values, start + 2 * LANES, origin), _add_square(d, values, start + 3 * LANES, origin)
        _keep_lesser(nearest, start, a)
        _keep_lesser(nearest, start + LANES, b)
        _keep_lesser(nearest, start + 2 * LANES, c)
        _keep_lesser(nearest, start + 3 * LANES, d)


@allocating_kernel
def _from_reference(front: Array, blocks: Array, low: Array, high: Array, rows: Array, size: int) -> Array:
    """A point is skipped if the one nearest to the box's centre beats it even at the box's corner on its own side.

    The difference of two squared distances is linear, so that corner decides for the whole box. `front`
    is by objective and point.
    """
    objectives, count = front.shape
    result, nearest = np.empty(size), np.empty(_BLOCK)
    to_centre, lead = np.empty(count), np.empty(count)
    for block in range(len(blocks)):
        fill(to_centre, 0.0)
        for m in range(objectives):
            centre = (low[m, block] + high[m, block]) / 2
            for i in range(count):
                to_centre[i] += (front[m, i] - centre) ** 2
        central = first_least(to_centre)

        fill(lead, 0.0)
        for m in range(objectives):
            rival, lowest, highest = front[m, central], low[m, block], high[m, block]
            for i in range(count):
                corner = highest if front[m, i] > rival else lowest
                lead[i] += _MARGIN * (front[m, i] - corner) ** 2 - (rival - corner) ** 2

        fill(nearest, np.inf)
        for i in range(count):
            if not lead[i] > 0:
                _lower_to(front, i, blocks[block], nearest)
        for j in range(len(nearest)):
            result[rows[block, j]] = nearest[j]
    return result


@allocating_kernel
def _from_front(front: Array, blocks: Array, low: Array, high: Array) -> Array:
    """Each point searches the nearest box first, then those that are nearer than its best so far."""
    objectives, count = front.shape
    result, distances, to_box = np.empty(count), np.empty(_BLOCK), np.empty(len(blocks))
    for i in range(count):
        fill(to_box, 0.0)
        for m in range(objectives):
            value = front[m, i]
            for block in range(len(to_box)):
                to_box[block] += larger(larger(low[m, block] - value, value - high[m, block]), 0.0) ** 2

        fill(distances, np.inf)
        _lower_to(front, i, blocks[first_least(to_box)], distances)
        best = minimum(distances)
        for block in range(len(to_box)):
            if to_box[block] < best:
                _lower_to(front, i, blocks[block], distances)
                best = minimum(distances)
        result[i] = best
    return result
