"""Lets one process compile at a time. The others wait, and then find the kernel in the cache."""

from contextlib import suppress

from filelock import FileLock

from moea_cli.native.cache import cache_root
from moea_cli.native.clock import CompilerWatch

# After this many seconds the holder is taken to be suspended, and compiling twice is the lesser evil.
_LONGEST_WAIT = 120


def take_turns_compiling() -> None:
    if (root := cache_root()) is None:
        return
    lock = FileLock(root / "compile.lock")

    def acquire() -> None:
        with suppress(OSError):
            lock.acquire(_LONGEST_WAIT, poll_interval=0.005)

    CompilerWatch(acquire, lock.release)
