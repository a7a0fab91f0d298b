"""Timing and printing that the benchmarks share."""

import os
import platform
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any, NamedTuple

import psutil

from moea_cli.algorithms.base import Algorithm
from moea_cli.algorithms.execution import Outcome, execute
from moea_cli.algorithms.registry import find_algorithm
from moea_cli.components.search import Search
from moea_cli.problems.base import Instance

ROOT = Path(__file__).parents[1]


def use_one_core() -> None:
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})


def print_machine() -> None:
    name = platform.processor()
    with suppress(OSError, StopIteration):
        name = next(line for line in Path("/proc/cpuinfo").read_text().splitlines() if "model name" in line)
    found = []
    for package in ("numba", "numpy", "moocore", "genoxide", "pygmo", "pymoo", "vamos-optimization"):
        with suppress(PackageNotFoundError):
            found.append(f"{package} {version(package)}")
    print(f"{name.split(': ')[-1]}, {os.cpu_count()} cores, Python {platform.python_version()}, {', '.join(found)}\n")


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"| {' | '.join(header)} |\n|{'---|' * len(header)}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
    print()


def timed(function: Callable[..., Any], *arguments: Any, **options: Any) -> tuple[float, Any]:
    start = time.perf_counter()
    result = function(*arguments, **options)
    return time.perf_counter() - start, result


def solve(
    name: str | type[Algorithm],
    problem: Instance,
    fes: int | None,
    seed: int = 1,
    seconds: float | None = None,
    **parameters: Any,
) -> Outcome:
    algorithm = (find_algorithm(name) if isinstance(name, str) else name)(**parameters).resolve(problem)
    return execute(algorithm, Search(problem, algorithm, seed, fes, seconds), snapshots=5)


class Usage(NamedTuple):
    seconds: float
    driver_mb: float
    worker_mb: float
    messages: str


def command(*arguments: object, folder: Path, **environment: str) -> Usage:
    """Runs `moea`, and watches the peak resident memory of it and of its workers."""
    log, peaks, start = folder / "messages.txt", dict[int, int](), time.perf_counter()
    with log.open("w") as errors:
        line = [sys.executable, "-m", "moea_cli", *map(str, arguments)]
        process = psutil.Popen(line, cwd=folder, env=os.environ | environment, stdout=subprocess.DEVNULL, stderr=errors)
        while process.returncode is None:
            with suppress(psutil.Error, OSError):
                for one in [process, *process.children()]:
                    peaks[one.pid] = max(peaks.get(one.pid, 0), _peak_bytes(one))
                process.wait(0.1)
    seconds = time.perf_counter() - start
    assert process.returncode == 0, log.read_text()
    return Usage(seconds, peaks.pop(process.pid) / 2**20, max(peaks.values(), default=0) / 2**20, log.read_text())


def _peak_bytes(process: psutil.Process) -> int:
    if sys.platform != "linux":
        return process.memory_info().rss
    marks = [line for line in Path(f"/proc/{process.pid}/status").read_text().splitlines() if line.startswith("VmHWM")]
    return 1024 * int(marks[0].split()[1]) if marks else 0
