"""A user's Python or Numba function as a scalarizing function. Whatever it returns, a score is finite."""

import ctypes
import math
from collections.abc import Callable
from contextlib import suppress
from functools import cache

import numba
import numpy as np
from numba import types
from numba.core import cgutils
from numba.core.errors import NumbaError
from numba.extending import intrinsic

from moea_cli.components.decomposition import scalarizing
from moea_cli.components.decomposition.scalarizers import Scalarizer
from moea_cli.components.decomposition.scalarizing import FACTOR, IDEAL, OFFSET
from moea_cli.components.selection.distances import FAR, within_reach
from moea_cli.components.user_function import Function, PythonCallback, UserFunction, UsersPart, for_inlining
from moea_cli.native.bound_function import BoundFunction
from moea_cli.native.intrinsics import keep_scalar, pointer, signed
from moea_cli.native.jit import Array, inline
from moea_cli.problems.base import record

_OFFERED = ("f", "weights")
_STATE, _STATE_TYPE = record(**dict.fromkeys(["arguments", "reals", "failed"], np.int64))


def _value(user: UserFunction, f: Array, weights: Array) -> float:
    result = user({"f": f.copy(), "weights": weights.copy()})
    if not isinstance(result, float | int | np.floating | np.integer) or math.isnan(result):
        raise user.fault(
            f"returned {result!r:.60} for f = {f.tolist()} and weights = {weights.tolist()}. It must return one number."
        )
    return min(max(float(result), -FAR), FAR)


def _array_at(address: int, kind: type, *shape: int) -> Array:
    return np.frombuffer(ctypes.string_at(address, 8 * math.prod(shape)), dtype=kind).reshape(shape)


class _InPython(BoundFunction):
    can_fail = True

    def __init__(self, user: UserFunction, objectives: int) -> None:
        self._user, self._m, self._callback = user, objectives, PythonCallback(self._score, 9, self._zeros)
        super().__init__(self._callback.address, np.zeros(1))

    def _score(
        self,
        state: int,
        frame: int,
        table: int,
        size: int,
        listed: int,
        first: int,
        count: int,
        scores: int,
        objectives: int,
    ) -> None:
        rows, columns = _array_at(frame, np.float64, OFFSET + 1, self._m), _array_at(table, np.float64, self._m, size)
        indices = _array_at(listed, np.int64, count) if listed else np.arange(count)
        if objectives:
            with np.errstate(over="ignore"):
                points = (_array_at(objectives, np.float64, size, self._m)[indices] - rows[IDEAL]) * rows[FACTOR]
            values = [_value(self._user, f, columns[:, first]) for f in points.clip(-FAR, FAR)]
        else:
            values = [_value(self._user, rows[OFFSET], weights) for weights in columns.T[first + indices]]
        ctypes.memmove(scores, np.array(values).tobytes(), 8 * count)

    def _zeros(self, *arguments: int) -> None:
        *_, count, scores, _ = arguments
        ctypes.memset(scores, 0, 8 * count)

    def check(self) -> None:
        self._callback.check()


@intrinsic(prefer_literal=True)
def on_stack(_: object, count: types.IntegerLiteral) -> tuple[object, Callable[..., object]]:
    def generate(context, builder, signature, values):  # type: ignore[no-untyped-def]
        return cgutils.alloca_once(builder, context.get_value_type(types.float64), size=count.literal_value)

    return types.CPointer(types.float64)(count), generate


@inline
def _write_arguments(
    f: Array, weights: Array, frame: int, table: int, size: int, first: int, index: int, objectives: int
) -> None:
    """For one of the indices that `scalarizing._call` describes."""
    m, rows, columns = len(f), pointer(frame, np.float64), pointer(table, np.float64)
    for i in range(m):
        if objectives:
            offset = pointer(objectives, np.float64)[index * m + i] - rows[IDEAL * m + i]
            f[i], weights[i] = within_reach(offset * rows[FACTOR * m + i]), columns[i * size + first]
        else:
            f[i], weights[i] = rows[OFFSET * m + i], columns[i * size + first + index]


@cache
def _adapter(call: Function, m: int) -> Callable[..., None]:
    """The function gets copies. Their length is a constant here, so its loops are unrolled."""

    @for_inlining
    def value_at(state, frame, table, size, first, index, objectives):  # type: ignore[no-untyped-def]
        # On the stack, so that they live in registers once the function is inlined.
        f, weights = numba.carray(on_stack(m), m), numba.carray(on_stack(m), m)
        _write_arguments(f, weights, frame, table, size, first, index, objectives)
        try:
            return float(call((f, weights), state.reals))
        except Exception:
            return np.nan

    def score(state, frame, table, size, listed, first, count, scores, objectives):  # type: ignore[no-untyped-def]
        out, indices = pointer(scores, np.float64), pointer(listed, np.int64)
        # One loop for each use, so that none has a branch and the longest can vectorise.
        if objectives:
            for k in range(count):
                keep_scalar()
                out[k] = value_at(state, frame, table, size, first, indices[k], objectives)
        elif listed:
            for k in range(count):
                keep_scalar()
                out[k] = value_at(state, frame, table, size, first, indices[k], signed(0))
        else:
            for k in range(count):
                out[k] = value_at(state, frame, table, size, first, k, signed(0))

        failed = count
        for k in range(count):
            failed = min(failed, k if np.isnan(out[k]) else count)
            out[k] = within_reach(0.0 if np.isnan(out[k]) else out[k])
        if failed < count and not state.failed:
            kept, state.failed = numba.carray(pointer(state.arguments, np.float64), (2, m)), 1
            index = indices[failed] if listed else failed
            _write_arguments(kept[0], kept[1], frame, table, size, first, index, objectives)

    return numba.cfunc(types.void(_STATE_TYPE, *[types.int64] * 8))(score)


class _InNumba(BoundFunction):
    """Stays in compiled code. A failure is replayed in Python, to explain it."""

    can_fail = True

    def __init__(self, user: UserFunction, objectives: int) -> None:
        self._user, self._arguments, reals = user, np.zeros((2, objectives)), user.reals()
        state = np.array([(self._arguments.ctypes.data, reals.ctypes.data, 0)], dtype=_STATE)
        super().__init__(_adapter(user.caller(_OFFERED), objectives).address, state, reals)  # type: ignore[attr-defined]

    def check(self) -> None:
        if self.memory["failed"][0]:
            with np.errstate(divide="raise"):
                _value(self._user.uncompiled(), *self._arguments)
            raise self._user.fault("raised, or returned NaN. Remove its decorator to find the cause.")


class UsersScalarizer(UsersPart, Scalarizer):
    kind = scalarizing.BY_ADDRESS
    main = _OFFERED

    def bind(self, objectives: int) -> BoundFunction:
        if self.user.compiled:
            # If the adapter cannot be compiled, calling the function from Python shows what is wrong with it.
            with suppress(NumbaError, TypeError):
                return _InNumba(self.user, objectives)
        return _InPython(self.user, objectives)
