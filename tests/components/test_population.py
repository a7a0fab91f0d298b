import doctest

import moocore
import numpy as np
import pytest
from support import custom, new_search, solve

from moea_cli import Decomposition, Integer, Problem, crowding_distances, normalised, pareto_ranks, weight_lattice
from moea_cli.components import tools
from moea_cli.components.selection.spread import well_spread
from moea_cli.problems.registry import built_in

PROBLEMS = ["zdt1", "c-9/o-2", "Cu-2/R-70"]


def search_on(problem="zdt1", fes=10**6, **parameters):
    return new_search("moead", built_in(problem), fes, population=10, **parameters)


@pytest.mark.parametrize("problem", PROBLEMS)
def test_joined_and_indexed_rows_keep_their_objectives(problem):
    search = search_on(problem)
    a, b = search.random_population(5), search.random_population(3)
    merged = a + b
    for rows, expected in (
        (6, [6]),
        (-1, [7]),
        ([7, 0], [7, 0]),
        (slice(1, 8, 3), [1, 4, 7]),
        (np.arange(8) > 5, [6, 7]),
        ([], []),
    ):
        chosen = merged[rows]
        np.testing.assert_array_equal(chosen.x, np.vstack([a.x, b.x])[expected])
        np.testing.assert_array_equal(search.evaluate(chosen.x).objectives, chosen.objectives)


def test_a_write_to_a_population_raises():
    search = search_on()
    population = search.random_population(4)
    for array in (population.x, population.objectives, population.violation, search.lower, search.upper):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0
    for name in ("x", "objectives", "size", "fitness"):
        with pytest.raises(AttributeError):
            setattr(population, name, 0)
    with pytest.raises(TypeError):
        population[0] = population[1]


def test_evaluate_stops_at_the_budget_and_keeps_its_own_copy():
    search, x = search_on(fes=13), np.ones((10, 30))
    first = search.evaluate(x)
    x[:] = 0
    assert [search.evaluate(x).size for _ in range(2)] == [3, 0] and search.evaluations == 13
    np.testing.assert_allclose(first.objectives, [[1, 6.83772]] * 10, rtol=1e-6)
    assert (first.x == 1).all()


@pytest.mark.parametrize(
    ("problem", "x", "message"),
    [
        ("zdt1", np.full(30, 1.5), "variable 0 is 1.5, but must lie from 0 to 1"),
        ("zdt1", np.full(30, np.nan), "is nan"),
        ("zdt1", np.zeros((30, 2)), "rows of 30 variables"),
        ("c-9/o-2", [0] * 9, "each of 0 to 8 once"),
        ("Cu-2/R-70", [0.5] * 70, "whole"),
    ],
)
def test_invalid_variables_are_refused_before_they_are_charged(problem, x, message):
    search = search_on(problem)
    with pytest.raises(ValueError, match=message):
        search.evaluate(x)
    assert search.evaluations == 0


@pytest.mark.parametrize("count", [0, 1, 3, 7])
@pytest.mark.parametrize("crossover", ["sbx", "blx", "de", "de-current-to-best", "two-point"])
def test_any_number_of_parents_gives_as_many_children(count, crossover):
    search = search_on()
    population = search.random_population(max(count, 1))
    children = search.breed(population, range(count), crossover=crossover)
    assert children.size == count and ((children.x >= 0) & (children.x <= 1)).all() and children.x.any(axis=1).all()


def test_writes_to_weights_and_ideal_take_effect():
    working = Decomposition(search_on(neighbours=3))
    f, weights = working.population.objectives.copy(), np.random.default_rng(0).random((10, 2))
    working.weights, working.ideal = weights, [-1, -2]
    np.testing.assert_allclose(working.values, (weights * (f + np.array([1, 2]))).max(axis=1))
    working.weights[3], working.ideal[0] = weights[8] + 1e-9, -5
    weights[3] = weights[8] + 1e-9
    np.testing.assert_allclose(working.values, (weights * (f + np.array([5, 2]))).max(axis=1))
    assert working.neighbours[3, :2].tolist() == [3, 8]


def test_tournaments_prefer_the_lower_cost_and_then_the_lower_tie():
    winners = search_on().tournament([2.5, 1, 1], 9000, ties=[0, 7, -np.inf])
    np.testing.assert_allclose(np.bincount(winners) / 9000, [1 / 9, 3 / 9, 5 / 9], atol=0.02)


def test_the_tools_examples():
    assert doctest.testmod(tools) == (0, 4)


@pytest.mark.parametrize("size", [0, 1, 2, 40])
def test_the_tools_on_ties_and_tiny_sets(size):
    points = np.random.default_rng(size).integers(0, 4, (size, 3))
    ranks = pareto_ranks(points)
    assert ranks.tolist() == (moocore.pareto_rank(points).tolist() if size > 1 else [0] * size)
    assert (crowding_distances(points, 10**9 * ranks) == crowding_distances(points)).all()
    assert (
        normalised(points).shape == (size, 3) and len(weight_lattice(size + 1, 3)) == {0: 3, 1: 3, 2: 3, 40: 36}[size]
    )


def test_crowding_between_the_largest_numbers():
    assert crowding_distances([[-1e308, 1e308], [0, 0], [1e308, -1e308]])[1] == 2


@pytest.mark.parametrize("tool", [pareto_ranks, crowding_distances, normalised])
@pytest.mark.parametrize("points", [[[1, np.nan]], [1, 2], [[1], [2]]])
def test_the_tools_refuse_what_is_no_set_of_points(tool, points):
    with pytest.raises(ValueError, match="points"):
        tool(points)


@pytest.mark.parametrize("units", [[1, 1], [1e-170, 1e300]])
def test_a_spread_subset_of_an_unevenly_dense_line_is_nearly_even(units):
    t = np.linspace(0, 1, 3000) ** 3
    points = np.vstack([np.column_stack([t, 1 - t]) * units, [-1e-9 * units[0], 1e8 * units[1]]])
    chosen = np.sort(t[well_spread(points, 21)])
    assert chosen[0] < 0.01 and chosen[-1] == 1 and 0.035 < np.diff(chosen).min() < np.diff(chosen).max() < 0.066


@pytest.mark.parametrize("count", [1, 2, 3, 5, 9, 10, 11])
def test_a_spread_subset_has_distinct_rows_at_any_size(count):
    rows = well_spread(weight_lattice(10, 3), count)
    assert len(set(rows.tolist())) == len(rows) == min(count, 10)


@pytest.mark.parametrize("name", ["nsga2", "moead-gra", "moead-dd", "moead-dae", "moead-dpaw", "cmopso", "maoea-rd"])
def test_best_seen_holds_every_non_dominated_evaluation_up_to_its_size(name):
    seen = set()

    def function(x):
        f = (x[0] + x[2:].sum(), 9 - x[0] + x[2:].sum() + x[1] % 3)
        seen.update([f] if x[1] > 1 else [])
        return f, float(x[1] <= 1)

    problem = custom(Problem(function, Integer(0, 9, 6), 2, constraints=1))
    front = solve(name, problem, 260, population=20, result="best-seen").front
    assert set(map(tuple, front)) == set(map(tuple, moocore.filter_dominated(np.array(list(seen)))))


@pytest.mark.parametrize(("problem", "gain"), [("zdt3", 0.9), ("dtlz2", 0.85), ("dtlz7", 0.85)])
def test_best_seen_improves_on_nsga2s_last_population(problem, gain):
    problem = built_in(problem, front_size=2000)
    final, best = (solve("nsga2", problem, 20_000, population=50, result=result) for result in ("final", "best-seen"))
    assert len(best.front) == 50 == best.arrays["snapshot_sizes"].max()
    assert moocore.igd(best.front, problem.front()) < gain * moocore.igd(final.front, problem.front())
    np.testing.assert_array_equal(
        best.front, solve("nsga2", problem, 20_000, snapshots=5, population=50, result="best-seen").front
    )


def test_normalised_cuts_off_huge_values():
    assert normalised([[-1e308, 1e200], [0, 1e300], [1e308, 1e308]]).tolist() == [[0, 0], [0.5, 0], [1, 0]]
