import numpy as np
import pytest
from scipy.spatial.distance import cdist, pdist
from support import new_search, population_of

from moea_cli.algorithms.execution import execute
from moea_cli.algorithms.moead import Moead
from moea_cli.algorithms.moead_dpaw import unexplored
from moea_cli.components.decomposition.weight_adaptation import adapt_weights
from moea_cli.components.decomposition.weights import make_weights, neighbourhoods
from moea_cli.components.decomposition.working_population import Decomposition
from moea_cli.components.search import Search
from moea_cli.native.random import new_state
from moea_cli.problems.registry import built_in


def working_with(points, name="moead", problem="zdt1", **parameters):
    search = new_search(name, built_in(problem, objectives=2), 10**6, population=len(points), **parameters)
    working = Decomposition(search, best_match=name == "moead-gra")
    working.solutions.objectives[:], working.ideal = points, [0, 0]
    return search, working


def child(search, *objectives, violation=0.0):
    return population_of(search, objectives, violation)


@pytest.mark.parametrize(
    ("m", "asked", "size"),
    [(2, 100, 100), (3, 100, 91), (3, 630, 630), (5, 105, 105), (8, 156, 156), (10, 230, 230), (15, 4, 15)],
)
def test_lattices_have_the_published_sizes_and_every_corner(m, asked, size):
    weights = make_weights("lattice", asked, m, new_state(1), keep_zeros=True)
    assert len(np.unique(weights, axis=0)) == len(weights) == size
    assert np.allclose(weights.sum(axis=1), 1) and (weights.max(axis=0) == 1).all()


def test_inverse_weights_point_tchebycheff_along_the_lattice():
    products = make_weights("inverse", 5, 2, new_state(1))[1:4] * [[0.25, 0.75], [0.5, 0.5], [0.75, 0.25]]
    np.testing.assert_allclose(products[:, 0], products[:, 1])


def test_uniform_random_weights_are_spread_out():
    directions = 1 / make_weights("random", 50, 3, new_state(1))
    assert len(directions) == 50 and pdist(directions / directions.sum(axis=1, keepdims=True)).min() > 0.08


def test_neighbourhoods_are_the_nearest_weights():
    weights = np.random.default_rng(0).random((30, 3))
    np.testing.assert_array_equal(neighbourhoods(weights, 7), cdist(weights, weights).argsort()[:, :7])


@pytest.mark.parametrize(
    ("scalarizing", "expected"),
    [
        ("weighted-sum", [4, 3.5, 3]),
        ("tchebycheff", [4, 2, 3]),
        ("augmented-tchebycheff", [4.007, 2.007, 3.007]),
        ("pbi", [4 + 15, (7 + 5) / 2**0.5, 3 + 20]),
    ],
)
def test_scalarizing_functions_by_hand(scalarizing, expected):
    _, working = working_with([[3, 4]] * 3, scalarizing=scalarizing)
    np.testing.assert_allclose(working.values, expected, rtol=1e-5)


def test_a_child_replaces_at_most_nr_of_those_it_beats_and_any_of_them():
    seen = set()
    search, working = working_with([[9, 9]] * 4 + [[1, 1]] * 2)
    for _ in range(30):
        working.solutions.objectives[:4] = 9
        working.reweight(working.weights)
        working.offer(child(search, [5, 5]), limit=2)
        replaced = np.flatnonzero(working.population.objectives[:, 0] == 5)
        assert len(replaced) == 2
        seen |= set(replaced)
    assert seen == {0, 1, 2, 3}


def test_best_match_takes_the_largest_relative_improvement():
    # On the weights (0, 1), (1/2, 1/2) and (1, 0) the child improves by 20/100, 1/41 and 0.5/1.
    search, working = working_with([[9, 100], [82, 82], [1, 9]], "moead-gra", weights="lattice")
    working.offer(child(search, [0.5, 80]), limit=0)
    assert working.population.objectives.tolist() == [[9, 100], [82, 82], [0.5, 80]]


@pytest.mark.parametrize(("constraints", "expected"), [("handle", [1, 5, 5]), ("ignore", [1, 1, 1])])
def test_lower_violation_wins_unless_constraints_are_ignored(constraints, expected):
    search, working = working_with([[1, 1]] * 3, problem="c1-dtlz1", constraints=constraints)
    working.solutions.violation[:] = [0, 2, 3]
    working.offer(child(search, [5, 5], violation=1.0), limit=3)
    assert working.population.objectives[:, 0].tolist() == expected


def test_weight_adaptation_moves_the_most_crowded_subproblem_to_the_gap():
    search, working = working_with([[0, 10], [1, 9], [1.1, 8.9], [1.3, 8.7], [10, 0]], "moead-uraw")
    adapt_weights(working, search.scale, child(search, [2, 8], [6, 4], [9.5, 0.5]), 0.2, 1.0)
    assert working.population.objectives[2].tolist() == [6, 4]
    np.testing.assert_allclose(working.weights[2], [0.4, 0.6])


def test_exploration_picks_members_with_at_most_one_working_neighbour():
    pareto = np.array([[k, 4.0 - k] for k in range(5)])
    working = np.array([[0, 4], [0.2, 3.8], [0.9, 3.1], [3.9, 0.1]])
    assert unexplored(pareto, working, 1).tolist() == [2, 3, 4]


def test_an_index_out_of_range_is_an_error_not_a_crash():
    with pytest.raises(IndexError):
        working_with([[1, 1]] * 3)[1].visit([3])


@pytest.mark.parametrize(("fes", "snapshots"), [(6000, 5), (2345, 7), (300, 20)])
def test_a_wrapped_run_sees_every_generation_and_stores_what_the_plain_one_does(fes, snapshots):
    seen = []

    class Watching(Moead):
        def run(self, search):
            for population in super().run(search):
                seen.append(search.evaluations)
                yield population

    def stored(kind):
        algorithm = kind(population=30).resolve(problem := built_in("zdt1"))
        return execute(algorithm, Search(problem, algorithm, 1, fes), snapshots).arrays

    plain, watched = stored(Moead), stored(Watching)
    assert seen == [*range(30, fes, 30), fes]
    np.testing.assert_equal(plain, watched)
