"""What algorithms and the runner know about a problem."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numba import from_dtype, types
from numba.core.typing import Signature
from numpy.typing import ArrayLike, DTypeLike

from moea_cli.digest import digest
from moea_cli.native.bound_function import BoundFunction
from moea_cli.native.intrinsics import call_address, row_address
from moea_cli.native.jit import Array, Callback, kernel
from moea_cli.problems.encoding import Encoding
from moea_cli.settings import Settings

_DOUBLES = types.CPointer(types.float64)
# Kernels take no NaN or infinity. A solution without usable objectives has this value in each of them, and a
# violation of at least UNUSABLE, which no sum of constraints reaches. The product of the two is still finite.
WORST, UNUSABLE = 1e150, 1e156


def objective_signature(gene: types.Type, data: types.Type) -> Signature:
    """`function(x, n, f, m, violation, data)` fills f[0:m], and sets violation[0] if it has constraints."""
    return types.void(types.CPointer(gene), types.int64, _DOUBLES, types.int64, _DOUBLES, data)


def objective_function(gene: types.Type = types.float64, data: types.Type = _DOUBLES) -> Callable[..., Callback]:
    return lambda function: Callback(function, objective_signature(gene, data))


@kernel
def _evaluate_rows(function: int, data: int, n: int, genes: Array, f: Array, violation: Array) -> None:
    for i in range(len(genes)):
        rows = (row_address(genes, i), n, row_address(f, i), f.shape[1], row_address(violation, i), data)
        call_address(function, rows)


class Evaluator(BoundFunction):
    """An objective function by address, with the memory that it reads."""

    # Whether it has given any solution the values WORST and UNUSABLE.
    gave_unusable = False

    def __init__(self, function: int, variables: int, data: Array, *referenced: object) -> None:
        super().__init__(function, data, *referenced)
        self.variables = variables

    def evaluate(self, genes: Array, objectives: Array, violation: Array) -> None:
        _evaluate_rows(self.function, self.state, self.variables, genes, objectives, violation)

    def begin(self, seed: int) -> None:
        """Before a run's first evaluation."""

    def end(self, front: Array, objectives: Array) -> "Findings":
        """After its last, with the genomes and the objectives of its front."""
        return Findings()


@dataclass(frozen=True)
class Findings:
    """What an evaluator adds to a run's JSON and NPZ."""

    facts: dict[str, object] = field(default_factory=dict)
    arrays: dict[str, Array] = field(default_factory=dict)


def record(**fields: DTypeLike) -> tuple[np.dtype, types.Record]:
    """A C struct for a callback's data: its NumPy type and its Numba type."""
    dtype = np.dtype(list(fields.items()), align=True)
    return dtype, from_dtype(dtype)


class Instance:
    """One concrete problem. The search minimises; `report` turns its values into the user's units."""

    encoding: Encoding
    objectives: tuple[str, ...]
    constraints = 0
    constraint_names: tuple[str, ...] = ()
    # Whether a failed evaluation is an infeasible solution, and not the end of the run.
    tolerates_failures = False
    # Whether evaluations may be slow, in which case workers share each batch that goes through `search.evaluated`.
    # It follows from the problem alone, so an algorithm may go by it.
    shares_batches = False
    # Names of the requirements or cities, for `moea solutions`.
    item_names: tuple[str, ...] = ()
    # `best-known` if `front` comes from long runs and not from a formula.
    front_kind = "true"
    # Whether the objectives are in units of their own, as a user's are. A benchmark's scales are part of the test.
    real_units = False
    # Why `front` gave nothing, if one was to be expected.
    missing_front: str | None = None

    @property
    def maximised(self) -> tuple[bool, ...]:
        return (False,) * len(self.objectives)

    @property
    def totals(self) -> list[float] | None:
        """What indicators divide the objectives by, if anything."""
        return None

    def identity(self) -> tuple[object, ...]:
        """Everything that decides the objective values."""
        raise NotImplementedError

    @cached_property
    def checksum(self) -> str:
        return digest(*self.identity())

    def evaluator(self) -> Evaluator:
        raise NotImplementedError

    def front(self) -> Array | None:
        """The true front in the user's units, where it is known."""
        return None

    def dense_front(self) -> Array | None:
        """The finest sample of the true front that there is, as the search sees it."""
        front = self.front()
        return None if front is None else np.where(self.maximised, -front, front)

    def report(self, objectives: Array) -> Array:
        return np.where(self.maximised, 0.0 - objectives, objectives)

    def evaluate(self, x: ArrayLike) -> tuple[Array, Array]:
        """Objectives in the user's units, and total constraint violations, of rows of stored variables."""
        genes = self.encoding.from_stored(x)
        objectives, violation = np.empty((len(genes), len(self.objectives))), np.zeros(len(genes))
        evaluator = self.evaluator()
        evaluator.evaluate(genes, objectives, violation)
        evaluator.check()
        return self.report(objectives), violation


def numbered_objectives(count: int) -> tuple[str, ...]:
    return tuple(f"f{m + 1}" for m in range(count))


@dataclass(frozen=True)
class Family:
    """Built-in problems that share a definition. `build` gets the name without case or punctuation, and the options."""

    names: tuple[str, ...]
    summary: str
    source: str
    options: type[Settings]
    build: Callable[..., Instance]
    # Matches the names of a generated family, for which `names` only shows the form.
    pattern: str | None = None
