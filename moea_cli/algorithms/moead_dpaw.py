from typing import Annotated, Literal

import numpy as np

from moea_cli.algorithms.base import Count, Defaults, Generations
from moea_cli.algorithms.decomposition_algorithm import at_most
from moea_cli.algorithms.moead_uraw import AdaptiveWeights
from moea_cli.components.budget import Period
from moea_cli.components.decomposition.scalarizing import IDEAL
from moea_cli.components.decomposition.weight_adaptation import adapt_weights, aim_at_solutions
from moea_cli.components.decomposition.working_population import Decomposition
from moea_cli.components.population import Population
from moea_cli.components.search import Search
from moea_cli.components.selection.archive import admit
from moea_cli.components.selection.archives import NicheArchive, cut_last_front
from moea_cli.components.selection.distances import bounds_of, normalised
from moea_cli.components.selection.niches import counts_within, nearest_distances
from moea_cli.components.selection.ranking import pareto_ranks
from moea_cli.components.solutions import Solutions, joined
from moea_cli.components.variation.matings import breed_one_each
from moea_cli.native.jit import Array
from moea_cli.problems.base import Instance
from moea_cli.settings import Added

# Equation 11 is undefined where f = z; its limit puts all the weight there.
_TERM_AT_IDEAL = 1e6


def unexplored(pareto: Array, working: Array, neighbours: int) -> Array:
    """Algorithm 3, lines 1 to 12: the rows of `pareto` with at most one row of `working` within the radius."""
    working, pareto = normalised(working, pareto), normalised(pareto, pareto)
    radius = 0.0
    if len(pareto) > 1:
        nearest = np.sqrt(nearest_distances(pareto, min(neighbours, len(pareto) - 1)))
        radius = np.add.reduce(nearest, axis=None) / nearest.size
    return (counts_within(pareto, working, radius**2) <= 1).nonzero()[0]


def maintain(working: Decomposition, children: Solutions, pareto: NicheArchive) -> None:
    """Algorithm 3, line 17. A child that survives brings its own weight, by equation 11."""
    merged = joined([working.solutions, children])
    keep, front, room = cut_last_front(pareto_ranks(merged.objectives, merged.compared_violation), working.size)
    if room:
        keep[front] = pareto.thin(pareto.coordinates(merged).take(front, axis=0), room)
    ideal = working.subproblems.frame[IDEAL]
    np.minimum(ideal, bounds_of(children.objectives)[0], out=ideal)
    aim_at_solutions(working, admit(working.solutions, working.size, children, keep) >= working.size, _TERM_AT_IDEAL)


class MoeadDpaw(AdaptiveWeights):
    """MOEA/D-DPAW: adaptive weights, and a Pareto population that points out unexplored regions."""

    source = "The paper on MOEA/D with dual population and adaptive weight strategy"
    own_archive = "niche"

    dual_population: bool = True
    """Whether the Pareto population P2 has a memory. If not, exploration starts from P1's own front."""
    external_population: bool = True
    """Whether new subproblems come from the external population. If not, they come from P2."""
    weight_adaptation: bool = True
    """Whether crowded subproblems are periodically replaced (algorithm 2)."""
    exploration: bool = True
    """Whether unexplored members of P2 get a child (algorithm 3), which counts against the budget."""
    exploration_by: Annotated[Literal["mutation", "crossover"], Added("mutation")] = "mutation"
    """Whether they are only mutated, as the text says, or first crossed with a random member of P2."""
    exploration_entry: Literal["maintenance", "replacement"] = "maintenance"
    """How those children enter P1: by crowding degree with a new weight, or by beating one subproblem."""
    crowding_space: Literal["objective", "decision"] = "objective"
    """Where crowding and exploration measure distance, after scaling to the ranges."""
    crowding_neighbour: Count = 3
    """The crowding radius is the mean distance to this nearest neighbour."""

    def defaults(self, problem: Instance) -> Defaults:
        return super().defaults(problem) | {"neighbours": at_most(5)}

    def run(self, search: Search) -> Generations:
        working = Decomposition(search)

        def archive(capacity: int) -> NicheArchive:
            return NicheArchive(search, working.population, capacity, self.crowding_space, self.crowding_neighbour)

        pareto, external = archive(self.size), self.new_archive(search, working.population, 2 * self.size)
        adaptation = Period(search, self.adaptation_interval)
        yield working.population
        while search.running:
            if self.dual_population:
                pareto.update(working.population)
            else:
                pareto = archive(self.size)
            children = working.step(working.everyone)
            if self.weight_adaptation and self.external_population:
                external.update(children)
            if self.weight_adaptation and adaptation.ended():
                donors = external if self.external_population else pareto
                adapt_weights(working, search.scale, donors.members, self.adapted_share, _TERM_AT_IDEAL)
            if self.exploration and search.running:
                self._explore(search, working, pareto)
            yield working.population

    def _explore(self, search: Search, working: Decomposition, pareto: NicheArchive) -> None:
        neighbours = working.subproblems.neighbours.shape[1]
        rows = unexplored(
            pareto.coordinates(pareto.members.solutions), pareto.coordinates(working.solutions), neighbours
        )
        if len(rows):
            children = self._children(search, pareto.members, rows)
            if self.exploration_entry == "maintenance":
                maintain(working, children.solutions, pareto)
            else:
                working.offer(children, limit=1)

    def _children(self, search: Search, pareto: Population, rows: Array) -> Population:
        if self.exploration_by == "mutation":
            return search.mutated_genes(pareto.solutions.genes[rows])
        first = search.integers(pareto.size, len(rows)) if search.operators.uses_current else rows
        return breed_one_each(search, pareto, rows, first, search.integers(pareto.size, len(rows)))
