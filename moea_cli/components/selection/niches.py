"""The DPAW paper's crowding degree, which counts only the points within a small radius.

With the points sorted along one axis, those lie within a few places of each other. So distances are computed one band
at a time, each point to the one so many places on, until the gaps along that axis alone are too wide.
"""

import math

import numpy as np

from moea_cli.components.selection.distances import columns_of, write_squared_distances
from moea_cli.components.selection.sorting import sorted_order
from moea_cli.native.intrinsics import keep_scalar, larger, smaller, unsigned
from moea_cli.native.jit import Array, allocating_kernel, inline
from moea_cli.native.lanes import list_at_most
from moea_cli.native.random import below
from moea_cli.native.vector_math import fill, logarithm, minimum

# Bands are whole blocks of this many points, so that no slow remainder loop is left.
_BLOCK = 32
# Where the points that pad them lie: beyond any radius, with differences that are not NaN.
_AWAY = 1e200
_GREATEST = float(np.finfo(float).max)


@allocating_kernel
def _sorted_columns(points: Array, order: Array) -> Array:
    n, axes = points.shape
    columns = np.empty((axes, 2 * n + _BLOCK))
    for m in range(axes):
        for k in range(columns.shape[1]):
            columns[m, k] = _AWAY * (k + 1)
        for k in range(n):
            columns[m, k] = points[unsigned(order[k]), m]
    return columns


@inline
def _write_band(band: Array, columns: Array, places: int) -> None:
    for m in range(len(columns)):
        here, there = columns[m], columns[m, places:]
        for k in range(len(band)):
            band[k] = (band[k] if m else 0.0) + (there[k] - here[k]) ** 2


@inline
def _insert(nearest: Array, k: int, distance: float) -> None:
    for rank in range(len(nearest)):
        keep_scalar()
        nearest[rank, k], distance = smaller(nearest[rank, k], distance), larger(nearest[rank, k], distance)


@allocating_kernel
def _nearest_in_order(columns: Array, order: Array, count: int) -> Array:
    n, nearest = len(order), np.empty((count, columns.shape[1]))
    memory, listed = np.empty((2, n + _BLOCK)), np.empty(n + _BLOCK, dtype=np.int64)
    for rank in range(count):
        fill(nearest[rank], 0.0)
        fill(nearest[rank, :n], _GREATEST)
    for places in range(1, n):
        scanned, unsettled = (n - places + _BLOCK - 1) & -_BLOCK, 0
        band, excess = memory[0, :scanned], memory[1, :scanned]
        _write_band(band, columns, places)
        here, there, own, other = columns[0], columns[0, places:], nearest[count - 1], nearest[count - 1, places:]
        for k in range(scanned):
            excess[k] = band[k] - larger(own[k], other[k])
            unsettled += (there[k] - here[k]) ** 2 < larger(own[k], other[k])
        if not unsettled:
            break
        for k in listed[: list_at_most(excess, 0.0, listed)]:
            _insert(nearest, unsigned(k), band[unsigned(k)])
            _insert(nearest, unsigned(k + places), band[unsigned(k)])

    by_row = np.empty((count, n))
    for rank in range(count):
        for k in range(n):
            by_row[rank, unsigned(order[k])] = nearest[rank, k]
    return by_row


def nearest_distances(points: Array, count: int) -> Array:
    """Row k holds each point's squared distance to its k-th nearest other one. `count` is at least 1."""
    order = sorted_order(points, 0)
    return _nearest_in_order(_sorted_columns(points, order), order, count)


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
def _thin(rng: Array, columns: Array, order: Array, nearest: Array, count: int) -> Array:
    n, scanned, radius = len(order), (len(order) + _BLOCK - 1) & -_BLOCK, 0.0
    for i in range(n):
        radius += math.sqrt(nearest[i]) / n
    radius = max(radius * radius, 1e-300)

    # The logarithms of the factors in equation 2, whose product could underflow.
    terms, sums = np.empty((_widest_band(columns[0], n, radius), scanned)), np.zeros(columns.shape[1])
    for row in range(len(terms)):
        band, later = terms[row], sums[row + 1 :]
        _write_band(band, columns, row + 1)
        for k in range(scanned):
            band[k] = logarithm(smaller(larger(band[k] / radius, 1e-100), 1.0))
            sums[k] += band[k]
        for k in range(scanned):
            later[k] += band[k]

    space, places, keep = np.full(scanned, np.inf), np.empty(n, dtype=np.int64), np.empty(n, dtype=np.bool_)
    for k in range(n):
        space[order[k]], places[order[k]], keep[k] = sums[k], k, True
    tied = np.empty(scanned, dtype=np.int64)
    for _ in range(n - count):
        victim = _most_crowded(rng, space, tied)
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
    order = sorted_order(points, 0)
    columns = _sorted_columns(points, order)
    return _thin(rng, columns, order, _nearest_in_order(columns, order, min(neighbour, len(points) - 1))[-1], count)


@allocating_kernel
def counts_within(points: Array, others: Array, squared_radius: float) -> Array:
    """For each of the points, how many of the others lie within the radius."""
    counts, columns, row = np.zeros(len(points), dtype=np.int64), columns_of(points), np.empty(len(points))
    for j in range(len(others)):
        write_squared_distances(row, others[j], columns, -np.inf)
        for i in range(len(row)):
            counts[i] += row[i] <= squared_radius
    return counts
