"""The DPAW paper's crowding degree, which counts only the points within a small radius.

With the points sorted along one axis, those lie within a few places of each other. So each point is measured against
the one so many places on, until the gap along that axis alone is too wide.
"""

import math

import numpy as np

from moea_cli.components.selection.distances import columns_of
from moea_cli.components.selection.sorting import sorted_order
from moea_cli.native.intrinsics import larger, unsigned
from moea_cli.native.jit import Array, allocating_kernel, inline
from moea_cli.native.lanes import BLOCK, list_at_most, whole_blocks
from moea_cli.native.random import below
from moea_cli.native.vector_math import fill, logarithm, minimum
from moea_cli.native.vectors import ALL, LANES, Vector, greater, lanes_between, lesser, load, repeated, store, where

# Where the points that pad the sorted ones lie: beyond any radius, with differences that are not NaN.
_AWAY = 1e200
_GREATEST = float(np.finfo(float).max)


@inline
def _insert(nearest: Array, lower: Vector, higher: Vector) -> Vector:
    """Two distances for each of eight points. Returns the greatest that each keeps."""
    kept = lower
    for start in range(0, len(nearest), LANES):
        former = load(nearest, start, ALL)
        kept, passed = lesser(former, lower), greater(former, lower)
        store(nearest, start, ALL, kept)
        lower, higher = lesser(passed, higher), greater(passed, higher)
    return kept


@inline
def _measure(columns: Array, start: int, other: int) -> tuple[Vector, Vector]:
    """From eight points to eight others, squared: along the first axis, and in all."""
    difference = load(columns[0], other, ALL) - load(columns[0], start, ALL)
    gap = total = difference * difference
    for m in range(1, len(columns)):
        difference = load(columns[m], other, ALL) - load(columns[m], start, ALL)
        total = total + difference * difference
    return gap, total


@inline
def _search_around(columns: Array, start: int, lanes: int, nearest: Array) -> None:
    """Writes the least squared distances of eight points: first everyone's least, then the second least, and so on."""
    fill(nearest, _GREATEST)
    places, unsettled = 0, lanes
    while unsettled:
        places += 1
        gap_before, before = _measure(columns, start, start - places)
        gap_after, after = _measure(columns, start, start + places)
        farthest = _insert(nearest, lesser(before, after), greater(before, after))
        unsettled = (lesser(gap_before, gap_after) < farthest) & lanes


@allocating_kernel
def _nearest_in_order(points: Array, count: int) -> tuple[Array, Array, Array]:
    """Also gives the sorted points as columns, after as many of padding and before more of it, and their order."""
    (n, axes), order = points.shape, sorted_order(points, 0)
    columns, nearest, found = np.empty((axes, 3 * n + BLOCK)), np.empty((count, n)), np.empty(count * LANES)
    for m in range(axes):
        fill(columns[m], _AWAY)
        for k in range(n):
            columns[m, n + k] = points[unsigned(order[k]), m]
    for start in range(0, n, LANES):
        _search_around(columns, n + start, lanes_between(start, n), found)
        for lane in range(min(LANES, n - start)):
            for rank in range(count):
                nearest[rank, unsigned(order[start + lane])] = found[rank * LANES + lane]
    return nearest, columns, order


def nearest_distances(points: Array, count: int) -> Array:
    """Row k holds each point's squared distance to its k-th nearest other one. `count` is at least 1."""
    return _nearest_in_order(points, count)[0]


@inline
def _widest_band(axis: Array, n: int, squared_radius: float) -> int:
    places = 0
    for k in range(n):
        while k + places + 1 < n and (axis[k + places + 1] - axis[k]) ** 2 < squared_radius:
            places += 1
    return places


@inline
def _most_crowded(rng: Array, space: Array, tied: Array) -> int:
    """Ties are broken at random."""
    victim = 0
    for k in range(list_at_most(space, minimum(space) + 1e-9, tied)):
        victim = tied[k] if below(rng, k + 1) == 0 else victim
    return victim


@allocating_kernel
def _thin(rng: Array, nearest: Array, columns: Array, order: Array, count: int) -> Array:
    n, scanned, radius = len(order), whole_blocks(len(order)), 0.0
    for i in range(n):
        radius += math.sqrt(nearest[-1, i]) / n
    radius = max(radius * radius, 1e-300)

    # The logarithms of the factors in equation 2, whose product could underflow.
    terms, band = np.zeros((_widest_band(columns[0, n:], n, radius), n)), np.empty(scanned)
    space, listed = np.full(scanned, np.inf), np.empty(scanned, dtype=np.int64)
    fill(space[:n], 0.0)
    for row in range(len(terms)):
        for start in range(0, n - row - 1, LANES):
            store(band, start, ALL, _measure(columns, n + start, n + start + row + 1)[1])
        for close in range(list_at_most(band[: n - row - 1], radius, listed) - 1, -1, -1):
            k = listed[unsigned(close)]
            terms[row, unsigned(k)] = term = logarithm(larger(band[unsigned(k)] / radius, 1e-100))
            space[unsigned(order[unsigned(k)])] += term
            space[unsigned(order[unsigned(k + row + 1)])] += term

    places, keep = np.empty(n, dtype=np.int64), np.empty(n, dtype=np.bool_)
    for k in range(n):
        places[order[k]], keep[k] = k, True
    for _ in range(n - count):
        victim = _most_crowded(rng, space, listed)
        keep[victim], space[victim], place = False, np.inf, places[victim]
        for row in range(min(len(terms), n - 1 - place)):
            space[unsigned(order[unsigned(place + row + 1)])] -= terms[row, unsigned(place)]
        for row in range(min(len(terms), place)):
            space[unsigned(order[unsigned(place - row - 1)])] -= terms[row, unsigned(place - row - 1)]
    return keep


def thin_by_niche(rng: Array, points: Array, count: int, neighbour: int) -> Array:
    """Drops the most crowded of two or more points by equations 2 and 3, until `count` remain.

    The radius is the mean distance to the `neighbour`-th nearest point.
    """
    return _thin(rng, *_nearest_in_order(points, min(neighbour, len(points) - 1)), count)


@allocating_kernel
def counts_within(points: Array, others: Array, squared_radius: float) -> Array:
    """For each of the points, how many of the others lie within the radius."""
    counts, columns = np.empty(len(points), dtype=np.int64), columns_of(points)
    for start in range(0, len(points), LANES):
        lanes, within = lanes_between(start, len(points)), repeated(0)
        for j in range(len(others)):
            total = repeated(0.0)
            for m in range(len(columns)):
                difference = load(columns[m], start, lanes) - others[j, m]
                total = total + difference * difference
            within = within + where(total <= squared_radius, repeated(1), 0)
        store(counts, start, lanes, within)
    return counts
