"""Eight numbers as one value in a kernel, for the loops that LLVM does not vectorise well by itself.

Arithmetic works lane by lane, and a plain number stands for eight of itself. A comparison gives a mask: a word whose
bit k is that of lane k. A processor with narrower registers gives the same results in several steps.
"""

import operator
import re
from collections.abc import Callable
from functools import partial

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.datamodel import DataModelManager
from numba.core.typing import Context, Signature
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from moea_cli.native.intrinsics import Lowering, Values

LANES = 8
ALL = np.uint64(2**LANES - 1)
_WORD, _FLAGS, _UNALIGNED = ir.IntType(64), ir.VectorType(ir.IntType(1), LANES), cgutils.int32_t(1)


class Vector(types.Type):
    def __init__(self, dtype: types.Type) -> None:
        self.dtype = dtype
        super().__init__(f"vector({dtype})")


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: DataModelManager, kind: Vector) -> None:
        super().__init__(manager, kind, ir.VectorType(manager.lookup(kind.dtype).get_value_type(), LANES))


def _spread(context: BaseContext, builder: ir.IRBuilder, value: ir.Value, given: types.Type, kind: Vector) -> ir.Value:
    if isinstance(given, Vector):
        return value
    empty, number = context.get_value_type(kind)(ir.Undefined), context.cast(builder, value, given, kind.dtype)
    first = builder.insert_element(empty, number, cgutils.int32_t(0))
    return builder.shuffle_vector(first, empty, ir.VectorType(cgutils.int32_t, LANES)(None))


def _is_whole(vector: ir.Value) -> bool:
    return isinstance(vector.type.element, ir.IntType)


def _call(builder: ir.IRBuilder, name: str, vector: ir.Type, result: ir.Type, *values: ir.Value) -> ir.Value:
    """One of LLVM's own functions, in its form for that type of vector."""
    name = f"llvm.{name.format(f'v{LANES}{vector.element.intrinsic_name}')}"
    function = ir.FunctionType(result, [value.type for value in values])
    # Without these promises a minimum or a maximum takes several instructions.
    promises = ("nnan", "nsz") if re.search(r"(min|max)num|fmax", name) else ()
    return builder.call(cgutils.get_or_insert_function(builder.module, function, name), values, fastmath=promises)


@intrinsic
def lanes_between(_: Context, start: types.Type, stop: types.Type) -> Lowering:
    """The mask of the lanes from `start` on that lie before `stop`, which is not below it."""

    def generate(context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values) -> ir.Value:
        count = builder.sub(values[1], values[0])
        count = builder.select(builder.icmp_signed("<", count, _WORD(LANES)), count, _WORD(LANES))
        return builder.sub(builder.shl(_WORD(1), count), _WORD(1))

    return types.uint64(types.int64, types.int64), generate


def _address(context: BaseContext, builder: ir.IRBuilder, kind: types.Type, values: Values) -> ir.Value:
    """Bounds checks apply to an array's last lane in use."""
    memory, start, mask = values[:3]
    if not isinstance(kind, types.Array):
        return builder.gep(memory, [start])
    array = context.make_array(kind)(context, builder, memory)
    if context.enable_boundscheck:
        last = builder.add(start, builder.sub(_WORD(63), builder.ctlz(mask, cgutils.false_bit)))
        with builder.if_then(cgutils.is_true(builder, mask)):
            cgutils.do_boundscheck(context, builder, last, array.nitems)
    return builder.gep(array.data, [start])


def _flags(builder: ir.IRBuilder, mask: ir.Value) -> ir.Value:
    return builder.bitcast(builder.trunc(mask, ir.IntType(LANES)), _FLAGS)


def _access(context: BaseContext, builder: ir.IRBuilder, mask: ir.Value, emit: Callable[[ir.Value], object]) -> None:
    """Without masked instructions a processor goes lane by lane, so there a full mask gets a branch of its own."""
    if "+avx2" in context.codegen().magic_tuple()[2]:
        emit(_flags(builder, mask))
        return
    with builder.if_else(builder.icmp_unsigned("==", mask, _WORD(int(ALL))), likely=True) as (whole, part):
        with whole:
            emit(_FLAGS([1] * LANES))
        with part:
            emit(_flags(builder, mask))


def _is_contiguous(memory: types.Type) -> bool:
    return isinstance(memory, types.CPointer) or (memory.ndim, memory.layout) == (1, "C")


@intrinsic
def load(_: Context, memory: types.Type, start: types.Type, mask: types.Type) -> Lowering | None:
    """From an array or a pointer. Lanes outside the mask are not read, and hold 0."""

    def generate(context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values) -> ir.Value:
        vector, address = context.get_value_type(signature.return_type), _address(context, builder, memory, values)
        read = partial(_call, builder, "masked.load.{}.p0", vector, vector, address, _UNALIGNED)
        result = cgutils.alloca_once(builder, vector)
        _access(context, builder, values[2], lambda flags: builder.store(read(flags, vector(None)), result))
        return builder.load(result)

    return (Vector(memory.dtype)(memory, types.int64, types.uint64), generate) if _is_contiguous(memory) else None


@intrinsic
def store(_: Context, memory: types.Type, start: types.Type, mask: types.Type, vector: types.Type) -> Lowering | None:
    def generate(context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values) -> ir.Value:
        place = values[3], _address(context, builder, memory, values), _UNALIGNED
        write = partial(_call, builder, "masked.store.{}.p0", values[3].type, ir.VoidType(), *place)
        _access(context, builder, values[2], write)
        return context.get_dummy_value()

    signature = types.none(memory, types.int64, types.uint64, Vector(memory.dtype))
    return (signature, generate) if _is_contiguous(memory) else None


@intrinsic
def repeated(_: Context, number: types.Type) -> Lowering:
    def generate(context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values) -> ir.Value:
        return _spread(context, builder, values[0], number, signature.return_type)

    return Vector(types.unliteral(number))(number), generate


@intrinsic
def where(_: Context, mask: types.Type, vector: types.Type, other: types.Type) -> Lowering:
    """The vector, with the other vector or number in the lanes outside the mask."""

    def generate(context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values) -> ir.Value:
        rest = _spread(context, builder, values[2], other, vector)
        return builder.select(_flags(builder, values[0]), values[1], rest)

    return vector(types.uint64, vector, other), generate


@intrinsic
def ones_in_lanes(_: Context, words: types.Type) -> Lowering:
    def generate(context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values) -> ir.Value:
        return _call(builder, "ctpop.{}", values[0].type, values[0].type, values[0])

    return words(words), generate


@intrinsic
def sum_of_lanes(_: Context, words: types.Type) -> Lowering:
    """Of whole numbers, whose order does not matter."""

    def generate(context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values) -> ir.Value:
        return _call(builder, "vector.reduce.add.{}", values[0].type, _WORD, values[0])

    return types.int64(words), generate


@intrinsic
def greatest_lane(_: Context, vector: types.Type) -> Lowering:
    name = "vector.reduce.fmax.{}" if isinstance(vector.dtype, types.Float) else "vector.reduce.smax.{}"

    def generate(context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values) -> ir.Value:
        return _call(builder, name, values[0].type, values[0].type.element, values[0])

    return vector.dtype(vector), generate


@type_callable(abs)
def _type_of_abs(_: Context) -> Callable[[types.Type], types.Type | None]:
    return lambda vector: vector if isinstance(vector, Vector) else None


@lower_builtin(abs, Vector)
def _abs(context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values) -> ir.Value:
    return _call(builder, "fabs.{}", values[0].type, values[0].type, values[0])


def lesser(a: Vector, b: Vector | float) -> Vector:
    """Lane by lane, of numbers that are never NaN."""
    raise NotImplementedError


def greater(a: Vector, b: Vector | float) -> Vector:
    raise NotImplementedError


def _define(function: Callable[..., object], emit: Callable[..., ir.Value], gives_mask: bool = False) -> None:
    """The function of a vector and of a vector or a number. `emit` gets the builder and two vectors."""

    def result(a: types.Type, b: types.Type) -> types.Type | None:
        if isinstance(a, Vector) and (a == b or isinstance(b, types.Number)):
            return types.uint64 if gives_mask else a
        return None

    def generate(context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values) -> ir.Value:
        return emit(builder, values[0], _spread(context, builder, values[1], signature.args[1], signature.args[0]))

    type_callable(function)(lambda context: result)
    for other in (Vector, types.Number):
        lower_builtin(function, Vector, other)(generate)


def _arithmetic(name: str, builder: ir.IRBuilder, a: ir.Value, b: ir.Value) -> ir.Value:
    return getattr(builder, name if _is_whole(a) else f"f{name}")(a, b)


def _comparison(sign: str, builder: ir.IRBuilder, a: ir.Value, b: ir.Value) -> ir.Value:
    test = builder.icmp_signed if _is_whole(a) else builder.fcmp_ordered
    return builder.zext(builder.bitcast(test(sign, a, b), ir.IntType(LANES)), _WORD)


def _extremum(name: str, builder: ir.IRBuilder, a: ir.Value, b: ir.Value) -> ir.Value:
    return _call(builder, f"s{name}.{{}}" if _is_whole(a) else f"{name}num.{{}}", a.type, a.type, a, b)


for _name in ("add", "sub", "mul"):
    _define(getattr(operator, _name), partial(_arithmetic, _name))
for _name, _sign in {"lt": "<", "le": "<=", "eq": "==", "ne": "!=", "ge": ">=", "gt": ">"}.items():
    _define(getattr(operator, _name), partial(_comparison, _sign), gives_mask=True)
_define(operator.and_, ir.IRBuilder.and_)
_define(operator.xor, ir.IRBuilder.xor)
_define(operator.lshift, ir.IRBuilder.shl)
_define(operator.rshift, ir.IRBuilder.lshr)
_define(lesser, partial(_extremum, "min"))
_define(greater, partial(_extremum, "max"))
