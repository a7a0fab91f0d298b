"""What the continuous benchmarks share: their options, their instance class and samples of shapes."""

import itertools
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import moocore
import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field

from moea_cli import limits
from moea_cli.errors import InputError
from moea_cli.native.jit import Array, Callback
from moea_cli.problems.base import Evaluator, Instance, numbered_objectives
from moea_cli.problems.encoding import Real
from moea_cli.problems.simplex import FLOOR, layered_lattice
from moea_cli.settings import Settings, Whole


class BenchmarkOptions(Settings):
    variables: Whole | None = Field(None, ge=2, le=limits.VARIABLES)
    """Number of decision variables. Default: the problem's usual number."""
    objectives: Whole | None = Field(None, ge=2, le=limits.OBJECTIVES)
    """Number of objectives; a list gives one instance each. Default: 3 where it can be chosen."""
    front_size: Whole = Field(10_000, ge=2, le=limits.FRONT_POINTS)
    """Points requested for the sample of the front. A best-known front has at most 2,000."""

    def sized(self, name: str, objectives: int, usual: int, least: int) -> Any:
        """These options with both numbers filled in and checked."""
        if self.objectives not in (None, objectives):
            raise InputError(f"{name} has {objectives} objectives, not {self.objectives}. Remove `objectives`.")
        variables = self.variables or usual
        if variables < least:
            raise InputError(f"{name} with {objectives} objectives needs at least {least} variables, not {variables}.")
        return self.model_copy(update={"objectives": objectives, "variables": variables})

    def fixed(self, name: str, objectives: int, variables: int) -> Any:
        """Likewise, for a problem of one size only."""
        if self.variables not in (None, variables):
            raise InputError(f"{name} has {variables} variables, not {self.variables}. Remove `variables`.")
        return self.sized(name, objectives, usual=variables, least=variables)


class Benchmark(Instance):
    """A built-in problem over real variables. Subclasses give the function, its constants and the front."""

    encoding: Real

    def __init__(self, name: str, options: Any, lower: ArrayLike = 0.0, upper: ArrayLike = 1.0) -> None:
        self.name, self.options = name, options
        self.encoding = Real(lower, upper, options.variables)
        self.objectives = numbered_objectives(options.objectives)

    def identity(self) -> tuple[object, ...]:
        return self.name, self.options.objectives, self.options.variables

    def dense_front(self) -> Array:
        family: Any = type(self)
        return _dense_front(family, self.name, self.options)

    def _evaluator(self, function: Callback, constants: Sequence[float], scratch: int = 0) -> Evaluator:
        data = np.concatenate([np.asarray(constants, dtype=float), np.zeros(scratch)])
        return Evaluator(function.address, self.encoding.size, data)


@lru_cache(maxsize=1)
def _dense_front(family: Any, name: str, options: BenchmarkOptions) -> Array:
    """Fine enough, for two objectives, to give a subproblem's optimum to 1e-6."""
    size = 500_000 if options.objectives == 2 and not name.startswith("wfg") else 50_000
    return np.ascontiguousarray(family(name, options.model_copy(update={"front_size": size})).front())


def simplex_sample(size: int, objectives: int) -> Array:
    return np.maximum(layered_lattice(size, objectives), FLOOR)


def sphere_sample(size: int, objectives: int) -> Array:
    points = simplex_sample(size, objectives)
    return points / np.linalg.norm(points, axis=1, keepdims=True)


def grid_sample(size: int, dimensions: int) -> Array:
    """The coarsest regular grid on the unit cube with at least `size` points."""
    steps = next(q for q in itertools.count(2) if q**dimensions >= size)
    axes = np.meshgrid(*[np.linspace(0, 1, steps)] * dimensions, indexing="ij")
    return np.column_stack([axis.ravel() for axis in axes])


def product_shape(a: Array, b: Array) -> Array:
    """Rows (a1...a(M-1), a1...a(M-2) b(M-1), ..., a1 b2, b1): the form of every DTLZ and WFG front."""
    ones = np.ones((len(a), 1))
    return (np.cumprod(np.hstack([ones, a]), axis=1) * np.hstack([b, ones]))[:, ::-1]


def non_dominated(points: Array) -> Array:
    """Repeated points stay, as in the published samples."""
    return points[moocore.is_nondominated(points, keep_weakly=True)]
