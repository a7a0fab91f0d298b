"""MOEA/DD's subregions: which solutions lie nearest to each weight vector, and how crowded they are."""

from typing import NamedTuple

import numpy as np

from moea_cli.components.decomposition.scalarizing import OFFSET, Subproblems, measure, score, score_row
from moea_cli.components.selection.distances import closest_direction
from moea_cli.native.intrinsics import count_ones, keep_scalar, lowest_one, signed, unsigned
from moea_cli.native.jit import Array, inline, kernel, pinned
from moea_cli.native.lanes import append_ones
from moea_cli.native.vectors import LANES, greater, greatest_lane, lanes_between, load, repeated, where


class Regions(NamedTuple):
    """For N solutions and, in row N, a child."""

    # Per solution: its region and its PBI value there; how many that region holds, and the sum of their values.
    of: Array
    values: Array
    company: Array
    sums: Array
    # Per region, a bit for each solution.
    members: Array
    # Whether regions are seen from the ideal point, in normalised objectives. The paper's start at the origin.
    normalised: bool
    # Working memory.
    projections: Array
    listed: Array


def make_regions(n: int, normalised: bool) -> Regions:
    """Empty ones."""
    of, company, listed = np.zeros((3, n + 1), dtype=np.int64)
    members = np.zeros((n, n // 64 + 1), dtype=np.uint64)
    return Regions(of, np.zeros(n + 1), company, np.zeros(n + 1), members, normalised, np.zeros(n), listed)


@inline
def list_members(regions: Regions, region: int) -> int:
    """Into `listed`. Returns their number."""
    count = 0
    for word in range(regions.members.shape[1]):
        count = append_ones(regions.members[unsigned(region), word], 64 * word, regions.listed, count)
    return count


@inline
def list_members_of_all(regions: Regions, chosen: Array) -> int:
    count = 0
    for word in range(regions.members.shape[1]):
        found = unsigned(0)
        for k in range(len(chosen)):
            keep_scalar()
            found |= regions.members[unsigned(chosen[k]), word]
        count = append_ones(found, 64 * word, regions.listed, count)
    return count


@inline
def _recount(regions: Regions, region: int) -> None:
    members, total = regions.listed[: list_members(regions, region)], 0.0
    for i in members:
        keep_scalar()
        total += regions.values[unsigned(i)]
    for i in members:
        keep_scalar()
        regions.company[unsigned(i)], regions.sums[unsigned(i)] = len(members), total


@inline
def _toggle(regions: Regions, i: int) -> None:
    regions.members[unsigned(regions.of[i]), i >> 6] ^= unsigned(1) << unsigned(i & 63)


@inline
def place(regions: Regions, subproblems: Subproblems, f: Array, i: int) -> None:
    """Puts solution i in the region at the smallest angle to it."""
    measure(subproblems, f, i)
    point = subproblems.frame[OFFSET] if regions.normalised else f[i]
    regions.of[i] = closest_direction(point, subproblems.weights, regions.projections)
    regions.values[i] = score(subproblems, regions.of[i])
    _toggle(regions, i)
    _recount(regions, regions.of[i])


@pinned
@kernel
def place_all(regions: Regions, subproblems: Subproblems, f: Array) -> None:
    for region in range(len(regions.members)):
        for word in range(regions.members.shape[1]):
            regions.members[region, word] = 0
    for i in range(len(regions.members)):
        place(regions, subproblems, f, i)


@inline
def revalue(regions: Regions, subproblems: Subproblems, f: Array) -> None:
    """The N solutions, after the ideal point has moved."""
    totals = regions.projections
    for i in range(len(totals)):
        regions.values[i], totals[i] = score_row(subproblems, unsigned(regions.of[i]), f, i), 0.0
    for i in range(len(totals)):
        totals[unsigned(regions.of[i])] += regions.values[i]
    for i in range(len(totals)):
        regions.sums[i] = totals[unsigned(regions.of[i])]


@inline
def replace(regions: Regions, victim: int, child: int) -> None:
    """The child takes the victim's row, unless it is the victim itself."""
    region = regions.of[victim]
    _toggle(regions, victim)
    if victim != child:
        _toggle(regions, child)
        regions.of[victim], regions.values[victim] = regions.of[child], regions.values[child]
        _toggle(regions, victim)
        _recount(regions, regions.of[victim])
    _recount(regions, region)


@inline
def most_company(regions: Regions, levels: Array, level: int) -> tuple[int, int]:
    """Among the solutions at `level` or worse; and how many those are."""
    most, count = repeated(0), 0
    for start in range(0, len(levels), LANES):
        lanes = lanes_between(start, len(levels))
        counted = load(levels, start, lanes) >= level
        most, count = greater(most, where(counted, load(regions.company, start, lanes), 0)), count + count_ones(counted)
    return greatest_lane(most), count


@inline
def _tied(regions: Regions, levels: Array, level: int, company: int, start: int) -> int:
    lanes = lanes_between(start, len(levels))
    return (load(levels, start, lanes) >= level) & (load(regions.company, start, lanes) == company)


@inline
def most_crowded(regions: Regions, levels: Array, level: int, company: int) -> int:
    """Among the regions of that many solutions with one at `level` or worse, that with the largest sum of values."""
    largest = repeated(0.0)
    for start in range(0, len(levels), LANES):
        sums = load(regions.sums, start, lanes_between(start, len(levels)))
        largest = greater(largest, where(_tied(regions, levels, level, company, start), sums, 0))
    wanted = greatest_lane(largest)
    for start in range(0, len(levels), LANES):
        found = load(regions.sums, start, lanes_between(start, len(levels))) == wanted
        found &= _tied(regions, levels, level, company, start)
        if found:
            return regions.of[start + signed(lowest_one(found))]
    return regions.of[-1]
