"""How the package's kernels become LLVM code, where that differs from Numba's way.

A kernel's loops are short, so LLVM is told not to unroll or vectorise them (`optsize`). And an
index is not tested for being negative, which otherwise costs three instructions and a register at
every access. NUMBA_BOUNDSCHECK=1 reports a negative index as out of bounds.

The other changes do what Numba does in less LLVM code, which is quicker to compile.
"""

import operator
from typing import Any

from numba.core import cgutils, ir, types
from numba.core.lowering import Lower
from numba.cpython.builtins import do_minmax

from metaseq.jit.arrays import Array
from metaseq.jit.private import loops
from metaseq.jit.private.inference import builtin_of
from metaseq.jit.state import Field, StateType

_operators: dict[Any, Any] = {}
"""Numba's code generator for each operator and pair of types."""


class KernelLower(Lower):
    def setup_function(self, fndesc: Any) -> None:
        super().setup_function(fndesc)
        self.function.attributes.add("optsize")

    def storevar(self, value: Any, name: str, argidx: int | None = None) -> None:
        """The old value is not read: there is no reference to give up."""
        if name in self._singly_assigned_vars and not self._disable_sroa_like_opt:
            self._blk_local_varmap[name] = value
        else:
            self.builder.store(value, self.getvar(name))

    def alloca(self, name: str, numba_type: Any) -> Any:
        return cgutils.alloca_once(self.builder, self.context.get_value_type(numba_type))

    def lower_assign(self, numba_type: Any, inst: Any) -> Any:
        """An array of a state is left as a `Field`: most are only indexed, and never built."""
        expr = inst.value
        if (
            isinstance(expr, ir.Expr)
            and expr.op == "getattr"
            and isinstance(owner := self.typeof(expr.value.name), StateType)
            and isinstance(numba_type, types.Array)
            and owner.fields[expr.attr][0] == numba_type
            and inst.target.name in self._singly_assigned_vars
            and not self._disable_sroa_like_opt
        ):
            state = self.loadvar(expr.value.name)
            return Field(self.context, self.builder, state, *owner.fields[expr.attr])
        return super().lower_assign(numba_type, inst)

    def loadvar(self, name: str) -> Any:
        value = super().loadvar(name)
        return value.whole() if isinstance(value, Field) else value

    def _array(self, variable: Any) -> Array:
        value = super().loadvar(variable.name)
        return value if isinstance(value, Field) else Array(self.builder, value)

    def lower_expr(self, resty: Any, expr: Any) -> Any:
        if expr.op in ("pair_first", "pair_second"):
            pair = self.loadvar(expr.value.name)
            return self.builder.extract_value(pair, int(expr.op == "pair_second"))
        if expr.op in ("getiter", "iternext"):
            signature = self.fndesc.calltypes[expr]
            step = loops.STEPS.get((expr.op, *signature.args))
            if step and signature.return_type == resty:
                value = self._cast_var(expr.value, signature.args[0])
                return step(self.builder, value, self.context.get_value_type(resty))
        return super().lower_expr(resty, expr)

    def _element(self, array: Any, index: Any) -> Any:
        """The address of `array[index]`, or None where that is not one plain number."""
        array_type, index_type = self.typeof(array.name), self.typeof(index.name)
        is_tuple = isinstance(index_type, types.BaseTuple)
        axes = list(index_type) if is_tuple else [index_type]
        if not (
            isinstance(array_type, types.Array)
            and isinstance(array_type.dtype, types.Number)
            and array_type.layout == "C"
            and array_type.aligned
            and len(axes) == array_type.ndim
            and all(isinstance(axis, types.Integer) for axis in axes)
            and all(getattr(axis, "literal_value", 0) >= 0 for axis in axes)
        ):
            return None
        context, builder, given = self.context, self.builder, self.loadvar(index.name)
        values = cgutils.unpack_tuple(builder, given) if is_tuple else [given]
        place = [
            context.cast(builder, *pair, types.intp) for pair in zip(values, axes, strict=True)
        ]
        view = self._array(array)
        if context.enable_boundscheck:
            for axis, value in enumerate(place):
                cgutils.do_boundscheck(context, builder, value, view.extent(axis))
        return view.element(place)

    def lower_getitem(self, resty: Any, expr: Any, value: Any, index: Any, signature: Any) -> Any:
        if (pointer := self._element(value, index)) is None:
            return super().lower_getitem(resty, expr, value, index, signature)
        item = self.builder.load(pointer)
        return self.context.cast(self.builder, item, self.typeof(value.name).dtype, resty)

    def lower_setitem(self, target_var: Any, index_var: Any, value_var: Any, signature: Any) -> Any:
        if (pointer := self._element(target_var, index_var)) is None:
            return super().lower_setitem(target_var, index_var, value_var, signature)
        item = self._cast_var(value_var, self.typeof(target_var.name).dtype)
        return self.builder.store(item, pointer)

    def lower_binop(self, resty: Any, expr: Any, op: Any) -> Any:
        signature = self.fndesc.calltypes[expr]
        numbers = all(isinstance(side, types.Number | types.Boolean) for side in signature.args)
        if op is operator.pow or not numbers:  # Numba has special code for a constant power.
            return super().lower_binop(resty, expr, op)
        key = op, signature.args
        if key not in _operators:
            typing = self.context.typing_context
            function = typing.resolve_value_type(op)
            exact = function.get_call_type(typing, signature.args, {})
            _operators[key] = self.context.get_function(function, exact)._imp, exact
        generate, exact = _operators[key]
        values = list(map(self._cast_var, (expr.lhs, expr.rhs), signature.args))
        result = generate(self.context, self.builder, exact, values, loc=None)
        self.context.add_linking_libs(getattr(generate, "libs", ()))
        return self.context.cast(self.builder, result, signature.return_type, resty)

    def _lower_call_normal(self, function: Any, expr: Any, signature: Any) -> Any:
        if (builtin := builtin_of(function, signature.args)) is None:
            return super()._lower_call_normal(function, expr, signature)
        context, builder = self.context, self.builder
        if builtin is len:
            return self._array(expr.args[0]).extent(0)
        values = self.fold_call_args(function, signature, expr.args, expr.vararg, expr.kws)
        if builtin is int:
            return context.cast(builder, values[0], signature.args[0], signature.return_type)
        compare = operator.gt if builtin is max else operator.lt
        return do_minmax(context, builder, signature.args, values, compare)
