"""Sets of the best solutions so far, which differ in how they are cut to size."""

import math
from typing import Annotated, ClassVar, Literal

import numpy as np
from pydantic import Field

from moea_cli.components.boundary import checked_count
from moea_cli.components.population import Population
from moea_cli.components.search import Search
from moea_cli.components.selection.archive import Archive, isolation_from
from moea_cli.components.selection.distances import columns_of, normalised, squared_separations
from moea_cli.components.selection.niches import thin_by_niche
from moea_cli.components.selection.ranking import (
    crowding_selection,
    distinct_front,
    last_front,
    pareto_ranks,
    write_extreme_differences,
)
from moea_cli.components.selection.truncation import (
    follow_moves,
    max_min_selection,
    thin_by_sparsity,
    thin_lexicographically,
)
from moea_cli.components.solutions import Solutions, joined
from moea_cli.native.jit import Array, allocating_kernel
from moea_cli.settings import Whole


@allocating_kernel
def cut_last_front(ranks: Array, count: int) -> tuple[Array, Array, int]:
    """The mask of the whole fronts that fit, the rows of the front that does not, and the room left for it."""
    last, room = last_front(ranks, count)
    keep, front, size = np.empty(len(ranks), dtype=np.bool_), np.empty(len(ranks), dtype=np.int64), 0
    for i in range(len(ranks)):
        front[size] = i
        size += ranks[i] == last
    fits = size == room
    for i in range(len(ranks)):
        keep[i] = ranks[i] < last + fits
    return keep, front[: 0 if fits else size], 0 if fits else room


class CrowdingArchive(Archive):
    """NSGA-II's selection: by front, then by crowding distance."""

    def select(self, objectives: Array, violation: Array) -> Array:
        keep, ranks, distances = crowding_selection(objectives, violation, self._capacity)
        self.merits = ranks, distances
        return keep


class MaxMinArchive(Archive):
    """The AG paper's selection: by front, then farthest first in the Lp distance with p = 1/M."""

    def __init__(self, search: Search, initial: Population, capacity: int | None = None) -> None:
        # The members' distances are kept for as long as the ranges stay the same.
        self._distances, self._revision = np.zeros((0, 0)), -1
        super().__init__(search, initial, capacity)

    def select(self, objectives: Array, violation: Array) -> Array:
        if (missing := len(objectives) - len(self._distances)) > 0:
            self._distances = np.pad(self._distances, (0, missing))
        scale, ranks = self.search.scale, pareto_ranks(objectives, violation)
        known = self.members.size if self._revision == scale.revision else 0
        self._revision = scale.revision
        return max_min_selection(self.search.rng, scale.apply(objectives), ranks, self.capacity, self._distances, known)

    def update(self, children: Population) -> Array:
        size, survived = self.members.size, super().update(children)
        if self.members.size == size:
            follow_moves(self._distances, self.source)
        else:
            self._distances[: len(self.source), : len(self.source)] = self._distances[np.ix_(self.source, self.source)]
        return survived

    def isolation(self) -> Array:
        return isolation_from(self._distances, self.members.solutions.objectives)


class ShiftedDensityArchive(Archive):
    """SPEA2's selection with shift-based density estimation (Li, Yang and Liu, 2014)."""

    def select(self, objectives: Array, violation: Array) -> Array:
        keep, points = pareto_ranks(objectives, violation) == 0, self.search.scale.apply(objectives)
        front = np.flatnonzero(keep)
        if len(front) >= self.capacity:
            keep[front] = thin_lexicographically(squared_separations(points[front], True), self.capacity)
            return keep
        k = math.isqrt(len(objectives)) - 1
        density = 1 / (np.sqrt(np.partition(squared_separations(points, True), k, axis=1)[:, k]) + 2)
        fitness = dominators_strength(objectives, violation) + density
        keep[np.argsort(fitness, kind="stable")[: self.capacity]] = True
        return keep


@allocating_kernel
def dominators_strength(objectives: Array, violation: Array) -> Array:
    """SPEA2's raw fitness: for each point, the summed number of points that each of its dominators dominates."""
    n, columns = len(objectives), columns_of(objectives)
    raw, beaten, ahead, behind = np.zeros(n), np.empty(n), np.empty(n), np.empty(n)
    for q in range(n):
        write_extreme_differences(columns, q, ahead, behind)
        strength = 0.0
        for p in range(n):
            dominates = (behind[p] >= 0) & (ahead[p] > 0) & (violation[q] == 0)
            beaten[p] = (violation[q] < violation[p]) | dominates
            strength += beaten[p]
        for p in range(n):
            raw[p] += strength * beaten[p]
    return raw


class SwarmArchive(Archive):
    """CMOPSO's selection: by front, then SPEA2's truncation in the first front's ranges."""

    def select(self, objectives: Array, violation: Array) -> Array:
        ranks = pareto_ranks(objectives, violation)
        keep, front, room = cut_last_front(ranks, self.capacity)
        if room:
            points = self.search.scale.apply(objectives)
            points = normalised(points[front], by=points[ranks == 0])
            keep[front] = thin_lexicographically(squared_separations(points, False), room)
        return keep


class NicheArchive(Archive):
    """Distinct non-dominated solutions, thinned by the DPAW paper's crowding degree."""

    flat: ClassVar[dict[str, str]] = {"space": "crowding_space", "neighbour": "crowding_neighbour"}

    def __init__(
        self,
        search: Search,
        initial: Population,
        capacity: int | None = None,
        space: Literal["objective", "decision"] = "objective",
        neighbour: Annotated[Whole, Field(ge=1)] = 3,
    ) -> None:
        if space not in ("objective", "decision"):
            raise ValueError(f"`space` must be 'objective' or 'decision', not {space!r}")
        self._space, self._neighbour = space, checked_count(neighbour, "neighbour", 1)
        super().__init__(search, initial, capacity)

    def coordinates(self, population: Solutions) -> Array:
        """Where distances are measured."""
        if self._space == "objective":
            return self.search.scale.uncut(population.objectives)
        return self.search.encoding.coordinates(population.genes).astype(float)

    def thin(self, points: Array, count: int) -> Array:
        return thin_by_niche(self.search.rng, normalised(points, points), count, self._neighbour)

    def select(self, objectives: Array, violation: Array) -> Array:
        keep = distinct_front(objectives, violation)
        (front,) = keep.nonzero()
        if not len(front):
            keep[np.argmin(violation)] = True
        if len(front) > self.capacity:
            if self._space == "objective":
                points = self.search.scale.uncut(objectives)
            else:
                points = self.coordinates(joined([self.members.solutions, self.newcomers]))
            keep[front] = self.thin(points.take(front, axis=0), self.capacity)
        return keep


class SparsityArchive(Archive):
    """MOEA/D-URAW's external population: non-dominated solutions, thinned by sparsity level."""

    def select(self, objectives: Array, violation: Array) -> Array:
        keep = pareto_ranks(objectives, violation) == 0
        front = np.flatnonzero(keep)
        if len(front) > self.capacity:
            distances = squared_separations(self.search.scale.apply(objectives[front]), False)
            keep[front] = thin_by_sparsity(distances, self.capacity, objectives.shape[1])
        return keep
