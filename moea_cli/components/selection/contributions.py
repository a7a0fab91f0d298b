"""The hypervolume that one point of a front covers alone.

`columns` has one row per objective, and a place without a point is infinite there. `reference` is the reference
point's value in every objective. No point may dominate another, but points may be equal.
"""

import numpy as np

from moea_cli.native.intrinsics import larger, smaller
from moea_cli.native.jit import Array, allocating_kernel, inline, kernel
from moea_cli.native.lanes import first_least
from moea_cli.native.vector_math import fill

# The contribution of a two-objective front's ends, which are always kept.
BOUNDLESS = 1e300


@inline
def _write_planar_corner(columns: Array, p: int, corner: Array) -> None:
    """The far corner of the rectangle that p covers alone."""
    for m in range(2):
        own, least = columns[m, p], np.inf
        columns[m, p] = np.inf
        for q in range(columns.shape[1]):
            least = smaller(least, columns[m, q] if columns[m, q] >= own else np.inf)
        columns[m, p], corner[m] = own, least


@kernel
def planar_contribution(columns: Array, p: int, corner: Array) -> float:
    _write_planar_corner(columns, p, corner)
    width, height = corner[0] - columns[0, p], corner[1] - columns[1, p]
    return 0.0 if width == 0 and height == 0 else BOUNDLESS if width + height == np.inf else width * height


@inline
def _step_area(x: Array, y: Array, before: Array, after: Array, k: int) -> float:
    if after[k] < len(x) and x[after[k]] == x[k] and y[after[k]] == y[k]:
        return 0.0
    return BOUNDLESS if before[k] < 0 or after[k] == len(x) else (x[after[k]] - x[k]) * (y[before[k]] - y[k])


@allocating_kernel
def thin_staircase(points: Array, front: Array, count: int, keep: Array) -> None:
    """Takes the least contributor out of `keep` until `count` remain. `front` lists rows of two objectives in order."""
    n = len(front)
    steps, areas, before, after = np.empty((2, n)), np.empty(n), np.arange(-1, n - 1), np.arange(1, n + 1)
    for m in range(2):
        # Halved, so that no difference overflows.
        low = 0.5 * points[front[-m], m]
        span = 0.5 * points[front[m - 1], m] - low
        for k in range(n):
            steps[m, k] = (0.5 * points[front[k], m] - low) / span if span > 0 else 0.0
    x, y = steps[0], steps[1]
    for k in range(n):
        areas[k] = _step_area(x, y, before, after, k)
    for _ in range(n - count):
        k = first_least(areas)
        keep[front[k]], areas[k], left, right = False, np.inf, before[k], after[k]
        if left >= 0:
            after[left] = right
            areas[left] = _step_area(x, y, before, after, left)
        if right < n:
            before[right] = left
            areas[right] = _step_area(x, y, before, after, right)


@inline
def _write_spatial_corner(columns: Array, p: int, reference: float, corner: Array) -> None:
    """A point that is no worse than p in two objectives bounds p's box in the third."""
    x, y, z = columns[0, p], columns[1, p], columns[2, p]
    columns[0, p] = columns[1, p] = columns[2, p] = np.inf
    right = back = top = reference
    for q in range(columns.shape[1]):
        a, b, c = columns[0, q], columns[1, q], columns[2, q]
        right = smaller(right, a if (b <= y) & (c <= z) else np.inf)
        back = smaller(back, b if (a <= x) & (c <= z) else np.inf)
        top = smaller(top, c if (a <= x) & (b <= y) else np.inf)
    columns[0, p], columns[1, p], columns[2, p] = x, y, z
    corner[0], corner[1], corner[2] = larger(right, x), larger(back, y), larger(top, z)


@kernel
def spatial_contribution(columns: Array, p: int, reference: float, corner: Array, cutters: Array) -> float:
    """Sweeps p's box upwards, past the few points that cut into it. Leaves the box's far corner in `corner`."""
    _write_spatial_corner(columns, p, reference, corner)
    right, back, top, count = corner[0], corner[1], corner[2], 0
    for q in range(columns.shape[1]):
        cutters[count] = q
        count += (columns[0, q] < right) & (columns[1, q] < back) & (columns[2, q] < top) & (q != p)
    for k in range(1, count):
        q, place = cutters[k], k
        while place > 0 and columns[0, cutters[place - 1]] > columns[0, q]:
            cutters[place] = cutters[place - 1]
            place -= 1
        cutters[place] = q

    volume, floor = 0.0, columns[2, p]
    while floor < top:
        area, ceiling, left, depth = 0.0, top, columns[0, p], back - columns[1, p]
        for q in cutters[:count]:
            if columns[2, q] > floor:
                ceiling = smaller(ceiling, columns[2, q])
            else:
                step = larger(columns[0, q], left)
                area, left = area + (step - left) * depth, step
                depth = smaller(depth, larger(columns[1, q] - columns[1, p], 0.0))
        volume, floor = volume + (area + (right - left) * depth) * (ceiling - floor), ceiling
    return volume


@inline
def shorten_rays(lengths: Array, columns: Array, p: int, q: int, slowness: Array, entry: Array) -> None:
    """Ends p's rays where they enter what q covers. Column k of `slowness` holds the reciprocals of direction k."""
    fill(entry, 0.0)
    for m in range(len(columns)):
        gap = columns[m, q] - columns[m, p]
        for k in range(len(entry) if gap > 0 else 0):
            entry[k] = larger(entry[k], gap * slowness[m, k])
    for k in range(len(entry)):
        lengths[k] = smaller(lengths[k], entry[k])


@inline
def volume_of_rays(lengths: Array, objectives: int, powers: Array) -> float:
    """In polar coordinates a volume is the mean of length^M over all directions, times a constant that is left out."""
    fill(powers, 1.0)
    for _ in range(objectives):
        for k in range(len(powers)):
            powers[k] *= lengths[k]
    even = odd = 0.0
    for k in range(0, len(powers) - 1, 2):
        even, odd = even + powers[k], odd + powers[k + 1]
    return (even + odd) / len(powers)


@kernel
def estimated_contribution(
    columns: Array, p: int, reference: float, slowness: Array, lengths: Array, scratch: Array
) -> float:
    """From an even number of rays that start at p. Leaves their `lengths` behind."""
    fill(lengths, np.inf)
    for m in range(len(columns)):
        gap = larger(reference - columns[m, p], 0.0)
        for k in range(len(lengths)):
            lengths[k] = smaller(lengths[k], gap * slowness[m, k])
    for q in range(columns.shape[1]):
        if q != p and columns[0, q] < np.inf:
            shorten_rays(lengths, columns, p, q, slowness, scratch)
    return volume_of_rays(lengths, len(columns), scratch)
