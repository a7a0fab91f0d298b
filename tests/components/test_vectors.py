"""Eight lanes at a time against NumPy."""

import os
import subprocess
import sys

import numpy as np
import pytest

from moea_cli.native.jit import allocating_kernel, kernel
from moea_cli.native.random import new_state, random_word, random_words
from moea_cli.native.vector_math import power_total
from moea_cli.native.vectors import (
    ALL,
    LANES,
    greater,
    greatest_lane,
    lanes_between,
    lesser,
    load,
    ones_in_lanes,
    store,
    sum_of_lanes,
    where,
)


@kernel
def combine(a, b, size, out):
    for start in range(0, size, LANES):
        lanes = lanes_between(start, size)
        x, y = load(a, start, lanes), load(b, start, lanes)
        store(out, start, lanes, where(x != y, abs(lesser(greater(x * y - 1, x + y), 2.5)), 4))


@allocating_kernel
def summary(a, b, words):
    x, y, w = load(a, 0, ALL), load(b, 0, ALL), load(words, 0, ALL)
    masks = np.array([x < y, x <= y, x == y, x >= y, x > y])
    return masks, greatest_lane(x), sum_of_lanes(ones_in_lanes(((w >> 3) ^ w) & 0xFFFF) << 2)


@pytest.mark.parametrize("size", [0, 1, 7, 8, 9, 16, 21])
def test_arithmetic_stays_within_the_mask(size):
    (a, b), out = np.random.default_rng(size).choice([-1e150, -2, 0, 5e-324, 1, 3], (2, size)), np.full(32, -7.0)
    combine(a, b, size, out)
    expected = np.where(a != b, np.abs(np.minimum(np.maximum(a * b - 1, a + b), 2.5)), 4)
    assert out.tolist() == [*expected, *[-7.0] * (32 - size)]


def test_masks_and_reductions():
    random = np.random.default_rng(1)
    (a, b), words = random.choice([-np.inf, -1, 0, 2], (2, 8)), random.integers(2**64, size=8, dtype=np.uint64)
    masks, greatest, ones = summary(a, b, words)
    assert type(masks) is np.ndarray and greatest == a.max()
    assert masks.tolist() == np.packbits([a < b, a <= b, a == b, a >= b, a > b], bitorder="little").tolist()
    assert ones == 4 * sum(((word >> 3 ^ word) & 0xFFFF).bit_count() for word in words.tolist())


@pytest.mark.skipif(os.environ.get("NUMBA_BOUNDSCHECK") != "1", reason="`make bounds` runs this")
def test_bounds_checks_see_a_lane_beyond_the_end():
    with pytest.raises(IndexError):
        combine(np.ones(9), np.ones(10), 10, np.ones(10))


def test_a_processor_without_masked_instructions_gives_the_same():
    tests = [
        f"{__file__}::{one.__name__}" for one in (test_arithmetic_stays_within_the_mask, test_masks_and_reductions)
    ]
    generic = os.environ | {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""}
    done = subprocess.run([sys.executable, "-m", "pytest", *tests], env=generic, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


@kernel
def draw_both_ways(rng, other, together, singly):
    store(together, 0, lanes_between(0, len(together)), random_words(rng, len(together)))
    for k in range(len(singly)):
        singly[k] = random_word(other)


@pytest.mark.parametrize("count", [1, 5, 8])
def test_words_drawn_together_are_those_drawn_singly(count):
    rng, other, (together, singly) = new_state(-3), new_state(-3), np.zeros((2, count), dtype=np.uint64)
    draw_both_ways(rng, other, together, singly)
    assert together.tolist() == singly.tolist() and rng == other


def test_a_total_is_rounded_as_by_numpy():
    total = kernel(lambda values: power_total(values, 1))
    for size in range(1, 16):
        rows = np.random.default_rng(size).random((50, size))
        assert list(map(total, rows)) == rows.sum(axis=1).tolist()
