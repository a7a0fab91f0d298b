"""One run as an algorithm sees it: the problem, the budget, random numbers and new solutions."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from moea_cli.components.boundary import checked_count, checked_numbers, checked_rows, read_only
from moea_cli.components.budget import Budget
from moea_cli.components.decomposition.scalarizers import Subdivision
from moea_cli.components.normalising import Scale
from moea_cli.components.population import Population, solutions_of
from moea_cli.components.selection.ranking import crowding_selection, pareto_ranks
from moea_cli.components.selection.sampling import roulette, tournament
from moea_cli.components.solutions import Solutions, blank
from moea_cli.components.variation.breeding import Breeder, Operators, Variation, make_children, mutate_copies
from moea_cli.components.variation.registry import CROSSOVERS, MUTATIONS
from moea_cli.native.bound_function import BoundFunction
from moea_cli.native.jit import Array
from moea_cli.native.random import new_state, uniforms
from moea_cli.problems.base import UNUSABLE, Instance

# An algorithm may make a new operator for every generation.
_BREEDERS_KEPT = 64


@dataclass(frozen=True)
class Wiring:
    """What the components need of an algorithm's parameters."""

    size: int
    variation: Variation
    subdivision: Subdivision | None
    handles_constraints: bool
    normalise: bool


class Wired(Protocol):
    def wiring(self) -> Wiring: ...


class Search(Budget):
    def __init__(
        self,
        problem: Instance,
        parameters: Wired,
        seed: int,
        fes: int | None,
        seconds: float | None = None,
        initial: Array | None = None,
    ) -> None:
        self.problem, self.parameters, self.encoding = problem, parameters, problem.encoding
        self.wiring, self.evaluator = parameters.wiring(), problem.evaluator()
        self.evaluator.begin(seed)
        self.rng = new_state(seed)
        self.scale = Scale(len(problem.objectives), self.wiring.normalise)
        # Where constraints are ignored, a failed evaluation still loses by its objectives.
        self.constrained = self.wiring.handles_constraints if problem.constraints else problem.tolerates_failures

        # The genomes of the user's starting solutions, until a population has taken them.
        self.initial = initial
        # What the algorithm's preparation measured, if it has one.
        self.prepared: Array | None = None
        self.watched: dict[str, Callable[[], Array]] = {}
        self.changes: dict[str, list[tuple[int, float]]] = {}
        # Further figures for the run's JSON.
        self.facts: dict[str, object] = {}
        # Each is told of every evaluated batch.
        self.listeners: list[Callable[[Solutions], None]] = []

        # The evaluations before which no result that the algorithm yields is looked at.
        self.unwatched_until = 0.0

        self._guarded: list[BoundFunction] = []
        # Whether any function of a user's has been called by address. If not, there is nothing to check.
        self._can_fail = self.evaluator.can_fail
        self._breeder: Breeder | None = None
        self._breeder_with = lru_cache(_BREEDERS_KEPT)(self._new_breeder)
        super().__init__(fes, seconds)

    @property
    def lower(self) -> Array:
        return read_only(self.encoding.lower)

    @property
    def upper(self) -> Array:
        return read_only(self.encoding.upper)

    @cached_property
    def random(self) -> np.random.Generator:
        """For any other distribution."""
        return np.random.default_rng(self.integers(2**52, 1))

    def uniform(self, count: int) -> Array:
        """Random numbers in (0, 1)."""
        return uniforms(self.rng, checked_count(count, "count"))

    def integers(self, limit: int, count: int) -> Array:
        """Random integers in 0..limit-1."""
        return (self.uniform(count) * checked_count(limit, "limit", 1, 2**52)).astype(np.int64)

    def roulette(self, weights: ArrayLike, count: int) -> Array:
        """Indices drawn with replacement, with chances proportional to the non-negative `weights`."""
        chances = np.array(weights, dtype=float)
        if not (chances.ndim == 1 and len(chances) and chances.min() >= 0 and 0 < chances.sum() < np.inf):
            raise ValueError("roulette weights must be a list of finite numbers >= 0 that are not all 0")
        return roulette(self.rng, chances, checked_count(count, "count"))

    def tournament(self, costs: ArrayLike, count: int, ties: ArrayLike | None = None) -> Array:
        """The winners of binary tournaments: the lower cost wins, and among equals the lower value in `ties`."""
        first = np.array(costs, dtype=float)
        second = np.zeros_like(first) if ties is None else -np.asarray(ties, dtype=float)
        if first.ndim != 1 or not len(first) or second.shape != first.shape or np.isnan([first, second]).any():
            raise ValueError("a tournament needs one cost for each solution, and no NaN")
        return tournament(self.rng, first, second, checked_count(count, "count"))

    def normalised(self, objectives: ArrayLike) -> Array:
        """In units of the estimated ranges if `normalise` is on; else as they are."""
        return self.scale.apply(checked_numbers(objectives, "objectives", None, len(self.problem.objectives)))

    def random_population(self, size: int) -> Population:
        """The first one holds the starting solutions, or the best of them if they are too many."""
        given, self.initial = self.blank(0).genes if self.initial is None else self.initial, None
        solutions = self.nursery(max(checked_count(size, "size"), len(given)))
        draws = self.uniform(solutions.size * self.encoding.size).reshape(-1, self.encoding.size)
        solutions.genes[:] = self.encoding.from_uniform(draws)
        solutions.genes[: len(given)] = given[: solutions.size]

        population = self.evaluated(solutions)
        if solutions.size <= size:
            return population
        return population[crowding_selection(solutions.objectives, solutions.compared_violation, size)[0]]

    def evaluate(self, x: ArrayLike) -> Population:
        """As many of the rows of variables as the budget allows."""
        genes = self.encoding.checked_genes(x)
        children = self.nursery(len(genes))
        children.genes[:] = genes[: children.size]
        return self.evaluated(children)

    def mutants(self, x: ArrayLike, *, mutation: object = None) -> Population:
        """`evaluate`, after mutating each row."""
        return self.mutated_genes(self.encoding.checked_genes(x), mutation)

    def moved_genes(self, x: Array, origins: Array, guides: Array | None = None) -> Array:
        """Genomes for an algorithm that computes new numbers itself: x has the `origins`, moved towards `guides`.

        All three are rows of `encoding.values`. x is rounded and clipped. What it has for a category is dropped,
        as categories have no order: each is the origin's or, with equal chance, the guide's.
        """
        x, categories = self.encoding.nearest(x), self.encoding.categories
        if categories.any():
            own = origins[:, categories]
            follows = self.uniform(own.size).reshape(own.shape) < 0.5
            x[:, categories] = own if guides is None else np.where(follows, guides[:, categories], own)
        return self.encoding.genes(x)

    def mutated_genes(self, genes: Array, mutation: object = None) -> Population:
        operators, children = self.operators_with(None, mutation, crossing=False), self.nursery(len(genes))
        mutate_copies(operators, genes, children.genes)
        return self.evaluated(children)

    def breed(
        self,
        population: Population,
        parents: ArrayLike,
        count: int | None = None,
        *,
        crossover: object = None,
        mutation: object = None,
    ) -> Population:
        """Up to `count` evaluated children: two from each consecutive pair of the rows in `parents`."""
        solutions = solutions_of(population, self.encoding)
        rows = checked_rows(parents, solutions.size)
        count = len(rows) if count is None else checked_count(count, "count")
        if len(rows) < count:
            raise ValueError(f"{count} children need {count} parents, not {len(rows)}")
        return self.children_of(solutions, rows, count, self.operators_with(crossover, mutation))

    def watch(self, name: str, read: Callable[[], Array]) -> None:
        """Stores what `read` returns, always of one shape, with every snapshot."""
        self.watched[name] = read

    def note(self, name: str, value: float) -> None:
        """Stores the value, with the evaluations spent, whenever it differs from the last one."""
        changes = self.changes.setdefault(name, [])
        if not changes or changes[-1][1] != value:
            changes.append((self.evaluations, value))

    # The rest is for components, which hand arrays to kernels.

    @property
    def operators(self) -> Operators:
        return self.operators_with(None, None)

    def operators_with(self, crossover: object, mutation: object, crossing: bool = True) -> Operators:
        """None stands for the algorithm's own. They are valid until the next call."""
        self._breeder = self._breeder_with(crossover, mutation, crossing)
        return self._breeder.operators

    def children_of(self, solutions: Solutions, parents: Array, count: int, operators: Operators) -> Population:
        """`breed`, for parents that need no checking."""
        children, leaders = self.nursery(count), parents
        if operators.uses_best and count:
            leaders = np.flatnonzero(pareto_ranks(solutions.objectives, solutions.compared_violation) == 0)
        make_children(operators, solutions.genes, parents, leaders, children.genes)
        return self.evaluated(children)

    def _new_breeder(self, crossover: object, mutation: object, crossing: bool) -> Breeder:
        variation = self.wiring.variation
        if crossover is not None:
            variation = replace(variation, crossover=CROSSOVERS.choose(crossover).part)
        if mutation is not None:
            variation = replace(variation, mutation=MUTATIONS.choose(mutation).part)
        if not crossing:
            variation = replace(variation, crossover_rate=0.0)
        breeder = Breeder(variation, self.rng, self.evaluator, self.encoding)
        self._can_fail |= breeder.can_fail
        return breeder

    def guarded(self, bound: BoundFunction) -> BoundFunction:
        """Keeps it alive, and raises its errors with those of the objective function."""
        self._guarded += [bound] if bound.function else []
        self._can_fail |= bound.can_fail
        return bound

    def check(self) -> None:
        """Raises what a user's function could not raise through a kernel."""
        if self._breeder is not None:
            self._breeder.check()
        for bound in self._guarded:
            bound.check()
        self.evaluator.check()

    def blank(self, size: int) -> Solutions:
        return blank(size, self.encoding.words, len(self.problem.objectives), self.constrained)

    def nursery(self, wanted: int) -> Solutions:
        """Charges the budget, and gives new rows for as many children as it allows."""
        return blank(self.spend(wanted), self.encoding.words, len(self.problem.objectives), self.constrained)

    def evaluated(self, children: Solutions) -> Population:
        if self._can_fail and self._breeder is not None:
            self._breeder.check()
        self.evaluator.evaluate(children.genes, children.objectives, children.violation)
        return self.delivered(children)

    def unwatched(self) -> int:
        """How many evaluations may pass before Python has to see any of them."""
        if self.listeners or self.scale.active or self._can_fail or self._seconds is not None:
            return 0
        return max(int(self.unwatched_until) - self._spent, 0)

    def usable(self, solutions: Solutions) -> Solutions:
        """Without those whose objectives only stand in for a failure, and say nothing of ranges."""
        return solutions.rows(solutions.violation < UNUSABLE) if self.evaluator.gave_unusable else solutions

    def delivered(self, children: Solutions) -> Population:
        """Every evaluated batch passes here, also those that a kernel evaluated."""
        if self._can_fail:
            self.check()
        if self.scale.active:
            usable = self.usable(children)
            if children.size == self._spent:
                self.scale.observe(usable, self._spent)
            self.scale.children = [usable]
        for listener in self.listeners:
            listener(children)
        return Population(children, self.encoding)
