"""The usual tools of selection, for users' algorithms: the kernels' own, behind checks on their input."""

import numpy as np
from numpy.typing import ArrayLike

from moea_cli import limits
from moea_cli.components.boundary import checked_count, checked_numbers, checked_rows
from moea_cli.components.population import Population
from moea_cli.components.selection import distances, ranking
from moea_cli.native.jit import Array
from moea_cli.problems.simplex import layered_lattice


def _points(points: Population | ArrayLike) -> Array:
    checked = checked_numbers(points.objectives if isinstance(points, Population) else points, "points", None, None)
    if checked.shape[1] < 2:
        raise ValueError(f"`points` needs one column for each of at least two objectives, not shape {checked.shape}")
    return checked


def pareto_ranks(points: Population | ArrayLike, violation: ArrayLike | None = None) -> Array:
    """Each point's front, from 0. Infeasible points follow, by violation; a population brings its own.

    >>> pareto_ranks([[1, 2], [2, 1], [2, 2], [0, 0]], violation=[0, 0, 0, 5]).tolist()
    [0, 0, 1, 2]
    """
    checked = _points(points)
    if violation is None:
        violation = points.solutions.compared_violation if isinstance(points, Population) else np.zeros(len(checked))
    return ranking.pareto_ranks(checked, checked_numbers(violation, "violation", len(checked)))


def crowding_distances(points: Population | ArrayLike, ranks: ArrayLike | None = None) -> Array:
    """NSGA-II's, within each front: the sum over the objectives of the gap around a point, as a share of the range.

    >>> crowding_distances([[0, 4], [1, 2], [4, 0]]).tolist()
    [inf, 2.0, inf]
    """
    checked = _points(points)
    fronts = pareto_ranks(points) if ranks is None else np.unique(checked_rows(ranks, 2**62), return_inverse=True)[1]
    if len(fronts) != len(checked):
        raise ValueError(f"{len(checked)} points need as many ranks, not {len(fronts)}")
    return ranking.crowding_distances(
        checked, fronts, ranking.lexicographic_order(checked), int(fronts.max(initial=0)), False
    )


def normalised(points: Population | ArrayLike, by: Population | ArrayLike | None = None) -> Array:
    """(f - least) / (greatest - least), with the bounds of `by` or of the points. A range of 0 counts as 1.

    >>> normalised([[10, 7], [20, 7], [50, 7]]).tolist()
    [[0.0, 0.0], [0.25, 0.0], [1.0, 0.0]]
    """
    checked = _points(points)
    frame = checked if by is None else _points(by)
    if frame.shape[1] != checked.shape[1] or len(frame) < min(1, len(checked)):
        raise ValueError(f"`by` must have shape (any, {checked.shape[1]}) and at least one row, not {frame.shape}")
    return distances.normalised(checked, frame)


def weight_lattice(size: int, objectives: int) -> Array:
    """The largest one- or two-layer lattice of at most `size` weight vectors. It always has the corners.

    >>> weight_lattice(3, 2).tolist()
    [[0.0, 1.0], [0.5, 0.5], [1.0, 0.0]]
    """
    size = checked_count(size, "size", 1, limits.FRONT_POINTS)
    return layered_lattice(size, checked_count(objectives, "objectives", 2, limits.OBJECTIVES))
