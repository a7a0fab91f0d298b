"""Ways to thin a set of points. Each computes its distances once and then only updates them."""

import numpy as np

from moea_cli.components.selection.distances import columns_of, smallest_in_columns, write_power_sums
from moea_cli.components.selection.ranking import last_front
from moea_cli.native.intrinsics import larger, smaller
from moea_cli.native.jit import Array, allocating_kernel, inline, kernel
from moea_cli.native.lanes import first_equal, first_greatest, first_least
from moea_cli.native.random import take_random
from moea_cli.native.vector_math import fill, logarithm, minimum


@inline
def _next_distance(row: Array, removed: Array, above: float) -> float:
    """The least distance beyond `above`. `removed` is infinite for the points that are gone, else 0."""
    least = np.inf
    for j in range(len(row)):
        distance = row[j] + removed[j]
        least = smaller(least, distance if distance > above else np.inf)
    return least


@inline
def _more_crowded(distances: Array, removed: Array, a: int, b: int, shared: float) -> bool:
    """Whether a's sorted distances come before b's, given that both start with `shared`."""
    if distances[a, b] == 0 and distances[b, a] == 0:
        return False
    while shared < np.inf:
        surplus = 0
        for j in range(len(removed)):
            surplus += int(distances[a, j] + removed[j] == shared) - int(distances[b, j] + removed[j] == shared)
        if surplus != 0:
            return surplus > 0
        shared, other = _next_distance(distances[a], removed, shared), _next_distance(distances[b], removed, shared)
        if shared != other:
            return shared < other
    return False


@allocating_kernel
def thin_lexicographically(distances: Array, count: int) -> Array:
    """SPEA2's truncation: drops the point whose sorted distances to the rest come first, until `count` remain."""
    n = len(distances)
    removed, nearest = np.zeros(n), np.empty(n)
    for i in range(n):
        nearest[i] = minimum(distances[i])
    remaining = n
    while remaining > count:
        # An entry of `nearest` can only be too low, so it is brought up to date when it comes to the top.
        least, victim = minimum(nearest), -1
        for i in range(first_equal(nearest, least), n):
            if nearest[i] == least and removed[i] == 0:
                nearest[i] = _next_distance(distances[i], removed, -1.0)
                if nearest[i] == least and (victim < 0 or _more_crowded(distances, removed, i, victim, least)):
                    victim = i
        if victim >= 0:
            removed[victim] = nearest[victim] = np.inf
            remaining -= 1
    return removed == 0


@allocating_kernel
def thin_by_sparsity(distances: Array, count: int, neighbours: int) -> Array:
    """Drops the point with the least product of distances to its nearest ones (DPAW paper, equation 10)."""
    n = len(distances)
    nearest, levels, removed = columns_of(smallest_in_columns(distances, neighbours)), np.empty(n), np.zeros(n)
    for i in range(n):
        levels[i] = _log_product(nearest[i])
    remaining = n
    while remaining > count:
        # Removals only raise a level, so the lowest one is right if it survives its own update.
        victim = first_least(levels)
        _update_nearest(nearest[victim], distances[victim], removed)
        level = _log_product(nearest[victim])
        if level <= levels[victim]:
            removed[victim] = level = np.inf
            remaining -= 1
        levels[victim] = level
    return removed == 0


@inline
def _log_product(distances: Array) -> float:
    total = 0.0
    for k in range(len(distances)):
        total += logarithm(distances[k]) if distances[k] < np.inf else 0.0
    return total


@inline
def _update_nearest(nearest: Array, row: Array, removed: Array) -> None:
    """Rewrites the sorted least distances of a row, if one of the points that they led to is gone."""
    within = 0
    for j in range(len(row)):
        within += row[j] + removed[j] < nearest[-1]
    if within == len(nearest) - 1 and _next_distance(row, removed, nearest[-2]) == nearest[-1]:
        return
    fill(nearest, np.inf)
    for j in range(len(row)):
        distance = row[j] + removed[j]
        for k in range(len(nearest) if distance < nearest[-1] else 0):
            nearest[k], distance = smaller(nearest[k], distance), larger(nearest[k], distance)


@inline
def _extreme_members(columns: Array, nearest: Array, extremes: Array) -> int:
    """One minimiser and one maximiser of each objective among the candidates, without repeats."""
    count = 0
    for k in range(2 * len(columns)):
        best, least = 0, np.inf
        for i in range(len(nearest)):
            value = -columns[k >> 1, i] if k & 1 else columns[k >> 1, i]
            if nearest[i] >= 0 and value < least:
                best, least = i, value
        extremes[count], known = best, False
        for earlier in range(count):
            known |= extremes[earlier] == best
        count += not known
    return count


@allocating_kernel
def max_min_selection(rng: Array, points: Array, ranks: Array, count: int, distances: Array, known: int) -> Array:
    """AG paper, steps 3.4 and 3.5, with the Lp distance for p = 1/M.

    `distances` holds the sums of powers among the first `known` points, and gains the other candidates'.
    """
    n, columns = len(points), columns_of(points)
    last, room = last_front(ranks, count)
    keep, nearest = np.empty(n, dtype=np.bool_), np.empty(n)
    for i in range(n):
        keep[i], nearest[i] = ranks[i] < last, np.inf if ranks[i] == last else -1.0
        if i >= known and ranks[i] <= last:
            write_power_sums(distances[i, :n], points[i], columns, 1 / len(columns))
            distances[i, i] = np.inf
            for j in range(n):
                distances[j, i] = distances[i, j]
    # With an overfull first front nothing is selected yet: its extremes come first (Wang, Jiao and Yao, 2015).
    extremes = np.empty(2 * len(columns), dtype=np.int64)
    seeds = _extreme_members(columns, nearest, extremes) if last == 0 else 0
    for i in range(n):
        for j in range(n if keep[i] else 0):
            nearest[j] = smaller(nearest[j], distances[i, j])
    for k in range(room):
        chosen = take_random(rng, extremes, k, seeds) if k < seeds else first_greatest(nearest)
        keep[chosen], nearest[chosen], row = True, -1.0, distances[chosen]
        for j in range(n):
            nearest[j] = smaller(nearest[j], row[j])
    return keep


@kernel
def follow_moves(distances: Array, source: Array) -> None:
    """Moves the distances of the newcomers, whose rows lie beyond the members', to the slots they took."""
    for slot in range(len(source)):
        if source[slot] != slot:
            for other in range(len(source)):
                distances[slot, other] = distances[other, slot] = distances[source[slot], source[other]]
