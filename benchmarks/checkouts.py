"""This checkout beside another, such as the last release: `python -m benchmarks.checkouts OTHER [PART...]`.

The parts are searches, suite, one-run and first-use. `benchmarks.report` does the same for the report.
"""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from itertools import count
from pathlib import Path

import numpy as np

from benchmarks.auto_runs import CASES
from benchmarks.common import ROOT, command, print_machine, print_table

# In each checkout, on one core: a line that names a run is answered with its microseconds per evaluation.
_SERVER = """
import json, sys
from benchmarks.common import solve, use_one_core
from moea_cli.problems.registry import built_in
use_one_core()
for line in sys.stdin:
    algorithm, problem, options, parameters, seed = json.loads(line)
    print(solve(algorithm, built_in(problem, **options), 50_000, seed, **parameters).seconds * 20, flush=True)
"""
_AS_PEERS = {"neighbours": 20, "delta": 0.9, "nr": 2, "weights": "lattice"}
SEARCHES = [
    ("moead-de", "zdt1", {}, {"population": 100, **_AS_PEERS}),
    ("moead-de", "uf1", {}, {"population": 300, **_AS_PEERS}),
    ("moead", "zdt1", {}, _AS_PEERS),
    ("nsga2", "zdt1", {}, {}),
    ("nsga3", "dtlz2", {"objectives": 5}, {"population": 210}),
    ("moead", "c-400/o-2", {}, {"scalarizing": "tchebycheff", "crossover": "order", **_AS_PEERS}),
    ("moead", "Cu-80/R-800", {}, {"scalarizing": "tchebycheff", **_AS_PEERS}),
    *((name, problem, {}, {}) for problem in ("c-400/o-2", "Cu-80/R-800") for name in ("moead", "eag-moead")),
]
GENETIC = (
    "nsga2 moead moead-de moead-dra ea-moead eag-moead 2eag-moead ag-moead moead-gra maoead-dra moead-dpaw nsga3 "
    "rvea moead-dd maoea-rd age-moea moead-uraw nsga2-sdr cmopso moead-dae"
).replace(" ", ", ")


def _row(title: str, pairs: np.ndarray, summary: Callable[..., np.ndarray] = np.median) -> list[str]:
    theirs, ours = summary(pairs, axis=0)
    return [title, f"{theirs:.3g}", f"{ours:.3g}", f"{theirs / ours:.2f}"]


class Checkouts:
    def __init__(self, other: Path, folder: Path) -> None:
        self._paths, self._folder, self._outs = (other, ROOT), folder, count()
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        self._servers = [
            subprocess.Popen(
                [sys.executable, "-c", _SERVER], cwd=path, env=os.environ | {"PYTHONPATH": str(path)}, **pipes
            )
            for path in self._paths
        ]

    def _costs(self, *run: object) -> list[float]:
        costs = []
        for server in self._servers:
            print(json.dumps(run), file=server.stdin, flush=True)
            costs.append(float(server.stdout.readline()))
        return costs

    def _seconds(self, config: str, fresh: bool = False) -> list[float]:
        (self._folder / "x.yaml").write_text(config)
        seconds = []
        for path, out in zip(self._paths, self._outs, strict=False):
            cache = {"MOEA_CACHE_DIR": str(self._folder / f"kernels-{out}")} if fresh else {}
            usage = command("run", "x.yaml", "--out", out, folder=self._folder, PYTHONPATH=str(path), **cache)
            seconds.append(usage.seconds)
        return seconds

    def searches(self) -> Iterator[list[str]]:
        for run in SEARCHES:
            title = f"{run[0]}, {run[1]}{', as the peers' * ('nr' in run[3])}: µs"
            yield _row(title, np.array([self._costs(*run, seed) for seed in range(31)]))

    def suite(self) -> Iterator[list[str]]:
        for name in ("moead-dpaw", "age-moea", "moead-dd"):
            problems = [(case.name, {"objectives": 3} if case.objectives else {}) for case in CASES["general"]]
            pairs = [self._costs(name, *problem, {"population": 100}, 1) for problem in problems]
            yield _row(f"{name}, the general suite's mean: µs", np.array(pairs), np.mean)

    def one_run(self) -> Iterator[list[str]]:
        config = "runs: 1\nfes: 10000\nalgorithm: nsga2\ninstance: zdt1"
        yield _row("one run of 10,000 evaluations: s", np.array([self._seconds(config) for _ in range(6)][1:]))

    def first_use(self) -> Iterator[list[str]]:
        config = f"runs: 5\nfes: 10000\nalgorithms: [{GENETIC}]\ninstance: zdt1"
        yield _row("first use of 20 algorithms: s", np.array([self._seconds(config, True) for _ in range(3)]))


if __name__ == "__main__":
    print_machine()
    with tempfile.TemporaryDirectory() as scratch:
        both, parts = Checkouts(Path(sys.argv[1]).resolve(), Path(scratch)), sys.argv[2:]
        names = [part.replace("-", "_") for part in parts or ("searches", "suite", "one-run", "first-use")]
        print_table(["", "other", "this", "times as fast"], (row for name in names for row in getattr(both, name)()))
