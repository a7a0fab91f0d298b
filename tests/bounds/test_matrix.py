"""Every algorithm on every built-in problem and on awkward objectives. `make bounds` runs this with bounds checks."""

import os
from functools import cache

import numba
import numpy as np
import pytest
from support import assert_valid_front, custom, solve

from moea_cli import Problem, Real
from moea_cli.algorithms.registry import NAMES, find_algorithm
from moea_cli.errors import InputError
from moea_cli.problems.registry import FAMILIES, built_in

pytestmark = pytest.mark.skipif(os.environ.get("NUMBA_BOUNDSCHECK") != "1", reason="`make bounds` runs these")

GENERATED = [
    "c-3/o-2",
    "c-20/o-2",
    "c-12/o-3",
    "c-12/o-3/unbalanced",
    "c-9/o-6",
    "c-7/o-2/asymmetric",
    "Cu-1/R-2",
    "Cu-5/R-64",
    "Cu-3/R-130",
]
BENCHMARKS = [name for family in FAMILIES if not family.pattern for name in family.names]
AWKWARD = ["tiny", "denormal", "penalty", "one penalty", "both signs", "constant", "one constant", "few values"]
AWKWARD += ["one point", "nothing feasible", "huge violation"]


def check(name, problem, fes, seed=1, **parameters):
    outcome = solve(name, problem, fes, seed, snapshots=5, **parameters)
    assert outcome.fes == fes
    if len(outcome.front) or not problem.constraints:
        assert_valid_front(problem, outcome)
    return outcome


def fits(name, problem):
    try:
        return find_algorithm(name)().resolve(problem) is not None
    except InputError:
        return False


@pytest.mark.parametrize("name", NAMES)
def test_every_built_in_problem(name):
    problems = [problem for problem in map(built_in, GENERATED + BENCHMARKS) if fits(name, problem)]
    assert problems
    for k, problem in enumerate(problems):
        # 500 generations, by which time the population has converged and is full of ties.
        check(name, problem, 14_000, population=28, normalise=k % 2 == 0)


@pytest.mark.parametrize("name", [name for name in NAMES if name != "moead-ls"])
@pytest.mark.parametrize("normalise", [False, True])
def test_objectives_that_fall_towards_zero_and_many_of_them(name, normalise):
    for seed in range(3):
        check(name, built_in("dtlz4"), 30_000, seed, population=91, normalise=normalise)
    check(name, built_in("dtlz4", objectives=15), 6000, population=30, normalise=normalise)


@numba.njit
def awkward(x, m):
    """The last variable is fixed, and picks the case."""
    case, f, violation = x[-1], x[:m].copy(), 0.0
    f[-1] = m - 1 - f[:-1].sum() + x[-2]
    if case == 0:
        f *= 1e-170
    elif case == 1:
        f *= 1e-320
    elif case == 2 and x[-3] > 0.3:
        f[:] = 1e308
    elif case == 3 and x[0] < 0.3:
        f[-1] = 1e308
    elif case == 4:
        f = (2 * np.minimum(f, 1) - 1) * 1.7e308
    elif case == 5:
        f[:] = 3.0
    elif case == 6:
        f[0] = 0.0
    elif case == 7:
        f = np.floor(2 * f)
    elif case == 8:
        f[:] = x[:m].sum()
    elif case == 9:
        violation = 1 + np.floor(3 * x[0])
    elif case == 10 and x[-3] > 0.3:
        violation = 1e308
    return f, (violation, violation)


@cache
def awkward_problem(m):
    return custom(Problem(numba.njit(lambda x: awkward(x, m)), Real(0, 1, m + 3), m, constraints=2))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", [name for name in NAMES if name != "moead-ls"])
@pytest.mark.parametrize("case", AWKWARD)
def test_awkward_objectives(name, case):
    for m, population in ((2, 2), (2, 20), (3, 28), (5, 15)):
        problem = awkward_problem(m)
        problem.encoding.lower[-1] = problem.encoding.upper[-1] = AWKWARD.index(case)
        for normalise in (True, False):
            outcome = check(name, problem, 150 * population, population=population, normalise=normalise)
            if population > 2 or case == "nothing feasible":
                assert (len(outcome.front) == 0) == (case == "nothing feasible")
