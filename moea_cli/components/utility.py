"""Allocation by each subproblem's own progress: the rules of MOEA/D-DRA and MOEA/D-GRA."""

import math

import numpy as np

from moea_cli.components.decomposition import Decomposition
from moea_cli.components.scalarizing import write_improvements
from moea_cli.native.intrinsics import larger
from moea_cli.native.jit import Array, allocating_kernel, kernel
from moea_cli.native.random import below
from moea_cli.native.vector_math import exponential, maximum
from moea_cli.problems.encoding import Encoding

EPSILON = 1e-50
_LOG_EPSILON = math.log(EPSILON)
_TOURNAMENT = 10


class ImprovementHistory:
    """The working population's objective vectors over the last `length` generations."""

    def __init__(self, working: Decomposition, length: int) -> None:
        self._working, self._generation = working, 0
        self._earlier = list(np.repeat(working.population.objectives[None], length, axis=0))
        self._improvements = np.zeros(working.size)

    def advance(self) -> Array | None:
        """Ends a generation. Returns the relative improvements over `length` of them, once there are so many."""
        oldest = self._earlier[self._generation % len(self._earlier)]
        write_improvements(self._working.subproblems, oldest, self._improvements)
        oldest[:] = self._working.population.objectives
        self._generation += 1
        return self._improvements if self._generation >= len(self._earlier) else None


def decayed_utilities(utilities: Array, improvements: Array) -> Array:
    """Zhang, Liu and Li, 2009. A loss, which only a moving ideal point causes, counts as no improvement."""
    return np.where(improvements > 0.001, 1.0, (0.95 + 50 * np.maximum(improvements, 0)) * utilities)


def corner_subproblems(weights: Array) -> Array:
    """Those whose weights are closest to the unit vectors."""
    return np.unique(weights.argmax(axis=0))


@allocating_kernel
def choose_by_utility(rng: Array, utilities: Array, corners: Array, rounds: int, repeats: bool) -> Array:
    """Per round, the corners and then winners of 10-tournaments, N/5 in all; distinct unless `repeats`."""
    n = len(utilities)
    size = min(n, max(n // 5, len(corners) + 1))
    chosen, pool = np.empty(rounds * size, dtype=np.int64), np.empty(n, dtype=np.int64)
    for start in range(0, len(chosen), size):
        for i in range(n):
            pool[i] = i
        left = n
        for k in range(size):
            # The corners are sorted, so taking the last first leaves the others at their own places.
            best = corners[len(corners) - 1 - k] if k < len(corners) else below(rng, left)
            for _ in range(0 if k < len(corners) else _TOURNAMENT - 1):
                rival = below(rng, left)
                best = rival if utilities[pool[rival]] > utilities[pool[best]] else best
            chosen[start + k] = pool[best]
            if not repeats:
                left -= 1
                pool[best] = pool[left]
    return chosen


@kernel
def add_relative(total: Array, utilities: Array) -> None:
    """Adds (u + epsilon) / (max u + epsilon): the GRA paper's equation 6, and each term of 9 to 12."""
    top = larger(maximum(utilities), 0.0) + EPSILON
    for i in range(len(total)):
        total[i] += (larger(utilities[i], 0.0) + EPSILON) / top


@kernel
def add_relative_from_logs(total: Array, logs: Array) -> None:
    """`add_relative` for utilities given as logarithms, since a product of n ranges overflows."""
    scale = larger(maximum(logs), _LOG_EPSILON)
    floor = exponential(_LOG_EPSILON - scale)
    top = exponential(maximum(logs) - scale) + floor
    for i in range(len(total)):
        total[i] += (exponential(logs[i] - scale) + floor) / top


@allocating_kernel
def update_log_volumes(logs: Array, points: Array, neighbours: Array, changed: Array) -> None:
    """The box around each neighbourhood with a changed member (GRA paper, equations 7 and 8)."""
    low, high = np.empty_like(points[0]), np.empty_like(points[0])
    for i in range(len(neighbours)):
        stale = False
        for k in range(neighbours.shape[1]):
            stale |= changed[neighbours[i, k]]
        if not stale:
            continue
        for j in range(len(low)):
            low[j] = high[j] = points[i, j]
        for k in range(1, neighbours.shape[1]):
            point = points[neighbours[i, k]]
            for j in range(len(low)):
                low[j], high[j] = min(low[j], point[j]), max(high[j], point[j])
        log, product = 0.0, 1.0
        for j in range(len(low)):
            product *= float(high[j]) - float(low[j])
            if not 1e-100 < product < 1e100:
                log, product = log + np.log(product), 1.0
                if log == -np.inf:
                    break
        logs[i] = log + np.log(product)


@kernel
def _mark_changes(objectives: Array, seen: Array, changed: Array) -> None:
    for i in range(len(objectives)):
        changed[i] = False
        for m in range(objectives.shape[1]):
            changed[i] |= objectives[i, m] != seen[i, m]
            seen[i, m] = objectives[i, m]


class ImprovementProbabilities:
    """The GRA paper's online allocation. `utility` names its terms: i, x and f."""

    def __init__(self, working: Decomposition, encoding: Encoding, utility: str, history: int) -> None:
        self._working, self._encoding, self._improvement = working, encoding, "i" in utility
        self._history = ImprovementHistory(working, history)
        self._log_volumes = {term: np.zeros(working.size) for term in utility if term != "i"}
        self._seen = np.full_like(working.population.objectives, np.nan)
        self._changed = np.ones(working.size, dtype=np.bool_)
        self.probabilities = np.full(working.size, 0.5)

    def update(self) -> None:
        improvements = self._history.advance()
        if improvements is None:
            return
        self.probabilities.fill(0.0)
        add_relative(self.probabilities, self._hybrid(improvements) if self._log_volumes else improvements)

    def _hybrid(self, improvements: Array) -> Array:
        population, total = self._working.population, np.zeros(self._working.size)
        if self._improvement:
            add_relative(total, improvements)
        _mark_changes(population.objectives, self._seen, self._changed)
        for term, logs in self._log_volumes.items():
            points = population.objectives if term == "f" else self._encoding.values(population.genes)
            update_log_volumes(logs, np.ascontiguousarray(points), self._working.subproblems.neighbours, self._changed)
            add_relative_from_logs(total, logs)
        return total
