"""Uniform crossover of bits packed in words (Syswerda, 1989)."""

import numpy as np
from numba import types

from moea_cli.components.parts import BITS
from moea_cli.components.variation.operator import Crossover, State, crossover_function
from moea_cli.native.intrinsics import pointer
from moea_cli.native.jit import Pointer
from moea_cli.native.random import random_words
from moea_cli.native.vectors import LANES, lanes_between, load, store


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
    words = (n + 63) >> 6
    for start in range(0, words, LANES):
        lanes = lanes_between(start, words)
        one, other = load(first, start, lanes), load(second, start, lanes)
        exchanged = (one ^ other) & random_words(rng, min(LANES, words - start))
        store(child, start, lanes, one ^ exchanged)
        if twin:
            store(pointer(twin, np.uint64), start, lanes, other ^ exchanged)


class UniformCrossover(Crossover):
    """Each bit comes from either parent with equal chance."""

    encodings = BITS
    function = _exchange_bits
    makes_twins = True
