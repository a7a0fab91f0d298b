"""Moves numbers between genomes and users' compiled functions."""

import numpy as np
from numba import literal_unroll, types
from numba.extending import overload

from moea_cli.native.intrinsics import pointer
from moea_cli.native.jit import Array, inline


def store_numbers(values: object, out: Array) -> bool:
    """In compiled code: copies a number, tuple, list or array into `out`, if it fits and is finite."""
    raise NotImplementedError


@overload(store_numbers)
def _compiled_store(values, out):  # type: ignore[no-untyped-def]
    def from_number(values, out):  # type: ignore[no-untyped-def]
        out[0] = values
        return len(out) == 1 and abs(values) < np.inf

    def from_tuple(values, out):  # type: ignore[no-untyped-def]
        valid, k = len(values) == len(out), 0
        for value in literal_unroll(values):
            valid = valid and store_numbers(value, out[k : k + 1])
            k += 1  # noqa: SIM113 (an unrolled loop cannot enumerate)
        return valid

    def from_sequence(values, out):  # type: ignore[no-untyped-def]
        valid = len(values) == len(out)
        for k in range(len(out)):
            valid = valid and store_numbers(values[k], out[k : k + 1])
        return valid

    def from_vector(values, out):  # type: ignore[no-untyped-def]
        finite = 0
        for k in range(len(out) if len(values) == len(out) else 0):
            out[k] = values[k]
            finite += abs(values[k]) < np.inf
        return finite == len(out) == len(values)

    def from_batch_of_one(values, out):  # type: ignore[no-untyped-def]
        return len(values) == 1 and store_numbers(values[0], out)

    if isinstance(values, types.Number | types.Boolean):
        return from_number
    if isinstance(values, types.Array) and values.ndim in (1, 2):
        return from_vector if values.ndim == 1 else from_batch_of_one
    return from_tuple if isinstance(values, types.BaseTuple) else from_sequence


@inline
def read_variables(genome: int, bits: int, x: Array) -> None:
    """Decodes the genome at that address, which has so many bits per variable."""
    for j in range(len(x)):
        if bits == 1:
            x[j] = (pointer(genome, np.uint64)[j >> 6] >> np.uint64(j & 63)) & np.uint64(1)
        elif bits == 16:
            x[j] = pointer(genome, np.uint16)[j]
        else:
            x[j] = pointer(genome, np.float64)[j]
