"""Moves subproblems from crowded to sparse parts of the front (DPAW paper, algorithm 2; MOEA/D-URAW)."""

import math

import numpy as np

from moea_cli.components.decomposition.working_population import Decomposition
from moea_cli.components.normalising import Scale
from moea_cli.components.population import Population
from moea_cli.components.selection.distances import smallest_in_columns, squared_distances, squared_separations
from moea_cli.components.selection.truncation import thin_by_sparsity
from moea_cli.native.jit import Array, kernel
from moea_cli.native.vector_math import power_total


@kernel
def _aim(weights: Array, marked: Array, offsets: Array, at_ideal: float) -> None:
    """DPAW paper, equation 11, for the offsets f - z."""
    for i in range(len(weights)):
        if marked[i]:
            for m in range(weights.shape[1]):
                weights[i, m] = 1 / offsets[i, m] if offsets[i, m] > 1e-300 else at_ideal
            total = power_total(weights[i], 1)
            for m in range(weights.shape[1]):
                weights[i, m] /= total


def aim_at_solutions(working: Decomposition, marked: Array, at_ideal: float) -> None:
    """Gives the marked subproblems weights that suit their solutions. `at_ideal` stands for 1 / (f - z) where f = z."""
    weights = working.current_weights()
    _aim(weights, marked, working.offsets(working.solutions.objectives), float(at_ideal))
    working.reweight(weights)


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
    working.solutions.assign(~keep, external[chosen].solutions)
    aim_at_solutions(working, ~keep, at_ideal)
