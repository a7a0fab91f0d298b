"""The sorts, scans and neighbour searches against NumPy and SciPy, with ties, extremes and tiny sizes."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from moea_cli.components.selection.niches import counts_within, nearest_distances, thin_by_niche
from moea_cli.components.selection.sorting import distinct_in_order, lexicographic_order, sorted_order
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
        np.testing.assert_array_equal(distinct_in_order(points), np.unique(points, axis=0))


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
