"""Adaptive IBEA's selection with the additive epsilon indicator (Zitzler and Künzli, 2004)."""

import math
from typing import Annotated, ClassVar

import numpy as np
from pydantic import Field

from moea_cli.components.population import Population
from moea_cli.components.search import Search
from moea_cli.components.selection.archive import Archive
from moea_cli.components.selection.distances import normalised
from moea_cli.components.selection.outliers import tamed
from moea_cli.native.intrinsics import smaller
from moea_cli.native.jit import Array, allocating_kernel
from moea_cli.native.lanes import first_greatest
from moea_cli.settings import Number

# exp(1 / kappa) must not overflow.
Kappa = Annotated[Number, Field(ge=0.002, le=1000)]


@allocating_kernel
def indicator_fitness(points: Array, kappa: float, count: int) -> Array:
    """Drops the least fit of some points in the unit box until `count` remain. The dropped get -inf.

    F(b) is minus the sum over a of exp(-I(a, b) / kappa), with I(a, b) = max(a - b). That term is the least
    exp(b / kappa) / exp(a / kappa) over the objectives, so no pair needs an exponential of its own.
    """
    n, objectives = points.shape
    grown, pressure, loss = np.empty((objectives, n)), np.full((n, n), np.inf), np.zeros(n)
    for m in range(objectives):
        for b in range(n):
            grown[m, b] = math.exp(points[b, m] / kappa)
    for a in range(n):
        for m in range(objectives):
            shrink = 1 / grown[m, a]
            for b in range(n):
                pressure[a, b] = smaller(pressure[a, b], grown[m, b] * shrink)
        pressure[a, a] = 0.0
        for b in range(n):
            loss[b] += pressure[a, b]
    for _ in range(n - count):
        worst = first_greatest(loss)
        loss[worst] = -np.inf
        for b in range(n):
            loss[b] -= pressure[worst, b]
    for b in range(n):
        loss[b] = -loss[b] if loss[b] > -np.inf else -np.inf
    return loss


class IndicatorArchive(Archive):
    """IBEA's selection: the solution that the others come closest to dominating goes, one at a time."""

    flat: ClassVar[dict[str, str]] = {"kappa": "kappa"}

    def __init__(self, search: Search, initial: Population, capacity: int | None = None, kappa: Kappa = 0.05) -> None:
        self._kappa = float(kappa)
        super().__init__(search, initial, capacity)

    def select(self, objectives: Array, violation: Array) -> Array:
        """The indicator decides among the solutions whose violation is that of the last one to fit."""
        limit = np.sort(violation)[: self.capacity][-1]
        keep, rivals, fitness = violation < limit, violation == limit, np.zeros(len(violation))
        points = tamed(self.search.scale, objectives[rivals])
        room = self.capacity - int(np.count_nonzero(keep))
        fitness[rivals] = indicator_fitness(normalised(points, points), self._kappa, room)
        self.merits = violation, fitness
        return keep | (rivals & (fitness > -np.inf))
