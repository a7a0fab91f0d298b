"""Allocation by what each subproblem gives to an archive: the rules of the EAG, AG and MaDRA papers."""

from collections.abc import Callable

import numpy as np

from moea_cli.components.decomposition.working_population import Decomposition
from moea_cli.components.population import Population
from moea_cli.components.search import Search
from moea_cli.components.selection.archive import Archive
from moea_cli.components.selection.sampling import roulette
from moea_cli.native.jit import Array, allocating_kernel, kernel
from moea_cli.native.vectors import LANES, lanes_between, load, repeated, store

CONVERGENCE, DIVERSITY = 0, 1


@kernel
def _write_shares(history: Array, epsilon: float, probabilities: Array) -> float:
    """EAG paper, equations 4 and 5; AG paper, equations 6 to 8. Returns the window's total."""
    size, total = len(probabilities), 0.0
    for start in range(0, size, LANES):
        lanes, credit = lanes_between(start, size), repeated(0.0)
        for generation in range(len(history)):
            credit = credit + load(history[generation], start, lanes)
        store(probabilities, start, lanes, credit)
    for i in range(size):
        total += probabilities[i]
    for i in range(size):
        probabilities[i] = (probabilities[i] / total + epsilon) / (1 + size * epsilon) if total > 0 else 1 / size
    return total


class CreditWindow:
    """Selection probabilities from the credit of the last `length` generations; uniform until it is full."""

    def __init__(self, size: int, length: int, epsilon: float) -> None:
        self._history, self._epsilon, self._recorded = np.zeros((length, size)), epsilon, 0
        self.probabilities, self.total = np.full(size, 1 / size), 0.0

    @property
    def full(self) -> bool:
        return self._recorded >= len(self._history)

    def record(self, credit: Array) -> None:
        self._history[self._recorded % len(self._history)] = credit
        self._recorded += 1
        if self._recorded >= len(self._history):
            self.total = _write_shares(self._history, self._epsilon, self.probabilities)


class PhasedCredit:
    """The AG paper's step 4: convergence credit while the search converges, diversity credit otherwise."""

    def __init__(self, size: int, length: int, epsilon: float, latched: bool = False) -> None:
        self._windows = CreditWindow(size, length, epsilon), CreditWindow(size, length, epsilon)
        self._latched, self.phase = latched, CONVERGENCE

    @property
    def probabilities(self) -> Array:
        return self._windows[self.phase].probabilities

    def record(self, convergence: Array, diversity: Array, improving: bool | None = None) -> None:
        """`improving` is the working population's verdict; without it, the archive's decides (equation 5)."""
        self._windows[CONVERGENCE].record(convergence)
        self._windows[DIVERSITY].record(diversity)
        if self._windows[CONVERGENCE].full and not (self._latched and self.phase == DIVERSITY):
            converging = self._windows[CONVERGENCE].total > 0 if improving is None else improving
            self.phase = CONVERGENCE if converging else DIVERSITY


@allocating_kernel
def _credit_survivors(source: Array, visits: Array, origins: Array, contribution: Array) -> tuple[Array, Array]:
    """From the former members' origins: each subproblem's children that survived, and the members' origins now."""
    successes, now = np.zeros(len(contribution)), np.empty(len(source), dtype=np.int64)
    for slot in range(len(source)):
        if source[slot] < len(origins):
            now[slot] = origins[source[slot]]
        else:
            now[slot] = subproblem = visits[source[slot] - len(origins)]
            successes[subproblem] += 1
            contribution[subproblem] += 1
    return successes, now


@allocating_kernel
def count_dominating(
    children: Array, violation: Array, survived: Array, visits: Array, before: Array, size: int
) -> Array:
    """Per subproblem, its surviving children that dominate a former member (AG paper, section III-D).

    `before` holds the former members' objectives, then their violation.
    """
    successes, objectives = np.zeros(size), children.shape[1]
    for child in range(len(children)):
        for member in range(len(before) if survived[child] else 0):
            better, worse = False, False
            for m in range(objectives):
                better |= children[child, m] < before[member, m]
                worse |= children[child, m] > before[member, m]
            if violation[child] < before[member, objectives] or (better and not worse and violation[child] == 0):
                successes[visits[child]] += 1
                break
    return successes


@allocating_kernel
def mean_by_origin(values: Array, origins: Array, size: int) -> Array:
    """Per subproblem, the mean value of the members that it made; 0 if it made none."""
    totals, counts = np.zeros(size), np.zeros(size)
    for member in range(len(origins)):
        totals[origins[member]] += values[member]
        counts[origins[member]] += 1
    for i in range(len(totals)):
        totals[i] /= max(counts[i], 1.0)
    return totals


class GuidedSearch:
    """A working population and an archive of at most that size, whose members remember their subproblem."""

    def __init__(self, search: Search, archive: Callable[[Search, Population], Archive]) -> None:
        self._search, self.working = search, Decomposition(search)
        self.size = self.working.size
        self.archive = archive(search, self.working.population)
        self.origins, self._contribution = self.archive.source, np.zeros(self.size, dtype=np.int64)
        search.watch("contribution", lambda: self._contribution)
        search.watch("members", lambda: np.bincount(self.origins, minlength=self.size))
        search.watch("working", lambda: search.problem.report(self.working.solutions.objectives))

    def generation(self, probabilities: Array | None) -> Array:
        """N children, from subproblems drawn by roulette or from each in turn. Returns the survivors of each."""
        self.visits = (
            np.arange(self.size) if probabilities is None else roulette(self._search.rng, probabilities, self.size)
        )
        self.children = self.working.step(self.visits)
        self.survived = self.archive.update(self.children)
        successes, self.origins = _credit_survivors(self.archive.source, self.visits, self.origins, self._contribution)
        return successes
