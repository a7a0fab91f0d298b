"""Drives an algorithm through one run, and collects its front, snapshots and traces."""

import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from moea_cli.algorithms.base import Algorithm
from moea_cli.components.population import Population, solutions_of
from moea_cli.components.search import Search
from moea_cli.components.selection.best_seen import BestSeen, front_of
from moea_cli.components.selection.spread import well_spread
from moea_cli.components.solutions import Solutions
from moea_cli.errors import RunError
from moea_cli.native.jit import Array

_IDLE_GENERATIONS = 10_000


@dataclass(frozen=True)
class Outcome:
    front: Array
    # `x`, the snapshots and the traces, as docs/results.md describes them.
    arrays: dict[str, Array]
    fes: int
    seconds: float
    facts: dict[str, object]


class _Recorder:
    """Takes a snapshot at the start, and at the end of each generation that reaches a checkpoint."""

    def __init__(self, search: Search, snapshots: int, result_of: Callable[[Solutions], Solutions]) -> None:
        self._result_of = result_of
        self._search, self._snapshots, self.next_share = search, snapshots, 0.0
        self._fronts: list[Array] = []
        self._fes: list[int] = []
        self._traces: dict[str, list[Array]] = {}

    def record(self, population: Solutions, progress: float) -> Solutions:
        """Returns the result that it stored."""
        started, search = time.perf_counter(), self._search
        result = self._result_of(population)
        front = search.problem.report(result.objectives)
        while progress >= self.next_share:
            self._fronts.append(front)
            self._fes.append(search.evaluations)
            for name, read in search.watched.items():
                self._traces.setdefault(name, []).append(np.array(read()))
            self.next_share = len(self._fronts) / self._snapshots
        search.unwatched_until = self.next_share * (search.fes or 0)
        search.leave_out(started)
        return result

    def arrays(self) -> dict[str, Array]:
        return {
            "snapshot_share": np.arange(self._snapshots + 1) / self._snapshots,
            "snapshot_fes": np.array(self._fes),
            "snapshot_sizes": np.array([len(front) for front in self._fronts]),
            "snapshot_points": np.concatenate(self._fronts),
            **{f"trace_{name}": np.stack(values) for name, values in self._traces.items()},
            **{f"changes_{name}": np.array(changes) for name, changes in self._search.changes.items()},
        }


def _result_rule(algorithm: Algorithm, search: Search) -> Callable[[Solutions], Solutions]:
    size = algorithm.result_size if isinstance(algorithm.result_size, int) else None
    if algorithm.result == "best-seen":
        archive = BestSeen(search.blank(0))
        search.listeners.append(archive.add)
        return lambda result: archive.chosen(result, size or search.wiring.size)

    def thinned(result: Solutions) -> Solutions:
        front = front_of(result)
        return front if size is None else front.rows(well_spread(front.objectives, size))

    return thinned


def execute(
    algorithm: Algorithm, search: Search, snapshots: int = 20, advanced: Callable[[float], None] | None = None
) -> Outcome:
    """`advanced` is told the share of the budget at each snapshot."""
    recorder = _Recorder(search, snapshots, _result_rule(algorithm, search))
    population, spent, idle = None, 0, 0
    for yielded in algorithm.run(search):
        if not isinstance(yielded, Population):
            raise RunError(f"the algorithm's `run` must yield populations, not {type(yielded).__name__}.")
        if search.initial is not None:
            raise RunError("the algorithm does not start with `search.random_population`, so it cannot use `initial`.")
        population, evaluations, progress = solutions_of(yielded, search.encoding), search.evaluations, search.progress
        if search.scale.active:
            search.scale.observe(search.usable(population), evaluations)
        if recorder.next_share <= progress < 1:
            recorder.record(population, progress)
            if advanced:
                advanced(progress)
        spent, idle = evaluations, idle + 1 if evaluations == spent else 0
        if idle > _IDLE_GENERATIONS:
            raise RunError("the algorithm keeps yielding without evaluating anything.")
    if population is None or search.running:
        raise RunError("the algorithm's `run` must yield populations for as long as `search.running` is true.")
    seconds = search.elapsed
    result = recorder.record(population, 1.0)
    result = result.rows(np.lexsort(result.objectives.T[::-1]))
    findings = search.evaluator.end(result.genes, result.objectives)
    arrays = {"x": search.encoding.stored(result.genes), **findings.arrays, **recorder.arrays()}
    front = search.problem.report(result.objectives)
    return Outcome(front, arrays, search.evaluations, seconds, search.facts | findings.facts)
