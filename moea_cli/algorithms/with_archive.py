"""The parameter of the algorithms whose archive, or whose selection of survivors, can be swapped."""

from typing import Annotated, ClassVar

from moea_cli.algorithms.base import Algorithm, Defaults, Generations, PartChoice, Slots
from moea_cli.components.population import Population
from moea_cli.components.search import Search
from moea_cli.components.selection.archive import Archive
from moea_cli.components.selection.archive_choices import ARCHIVES
from moea_cli.components.selection.sampling import tournament
from moea_cli.problems.base import Instance
from moea_cli.settings import Added


class WithArchive(Algorithm):
    own_archive: ClassVar[str] = "crowding"
    adds_slots: ClassVar[Slots] = (ARCHIVES,)

    archive: Annotated[PartChoice, Added()] = None
    """Which solutions are kept when there are too many."""

    def defaults(self, problem: Instance) -> Defaults:
        return super().defaults(problem) | {"archive": self.own_archive}

    def new_archive(self, search: Search, initial: Population, capacity: int | None = None) -> Archive:
        return self.chosen(ARCHIVES).part.start(search, initial, capacity)

    def new_unconstrained_archive(self, search: Search, initial: Population) -> Archive:
        """One that never sees a violation. An archive settles that when it is made."""
        constrained, search.constrained = search.constrained, False
        try:
            return self.new_archive(search, initial)
        finally:
            search.constrained = constrained


class Generational(WithArchive):
    """NSGA-II's loop: the archive is the population, and parents win tournaments by its fitness."""

    def run(self, search: Search) -> Generations:
        population = self.new_archive(search, search.random_population(self.size))
        size, members = self.size, population.members
        yield members
        while search.running:
            (ranks, scores), parents = population.fitness(), members.solutions
            if not 0 < len(parents.genes) == len(ranks) == len(scores):
                raise ValueError("the archive must have members, and `fitness` one front and one score for each")
            winners = tournament(search.rng, ranks, scores, size + size % 2)
            population.update(search.children_of(parents, winners, size, search.operators_with(None, None)))
            yield (members := population.members)
