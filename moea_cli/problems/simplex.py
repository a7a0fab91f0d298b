"""Evenly spread points on the unit simplex: weight vectors, and samples of true fronts."""

import itertools
from bisect import bisect_right
from math import comb

import numpy as np

FLOOR = 1e-6


def lattice(divisions: int, objectives: int) -> np.ndarray:
    """Das and Dennis's points k / divisions, for all non-negative integer k that sum to `divisions`."""
    places = divisions + objectives - 1
    cuts = np.array(list(itertools.combinations(range(places), objectives - 1)))
    return (np.diff(cuts, prepend=-1, append=places, axis=1) - 1) / divisions


def _count(divisions: int, objectives: int) -> int:
    return comb(divisions + objectives - 1, objectives - 1) if divisions else 0


def _most_divisions(size: int, objectives: int) -> int:
    return bisect_right(range(1, size + 1), size, key=lambda divisions: _count(divisions, objectives))


def _layers(size: int, objectives: int) -> tuple[int, int]:
    outer = max(1, _most_divisions(size, objectives))
    # A lattice with fewer divisions than objectives has no interior point, so it gets an inner layer.
    return outer, _most_divisions(size - _count(outer, objectives), objectives) if outer < objectives else 0


def layered_size(size: int, objectives: int) -> int:
    return sum(_count(divisions, objectives) for divisions in _layers(size, objectives))


def layered_lattice(size: int, objectives: int) -> np.ndarray:
    """The largest one- or two-layer lattice of at most `size` points; always has the corners."""
    outer, inner = _layers(size, objectives)
    points = lattice(outer, objectives)
    return np.vstack([points, lattice(inner, objectives) / 2 + 0.5 / objectives]) if inner else points
