"""SplitMix64 (Steele, Lea and Flood, 2014). The state is one word, which kernels pass explicitly."""

import numpy as np

from moea_cli.native.intrinsics import signed
from moea_cli.native.jit import Array, allocating_kernel, inline
from moea_cli.native.vectors import ALL, LANES, load

INCREMENT = np.uint64(0x9E3779B97F4A7C15)
_STEPS = np.arange(1, LANES + 1, dtype=np.uint64) * INCREMENT


def new_state(seed: int) -> Array:
    return np.array([seed % 2**64], dtype=np.uint64)


def _mix(word: Array) -> Array:
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return word ^ (word >> np.uint64(31))


mix = inline(_mix)


def fixed_integers(seed: int, start: int, count: int, low: int, high: int) -> Array:
    """Draws `start` onwards of the stream that defines generated instances. It must never change."""
    steps = np.arange(start + 1, start + count + 1, dtype=np.uint64)
    words = _mix(steps * INCREMENT + np.uint64(seed % 2**64))
    return low + (((words >> np.uint64(32)) * np.uint64(high - low + 1)) >> np.uint64(32)).astype(np.int64)


@inline
def random_word(rng: Array) -> Array:
    rng[0] += INCREMENT
    return mix(rng[0])


@inline
def random_words(rng: Array, count: int) -> Array:
    """The next `count`, at most eight, in the first lanes of a vector."""
    positions = load(_STEPS, 0, ALL) + rng[0]
    rng[0] += np.uint64(count) * INCREMENT
    return mix(positions)


@inline
def as_fraction(word: Array) -> float:
    """In (0, 1), so that its logarithm is finite."""
    return (signed(word >> np.uint64(12)) + 0.5) * 2.0**-52


@inline
def uniform(rng: Array) -> float:
    return as_fraction(random_word(rng))


@inline
def below(rng: Array, count: int) -> int:
    """An integer in 0..count-1."""
    return signed(((random_word(rng) >> np.uint64(32)) * np.uint64(count)) >> np.uint64(32))


@inline
def two_below(rng: Array, count: int) -> tuple[int, int]:
    """Two integers in 0..count-1, distinct unless count is 1."""
    first = below(rng, count)
    second = first + 1 + below(rng, count - 1)
    return first, second - count if second >= count else second


@inline
def take_random(rng: Array, items: Array, taken: int, count: int) -> int:
    """One step of a Fisher-Yates shuffle of items[:count], of which the first `taken` are used up."""
    other = taken + below(rng, count - taken)
    items[taken], items[other] = items[other], items[taken]
    return items[taken]


@allocating_kernel
def uniforms(rng: Array, count: int) -> Array:
    # With the state in a variable of its own, the loop vectorises.
    values, position = np.empty(count), rng[0]
    for i in range(count):
        position += INCREMENT
        values[i] = as_fraction(mix(position))
    rng[0] = position
    return values
