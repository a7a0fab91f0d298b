"""The manual's wrapped program: killed at chosen moments, and shared among workers."""

import json
import os
import re
import signal
import subprocess
import sys
from collections import Counter
from pathlib import Path

import numpy as np
import psutil
import pytest
from support import MOEA, ROOT, alive, flat, fronts, moea, wait_until, write

from moea_cli.execution.link import Roster
from moea_cli.execution.watch import Watch
from moea_cli.store.journal import Journal

BLOCKS = dict(re.findall(r"^```\w+ (\S+)\n(.*?)^```", (ROOT / "docs/own-problems.md").read_text(), re.M | re.S))
# Each call leaves a line with its worker and its input.
LOGGING = """import os, sys
with open(os.environ["CALLS"], "a") as log, open(sys.argv[1]) as deck:
    log.write(f"{os.getppid()} {deck.read()!r}\\n")
"""
SLEEPER = """
    import os, random, time
    import numpy as np
    from moea_cli import Integer, Problem

    def function(x):
        with open(os.environ["CALLS"], "a") as log:
            log.write(f"{os.getpid()} {x.tolist()}\\n")
        if len(open(os.environ["CALLS"]).readlines()) == int(os.environ.get("FAIL_AT", 0)) or "BROKEN" in os.environ:
            raise OSError("no licence")
        time.sleep(0.025)
        return x[0] + np.random.normal(), 9 - x[0] + x[1] + random.random()

    problem = Problem(function, Integer(0, 9, 2), 2, noisy=True)
"""
JOURNAL = Path("results/beam/beam/nsga2/run-001.journal")


def write_example(folder, patch):
    for name in ("beam.py", "beam.yaml", "current.csv"):
        write(folder / name, BLOCKS[name])
    write(folder / "solver.py", LOGGING + BLOCKS["solver.py"])
    patch.setenv("CALLS", str(folder / "calls.txt"))


def calls(folder=Path()):
    """Pairs of a worker and an input."""
    path = folder / "calls.txt"
    return [line.partition(" ")[::2] for line in path.read_text().splitlines()] if path.exists() else []


def record(folder="results"):
    return json.loads(next(Path(folder).rglob("run-001.json")).read_text())


@pytest.fixture(scope="module")
def alone(tmp_path_factory):
    """The fronts, the inputs and the JSON of an uninterrupted run with one worker."""
    folder = tmp_path_factory.mktemp("alone")
    with pytest.MonkeyPatch.context() as patch:
        write_example(folder, patch)
        moea("run", folder / "beam.yaml", "--out", folder / "results", "-j", 1)
    inputs = [deck for _, deck in calls(folder)]
    assert len(set(inputs)) == len(inputs) and record(folder)["failures"]
    return fronts(folder / "results"), inputs, record(folder)


def assert_as_if_alone(alone, most_repeats):
    expected, inputs, stored = alone
    made = Counter(deck for _, deck in calls())
    assert fronts("results") == expected and set(made) == set(inputs) and made.total() - len(inputs) <= most_repeats
    assert record()["first_failures"] == stored["first_failures"] and record()["failures"] == stored["failures"]
    assert not JOURNAL.exists()


@pytest.mark.parametrize("backend", ["local", "dask"])
def test_killed_at_several_moments_it_repeats_only_what_was_in_flight(here, monkeypatch, start, alone, backend):
    write_example(here, monkeypatch)
    command = [*MOEA, "run", "beam.yaml", "-j", "2", "--backend", backend]
    for sent, moment in [(signal.SIGKILL, 7), (signal.SIGTERM, 70), (signal.SIGKILL, 150)]:
        driver = start(*command, stderr=subprocess.PIPE)
        wait_until(lambda moment=moment, driver=driver: len(calls()) >= moment or driver.poll() is not None)
        workers = psutil.Process(driver.pid).children(recursive=True)
        os.killpg(driver.pid, sent)
        errors = driver.communicate()[1].decode()
        assert ("continues from" in errors) == (moment > 7) and not list(here.rglob("run-001.json"))
        wait_until(lambda workers=workers: not any(map(alive, workers)))
        assert "evaluations kept so far" in moea("status", "results").stdout
        with JOURNAL.open("ab") as journal:
            journal.write(b"\n0123abcd 00ff")
    subprocess.run(command, check=True)
    # At each moment two calls were under way, and on a cluster two more results may have been travelling.
    assert_as_if_alone(alone, 3 * (2 if backend == "local" else 4))


def test_a_run_whose_dask_worker_is_lost_goes_on_and_one_whose_driver_is_lost_stops(here, monkeypatch, start, alone):
    import distributed

    write_example(here, monkeypatch)
    dask, quiet = [sys.executable, "-m", "dask"], {"stderr": subprocess.DEVNULL}
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    start(*dask, "scheduler", *local, "--port", "0", "--scheduler-file", "scheduler.json", **quiet)
    with distributed.Client(scheduler_file="scheduler.json", timeout=120, set_as_default=False) as client:
        address = client.scheduler.address
        workers = [start(*dask, "worker", address, *local, "--nthreads", "1", "--no-nanny", **quiet) for _ in range(2)]
        client.wait_for_workers(2, timeout=120)

    driver = start(*MOEA, "run", "beam.yaml", "--scheduler", address)
    wait_until(lambda: len(calls()) >= 10)
    child = psutil.Process(int(calls()[0][0]))
    driver.kill()
    wait_until(lambda: not alive(child))
    before = len(calls())
    assert before < 60

    driver = start(*MOEA, "run", "beam.yaml", "--scheduler", address)
    wait_until(lambda: len(calls()) >= before + 40)
    # The run's own worker makes the first call.
    owner = psutil.Process(int(calls()[before][0])).ppid()
    next(worker for worker in workers if worker.pid == owner).kill()
    assert driver.wait() == 0
    assert_as_if_alone(alone, 16)


@pytest.fixture
def sleeper(here, monkeypatch):
    write("sleeper.py", SLEEPER)
    monkeypatch.setenv("CALLS", str(here / "calls.txt"))

    def run(*options, algorithm="nsga2", budget="fes: 40", keys="", code=0):
        instance = f"{{name: p, python: 'sleeper.py:problem', {keys}}}"
        write("x.yaml", f"runs: 1\n{budget}\nalgorithm: {{name: {algorithm}, population: 10}}\ninstance: {instance}")
        return flat(moea("run", "x.yaml", *options, code=code).stderr)

    return run


def test_a_noisy_run_is_the_same_for_any_workers_and_the_bar_moves_within_it(sleeper, monkeypatch):
    shares, hear = [], Watch.hear
    monkeypatch.setattr(Watch, "hear", lambda watch, news: shares.append(news.share) or hear(watch, news))
    sleeper("--debug", "--out", "one", budget="fes: 200")
    assert len(calls()) == 200 and shares[-1] == 1 and len(set(shares)) > 100
    assert "spare" not in sleeper("-j", 2, "--out", "two", budget="fes: 200")
    assert fronts("two") == fronts("one") and len(calls()) == 400 and len({worker for worker, _ in calls()[200:]}) == 2


def test_a_failed_steady_state_run_continues_and_says_that_it_cannot_share(sleeper, monkeypatch):
    assert "moead on p cannot use the spare workers" in sleeper("-j", 2, "--out", "whole", algorithm="moead")
    monkeypatch.setenv("FAIL_AT", "65")
    errors = sleeper("-j", 1, algorithm="moead", code=1)
    assert "OSError: no licence" in errors and "spare" not in errors
    assert "continues from 24 kept evaluations" in sleeper("--debug", algorithm="moead", keys="on_failure: infeasible")
    assert fronts("results") == fronts("whole") and len(calls()) == 81 and record()["seconds"] > 40 * 0.025


def test_an_exception_in_a_helper_fails_the_run_with_its_traceback(sleeper, here):
    helper = "if os.getpid() != int(open(os.environ['CALLS']).read().split()[0]):"
    write("sleeper.py", re.sub(r"if len\(open.*", helper, SLEEPER))
    assert "sleeper.py, line 9: OSError: no licence" in sleeper("-j", 2, budget="fes: 5000", code=1)
    assert "line 9, in function" in next(here.rglob("run-001.error")).read_text()


def test_a_budget_in_seconds_goes_on_from_where_it_was(sleeper, monkeypatch):
    monkeypatch.setenv("FAIL_AT", "36")
    sleeper("-j", 1, budget="seconds: 60", code=1)
    sleeper("--debug", budget="seconds: 0.5")
    assert record()["fes"] <= 20 and len(calls()) == 36


def test_a_journal_is_void_after_an_edit_or_when_nothing_worked(sleeper, monkeypatch, here):
    monkeypatch.setenv("FAIL_AT", "9")
    sleeper("-j", 1, code=1)
    write("sleeper.py", SLEEPER.replace("raise", "time.sleep(0.025); raise"))
    monkeypatch.setenv("BROKEN", "1")
    errors = sleeper("-j", 1, keys="on_failure: infeasible", code=1)
    assert "all of the first 40 evaluations failed" in errors and "continues" not in errors
    monkeypatch.delenv("BROKEN")
    assert "continues" not in sleeper("--debug", keys="on_failure: infeasible") and record()["failures"] == 0


def test_a_quick_run_keeps_and_shares_nothing(here, monkeypatch):
    # Clocks that stand still, so that a busy machine cannot make the function look slow.
    monkeypatch.setattr("moea_cli.problems.user_evaluator.search_clock", lambda: 0.0)
    monkeypatch.setattr("moea_cli.problems.user_evaluator.perf_counter", lambda: 0.0)
    monkeypatch.setattr("moea_cli.problems.compiled_objective.perf_counter", lambda: 0.0)
    heard = []
    monkeypatch.setattr(Watch, "hear", lambda _, news: heard.append(news))
    write("p.py", "from moea_cli import *\nproblem = Problem(lambda x: x, Real(0, 1, 2), 2)")
    moea(
        "run",
        write("x.yaml", "runs: 1\nfes: 900\nalgorithm: nsga2\ninstance: {name: p, python: 'p.py:problem'}"),
        "--debug",
    )
    assert not any(news.evaluations or news.sharing for news in heard) and record()["fes"] == 900


def test_damage_to_a_journal_loses_only_the_lines_that_it_touches(tmp_path):
    random, journal = np.random.default_rng(1), Journal(tmp_path / "j", "mine")
    entries = [(random.bytes(16), random.bytes(24), k / 4) for k in range(6)]
    journal.append(entries[:5])
    whole = journal.path.read_bytes()
    for place in range(len(whole)):
        journal.path.write_bytes(whole[:place])
        journal.append(entries[5:])
        assert list(journal.entries()) == [*entries[: place // (len(whole) // 5)], entries[5]]
        journal.path.write_bytes(whole[:place] + b"\xff" + whole[place + 1 :])
        assert set(journal.entries()) < set(entries[:5]) and len(list(journal.entries())) >= 3
    assert not list(Journal(journal.path, "another's").entries())


def test_spare_workers_are_dealt_out_to_the_runs_that_can_use_them():
    a, b = (0, 1), (0, 2)
    assert [Roster(3, (a, b)).helpers(key, 8) for key in (a, b)] == [3, 2]
    assert Roster(3, (a, b)).helpers(a, 2) == 0 and Roster(1).helpers(a, 4) == 3
