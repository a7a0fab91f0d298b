"""A run's generator, objective function and operators in the form that kernels take, and how they make a child."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from moea_cli.components.solutions import Solutions
from moea_cli.components.variation.operator import Crossover, Mutation, Rate, roles_address
from moea_cli.native.intrinsics import call_address, copy_bytes, pointer, row_address
from moea_cli.native.jit import Array, Pointer, inline, kernel, pinned
from moea_cli.native.random import INCREMENT, below, two_below, uniform, uniforms
from moea_cli.problems.base import Evaluator
from moea_cli.problems.encoding import CATEGORY, CONTINUOUS, Encoding


@dataclass(frozen=True)
class Variation:
    crossover: Crossover
    crossover_rate: float
    mutation: Mutation
    mutation_rate: Rate


class Operators(NamedTuple):
    rng: Array
    variables: int
    # Three pairs of addresses: a function, and the memory that it gets.
    objective_function: int
    problem_data: int
    crossover: int
    crossover_state: int
    mutation: int
    mutation_state: int
    crossover_rate: float
    # As `Crossover` describes them.
    makes_twins: bool
    uses_current: bool
    uses_best: bool
    skipped_draws: int
    # Whether children are rounded to whole numbers.
    integer: bool
    # As `roles_address` gives it.
    roles: int


class Breeder:
    """A variation in one run. It keeps alive the memory that `operators` points to."""

    def __init__(self, variation: Variation, rng: Array, evaluator: Evaluator, encoding: Encoding) -> None:
        crossover = variation.crossover
        for operator in (crossover, variation.mutation):
            if not encoding.fits(operator.encodings):
                raise ValueError(f"{type(operator).__name__} does not fit {encoding.kind} variables")
        self._crossover = crossover.bind(encoding)
        self._mutation = variation.mutation.bind_at(encoding, variation.mutation_rate, uniforms(rng, 1)[0])
        self.can_fail = self._crossover.can_fail or self._mutation.can_fail
        self.operators = Operators(
            rng=rng,
            variables=encoding.size,
            objective_function=evaluator.function,
            problem_data=evaluator.state,
            crossover=self._crossover.function,
            crossover_state=self._crossover.state,
            mutation=self._mutation.function,
            mutation_state=self._mutation.state,
            crossover_rate=float(variation.crossover_rate),
            makes_twins=crossover.makes_twins,
            uses_current=crossover.uses_current,
            uses_best=crossover.uses_best,
            skipped_draws=crossover.skipped_draws,
            integer=encoding.kind == "integer",
            roles=roles_address(encoding),
        )

    def check(self) -> None:
        self._crossover.check()
        self._mutation.check()


class Mating(NamedTuple):
    """Rows of the parents' genes."""

    current: int
    first: int
    second: int
    best: int


@kernel
def _inherit_categories(
    rng: Array, roles: int, n: int, own: int, first: int, second: int, child: int, twin: int
) -> None:
    """Arithmetic on the numbers of categories means nothing, so each comes from a parent, whatever was computed.

    It comes from `first` or `second` with equal chance. If the crossover moves a solution of its `own`, the two are
    a difference: where they agree the category stays, and elsewhere it becomes that of `first` half the time.
    """
    one, other = pointer(first, np.float64), pointer(second, np.float64)
    for j in range(n):
        if pointer(roles, np.uint8)[j] == CATEGORY:
            exchanged = uniform(rng) < 0.5 and one[j] != other[j]
            if own:
                pointer(child, np.float64)[j] = one[j] if exchanged else pointer(own, np.float64)[j]
            else:
                pointer(child, np.float64)[j] = other[j] if exchanged else one[j]
            if twin:
                pointer(twin, np.float64)[j] = one[j] if exchanged else other[j]


@inline
def _cross(operators: Operators, genes: Array, rows: Mating, child: int, twin: int) -> None:
    rng, state, n = row_address(operators.rng, 0), operators.crossover_state, operators.variables
    current, best = row_address(genes, rows.current), row_address(genes, rows.best)
    first, second = row_address(genes, rows.first), row_address(genes, rows.second)
    call_address(
        operators.crossover, (rng, state, n, current, first, second, best, child, twin * operators.makes_twins)
    )
    if twin and not operators.makes_twins:
        call_address(operators.crossover, (rng, state, n, current, second, first, best, twin, 0))
    if operators.roles:
        own = current if operators.uses_current else 0
        _inherit_categories(operators.rng, operators.roles, n, own, first, second, child, twin)


@inline
def _round_mixed(operators: Operators, x: Pointer) -> None:
    for j in range(operators.variables if operators.roles else 0):
        if pointer(operators.roles, np.uint8)[j] != CONTINUOUS:
            x[j] = np.rint(x[j]) + 0.0  # Or -0.0 would be a second genome for the same solution.


@inline
def _mutate(operators: Operators, child: int) -> None:
    x = pointer(child, np.float64)
    for j in range(operators.variables if operators.integer else 0):
        x[j] = np.rint(x[j]) + 0.0
    _round_mixed(operators, x)
    call_address(
        operators.mutation, (row_address(operators.rng, 0), operators.mutation_state, operators.variables, child)
    )
    # A user's compiled mutation does not know which of mixed variables are whole.
    _round_mixed(operators, x)


@inline
def vary(operators: Operators, genes: Array, rows: Mating, child: int, twin: int) -> None:
    """`child` and `twin` are addresses; `twin` is 0 if one child is enough."""
    if operators.crossover_rate >= 1.0 or uniform(operators.rng) < operators.crossover_rate:
        _cross(operators, genes, rows, child, twin)
    else:
        operators.rng[0] += np.uint64(operators.skipped_draws) * INCREMENT
        copy_bytes(
            child, row_address(genes, rows.current if operators.uses_current else rows.first), 8 * genes.shape[1]
        )
        if twin:
            copy_bytes(twin, row_address(genes, rows.second), 8 * genes.shape[1])
    _mutate(operators, child)
    if twin:
        _mutate(operators, twin)


@inline
def evaluate_row(operators: Operators, population: Solutions, row: int) -> None:
    x, f = row_address(population.genes, row), row_address(population.objectives, row)
    m, violation = population.objectives.shape[1], row_address(population.violation, row)
    call_address(operators.objective_function, (x, operators.variables, f, m, violation, operators.problem_data))


@pinned
@kernel
def make_children(operators: Operators, genes: Array, parents: Array, leaders: Array, children: Array) -> None:
    """Parents 2k and 2k + 1 give children 2k and 2k + 1; a last odd parent mates with the first.

    A crossover that moves a current solution moves parent k to child k instead, helped by two random rows.
    The best solution is a random one of the `leaders`.
    """
    for child in range(0, len(children), 1 if operators.uses_current else 2):
        current, twin = parents[child], 0
        if operators.uses_current:
            first, second = two_below(operators.rng, len(genes))
        else:
            first, second = current, parents[child + 1 if child + 1 < len(parents) else 0]
            twin = row_address(children, child + 1) if child + 1 < len(children) else 0
        best = leaders[below(operators.rng, len(leaders))] if operators.uses_best else current
        vary(operators, genes, Mating(current, first, second, best), row_address(children, child), twin)


@pinned
@kernel
def mutate_copies(operators: Operators, genes: Array, children: Array) -> None:
    """For operators with a crossover rate of 0."""
    for child in range(len(children)):
        vary(operators, genes, Mating(child, child, child, child), row_address(children, child), 0)
