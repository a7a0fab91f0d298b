"""MOEA/D-GRA's allocation: every subproblem is visited with its own probability of improvement."""

import math
from typing import NamedTuple

import numpy as np

from moea_cli.components.decomposition.replacement import Rule
from moea_cli.components.decomposition.scalarizing import Subproblems, write_improvements
from moea_cli.components.decomposition.visiting import sweep
from moea_cli.components.decomposition.working_population import Decomposition
from moea_cli.components.search import Search
from moea_cli.components.selection.sampling import choose_independently
from moea_cli.components.solutions import Solutions
from moea_cli.components.variation.breeding import Operators
from moea_cli.native.intrinsics import copy_bytes, larger, row_address
from moea_cli.native.jit import Array, allocating_kernel, kernel, pinned
from moea_cli.native.vector_math import exponential, fill, maximum

EPSILON = 1e-50
_LOG_EPSILON = math.log(EPSILON)


class Allocation(NamedTuple):
    probabilities: Array
    # The population's objectives in the last ΔT generations; empty if the probabilities are fixed.
    earlier: Array
    generation: Array
    improvements: Array
    visits: Array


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


@pinned
@kernel
def _generations(
    operators: Operators,
    subproblems: Subproblems,
    rule: Rule,
    population: Solutions,
    nursery: Solutions,
    allocation: Allocation,
    wanted: int,
    allowed: int,
) -> int:
    """Algorithm 1, until `wanted` children are made. A generation often has only a handful of them."""
    made, earlier, probabilities = 0, allocation.earlier, allocation.probabilities
    while True:
        count = min(choose_independently(operators.rng, probabilities, allocation.visits), allowed - made)
        rows = slice(made, made + count)
        litter = Solutions(nursery.genes[rows], nursery.objectives[rows], nursery.violation[rows], nursery.constrained)
        sweep(operators, subproblems, rule, population, litter, allocation.visits, True)
        made += count
        if len(earlier):
            slot, f = allocation.generation[0] % len(earlier), population.objectives
            write_improvements(subproblems, earlier[slot], allocation.improvements)
            copy_bytes(row_address(earlier, slot), row_address(f, 0), 8 * f.size)
            allocation.generation[0] += 1
            if allocation.generation[0] >= len(earlier):
                fill(probabilities, 0.0)
                add_relative(probabilities, allocation.improvements)
        if made >= min(wanted, allowed):
            return made


class ProbabilisticVisits:
    """With `fixed` probabilities, or online by `utility`, which names its terms: i, x and f."""

    def __init__(self, search: Search, working: Decomposition, fixed: Array | None, utility: str, history: int) -> None:
        self._search, self._working, self._utility = search, working, utility if fixed is None else "i"
        size, objectives = working.size, working.solutions.objectives
        earlier = np.repeat(objectives[None], history if fixed is None else 0, axis=0)
        self.allocation = Allocation(
            probabilities=np.full(size, 0.5) if fixed is None else fixed,
            earlier=earlier,
            generation=np.zeros(1, dtype=np.int64),
            improvements=np.zeros(size),
            visits=np.zeros(size, dtype=np.int64),
        )
        self._log_volumes = {term: np.zeros(size) for term in self._utility if term != "i"}
        self._seen, self._changed = np.full_like(objectives, np.nan), np.ones(size, dtype=np.bool_)

    def advance(self) -> None:
        """One generation if the utility has volumes, which are updated from here; else about N/2 children."""
        search, working, allocation = self._search, self._working, self.allocation
        wanted = 0 if self._log_volumes else working.size // 2
        nursery = search.blank(wanted + working.size)
        made = _generations(
            search.operators,
            working.subproblems,
            working.rule,
            working.solutions,
            nursery,
            allocation,
            wanted,
            search.left(),
        )
        search.delivered(nursery.first(search.spend(made)))
        if self._log_volumes and allocation.generation[0] >= len(allocation.earlier):
            self._use_volumes()

    def _use_volumes(self) -> None:
        """Equations 7 to 12. The probabilities hold the improvement's term, by equation 6."""
        population, probabilities = self._working.solutions, self.allocation.probabilities
        objectives = self._search.scale.apply(population.objectives)
        total = probabilities * ("i" in self._utility)
        _mark_changes(objectives, self._seen, self._changed)
        for term, logs in self._log_volumes.items():
            points = objectives if term == "f" else self._search.encoding.coordinates(population.genes)
            update_log_volumes(logs, np.ascontiguousarray(points), self._working.subproblems.neighbours, self._changed)
            add_relative_from_logs(total, logs)
        probabilities.fill(0.0)
        add_relative(probabilities, total)
