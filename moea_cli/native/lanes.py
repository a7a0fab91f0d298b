"""Searches an array eight values at a time. LLVM does not vectorise a loop that can end early."""

from moea_cli.native.intrinsics import lowest_one, signed, unsigned
from moea_cli.native.jit import Array, Pointer, inline
from moea_cli.native.vector_math import maximum, minimum
from moea_cli.native.vectors import ALL, LANES, lanes_between, load

# A loop that LLVM vectorises leaves no slow remainder if it runs over whole blocks of this many values.
BLOCK = 32


@inline
def whole_blocks(count: int) -> int:
    return (count + BLOCK - 1) & -BLOCK


@inline
def first_equal(values: Array, wanted: float) -> int:
    """The last index if there is none."""
    whole = len(values) & -LANES
    for start in range(0, whole, LANES):
        found = load(values, start, ALL) == wanted
        if found:
            return start + signed(lowest_one(found))
    rest = lanes_between(whole, len(values))
    found = (load(values, whole, rest) == wanted) & rest
    return whole + signed(lowest_one(found)) if found else len(values) - 1


@inline
def first_least(values: Array) -> int:
    return first_equal(values, minimum(values))


@inline
def first_greatest(values: Array) -> int:
    return first_equal(values, maximum(values))


@inline
def append_ones(word: int, first: int, listed: Array | Pointer, count: int) -> int:
    """Lists the places of the word's ones, counted from `first`, after `count` others. Returns the new count."""
    while word:
        listed[unsigned(count)], count = first + signed(lowest_one(word)), count + 1
        word &= word - unsigned(1)
    return count


@inline
def list_at_most(values: Array, limit: float, listed: Array) -> int:
    """Writes the indices of the values up to the limit, and returns their number. It is quick if they are few."""
    count, whole = 0, len(values) & -LANES
    for first in range(0, whole, 64):
        found = unsigned(0)
        for start in range(first, min(first + 64, whole), LANES):
            found |= (load(values, start, ALL) <= limit) << unsigned(start - first)
        count = append_ones(found, first, listed, count)
    rest = lanes_between(whole, len(values))
    return append_ones((load(values, whole, rest) <= limit) & rest, whole, listed, count)
