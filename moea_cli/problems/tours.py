"""The multi-objective travelling salesman problem: one cost matrix per objective."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np
from numba import types
from pydantic import Field

from moea_cli import limits
from moea_cli.digest import digest
from moea_cli.errors import InputError
from moea_cli.native.intrinsics import keep_scalar, pointer
from moea_cli.native.jit import Array, Pointer, inline
from moea_cli.native.random import fixed_integers
from moea_cli.problems.base import Evaluator, Family, Instance, numbered_objectives, objective_function, record
from moea_cli.problems.encoding import Permutation
from moea_cli.problems.fixed_point import to_fixed_point
from moea_cli.settings import Settings, Whole

_PER_OBJECTIVE = (np.float64, limits.OBJECTIVES)
_DATA, _DATA_TYPE = record(costs=np.int64, cost_bytes=np.int64, unit=_PER_OBJECTIVE, step=_PER_OBJECTIVE)
_PATTERN = r"c(\d{1,12})o(\d{1,12})(unbalanced|asymmetric)?"


class _Data(Protocol):
    costs: int
    cost_bytes: int
    unit: Array
    step: Array


@inline
def _add_edges(tour: Pointer, n: int, costs: Pointer, m: int, f: Pointer) -> None:
    """Up to three objectives a pass: they share the tour's loads and the matrix's cache line."""
    for k in range(0, m, 3):
        first = second = third = 0
        row = np.int64(tour[n - 1]) * n
        for i in range(n):
            keep_scalar()
            city = np.int64(tour[i])
            edge = (row + city) * m + k
            first += costs[edge]
            second += costs[edge + 1] if k + 1 < m else 0
            third += costs[edge + 2] if k + 2 < m else 0
            row = city * n
        f[min(k + 2, m - 1)] = third
        f[min(k + 1, m - 1)] = second
        f[k] = first


@objective_function(types.uint16, _DATA_TYPE)
def _tour_lengths(tour: Pointer, n: int, f: Pointer, m: int, violation: Pointer, data: _Data) -> None:
    """EAG paper, equation 8. The usual cases are spelled out, so that each compiles to its own loop."""
    if data.cost_bytes == 1 and m == 2:
        _add_edges(tour, n, pointer(data.costs, np.uint8), 2, f)
    elif data.cost_bytes == 1 and m == 3:
        _add_edges(tour, n, pointer(data.costs, np.uint8), 3, f)
    elif data.cost_bytes == 1:
        _add_edges(tour, n, pointer(data.costs, np.uint8), m, f)
    elif data.cost_bytes == 2:
        _add_edges(tour, n, pointer(data.costs, np.uint16), m, f)
    else:
        _add_edges(tour, n, pointer(data.costs, np.int64), m, f)
    for k in range(m):
        f[k] /= data.unit[k]
        if data.step[k] > 0:
            f[k] = np.ceil(f[k] / data.step[k]) * data.step[k]


def check_size(cities: int, objectives: int) -> None:
    if not 3 <= cities <= limits.CITIES:
        raise InputError(f"a tour needs 3 to {limits.CITIES:,} cities, not {cities:,}.")
    if not 2 <= objectives <= limits.OBJECTIVES:
        raise InputError(f"a tour problem needs 2 to {limits.OBJECTIVES} objectives, not {objectives:,}.")
    if cities**2 * objectives > limits.MATRIX_CELLS:
        raise InputError(f"cities² × objectives is above the limit of {limits.MATRIX_CELLS:,}. Use fewer.")


class Tours(Instance):
    """`costs[a, b, m] / units[m]` is objective m's cost of going from a to b."""

    costs: Array

    def __init__(self, cities: int, units: Sequence[float], steps: Sequence[float] = ()) -> None:
        self.encoding = Permutation(cities)
        self.objectives = numbered_objectives(len(units))
        # As TSPLIB numbers them.
        self.item_names = tuple(str(city + 1) for city in range(cities))
        self.units, self.steps = tuple(map(float, units)), tuple(steps)

    def identity(self) -> tuple[object, ...]:
        return "tours", self.costs, self.units, self.steps

    def evaluator(self) -> Evaluator:
        data = np.zeros(1, dtype=_DATA)
        data["costs"], data["cost_bytes"] = self.costs.ctypes.data, self.costs.itemsize
        data["unit"][0, : len(self.units)] = self.units
        data["step"][0, : len(self.steps)] = self.steps
        return Evaluator(_tour_lengths.address, self.encoding.size, data, self.costs)


@dataclass(frozen=True)
class Legend:
    """How routes are shown. None of it changes their values."""

    # Per objective, its name after its file, and its unit if that is known.
    titles: tuple[str, ...] = ()
    units: tuple[str, ...] = ()
    # The cities on a flat map.
    places: Array | None = None
    depot: int = 0


class GivenTours(Tours):
    real_units = True

    def __init__(self, matrices: Sequence[Array], city_names: Sequence[str] = (), legend: Legend | None = None) -> None:
        n = len(matrices[0])
        check_size(n, len(matrices))
        # No tour uses the diagonal, where files often hold a huge number.
        fixed = [to_fixed_point(np.where(np.eye(n, dtype=bool), 0, matrix), n) for matrix in matrices]
        super().__init__(n, [unit for _, unit in fixed])
        low, high = min(whole.min() for whole, _ in fixed), max(whole.max() for whole, _ in fixed)
        # The narrowest type keeps most of the matrix in the processor's cache.
        dtype = np.int64 if low < 0 or high >= 2**16 else np.uint16 if high >= 2**8 else np.uint8
        self.costs = np.stack([whole.astype(dtype) for whole, _ in fixed], axis=2)
        self.item_names = tuple(city_names) or self.item_names
        self.legend = legend or Legend()


class GeneratedOptions(Settings):
    seed: Whole = Field(0, ge=0)
    """Another seed gives another instance of the same size."""

    def stream(self, name: str) -> int:
        return int(digest(name, self.seed)[:16], 16)


class GeneratedTours(Tours):
    """Matrices of integers uniform in 1..100, drawn row by row: below the diagonal, unless they are asymmetric."""

    def __init__(self, name: str, options: GeneratedOptions) -> None:
        match = re.fullmatch(_PATTERN, name)
        assert match
        n, m = int(match[1]), int(match[2])
        check_size(n, m)
        unbalanced, self._asymmetric = match[3] == "unbalanced", match[3] == "asymmetric"
        if unbalanced and m != 3:
            raise InputError(f"the unbalanced problem has 3 objectives: write c-{n}/o-3/unbalanced.")
        self.options, self._stream = options, options.stream(f"c-{n}/o-{m}" + "/asymmetric" * self._asymmetric)
        # EAG paper, section V-E.6: lengths scaled to 0..1000, with 1001, 101 and 11 possible values.
        super().__init__(n, [n / 10] * 3 if unbalanced else [1] * m, (1, 10, 100) if unbalanced else ())

    def __getstate__(self) -> dict[str, object]:
        """A worker draws the matrices itself."""
        return {name: value for name, value in vars(self).items() if name != "costs"}

    @cached_property
    def costs(self) -> Array:  # type: ignore[override]
        n, m = self.encoding.size, len(self.objectives)
        costs = np.zeros((n, n, m), dtype=np.uint8)
        for city in range(n):
            if self._asymmetric:
                costs[city] = fixed_integers(self._stream, m * n * city, m * n, 1, 100).reshape(n, m)
                costs[city, city] = 0
            else:
                draws = fixed_integers(self._stream, m * city * (city - 1) // 2, m * city, 1, 100)
                costs[city, :city] = costs[:city, city] = draws.reshape(city, m)
        return costs


GENERATED_TOURS = Family(
    ("c-N/o-M", "c-N/o-M/asymmetric", "c-N/o-3/unbalanced"),
    "Tours of N cities under M independent random cost matrices, such as c-200/o-2.",
    "Cai, Li, Fan and Zhang, IEEE TEVC 19(4), 2015, sections IV-B and V-E.6",
    GeneratedOptions,
    GeneratedTours,
    _PATTERN,
)
