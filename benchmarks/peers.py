"""moea beside genoxide, pygmo, vamos and pymoo: one core, the same problem, population and budget."""

from collections.abc import Callable, Iterator
from statistics import median
from typing import Any

import moocore
import numpy as np
from scipy.stats import mannwhitneyu

from benchmarks import rivals
from benchmarks.common import print_machine, print_table, solve, timed, use_one_core
from moea_cli import Algorithm, Decomposition, Moead, Search
from moea_cli.algorithms.base import Generations
from moea_cli.problems.base import Instance
from moea_cli.problems.registry import built_in

REPEATS = 9
FES = 60_000
PEERS = ("genoxide", "pygmo", "vamos", "pymoo")
SEEDS_OF_THE_SLOW = {"vamos": range(4), "pymoo": [1]}
DECOMPOSITION = {"neighbours": rivals.NEIGHBOURS, "delta": rivals.DELTA, "nr": rivals.NR, "weights": "lattice"}


def _quality(problem: Instance) -> Callable[[np.ndarray], float]:
    """IGD where the variables are real; else HV, up to random tours' mean length or to (1, 1)."""
    if problem.encoding.kind == "real":
        reference = problem.front()
        return lambda front: moocore.igd(front, reference)
    corner = 50.5 * problem.encoding.size if problem.encoding.kind == "permutation" else 1
    return lambda front: moocore.hypervolume(front / corner, ref=1)


def _ours(name: str | type[Algorithm], problem: Instance, **parameters: Any) -> rivals.Runner:
    def run(seed: int) -> np.ndarray:
        front = solve(name, problem, FES, seed, **parameters).front
        return front if problem.totals is None else front / problem.totals * [1, -1] + [0, 1]

    return run


def compare(
    title: str, problem: Instance, ours: dict[str, rivals.Runner], peers: dict[str, rivals.Runner]
) -> Iterator[list[str]]:
    """Repeats are interleaved, so that a slow spell of the machine hits everyone."""
    runners, quality = ours | peers, _quality(problem)
    results: dict[str, list[tuple[float, np.ndarray]]] = {name: [] for name in runners}
    for seed in range(REPEATS + 1):
        for name, run in runners.items():
            if seed in SEEDS_OF_THE_SLOW.get(name, [seed]):
                results[name] += [timed(run, seed)][:seed]  # The round with seed 0 warms up.
    cost = {name: median(seconds for seconds, _ in runs) / FES * 1e6 for name, runs in results.items()}
    shown = {name: f"{cost[name]:.3g} ({median(quality(f) for _, f in runs):.3g})" for name, runs in results.items()}
    for name in ours:
        ratio = min(cost[peer] for peer in peers) / cost[name]
        yield [f"{name}, {title}", shown[name], *(shown.get(peer, "") for peer in PEERS), f"{ratio:.1f}"]


def selection_rows() -> Iterator[list[str]]:
    """SMS-EMOA is steady in its paper and generational in genoxide by default, so both run both ways."""
    for name in ("zdt1", "dtlz2"):
        problem, title = built_in(name), f"{name}, N = 100"
        for label, offspring in (("steady SMS-EMOA", 1), ("generational SMS-EMOA", 100)):
            ours = {label: _ours("sms-emoa", problem, population=100, offspring=offspring)}
            yield from compare(
                title, problem, ours, rivals.genoxide_only("SmsEmoa", name, 100, FES, offspring=offspring)
            )
        ours = {"SPEA2": _ours("spea2", problem, population=100)}
        yield from compare(title, problem, ours, rivals.genoxide_only("Spea2", name, 100, FES))


def rows() -> Iterator[list[str]]:
    for name, size in (("zdt1", 100), ("uf1", 300)):
        problem = built_in(name)
        ours = {"MOEA/D-DE": _ours("moead-de", problem, population=size, **DECOMPOSITION)}
        yield from compare(f"{name}, N = {size}", problem, ours, rivals.moead_de(name, size, FES))
    problem = built_in("zdt1")
    ours = {"MOEA/D with SBX": _ours("moead", problem, **DECOMPOSITION)}
    yield from compare("zdt1, N = 100", problem, ours, rivals.moead_sbx(100, FES))
    yield from compare("zdt1, N = 100", problem, {"NSGA-II": _ours("nsga2", problem)}, rivals.nsga2(100, FES))
    problem = built_in("dtlz2", objectives=5)
    ours = {"NSGA-III": _ours("nsga3", problem, population=210)}
    yield from compare("dtlz2/o-5, N = 210", problem, ours, rivals.nsga3(210, FES))
    yield from selection_rows()
    for name, size, operators in (("c-400/o-2", 100, {"crossover": "order"}), ("Cu-80/R-800", 200, {})):
        problem = built_in(name)
        ours = {
            "MOEA/D as the peers": _ours("moead", problem, scalarizing="tchebycheff", **DECOMPOSITION, **operators),
            "MOEA/D": _ours("moead", problem),
            "EAG-MOEA/D": _ours("eag-moead", problem),
        }
        yield from compare(f"{name}, N = {size}", problem, ours, rivals.moead_discrete(problem, size, FES))


class Shuffled(Moead):
    """As genoxide's: a generation's children are all made first, and replace in random order."""

    def run(self, search: Search) -> Generations:
        working = Decomposition(search)
        while search.running:
            working.generation(search.random.permutation(working.size))
            yield working.population


def differences() -> Iterator[list[str]]:
    """Two rows above can seem to favour a peer's results. These are the same with more runs."""
    uf1, plans, parts = built_in("uf1"), built_in("Cu-80/R-800"), {"scalarizing": "tchebycheff", **DECOMPOSITION}
    on_uf1, on_plans = rivals.moead_de("uf1", 300, FES), rivals.moead_discrete(plans, 200, FES)
    for title, problem, ours, peers, names in (
        ("MOEA/D-DE, uf1: IGD", uf1, _ours("moead-de", uf1, population=300, **DECOMPOSITION), on_uf1, PEERS[:2]),
        ("MOEA/D, Cu-80/R-800: HV", plans, _ours("moead", plans, **parts), on_plans, PEERS[:1]),
        ("the same, generational and shuffled", plans, _ours(Shuffled, plans, **parts), on_plans, PEERS[:1]),
    ):
        quality = _quality(problem)
        own = [quality(ours(seed)) for seed in range(1, 31)]
        for name in names:
            theirs = [quality(peers[name](seed)) for seed in range(1, 31)]
            yield [
                title,
                f"{median(own):.4f}",
                name,
                f"{median(theirs):.4f}",
                f"{mannwhitneyu(own, theirs).pvalue:.2g}",
            ]


if __name__ == "__main__":
    use_one_core()
    print_machine()
    print(f"Median microseconds per evaluation (IGD, or HV for tours and plans), {FES:,} evaluations.\n")
    print_table(["workload", "moea", *PEERS, "times the fastest"], rows())
    print_table(["30 runs", "median", "peer", "its median", "rank-sum p"], differences())
