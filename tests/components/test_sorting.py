"""The sorts, scans and neighbour searches against NumPy and SciPy, with ties, extremes and tiny sizes."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from moea_cli.components.decomposition.weights import neighbourhoods, renewed_neighbourhoods
from moea_cli.components.selection.archives import cut_last_front
from moea_cli.components.selection.levels import enter, last_level, leave, make_levels, move
from moea_cli.components.selection.niches import counts_within, nearest_distances, thin_by_niche
from moea_cli.components.selection.ranking import distinct_front, front_in_order
from moea_cli.components.selection.sorting import lexicographic_order, sorted_order
from moea_cli.native.jit import kernel
from moea_cli.native.lanes import first_equal, list_at_most
from moea_cli.native.random import new_state

SIZES = [1, 2, 3, 7, 8, 9, 31, 32, 33, 64, 65, 200]
KEYS = {
    "even": lambda random, shape: random.random(shape),
    "tied": lambda random, shape: random.integers(3, size=shape).astype(float),
    "equal": lambda random, shape: np.full(shape, -2.0),
    "clumped": lambda random, shape: random.random(shape) * random.choice([1e-9, 1, 1e9], shape),
    "extreme": lambda random, shape: random.choice([-np.inf, -1.7e308, -5e-324, 0, 5e-324, 1.7e308, np.inf], shape),
    "infinite": lambda random, shape: np.full(shape, np.inf),
}
finite_keys = pytest.mark.parametrize("kind", ["even", "tied", "equal", "clumped"])


def samples(kind, sizes=SIZES):
    random = np.random.default_rng(5)
    return [KEYS[kind](random, (size, axes)) for size in sizes for axes in (2, 3, 6)]


@pytest.mark.parametrize("kind", KEYS)
def test_sorts_are_stable(kind):
    for points in samples(kind, [0, *SIZES]):
        assert sorted_order(points, 1).tolist() == np.argsort(points[:, 1], kind="stable").tolist()
        assert lexicographic_order(points).tolist() == np.lexsort(points.T[::-1]).tolist()


def dominance(points):
    """Entry (a, b) says whether a dominates b."""
    return (points[:, None] <= points).all(axis=2) & (points[:, None] < points).any(axis=2)


@pytest.mark.parametrize("kind", KEYS)
def test_the_distinct_front_is_that_of_all_pairs(kind):
    for points in samples(kind):
        first = ~np.triu((points[:, None] == points).all(axis=2), 1).any(axis=0)
        expected = np.unique(points[~dominance(points).any(axis=0)], axis=0)
        np.testing.assert_array_equal(front_in_order(points), expected)

        violation = np.arange(len(points)) % 3 * 1.0
        beaten = dominance(points)[violation == 0].any(axis=0)
        assert distinct_front(points, violation).tolist() == (first & ~beaten & (violation == 0)).tolist()
        assert distinct_front(points, violation + 1).tolist() == (first & (violation == 0)).tolist()


@kernel
def exchange(levels, point, victim):
    newcomer = len(levels.of) - 1
    enter(levels, newcomer, point)
    last = last_level(levels)
    leave(levels, victim)
    move(levels, newcomer, victim)
    return last


def levels_of(points):
    levels, beats = np.ones(len(points), dtype=int), dominance(points)
    while (levels != (levels := (beats * levels[:, None]).max(axis=0) + 1)).any():
        pass
    return levels


@pytest.mark.parametrize("kind", KEYS)
def test_levels_follow_points_that_come_and_go(kind):
    random = np.random.default_rng(2)
    for points in map(np.nan_to_num, samples(kind, SIZES[:-1])):
        levels = make_levels(points)
        for point in np.nan_to_num(KEYS[kind](random, (12, points.shape[1]))):
            victim, points = random.integers(len(points) + 1), np.vstack([points, point])
            assert exchange(levels, point, victim) == levels_of(points).max()
            points[victim] = point
            points = points[:-1]
            assert levels.of[:-1].tolist() == levels_of(points).tolist()


@finite_keys
def test_renewed_neighbourhoods_are_those_of_a_full_sort(kind):
    random = np.random.default_rng(3)
    for former in map(np.abs, samples(kind)):
        size, weights = min(len(former), 5), former.copy()
        moved = random.random(len(former)) < 0.1
        weights[moved] = np.abs(KEYS[kind](random, weights[moved].shape))
        distances = cdist(weights, weights, "sqeuclidean") - np.eye(len(weights))
        found = renewed_neighbourhoods(neighbourhoods(former, size), former, weights)
        assert found.tolist() == np.argsort(distances, kind="stable")[:, :size].tolist()


@pytest.mark.parametrize(
    ("count", "keep", "front", "room"),
    [(1, [0, 1, 0, 0], [], 0), (2, [0, 1, 0, 0], [0, 3], 1), (3, [1, 1, 0, 1], [], 0), (9, [1, 1, 1, 1], [], 0)],
)
def test_the_front_that_does_not_fit(count, keep, front, room):
    found = cut_last_front(np.array([1, 0, 2, 1]), count)
    assert (found[0].tolist(), found[1].tolist(), found[2]) == (keep, front, room)


@kernel
def scanned(values, wanted, listed):
    return first_equal(values, wanted), list_at_most(values, wanted, listed)


@pytest.mark.parametrize("kind", KEYS)
def test_scans_find_what_numpy_finds(kind):
    for points in samples(kind):
        # What follows the values would match, so reading past their end would show.
        memory, listed = np.append(points[:, 0], np.full(8, points[-1, 0])), np.full(len(points), -1)
        values = memory[: len(points)]
        first, count = scanned(values, values[-1], listed)
        assert first == np.argmax(values == values[-1])
        assert listed[:count].tolist() == np.flatnonzero(values <= values[-1]).tolist()
        assert scanned(values, 0.123, listed)[0] == len(values) - 1


@finite_keys
def test_nearest_distances_are_those_of_the_full_matrix(kind):
    for points in samples(kind, SIZES[1:]):
        distances = cdist(points, points, "sqeuclidean") + np.diag(np.full(len(points), np.inf))
        for count in {1, min(5, len(points) - 1), len(points) - 1}:
            np.testing.assert_allclose(nearest_distances(points, count), np.sort(distances, axis=0)[:count], rtol=1e-14)
        within = (cdist(points, points[::2], "sqeuclidean") <= 1.0).sum(axis=1)
        assert counts_within(points, points[::2].copy(), 1.0).tolist() == within.tolist()


@finite_keys
def test_niche_thinning_first_drops_a_most_crowded_point_and_keeps_as_many_as_asked(kind):
    for points in samples(kind, SIZES[1:]):
        n, distances = len(points), cdist(points, points)
        radius = max(np.sort(distances)[:, min(3, n - 1)].mean(), 1e-150)
        space = np.log(np.clip(distances / radius + np.eye(n), 1e-50, 1)).sum(axis=1)
        (dropped,) = np.flatnonzero(~thin_by_niche(new_state(1), points, n - 1, 3))
        assert space[dropped] == pytest.approx(space.min(), abs=1e-8)
        assert thin_by_niche(new_state(1), points, 1, 3).sum() == 1
