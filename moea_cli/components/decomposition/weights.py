"""Weight vectors and their neighbourhoods."""

import numpy as np

from moea_cli.components.selection.distances import columns_of, write_squared_distances
from moea_cli.native.intrinsics import keep_scalar, unsigned
from moea_cli.native.jit import Array, allocating_kernel
from moea_cli.native.lanes import first_least
from moea_cli.native.random import uniforms
from moea_cli.problems.simplex import FLOOR, layered_lattice

_RANDOM_CANDIDATES = 5000
_INVERSE_FLOOR = 1e-5


def inverse(weights: Array) -> Array:
    """The WS transform (GRA paper, equation 3): Tchebycheff optima then lie along the given vectors."""
    reciprocals = 1 / weights
    return reciprocals / reciprocals.sum(axis=-1, keepdims=True)


def uniform_random(rng: Array, size: int, objectives: int) -> Array:
    """The corners, the centre, then random vectors taken farthest first (Farias and Araujo, 2019)."""
    draws = uniforms(rng, max(_RANDOM_CANDIDATES, 2 * size) * objectives).reshape(-1, objectives)
    fixed = np.vstack([np.eye(objectives), np.full(objectives, 1 / objectives)])
    candidates = np.vstack([fixed, draws / draws.sum(axis=1, keepdims=True)])
    return candidates[farthest_first(candidates, len(fixed), size)]


@allocating_kernel
def farthest_first(candidates: Array, fixed: int, size: int) -> Array:
    columns, row = columns_of(candidates), np.empty(len(candidates))
    chosen, closeness = np.empty(size, dtype=np.int64), np.full(len(candidates), -np.inf)
    for k in range(size):
        chosen[k] = k if k < fixed else first_least(closeness)
        write_squared_distances(row, candidates[chosen[k]], columns, -np.inf)
        for j in range(len(row)):
            closeness[j] = max(closeness[j], -row[j])
    return chosen


def make_weights(kind: str, size: int, objectives: int, rng: Array, keep_zeros: bool = False) -> Array:
    if kind == "random":
        return inverse(np.maximum(uniform_random(rng, size, objectives), FLOOR))
    lattice = layered_lattice(size, objectives)
    if kind == "inverse":
        return inverse(np.maximum(lattice, _INVERSE_FLOOR))
    return lattice if keep_zeros else np.maximum(lattice, FLOOR)


def neighbourhoods(weights: Array, size: int) -> Array:
    """Row i holds the `size` weights nearest to weight i, nearest first and starting with i."""
    return renewed_neighbourhoods(np.zeros((len(weights), size), dtype=np.int64), np.full_like(weights, -1), weights)


@allocating_kernel
def renewed_neighbourhoods(former_nearest: Array, former: Array, weights: Array) -> Array:
    """`neighbourhoods`, given those of the former weights. Only the ones that can have changed are searched again."""
    n, columns, nearest = len(weights), columns_of(weights), former_nearest.copy()
    row, reach, moved = np.empty(n), np.zeros(n), np.zeros(n, dtype=np.bool_)
    for i in range(n):
        for m in range(len(columns)):
            keep_scalar()
            moved[i] |= weights[i, m] != former[i, m]
            reach[i] += (weights[unsigned(nearest[i, -1]), m] - weights[i, m]) ** 2

    # A reach becomes infinite once a weight has left that neighbourhood, or has come within it.
    for i in range(n):
        if moved[i]:
            write_squared_distances(row, weights[i], columns, -np.inf)
            for j in range(n):
                reach[j] = np.inf if row[j] <= reach[j] else reach[j]
        for j in nearest[i]:
            keep_scalar()
            reach[i] = np.inf if moved[unsigned(j)] else reach[i]

    for i in range(n):
        if reach[i] == np.inf:
            write_squared_distances(row, weights[i], columns, -np.inf)
            row[i] = -1.0
            for k in range(nearest.shape[1]):
                nearest[i, k] = first_least(row)
                row[nearest[i, k]] = np.inf
    return nearest
