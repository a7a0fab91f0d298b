"""SMS-EMOA's selection (Beume, Naujoks and Emmerich, 2007): the least hypervolume contribution goes."""

from typing import Annotated, ClassVar, NamedTuple

import numpy as np
from pydantic import Field

from moea_cli.components.population import Population
from moea_cli.components.search import Search
from moea_cli.components.selection.archive import Archive
from moea_cli.components.selection.contributions import (
    estimated_contribution,
    planar_contribution,
    shorten_rays,
    spatial_contribution,
    thin_staircase,
    volume_of_rays,
)
from moea_cli.components.selection.distances import columns_of, unit_vectors
from moea_cli.components.selection.ranking import last_front, ranks_and_order
from moea_cli.native.intrinsics import larger, smaller
from moea_cli.native.jit import Array, allocating_kernel, inline, kernel, pinned
from moea_cli.native.lanes import first_least
from moea_cli.native.vector_math import fill
from moea_cli.settings import Number

Margin = Annotated[Number, Field(gt=0, le=100)]
# Beyond three objectives, contributions are estimated along this many directions.
_RAYS = 128
# A front is measured anew once its bounds have moved by this share of the margin, or of its range if that is less.
_DRIFT = 0.05


class Ledger(NamedTuple):
    """One front's contributions, kept while points come and go. Each point has a fixed place.

    A removal can only raise the others' contributions, so `bounds` stay lower bounds without any work. Only the
    lowest is ever brought up to date.
    """

    # The points in units of the front's ranges, one row per objective. Free places are infinite, also in `bounds`.
    columns: Array
    bounds: Array
    # The front's least and greatest values when it was last measured.
    low: Array
    high: Array
    margin: float
    slowness: Array
    lengths: Array
    # Working memory.
    corner: Array
    cutters: Array
    scratch: Array


def new_ledger(places: int, directions: Array, margin: float) -> Ledger:
    rays, objectives = directions.shape
    return Ledger(
        columns=np.full((objectives, places), np.inf),
        bounds=np.full(places, np.inf),
        low=np.full(objectives, np.inf),
        high=np.full(objectives, np.inf),
        margin=float(margin),
        slowness=np.ascontiguousarray(1 / directions.T),
        lengths=np.zeros((places, rays)),
        corner=np.zeros(objectives),
        cutters=np.zeros(places + 1, dtype=np.int64),
        scratch=np.zeros(rays),
    )


@inline
def _contribution(ledger: Ledger, p: int) -> float:
    columns, reference = ledger.columns, 1 + ledger.margin
    if len(columns) == 2:
        return planar_contribution(columns, p, ledger.corner)
    if len(columns) == 3:
        return spatial_contribution(columns, p, reference, ledger.corner, ledger.cutters)
    return estimated_contribution(columns, p, reference, ledger.slowness, ledger.lengths[p], ledger.scratch)


@inline
def _write_point(ledger: Ledger, objectives: Array, p: int) -> None:
    for m in range(len(objectives)):
        # Halved, so that no difference overflows.
        span = 0.5 * ledger.high[m] - 0.5 * ledger.low[m]
        ledger.columns[m, p] = (0.5 * objectives[m, p] - 0.5 * ledger.low[m]) / span if span > 0 else 0.0


@inline
def strike(ledger: Ledger, p: int) -> None:
    ledger.bounds[p] = np.inf
    for m in range(len(ledger.columns)):
        ledger.columns[m, p] = np.inf


@kernel
def _enter(ledger: Ledger, objectives: Array, p: int) -> None:
    """Adds a point, and lowers the bounds of those that it takes volume from."""
    columns, bounds, last = ledger.columns, ledger.bounds, len(objectives) - 1
    _write_point(ledger, objectives, p)
    own = _contribution(ledger, p)
    if len(objectives) > 3:
        for q in range(len(bounds)):
            if bounds[q] < np.inf:
                shorten_rays(ledger.lengths[q], columns, q, p, ledger.slowness, ledger.scratch)
                bounds[q] = volume_of_rays(ledger.lengths[q], len(objectives), ledger.scratch)
    else:
        # Only the points that touch p's box share any volume with p alone.
        right, back, top = ledger.corner[0], ledger.corner[1], ledger.corner[last]
        for q in range(len(bounds)):
            touches = (columns[0, q] <= right) & (columns[1, q] <= back) & (columns[last, q] <= top)
            bounds[q] = 0.0 if touches & (bounds[q] < np.inf) else bounds[q]
    bounds[p] = own


@inline
def _reframe(ledger: Ledger, objectives: Array, ranks: Array, front: int) -> bool:
    """Takes the front's bounds if they have drifted, and says so."""
    drifted = False
    for taking in (False, True):
        for m in range(len(objectives) if drifted or not taking else 0):
            low, high = np.inf, -np.inf
            for q in range(len(ranks)):
                low = smaller(low, objectives[m, q] if ranks[q] == front else np.inf)
                high = larger(high, objectives[m, q] if ranks[q] == front else -np.inf)
            allowed = 2 * _DRIFT * min(ledger.margin, 1.0) * (0.5 * high - 0.5 * low)
            drifted |= larger(abs(low - ledger.low[m]), abs(high - ledger.high[m])) > allowed
            if taking:
                ledger.low[m], ledger.high[m] = low, high
    return drifted


@kernel
def follow_front(ledger: Ledger, objectives: Array, ranks: Array, front: int) -> None:
    """Makes the ledger hold the places of that rank. `objectives` has one row per objective."""
    anew, bounds, arrivals = _reframe(ledger, objectives, ranks, front), ledger.bounds, 0
    for p in range(len(ranks)):
        arrivals += (ranks[p] == front) & (bounds[p] == np.inf)
        if ranks[p] != front and bounds[p] < np.inf:
            strike(ledger, p)
    if anew or 4 * arrivals > len(ranks):
        for p in range(len(ranks)):
            if ranks[p] == front:
                _write_point(ledger, objectives, p)
        fill(bounds, np.inf)
        for p in range(len(ranks)):
            if ranks[p] == front:
                bounds[p] = _contribution(ledger, p)
        return
    for p in range(len(ranks)):
        if ranks[p] == front and bounds[p] == np.inf:
            _enter(ledger, objectives, p)


@kernel
def least_contributor(ledger: Ledger) -> int:
    while True:
        p = first_least(ledger.bounds)
        bound, ledger.bounds[p] = ledger.bounds[p], _contribution(ledger, p)
        if not ledger.bounds[p] > bound:
            return p


@pinned
@kernel
def _thin(ledger: Ledger, objectives: Array, ranks: Array, count: int) -> None:
    follow_front(ledger, objectives, ranks, 0)
    for _ in range(len(ranks) - count):
        strike(ledger, least_contributor(ledger))


def thin_by_contribution(points: Array, count: int, directions: Array, margin: float) -> Array:
    """A mask of the `count` points of a front that remain when the least contributors go one by one."""
    ledger = new_ledger(len(points), directions, margin)
    _thin(ledger, columns_of(points), np.zeros(len(points), dtype=np.int64), count)
    return ledger.bounds < np.inf


@allocating_kernel
def _select_without_ledger(objectives: Array, violation: Array, count: int) -> tuple[Array, Array, Array, int]:
    """A mask of the survivors, everyone's rank, and the last front if it is still to be thinned, with its room."""
    ranks, order = ranks_and_order(objectives, violation)
    last, room = last_front(ranks, count)
    keep, front, size = np.empty(len(ranks), dtype=np.bool_), np.empty(len(ranks), dtype=np.int64), 0
    for row in order:
        keep[row], front[size] = ranks[row] <= last, row
        size += ranks[row] == last
    if violation[front[0]] > 0:
        # Among equal violations the newest stay, so that the search can drift across a plateau.
        for row in range(len(ranks)):
            if ranks[row] == last and size > room:
                keep[row], size = False, size - 1
    elif objectives.shape[1] == 2:
        thin_staircase(objectives, front[:size], room, keep)
        size = 0
    return keep, ranks, front[:size], room


class HypervolumeArchive(Archive):
    """SMS-EMOA's selection: by front, then the least contribution to the hypervolume goes, one at a time."""

    flat: ClassVar[dict[str, str]] = {"margin": "margin"}

    def __init__(self, search: Search, initial: Population, capacity: int | None = None, margin: Margin = 1.0) -> None:
        objectives = len(search.problem.objectives)
        draws = search.random.standard_normal((_RAYS if objectives > 3 else 0, objectives))
        self.directions, self.margin = np.maximum(unit_vectors(np.abs(draws)), 1e-9), margin
        super().__init__(search, initial, capacity)

    def select(self, objectives: Array, violation: Array) -> Array:
        keep, ranks, front, room = _select_without_ledger(objectives, violation, self.capacity)
        if len(front) > room:
            keep[front] = thin_by_contribution(objectives[front], room, self.directions, self.margin)
        self.merits = ranks, np.zeros(len(ranks))
        return keep
