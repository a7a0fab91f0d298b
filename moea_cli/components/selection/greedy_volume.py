"""Greedy choice of the points that add most hypervolume. All points lie in the unit cube, whose top is the reference.

A point's gain can only fall as others are chosen, so only the one with the greatest last known gain is measured
again (Minoux's lazy evaluation).
"""

from functools import cache

import numpy as np

from moea_cli.native.intrinsics import larger, smaller
from moea_cli.native.jit import Array, allocating_kernel, inline
from moea_cli.native.lanes import first_equal
from moea_cli.native.random import new_state, uniforms
from moea_cli.native.vector_math import maximum

_MOST_EXACT_OBJECTIVES = 3
# Sums run in this many lanes, since one running sum would not vectorise.
_LANES = 64


@inline
def _overlap(point: Array, low: Array, high: Array, boxes: int, parts: Array) -> float:
    """The volume that the point dominates in the first `boxes` boxes; `parts` gets that in each."""
    for b in range(boxes):
        parts[b] = 1.0
    for m in range(len(point)):
        value = point[m]
        for b in range(boxes):
            parts[b] *= larger(high[m, b] - larger(low[m, b], value), 0.0)
    total = 0.0
    for b in range(boxes):
        total += parts[b]
    return total


@inline
def _copy_box(low: Array, high: Array, to: int, source: int) -> None:
    for m in range(len(low)):
        low[m, to], high[m, to] = low[m, source], high[m, source]


@inline
def _cut_out(point: Array, low: Array, high: Array, boxes: int, parts: Array) -> int:
    """Replaces each box that the point reaches into by at most M boxes of what is left. Returns the new count."""
    for b in range(boxes - 1, -1, -1):
        if parts[b] > 0:
            for m in range(len(point)):
                if low[m, b] < point[m]:
                    _copy_box(low, high, boxes, b)
                    high[m, boxes] = low[m, b] = point[m]
                    boxes += 1
            boxes -= 1
            _copy_box(low, high, b, boxes)
    return boxes


@allocating_kernel
def _choose_exactly(points: Array, count: int) -> Array:
    """The part of the cube that no chosen point dominates is kept as disjoint boxes."""
    m, boxes = points.shape[1], 1
    low, high, parts = np.zeros((m, 1)), np.ones((m, 1)), np.empty(1)
    gains, chosen, made = np.full(len(points), np.inf), np.empty(count, dtype=np.int64), 0
    while made < count:
        if len(parts) < (m + 1) * boxes:
            parts = np.empty(2 * (m + 1) * boxes)
            low, high = _widened(low, len(parts)), _widened(high, len(parts))
        top = maximum(gains)
        if top <= 0:
            break
        i = first_equal(gains, top)
        gains[i] = _overlap(points[i], low, high, boxes, parts)
        if gains[i] >= top:
            boxes = _cut_out(points[i], low, high, boxes, parts)
            chosen[made], gains[i] = i, 0.0
            made += 1
    return chosen[:made]


@allocating_kernel
def _widened(columns: Array, width: int) -> Array:
    wider = np.empty((len(columns), width))
    for m in range(len(columns)):
        for b in range(columns.shape[1]):
            wider[m, b] = columns[m, b]
    return wider


@inline
def _beyond(point: Array, slopes: Array, covered: Array, reach: Array, lanes: Array) -> float:
    """The estimated gain. `reach` gets the Mth power of how far the point dominates along each ray."""
    for k in range(len(reach)):
        reach[k] = np.inf
    for m in range(len(point)):
        side = larger(1.0 - point[m], 0.0) ** len(point)
        for k in range(len(reach)):
            reach[k] = smaller(reach[k], side * slopes[m, k])
    for k in range(_LANES):
        lanes[k] = 0.0
    for row in range(len(reach) // _LANES):
        new, old = reach[row * _LANES :], covered[row * _LANES :]
        for k in range(_LANES):
            lanes[k] += larger(new[k] - old[k], 0.0)
    total = 0.0
    for k in range(_LANES):
        total += lanes[k]
    return total


@allocating_kernel
def _choose_by_rays(points: Array, count: int, slopes: Array) -> Array:
    """Hypervolume is proportional to the mean Mth power of the dominated length of rays from the reference point."""
    covered, reach, lanes = np.zeros(slopes.shape[1]), np.empty(slopes.shape[1]), np.empty(_LANES)
    gains, chosen, made = np.full(len(points), np.inf), np.empty(count, dtype=np.int64), 0
    while made < count:
        top = maximum(gains)
        if top <= 0:
            break
        i = first_equal(gains, top)
        gains[i] = _beyond(points[i], slopes, covered, reach, lanes)
        if gains[i] >= top:
            for k in range(len(covered)):
                covered[k] = larger(covered[k], reach[k])
            chosen[made], gains[i] = i, 0.0
            made += 1
    return chosen[:made]


@cache
def _slopes(objectives: int, rays: int) -> Array:
    """One column per ray: the -Mth powers of its direction, which is uniform on the sphere. The same in every run."""
    radii, angles = uniforms(new_state(0), 2 * objectives * rays).reshape(2, objectives, rays)
    normal = np.sqrt(-np.log(radii)) * np.cos(angles * np.pi / 2)
    return (normal / np.linalg.norm(normal, axis=0)).clip(1e-6) ** -objectives


def most_volume(points: Array, count: int, rays: int) -> Array:
    """The rows of up to `count` points in the order of their choice; fewer if the rest add nothing.

    Beyond three objectives the volume is estimated along `rays`, a multiple of 64.
    """
    if points.shape[1] <= _MOST_EXACT_OBJECTIVES:
        return _choose_exactly(points, count)
    return _choose_by_rays(points, count, _slopes(points.shape[1], rays))
