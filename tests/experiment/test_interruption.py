"""Real processes, killed at chosen moments."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest
from support import MOEA, alive, fronts, moea, table, wait_until, write

PROBLEM = """
    import time
    from helper import second
    from moea_cli import Problem, Real

    def function(x):
        time.sleep(0.01)
        return second(x)

    problem = Problem(function, Real(0, 1, 2), 2, batch=True)
"""
CONFIG = """
    runs: 24
    fes: 100
    algorithm: {name: nsga2, population: 10}
    instances: [{name: slow, python: "slow.py:problem"}, c-10/o-2]
"""


def stored(folder):
    return len(list(Path(folder).glob("x/*/*/run-*.json")))


def write_inputs(folder):
    write(folder / "helper.py", "def second(x):\n    return x * [1, -1] + x[:, ::-1] ** 2")
    write(folder / "slow.py", PROBLEM)
    return write(folder / "x.yaml", CONFIG)


@pytest.fixture(scope="module")
def uninterrupted(tmp_path_factory):
    folder = tmp_path_factory.mktemp("uninterrupted")
    moea("run", write_inputs(folder), "--out", folder / "results")
    return fronts(folder / "results")


def test_killed_at_several_moments_it_still_gives_the_same_fronts(here, uninterrupted, start):
    write_inputs(here)
    for sent, more_runs in [
        (signal.SIGKILL, 0),
        (signal.SIGINT, 3),
        (signal.SIGTERM, 3),
        (signal.SIGKILL, 1),
        (signal.SIGKILL, 4),
    ]:
        wanted = stored("results") + more_runs
        driver = start(*MOEA, "run", "x.yaml", "--jobs", "2", stderr=subprocess.PIPE)
        # The first worker starts before the experiment is registered.
        wait_until(Path("results/x/manifest.json").exists)
        wait_until(lambda wanted=wanted, pid=driver.pid: stored("results") >= wanted and psutil.Process(pid).children())
        workers = psutil.Process(driver.pid).children(recursive=True)
        os.killpg(driver.pid, sent)
        errors = driver.communicate()[1].decode()
        assert driver.returncode == (-9 if sent == signal.SIGKILL else 130) and "Traceback" not in errors
        wait_until(lambda workers=workers: not any(map(alive, workers)))
        status = moea("status", "results").stdout
        assert f"{stored('results')} done" in status and "0 failed" in status and "damaged" not in status
    assert stored("results") < 48 and len(table("results")) == 2
    moea("run", "x.yaml")
    assert fronts("results") == uninterrupted and not list(here.rglob("*.tmp"))


def test_commands_that_share_a_folder_do_not_corrupt_it(here, uninterrupted, start):
    write_inputs(here)
    commands = [
        start(*MOEA, "run", "x.yaml", "-j", "1", *shard) for shard in ([], [], ["--shard", "1/2"], ["--shard", "2/2"])
    ]
    assert [command.wait() for command in commands] == [0] * 4
    assert "48 done, 0 missing, 0 failed\n" in moea("status", "results").stdout
    assert fronts("results") == uninterrupted


def test_a_dask_cluster_that_loses_a_worker_gives_the_same_fronts(here, uninterrupted, start):
    import distributed

    dask = [sys.executable, "-m", "dask"]
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    start(*dask, "scheduler", *local, "--port", "0", "--scheduler-file", "scheduler.json", stderr=subprocess.DEVNULL)
    with distributed.Client(scheduler_file="scheduler.json", timeout=120, set_as_default=False) as client:
        address = client.scheduler.address
        config = write_inputs(here / "driver")
        driver = start(*MOEA, "run", config, "--backend", "dask", "--scheduler", address)
        # The driver has read the user's files by now. The workers can get them only from it.
        wait_until(Path("results/x/manifest.json").exists)
        for name in ("slow.py", "helper.py"):
            (here / "driver" / name).unlink()
        workers = []
        for name in ("first", "second"):
            (here / name).mkdir()
            options = [*local, "--nthreads", "1", "--no-nanny"]
            workers.append(start(*dask, "worker", address, *options, cwd=here / name, stderr=subprocess.DEVNULL))
        client.wait_for_workers(2, timeout=120)
    wait_until(lambda: stored("results") >= 4 or driver.poll() is not None)
    workers[0].kill()
    assert stored("results") < 48 and driver.wait() == 0
    assert fronts("results") == uninterrupted
    assert not list((here / "second").rglob("run-*"))


def test_a_local_dask_cluster_gives_the_same_fronts(here, uninterrupted):
    subprocess.run([*MOEA, "run", write_inputs(here), "--backend", "dask", "--runs", "2"], check=True)
    assert len(fronts("results")) == 4 and fronts("results").items() < uninterrupted.items()


def test_workers_with_other_versions_are_refused(here, monkeypatch):
    from moea_cli.execution import backends

    ours = backends.versions()
    monkeypatch.setattr(backends, "versions", lambda: ours | {"numba": "0.1"})
    error = moea("run", write_inputs(here), "--backend", "dask", "--jobs", 1, code=2).stderr
    assert f"has numba {ours['numba']} (here 0.1)" in error and not stored("results")
