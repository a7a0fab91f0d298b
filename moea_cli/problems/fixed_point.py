"""Decimal costs as whole numbers, so that a sum does not depend on the order of its terms."""

import numpy as np

from moea_cli.errors import InputError

# Whole numbers up to here survive the division and multiplication by a unit in floating point.
_LARGEST_SUM = 2**49


def to_fixed_point(values: np.ndarray, terms: int) -> tuple[np.ndarray, int]:
    """(whole numbers, unit) with values = whole / unit: exact if `terms` of them can still be added."""
    bound = max(abs(float(values.max())), abs(float(values.min()))) * terms
    if not bound < _LARGEST_SUM:
        raise InputError(f"the values can add up to {bound:.3g}, above the limit of 5e14. Use a larger unit.")
    if values.dtype.kind in "iu":
        return values, 1
    unit = 1
    while unit < 10**18 and bound * unit * 10 < _LARGEST_SUM:
        if np.allclose(np.rint(values * unit), values * unit, rtol=1e-14, atol=0):
            break
        unit *= 10
    return np.rint(values * unit).astype(np.int64), unit
