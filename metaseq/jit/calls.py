"""Calls by address: how the engine, compiled once, runs kernels that it has never seen."""

from collections.abc import Callable
from typing import Any

import numba
from numba.core import cgutils, types
from numba.extending import intrinsic


def types_of(examples: tuple[Any, ...]) -> tuple[Any, ...]:
    return tuple(getattr(e, "_numba_type_", None) or numba.typeof(e) for e in examples)


def compile_now(function: Callable[..., Any], *examples: Any) -> Any:
    """Compile a kernel for arguments like `examples`, without running it."""
    compiled: Any = function
    arguments = types_of(examples)
    if arguments not in compiled.overloads:
        compiled.compile(arguments)
    return compiled.overloads[arguments]


def address_of(function: Callable[..., Any], *examples: Any, returns_bool: bool = False) -> int:
    """Compile a kernel for arguments like `examples`, and give its address for `call`."""
    result = compile_now(function, *examples)
    returned = types.unliteral(result.signature.return_type)
    if returned != (types.boolean if returns_bool else types.none):
        wanted = "True or False" if returns_bool else "nothing"
        raise TypeError(f"{function.__name__} must return {wanted}, not {returned}")
    return int(result.library.get_pointer_to_function(result.fndesc.llvm_func_name))


def _call(typing_context: Any, address: Any, arguments: Any) -> Any:
    """`call(address, (a, b))` runs a kernel; pass a state as itself or as its `address`.

    It gives the kernel's True or False. If the kernel returns nothing, ignore the answer.
    """
    argument_types = [types.unliteral(argument) for argument in arguments]

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        # Numba returns through a pointer. One word has room for a boolean or for its None.
        convention, word = context.call_conv, types.int64
        function_type = convention.get_function_type(word, argument_types)
        function = builder.inttoptr(values[0], function_type.as_pointer())
        given = cgutils.unpack_tuple(builder, values[1])
        status, answer = convention.call_function(builder, function, word, argument_types, given)
        with cgutils.if_unlikely(builder, status.is_error):
            convention.return_status_propagate(builder, status)
        return cgutils.is_not_null(builder, builder.trunc(answer, cgutils.int8_t))

    return types.boolean(types.int64, arguments), generate


call: Callable[[Any, tuple[Any, ...]], bool] = intrinsic(_call)
