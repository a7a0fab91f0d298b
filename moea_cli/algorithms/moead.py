from moea_cli.algorithms.base import Generations
from moea_cli.algorithms.decomposition_algorithm import DecompositionAlgorithm
from moea_cli.components.decomposition.working_population import Decomposition
from moea_cli.components.search import Search


class Moead(DecompositionAlgorithm):
    """MOEA/D: every subproblem makes one child per generation."""

    source = "Zhang and Li, IEEE TEVC 11(6), 2007"

    def run(self, search: Search) -> Generations:
        working = Decomposition(search)
        # A user's `run` that wraps this one gets every generation.
        wrapped = type(search.parameters).run is not Moead.run  # type: ignore[attr-defined]
        yield working.population
        while search.running:
            if wrapped:
                working.step(working.everyone)
            else:
                working.advance()
            yield working.population
