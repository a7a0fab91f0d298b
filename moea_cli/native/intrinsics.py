"""Machine operations that Numba's Python subset cannot express."""

from collections.abc import Callable, Sequence

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils, imputils
from numba.core.base import BaseContext
from numba.core.typing import Context, Signature
from numba.extending import intrinsic

Values = Sequence[ir.Value]
# What an intrinsic returns: its signature, and the function that emits its code.
Lowering = tuple[Signature, Callable[..., ir.Value]]

# Widens to 64 bits with a sign. In a kernel, `int` leaves an unsigned value unsigned.
signed: Callable[[object], int] = np.int64  # type: ignore[assignment]
# As an index it spares the test for a negative value.
unsigned: Callable[[int], int] = np.uint64  # type: ignore[assignment]


@intrinsic
def call_address(_: Context, address: types.Type, arguments: types.Type) -> Lowering:
    """Calls the C function at `address`, whose arguments are 64-bit integers or pointers."""

    def generate(context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values) -> ir.Value:
        unpacked = cgutils.unpack_tuple(builder, values[1])
        function = ir.FunctionType(ir.VoidType(), [value.type for value in unpacked])
        builder.call(builder.inttoptr(values[0], function.as_pointer()), unpacked)
        return context.get_dummy_value()

    return types.none(types.int64, arguments), generate


@intrinsic
def row_address(_: Context, array: types.Type, row: types.Type) -> Lowering:
    def generate(context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values) -> ir.Value:
        view = context.make_array(array)(context, builder, values[0])
        offset = builder.mul(values[1], builder.extract_value(view.strides, 0))
        return builder.add(builder.ptrtoint(view.data, ir.IntType(64)), offset)

    return types.int64(array, types.int64), generate


@intrinsic
def pointer(_: Context, address: types.Type, dtype: types.Type) -> Lowering:
    """The memory at `address`, indexable as values of `dtype`."""
    result = types.CPointer(dtype.dtype)

    def generate(context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values) -> ir.Value:
        return builder.inttoptr(values[0], context.get_value_type(result))

    return result(types.int64, dtype), generate


@intrinsic
def copy_bytes(_: Context, target: types.Type, source: types.Type, count: types.Type) -> Lowering:
    def generate(context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values) -> ir.Value:
        into, out_of = (builder.inttoptr(value, cgutils.voidptr_t) for value in values[:2])
        cgutils.raw_memmove(builder, into, out_of, values[2], 1)
        return context.get_dummy_value()

    return types.none(types.int64, types.int64, types.int64), generate


@intrinsic
def prefetch(_: Context, address: types.Type) -> Lowering:
    """Starts to bring that memory into the processor's caches."""

    def generate(context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values) -> ir.Value:
        # For reading, into the nearest cache, as data.
        arguments = [builder.inttoptr(values[0], cgutils.voidptr_t), *map(cgutils.int32_t, (0, 3, 1))]
        function = ir.FunctionType(ir.VoidType(), [one.type for one in arguments])
        builder.call(cgutils.get_or_insert_function(builder.module, function, "llvm.prefetch.p0"), arguments)
        return context.get_dummy_value()

    return types.none(types.int64), generate


@intrinsic
def keep_scalar(_: Context) -> Lowering:
    """Stops the enclosing loop from being vectorised, which slows table look-ups down. Emits no code."""

    def generate(context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values) -> ir.Value:
        builder.asm(ir.FunctionType(ir.VoidType(), []), "", "", [], side_effect=True)
        return context.get_dummy_value()

    return types.none(), generate


@intrinsic
def count_ones(_: Context, word: types.Type) -> Lowering:
    return types.int64(types.uint64), lambda context, builder, signature, values: builder.ctpop(values[0])


@intrinsic
def lowest_one(_: Context, word: types.Type) -> Lowering:
    """The position of the lowest set bit of a word that is not zero."""

    def generate(context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values) -> ir.Value:
        return builder.cttz(values[0], cgutils.true_bit)

    return types.uint64(types.uint64), generate


def picker(places: tuple[int, ...]) -> Callable[..., tuple[object, ...]]:
    """A function that makes a tuple of the items at those places of another, whatever their types."""

    @intrinsic
    def pick(_: Context, items: types.Type) -> Lowering:
        def generate(context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values) -> ir.Value:
            picked = [builder.extract_value(values[0], place) for place in places]
            result = context.make_tuple(builder, signature.return_type, picked)
            return imputils.impl_ret_borrowed(context, builder, signature.return_type, result)

        return types.Tuple([items[place] for place in places])(items), generate

    return pick


def _reinterpret(context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values) -> ir.Value:
    return builder.bitcast(values[0], context.get_value_type(signature.return_type))


@intrinsic
def bits_of(_: Context, number: types.Type) -> Lowering:
    return types.int64(types.float64), _reinterpret


@intrinsic
def from_bits(_: Context, bits: types.Type) -> Lowering:
    return types.float64(types.int64), _reinterpret


def _extremum(name: str) -> Lowering:
    def generate(context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values) -> ir.Value:
        double = ir.DoubleType()
        function = builder.module.declare_intrinsic(name, [double], ir.FunctionType(double, [double, double]))
        return builder.call(function, values, fastmath=("nnan", "nsz"))

    return types.float64(types.float64, types.float64), generate


@intrinsic
def smaller(_: Context, a: types.Type, b: types.Type) -> Lowering:
    """min for floats that are never NaN; unlike the built-in it lets a loop vectorise."""
    return _extremum("llvm.minnum")


@intrinsic
def larger(_: Context, a: types.Type, b: types.Type) -> Lowering:
    """max for floats that are never NaN; unlike the built-in it lets a loop vectorise."""
    return _extremum("llvm.maxnum")
