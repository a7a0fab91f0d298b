"""A well-spread subset of a large non-dominated set."""

import moocore
import numpy as np

from moea_cli.components.normalising import highest_ordinary
from moea_cli.components.selection.distances import bounds_of, columns_of, rescaled, write_squared_distances
from moea_cli.native.intrinsics import larger, smaller
from moea_cli.native.jit import Array, allocating_kernel
from moea_cli.native.lanes import first_greatest

# A point that gains less than this for each unit that it loses to another is a last resort.
_LEAST_TRADE = 0.003
# Unless it gains this share of a range on every point that is none, however much it loses.
_LARGE_GAIN = 0.02
_ROUNDS = 6
# How much a choice prefers a lower sum of objectives to the middle of its cell.
_PULL = 0.5


@allocating_kernel
def spread_from(points: Array, first: Array, count: int) -> Array:
    """The rows `first`, and then each time the one that is farthest from all so far."""
    columns, row, nearest = columns_of(points), np.empty(len(points)), np.full(len(points), np.inf)
    chosen = np.empty(count, dtype=np.int64)
    for k in range(count):
        chosen[k] = first[k] if k < len(first) else first_greatest(nearest)
        write_squared_distances(row, points[chosen[k]], columns, -np.inf)
        for j in range(len(row)):
            nearest[j] = smaller(nearest[j], row[j])
        nearest[chosen[k]] = -1.0
    return chosen


@allocating_kernel
def _recentre(points: Array, chosen: Array, fixed: int) -> None:
    """One round of Lloyd's method. A cell's middle is that of its bounding box, so that density does not count."""
    (n, m), columns = points.shape, columns_of(points)
    row, nearest, cells = np.empty(n), np.full(n, np.inf), np.zeros(n, dtype=np.int64)
    for k in range(len(chosen)):
        write_squared_distances(row, points[chosen[k]], columns, -np.inf)
        row[chosen[k]] = -1.0
        for j in range(n):
            cells[j], nearest[j] = k if row[j] < nearest[j] else cells[j], smaller(nearest[j], row[j])

    low, high = np.full((len(chosen), m), np.inf), np.full((len(chosen), m), -np.inf)
    for j in range(n):
        for i in range(m):
            low[cells[j], i], high[cells[j], i] = (
                smaller(low[cells[j], i], points[j, i]),
                larger(high[cells[j], i], points[j, i]),
            )

    least = np.full(len(chosen), np.inf)
    for j in range(n):
        k, away, above, width = cells[j], 0.0, 0.0, 0.0
        for i in range(m):
            offset = points[j, i] - (low[k, i] + high[k, i]) / 2
            away, above, width = away + offset * offset, above + offset, larger(width, high[k, i] - low[k, i])
        cost = away + _PULL * width * above / m
        if k >= fixed and cost < least[k]:
            chosen[k], least[k] = j, cost


def _in_ranges(points: Array, low: Array, high: Array) -> Array:
    with np.errstate(over="ignore"):
        return rescaled(points, low, np.where(high > low, high - low, 1.0).clip(max=1e300))


def in_useful_ranges(objectives: Array) -> tuple[Array, Array]:
    """Non-dominated points in the ranges of those that are no last resort, and the rows of those."""
    low = bounds_of(objectives)[0]
    high = np.array([highest_ordinary(np.unique(values), 0.9) for values in objectives.T])
    for _ in range(3):
        points = _in_ranges(objectives, low, high)
        rows = np.flatnonzero(moocore.is_nondominated(points + _LEAST_TRADE * points.sum(axis=1, keepdims=True)))
        before, high = high, np.minimum(high, bounds_of(objectives[rows])[1])
        if (high / 2 - low / 2 >= 0.9 * (before / 2 - low / 2)).all():
            break
    return points, rows


def _far_but_worthwhile(points: Array, rows: Array) -> list[int]:
    """The rows of the last resorts with a large gain. A front can run over orders of magnitude in one objective."""
    far = np.setdiff1d(np.flatnonzero(points.max(axis=1) > _LARGE_GAIN / _LEAST_TRADE), rows)
    columns = columns_of(points[rows])
    return [row for row in far.tolist() if (columns - points[row, :, None]).max(axis=0).min() > _LARGE_GAIN]


def _on_log_scale(points: Array) -> Array:
    """The ranges hold nine in ten of the points. What lies beyond one goes into one more."""
    points = points / np.maximum(np.quantile(points, 0.9, axis=0), 1)
    beyond = np.log(np.maximum(points, 1))
    return np.minimum(points, 1) + beyond / np.maximum(beyond.max(axis=0), 1)


def well_spread(objectives: Array, count: int) -> Array:
    """The rows of `count` of the distinct non-dominated points, whatever their units: the best in each objective,
    and the middles of cells of about equal size."""
    if len(objectives) <= count:
        return np.arange(len(objectives))
    points, rows = in_useful_ranges(objectives)
    far = _far_but_worthwhile(points, rows)
    rows = np.union1d(rows, far) if far else rows
    if len(rows) <= count:
        return spread_from(points, rows, count)

    points = _on_log_scale(points[rows]) if far else points[rows]
    extremes = np.unique(points.argmin(axis=0))[:count]
    chosen = spread_from(points, extremes, count)
    for _ in range(_ROUNDS):
        _recentre(points, chosen, len(extremes))
    return rows[chosen]
