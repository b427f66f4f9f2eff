"""Quicker type inference for the package's kernels."""

from collections.abc import Sequence
from typing import Any

from numba.core import types, typing

_signatures: dict[Any, Any] = {}


def builtin_of(function: Any, arguments: Sequence[Any]) -> Any:
    """`len`, `int`, `min` or `max`, if this call of it is simple enough for `lowering` to write.

    Numba would compile a function for each such call, and link it in.
    """
    builtin = getattr(function, "typing_key", None)
    if builtin is len and len(arguments) == 1:
        return len if isinstance(arguments[0], types.Array) and arguments[0].ndim else None
    if all(isinstance(argument, types.Integer | types.Float) for argument in arguments):
        wanted = (int,) if len(arguments) == 1 else (min, max) if arguments else ()
        return builtin if builtin in wanted else None
    return None


class Inference(typing.Context):
    """Remembers the type of each call. Numba tries all its templates again every time."""

    def refresh(self) -> None:
        """The compiler has just done that."""

    def resolve_function_type(self, function: Any, arguments: Any, keywords: Any) -> Any:
        if keywords or isinstance(function, types.RecursiveCall):
            return super().resolve_function_type(function, arguments, keywords)
        key = function, *arguments
        if (signature := _signatures.get(key)) is None:
            signature = _signatures[key] = self._resolve(function, arguments)
        return signature

    def _resolve(self, function: Any, arguments: Any) -> Any:
        if (builtin := builtin_of(function, arguments)) in (None, len):
            return super().resolve_function_type(function, arguments, {})
        plain = [types.unliteral(argument) for argument in arguments]
        result = self.unify_types(*plain)
        if builtin is int and isinstance(result, types.Float):
            result = types.intp
        return result(*plain)
