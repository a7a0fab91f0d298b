"""Distances between points, with the inner loops running over many points so that they vectorise."""

import numpy as np

from moea_cli.native.intrinsics import larger, smaller
from moea_cli.native.jit import Array, allocating_kernel, inline
from moea_cli.native.lanes import first_greatest
from moea_cli.native.vector_math import fill, power
from moea_cli.native.vectors import LANES, greater, lanes_between, load, repeated, store

# Beyond this, squared distances overflow. Objectives are compared as they are, but measured within it.
FAR = 1e150


@inline
def within_reach(value: float) -> float:
    return smaller(larger(value, -FAR), FAR)


@allocating_kernel
def columns_of(points: Array) -> Array:
    columns = np.empty((points.shape[1], len(points)))
    for i in range(len(points)):
        for m in range(points.shape[1]):
            columns[m, i] = points[i, m]
    return columns


@inline
def write_squared_distances(row: Array, point: Array, columns: Array, floor: float) -> None:
    """Differences below `floor` count as `floor`: 0 gives SDE's shifted distance, -inf the Euclidean."""
    for start in range(0, len(row), LANES):
        lanes, total = lanes_between(start, len(row)), repeated(0.0)
        for m in range(len(point)):
            difference = greater(load(columns[m], start, lanes) - point[m], floor)
            total = total + difference * difference
        store(row, start, lanes, total)


@allocating_kernel
def squared_distances(points: Array, others: Array) -> Array:
    distances, columns = np.empty((len(points), len(others))), columns_of(others)
    for i in range(len(points)):
        write_squared_distances(distances[i], points[i], columns, -np.inf)
    return distances


@allocating_kernel
def squared_separations(points: Array, shifted: bool) -> Array:
    """Among the points, with an infinite diagonal. `shifted` is the MaDRA paper's equation 7."""
    distances, columns = np.empty((len(points), len(points))), columns_of(points)
    for i in range(len(points)):
        write_squared_distances(distances[i], points[i], columns, 0.0 if shifted else -np.inf)
        distances[i, i] = np.inf
    return distances


@inline
def add_powers(row: Array, values: Array, origin: float, p: float) -> None:
    if p == 0.5:
        for j in range(len(row)):
            row[j] += np.sqrt(abs(values[j] - origin))
    else:
        for j in range(len(row)):
            row[j] += power(abs(values[j] - origin), p)


@inline
def write_power_sums(row: Array, point: Array, columns: Array, p: float) -> None:
    """The sum of |difference|^p: the Lp distance before its root."""
    fill(row, 0.0)
    for m in range(len(point)):
        add_powers(row, columns[m], point[m], p)


@allocating_kernel
def smallest_in_columns(matrix: Array, count: int) -> Array:
    """Row k holds each column's k-th least value. All columns go through one insertion network at once."""
    smallest, passing = np.full((count, matrix.shape[1]), np.inf), np.empty(matrix.shape[1])
    for i in range(len(matrix)):
        for j in range(len(passing)):
            passing[j] = matrix[i, j]
        for k in range(count):
            for j in range(len(passing)):
                smallest[k, j], passing[j] = smaller(smallest[k, j], passing[j]), larger(smallest[k, j], passing[j])
    return smallest


@allocating_kernel
def closest_directions(points: Array, units: Array) -> tuple[Array, Array]:
    """For each point, the row of the unit vectors at the smallest angle to it, and its projection on it."""
    closest, along = np.empty(len(points), dtype=np.int64), np.empty(len(points))
    columns, projections = columns_of(units), np.empty(len(units))
    for i in range(len(points)):
        closest[i] = closest_direction(points[i], columns, projections)
        along[i] = projections[closest[i]]
    return closest, along


@inline
def closest_direction(point: Array, columns: Array, projections: Array) -> int:
    for start in range(0, len(projections), LANES):
        lanes, total = lanes_between(start, len(projections)), repeated(0.0)
        for m in range(len(point)):
            total = total + load(columns[m], start, lanes) * point[m]
        store(projections, start, lanes, total)
    return first_greatest(projections)


def unit_vectors(points: Array) -> Array:
    norms = np.sqrt(np.einsum("ij,ij->i", points, points))
    return points / np.where(norms > 0, norms, 1.0)[:, None]


@allocating_kernel
def bounds_of(points: Array) -> tuple[Array, Array]:
    low, high = np.empty(points.shape[1]), np.empty(points.shape[1])
    for m in range(points.shape[1]):
        least, most = np.inf, -np.inf
        for i in range(len(points)):
            least, most = smaller(least, points[i, m]), larger(most, points[i, m])
        low[m], high[m] = least, most
    return low, high


@allocating_kernel
def rescaled(points: Array, origin: Array, ranges: Array) -> Array:
    """(points - origin) / ranges, cut off at FAR."""
    result = np.empty((len(points), len(origin)))
    for m in range(len(origin)):
        for i in range(len(points)):
            result[i, m] = within_reach((points[i, m] - origin[m]) / ranges[m])
    return result


@allocating_kernel
def normalised(points: Array, by: Array) -> Array:
    """Scaled to the ranges of `by`, both cut off at FAR; a range of zero counts as 1."""
    (lows, highs), result = bounds_of(by), np.empty(points.shape)
    for m in range(len(lows)):
        low, high = within_reach(lows[m]), within_reach(highs[m])
        extent = high - low if high > low else 1.0
        for i in range(len(points)):
            result[i, m] = within_reach((within_reach(points[i, m]) - low) / extent)
    return result
