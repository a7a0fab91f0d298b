"""What passes between a run and the driver while the run goes on, and how a run reaches spare workers."""

from dataclasses import dataclass, field
from typing import Protocol

from moea_cli.execution.task import Key, Result, Task
from moea_cli.problems.slow_evaluations import Evaluation, Job, Unshared


@dataclass(frozen=True)
class News:
    key: Key
    # Of the budget.
    share: float = 0.0
    evaluations: list[Evaluation] = field(default_factory=list)
    # Whether the run can use spare workers, or why not.
    sharing: bool = False
    unshared: Unshared | None = None
    compiling: bool = False


@dataclass(frozen=True)
class Batch:
    """Evaluations that a run would like to share, with its clock and its evaluations before them."""

    jobs: list[Job]
    elapsed: float
    number: int


@dataclass(frozen=True)
class Answer:
    """To a job that a run's own worker did."""

    record: bytes


@dataclass(frozen=True)
class Roster:
    unfinished: int = 0
    # The runs that can use spare workers.
    sharing: tuple[Key, ...] = ()

    def helpers(self, key: Key, workers: int) -> int:
        """Every run has a worker first. The rest are dealt out evenly."""
        sharing = self.sharing if key in self.sharing else (*self.sharing, key)
        each, extra = divmod(max(workers - max(self.unfinished, 1), 0), len(sharing))
        return each + (sharing.index(key) < extra)


class Link(Protocol):
    """A backend, as the thread that supervises a run sees it."""

    # Whether work that was sent elsewhere may never come back.
    unreliable: bool

    def resumed(self, task: Task) -> Task:
        """Called first. Adds the evaluations of attempts that the driver could not know of when it sent the task."""

    def tell(self, news: News) -> None: ...

    def helpers(self, key: Key) -> int:
        """How many spare workers the run may use now."""

    def run_elsewhere(self, task: Task) -> Result: ...

    def abandoned(self) -> bool:
        """Whether nobody waits for the run any more."""
