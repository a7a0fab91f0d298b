"""Checks on what comes from an algorithm's Python code. Kernels check neither bounds nor values."""

import numpy as np
from numpy.typing import ArrayLike

from moea_cli.native.jit import Array, kernel, pinned

_INDEX, _MASK = np.dtype(np.int64), np.dtype(np.bool_)


def read_only(array: Array) -> Array:
    view = array.view()
    view.setflags(write=False)
    return view


def checked_count(count: object, name: str, least: int = 0, most: int = 2**31) -> int:
    if not (isinstance(count, int | np.integer) and least <= count <= most):
        raise ValueError(f"`{name}` must be a whole number from {least} to {most:,}, not {count!r}")
    return int(count)


def checked_rows(rows: ArrayLike, size: int) -> Array:
    given = np.asarray(rows)
    if given.dtype == _INDEX and given.ndim == 1 and given.flags.carray and _all_below(given, size):
        return given
    if given.dtype.kind not in "iu" and not (given.dtype.kind == "f" and (given == np.floor(given)).all()):
        raise IndexError("expected a list of whole numbers as rows. np.flatnonzero turns a mask into one")
    indices = given.astype(np.int64, order="C").reshape(given.shape or 1)
    if indices.ndim != 1 or not _all_below(indices, size):
        raise IndexError(f"expected a list of indices from 0 to {size - 1}")
    return indices


@pinned
@kernel
def _all_below(indices: Array, size: int) -> bool:
    outside = 0
    for k in range(len(indices)):
        outside += (indices[k] < 0) | (indices[k] >= size)
    return outside == 0


def checked_numbers(values: ArrayLike, name: str, *shape: int | None) -> Array:
    """A copy as finite floats. None in `shape` allows any length."""
    numbers = np.array(values, dtype=float, order="C")
    if numbers.ndim != len(shape) or any(n not in (None, found) for n, found in zip(shape, numbers.shape, strict=True)):
        wanted = ", ".join("any" if length is None else str(length) for length in shape)
        raise ValueError(f"`{name}` must have shape ({wanted}), not {numbers.shape}")
    if not np.isfinite(numbers).all():
        raise ValueError(f"`{name}` must be finite, but holds {numbers[~np.isfinite(numbers)][0]}")
    return numbers


def checked_survivors(chosen: ArrayLike, candidates: int, capacity: int) -> Array:
    """A mask, from the mask or the row numbers that a selection returned."""
    keep = np.asarray(chosen)
    if keep.dtype != _MASK:
        rows, keep = checked_rows(keep, candidates), np.zeros(candidates, dtype=np.bool_)
        keep[rows] = True
        if np.count_nonzero(keep) < len(rows):
            raise ValueError("the selection names a row twice")
    if keep.shape != (candidates,):
        raise ValueError(f"the selection's mask has shape {keep.shape}, but there are {candidates} candidates")
    if (count := np.count_nonzero(keep)) > capacity:
        raise ValueError(f"the selection keeps {count} solutions, but there is room for {capacity}")
    return keep if keep.flags.carray else keep.copy()
