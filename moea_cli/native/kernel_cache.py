"""Stores and loads compiled kernels in place of Numba's own cache, so that a fault costs only a compile.

Numba's cache raises on a full disk, runs damaged machine code, and can mix up two signatures that are saved at the
same moment. Here each signature has a file of its own, with a checksum. This relies on Numba's private interfaces.
"""

import hashlib
import inspect
import os
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path

import numba
from numba.core.base import BaseContext
from numba.core.caching import NullCache
from numba.core.codegen import Codegen
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

from moea_cli.native.compile_lock import wait_for_turn

_CHECKSUM_BYTES = hashlib.sha256().digest_size


@cache
def _file_checksum(path: str) -> str:
    try:
        return hashlib.sha256(Path(path).read_bytes()).hexdigest()
    except OSError:
        return os.urandom(8).hex()


class KernelCache(NullCache):
    def __init__(self, function: Callable[..., object], folder: Path, options: dict[str, object]) -> None:
        self._function, self._folder, self._options = function, folder, options
        self._source = _file_checksum(inspect.getfile(function))

    def _path(self, signature: object, codegen: Codegen) -> Path:
        function = self._function
        enclosed = dumps(tuple(cell.cell_contents for cell in function.__closure__ or ()))
        code = self._source, function.__code__.co_firstlineno, function.__code__.co_code, enclosed
        build = self._options, numba.config.BOUNDSCHECK, sys.implementation.cache_tag, codegen.magic_tuple()
        key = hashlib.sha256(repr((code, str(signature), build)).encode()).hexdigest()
        return self._folder / f"{function.__name__.strip('<>')}-{key[:20]}.nbc"

    def load_overload(self, signature: object, context: BaseContext) -> CompileResult | None:
        # Numba's cache would load all of the compiler here, which takes most of a second.
        rtsys.initialize(context)
        path = self._path(signature, context.codegen())
        wait_for_turn(self._function.__name__.strip("<>"), path.exists)
        with suppress(Exception):  # Whatever the cause, the kernel is compiled and saved again.
            content = path.read_bytes()
            checksum, payload = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
            if hashlib.sha256(payload).digest() == checksum:
                stored_signature, compiled = pickle.loads(payload)
                if stored_signature == signature:
                    return CompileResult._rebuild(context, *compiled)
        return None

    def save_overload(self, signature: object, result: CompileResult) -> None:
        if result.lifted or result.library.has_dynamic_globals:  # Its addresses hold in this process only.
            return

        path, payload = self._path(signature, result.codegen), dumps((signature, result._reduce()))
        temporary = path.with_suffix(f".{os.urandom(4).hex()}.tmp")
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            temporary.write_bytes(hashlib.sha256(payload).digest() + payload)
            temporary.replace(path)
        except OSError:
            with suppress(OSError):
                temporary.unlink()
