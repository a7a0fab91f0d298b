"""A user's Python or Numba function as a crossover or a mutation. Whatever it returns, the child is a valid genome."""

import ctypes
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cache

import numba
import numpy as np
from numba import types
from numba.core.errors import NumbaError

from moea_cli.components.parts import NUMBERS
from moea_cli.components.user_function import Function, PythonCallback, UserFunction, UsersPart, for_inlining
from moea_cli.components.variation.operator import Crossover, Mutation, Rate, chance_per_variable
from moea_cli.native.bound_function import BoundFunction
from moea_cli.native.intrinsics import copy_bytes, pointer
from moea_cli.native.jit import Array, inline
from moea_cli.native.vector_math import clipped
from moea_cli.problems.base import record
from moea_cli.problems.encoding import Encoding
from moea_cli.problems.user_functions import read_variables, store_numbers

# A mutation's x is offered in the place of `first`.
_GENOMES = ("current", "first", "second", "best")
_OFFERED = (*_GENOMES, "lower", "upper", "rate")
_STATE, _STATE_TYPE = record(
    **dict.fromkeys(["variables", "bounds", "result", "reals", "failed"], np.int64), rate=np.float64
)


def _variables_type(encoding: Encoding) -> type:
    return np.float64 if encoding.kind in ("real", "mixed") else np.int64


def _genome(user: UserFunction, encoding: Encoding, result: object) -> Array:
    try:
        x = np.asarray(result, dtype=float)
        if x.shape != (encoding.size,):
            raise ValueError(f"expected {encoding.size} variables, not {result!r:.60}")
        if encoding.fits(NUMBERS) and np.isfinite(x).all():
            x = encoding.nearest(x)
        return encoding.checked_genes(x)
    except (TypeError, ValueError) as error:
        raise user.fault(f"must return the child's variables: {str(error).split('. np.')[0]}.") from None


class _InPython(BoundFunction):
    can_fail = True

    def __init__(self, user: UserFunction, encoding: Encoding, rate: float, mutating: bool) -> None:
        self._user, self._encoding, self._bytes = user, encoding, 8 * encoding.words
        self._bounds: Array = np.array([encoding.lower, encoding.upper]).astype(_variables_type(encoding))
        self._rate = rate
        if mutating:
            self._callback = PythonCallback(self._mutate, 4, lambda *_: None)
        else:
            self._callback = PythonCallback(self._cross, 9, self._copy)
        super().__init__(self._callback.address, np.zeros(1))

    def _cross(self, rng: int, state: int, n: int, *addresses: int) -> None:
        self._vary(dict(zip(_GENOMES, addresses, strict=False)), addresses[len(_GENOMES)])

    def _copy(
        self, rng: int, state: int, n: int, current: int, first: int, second: int, best: int, child: int, twin: int
    ) -> None:
        ctypes.memmove(child, first, self._bytes)

    def _mutate(self, rng: int, state: int, n: int, x: int) -> None:
        self._vary({"first": x}, x)

    def _vary(self, addresses: dict[str, int], child: int) -> None:
        lower, upper = self._bounds.copy()
        offered: dict[str, object] = {"lower": lower, "upper": upper, "rate": self._rate}
        for role in filter(self._user.wants, addresses):
            genes = np.frombuffer(ctypes.string_at(addresses[role], self._bytes), dtype=np.uint64)
            offered[role] = self._encoding.decode(genes[None])[0]
        ctypes.memmove(child, _genome(self._user, self._encoding, self._user(offered)).tobytes(), self._bytes)

    def check(self) -> None:
        self._callback.check()


@inline
def _write_genome(x: Array, bounds: Array, numeric: bool, integer: bool, permutation: bool, child: int) -> bool:
    """Whether x can be one; if not, the child stays as it is."""
    n = len(x)
    if numeric:
        numbers = pointer(child, np.float64)
        for j in range(n):
            numbers[j] = clipped(np.rint(x[j]) if integer else x[j], bounds[0, j], bounds[1, j])
        return True
    valid = True
    for j in range(n):
        valid &= x[j] == np.rint(x[j]) and 0 <= x[j] <= bounds[1, j]
    if valid and permutation:
        # The lower bounds are all 0, and serve as marks for the items seen.
        for j in range(n):
            bounds[0, int(x[j])] += 1
        for j in range(n):
            valid, bounds[0, j] = valid and bounds[0, j] == 1, 0
    words, items = pointer(child, np.uint64), pointer(child, np.uint16)
    for j in range(n if valid else 0):
        if permutation:
            items[j] = np.uint16(x[j])
        else:
            bit = np.uint64(1) << np.uint64(j & 63)
            words[j >> 6] = words[j >> 6] | bit if x[j] else words[j >> 6] & ~bit
    return valid


@cache
def _adapter(call: Function, kind: str, wanted: tuple[bool, ...], mutating: bool) -> Callable[..., None]:
    """The function gets copies in working memory, so it cannot change a parent."""
    dtype = np.float64 if kind in ("real", "mixed") else np.int64
    bits = {"binary": 1, "permutation": 16}.get(kind, 64)
    numeric, integer, permutation = bits == 64, kind == "integer", kind == "permutation"

    @for_inlining
    def vary(state, n, genomes, child):  # type: ignore[no-untyped-def]
        copy_bytes(child, genomes[1], 8 * ((n * bits + 63) >> 6))
        if state.failed:
            return
        rows = numba.carray(pointer(state.variables, dtype), (6, n))
        bounds = numba.carray(pointer(state.bounds, np.float64), (2, n))
        result = numba.carray(pointer(state.result, np.float64), n)
        for k in range(6):
            if wanted[k] and k < 4:
                read_variables(genomes[k], bits, rows[k])
            for j in range(n if wanted[k] and k >= 4 else 0):
                rows[k, j] = bounds[k - 4, j]
        try:
            offered = rows[0], rows[1], rows[2], rows[3], rows[4], rows[5], state.rate
            valid = store_numbers(call(offered, state.reals), result)
        except Exception:
            valid = False
        state.failed = not (valid and _write_genome(result, bounds, numeric, integer, permutation, child))

    def cross(rng, state, n, current, first, second, best, child, twin):  # type: ignore[no-untyped-def]
        vary(state, n, (current, first, second, best), child)

    def mutate(rng, state, n, x):  # type: ignore[no-untyped-def]
        vary(state, n, (x, x, x, x), x)

    signature = types.void(types.int64, _STATE_TYPE, *[types.int64] * (2 if mutating else 7))
    return numba.cfunc(signature)(mutate if mutating else cross)


class _InNumba(BoundFunction):
    """Stays in compiled code. A failure is replayed in Python, to explain it."""

    can_fail = True

    def __init__(self, user: UserFunction, encoding: Encoding, rate: float, mutating: bool) -> None:
        self._user, self._encoding = user, encoding
        self._variables: Array = np.zeros((6, encoding.size), dtype=_variables_type(encoding))
        arrays = self._variables, np.array([encoding.lower, encoding.upper]), np.zeros(encoding.size), user.reals()
        state = np.array([(*(array.ctypes.data for array in arrays), 0, rate)], dtype=_STATE)
        adapter = _adapter(user.caller(_OFFERED), encoding.kind, tuple(map(user.wants, _OFFERED)), mutating)
        super().__init__(adapter.address, state, arrays)  # type: ignore[attr-defined]

    def check(self) -> None:
        if self.memory["failed"][0]:
            offered = dict(zip(_OFFERED, [*self._variables, self.memory["rate"][0]], strict=True))
            with np.errstate(divide="raise"):
                _genome(self._user, self._encoding, self._user.uncompiled()(offered))
            raise self._user.fault("raised, or returned no valid child. Remove its decorator to find the cause.")


def _bound(user: UserFunction, encoding: Encoding, rate: float, mutating: bool) -> BoundFunction:
    if user.compiled:
        # If the adapter cannot be compiled, calling the function from Python shows what is wrong with it.
        with suppress(NumbaError, TypeError):
            return _InNumba(user, encoding, rate, mutating)
    return _InPython(user, encoding, rate, mutating)


class UsersCrossover(UsersPart, Crossover):
    main = ("first", "second")
    extras = ("current", "best", "lower", "upper")

    @property
    def uses_current(self) -> bool:
        return self.user.wants("current")

    @property
    def uses_best(self) -> bool:
        return self.user.wants("best")

    def bind(self, encoding: Encoding) -> BoundFunction:
        return _bound(self.user, encoding, 0.0, mutating=False)


class UsersMutation(UsersPart, Mutation):
    main = ("x",)
    extras = ("lower", "upper", "rate")

    @property
    def uses_rate(self) -> bool:
        return self.user.wants("rate")

    def bind_at(self, encoding: Encoding, rate: Rate, draw: float) -> BoundFunction:
        roles = {name: "first" if role == "x" else role for name, role in self.user.roles.items()}
        return _bound(replace(self.user, roles=roles), encoding, chance_per_variable(rate, encoding), mutating=True)
