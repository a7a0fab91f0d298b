"""Shorter intermediate code for what kernels do most. It means the same as Numba's, whose private interfaces it uses.

Numba passes every variable, and every array at every access, through memory. Writing that down, and LLVM's taking it
out again, is much of the time that a kernel takes to compile.
"""

import operator
from collections import Counter
from collections.abc import Callable

from llvmlite.ir import Value
from numba import types
from numba.core import cgutils, ir
from numba.core.analysis import compute_cfg_from_blocks, compute_use_defs
from numba.core.lowering import Lower
from numba.core.typing import Signature
from numba.cpython.numbers import static_power_impl
from numba.np.arrayobj import fix_integer_index, load_item, store_item


def _plain(kind: types.Type) -> bool:
    return type(kind) is types.Array and kind.ndim > 0 and isinstance(kind.dtype, types.Number | types.Boolean)


def _names_an_element(array: types.Type, index: types.Type) -> bool:
    axes = index.types if isinstance(index, types.BaseTuple) else (index,)
    return _plain(array) and len(axes) == array.ndim and all(isinstance(axis, types.Integer) for axis in axes)


class KernelLower(Lower):
    def _find_singly_assigned_variable(self) -> None:
        """These need no memory. Numba takes only those that stay in their block."""
        if self.context.enable_nrt:
            super()._find_singly_assigned_variable()
            return

        blocks = self.func_ir.blocks
        made = [(label, one.target.name) for label, block in blocks.items() for one in block.find_insts(ir.Assign)]
        counts, dominators = Counter(name for _, name in made), compute_cfg_from_blocks(blocks).dominators()
        homes = {name: label for label, name in made if counts[name] == 1}
        for label, used in compute_use_defs(blocks).usemap.items():
            for name in used & homes.keys():
                # Blocks are lowered in the order of their labels.
                if homes[name] >= label or homes[name] not in dominators[label]:
                    del homes[name]
        self._singly_assigned_vars, self._blk_local_varmap = set(homes), dict[str, Value]()

    def storevar(self, value: Value, name: str, argidx: int | None = None) -> None:
        if self.context.enable_nrt or name in self._singly_assigned_vars:
            super().storevar(value, name, argidx)
        else:
            self.builder.store(value, self.getvar(name))

    def delvar(self, name: str) -> None:
        if self.context.enable_nrt:
            super().delvar(name)

    def _field(self, array: ir.Var, name: str) -> Value:
        place = self.context.data_model_manager[self.typeof(array.name)].get_field_position(name)
        return self.builder.extract_value(self.loadvar(array.name), place)

    def _address(self, array: ir.Var, index: ir.Var) -> Value:
        context, builder, kind, index_kind = (
            self.context,
            self.builder,
            self.typeof(array.name),
            self.typeof(index.name),
        )
        axes = [(index_kind, self.loadvar(index.name))]
        if isinstance(index_kind, types.BaseTuple):
            axes = list(zip(index_kind, cgutils.unpack_tuple(builder, axes[0][1]), strict=True))
        shape = cgutils.unpack_tuple(builder, self._field(array, "shape"))
        places = [fix_integer_index(context, builder, *axis, size) for axis, size in zip(axes, shape, strict=True)]
        strides = cgutils.unpack_tuple(builder, self._field(array, "strides")) if kind.layout == "A" else None
        data, checked = self._field(array, "data"), context.enable_boundscheck
        return cgutils.get_item_pointer2(context, builder, data, shape, strides, kind.layout, places, False, checked)

    def lower_getitem(
        self, resty: types.Type, expr: ir.Expr, value: ir.Var, index: ir.Var, signature: Signature
    ) -> Value:
        kind = self.typeof(value.name)
        if not _names_an_element(kind, self.typeof(index.name)):
            return super().lower_getitem(resty, expr, value, index, signature)
        element = load_item(self.context, self.builder, kind, self._address(value, index))
        return self.context.cast(self.builder, element, kind.dtype, resty)

    def lower_setitem(self, target: ir.Var, index: ir.Var, value: ir.Var, signature: Signature) -> None:
        kind = self.typeof(target.name)
        if _names_an_element(kind, self.typeof(index.name)):
            element = self._cast_var(value, signature.args[2])
            element = self.context.cast(self.builder, element, signature.args[2], kind.dtype)
            store_item(self.context, self.builder, kind, element, self._address(target, index))
        else:
            super().lower_setitem(target, index, value, signature)

    def lower_binop(self, resty: types.Type, expr: ir.Expr, op: Callable[..., object]) -> Value:
        """Numba makes a loop of `x ** 2`, which keeps the loop around it from vectorising unless LLVM unrolls."""
        signature, exponent = self.fndesc.calltypes[expr], self.typeof(expr.rhs.name)
        base = signature.args[0]
        if not (op is operator.pow and isinstance(exponent, types.IntegerLiteral) and isinstance(base, types.Float)):
            return super().lower_binop(resty, expr, op)
        known = signature.replace(args=(base, types.Omitted(exponent.literal_value)))
        power = static_power_impl(self.context, self.builder, known, [self._cast_var(expr.lhs, base)])
        return self.context.cast(self.builder, power, signature.return_type, resty)
