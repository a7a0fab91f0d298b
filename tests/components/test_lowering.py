"""Kernels mean what the same source means to Python, or to Numba's own compiler."""

import os

import numba
import numpy as np
import pytest

from moea_cli.native.jit import allocating_kernel, kernel

BOTH = pytest.mark.parametrize("compiled", [kernel, allocating_kernel])


def mirror(source, target, rows):
    for i in range(source.shape[0]):
        for j in range(source.shape[1]):
            target[-1 - i, j, 1] = source[rows[i], -1 - j]


@BOTH
@pytest.mark.parametrize("kinds", [(float, float), (np.int16, np.float32), (float, np.uint8), (bool, bool)])
@pytest.mark.parametrize("arranged", [np.ascontiguousarray, np.asfortranarray, lambda whole: whole[::-1, 1::2]])
def test_elements_are_read_and_written_as_by_numpy(compiled, kinds, arranged):
    source = arranged(np.random.default_rng(1).choice([0, 0, 1.5, 7, 200.75], (4, 6)).astype(kinds[0]))
    found, expected = (arranged(np.zeros((4, 6, 2), dtype=kinds[1])) for _ in range(2))
    rows = np.array([2, -4, 3, -1], dtype=np.int8)
    compiled(mirror)(source, found, rows)
    mirror(source, expected, rows)
    assert found.tolist() == expected.tolist() and expected.any()


def test_a_small_unsigned_index_does_not_count_from_the_end():
    assert kernel(lambda values, index: values[index])(np.arange(300), np.uint8(200)) == 200


@pytest.mark.skipif(os.environ.get("NUMBA_BOUNDSCHECK") != "1", reason="`make bounds` runs this")
@pytest.mark.parametrize("place", [(2, 0), (0, 3), (-3, 0), (0, -4)])
def test_bounds_checks_see_every_axis(place):
    @kernel
    def write(values, i, j):
        values[i, j] = 1

    for access in (write, kernel(lambda values, i, j: values[i, j])):
        with pytest.raises(IndexError):
            access(np.zeros((4, 3))[1:3], *place)


def carried(values, limit):
    total, other = 0, 1
    for i in range(len(values)):
        if values[i] > limit:
            late = values[i]
        total += values[i]
        total, other = other, total
    while total > 50:
        limit, total = total, total - late
    return total, other, limit


@BOTH
def test_variables_keep_their_values_across_branches_and_loops(compiled):
    function, random = compiled(carried), np.random.default_rng(1)
    for size in range(1, 30):
        values = np.append(random.integers(1, 30, size), 30)
        assert function(values, 20) == carried(values, 20)


def powers(x):
    cube = x
    cube **= 3
    return x**0, x**1, x**2, cube, x**6, (x + 1) ** -2


@pytest.mark.parametrize("x", [0.0, -0.0, 0.1, -1.7, 1e-60, 1e200, np.inf, np.float32(0.3), -3])
def test_a_constant_power_is_numbas(x):
    assert repr(kernel(powers)(x)) == repr(numba.njit(error_model="numpy")(powers)(x))


@pytest.mark.skipif(os.environ.get("NUMBA_BOUNDSCHECK") == "1", reason="checked loops do not vectorise")
def test_a_loop_with_a_square_vectorises(monkeypatch):
    monkeypatch.setattr("moea_cli.native.jit.cache_folder", lambda module: None)

    @kernel
    def square(values):
        for i in range(len(values)):
            values[i] = values[i] ** 2

    square(np.ones(3))
    assert " x double>" in square.inspect_llvm(square.signatures[0])
