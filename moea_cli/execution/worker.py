"""The process that runs tasks. It talks to its supervisor through pickles on its standard streams."""

import ctypes
import gc
import os
import pickle
import queue
import signal
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import BinaryIO, cast

import numpy as np
from numba.core import event

from moea_cli.analysis.measures.nearest import Nearest
from moea_cli.errors import RunError
from moea_cli.execution.failures import failed
from moea_cli.execution.link import Answer, Batch, News
from moea_cli.execution.performer import Performer
from moea_cli.execution.task import Key, Result, Task
from moea_cli.native.cache import cache_root
from moea_cli.native.clock import CompilerWatch
from moea_cli.native.compile_lock import take_turns_compiling
from moea_cli.problems.slow_evaluations import Job

_PR_SET_PDEATHSIG = 1
_OBJECTS_WHILE_COMPILING = 50_000
Message = Task | Job | Result | dict[bytes, bytes] | None


@cache
def _compile_for_tables() -> None:
    """For a worker whose compiler is running anyway. The driver would need longer to start its own than to use it."""
    if cache_root():
        point = np.zeros((1, 2))
        Nearest(point).from_reference(point)
        Nearest(point).from_front(point)


class _Worker(event.Listener):
    def __init__(self, inbox: queue.Queue[Message], replies: BinaryIO) -> None:
        self._inbox, self._replies = inbox, replies
        self._performer = Performer(self.send, self._share, starting=lambda: self.send("start"))
        # The task under way, until the driver has been told that it compiles.
        self._unannounced: Key | None = None
        CompilerWatch(lambda: self.send("pause"), lambda: self.send("resume"))
        # The compiler makes many objects that stay, and each collection would look at them again.
        usual = gc.get_threshold()
        CompilerWatch(lambda: gc.set_threshold(_OBJECTS_WHILE_COMPILING), lambda: gc.set_threshold(*usual))
        take_turns_compiling()
        event.register("numba:compile", self)

    def send(self, message: object) -> None:
        pickle.dump(message, self._replies)
        self._replies.flush()

    def _share(self, batch: Batch, own: Callable[[Job], bytes]) -> dict[bytes, bytes] | None:
        """The supervisor deals out the jobs, some of them to this worker, and then answers."""
        self.send(batch)
        while isinstance(message := self._inbox.get(), Job):
            self.send(Answer(own(message)))
        if isinstance(message, Result):
            raise RunError(message.cause)
        return cast("dict[bytes, bytes] | None", message)

    def on_start(self, compiling: event.Event) -> None:
        module = compiling.data["dispatcher"].py_func.__module__ or ""
        if self._unannounced and module.startswith(("moea_cli.components", "moea_cli.algorithms")):
            self.send(News(self._unannounced, compiling=True))
            self._unannounced = None

    def on_end(self, _: event.Event) -> None:
        pass

    def result(self, task: Task) -> Result:
        self._unannounced = task.key
        try:
            result = self._performer.result(task)
            if self._unannounced is None:
                _compile_for_tables()
            return result
        except (Exception, SystemExit) as error:
            return failed(task.key, error)


def _receive(requests: BinaryIO, inbox: queue.Queue[Message]) -> None:
    """The pipe closes when the supervisor ends, however that happens, and this process ends with it."""
    with suppress(Exception):
        while True:
            inbox.put(pickle.load(requests))
    os._exit(0)


def main() -> None:
    gc.freeze()
    gc.enable()
    if sys.platform == "linux":
        # Also ends a worker that is stuck in code which never lets `_receive` run.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # Users' code may print or read.
    os.dup2(2, 1)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    inbox: queue.Queue[Message] = queue.Queue()
    threading.Thread(target=_receive, args=(requests, inbox), daemon=True).start()
    worker = _Worker(inbox, replies)
    with suppress(BrokenPipeError):
        while True:
            result = worker.result(cast(Task, inbox.get()))
            sys.stdout.flush()
            worker.send(result)
    os._exit(0)
