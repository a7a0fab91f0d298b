"""Each selection against a direct, slow reading of its definition."""

import moocore
import numpy as np
import pytest
from scipy.spatial.distance import cdist
from support import dominates, new_search, population_of

from moea_cli import MaxMinArchive, ShiftedDensityArchive
from moea_cli.algorithms import moead_dd
from moea_cli.algorithms.maoea_rd import classify
from moea_cli.components.decomposition.regions import make_regions, place_all
from moea_cli.components.decomposition.working_population import Decomposition
from moea_cli.components.selection.distances import squared_separations
from moea_cli.components.selection.geometry_archive import spread_scores
from moea_cli.components.selection.hyperplane import intercepts
from moea_cli.components.selection.levels import make_levels
from moea_cli.components.selection.niches import thin_by_niche
from moea_cli.components.selection.ranking import crowding_selection, pareto_ranks
from moea_cli.components.selection.strengthened_archive import strengthened_ranks
from moea_cli.components.selection.truncation import thin_by_sparsity, thin_lexicographically
from moea_cli.native.random import new_state
from moea_cli.problems.registry import built_in

each_seed = pytest.mark.parametrize("seed", range(6))


def sample(seed, size=40, front=False):
    points = np.random.default_rng(seed).random((size, 2 + seed % 3))
    return points / points.sum(axis=1, keepdims=True) if front else points


def peeled(count, beats):
    ranks, left = np.zeros(count, dtype=int), set(range(count))
    while left := {i for i in left if any(beats(j, i) for j in left)}:
        ranks[list(left)] += 1
    return ranks


def thinned(count, size, key):
    left = list(range(count))
    while len(left) > size:
        left.remove(min(left, key=lambda i: key(i, [j for j in left if j != i])))
    return left


@each_seed
def test_ranks_with_ties_and_violations(seed):
    points = (sample(seed, 90) * 5).round()
    violation = np.random.default_rng(seed).choice([0, 0, 0, 0.5, 2.0], 90)

    def beats(a, b):
        return violation[a] < violation[b] or (violation[a] == violation[b] == 0 and dominates(points[a], points[b]))

    np.testing.assert_array_equal(pareto_ranks(points, violation), peeled(90, beats))


@pytest.mark.parametrize("size", [1, 2, 7, 8, 9, 60])
def test_ranks_in_the_plane_with_more_fronts_than_lanes(size):
    values = [-1e308, -3, -0.0, 0, 5e-324, 1, 2, 3, 4, 5, 6, 1e308]
    chain = np.repeat(np.arange(size, 0, -1.0), 4).reshape(-1, 2)
    for points in (chain, np.random.default_rng(size).choice(values, (2 * size, 2))):
        expected = peeled(len(points), lambda a, b, points=points: dominates(points[a], points[b]))
        np.testing.assert_array_equal(pareto_ranks(points, np.zeros(len(points))), expected)


@each_seed
def test_crowding_selection(seed):
    points = sample(seed, 60)
    ranks, distances = moocore.pareto_rank(points), np.zeros(60)
    for front in (np.flatnonzero(ranks == rank) for rank in set(ranks)):
        for values in points.T:
            order = front[values[front].argsort()]
            distances[order[1:-1]] += (values[order[2:]] - values[order[:-2]]) / np.ptp(values[front])
            distances[order[[0, -1]]] = np.inf
    keep, _, found = crowding_selection(points, np.zeros(60), 25)
    assert set(np.flatnonzero(keep)) == set(np.lexsort((-distances, ranks))[:25])
    np.testing.assert_allclose(found[keep], distances[keep])


@each_seed
@pytest.mark.parametrize("shifted", [False, True])
def test_lexicographic_truncation(seed, shifted):
    points = sample(seed, front=True)
    gaps = points[None] - points[:, None]
    distances = np.linalg.norm(np.maximum(gaps, 0) if shifted else gaps, axis=2)
    expected = thinned(40, 15, lambda i, rest: sorted(distances[i, rest]))
    assert np.flatnonzero(thin_lexicographically(squared_separations(points, shifted), 15)).tolist() == expected


@each_seed
def test_sparsity_truncation(seed):
    points = sample(seed)
    distances, m = cdist(points, points), points.shape[1]
    expected = thinned(40, 15, lambda i, rest: np.sort(distances[i, rest])[:m].prod())
    assert np.flatnonzero(thin_by_sparsity(squared_separations(points, False), 15, m)).tolist() == expected


@each_seed
def test_niche_truncation_drops_a_most_crowded_point_each_time(seed):
    points, left = sample(seed), set(range(40))
    distances = cdist(points, points)
    closeness = np.minimum(distances / np.sort(distances)[:, 3].mean(), 1)
    for size in range(39, 15, -1):
        kept = set(np.flatnonzero(thin_by_niche(new_state(1), points, size, 3)))
        crowding = {i: 1 - closeness[i, list(left - {i})].prod() for i in left}
        (dropped,) = left - kept
        assert crowding[dropped] == pytest.approx(max(crowding.values()))
        left = kept


@each_seed
def test_max_min_archive_over_several_generations(seed):
    m, random = 2 + seed % 3, np.random.default_rng(seed)
    search = new_search("ag-moead", built_in("dtlz2", objectives=m), 10**6)
    archive = MaxMinArchive(search, population_of(search, random.random((12, m))))
    for generation in range(8):
        children = random.random((12, m)) if generation < 3 else sample(seed + 3 * generation, 12, True) / 3
        points = np.vstack([archive.members.objectives, children])
        ranks = moocore.pareto_rank(points)
        distances = (np.abs(points[:, None] - points) ** (1 / m)).sum(axis=2) ** m
        front = np.flatnonzero(ranks == np.sort(ranks)[11])
        chosen = set(np.flatnonzero(ranks < ranks[front[0]])) or {
            *front[points[front].argmin(axis=0)],
            *front[points[front].argmax(axis=0)],
        }
        while len(chosen) < 12:
            chosen.add(max(set(front) - chosen, key=lambda i: distances[i, list(chosen)].min()))
        archive.update(population_of(search, children))
        assert set(archive.source) == chosen
        np.testing.assert_allclose(
            archive.isolation(), np.sort(distances[np.ix_(archive.source, archive.source)])[:, 1], rtol=1e-9
        )


@each_seed
def test_shifted_density_fitness_fills_up_a_small_front(seed):
    points = sample(seed, 50)
    search = new_search("maoead-dra", built_in("dtlz2", objectives=points.shape[1]), 10**6)
    beats = np.array([[dominates(a, b) for b in points] for a in points])
    shifted = np.linalg.norm(np.maximum(points[None] - points[:, None], 0), axis=2)
    fitness = beats.sum(axis=1) @ beats + 1 / (np.sort(shifted)[:, 7] + 2)
    kept = ShiftedDensityArchive(search, population_of(search, points), 30).source
    np.testing.assert_allclose(np.sort(fitness[kept]), np.sort(fitness)[:30])


@each_seed
def test_strengthened_dominance(seed):
    points = sample(seed)
    angles, sums = np.arccos(np.clip(1 - cdist(points, points, "cosine"), -1, 1)), points.sum(axis=1)
    smallest = np.unique(np.sort(angles)[:, 1].round(9))
    niche = smallest[min(20, len(smallest)) - 1]
    expected = peeled(40, lambda a, b: sums[a] * max(1, angles[a, b] / niche) < sums[b])
    np.testing.assert_array_equal(strengthened_ranks(points), expected)


@each_seed
def test_age_moea_scores(seed):
    points, p = sample(seed, 30, front=True), 0.6 + seed / 2
    distances = (np.abs(points[:, None] - points) ** p).sum(axis=2) ** (1 / p) / ((points**p).sum(axis=1) ** (1 / p))[
        :, None
    ]
    expected = {3: np.inf, 29: np.inf}
    while len(expected) < 20:
        sums = {i: np.sort(distances[i, list(expected)])[:2].sum() for i in range(30) if i not in expected}
        expected[max(sums, key=sums.get)] = max(sums.values())
    np.testing.assert_allclose(
        spread_scores(points, np.array([3, 29]), p, 20), [expected.get(i, 0) for i in range(30)], rtol=1e-9
    )


def test_intercepts_and_their_fallback():
    points = np.array([[1, 1, 3.0], [0, 2, 6], [2, 0, 0]])
    np.testing.assert_allclose(intercepts(np.array([[1, 1, 3.0], [0, 3, 3], [2, 0, 0]]), np.arange(3)), [2, 4, 12])
    np.testing.assert_array_equal(intercepts(points, np.array([0, 0, 1])), [2, 2, 6])


def test_an_overfull_class_releases_its_worst_member():
    scores = np.array([[1.0, 3, 2, 9], [5, 4, 6, 1]])
    assert classify(scores).tolist() == [0, 1, 0, 1]


@pytest.mark.parametrize("name", ["dtlz1", "c1-dtlz1"])
@pytest.mark.parametrize("n", [3, 28, 66])
def test_moead_dd_keeps_its_levels_and_regions_up_to_date(name, n):
    search = new_search("moead-dd", built_in(name), 10**6, population=n)
    working = Decomposition(search)
    subproblems, population = working.subproblems, working.solutions.resized(n + 1)
    regions, levels = make_regions(n, False), make_levels(working.solutions.objectives)
    place_all(regions, subproblems, population.objectives)
    for _ in range(30):
        moead_dd._generation(search.operators, subproblems, regions, levels, population, search.blank(n), 0.9)
        points = population.objectives[:n]
        np.testing.assert_array_equal(levels.of[:n] - 1, peeled(n, lambda a, b, f=points: dominates(f[a], f[b])))
        nearest = cdist(points, working.weights, "cosine").argmin(axis=1)
        np.testing.assert_array_equal(regions.company[:n], np.bincount(nearest)[nearest])

        offsets, units = points - working.ideal, subproblems.weights.T[nearest]
        along = (offsets * units).sum(axis=1)
        values = along + 5 * np.linalg.norm(offsets - along[:, None] * units, axis=1)
        np.testing.assert_allclose(regions.sums[:n], np.bincount(nearest, values)[nearest], rtol=1e-6, atol=1e-9)
