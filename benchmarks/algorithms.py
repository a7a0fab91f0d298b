"""Every algorithm's cost per evaluation, where the time goes, and whether the hot loops vectorise."""

import cProfile
import pstats
import re
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import Any

import numba
import numpy as np

from benchmarks.common import print_table, solve, timed, use_one_core
from moea_cli.algorithms.execution import execute
from moea_cli.algorithms.registry import NAMES, find_algorithm
from moea_cli.components.decomposition import visiting
from moea_cli.components.search import Search
from moea_cli.components.selection import distances, ranking
from moea_cli.errors import InputError
from moea_cli.problems.base import Instance
from moea_cli.problems.registry import built_in
from moea_cli.problems.release import _release
from moea_cli.store.runs import RunFiles

# Each with its population and budget.
WORKLOADS = {
    "zdt1": (built_in("zdt1"), 100, 60_000),
    "dtlz5/o-10": (built_in("dtlz5", objectives=10), 230, 115_000),
    "c-400/o-2": (built_in("c-400/o-2"), 100, 300_000),
    "Cu-80/R-800": (built_in("Cu-80/R-800"), 200, 100_000),
}


def cost(name: str, problem: Instance, size: int, fes: int, repeats: int = 3) -> float:
    return median(solve(name, problem, fes, seed, population=size).seconds for seed in range(repeats)) / fes * 1e6


def largest_part(name: str, problem: Instance, size: int, fes: int, count: int = 1) -> str:
    profile = cProfile.Profile()
    profile.runcall(solve, name, problem, fes, population=size)
    times = {re.findall(r"\w+", key[2])[-1]: row[2] for key, row in pstats.Stats(profile).stats.items()}
    ranked = sorted(times, key=times.__getitem__, reverse=True)[:count]
    return ", ".join(f"`{function}` {times[function] / sum(times.values()):.0%}" for function in ranked)


def costs() -> Iterator[list[str]]:
    for name in NAMES:
        row, last = [name], ""
        for label, workload in WORKLOADS.items():
            try:
                row.append(f"{cost(name, *workload, repeats=1 if name == 'moead-ls' else 3):.2f}")
                last = largest_part(name, *workload) if label == "dtlz5/o-10" else last
            except InputError:
                row.append("")
        yield [*row, last]


def evaluation_alone(problem: Any, tours: np.ndarray) -> float:
    evaluator, genes = problem.evaluator(), problem.encoding.genes(tours)
    out = np.zeros((len(genes), 2)), np.zeros(len(genes))
    return median(timed(evaluator.evaluate, genes, *out)[0] for _ in range(300)) / len(genes) * 1e6


def storing_share(problem: Instance) -> float:
    algorithm = find_algorithm("eag-moead")().resolve(problem)
    total, outcome = timed(execute, algorithm, Search(problem, algorithm, 1, 600_000))
    with tempfile.TemporaryDirectory() as folder:
        writing = timed(RunFiles(Path(folder), 1).write, {}, problem.objectives, outcome.front, outcome.arrays)[0]
    return (total - outcome.seconds + writing) / outcome.seconds


def overheads() -> Iterator[list[str]]:
    problem = WORKLOADS["c-400/o-2"][0]
    tours = solve("eag-moead", problem, 600_000).arrays["x"]
    rounds = [
        [
            evaluation_alone(problem, tours),
            *(cost(name, problem, 100, 600_000, 1) for name in ("eag-moead", "ag-moead")),
        ]
        for _ in range(7)
    ]
    alone, eag, ag = np.median(rounds, axis=0)
    yield ["EAG-MOEA/D on c-400/o-2", f"{eag:.2f} µs"]
    yield ["against evaluating its tours alone", f"{eag / alone:.1f}× {alone:.2f} µs"]
    yield ["AG-MOEA/D against EAG-MOEA/D", f"{ag / eag:.1f}×"]
    yield ["snapshots and files, against the search", f"{storing_share(problem):.1%}"]


def profiles() -> Iterator[list[str]]:
    for label in ("c-400/o-2", "Cu-80/R-800"):
        problem, size, _ = WORKLOADS[label]
        for name in ("eag-moead", "moead"):
            yield [name, label, largest_part(name, problem, size, 60_000, 5)]


def vector_instructions() -> Iterator[list[str]]:
    """Cached kernels cannot be inspected, so these are compiled afresh."""

    def assembly(kernel: Any) -> str:
        return numba.njit(kernel.signatures[0], error_model="numpy")(kernel.py_func).inspect_asm().popitem()[1]

    counting = numba.cfunc(_release._signature, error_model="numpy")(_release._function)._library.get_asm_str()
    for loop, text, pattern in (
        ("best-match scan", assembly(visiting.sweep), r"v?divpd"),
        ("distance matrices", assembly(distances.squared_separations), r"v?mulpd"),
        ("non-dominated sorting", assembly(ranking.ranks_and_order), r"v?maxpd"),
        ("sums over packed bits", counting, r"v?popcntq"),
    ):
        registers = re.findall(rf"\b({pattern})\b.*%([xyz]mm|r)", text)
        yield [loop, " on ".join(max(registers, key=lambda found: found[1])) if registers else "none of x86's"]


if __name__ == "__main__":
    use_one_core()
    print_table(["measure", "found"], overheads())
    print_table(["profile of", "on", "largest parts"], profiles())
    print_table(["µs per evaluation", *WORKLOADS, "largest part on dtlz5/o-10"], costs())
    print_table(["loop", "widest instruction"], vector_instructions())
