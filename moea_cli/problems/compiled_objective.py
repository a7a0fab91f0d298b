"""Gives users' objective functions an address, so that the same kernels run them as built-in problems."""

import ctypes
from collections.abc import Callable
from typing import Protocol

import numba
import numpy as np
from numba import types
from numba.core.ccallback import CFunc
from numba.core.errors import NumbaError

from moea_cli.native.intrinsics import call_address, pointer, row_address
from moea_cli.native.jit import Array, Pointer
from moea_cli.problems.base import WORST, objective_function, objective_signature, record
from moea_cli.problems.definition import Problem
from moea_cli.problems.recent_records import RecentRecords, Table, keep, recall
from moea_cli.problems.user_functions import read_variables, store_numbers


class _State(Table, Protocol):
    """The table is that of the recent records."""

    # Addresses: of a compiled function or 0, and of a word that it sets if it has no finite result.
    compiled: int
    declined: int
    # Of a Python function without arguments, of the genome that it reads, and of the record that it writes.
    python: int
    genome: int
    answer: int
    signs: int
    words: int
    # Whether the relay itself uses the table, and how many evaluations it has answered while it did.
    remembers: int
    answered: int


_STATE, _STATE_TYPE = record(**dict.fromkeys([*Table.__annotations__, *_State.__annotations__], np.int64))


@objective_function(types.uint64, _STATE_TYPE)
def _relay(x: Pointer, n: int, f: Pointer, m: int, violation: Pointer, state: _State) -> None:
    if state.compiled:
        declined = pointer(state.declined, np.uint64)
        declined[0] = 0
        call_address(state.compiled, (x, n, f, m, violation, state.declined))
        if not declined[0]:
            return

    genome, answer, remembers = pointer(state.genome, np.uint64), pointer(state.answer, np.float64), state.remembers
    for word in range(state.words):
        genome[word] = x[word]
    state.answered += remembers
    if not (remembers and recall(state, state.genome, state.answer)):
        call_address(state.python, ())
        # Python has cleared this if it has no answer.
        if remembers and state.remembers:
            keep(state, state.genome, state.answer)
    for k in range(m):
        f[k] = answer[k] * pointer(state.signs, np.float64)[k]
    violation[0] = answer[m]


class Relay:
    """The objective function that kernels call. ctypes is slow with arguments, so Python gets two buffers instead."""

    def __init__(self, words: int, signs: Array, record_size: int, key_words: int) -> None:
        self.genes, answer = np.zeros((1, words), dtype=np.uint64), np.zeros(record_size, dtype=np.uint8)
        self.state, self.address, self.answer = np.zeros(1, dtype=_STATE), _relay.address, answer.data
        self.recent = RecentRecords(self.state, key_words, record_size // 8)
        self._arrays: dict[str, Array] = {
            "declined": np.zeros(1),
            "genome": self.genes,
            "answer": answer,
            "signs": signs,
        }
        for name, array in self._arrays.items():
            self.state[name] = array.ctypes.data
        self.state["words"] = words

    @property
    def answered(self) -> int:
        return int(self.state["answered"][0])

    def remember(self, itself: bool) -> None:
        """If so, Python is called only for genomes that are not among the recent ones."""
        self.state["remembers"] = itself

    def call_python(self, function: Callable[[], None]) -> None:
        self._callback = ctypes.CFUNCTYPE(None)(function)
        self.state["python"] = ctypes.cast(self._callback, ctypes.c_void_p).value

    def call_compiled(self, adapter: CFunc) -> None:
        """From now on Python gets only the solutions that it declines."""
        self.state["compiled"] = adapter.address


def compiled_adapter(problem: Problem) -> CFunc | None:
    """For a Numba function. None if it cannot be compiled: calling it from Python then shows what is wrong."""
    function, kind, words = problem.function, problem.variables.kind, problem.variables.words
    maximised, constraints, dtype = problem.maximised, problem.constraints, np.float64 if kind == "real" else np.int64
    bits = problem.variables.bits_per_variable
    call = numba.njit(lambda x: function(x.reshape(1, -1))) if problem.batch else function
    both = call if constraints else numba.njit(lambda x: (call(x), 0.0))

    def adapter(genome: Pointer, n: int, f: Pointer, m: int, violation: Pointer, declined: Pointer) -> None:
        genes, x, out = numba.carray(genome, words), np.empty(n, dtype), np.empty(m + max(constraints, 1))
        read_variables(row_address(genes, 0), bits, x)
        try:
            objectives, limits = both(x)
            valid = store_numbers(objectives, out[:m]) and store_numbers(limits, out[m:])
        except Exception:
            valid = False
        if valid:
            violation[0] = 0.0
            for k in range(m):
                f[k] = -out[k] if maximised[k] else out[k]
            for k in range(constraints):
                violation[0] += min(max(out[m + k], 0.0), WORST)
        else:
            declined[0] = 1

    try:
        return numba.cfunc(objective_signature(types.uint64, types.CPointer(types.uint64)))(adapter)
    except (NumbaError, TypeError):
        return None
