"""Gives users' objective functions an address, so that the same kernels run them as built-in problems."""

from collections.abc import Callable
from time import perf_counter
from typing import Protocol

import numba
import numpy as np
from numba import types
from numba.core.ccallback import CFunc
from numba.core.errors import NumbaError

from moea_cli.native.intrinsics import call_address, pointer, row_address
from moea_cli.native.jit import Pointer, inline
from moea_cli.native.python_objects import (
    as_float,
    call,
    call_with,
    keep_error,
    length,
    release,
    return_lock,
    take_lock,
)
from moea_cli.problems.base import WORST, objective_function, objective_signature, record
from moea_cli.problems.definition import Problem
from moea_cli.problems.plain_results import CLASSES, Form, read_record
from moea_cli.problems.recent_records import RecentRecords, Table, digest_of, keep, recall
from moea_cli.problems.user_functions import read_variables, store_numbers

# Gets a call's result, its exception if it raised one instead, and its seconds.
Review = Callable[[object, BaseException | None, float], None]


class _State(Table, Form, Protocol):
    """The table is that of the recent records."""

    # Addresses: of a compiled function or 0, and of a word that it sets if it has no finite result.
    compiled: int
    declined: int
    # Of Python functions: the user's, one that gives its argument, a clock, and the two of `Relay.call_python`.
    function: int
    argument: int
    clock: int
    careful: int
    review: int
    # Of the genome that they read, of the record that they write, of the objectives' signs, and of _SLOW and _TAKEN.
    genome: int
    answer: int
    signs: int
    times: int
    # Of the list of the exceptions that they raised, and of room for fetching one.
    errors: int
    fetched: int
    words: int
    # Whether the relay goes the lean way, and how many evaluations it has answered while it did.
    is_lean: int
    answered: int


# The seconds from which a call is slow, and those that the last one took.
_SLOW, _TAKEN = range(2)
_FIELDS = [*Table.__annotations__, *Form.__annotations__, *_State.__annotations__]
_STATE, _STATE_TYPE = record(**dict.fromkeys(_FIELDS, np.int64))


@inline
def _seconds(state: _State) -> float:
    now = call(state.clock)
    seconds = as_float(now)
    release(now)
    return seconds


@inline
def _finish(state: _State, result: int) -> None:
    if not result:
        keep_error(state.errors, state.fetched)
    release(result)


@inline
def _answer_leanly(state: _State, digest: int, m: int) -> None:
    started = _seconds(state)
    if recall(state, state.genome, digest, state.answer):
        return

    argument = call(state.argument)
    result = call_with(state.function, argument) if argument else 0
    if not result:
        keep_error(state.errors, state.fetched)
    release(argument)

    times = pointer(state.times, np.float64)
    times[_TAKEN] = _seconds(state) - started
    if result and times[_TAKEN] <= times[_SLOW] and read_record(state, result, state.answer, m):
        keep(state, state.genome, digest, state.answer)
    else:
        _finish(state, call_with(state.review, result if result else state.errors))
    release(result)


@objective_function(types.uint64, _STATE_TYPE)
def _relay(x: Pointer, n: int, f: Pointer, m: int, violation: Pointer, state: _State) -> None:
    if state.compiled:
        declined = pointer(state.declined, np.uint64)
        declined[0] = 0
        call_address(state.compiled, (x, n, f, m, violation, state.declined))
        if not declined[0]:
            return

    genome, answer = pointer(state.genome, np.uint64), pointer(state.answer, np.float64)
    for word in range(state.words):
        genome[word] = x[word]
    state.answered += state.is_lean

    digest, lock = digest_of(state, state.genome) if state.is_lean else 0, take_lock()
    # After an exception there are no more calls.
    if not length(state.errors):
        if state.is_lean:
            _answer_leanly(state, digest, m)
        else:
            _finish(state, call(state.careful))
    return_lock(lock)

    for k in range(m):
        f[k] = answer[k] * pointer(state.signs, np.float64)[k]
    violation[0] = answer[m]


class Relay:
    """The objective function that kernels call. It passes genomes and records to Python through two buffers."""

    def __init__(self, problem: Problem, key_words: int, slow_seconds: float) -> None:
        words, signs = problem.variables.words, np.where(problem.maximised, -1.0, 1.0)
        self.genes, answer = np.zeros((1, words), dtype=np.uint64), np.zeros(len(signs) + 1 + problem.constraints)
        self.state, self.address, self.answer = np.zeros(1, dtype=_STATE), _relay.address, answer.data.cast("B")
        self.recent = RecentRecords(self.state, key_words, len(answer))
        self.state["words"], self.state["constraints"], self.state["batch"] = words, problem.constraints, problem.batch

        self._alive: dict[str, object] = {}
        self._errors: list[BaseException] = []
        self._times, argument = np.array([slow_seconds, 0.0]), problem.variables.reader(self.genes, problem.batch)
        self._point_to(function=problem.function, argument=argument, clock=perf_counter, times=self._times)
        self._point_to(errors=self._errors, **CLASSES)
        self._point_to(declined=np.zeros(1), fetched=np.zeros(3), genome=self.genes, answer=answer, signs=signs)

    def _point_to(self, **fields: object) -> None:
        self._alive |= fields
        for name, value in fields.items():
            self.state[name] = value.ctypes.data if isinstance(value, np.ndarray) else id(value)

    @property
    def answered(self) -> int:
        return int(self.state["answered"][0])

    def go_lean(self, lean: bool) -> None:
        """If so, Python is called only for genomes that are not among the recent ones."""
        self.state["is_lean"] = lean

    def call_python(self, careful: Callable[[], None], review: Review) -> None:
        """Both write the answer. `review` does so after a lean call that raised, was slow or gave no plain result."""

        def reviewed(result: object) -> None:
            review(result, self._errors.pop() if self._errors else None, float(self._times[_TAKEN]))

        self._point_to(careful=careful, review=reviewed)

    def check(self) -> None:
        if self._errors:
            raise self._errors.pop()

    def call_compiled(self, adapter: CFunc) -> None:
        """From now on Python gets only the solutions that it declines."""
        self.state["compiled"] = adapter.address


def compiled_adapter(problem: Problem) -> CFunc | None:
    """For a Numba function. None if it cannot be compiled: calling it from Python then shows what is wrong."""
    function, kind, words = problem.function, problem.variables.kind, problem.variables.words
    maximised, constraints, dtype = problem.maximised, problem.constraints, np.float64 if kind == "real" else np.int64
    bits = problem.variables.bits_per_variable
    single = numba.njit(lambda x: function(x.reshape(1, -1))) if problem.batch else function
    both = single if constraints else numba.njit(lambda x: (single(x), 0.0))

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
