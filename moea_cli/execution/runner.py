"""Does what an agenda has left, and stores each run as it ends."""

import pickle
from collections.abc import Iterator
from contextlib import closing, suppress
from dataclasses import replace
from functools import lru_cache
from typing import Any

from moea_cli.config.plan import seed_from
from moea_cli.digest import digest
from moea_cli.execution.agenda import Agenda
from moea_cli.execution.backends import Dispatch
from moea_cli.execution.progress import RunProgress
from moea_cli.execution.task import Key, Result, Task, versions
from moea_cli.execution.watch import Watch
from moea_cli.notes import note
from moea_cli.progress_bar import progress_bar
from moea_cli.store.experiment import locked
from moea_cli.store.files import read_sealed, write_sealed
from moea_cli.store.runs import about_failures

# Of each kind.
_NOTES = 3


class Runner:
    def __init__(self, agenda: Agenda, dispatch: Dispatch, watch: Watch, debug: bool = False) -> None:
        """With `debug`, a line announces each run, and no bar draws over the debugger."""
        self._watch, self._debug = watch, debug
        self._agenda, self._dispatch, self._cells = agenda, dispatch, agenda.plan.cells
        self._preparations: dict[int, dict[str, Any]] = {}
        self._template = lru_cache(maxsize=1)(self._make_template)
        self.failures = self._runs_with_failures = 0

    def _make_template(self, index: int) -> Task:
        planned = self._cells[index]
        problem, settings = planned.instance.problem, planned.settings
        return Task(
            key=(index, 0),
            problem=pickle.dumps(problem),
            method=pickle.dumps(planned.column.method),
            parameters=planned.algorithm.portable(),
            seed=0,
            fes=settings.fes,
            seconds=settings.seconds,
            snapshots=settings.snapshots,
            time_limit=settings.time_limit,
            prepared=self._preparations.get(index, {}).get("values"),
            initial=planned.instance.initial,
            may_be_slow=problem.shares_batches,
        )

    def _prepare(self, index: int) -> None:
        """Loads the cell's preparation, measuring it first if the experiment does not have it."""
        planned, experiment = self._cells[index], self._agenda.experiment
        problem, label = planned.instance.problem, planned.instance.label
        preparation = planned.algorithm.preparation(problem)
        if preparation is None:
            return
        revised = [revision] if (revision := planned.revisions["problem"]) > 1 else []
        key = digest(preparation.name, preparation.inputs, problem.checksum, planned.settings.seed, *revised)
        path = experiment.instance_folder(label) / f"{preparation.name}-{key[:12]}.json"
        with suppress(FileNotFoundError):
            if stored := read_sealed(path):
                self._preparations[index] = stored
                return
        template = replace(
            self._make_template(index), preparing=True, fes=None, seconds=None, time_limit=None, initial=None
        )
        parts: dict[int, Any] = {}

        def tasks() -> Iterator[Task]:
            for part in (part for part in range(preparation.parts) if part not in parts):
                yield replace(template, key=(index, part), seed=seed_from(key, part))

        failure = None
        with (
            progress_bar(preparation.parts, f"{preparation.name} of {label}", self._debug) as bar,
            closing(self._dispatch(tasks)) as results,
        ):
            for result in results:
                parts[result.key[1]] = result.outcome
                failure = failure or (result if result.cause else None)
                bar.update()
        if failure:
            cause = f"measuring {preparation.name} failed: {failure.cause}"
            for number in sorted(self._agenda.left[index]):
                self._store(replace(failure, key=(index, number), cause=cause))
            return
        values, evaluations, seconds = zip(*(parts[part] for part in range(preparation.parts)), strict=True)
        cost = {"name": preparation.name, "fes": sum(evaluations), "seconds": sum(seconds)}
        self._preparations[index] = {**cost, "inputs": preparation.inputs, "values": list(values)}
        write_sealed(path, self._preparations[index])
        note(f"Measuring {preparation.name} on {label} took {cost['fes']:,} evaluations, outside the runs' budget.")

    def _order(self) -> Iterator[Key]:
        """The longest runs first. One of each algorithm leads, so that workers compile different kernels at once."""
        left, leading = self._agenda.left, dict[str, Key]()
        cells = sorted(range(len(self._cells)), key=lambda index: -self._cells[index].effort)
        for index in (index for index in cells if left[index] and not self._debug):
            leading.setdefault(self._cells[index].column.method.name, (index, min(left[index])))
        yield from leading.values()
        for index in cells:
            yield from ((index, number) for number in sorted(left[index]) if (index, number) not in leading.values())

    def _tasks(self) -> Iterator[Task]:
        for key in self._order():
            planned = self._cells[key[0]]
            if self._debug:
                note(f"Run {key[1]} of {planned.column.label} on {planned.instance.label}.")
            yield replace(self._template(key[0]), key=key, seed=planned.seed(key[1]), earlier=self._watch.earlier(key))

    def _record(self, result: Result) -> dict[str, Any]:
        index, number = result.key
        planned, outcome, preparation = self._cells[index], result.outcome, self._preparations.get(index)
        return {
            "instance": planned.cell.instance,
            "algorithm": planned.cell.algorithm,
            "run": number,
            "seed": planned.seed(number),
            "fes": outcome.fes,
            "seconds": outcome.seconds,
            "repeatable": planned.settings.seconds is None,
            "parameters": planned.parameters,
            **outcome.facts,
            **({"preparation": {key: preparation[key] for key in ("name", "fes", "seconds")}} if preparation else {}),
            "versions": versions(),
            "edition": self._agenda.plan.edition,
            "revisions": planned.revisions,
            "process": result.process,
            "started": result.started,
            "inputs": planned.inputs,
            "setup": planned.cell.setup,
            "fingerprint": digest(planned.cell.setup, planned.seed(number)),
        }

    def _store(self, result: Result) -> None:
        index, number = result.key
        planned = self._cells[index]
        files = self._agenda.experiment.files_of(planned.cell, number)
        self._watch.ended(result.key)
        with locked(self._agenda.experiment.folder):
            if result.cause is None:
                objectives = planned.instance.problem.objectives
                files.write(self._record(result), objectives, result.outcome.front, result.outcome.arrays)
            else:
                files.write_failure(planned.cell, result.cause, result.traceback)
        self._agenda.left[index].discard(number)
        name = f"Run {number} of {planned.cell.algorithm} on {planned.cell.instance}"
        if result.cause is not None:
            self.failures += 1
            if self.failures <= _NOTES:
                note(f"{name} failed: {result.cause}")
        elif text := about_failures({"fes": result.outcome.fes, **result.outcome.facts}):
            self._runs_with_failures += 1
            if self._runs_with_failures <= _NOTES:
                note(f"{name}: {text}")

    def run(self) -> None:
        left = self._agenda.left
        for index in (index for index, numbers in enumerate(left) if numbers):
            self._prepare(index)
        progress = RunProgress(self._cells, left, self._debug)
        with progress.bar, closing(self._dispatch(self._tasks)) as results:
            self._watch.advanced, self._watch.compiling = progress.advance, progress.compiling
            for result in results:
                self._store(result)
