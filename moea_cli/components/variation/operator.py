"""What a crossover and a mutation are: parameters, and a function that kernels call by address."""

import math
from collections.abc import Callable
from typing import ClassVar, Protocol

import numpy as np
from numba import types

from moea_cli.components.parts import Part
from moea_cli.native.bound_function import BoundFunction
from moea_cli.native.intrinsics import pointer
from moea_cli.native.jit import Callback, Pointer, inline
from moea_cli.native.random import below, uniform
from moea_cli.native.vector_math import clipped
from moea_cli.problems.base import record
from moea_cli.problems.encoding import CATEGORY, CONTINUOUS, WHOLE, Encoding

# A chance, "once", or a multiple of 1/n such as "0.5/n".
Rate = float | str
# Working memory has at least this many words, and at least one per variable.
SCRATCH_WORDS = 1024
_SHARED_FIELDS = {
    # Addresses of the bounds, of `roles_address` and of working memory, and a counter that is the operator's own.
    **dict.fromkeys(["lower", "upper", "roles", "scratch", "counter"], np.int64),
    # A mutation's distance to the next mutated position, and the scale of that distance.
    "gap": np.int64,
    "gap_scale": np.float64,
    **dict.fromkeys(["integer", "once"], np.bool_),
}
_RNG = types.CPointer(types.uint64)


class State(Protocol):
    """An operator's record in one run, as its function sees it. Its parameters are further fields."""

    lower: int
    upper: int
    roles: int
    scratch: int
    counter: int
    gap: int
    gap_scale: float
    integer: bool
    once: bool

    def __getattr__(self, parameter: str) -> float: ...


class OperatorFunction(Callback):
    """Its `state` has the shared fields, and as floats the `parameters`: attributes of the operator or the encoding."""

    def __init__(self, function: Callable[..., None], parameters: tuple[str, ...], *genomes: types.Type) -> None:
        self.parameters = parameters
        # The last field keeps Numba from taking one record for a subtype of another, with a warning.
        own = dict.fromkeys([*parameters, f"after_{len(parameters)}"], np.float64)
        self.dtype, state = record(**_SHARED_FIELDS, **own)
        super().__init__(function, types.void(_RNG, state, types.int64, *genomes))


def crossover_function(gene: types.Type, *parameters: str) -> Callable[[Callable[..., None]], OperatorFunction]:
    """Decorates `function(rng, state, n, current, first, second, best, child, twin)`, which writes `child`."""
    return lambda function: OperatorFunction(function, parameters, *[types.CPointer(gene)] * 5, types.int64)


def mutation_function(gene: types.Type, *parameters: str) -> Callable[[Callable[..., None]], OperatorFunction]:
    """Decorates `function(rng, state, n, x)`, which changes x."""
    return lambda function: OperatorFunction(function, parameters, types.CPointer(gene))


def roles_address(encoding: Encoding) -> int:
    """Of the variables' roles if they are mixed, else 0."""
    return encoding.roles.ctypes.data if encoding.kind == "mixed" and encoding.roles is not None else 0


class Operator(Part):
    function: ClassVar[OperatorFunction]

    def bind(self, encoding: Encoding) -> BoundFunction:
        function, scratch = self.function, np.zeros(max(encoding.size, SCRATCH_WORDS))
        state = np.zeros(1, dtype=function.dtype)
        state["lower"], state["upper"] = encoding.lower.ctypes.data, encoding.upper.ctypes.data
        state["scratch"], state["integer"] = scratch.ctypes.data, encoding.kind == "integer"
        state["roles"] = roles_address(encoding)
        for name in function.parameters:
            state[name] = getattr(self if hasattr(self, name) else encoding, name)
        return BoundFunction(function.address, state, scratch, encoding)


class Crossover(Operator):
    # Whether the function also writes the complementary child, if the address `twin` is not 0.
    makes_twins: ClassVar[bool] = False
    # Random words that are passed over when the parents are copied instead, which keeps released runs as they are.
    skipped_draws: ClassVar[int] = 0

    @property
    def uses_current(self) -> bool:
        """Whether it moves a solution of its own, with the two parents as helpers."""
        return False

    @property
    def uses_best(self) -> bool:
        return False


class Mutation(Operator):
    @property
    def uses_rate(self) -> bool:
        return True

    def bind_at(self, encoding: Encoding, rate: Rate, draw: float) -> BoundFunction:
        """`draw` is uniform in (0, 1), and places the first mutation."""
        bound, chance = self.bind(encoding), max(chance_per_variable(rate, encoding), 1e-300)
        gap_scale = 1 / math.log1p(-chance) if chance < 1 else 0.0
        bound.memory["gap_scale"], bound.memory["gap"] = gap_scale, int(min(math.log(draw) * gap_scale, 1e18))
        bound.memory["once"] = rate == "once"
        return bound


def chance_per_variable(rate: Rate, encoding: Encoding) -> float:
    if isinstance(rate, str):
        return min((1.0 if rate == "once" else float(rate.removesuffix("/n"))) / encoding.size, 1.0)
    return rate


@inline
def next_mutated(rng: Pointer, state: State, position: int) -> int:
    """A geometric jump, which spares a draw for every variable. What overshoots carries to the next child."""
    return position + 1 + int(min(math.log(uniform(rng)) * state.gap_scale, 1e18))


@inline
def bounds(state: State) -> tuple[Pointer, Pointer]:
    return pointer(state.lower, np.float64), pointer(state.upper, np.float64)


@inline
def take_step(rng: Pointer, state: State, x: Pointer, j: int, step: float) -> None:
    """Moves a number within its bounds. A category becomes any of the others, whatever the step."""
    lower, upper = bounds(state)
    role = pointer(state.roles, np.uint8)[j] if state.roles else WHOLE if state.integer else CONTINUOUS
    if role == CATEGORY:
        other = below(rng, max(int(upper[j]), 1))
        step = other + (other >= x[j]) - x[j]
    elif role == WHOLE:
        # Rounded away from zero, or a variable with few values would hardly ever move.
        step = np.ceil(step) if step > 0 else np.floor(step)
    x[j] = clipped(x[j] + step, lower[j], upper[j])
