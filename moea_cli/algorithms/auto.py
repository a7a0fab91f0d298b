from itertools import cycle
from typing import ClassVar, NamedTuple, cast

import numpy as np

from moea_cli.algorithms.base import Algorithm, Defaults, Generations
from moea_cli.algorithms.moead_ls import MoeadLs, obstacle
from moea_cli.components.allocation.payoff import Payoff
from moea_cli.components.budget import Period
from moea_cli.components.decomposition.steady_ranges import SteadyRanges
from moea_cli.components.decomposition.team import Team
from moea_cli.components.population import Population
from moea_cli.components.search import Search
from moea_cli.components.selection.shortlist import Shortlist
from moea_cli.components.variation.repertoire import Recipe, Repertoire, recipes_for
from moea_cli.errors import InputError
from moea_cli.problems.base import Instance
from moea_cli.problems.simplex import layered_lattice, layered_size


class Design(NamedTuple):
    """The method's constants. They are the same for every problem; docs/auto.md shows what each part is worth."""

    # The shares of the evaluations that all operators, and all subproblems, get alike.
    operator_floor: float = 0.2
    subproblem_floor: float = 0.3
    operator_memory: float = 0.9
    # An operator's credit is the gain times this power of the step's length, or short safe steps would take all.
    stride_power: float = 0.5
    # How far below the ideal point distances count from at the start, in ranges. It widens the search.
    margin: float = 0.1
    steady_ranges: bool = True
    # Shares of the budget: between choices of the result, and before subproblems are aimed at it.
    choose_every: float = 0.05
    aim_from: float = 0.75
    # With constraints, a second team that ignores them makes every other generation until this share.
    scout_until: float = 1.0
    # A small budget gets fewer subproblems, so that it lasts for this many generations.
    least_generations: int = 100


class _Charging:
    """Only the local search has a rule of its own, so the rule depends on the resolved parameters."""

    def __get__(self, auto: "Auto | None", _: type) -> str | None:
        if auto is None:
            return f"with `local_search`, {MoeadLs.charging}"
        return MoeadLs.charging if auto.local_search else None


class Auto(Algorithm):
    """For any problem, with nothing to set: evaluations go to the operators and subproblems that pay."""

    source = "This project's own, after MOEA/D-GRA (Zhou and Zhang, IEEE TEVC 20(1), 2016)"
    unused = frozenset(Algorithm.model_fields) - {"population", "constraints", "normalise", "result", "result_size"}
    charging = cast(str, _Charging())
    design: ClassVar[Design] = Design()

    local_search: bool | None = None
    """Run moead-ls instead. On wherever that applies: tours and release plans of two or three objectives."""

    def defaults(self, problem: Instance) -> Defaults:
        if obstacle(problem) is None and self.local_search is not False:
            return MoeadLs().defaults(problem) | {"local_search": True}
        return super().defaults(problem) | {"population": 100, "normalise": True, "local_search": False}

    def fit_population(self, size: int, objectives: int) -> int:
        return layered_size(size, objectives) if self.local_search else size

    def check(self, problem: Instance) -> None:
        if self.local_search and obstacle(problem):
            raise InputError("`local_search` needs a tour or release plan of two or three objectives. Remove it.")

    def recipes(self, search: Search) -> list[Recipe]:
        return recipes_for(search.encoding)

    def run(self, search: Search) -> Generations:
        if self.local_search:
            return MoeadLs(population=self.size).run(search)
        return self._evolve(search, self.design)

    def _evolve(self, search: Search, design: Design) -> Generations:
        batch = min(self.size, max(10, search.left() // design.least_generations))
        directions = layered_lattice(batch, len(search.problem.objectives))
        shortlist = Shortlist(search.blank(0), self.size)
        search.listeners.append(shortlist.add)
        initial = search.random_population(batch).solutions

        team = Team(directions, initial, search.constrained, design.subproblem_floor)
        scouting = search.constrained and search.problem.constraints > 0
        teams = [team, Team(directions, initial, False, design.subproblem_floor)] if scouting else [team]
        recipes = self.recipes(search)
        repertoire = Repertoire(recipes, search.rng, search.evaluator, search.encoding)
        operators = Payoff(len(recipes), design.operator_floor, design.operator_memory, per_use=True)
        steady, period, turns = SteadyRanges(), Period(search, design.choose_every), cycle(teams)

        visits = np.zeros(len(directions), dtype=np.int64)
        search.watch("evaluations", lambda: visits)
        search.watch("operators", lambda: repertoire.uses)
        search.facts["operators"] = [recipe.name for recipe in recipes]

        shortlist.choose(team.members, thorough=False)
        while search.running:
            yield Population(shortlist.chosen, search.encoding)

            # Share out a generation, and evaluate it as one batch.
            progress, children = search.progress, search.nursery(batch)
            active = next(turns) if progress < design.scout_until else team
            parents, used = active.payoff.draw(search.rng, children.size), operators.draw(search.rng, children.size)
            repertoire.breed(active.members.genes, active.neighbours, parents, used, children.genes)
            strides = repertoire.strides(active.members.genes, parents, children.genes)
            visits += np.bincount(active.homes[parents], minlength=len(visits))
            search.evaluated(children)

            # Each child takes the place where it gains most, and its operator gets the credit.
            search.scale.observe(search.usable(team.members), search.evaluations)
            ranges = steady.of(search.scale.ranges, progress) if design.steady_ranges else search.scale.ranges
            gains = {one: one.offer(children, ranges, design.margin * (1 - progress) + 1e-6) for one in teams}
            operators.record(used, gains[active] * strides**design.stride_power)

            if period.ended() and search.running:
                shortlist.choose(team.members, thorough=False)
                if search.progress >= design.aim_from:
                    team.aim_at(shortlist.chosen)

        shortlist.choose(team.members, thorough=True)
        yield Population(shortlist.chosen, search.encoding)
