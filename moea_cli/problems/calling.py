"""Calls a user's objective function, and checks what it returns.

An evaluation's record is bytes, which are cheap to keep, send and copy to a kernel. They hold as doubles the
objectives in the user's senses, the violation and the constraint values. Without usable objectives, a mark follows.
"""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numba.core.ccallback import CFunc
from numba.extending import is_jitted

from moea_cli.errors import RunError
from moea_cli.native.jit import Array
from moea_cli.problems.base import UNUSABLE, WORST
from moea_cli.problems.compiled_objective import compiled_adapter
from moea_cli.problems.definition import Problem
from moea_cli.problems.user_code import explain, user_place
from moea_cli.variables import label_text

# The marks: the function said that the solution is infeasible; or it failed, and the cause follows.
_INFEASIBLE, _FAILED = b"i", b"f"
REMEDY = "To count such an evaluation as infeasible and go on, give the instance `on_failure: infeasible`."


class Caller:
    def __init__(self, problem: Problem, tolerant: bool) -> None:
        self.problem, self.tolerant = problem, tolerant
        self.signs = np.where(problem.maximised, -1.0, 1.0)
        # Of a record without a mark.
        self.size = 8 * (len(self.signs) + 1 + problem.constraints)

    @cached_property
    def compiled(self) -> CFunc | None:
        return compiled_adapter(self.problem) if is_jitted(self.problem.function) else None

    def cause(self, record: bytes) -> str | None:
        """None unless the evaluation failed."""
        return record[self.size + 1 :].decode() if record[self.size : self.size + 1] == _FAILED else None

    def shown(self, genome: bytes) -> str:
        encoding = self.problem.variables
        x = encoding.stored(np.frombuffer(genome, dtype=np.uint64)[None])[0]
        if not encoding.variables:
            return np.array2string(x, threshold=12, precision=6, max_line_width=10**6)
        named = zip(encoding.variables[:20], x.tolist(), strict=False)
        return "{" + ", ".join(f"{one.name}: {label_text(one.value(value))}" for one, value in named) + "}"

    def many(self, genomes: Sequence[bytes]) -> list[bytes]:
        """In one call if the function takes batches."""
        if not self.problem.batch:
            return [self.one(genome) for genome in genomes]
        genes = np.frombuffer(b"".join(genomes), dtype=np.uint64).reshape(len(genomes), -1)
        try:
            result = self.problem.function(self.problem.variables.arguments(genes))
        except (Exception, SystemExit) as error:
            if len(genomes) == 1 or not self.tolerant:
                return [self.raised(error, genomes[0])]
            # Only calls of their own can tell which solutions were at fault.
            return [self.one(genome) for genome in genomes]
        return self.records(result, genomes)

    def one(self, genome: bytes) -> bytes:
        if self.problem.batch:
            return self.many([genome])[0]
        try:
            result = self.problem.function(self.problem.variables.argument(genome))
        except (Exception, SystemExit) as error:
            return self.raised(error, genome)
        return self.records(result, [genome])[0]

    def _located(self, message: str) -> str:
        function = self.problem.function
        code = getattr(getattr(function, "py_func", function), "__code__", None)
        place = code and user_place(code.co_filename, code.co_firstlineno)
        return f"{place or 'the problem'}: the function {message}"

    def raised(self, error: BaseException, genome: bytes) -> bytes:
        if is_jitted(self.problem.function):
            error = self._uncompiled_error(genome) or error
        return self._failed(explain(error), error)

    def _uncompiled_error(self, genome: bytes) -> BaseException | None:
        """An exception from compiled code has no line."""
        x = self.problem.variables.decode(np.frombuffer(genome, dtype=np.uint64)[None])
        try:
            with np.errstate(divide="raise"):
                self.problem.function.py_func(x if self.problem.batch else x[0])  # type: ignore[attr-defined]
        except Exception as error:
            return error
        return None

    def _failed(self, cause: str, error: BaseException | None = None) -> bytes:
        if not self.tolerant:
            raise RunError(f"{cause.rstrip('.')}. {REMEDY}") from error
        return self._unusable(2 * UNUSABLE) + _FAILED + cause.encode(errors="backslashreplace")

    def _unusable(self, violation: float) -> bytes:
        return np.concatenate([WORST * self.signs, [violation], np.zeros(self.problem.constraints)]).tobytes()

    def _shaped(self, result: object, count: int, what: str, rows: int) -> Array:
        expected = (rows, count) if self.problem.batch else (count,)
        try:
            values = np.asarray(result, dtype=float)
        except (TypeError, ValueError, OverflowError):
            message = f"returned {result!r:.80} as {what}, but shape {expected} was expected."
            raise RunError(self._located(message)) from None
        if values.shape != expected and not (count == 1 and values.shape == expected[:-1]):
            message = f"returned {what} of shape {values.shape}, but shape {expected} was expected."
            raise RunError(self._located(message))
        return values.reshape(rows, count)

    def records(self, result: object, genomes: Sequence[bytes]) -> list[bytes]:
        m, constraints, rows = len(self.signs), self.problem.constraints, len(genomes)
        table = np.zeros((rows, m + 1 + constraints))
        if constraints:
            if not (isinstance(result, tuple | list) and len(result) == 2):
                raise RunError(self._located("must return the pair (objectives, constraint values)."))
            result, limits = result[0], self._shaped(result[1], constraints, "constraints", rows)
            # Cut off, so that sums and products stay finite. A NaN adds nothing.
            table[:, m], table[:, m + 1 :] = np.fmin(np.fmax(limits, 0), WORST).sum(axis=1), limits
        table[:, :m] = self._shaped(result, m, "objectives", rows)

        content, size = table.tobytes(), self.size
        records = [content[start : start + size] for start in range(0, len(content), size)]
        if not (finite := np.isfinite(table)).all():
            for row in np.flatnonzero(~finite.all(axis=1)).tolist():
                records[row] = self._not_finite(table[row], genomes[row])
        return records

    def _not_finite(self, numbers: Array, genome: bytes) -> bytes:
        objectives, (violation,), limits = np.split(numbers, [len(self.signs), len(self.signs) + 1])
        if violation > 0:
            # Between other infeasible solutions and failures, and in an order that still leads to feasible ones.
            return self._unusable(UNUSABLE * (1 + math.log1p(violation) / 400)) + _INFEASIBLE
        what, values = ("constraints", limits) if np.isfinite(objectives).all() else ("objectives", objectives)
        message = f"returned the {what} {values.tolist()} for x = {self.shown(genome)}. They must be finite."
        return self._failed(self._located(message))
