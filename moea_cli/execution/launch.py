"""Starts worker processes. It imports nothing heavy, so that a worker can load while the command still does."""

import json
import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

_THREAD_POOLS = ("OMP", "OPENBLAS", "MKL", "BLIS", "NUMBA", "NUMEXPR")
# Importing makes little garbage, so collecting would only slow it down. `main` turns the collector on again.
_START = (
    "import gc, json, sys; gc.disable(); sys.path[:] = json.loads(sys.argv[1]); "
    "import moea_cli.execution.worker as w; w.main()"
)
_waiting: list[subprocess.Popen[bytes]] = []


def _started() -> subprocess.Popen[bytes]:
    one_thread = {f"{pool}_NUM_THREADS": "1" for pool in _THREAD_POOLS} | {"VECLIB_MAXIMUM_THREADS": "1"}
    return subprocess.Popen(
        [sys.executable, "-P", "-c", _START, json.dumps(list(map(str, sys.path)))],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | one_thread,
        # Ctrl-C is for the driver, which then stops its children. Windows heeds only the flag.
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )


def worker_process() -> subprocess.Popen[bytes]:
    with suppress(IndexError):
        if (process := _waiting.pop()).poll() is None:
            return process
    return _started()


@contextmanager
def one_worker_ready() -> Iterator[None]:
    """It is stopped at the end if no run has taken it."""
    _waiting.append(_started())
    try:
        yield
    finally:
        while _waiting:
            with _waiting.pop() as process:
                process.kill()
