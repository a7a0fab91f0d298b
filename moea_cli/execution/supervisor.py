"""Runs each task in a child process of the calling thread, be that a local thread or a Dask worker's.

A process pool loses every running task when one worker dies, and cannot say which was at fault. With one child
per thread, a crash or a hang is pinned on its own run, and a Dask worker survives it.
"""

import os
import pickle
import signal
import subprocess
import threading
import time
import weakref
from contextlib import closing, suppress
from dataclasses import replace

from moea_cli.execution.helpers import Helpers
from moea_cli.execution.launch import worker_process
from moea_cli.execution.link import Answer, Batch, Link, News
from moea_cli.execution.task import Result, Task, versions
from moea_cli.problems.slow_evaluations import Job

_local = threading.local()
_children: "weakref.WeakSet[_Child]" = weakref.WeakSet()


class _EndedEarlyError(Exception):
    """Carries the result of a run that failed while it shared a batch."""


class _Child:
    def __init__(self) -> None:
        self.process = worker_process()
        self._timer: threading.Timer | None = None
        self._deadline, self._timed_out = 0.0, False
        _children.add(self)

    def _kill(self) -> None:
        """With the programs that a user's function started."""
        if hasattr(os, "killpg") and self.process.returncode is None:
            with suppress(OSError):
                os.killpg(self.process.pid, signal.SIGKILL)
        self.process.kill()

    def stop(self) -> None:
        self._kill()
        self.process.wait()

    def _expire(self) -> None:
        self._timed_out = True
        self._kill()

    def _count_down(self, seconds: float) -> None:
        self._deadline, self._timer = time.monotonic() + seconds, threading.Timer(seconds, self._expire)
        self._timer.daemon = True
        self._timer.start()

    def _hold(self) -> float | None:
        """Stops the countdown, if one is running, and returns what is left of it."""
        timer, self._timer = self._timer, None
        if timer is None:
            return None
        timer.cancel()
        return self._deadline - time.monotonic()

    def _exchange(self, request: object, task: Task, link: Link | None) -> Result | Batch | Answer:
        """Sends the request, and attends to the child until it replies."""
        assert self.process.stdin and self.process.stdout
        pickle.dump(request, self.process.stdin)
        self.process.stdin.flush()
        left = None
        while True:
            message = pickle.load(self.process.stdout)
            if link and link.abandoned():
                self.stop()
                raise EOFError
            if isinstance(message, Result | Batch | Answer):
                return message
            if isinstance(message, News) and link:
                link.tell(message)
            elif message == "start" and task.time_limit:
                self._count_down(task.time_limit)
            elif message == "pause":
                left = self._hold()
            elif message == "resume" and left is not None:
                self._count_down(left)

    def _converse(self, task: Task, link: Link | None) -> Result:
        def own(job: Job) -> bytes:
            reply = self._exchange(job, task, link)
            if isinstance(reply, Result):
                raise _EndedEarlyError(reply)
            assert isinstance(reply, Answer)
            return reply.record

        reply = self._exchange(task, task, link)
        if isinstance(reply, Result):
            return reply
        assert link is not None
        with closing(Helpers(task, link)) as helpers:
            while isinstance(reply, Batch):
                records = helpers.evaluate(reply, own)
                reply = self._exchange(helpers.failure or records, task, link)
        assert isinstance(reply, Result)
        return replace(reply, traceback=helpers.failure.traceback) if helpers.failure and reply.cause else reply

    def run(self, task: Task, link: Link | None) -> Result:
        try:
            return self._converse(task, link)
        except _EndedEarlyError as ended:
            return ended.args[0]
        except (EOFError, OSError, pickle.UnpicklingError):
            with suppress(subprocess.TimeoutExpired):
                self.process.wait(5)
            self.stop()
            return Result(task.key, cause=self._cause_of_death(task))
        finally:
            self._hold()

    def _cause_of_death(self, task: Task) -> str:
        code = self.process.returncode
        if self._timed_out:
            return f"it passed the time limit of {task.time_limit:g} s."
        if code < 0:
            return f"its worker was killed by signal {-code} ({signal.strsignal(-code)}): a crash, or no memory."
        return f"its worker exited with code {code}."


def run_supervised(task: Task, expected: dict[str, str], link: Link | None = None) -> Result:
    """A helper's job needs no link."""
    if versions() != expected:
        return Result(task.key, cause=f"its worker has other versions than the driver: {versions()}.")
    if getattr(_local, "child", None) is None or _local.child.process.poll() is not None:
        _local.child = _Child()
    return _local.child.run(link.resumed(task) if link else task, link)


def stop_children() -> None:
    for child in list(_children):
        child.stop()
