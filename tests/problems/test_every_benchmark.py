"""What must hold for every built-in problem over real variables, at its least, usual and greatest sizes."""

import itertools
import pickle
from contextlib import suppress

import moocore
import numpy as np
import pytest
from support import solve

from moea_cli.errors import InputError
from moea_cli.problems.base import Evaluator
from moea_cli.problems.registry import SUITES, built_in

BENCHMARKS = [name for suite in SUITES.values() for name in suite.names]
MARGIN = 64


def sizes(name):
    """For each number of objectives that the problem takes: its usual size, its two smallest, and a large one."""
    for m in (None, 2, 3, 4, 15):
        try:
            yield built_in(name, objectives=m)
        except InputError:
            continue
        yield from itertools.islice(fitting(name, m, range(2, 200)), 2)
        yield from fitting(name, m, [1000, 1001])


def fitting(name, m, counts):
    for n in counts:
        with suppress(InputError):
            yield built_in(name, objectives=m, variables=n)


def corners_and_faces(problem):
    """Every corner of a small box; and points with each variable at a bound, next to one, halfway or anywhere."""
    box, rng = problem.encoding, np.random.default_rng(1)
    count = 2000 if box.size < 10 else 100 if box.size < 200 else 5
    places = [box.lower, box.upper, np.nextafter(box.lower, box.upper), np.nextafter(box.upper, box.lower)]
    places += [(box.lower + box.upper) / 2, rng.uniform(box.lower, box.upper, (count, box.size))]
    mixed = np.choose(rng.integers(len(places), size=(count, box.size)), places)
    corners = list(itertools.product(*zip(box.lower, box.upper, strict=True))) if box.size < 10 else places[:2]
    return np.vstack([mixed, corners])


def guarded(values):
    """A copy in the middle of NaNs, which spoil any result that reads them."""
    whole = np.full(len(values) + 2 * MARGIN, np.nan)
    whole[MARGIN:-MARGIN] = values
    return whole, whole[MARGIN:-MARGIN]


@pytest.mark.parametrize("name", BENCHMARKS)
def test_values_are_finite_on_every_face_and_do_not_depend_on_earlier_points(name):
    for problem in sizes(name):
        x = corners_and_faces(problem)
        f, violation = problem.evaluate(x)
        assert (np.abs(f) < 1e150).all() and ((violation >= 0) & (violation < 1e150)).all()
        assert np.array_equal(problem.evaluate(x[::-1])[0], f[::-1])


@pytest.mark.parametrize("name", BENCHMARKS)
def test_the_function_fills_its_results_and_stays_inside_its_buffers(name):
    for problem in sizes(name):
        plain, m = problem.evaluator(), len(problem.objectives)
        for point in corners_and_faces(problem)[:5]:
            wholes, (x, f, violation, data) = zip(
                *map(guarded, [point, [np.nan] * m, [np.nan if problem.constraints else 0], plain.memory]),
                strict=True,
            )
            Evaluator(plain.function, len(x), data).evaluate(x.view(np.uint64)[None], f[None], violation)
            assert all(np.isnan(whole[:MARGIN]).all() and np.isnan(whole[-MARGIN:]).all() for whole in wholes)
            expected_f, expected_violation = problem.evaluate(point)
            assert (x == point).all() and (f == expected_f[0]).all() and violation == expected_violation


@pytest.mark.parametrize("name", BENCHMARKS)
def test_an_instance_reaches_a_worker_process(name):
    problem = built_in(name)
    x = corners_and_faces(problem)[:3]
    expected = problem.evaluate(x)[0]
    assert np.array_equal(pickle.loads(pickle.dumps(problem)).evaluate(x)[0], expected)


@pytest.mark.parametrize("name", BENCHMARKS)
def test_the_smallest_sample_of_a_front_has_points(name):
    for m in (None, 6):
        with suppress(InputError):
            problem = built_in(name, objectives=m, front_size=2)
            front = problem.front()
            assert len(front) > 0 and front.shape[1] == len(problem.objectives) and np.isfinite(front).all()


@pytest.mark.parametrize("name", [name for suite in ("mw", "classics", "re", "cre") for name in SUITES[suite].names])
def test_no_run_clearly_beats_a_derived_or_best_known_front(name):
    problem = built_in(name, front_size=1000)
    front, found = problem.front(), solve("nsga2", problem, 20_000).front
    together = np.vstack([front, found + 0.002 * np.ptp(front, axis=0)])
    assert moocore.is_nondominated(together, keep_weakly=True)[: len(front)].all()
