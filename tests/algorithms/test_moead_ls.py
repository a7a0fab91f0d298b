import itertools

import moocore
import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment
from scipy.sparse.csgraph import connected_components
from support import assert_valid_front, solve

from moea_cli.formats.backlog import Backlog
from moea_cli.formats.text import Source
from moea_cli.formats.tsplib import read_tsplib
from moea_cli.problems.registry import built_in
from moea_cli.problems.release import Release
from moea_cli.problems.tours import GivenTours


def exact(problem, everything):
    return np.unique(moocore.filter_dominated(problem.evaluate(everything)[0], maximise=problem.maximised), axis=0)


def random_tours(seed, cities, objectives, symmetric, high=1000):
    matrices = np.random.default_rng(seed).integers(1, high, (objectives, cities, cities))
    return GivenTours(list(matrices + matrices.transpose(0, 2, 1) if symmetric else matrices))


@pytest.mark.parametrize("symmetric", [True, False])
@pytest.mark.parametrize(("cities", "objectives"), [(3, 2), (4, 2), (5, 3), (8, 2), (8, 3)])
def test_it_finds_the_front_that_enumeration_finds(cities, objectives, symmetric):
    problem = random_tours(cities, cities, objectives, symmetric)
    expected = exact(problem, [(0, *rest) for rest in itertools.permutations(range(1, cities))])
    found = set(map(tuple, solve("moead-ls", problem, 300_000).front))
    # A heuristic: with three objectives, a few points lie many moves from all the others.
    assert len(found & set(map(tuple, expected))) >= len(expected) * (1 if objectives == 2 else 0.9)


@pytest.mark.parametrize("symmetric", [True, False])
@pytest.mark.parametrize(("objectives", "high"), [(2, 100), (2, 10**6), (3, 1000)])
def test_incremental_values_are_true_and_the_budget_is_exact(objectives, high, symmetric):
    problem = random_tours(1, 41, objectives, symmetric, high)
    outcome = solve("moead-ls", problem, 100_001, archive_size=1500)
    assert_valid_front(problem, outcome)
    assert outcome.fes == 100_001 == (100 if objectives == 2 else 105) + -(-outcome.facts["cost_reads"] // 41)
    assert 0 < outcome.facts["moves"] < outcome.facts["cost_reads"]
    np.testing.assert_array_equal(
        solve("moead-ls", problem, 100_001, archive_size=1500).arrays["x"], outcome.arrays["x"]
    )


@pytest.mark.parametrize("name", ["c-40/o-2", "c-25/o-3", "Cu-10/R-100"])
def test_a_capped_archive_keeps_the_extremes_and_the_shape(name):
    problem = built_in(name)
    free, capped = (solve("moead-ls", problem, 600_000, archive_size=size) for size in (5000, 60))
    assert_valid_front(problem, capped)
    assert 25 < len(capped.front) <= 60 < len(free.front)
    signs = np.where(problem.maximised, -1, 1)
    free, capped = free.front * signs, capped.front * signs
    np.testing.assert_array_equal(capped.min(axis=0), free.min(axis=0))
    assert moocore.epsilon_additive(capped / np.ptp(free, axis=0), free / np.ptp(free, axis=0)) < 0.2


@pytest.mark.parametrize("seed", range(6))
def test_release_plans_with_prerequisites_and_customers(seed):
    random = np.random.default_rng(seed)
    pairs = tuple(map(tuple, random.integers(0, 12, (7, 2)).tolist()))
    customers = tuple(
        (int(random.integers(1, 30)), tuple(random.choice(12, 2, replace=False).tolist())) for _ in range(8)
    )
    values = random.integers(0, 9, 12) * (seed % 2)
    problem = Release(
        Backlog(tuple("abcdefghijkl"), random.integers(1, 9, 12), values, pairs, customers * (1 - seed % 2))
    )
    outcome = solve("moead-ls", problem, 100_000)
    assert outcome.fes == 100_000
    assert all((outcome.arrays["x"][:, item] <= outcome.arrays["x"][:, needed]).all() for item, needed in pairs)
    np.testing.assert_array_equal(outcome.front, exact(problem, list(itertools.product((0, 1), repeat=12))))


def test_it_comes_close_to_the_exact_front_of_kroab100(public_data):
    problem = GivenTours([read_tsplib(Source(public_data / f"tsp/instances/kro{k}100.tsp")) for k in "AB"])
    known = np.loadtxt(public_data / "tsp/fronts_exact/kroAB100.txt")[:, 1:]
    front, corner = solve("moead-ls", problem, 2_000_000).front, 1.1 * known.max(axis=0)
    assert front.min(axis=0).tolist() == [21282, 22141]
    assert 0.9997 < moocore.hypervolume(front, ref=corner) / moocore.hypervolume(known, ref=corner) <= 1
    assert len(set(map(tuple, front)) & set(map(tuple, known))) > len(known) / 2


@pytest.mark.parametrize(("cities", "objectives", "high"), [(3, 2, 9), (5, 3, 2), (7, 2, 3), (30, 2, 10**9)])
def test_chains_give_true_tours_on_tiny_tied_and_huge_costs(cities, objectives, high):
    problem = random_tours(2, cities, objectives, False, high + 1)
    outcome = solve("moead-ls", problem, 200_000, pareto_start=0)
    assert_valid_front(problem, outcome)
    assert (np.sort(outcome.arrays["x"]) == np.arange(cities)).all()


def test_the_extremes_of_an_asymmetric_problem_reach_the_assignment_bound():
    """Where the cheapest assignment is itself a tour, no tour is shorter."""
    random, matrices, bounds = np.random.default_rng(3), [], []
    while len(matrices) < 2:
        costs = random.integers(1, 1000, (60, 60)) + 10**6 * np.eye(60, dtype=int)
        rows, successors = linear_sum_assignment(costs)
        if connected_components(np.eye(60)[successors])[0] == 1:
            matrices, bounds = [*matrices, costs], [*bounds, costs[rows, successors].sum()]
    assert solve("moead-ls", GivenTours(matrices), 2_000_000).front.min(axis=0).tolist() == bounds
