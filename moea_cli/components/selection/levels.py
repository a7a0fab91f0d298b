"""Non-dominated levels that follow the coming and going of single points."""

from typing import NamedTuple

import numpy as np

from moea_cli.components.selection.distances import columns_of
from moea_cli.components.selection.ranking import pareto_ranks
from moea_cli.native.intrinsics import keep_scalar, unsigned
from moea_cli.native.jit import Array, inline
from moea_cli.native.lanes import append_ones
from moea_cli.native.vectors import LANES, greater, greatest_lane, lanes_between, load, repeated, where


class Levels(NamedTuple):
    columns: Array
    # From 1. A point that is not there has 0.
    of: Array
    listed: Array


def make_levels(points: Array) -> Levels:
    """With room for one more point."""
    levels = np.append(pareto_ranks(points, np.zeros(len(points))) + 1, 0)
    return Levels(columns_of(np.pad(points, ((0, 1), (0, 0)))), levels, np.zeros(len(levels), dtype=np.int64))


@inline
def _compare(levels: Levels, i: int, start: int, lanes: int) -> tuple[int, int]:
    """Among eight points, the masks of those that dominate point i and of those that it dominates."""
    no_worse = no_better = lanes
    for m in range(len(levels.columns)):
        theirs, own = load(levels.columns[m], start, lanes), levels.columns[m, unsigned(i)]
        no_worse, no_better = no_worse & (theirs <= own), no_better & (theirs >= own)
    return no_worse & ~no_better, no_better & ~no_worse


@inline
def _relevel(levels: Levels, i: int, listing: bool) -> int:
    """From its dominators. If `listing`, it lists the points that i dominates, and returns their number."""
    size, highest, count = len(levels.of), repeated(0), 0
    for first in range(0, size, 64):
        found = unsigned(0)
        for start in range(first, min(first + 64, size), LANES):
            lanes = lanes_between(start, size)
            dominators, dominated = _compare(levels, i, start, lanes)
            highest = greater(highest, where(dominators, load(levels.of, start, lanes), 0))
            found |= dominated << unsigned(start - first)
        count = append_ones(found, first, levels.listed, count) if listing else 0
    levels.of[unsigned(i)] = greatest_lane(highest) + 1
    return count


@inline
def _list_dominated(levels: Levels, i: int) -> int:
    """Lower levels first, since those settle first. Only these points can change level when i comes or goes."""
    listed = levels.listed[: _relevel(levels, i, True)]
    for k in range(1, len(listed)):
        j, place = listed[k], k
        while place > 0 and levels.of[listed[place - 1]] > levels.of[j]:
            listed[place], place = listed[place - 1], place - 1
        listed[place] = j
    return len(listed)


@inline
def _dominates(columns: Array, a: int, b: int) -> bool:
    better = worse = False
    for m in range(len(columns)):
        keep_scalar()
        better, worse = better | (columns[m, a] < columns[m, b]), worse | (columns[m, a] > columns[m, b])
    return better and not worse


@inline
def enter(levels: Levels, i: int, point: Array) -> None:
    for m in range(len(point)):
        keep_scalar()
        levels.columns[m, i] = point[m]
    dominated = levels.listed[: _list_dominated(levels, i)]
    for k in range(len(dominated)):
        j = unsigned(dominated[k])
        level = max(levels.of[j], levels.of[i] + 1)
        for earlier in dominated[:k]:
            if levels.of[unsigned(earlier)] >= level and _dominates(levels.columns, unsigned(earlier), j):
                level = levels.of[unsigned(earlier)] + 1
        levels.of[j] = level


@inline
def leave(levels: Levels, i: int) -> None:
    dominated = levels.listed[: _list_dominated(levels, i)]
    # A point rests on the level just before its own, so the change ends where a level has lost nobody.
    lost, levels.of[i] = levels.of[i], 0
    for j in dominated:
        before = levels.of[j]
        if before > lost + 1:
            break
        _relevel(levels, j, False)
        lost = before if levels.of[j] != before else lost


@inline
def move(levels: Levels, source: int, target: int) -> None:
    levels.of[target] = levels.of[source]
    for m in range(len(levels.columns)):
        keep_scalar()
        levels.columns[m, target] = levels.columns[m, source]


@inline
def last_level(levels: Levels) -> int:
    highest = repeated(0)
    for start in range(0, len(levels.of), LANES):
        highest = greater(highest, load(levels.of, start, lanes_between(start, len(levels.of))))
    return greatest_lane(highest)
