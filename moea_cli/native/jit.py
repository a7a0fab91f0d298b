"""The decorators that compile kernels.

None of them uses fast-math: a reordered sum would make a front depend on the processor.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any, TypeVar

import numba
import numpy as np

from moea_cli.native.cache import cache_folder

Array = np.ndarray
Pointer = Any
Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}


def _cached(decorator: Callable[..., Any], function: Callable[..., Any], **options: Any) -> Any:
    folder = cache_folder(function.__module__)
    # Numba reads this setting while it decorates; users' own kernels keep theirs.
    previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        return decorator(cache=folder is not None, **options)(function)
    finally:
        numba.config.CACHE_DIR = previous


def kernel(function: Function) -> Function:
    """Compiled without reference counting, which would dominate a short loop. It cannot create arrays."""
    return _cached(numba.njit, function, nogil=True, _nrt=False, **_OPTIONS)


def allocating_kernel(function: Function) -> Function:
    """A kernel that may create and return arrays."""
    return _cached(numba.njit, function, nogil=True, _nrt=True, **_OPTIONS)


def pinned(compiled: Any) -> Any:
    """For a kernel that Python calls, always with the same types: it skips the type check after the first call.

    Checking a few named tuples of arrays takes 7 microseconds, as long as twenty evaluations.
    """
    entry = None

    def call(*arguments: Any) -> Any:
        nonlocal entry
        if entry is None:
            entry = compiled.compile(tuple(map(numba.typeof, arguments)))
        return entry(*arguments)

    return call


def inline(function: Function) -> Function:
    """A helper that is compiled into the kernels that call it. Python cannot call it."""
    return numba.njit(forceinline=True, _nrt=False, no_cpython_wrapper=True, **_OPTIONS)(function)


class Callback:
    """A function that kernels call by address, so they compile once for every problem and encoding."""

    def __init__(self, function: Callable[..., Any], signature: Any) -> None:
        self._function, self._signature = function, signature

    @cached_property
    def _compiled(self) -> Any:
        return _cached(numba.cfunc, self._function, sig=self._signature, error_model="numpy", _nrt=False)

    @property
    def address(self) -> int:
        return int(self._compiled.address)
