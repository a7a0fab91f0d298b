"""One run, or one part of a preparation, with all that a worker on any machine needs for it."""

import math
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np

from moea_cli.digest import digest
from moea_cli.problems.slow_evaluations import Evaluation, Job
from moea_cli.version import __version__

# The plan's cell, and the run's number or the preparation's part.
Key = tuple[int, int]


@cache
def versions() -> dict[str, str]:
    """What must agree between machines for their runs to be the same."""
    sources = sorted(Path(__file__).parents[1].rglob("*.py"))
    code = digest([source.read_text(encoding="utf-8") for source in sources])[:12]
    libraries = {name: version(name) for name in ("numpy", "numba", "moocore")}
    return {"moea": __version__, "moea source": code, "python": "{}.{}".format(*sys.version_info), **libraries}


@dataclass(frozen=True)
class Task:
    key: Key
    problem: bytes
    method: bytes
    parameters: dict[str, object]
    seed: int
    fes: int | None
    seconds: float | None
    snapshots: int
    time_limit: float | None
    prepared: list[float] | None = None
    preparing: bool = False
    # The starting solutions' genomes.
    initial: np.ndarray | None = None
    may_be_slow: bool = False
    # From attempts at this run that were interrupted.
    earlier: Sequence[Evaluation] = ()
    # For a worker that helps with the run: one job to do instead of it, or none, to get ready.
    jobs: list[Job] | None = None
    # If given, the worker sends back only this measure of the front, and the seconds that all took.
    measure: Callable[[np.ndarray], float] | None = None

    def share(self, evaluations: int, elapsed: float) -> float:
        """Of the budget."""
        return min(max(evaluations / (self.fes or math.inf), elapsed / (self.seconds or math.inf)), 1.0)


@dataclass(frozen=True)
class Result:
    key: Key
    # An `Outcome`, a job's record, (measure, seconds), or for a preparation (value, evaluations, seconds).
    # None if it failed.
    outcome: Any = None
    cause: str | None = None
    process: int = 0
    started: float = 0.0
    # Of a failure that was an exception.
    traceback: str | None = None
