"""Searches an array eight values at a time. LLVM does not vectorise a loop that can end early."""

from collections.abc import Callable

from llvmlite import ir
from numba import types
from numba.core.base import BaseContext
from numba.core.typing import Context, Signature
from numba.extending import intrinsic

from moea_cli.native.intrinsics import Lowering, Values, lowest_one, signed, unsigned
from moea_cli.native.jit import Array, inline

_LANES = 8


def _comparison(operator: str) -> Callable[[Array, int, float], int]:
    @intrinsic
    def compare(_: Context, values: types.Type, start: types.Type, other: types.Type) -> Lowering | None:
        """Bit k says how values[start + k] compares with `other`."""

        def generate(context: BaseContext, builder: ir.IRBuilder, signature: Signature, given: Values) -> ir.Value:
            data = context.make_array(values)(context, builder, given[0]).data
            vector = ir.VectorType(given[2].type, _LANES)
            lanes = builder.load(builder.bitcast(builder.gep(data, [given[1]]), vector.as_pointer()), align=1)
            others = vector(ir.Undefined)
            for lane in range(_LANES):
                others = builder.insert_element(others, given[2], ir.IntType(32)(lane))
            test = builder.fcmp_ordered if isinstance(values.dtype, types.Float) else builder.icmp_signed
            return builder.zext(builder.bitcast(test(operator, lanes, others), ir.IntType(_LANES)), ir.IntType(64))

        return (types.uint64(values, types.int64, values.dtype), generate) if values.layout == "C" else None

    return compare


_equal, _at_most = _comparison("=="), _comparison("<=")


@inline
def first_equal(values: Array, wanted: float) -> int:
    """The last index if there is none. With `minimum` or `maximum`, it gives an arg-extremum."""
    whole = len(values) & -_LANES
    for start in range(0, whole, _LANES):
        found = _equal(values, start, wanted)
        if found:
            return start + signed(lowest_one(found))
    for i in range(whole, len(values)):
        if values[unsigned(i)] == wanted:
            return i
    return len(values) - 1


@inline
def list_at_most(values: Array, limit: float, listed: Array) -> int:
    """Writes the indices of the values up to the limit, and returns their number. It is quick if they are few."""
    count, whole = 0, len(values) & -_LANES
    for first in range(0, whole, 64):
        found = unsigned(0)
        for start in range(first, min(first + 64, whole), _LANES):
            found |= _at_most(values, start, limit) << unsigned(start - first)
        while found:
            listed[unsigned(count)], count = first + signed(lowest_one(found)), count + 1
            found &= found - unsigned(1)
    for i in range(whole, len(values)):
        listed[unsigned(count)] = i
        count += values[unsigned(i)] <= limit
    return count
