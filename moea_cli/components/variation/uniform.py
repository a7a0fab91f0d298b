"""Uniform crossover of bits packed in words (Syswerda, 1989)."""

import numpy as np
from numba import types

from moea_cli.components.parts import BITS
from moea_cli.components.variation.operator import Crossover, State, crossover_function
from moea_cli.native.intrinsics import pointer
from moea_cli.native.jit import Pointer
from moea_cli.native.random import INCREMENT, mix


@crossover_function(types.uint64)
def _exchange_bits(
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
    other, position = pointer(twin, np.uint64), rng[0]
    for word in range((n + 63) >> 6):
        position += INCREMENT
        exchanged = (first[word] ^ second[word]) & mix(position)
        child[word] = first[word] ^ exchanged
        if twin:
            other[word] = second[word] ^ exchanged
    rng[0] = position


class UniformCrossover(Crossover):
    """Each bit comes from either parent with equal chance."""

    encodings = BITS
    function = _exchange_bits
    makes_twins = True
