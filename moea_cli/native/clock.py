"""A clock that stands still while Numba compiles or loads kernels, so that a run's time is the search's."""

import time
from collections.abc import Callable

from numba.core import event


class CompilerWatch(event.Listener):
    """Calls `start` and `end` around each outermost stretch of compiling or of loading from the cache."""

    def __init__(self, start: Callable[[], None], end: Callable[[], None]) -> None:
        self._start, self._end, self._depth = start, end, 0
        event.register("numba:compiler_lock", self)

    def on_start(self, _: event.Event) -> None:
        self._depth += 1
        if self._depth == 1:
            self._start()

    def on_end(self, _: event.Event) -> None:
        self._depth -= 1
        if self._depth == 0:
            self._end()


class _SearchClock:
    def __init__(self) -> None:
        self._stopped_at = self._stopped_for = 0.0
        CompilerWatch(self._stop, self._resume)

    def _stop(self) -> None:
        self._stopped_at = time.perf_counter()

    def _resume(self) -> None:
        self._stopped_for += time.perf_counter() - self._stopped_at

    def __call__(self) -> float:
        return time.perf_counter() - self._stopped_for


search_clock = _SearchClock()
