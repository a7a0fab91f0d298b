"""The objectives' ranges, estimated during a run, so that a search does not depend on their units.

Every step compares differences within one objective, so scaling or shifting an objective changes nothing else.
"""

from typing import NamedTuple

import numpy as np

from moea_cli.components.selection.distances import FAR, bounds_of, columns_of, rescaled
from moea_cli.components.selection.ranking import front_in_order
from moea_cli.components.solutions import Solutions
from moea_cli.native.intrinsics import unsigned
from moea_cli.native.jit import Array, allocating_kernel, kernel, pinned
from moea_cli.native.vector_math import clipped
from moea_cli.native.vectors import LANES, greater, lanes_between, lesser, load, repeated

# A value is an outlier if it is this many times as far from the least as the next lower one.
_GAP = 100.0
# A point that gains under this share of a range on another, and loses over half a range, does not count.
_NEGLIGIBLE = 0.02
# Estimates are renewed whenever the evaluations have grown by this factor.
_GROWTH = 1.05
# Keeps a range and its reciprocal finite.
_WIDEST = 1e300
# When a best value falls, its range may lose this many times as much, down to this share of the first range.
_PER_FALL = 4.0
_LEAST_SHARE = 1e-6


@allocating_kernel
def highest_ordinary(ascending: Array, least_share: float) -> float:
    """The greatest of some sorted, distinct values that lies below any wide gap, such as a penalty leaves.

    The gap must be wider than the spread on either side of it, or a long tail would be taken for outliers.
    At least `least_share` of the values are ordinary.
    """
    least, top = ascending[0], len(ascending) - 1
    for i in range(top - 1, max(1, min(4, top - 1), int(least_share * top)) - 1, -1):
        reach, halfway, beyond = ascending[i] - least, ascending[(i + 1) >> 1] - least, ascending[i + 1] - least
        if beyond / reach > max(_GAP * reach / halfway, (ascending[top] - least) / beyond):
            top = i
    return ascending[top]


@allocating_kernel
def worthwhile(points: Array) -> Array:
    """A mask of the normalised points that no other nearly dominates by a wide margin."""
    columns, keep = columns_of(points), np.empty(len(points), dtype=np.bool_)
    for start in range(0, len(points), LANES):
        lanes, beaten = lanes_between(start, len(points)), unsigned(0)
        for j in range(len(points)):
            loss = gain = repeated(0.0)
            for m in range(len(columns)):
                difference = load(columns[m], start, lanes) - points[j, m]
                loss, gain = greater(loss, difference), lesser(gain, difference)
            beaten |= (gain > -_NEGLIGIBLE) & (loss > 0.5)
        for lane in range(min(LANES, len(points) - start)):
            keep[start + lane] = not (beaten >> unsigned(lane)) & unsigned(1)
    return keep


class _Evidence(NamedTuple):
    # Per objective: its first spread, or 0 while it has been constant; the greatest value that was no outlier.
    first: Array
    ceiling: Array
    # Likewise the best value so far, and how much of the range its fall still allows to be taken off.
    best: Array
    allowance: Array


@pinned
@allocating_kernel
def _ordinary(evidence: _Evidence, ranges: Array, objectives: Array, ascending: Array) -> Array:
    """A mask of the rows without an outlier. `ascending` has each objective's values in order, and is overwritten."""
    ordinary = np.ones(len(objectives), dtype=np.bool_)
    for m in range(len(ranges)):
        values, count = ascending[m], 1
        for i in range(1, len(values)):
            values[count] = values[i]
            count += values[i] != values[count - 1]
        if count > 1:
            top = highest_ordinary(values[:count], 0.1)
            evidence.ceiling[m] = max(evidence.ceiling[m], top)
            if not evidence.first[m]:
                ranges[m] = evidence.first[m] = clipped(top - values[0], 1 / _WIDEST, _WIDEST)
        for i in range(len(objectives) if evidence.first[m] else 0):
            ordinary[i] &= objectives[i, m] <= evidence.ceiling[m]
    return ordinary


@pinned
@kernel
def _note_progress(evidence: _Evidence, origin: Array) -> None:
    for m in range(len(origin)):
        if evidence.best[m] < np.inf:
            evidence.allowance[m] += _PER_FALL * clipped(evidence.best[m] - origin[m], 0.0, _WIDEST)
        evidence.best[m] = min(evidence.best[m], origin[m])


@pinned
@kernel
def _renew(evidence: _Evidence, ranges: Array, ascending: Array, when_filled: Array) -> None:
    """`ascending` has a front's offsets in units of the ranges, and `when_filled` the shares that it may leave."""
    size = len(ascending)
    for m in range(len(ranges)):
        extent, median = ascending[size - 1, m], (ascending[(size - 1) // 2, m] + ascending[size // 2, m]) / 2
        after_progress = max(1 - evidence.allowance[m] / ranges[m], _LEAST_SHARE * evidence.first[m] / ranges[m])
        share = min(clipped(after_progress, 0.25, 1.0), when_filled[m] if median > 0.01 * extent else 1.0)
        former, ranges[m] = ranges[m], clipped(ranges[m] * max(share, extent), 1 / _WIDEST, _WIDEST)
        evidence.allowance[m] = clipped(evidence.allowance[m] - max(former - ranges[m], 0.0), 0.0, _WIDEST)


class RangeEstimate:
    """Starts as the spread of the first solutions, and then follows the extent of the non-dominated ones.

    A range grows at once, but shrinks only on evidence. Otherwise a front that happens to be narrow would make
    its range small, which would keep it narrow. Evidence is a best value that fell, or a well-filled front.
    """

    def __init__(self, objectives: int) -> None:
        self.origin, self.ranges = np.zeros(objectives), np.ones(objectives)
        self._evidence = _Evidence(*(np.full(objectives, start) for start in (0.0, -np.inf, np.inf, 0.0)))
        # The last front's ends, which count until they are dominated, even if the search has dropped them.
        self._extremes = np.zeros((0, objectives))

    def update(self, objectives: Array, violation: Array, size: int) -> None:
        """From a result of `size` solutions, followed by any children."""
        self.ranges, ascending = self.ranges.copy(), columns_of(objectives)
        ascending.sort()
        ordinary = _ordinary(self._evidence, self.ranges, objectives, ascending)
        points = np.concatenate((objectives.compress(ordinary & (violation <= 0), axis=0), self._extremes))
        feasible = len(points) > 0
        front = front_in_order(points if feasible else objectives[ordinary if ordinary.any() else ...])
        self.origin = bounds_of(front)[0]
        _note_progress(self._evidence, self.origin)

        offsets = rescaled(front, self.origin, self.ranges)
        (kept,) = worthwhile(offsets / np.minimum(np.maximum(bounds_of(offsets)[1], 1 / FAR), 1.0)).nonzero()
        if len(kept):
            front, offsets = front.take(kept, axis=0), offsets.take(kept, axis=0)
            ends = np.concatenate((front.argmin(axis=0), front.argmax(axis=0)))
            self._extremes = front.take(ends, axis=0) if feasible else front[:0]
            offsets.sort(axis=0)
            trust = min(max((len(offsets) / size) ** 2, 0.05), 1.0)
            _renew(self._evidence, self.ranges, offsets, np.minimum(np.maximum(offsets[-1], 0.6), 1.0) ** trust)


class Scale:
    """Maps objectives to (f - origin) / ranges. Unless it is `active`, those stay at 0 and 1.

    Either way the result is small enough for squared distances.
    """

    def __init__(self, objectives: int, active: bool) -> None:
        self.active, self._estimate = active, RangeEstimate(objectives)
        self._sample: tuple[Array, Array, int] | None = None
        # The latest children. They show trade-offs that a selection under poor ranges throws away.
        self.children: list[Solutions] = []
        self._revision, self._due = 0, 0.0

    def observe(self, solutions: Solutions, evaluations: int) -> None:
        """Takes the current result as a sample, if one is due. A search that never asks for ranges pays no more."""
        if self.active and evaluations >= self._due and solutions.size:
            self._due = _GROWTH * evaluations
            parts = [solutions, *self.children]
            objectives = np.concatenate([part.objectives for part in parts])
            self._sample = objectives, np.concatenate([part.compared_violation for part in parts]), solutions.size

    def _current(self) -> RangeEstimate:
        if self._sample is not None:
            self._estimate.update(*self._sample)
            self._sample, self._revision = None, self._revision + 1
        return self._estimate

    @property
    def revision(self) -> int:
        """Counts the estimates."""
        self._current()
        return self._revision

    @property
    def ranges(self) -> Array:
        """A new estimate is a new array."""
        return self._current().ranges

    def apply(self, objectives: Array, origin: Array | None = None) -> Array:
        estimate = self._estimate if self._sample is None else self._current()
        return rescaled(objectives, estimate.origin if origin is None else origin, estimate.ranges)

    def uncut(self, objectives: Array) -> Array:
        """Spares `apply` its copy where nothing is scaled, for a caller that cuts off large values itself."""
        return self.apply(objectives) if self.active else objectives
