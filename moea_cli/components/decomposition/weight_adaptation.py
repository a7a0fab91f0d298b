"""Moves subproblems from crowded to sparse parts of the front (DPAW paper, algorithm 2; MOEA/D-URAW)."""

import math

import numpy as np

from moea_cli.components.decomposition.working_population import Decomposition
from moea_cli.components.normalising import Scale
from moea_cli.components.population import Population
from moea_cli.components.selection.distances import smallest_in_columns, squared_distances, squared_separations
from moea_cli.components.selection.truncation import thin_by_sparsity
from moea_cli.native.jit import Array


def weights_towards(offsets: Array, at_ideal: float) -> Array:
    """DPAW paper, equation 11, for the offsets f - z. `at_ideal` stands for 1 / (f - z) where f = z."""
    terms = np.where(offsets > 1e-300, 1 / np.maximum(offsets, 1e-300), at_ideal)
    return terms / terms.sum(axis=1, keepdims=True)


def adapt_weights(working: Decomposition, scale: Scale, external: Population, share: float, at_ideal: float) -> None:
    objectives, candidates = scale.apply(working.solutions.objectives), scale.apply(external.solutions.objectives)
    m = objectives.shape[1]
    count = min(math.ceil(share * working.size), external.size, working.size - 1)
    keep = thin_by_sparsity(squared_separations(objectives, False), working.size - count, m)
    nearest = smallest_in_columns(squared_distances(objectives[keep], candidates), min(m, working.size - count))
    chosen: list[int] = []
    for _ in range(count):
        sparsity = np.log(np.maximum(nearest, 1e-300)).sum(axis=0)
        sparsity[chosen] = -np.inf
        chosen.append(int(sparsity.argmax()))
        to_newcomer = squared_distances(candidates[chosen[-1:]], candidates)
        nearest = smallest_in_columns(np.vstack([nearest, to_newcomer]), min(m, len(nearest) + 1))
    newcomers, weights = external[chosen].solutions, working.current_weights()
    working.solutions.assign(~keep, newcomers)
    weights[~keep] = weights_towards(working.offsets(newcomers.objectives), at_ideal)
    working.reweight(weights)
