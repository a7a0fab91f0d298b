from typing import Annotated, Any

import numpy as np
from pydantic import Field

from moea_cli.algorithms.base import Algorithm, Generations
from moea_cli.components.archive_guidance import CreditWindow
from moea_cli.components.local_search.grid_archive import INSERTED, new_archive
from moea_cli.components.local_search.meter import ALLOWED, MOVES, READS
from moea_cli.components.local_search.plans import PlanSearch
from moea_cli.components.local_search.tours import TourSearch
from moea_cli.components.search import Search
from moea_cli.components.weights import farthest_first, make_weights, neighbourhoods
from moea_cli.errors import InputError
from moea_cli.problems.base import Instance
from moea_cli.problems.release import Release
from moea_cli.problems.tours import Tours
from moea_cli.settings import Probability, Whole

_LEARNING_ROUNDS = 2
# Ends a visit after about a second, so that a time budget is kept whatever the instance.
_READS_PER_VISIT = 2 * 10**8


class MoeadLs(Algorithm):
    """MOEA/D with local search, then Pareto local search: for solving tours and release plans."""

    source = "This project's own, after two-phase Pareto local search (Lust and Teghem, J. Heuristics 16, 2010)"
    encodings = ("binary", "permutation")
    unused = frozenset(Algorithm.model_fields) - {"population"}
    charging = "one evaluation for every n cost entries that its moves read, n being the number of variables."
    on_lattice = True

    archive_size: Annotated[Whole, Field(ge=10, le=200_000)] = 10_000
    """The most solutions in the result. Beyond it, only one solution is kept per box of a widening grid."""
    pareto_start: Probability = 0.1
    """The share of the budget after which Pareto local search joins the search on weighted sums."""

    def defaults(self, problem: Instance) -> dict[str, Any]:
        return super().defaults(problem) | {"population": 100 if len(problem.objectives) == 2 else 105}

    def check(self, problem: Instance) -> None:
        if not (isinstance(problem, Release) or (isinstance(problem, Tours) and not problem.steps)):
            raise InputError("its moves need the costs of a tour or a next release problem. Use another algorithm.")
        if len(problem.objectives) > 3:
            raise InputError("it handles two or three objectives. Use another algorithm, such as maoead-dra.")

    def run(self, search: Search) -> Generations:
        problem: Any = search.problem
        meter, n, m = np.zeros(3, dtype=np.int64), problem.encoding.size, len(problem.objectives)
        local = (TourSearch if isinstance(problem, Tours) else PlanSearch)(problem, search.rng, meter)
        lattice = make_weights("lattice", self.size, m, search.rng)
        # The corners first and then ever finer, so that even a small budget spreads over the front.
        lattice = lattice[np.argsort(-lattice.max(axis=1), kind="stable")]
        lattice = lattice[farthest_first(lattice, m, self.size)]
        initial, neighbours = (search.random_population(self.size), neighbourhoods(lattice, min(self.size, 3 * m - 3)))
        archive = new_archive(initial, lattice / local.scales, self.archive_size - m, local.offsets, local.divisors)
        # A wide grid can drop the extremes, so the corners' own solutions are always part of the result.
        archive.solutions.violation[:m] = 0
        credit, visits = CreditWindow(self.size, _LEARNING_ROUNDS, 1 / self.size), np.arange(self.size)
        spent, contribution = np.zeros((2, self.size), dtype=np.int64)
        search.watch("evaluations", lambda: spent)
        search.watch("contribution", lambda: contribution)
        yield archive.solutions
        while search.running:
            before = contribution.copy()
            for k, partner, share in zip(
                visits, search.integers(neighbours.shape[1], self.size), search.uniform(self.size), strict=True
            ):
                # Between the lattice's weights lie further optima of weighted sums.
                step = 0 if k < m else share / 2
                weight = (1 - step) * archive.weights[k] + step * archive.weights[neighbours[k, partner]]
                inserted = archive.counts[INSERTED]
                meter[ALLOWED] = min(
                    (search.evaluations + search.left() - self.size) * n, int(meter[READS]) + _READS_PER_VISIT
                )
                local.visit(archive, int(k), weight, search.progress >= self.pareto_start)
                spent[k] += search.spend(-(-int(meter[READS]) // n) + self.size - search.evaluations)
                contribution[k] += archive.counts[INSERTED] - inserted
                search.facts.update(moves=int(meter[MOVES]), cost_reads=int(meter[READS]))
                yield archive.solutions
                if not search.running:
                    return
            waiting = np.bincount(archive.homes[archive.homes >= 0], minlength=self.size)
            credit.record((contribution - before) / np.maximum(np.bincount(visits, minlength=self.size), 1) + waiting)
            visits = np.append(np.arange(m), search.roulette(credit.probabilities, self.size - m))
