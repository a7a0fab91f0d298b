"""The driver's view of the runs that are under way: their journals, their progress, and who may use spare workers."""

import sys
import threading
from collections.abc import Callable
from dataclasses import replace

from moea_cli.digest import digest
from moea_cli.errors import InputError
from moea_cli.execution.agenda import Agenda
from moea_cli.execution.link import News, Roster
from moea_cli.execution.task import Key
from moea_cli.notes import counted, note
from moea_cli.problems.custom import PythonInstance
from moea_cli.problems.slow_evaluations import Evaluation, Unshared
from moea_cli.store.journal import Journal

_REASONS = {
    "one at a time": "it evaluates one solution at a time. A generational algorithm, such as auto or nsga2, can",
    "in batches": "the problem takes whole batches. A function for one solution at a time can be shared",
}


class Onlooker:
    """What a backend needs of its driver. This one keeps no evaluations, and lends no run a spare worker."""

    def __init__(self) -> None:
        self.roster, self.may_be_slow = Roster(sys.maxsize), False
        self._said: set[str] = set()
        # The backend sets these.
        self.workers: Callable[[], int] = lambda: 1
        self.publish: Callable[[Roster], None] = lambda _: None

    def hear(self, news: News) -> None:
        if news.compiling:
            self._say("Compiling the kernels that this experiment needs. They are kept for the next time.")

    def _say(self, text: str) -> None:
        if text not in self._said:
            self._said.add(text)
            note(text)


class Watch(Onlooker):
    """Any thread may call it."""

    def __init__(self, agenda: Agenda) -> None:
        super().__init__()
        self._agenda, self._lock = agenda, threading.RLock()
        self._journals: dict[Key, Journal] = {}
        self._unshared: dict[Key, Unshared] = {}
        self._ended: set[Key] = set()
        self.roster = Roster(sum(map(len, agenda.left)))
        self.may_be_slow = any(instance.problem.shares_batches for instance in agenda.plan.instances)
        # The runner sets these.
        self.compiling: Callable[[], None] = lambda: None
        self.advanced: Callable[[Key, float | None], None] = lambda *_: None

    def _journal(self, key: Key) -> Journal:
        """It holds for this problem and seed, so a larger budget or `on_failure` can still use it."""
        planned = self._agenda.plan.cells[key[0]]
        path = self._agenda.experiment.files_of(planned.cell, key[1]).path("journal")
        return Journal(path, digest(planned.instance.problem.checksum, planned.seed(key[1])))

    def earlier(self, key: Key) -> list[Evaluation]:
        planned = self._agenda.plan.cells[key[0]]
        if not isinstance(problem := planned.instance.problem, PythonInstance):
            return []
        journal = self._journal(key)
        evaluations = [Evaluation(*entry) for entry in journal.entries()]
        if evaluations and all(problem.caller.cause(one.record) for one in evaluations):
            # Where nothing worked, the fault probably lay outside the code, and may have been mended.
            journal.remove()
            return []
        if evaluations:
            kept = counted(len(evaluations), "kept evaluation")
            note(f"Run {key[1]} of {planned.cell.algorithm} on {planned.cell.instance} continues from {kept}.")
        return evaluations

    def hear(self, news: News) -> None:
        with self._lock:
            if news.key in self._ended:
                return
            if news.compiling:
                super().hear(news)
                self.compiling()
            if news.evaluations:
                self._keep(news)
            self.advanced(news.key, news.share)
            if news.sharing and news.key not in self.roster.sharing:
                self._change(replace(self.roster, sharing=(*self.roster.sharing, news.key)))
            if news.unshared:
                self._unshared[news.key] = news.unshared
                self._tell_of_idle_workers()

    def ended(self, key: Key) -> None:
        """Before the run is stored, so that late news cannot write its journal again."""
        with self._lock:
            self._ended.add(key)
            self._journals.pop(key, None)
            self._unshared.pop(key, None)
            self.advanced(key, None)
            self._change(Roster(self.roster.unfinished - 1, tuple(one for one in self.roster.sharing if one != key)))
            self._tell_of_idle_workers()

    def _keep(self, news: News) -> None:
        if news.key not in self._journals:
            self._journals[news.key] = self._journal(news.key)
        try:
            self._journals[news.key].append(news.evaluations)
        except InputError as error:
            self._say(f"{error.file} cannot be written. The run goes on, but an interruption would lose evaluations.")

    def _change(self, roster: Roster) -> None:
        self.roster = roster
        if self.may_be_slow:
            self.publish(roster)

    def _tell_of_idle_workers(self) -> None:
        if self._unshared and self.workers() > self.roster.unfinished:
            for (index, _), reason in self._unshared.items():
                cell = self._agenda.plan.cells[index].cell
                self._say(f"{cell.algorithm} on {cell.instance} cannot use the spare workers: {_REASONS[reason]}.")
