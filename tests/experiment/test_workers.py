"""When workers start and end, what they are given first, and what the bar says meanwhile."""

import json
from pathlib import Path

import psutil
from support import moea, write

from moea_cli.config.plan import read_plan
from moea_cli.execution.backends import local_backend
from moea_cli.execution.progress import RunProgress
from moea_cli.execution.run_experiment import RunOptions, check_configs
from moea_cli.execution.runner import Runner
from moea_cli.execution.watch import Onlooker

CONFIG = "runs: 3\nfes: 200\nalgorithms: [nsga2, moead]\ninstance: zdt1"


def test_workers_last_from_one_dispatch_to_the_next(here):
    (agenda,) = check_configs([write("x.yaml", CONFIG)], RunOptions())
    task = Runner(agenda, None, None)._template(0)
    with local_backend(2, Onlooker()) as dispatch:
        results = [result for _ in range(4) for result in dispatch(lambda: [task] * 3)]
    assert [result.cause for result in results] == [None] * 12
    assert len({result.process for result in results}) <= 2


def test_one_run_of_each_algorithm_comes_before_the_rest(here):
    moea("run", write("x.yaml", CONFIG), "-j", 1)
    records = [json.loads(path.read_text()) for path in Path("results").rglob("run-*.json")]
    assert [record["run"] for record in sorted(records, key=lambda record: record["started"])] == [1, 1, 2, 3, 2, 3]


def test_the_worker_that_starts_early_ends_with_a_refused_config(here):
    before = set(psutil.Process().children())
    moea("run", write("x.yaml", CONFIG.replace("zdt1", "zdt0")), code=2)
    assert set(psutil.Process().children()) <= before


def test_while_kernels_compile_the_bar_counts_the_algorithms_that_have_got_going(here):
    progress = RunProgress(read_plan(write("x.yaml", CONFIG)).cells, [{1, 2, 3}, {1, 2, 3}], hidden=False)
    with progress.bar as bar:
        assert bar.desc == "0/6 runs"
        progress.compiling()
        progress.advance((0, 1), 0.0)
        assert bar.desc == "compiled 0/2 algorithms, 0/6 runs"
        progress.advance((0, 1), None)
        assert bar.desc == "compiled 1/2 algorithms, 1/6 runs"
        progress.advance((1, 1), 0.5)
        assert bar.desc == "1/6 runs"
