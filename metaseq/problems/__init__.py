"""The kinds of problem. Each is a sub-package that exports its instance class as `INSTANCE`."""

import importlib
import pkgutil
from collections.abc import Mapping
from typing import Any

from metaseq.core.errors import InputError, choices, quoted
from metaseq.core.schema import as_format
from metaseq.problems.instance import Instance

SHARED = {"launching", "to_order"}
"""The sub-packages that are no kind: no file is read as one of them."""


def kinds() -> list[str]:
    packages = (module.name for module in pkgutil.iter_modules(__path__) if module.ispkg)
    return [name for name in packages if name not in SHARED]


def instance_class(kind: Any) -> type[Instance]:
    if kind not in kinds():
        raise InputError(f"kind: unknown kind {quoted(kind)}; {choices(kind, kinds())}")
    found: type[Instance] = importlib.import_module(f"{__name__}.{kind}").INSTANCE
    return found


def instance_from_dict(data: Mapping[str, Any], **flags: Any) -> Instance:
    """Build an instance from a file's contents. `flags` override the file's fields."""
    try:
        as_format(data.get("format", 1))
    except ValueError as error:
        raise InputError(f"format: {error}") from None
    if "front" in data and "instance" in data:
        raise InputError("this is a result; give the instance's own file")
    if "kind" not in data:
        raise InputError(f"'kind' is missing; add it, as one of: {', '.join(kinds())}")
    kind = instance_class(data["kind"])
    return kind.from_dict(kind.merge_flags(data, flags))
