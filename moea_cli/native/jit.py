"""The decorators that compile kernels.

None of them uses fast-math: a reordered sum would make a front depend on the processor.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.ccallback import CFunc
from numba.core.compiler import Compiler
from numba.core.dispatcher import Dispatcher
from numba.core.sigutils import normalize_signature
from numba.core.typing import Signature

from moea_cli.native.cache import cache_folder
from moea_cli.native.compilers import HelperCompiler, KernelCompiler
from moea_cli.native.kernel_cache import KernelCache

Array = np.ndarray
# Indexed like an array of whichever type its address holds.
Pointer = Any
Function = TypeVar("Function", bound=Callable[..., object])
Compiled = TypeVar("Compiled", Dispatcher, CFunc)

_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}


def _with_cache(compiled: Compiled, function: Callable[..., object], options: dict[str, object]) -> Compiled:
    if folder := cache_folder(function.__module__):
        compiled._cache = KernelCache(function, folder, options)  # type: ignore[attr-defined]
    return compiled


def _compiled(function: Function, compiler: type[Compiler], options: dict[str, object]) -> Function:
    """Numba would compile it once more for each constant that a kernel passes to it."""
    dispatcher = numba.njit(pipeline_class=compiler, **options)(function)
    template = dispatcher.get_call_template
    dispatcher.get_call_template = lambda given, named: template(tuple(map(numba.types.unliteral, given)), named)
    return cast(Function, dispatcher)


def _cached_kernel(function: Function, counts_references: bool) -> Function:
    options = {"nogil": True, "_nrt": counts_references, **_OPTIONS}
    compiled = _compiled(function, KernelCompiler, options)
    _with_cache(cast(Dispatcher, compiled), function, options)
    return compiled


def kernel(function: Function) -> Function:
    """Compiled without reference counting, which would dominate a short loop. It cannot create arrays."""
    return _cached_kernel(function, counts_references=False)


def allocating_kernel(function: Function) -> Function:
    """A kernel that may create and return arrays."""
    return _cached_kernel(function, counts_references=True)


def pinned(compiled: Function) -> Function:
    """For a kernel that Python calls, always with the same types: it skips the type check after the first call.

    Checking a few named tuples of arrays takes 7 microseconds, as long as twenty evaluations.
    """
    entry = None

    def call(*arguments: object) -> object:
        nonlocal entry
        if entry is None:
            entry = cast(Dispatcher, compiled).compile(tuple(map(numba.typeof, arguments)))
        return entry(*arguments)

    return cast(Function, call)


def inline(function: Function) -> Function:
    """A helper that is compiled into the kernels that call it. Python cannot call it."""
    options = {"forceinline": True, "_nrt": False, "no_cpython_wrapper": True, **_OPTIONS}
    return _compiled(function, HelperCompiler, options)


class Callback:
    """A function that kernels call by address, so they compile once for every problem and encoding."""

    def __init__(self, function: Callable[..., object], signature: Signature) -> None:
        self._function, self._signature = function, signature

    @cached_property
    def _compiled(self) -> CFunc:
        # `numba.cfunc` would compile before the cache could be set.
        options = {"error_model": "numpy", "_nrt": False}
        compiled = CFunc(self._function, normalize_signature(self._signature), locals={}, options=options)
        _with_cache(compiled, self._function, options).compile()
        return compiled

    @property
    def address(self) -> int:
        return cast(int, self._compiled.address)
