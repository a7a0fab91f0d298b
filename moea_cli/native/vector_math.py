"""Logarithm, exponential and reductions that vectorise, which calls into the C library do not."""

import math

import numpy as np

from moea_cli.native.intrinsics import bits_of, from_bits, larger, smaller
from moea_cli.native.jit import Array, inline

_LN2 = math.log(2)
_SQRT_HALF_BITS = 0x3FE6A09E667F3BCD


@inline
def clipped(value: float, low: float, high: float) -> float:
    return smaller(larger(value, low), high)


@inline
def logarithm(x: float) -> float:
    """ln x for x > 0, to 1e-13; about -709 for x = 0. The series is that of 2 artanh s."""
    exponent = (bits_of(x) - _SQRT_HALF_BITS) >> 52
    mantissa = from_bits(bits_of(x) - (exponent << 52))
    s = (mantissa - 1.0) / (mantissa + 1.0)
    q = s * s
    q2 = q * q
    low = (2.0 + q * (2 / 3)) + q2 * (2 / 5 + q * (2 / 7))
    high = (2 / 9 + q * (2 / 11)) + q2 * (2 / 13 + q * (2 / 15))
    return float(np.int32(exponent)) * _LN2 + s * (low + q2 * q2 * high)


@inline
def exponential(x: float) -> float:
    """e^x to a relative 1e-12, with x clamped to [-700, 700]."""
    x = clipped(x, -700.0, 700.0)
    whole = np.floor(x * (1 / _LN2) + 0.5)
    r = x - whole * _LN2
    r2 = r * r
    r4 = r2 * r2
    low = (1.0 + r) + r2 * (1 / 2 + r * (1 / 6))
    middle = (1 / 24 + r * (1 / 120)) + r2 * (1 / 720 + r * (1 / 5040))
    high = (1 / 40320 + r * (1 / 362880)) + r2 * (1 / 3628800)
    return (low + r4 * (middle + r4 * high)) * from_bits((np.int64(np.int32(whole)) + 1023) << 52)


@inline
def power(base: float, exponent: float) -> float:
    """base^exponent for base >= 0 and exponent > 0."""
    return exponential(exponent * logarithm(base)) if base > 0.0 else 0.0


@inline
def minimum(values: Array) -> float:
    least = np.inf
    for i in range(values.size):
        least = smaller(least, values[i])
    return least


@inline
def maximum(values: Array) -> float:
    most = -np.inf
    for i in range(values.size):
        most = larger(most, values[i])
    return most


@inline
def power_total(values: Array, exponent: int) -> float:
    """The sum of fewer than 16 powers, in NumPy's order, as released runs have it: eight are added in pairs."""
    total, paired = 0.0, 8 if len(values) >= 8 else 0
    for m in range(0, paired, 4):
        pair = values[m] ** exponent + values[m + 1] ** exponent
        total += pair + (values[m + 2] ** exponent + values[m + 3] ** exponent)
    for m in range(paired, len(values)):
        total += values[m] ** exponent
    return total


@inline
def fill(values: Array, value: float) -> None:
    for i in range(values.size):
        values[i] = value
