"""The objectives' ranges, estimated during a run, so that a search does not depend on their units.

Every step compares differences within one objective, so scaling or shifting an objective changes nothing else.
"""

import numpy as np

from moea_cli.components.selection.distances import FAR, bounds_of, columns_of, rescaled
from moea_cli.components.selection.ranking import pareto_ranks
from moea_cli.components.selection.sorting import distinct_in_order
from moea_cli.components.solutions import Solutions
from moea_cli.native.intrinsics import larger
from moea_cli.native.jit import Array, allocating_kernel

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
    loss, gain = np.empty(len(points)), np.empty(len(points))
    for i in range(len(points)):
        for j in range(len(points)):
            loss[j] = gain[j] = 0.0
        for m in range(len(columns)):
            value = points[i, m]
            for j in range(len(points)):
                loss[j], gain[j] = larger(loss[j], value - columns[m, j]), larger(gain[j], columns[m, j] - value)
        beaten = 0
        for j in range(len(points)):
            beaten += (gain[j] < _NEGLIGIBLE) & (loss[j] > 0.5)
        keep[i] = beaten == 0
    return keep


class RangeEstimate:
    """Starts as the spread of the first solutions, and then follows the extent of the non-dominated ones.

    A range grows at once, but shrinks only on evidence. Otherwise a front that happens to be narrow would make
    its range small, which would keep it narrow. Evidence is a best value that fell, or a well-filled front.
    """

    def __init__(self, objectives: int) -> None:
        self.origin, self.ranges = np.zeros(objectives), np.ones(objectives)
        # Per objective: its first spread, or 0 while it has been constant; the greatest value that was no outlier.
        self._first, self._ceiling = np.zeros(objectives), np.full(objectives, -np.inf)
        # Likewise the best value so far, and how much of the range its fall still allows to be taken off.
        self._best, self._allowance = np.full(objectives, np.inf), np.zeros(objectives)
        # The last front's ends, which count until they are dominated, even if the search has dropped them.
        self._extremes = np.zeros((0, objectives))

    def update(self, objectives: Array, violation: Array, size: int) -> None:
        """From a result of `size` solutions, followed by any children."""
        ordinary = self._ordinary(objectives)
        counted = ordinary & (violation <= 0)
        points = np.concatenate([objectives[counted], self._extremes])
        feasible = len(points) > 0
        points = distinct_in_order(points if feasible else objectives[ordinary if ordinary.any() else ...])
        self.origin = bounds_of(points)[0]
        fall = np.where(self._best < np.inf, self._best - self.origin, 0).clip(0, _WIDEST)
        self._best, self._allowance = np.minimum(self._best, self.origin), self._allowance + _PER_FALL * fall

        front = points[pareto_ranks(points, np.zeros(len(points))) == 0]
        offsets = rescaled(front, self.origin, self.ranges)
        keep = worthwhile(offsets / bounds_of(offsets)[1].clip(1 / FAR, 1))
        if keep.any():
            front, offsets = front[keep], offsets[keep]
            self._extremes = front[np.append(front.argmin(axis=0), front.argmax(axis=0))] if feasible else front[:0]
            trust = min(max((len(offsets) / size) ** 2, 0.05), 1.0)
            shares = np.minimum(self._after_progress(), _after_filling(offsets, trust))
            ranges = (self.ranges * np.maximum(shares, bounds_of(offsets)[1])).clip(1 / _WIDEST, _WIDEST)
            self._allowance = (self._allowance - (self.ranges - ranges).clip(0)).clip(0, _WIDEST)
            self.ranges = ranges

    def _ordinary(self, objectives: Array) -> Array:
        """A mask of the rows without an outlier."""
        for m, values in enumerate(map(np.unique, objectives.T)):
            if len(values) > 1:
                top = highest_ordinary(values, 0.1)
                self._ceiling[m] = max(self._ceiling[m], top)
                if not self._first[m]:
                    self.ranges = self.ranges.copy()
                    self.ranges[m] = self._first[m] = np.clip(top - values[0], 1 / _WIDEST, _WIDEST)
        return ((objectives <= self._ceiling) | (self._first == 0)).all(axis=1)

    def _after_progress(self) -> Array:
        """The share of each range that is left once its allowance is taken off."""
        return np.maximum(1 - self._allowance / self.ranges, _LEAST_SHARE * self._first / self.ranges).clip(0.25, 1)


def _after_filling(offsets: Array, trust: float) -> Array:
    """The share of each range that is left, given a front in units of the ranges and a trust in it from 0 to 1."""
    ascending = np.sort(offsets, axis=0)
    extents = ascending[-1]
    filled = (ascending[(len(offsets) - 1) // 2] + ascending[len(offsets) // 2]) / 2 > 0.01 * extents
    return np.where(filled, extents.clip(0.6, 1) ** trust, 1.0)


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
            with np.errstate(over="ignore"):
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
