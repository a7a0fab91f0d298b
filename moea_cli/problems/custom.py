"""Problems that users define in Python, as instances."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from moea_cli.errors import InputError
from moea_cli.native.jit import Array
from moea_cli.problems.base import Instance
from moea_cli.problems.calling import Caller
from moea_cli.problems.definition import Problem
from moea_cli.problems.user_code import UserCode, is_from_pymoo
from moea_cli.problems.user_evaluator import UserEvaluator


@dataclass(frozen=True)
class Handling:
    """What a config says of a problem that its code need not."""

    tolerates_failures: bool = False
    noisy: bool = False
    permutation: bool = False


class PythonInstance(Instance):
    """From a `Problem`, or from a pymoo problem or its class."""

    real_units = shares_batches = True

    def __init__(self, found: object, handling: Handling, name: str = "problem") -> None:
        self._pymoo: Any = None
        self._problem = problem = self._definition(found, handling, name)
        self.encoding, self.objectives = problem.variables, problem.objectives
        self.constraints, self.constraint_names = problem.constraints, problem.constraint_names
        self.tolerates_failures, self._noisy = handling.tolerates_failures, handling.noisy or problem.noisy

    def _definition(self, found: Any, handling: Handling, name: str) -> Problem:
        if isinstance(found, Problem):
            if handling.permutation and found.variables.kind != "permutation":
                raise InputError("`permutation` is for pymoo's problems. Give this one `Permutation(size)` instead.")
            return found
        if not is_from_pymoo(found):
            raise InputError(
                f"`{name}` is not a problem. Describe it, as in `problem = moea_cli.Problem("
                "function, moea_cli.Real(0, 1, size=5), objectives=2)`."
            )

        from moea_cli.problems.pymoo_problems import adapted

        try:
            self._pymoo = found() if isinstance(found, type) else found
            return adapted(self._pymoo, handling.permutation)
        except Exception as error:
            raise InputError(f"this pymoo problem cannot be used: {error}.") from None

    @property
    def maximised(self) -> tuple[bool, ...]:
        return self._problem.maximised

    @property
    def looks_like_permutation(self) -> bool:
        """pymoo has no type for one: its users give n variables the bounds 0 and n - 1."""
        encoding = self.encoding
        unnamed = self._pymoo is not None and not encoding.variables and encoding.kind in ("real", "integer")
        return unnamed and encoding.size > 2 and not encoding.lower.any() and set(encoding.upper) == {encoding.size - 1}

    @cached_property
    def caller(self) -> Caller:
        return Caller(self._problem, self.tolerates_failures)

    def evaluator(self) -> UserEvaluator:
        return UserEvaluator(self.caller, self._noisy)

    def front(self) -> Array | None:
        if self._pymoo is None:
            return self._problem.front
        try:
            front = np.array(self._pymoo.pareto_front(), dtype=float)
        except Exception as error:
            # pymoo raises where it needs arguments or a download for its front.
            self.missing_front = f"pymoo's pareto_front() raised {type(error).__name__}: {error!s:.120}"
            return None
        if front.ndim == 0:
            return None
        if front.shape[1:] == (len(self.objectives),) and len(front) and np.isfinite(front).all():
            return front
        self.missing_front = f"pymoo's pareto_front() gave no finite rows of {len(self.objectives)} objectives"
        return None


class CustomInstance(PythonInstance):
    """From a file. Only the code is pickled; each worker loads it again."""

    def __init__(self, code: UserCode, handling: Handling | None = None) -> None:
        self._code, self._handling, found = code, handling or Handling(), code.load()
        try:
            super().__init__(found, self._handling, code.attribute)
        except InputError as error:
            raise InputError(error.message, code.path.name) from None

    def __reduce__(self) -> tuple[object, ...]:
        return CustomInstance, (self._code, self._handling)

    def identity(self) -> tuple[object, ...]:
        return "python", self._code.checksum, self._code.attribute, self.encoding.describe()
