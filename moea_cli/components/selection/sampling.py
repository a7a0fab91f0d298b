"""Random choices of parents and subproblems."""

import numpy as np

from moea_cli.native.intrinsics import keep_scalar, unsigned
from moea_cli.native.jit import Array, allocating_kernel, kernel
from moea_cli.native.random import below, uniform, uniforms


@allocating_kernel
def roulette(rng: Array, weights: Array, count: int) -> Array:
    cumulative, total = np.empty(len(weights)), 0.0
    for i in range(len(weights)):
        total += weights[i]
        cumulative[i] = total
    # All the binary searches take each step together, so that none waits for its own last one.
    chosen, targets, width = np.zeros(count, dtype=np.int64), uniforms(rng, count), len(weights)
    while width > 1:
        half = width >> 1
        for k in range(count):
            keep_scalar()
            chosen[k] += half * (cumulative[unsigned(chosen[k] + half - 1)] < targets[k] * total)
        width -= half
    return chosen


@allocating_kernel
def tournament(rng: Array, rank: Array, score: Array, count: int) -> Array:
    """Binary tournaments: the lower rank wins, then the higher score, then the first drawn."""
    winners = np.empty(count, dtype=np.int64)
    for k in range(count):
        a, b = below(rng, len(rank)), below(rng, len(rank))
        second_wins = (rank[b] < rank[a]) | ((rank[b] == rank[a]) & (score[b] > score[a]))
        winners[k] = b if second_wins else a
    return winners


@kernel
def choose_independently(rng: Array, probabilities: Array, chosen: Array) -> int:
    """Each index, in order, with its own probability (GRA paper, algorithm 1, line 5). Returns their number."""
    count = 0
    for i in range(len(probabilities)):
        chosen[count] = i
        count += uniform(rng) <= probabilities[i]
    return count
