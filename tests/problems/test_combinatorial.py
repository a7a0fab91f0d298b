import itertools

import moocore
import numpy as np
import pytest
from support import ROOT, rows

from moea_cli.errors import InputError
from moea_cli.formats.backlog import Backlog
from moea_cli.native.random import fixed_integers
from moea_cli.problems.registry import built_in
from moea_cli.problems.release import Release
from moea_cli.problems.tours import GivenTours


def all_plans(size):
    return np.array(list(itertools.product((0, 1), repeat=size)))


def backlog(costs, values, **rest):
    return Release(Backlog(tuple(map(str, range(len(costs)))), np.array(costs), np.array(values), **rest))


def test_the_stream_is_splitmix64():
    # The generator's published first outputs for the seed 1234567.
    words = [6457827717110365317, 3203168211198807973, 9817491932198370423]
    assert fixed_integers(1234567, 0, 3, 1, 100).tolist() == [1 + ((word >> 32) * 100 >> 32) for word in words]


def test_generated_instances_keep_their_checksums():
    catalogue = rows((ROOT / "instances/catalogue.csv").read_text())
    assert len(catalogue) == 20
    assert {row["instance"]: row["sha256"] for row in catalogue} == {
        row["instance"]: built_in(row["instance"]).checksum for row in catalogue
    }
    assert built_in("c-100/o-2", seed=1).checksum != built_in("C100O2").checksum == catalogue[0]["sha256"]


def test_generated_data_has_the_stated_distributions():
    costs = built_in("c-200/o-3").costs
    edges = costs[np.triu_indices(200, 1)]
    assert (costs == costs.transpose(1, 0, 2)).all() and set(edges.flat) == set(range(1, 101))
    assert abs(edges.mean() - 50.5) < 0.5 and abs(np.corrcoef(edges.T)[0, 1]) < 0.03
    release = built_in("Cu-80/R-800")
    assert set(release.costs) == set(range(1, 10)) and set(release.scores(3, 800)) == set(range(6))


@pytest.mark.parametrize("m", [2, 3, 4, 7])
@pytest.mark.parametrize("scale", [1, 300, 10**7, -3, 0.37, np.pi])
def test_tour_lengths_are_sums_over_the_edges(m, scale):
    random = np.random.default_rng(m)
    matrices = random.integers(0, 200, (m, 13, 13)) * scale
    tours = np.array([random.permutation(13) for _ in range(9)])
    expected = matrices[:, tours, np.roll(tours, -1, axis=1)].sum(axis=2).T
    np.testing.assert_allclose(GivenTours(list(matrices)).evaluate(tours)[0], expected, rtol=1e-12)


def test_a_tour_has_one_length_wherever_it_starts():
    problem = GivenTours(list(np.random.default_rng(0).random((2, 30, 30))))
    assert len(np.unique(problem.evaluate([np.roll(np.arange(30), k) for k in range(30)])[0], axis=0)) == 1


def test_the_directions_of_an_asymmetric_instance_are_independent():
    costs = built_in("c-200/o-3/asymmetric").costs
    there, back = costs[np.triu_indices(200, 1)], costs.transpose(1, 0, 2)[np.triu_indices(200, 1)]
    assert set(there.ravel()) == set(back.ravel()) == set(range(1, 101))
    assert np.abs(np.corrcoef(np.hstack([there, back]).T) - np.eye(6)).max() < 0.03


def test_unbalanced_objectives_move_in_steps_of_1_10_and_100():
    tours = np.array([np.random.default_rng(k).permutation(50) for k in range(50)])
    scaled = built_in("c-50/o-3").evaluate(tours)[0] / 5
    steps = np.array([1, 10, 100])
    np.testing.assert_array_equal(built_in("c-50/o-3/unbalanced").evaluate(tours)[0], np.ceil(scaled / steps) * steps)


def test_release_objectives_are_sums_over_the_plan():
    problem = built_in("Cu-7/R-150")
    plans = np.random.default_rng(0).integers(0, 2, (20, 150))
    scores = np.array([problem.scores(item, 150) for item in range(150)])
    expected = np.column_stack([plans @ problem.costs, (plans @ scores).sum(axis=1)])
    np.testing.assert_array_equal(problem.evaluate(plans)[0], expected)


@pytest.mark.parametrize("seed", range(6))
def test_exact_front_agrees_with_enumeration(seed):
    random = np.random.default_rng(seed)
    costs, values = random.integers(0, 9, 11) * (0.25 if seed % 2 else 3), random.integers(0, 20, 11)
    everything = all_plans(11) @ np.column_stack([costs, values])
    expected = np.unique(moocore.filter_dominated(everything, maximise=[False, True]), axis=0)
    np.testing.assert_array_equal(backlog(costs, values).front(), expected)


@pytest.mark.parametrize("seed", range(8))
def test_repair_reaches_exactly_the_valid_plans(seed):
    pairs = tuple(map(tuple, np.random.default_rng(seed).integers(0, 8, (9, 2)).tolist()))
    # Costs that are powers of two spell out the repaired plan.
    problem, plans = backlog(2 ** np.arange(8), np.ones(8), prerequisites=pairs), all_plans(8)
    valid = np.all([plans[:, item] <= plans[:, needed] for item, needed in pairs], axis=0)
    codes = problem.evaluate(plans)[0][:, 0]
    np.testing.assert_array_equal(codes[valid], plans[valid] @ 2 ** np.arange(8))
    assert set(codes) == set(codes[valid]) and problem.front() is None


def test_a_customer_pays_only_for_all_requests():
    problem = backlog([1, 2, 4], [0, 0, 0], customers=((10, (0, 1)), (3, (2,))))
    assert problem.evaluate([[1, 0, 0], [1, 1, 0], [1, 0, 1]])[0].tolist() == [[1, 0], [3, 10], [5, 3]]
    assert problem.front() is None


@pytest.mark.parametrize("name", ["c-9999999/o-2", "c-2/o-2", "c-10/o-1", "c-10/o-99", "Cu-99999/R-99999", "Cu-0/R-5"])
def test_impossible_sizes_are_refused(name):
    with pytest.raises(InputError, match=r"needs|limit"):
        built_in(name)
