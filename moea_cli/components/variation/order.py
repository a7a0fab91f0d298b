"""Order crossover of permutations (Davis, 1985)."""

import numpy as np
from numba import types

from moea_cli.components.parts import PERMUTATIONS
from moea_cli.components.variation.operator import Crossover, State, crossover_function
from moea_cli.native.intrinsics import keep_scalar, pointer, signed
from moea_cli.native.jit import Pointer, inline
from moea_cli.native.random import random_word, two_below


@inline
def _continue_in_order(start: int, stop: int, scratch: int, n: int, a: Pointer, b: Pointer, child: Pointer) -> None:
    """`child` keeps a[start:stop]; the rest follows in b's order from `stop` on."""
    others, freed, count = pointer(scratch, np.uint16), pointer(scratch + 2 * n + 2, np.uint8), 0
    for i in range(n):
        freed[i] = 1
    for i in range(start, stop):
        keep_scalar()
        freed[a[i]] = 0
    for begin, end in ((stop, n), (signed(0), stop)):
        for i in range(begin, end):
            others[count] = item = b[i]
            count += freed[item]

    for i in range(start):
        child[i] = others[n - stop + i]
    for i in range(start, stop):
        child[i] = a[i]
    for i in range(stop, n):
        child[i] = others[i - stop]


@crossover_function(types.uint16)
def _order(
    rng: Pointer,
    state: State,
    n: int,
    current: Pointer,
    first: Pointer,
    second: Pointer,
    best: Pointer,
    child: Pointer,
    twin: int,
) -> None:
    random_word(rng)  # Passed over, which keeps released runs as they are.
    i, j = two_below(rng, n + 1)
    _continue_in_order(min(i, j), max(i, j), state.scratch, n, first, second, child)
    if twin:
        _continue_in_order(min(i, j), max(i, j), state.scratch, n, second, first, pointer(twin, np.uint16))


class OrderCrossover(Crossover):
    """A segment of the first parent is kept, and the other items follow in the second's order."""

    encodings = PERMUTATIONS
    function = _order
    makes_twins = True
    skipped_draws = 3
