"""moead-ls with its defaults on one core: `python -m benchmarks.local_search DATA`.

DATA has instances/ with the kro and euclid TSPLIB files, and fronts_exact/ with Florios and Mavrotas's fronts.
"""

import resource
import sys
from collections.abc import Iterator
from pathlib import Path

import moocore
import numpy as np
from scipy import optimize, sparse

from benchmarks.common import print_table, solve, use_one_core
from moea_cli.formats.fronts import read_fronts
from moea_cli.formats.text import Source
from moea_cli.formats.tsplib import read_tsplib
from moea_cli.problems.base import Instance
from moea_cli.problems.registry import built_in
from moea_cli.problems.tours import GivenTours


def pair(data: Path, stem: str, letters: str, cities: int) -> Instance:
    return GivenTours([read_tsplib(Source(data / f"instances/{stem}{letter}{cities}.tsp")) for letter in letters])


def clustered(random: np.random.Generator) -> np.ndarray:
    points = random.uniform(0, 10_000, (8, 2))[random.integers(8, size=100)] + random.normal(0, 200, (100, 2))
    return np.linalg.norm(points[:, None] - points, axis=2).round()


def optimal_length(costs: np.ndarray) -> float:
    """By integer programming, adding a cut for each subtour until there is none."""
    n, symmetric = len(costs), (costs == costs.T).all()
    a, b = np.triu_indices(n, 1) if symmetric else np.nonzero(~np.eye(n, dtype=bool))
    leaves, enters = (sparse.csr_array((np.ones(len(a)), (ends, np.arange(len(a)))), (n, len(a))) for ends in (a, b))
    rules = [(leaves + enters, 2, 2)] if symmetric else [(leaves, 1, 1), (enters, 1, 1)]
    while True:
        result = optimize.milp(costs[a, b], integrality=1, bounds=(0, 1), constraints=rules, options={"mip_rel_gap": 0})
        used = result.x > 0.5
        count, part = sparse.csgraph.connected_components(
            sparse.coo_array((result.x[used], (a[used], b[used])), (n, n))
        )
        if count == 1:
            return round(result.fun)
        rules += [
            (((part[a] == k) & (part[b] == k))[None].astype(float), 0, (part == k).sum() - 1) for k in range(count)
        ]


def scored(name: str, front: np.ndarray, best: np.ndarray, optima: np.ndarray) -> list[str]:
    corner = 1.1 * best.max(axis=0)
    volume = moocore.hypervolume(front, ref=corner) / moocore.hypervolume(best, ref=corner)
    share, ends = len(set(map(tuple, front)) & set(map(tuple, best))) / len(best), (front.min(axis=0) == optima).all()
    return [name, f"{len(best):,}", f"{volume:.4%}", f"{share:.1%}", "yes" if ends else "no"]


def exact_fronts(data: Path) -> Iterator[list[str]]:
    for stem, letters in (("kro", "AB"), ("kro", "AC"), ("kro", "BC"), ("euclid", "AB")):
        problem, name = pair(data, stem, letters, 100), f"{stem}{letters}100"
        (exact,) = read_fronts(Source(data / f"fronts_exact/{name}.txt")).fitted(problem.objectives)
        yield scored(name, solve("moead-ls", problem, None, seconds=10).front, exact, exact.min(axis=0))


def best_known_fronts() -> Iterator[list[str]]:
    """No exact front is known here, so a run is set against its union with a run three times as long."""
    random = np.random.default_rng(1)
    for name, problem in {
        "clustered": GivenTours([clustered(random), clustered(random)]),
        "c-100/o-2 (not Euclidean)": built_in("c-100/o-2"),
        "asymmetric": GivenTours(list(random.integers(1, 1000, (2, 100, 100)))),
    }.items():
        front, longer = (solve("moead-ls", problem, None, seed, seconds).front for seed, seconds in ((1, 10), (2, 30)))
        optima = np.array([optimal_length(problem.costs[:, :, m].astype(float)) for m in (0, 1)])
        yield scored(name, front, moocore.filter_dominated(np.vstack([front, longer])), optima)


def larger_instances(data: Path) -> Iterator[list[str]]:
    problem = pair(data, "kro", "AB", 1000)
    front = solve("moead-ls", problem, None, seconds=60).front
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    ends = " and ".join(f"{value:,.0f}" for value in front.min(axis=0))
    yield ["kroAB1000, 60 s", f"{len(front):,} points, extremes {ends}, {peak:.0f} MB"]
    for name, operators in (
        ("eag-moead", {}),
        ("nsga2", {}),
        ("moead", {"crossover": "order", "mutation": "inversion"}),
    ):
        rival = solve(name, problem, None, seconds=60, **operators).front
        beaten = sum(((front <= point).all(axis=1) & (front < point).any(axis=1)).any() for point in rival)
        found = f"{beaten} of {len(rival)} points dominated; its least f1 is {rival[:, 0].min():,.0f}"
        yield [f"against {', '.join([name, *operators.values()])}", found]
    problem = built_in("Cu-200/R-2000")
    found, exact = (
        moocore.hypervolume(points / problem.totals, ref=[1, 0], maximise=[False, True])
        for points in (solve("moead-ls", problem, None, seconds=10).front, problem.front())
    )
    yield ["Cu-200/R-2000, 10 s", f"{found / exact:.4%} of the exact HV"]


if __name__ == "__main__":
    use_one_core()
    header = ["instance, 10 s", "reference points", "share of HV", "share of points", "extremes optimal"]
    print_table(header, best_known_fronts())
    if len(sys.argv) < 2:
        sys.exit("For the public instances, name their folder: make bench-local-search DATA=FOLDER")
    print_table(header, exact_fronts(Path(sys.argv[1])))
    print_table(["case", "found"], larger_instances(Path(sys.argv[1])))
