"""The working population of a MOEA/D: one solution per weight vector."""

import math

import numpy as np
from numpy.typing import ArrayLike

from moea_cli import limits
from moea_cli.components.boundary import checked_count, checked_numbers, checked_rows, read_only
from moea_cli.components.decomposition.replacement import BEST_MATCH, Rule
from moea_cli.components.decomposition.scalarizers import SCALARIZERS
from moea_cli.components.decomposition.scalarizing import (
    FACTOR,
    IDEAL,
    WEIGHTED_SUM,
    Subproblems,
    rescore,
)
from moea_cli.components.decomposition.visiting import breed_for, pinned_sweep
from moea_cli.components.decomposition.weights import make_weights, neighbourhoods, renewed_neighbourhoods
from moea_cli.components.population import Population, solutions_of
from moea_cli.components.search import Search
from moea_cli.components.selection.distances import bounds_of
from moea_cli.native.jit import Array, pinned

_rescore = pinned(rescore)
# The children of one call should fit in the processor's caches.
_BYTES_AT_ONCE = 2**18


def _checked_weights(weights: ArrayLike, *shape: int | None) -> Array:
    checked = checked_numbers(weights, "weights", *shape)
    if (checked < 0).any() or (checked > 1e100).any() or not checked.any(axis=1).all():
        raise ValueError("`weights` must lie from 0 to 1e100, with one above 0 in every row")
    return checked


class Decomposition:
    """Makes and evaluates the initial population. What is not given here comes from the algorithm's parameters."""

    def __init__(
        self, search: Search, best_match: bool = False, *, scalarizing: object = None, weights: ArrayLike | None = None
    ) -> None:
        settings, objectives = search.wiring.subdivision, len(search.problem.objectives)
        if settings is None:
            raise TypeError("a Decomposition takes its parameters from a DecompositionAlgorithm. Subclass that")
        self._search, self._steady = search, settings.steady
        self._scalarizer = settings.scalarizer if scalarizing is None else SCALARIZERS.choose(scalarizing).part
        self._bound = search.guarded(self._scalarizer.bind(objectives))

        if weights is None:
            keep_zeros = self._scalarizer.kind == WEIGHTED_SUM
            vectors = make_weights(settings.weights, search.wiring.size, objectives, search.rng, keep_zeros)
        else:
            vectors = _checked_weights(weights, None, objectives)
        size = checked_count(len(vectors), "len(weights)", 1, limits.POPULATION + limits.OBJECTIVES)
        neighbour_count = min(checked_count(settings.neighbours, "neighbours", 1), size)

        best_match = bool(best_match or settings.best_match)
        limit = size if settings.nr == "all" else checked_count(settings.nr, "nr", 1)
        self.rule = Rule(
            delta=float(settings.delta),
            limit=BEST_MATCH if best_match else limit,
            others_only=best_match,
            scores=np.zeros(size),
            beaten=np.zeros(size, dtype=np.int64),
            visits=np.zeros(size, dtype=np.int64),
        )

        initial = search.random_population(size).solutions
        if not initial.size:
            raise ValueError("the budget is spent, so there can be no new population. Check `search.running` first")
        # A restart near the end of the budget gets fewer solutions than subproblems.
        self.solutions = initial.rows(np.arange(size) % initial.size)
        self._population = Population(self.solutions, search.encoding)
        self._all = np.arange(size)
        self.everyone = read_only(self._all)
        self._rounds = np.tile(self._all, _BYTES_AT_ONCE // self.solutions.genes.nbytes)

        self._frame = np.ones((4, objectives))
        self._frame[IDEAL] = initial.objectives.min(axis=0)
        # Whether `weights` or `ideal` were handed out, and so may be written to.
        self._lent = False
        self._weights = vectors
        self._use_weights(neighbourhoods(vectors, neighbour_count))
        search.watch("evaluations", lambda: self.rule.visits)

    @property
    def size(self) -> int:
        return self.solutions.size

    @property
    def population(self) -> Population:
        """Each subproblem's solution. It follows the search."""
        return self._population

    @population.setter
    def population(self, population: Population) -> None:
        self.replace(self.everyone, population)

    @property
    def weights(self) -> Array:
        self._lent = True
        return self._weights

    @weights.setter
    def weights(self, weights: ArrayLike) -> None:
        self.reweight(_checked_weights(weights, *self._weights.shape))

    @property
    def ideal(self) -> Array:
        self._lent = True
        return self._frame[IDEAL]

    @ideal.setter
    def ideal(self, ideal: ArrayLike) -> None:
        self.ideal[:] = checked_numbers(ideal, "ideal", self._frame.shape[1])

    @property
    def neighbours(self) -> Array:
        """Row i holds the subproblems whose weights are nearest to those of i, starting with i."""
        return read_only(self.subproblems.neighbours)

    @property
    def values(self) -> Array:
        """Each subproblem's scalarized value for its own solution."""
        return read_only(self.subproblems.values.copy())

    @property
    def subproblems(self) -> Subproblems:
        """For kernels; up to date with the ranges, and with whatever was written to `weights` and `ideal`."""
        if self._lent and self._weights.tobytes() != self._weights_in_use.tobytes():
            _checked_weights(self._weights, *self._weights.shape)
            self.reweight(self._weights)
        elif self._lent or (self._search.scale.active and self._revision != self._search.scale.revision):
            self.rescore()
        return self._subproblems

    def current_weights(self) -> Array:
        """A copy, which spares the checks that lending `weights` brings."""
        return self._weights.copy()

    def reweight(self, weights: Array) -> None:
        self._weights = weights
        self._use_weights(renewed_neighbourhoods(self._subproblems.neighbours, self._weights_in_use, weights))

    def _use_weights(self, neighbours: Array) -> None:
        weights, normalised = self._weights, self._search.scale.active
        self._subproblems = self._scalarizer.subproblems(self._bound, weights, neighbours, self._frame, normalised)
        self._weights_in_use = weights.copy()
        self.rescore()

    def rescore(self) -> None:
        """After the solutions, the ideal point or the ranges have changed."""
        if not all(map(math.isfinite, ideal := self._frame[IDEAL].tolist())):
            raise ValueError(f"`ideal` must be finite, not {ideal}")
        scale = self._search.scale
        self._revision, self._frame[FACTOR] = scale.revision, 1 / scale.ranges
        _rescore(self._subproblems, self.solutions.objectives)
        self._bound.check()

    def offsets(self, objectives: Array) -> Array:
        """As the subproblems see them: from the ideal point, and normalised if the search is."""
        return self._search.scale.apply(objectives, self._frame[IDEAL])

    def replace(self, subproblems: ArrayLike, population: Population) -> None:
        """Gives each of the subproblems the solution in the same row, be that better or worse."""
        rows, solutions = checked_rows(subproblems, self.size), solutions_of(population, self._search.encoding)
        if len(rows) != solutions.size:
            raise ValueError(f"{len(rows)} subproblems need as many solutions, not {solutions.size}")
        self.solutions.assign(rows, solutions)
        np.minimum(self._frame[IDEAL], bounds_of(solutions.objectives)[0], out=self._frame[IDEAL])
        self.rescore()

    def _rows(self, subproblems: ArrayLike) -> Array:
        return self._all if subproblems is self.everyone else checked_rows(subproblems, len(self._all))

    def step(self, subproblems: ArrayLike) -> Population:
        """`visit` or `generation`, as the parameter `update` says."""
        return self.visit(subproblems) if self._steady else self.generation(subproblems)

    def advance(self) -> None:
        """`step` for everyone; in a steady state for several generations at once, while nothing looks at them."""
        visits = min(self._search.unwatched(), len(self._rounds)) // len(self._all) * len(self._all)
        self.step(self._rounds[:visits] if visits and self._steady else self.everyone)

    def visit(self, subproblems: ArrayLike, *, crossover: object = None, mutation: object = None) -> Population:
        """Steady state: each subproblem in turn makes a child, which replaces at once."""
        search, visits, state = self._search, self._rows(subproblems), self.subproblems
        operators, children = search.operators_with(crossover, mutation), search.nursery(len(visits))
        pinned_sweep(operators, state, self.rule, self.solutions, children, visits, True)
        return search.delivered(children)

    def generation(self, subproblems: ArrayLike, *, crossover: object = None, mutation: object = None) -> Population:
        """Generational: all children are made from the same population, and then replace in turn."""
        search, visits, state = self._search, self._rows(subproblems), self.subproblems
        operators, children = search.operators_with(crossover, mutation), search.nursery(len(visits))
        pools = np.empty_like(visits)
        breed_for(operators, state, self.rule, self.solutions, visits, children.genes, pools)
        evaluated = search.evaluated(children)
        pinned_sweep(operators, state, self.rule, self.solutions, children, pools, False)
        self._bound.check()
        return evaluated

    def offer(self, children: Population, limit: int = 1) -> None:
        """Lets each of some evaluated children replace up to `limit` solutions anywhere."""
        solutions = solutions_of(children, self._search.encoding)
        solutions = solutions.resized(solutions.size) if solutions is self.solutions else solutions
        rule = (
            self.rule if self.rule.limit == BEST_MATCH else self.rule._replace(limit=checked_count(limit, "limit", 1))
        )
        pools = np.full(solutions.size, -1)
        pinned_sweep(self._search.operators, self.subproblems, rule, self.solutions, solutions, pools, False)
        self._bound.check()
