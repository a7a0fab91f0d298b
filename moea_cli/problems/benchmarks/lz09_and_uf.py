"""Problems with curved Pareto sets: LZ09, UF, T1, T2 and MaF13.

Each objective is a shape term plus a penalty on one group of residuals, the distances of the variables from
the Pareto set. A problem is one choice of shape, residual and penalty.
"""

import math
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from moea_cli.errors import InputError
from moea_cli.native.jit import Array, Pointer, inline
from moea_cli.native.vectors import LANES, lanes_between, load, store
from moea_cli.problems.base import Evaluator, Family, objective_function
from moea_cli.problems.benchmarks.continuous import Benchmark, BenchmarkOptions, simplex_sample, sphere_sample

Shape = IntEnum("Shape", "ROOT SQUARE POINTS SEGMENTS FIFTH_ROOT BALL PLANES DEGENERATE")
Residual = IntEnum("Residual", "POWER SINE SCALED_SINE SPIRAL SLOW_SPIRAL MODULATED SURFACE")
Penalty = IntEnum("Penalty", "SQUARE RIPPLE8 RIPPLE4 GRIEWANK FLAT")


class Definition(NamedTuple):
    shape: Shape
    residual: Residual
    penalty: Penalty
    box: tuple[int, int]
    variables: int = 30


_F2 = Definition(Shape.ROOT, Residual.SINE, Penalty.SQUARE, (-1, 1))
_F1 = _F2._replace(residual=Residual.POWER, box=(0, 1))
_UF8 = Definition(Shape.BALL, Residual.SURFACE, Penalty.SQUARE, (-2, 2))
_DEFINITIONS = {
    "t1": _F2,
    "t2": _F2._replace(residual=Residual.SCALED_SINE),
    "lz09f1": _F1,
    "lz09f2": _F2,
    "lz09f3": _F2._replace(residual=Residual.SPIRAL),
    "lz09f4": _F2._replace(residual=Residual.SLOW_SPIRAL),
    "lz09f5": _F2._replace(residual=Residual.MODULATED),
    "lz09f6": _UF8._replace(variables=10),
    "lz09f7": _F1._replace(penalty=Penalty.RIPPLE8, variables=10),
    "lz09f8": _F1._replace(penalty=Penalty.GRIEWANK, variables=10),
    "lz09f9": _F2._replace(shape=Shape.SQUARE),
    "uf1": _F2,
    "uf2": _F2._replace(residual=Residual.MODULATED),
    "uf3": _F1._replace(penalty=Penalty.GRIEWANK),
    "uf4": Definition(Shape.SQUARE, Residual.SINE, Penalty.FLAT, (-2, 2)),
    "uf5": _F2._replace(shape=Shape.POINTS, penalty=Penalty.RIPPLE4),
    "uf6": _F2._replace(shape=Shape.SEGMENTS, penalty=Penalty.GRIEWANK),
    "uf7": _F2._replace(shape=Shape.FIFTH_ROOT),
    "uf8": _UF8,
    "uf9": _UF8._replace(shape=Shape.PLANES),
    "uf10": _UF8._replace(penalty=Penalty.RIPPLE8),
    "maf13": _UF8._replace(shape=Shape.DEGENERATE, variables=5),
}
# After the three choices, the data holds n values each of cos(j pi/n), sin(j pi/n) and the residuals.
_TABLES = 3


@inline
def _write_residuals(x: Pointer, n: int, kind: int, data: Pointer) -> None:
    cosines, sines, y = _TABLES, _TABLES + n, _TABLES + 2 * n
    if kind == Residual.POWER:
        # The exponent is linear in j, so the targets form a geometric sequence.
        target, factor = math.sqrt(x[0]), x[0] ** (1.5 / (n - 2))
        for j in range(1, n):
            data[y + j] = x[j] - target
            target *= factor
        return
    # sin(angle + j pi/n) by the addition formulas: two calls into the C library instead of n.
    angle = (2 if kind == Residual.SURFACE else 6) * math.pi * x[0]
    cosine, sine = math.cos(angle), math.sin(angle)
    amplitude = 1.0 if kind == Residual.SINE else 2 * x[1] if kind == Residual.SURFACE else 0.8 * x[0]
    for j in range(0, n, LANES):
        lanes = lanes_between(j, n)
        wave = load(data, cosines + j, lanes) * sine + load(data, sines + j, lanes) * cosine
        store(data, y + j, lanes, load(x, j, lanes) - wave * amplitude)
    if kind == Residual.SPIRAL:
        for j in range(2, n, 2):
            data[y + j] = x[j] - amplitude * (cosine * data[cosines + j] - sine * data[sines + j])
    elif kind == Residual.SLOW_SPIRAL:
        for j in range(2, n, 2):
            data[y + j] = x[j] - amplitude * math.cos((angle + (j + 1) * math.pi / n) / 3)
    elif kind == Residual.MODULATED:
        for j in range(1, n):
            c = cosine * data[cosines + j] - sine * data[sines + j]
            s = sine * data[cosines + j] + cosine * data[sines + j]
            radius = 0.3 * x[0] * x[0] * (1 - 8 * c * c * s * s) + 0.6 * x[0]
            data[y + j] = x[j] - radius * (s if j & 1 else c)


@inline
def _penalty(data: Pointer, n: int, kind: int, start: int, step: int) -> float:
    """The penalty on the residuals start, start + step, ..., counted from 0."""
    total, product, count = 0.0, 1.0, 0
    for j in range(start, n, step):
        y = data[_TABLES + 2 * n + j]
        count += 1
        if kind == Penalty.SQUARE:
            total += y * y
        elif kind == Penalty.FLAT:
            total += abs(y) / (1 + math.exp(2 * abs(y)))
        elif kind == Penalty.GRIEWANK:
            total += 4 * y * y
            product *= math.cos(20 * math.pi * y / math.sqrt(j + 1))
        else:
            scale = 4.0 if kind == Penalty.RIPPLE8 else 2.0
            total += scale * y * y - math.cos(2 * scale * math.pi * y) + 1
    return 2 * (total + (2 - 2 * product)) / count


@inline
def _write_shape(x: Pointer, kind: int, f: Pointer) -> None:
    if kind == Shape.ROOT:
        f[0], f[1] = x[0], 1 - math.sqrt(x[0])
    elif kind == Shape.SQUARE:
        f[0], f[1] = x[0], 1 - x[0] * x[0]
    elif kind == Shape.FIFTH_ROOT:
        f[0] = x[0] ** 0.2
        f[1] = 1 - f[0]
    elif kind == Shape.POINTS:
        bump = 0.15 * abs(math.sin(20 * math.pi * x[0]))
        f[0], f[1] = x[0] + bump, 1 - x[0] + bump
    elif kind == Shape.SEGMENTS:
        bump = max(0.0, 0.7 * math.sin(4 * math.pi * x[0]))
        f[0], f[1] = x[0] + bump, 1 - x[0] + bump
    elif kind == Shape.PLANES:
        bump = max(0.0, 1.1 * (1 - 4 * (2 * x[0] - 1) ** 2))
        f[0], f[1], f[2] = (bump + 2 * x[0]) * x[1] / 2, (bump - 2 * x[0] + 2) * x[1] / 2, 1 - x[1]
    else:
        up, around = math.pi * x[0] / 2, math.pi * x[1] / 2
        f[0], f[1], f[2] = math.cos(up) * math.cos(around), math.cos(up) * math.sin(around), math.sin(up)
        if kind == Shape.DEGENERATE:
            f[0], f[2] = f[2], f[0]


@objective_function()
def _curved_set(x: Pointer, n: int, f: Pointer, m: int, violation: Pointer, data: Pointer) -> None:
    penalty = int(data[2])
    _write_shape(x, int(data[0]), f)
    _write_residuals(x, n, int(data[1]), data)
    groups = min(m, 3)
    for k in range(groups):
        f[k] += _penalty(data, n, penalty, k if k == groups - 1 else k + groups, groups)
    if m > 3:
        value = f[0] ** 2 + f[1] ** 10 + f[2] ** 10 + _penalty(data, n, penalty, 3, 1)
        for k in range(3, m):
            f[k] = value


class CurvedSet(Benchmark):
    def __init__(self, name: str, options: BenchmarkOptions) -> None:
        self.definition = definition = _DEFINITIONS[name]
        groups = objectives = 3 if definition.residual == Residual.SURFACE else 2
        if definition.shape == Shape.DEGENERATE:
            objectives = options.objectives or 3
            if objectives < 3:
                raise InputError("maf13 needs at least 3 objectives.")
        sized = options.sized(name, objectives, definition.variables, least=2 * groups - 1)
        lower, upper = (np.full(sized.variables, float(bound)) for bound in definition.box)
        lower[: groups - 1], upper[: groups - 1] = 0, 1
        super().__init__(name, sized, lower, upper)

    def evaluator(self) -> Evaluator:
        n = self.encoding.size
        angles = [j * math.pi / n for j in range(1, n + 1)]
        constants = [*self.definition[:3], *map(math.cos, angles), *map(math.sin, angles)]
        return self._evaluator(_curved_set, constants, scratch=n)

    def front(self) -> Array:
        shape, size = self.definition.shape, self.options.front_size
        if shape == Shape.PLANES:
            w = simplex_sample(size, 3)
            return w[(w[:, 0] <= (1 - w[:, 2]) / 4) | (w[:, 0] >= 3 * (1 - w[:, 2]) / 4)]
        if shape in (Shape.BALL, Shape.DEGENERATE):
            s = sphere_sample(size, 3)
            repeated = s[:, 0] ** 2 + s[:, 1] ** 10 + s[:, 2] ** 10
            return np.column_stack([s, *[repeated] * (len(self.objectives) - 3)])
        f1 = np.linspace(0, 1, 21 if shape == Shape.POINTS else size)
        if shape == Shape.SEGMENTS:
            f1 = f1[(f1 == 0) | ((f1 >= 0.25) & (f1 <= 0.5)) | (f1 >= 0.75)]
        return np.column_stack([f1, 1 - f1 ** {Shape.ROOT: 0.5, Shape.SQUARE: 2}.get(shape, 1)])


T = Family(
    ("t1", "t2"),
    "Two objectives; subproblems of unequal hardness.",
    "Zhou and Zhang, IEEE TEVC 20(1), 2016, section III",
    BenchmarkOptions,
    CurvedSet,
)
LZ09 = Family(
    tuple(f"lz09-f{k}" for k in range(1, 10)),
    "Complicated Pareto sets; F6 has three objectives, the others two.",
    "Li and Zhang, IEEE TEVC 13(2), 2009",
    BenchmarkOptions,
    CurvedSet,
)
UF = Family(
    tuple(f"uf{k}" for k in range(1, 11)),
    "The CEC 2009 suite; UF8 to UF10 have three objectives, the others two.",
    "Zhang et al., University of Essex technical report CES-887, 2008",
    BenchmarkOptions,
    CurvedSet,
)
