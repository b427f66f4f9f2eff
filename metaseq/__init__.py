"""Balance and sequence mixed-model assembly lines.

    line = metaseq.read("problems/ebike.toml")
    result = metaseq.solve(line, time=5)
    metaseq.evaluate(line, result.recommended)

The names in `__all__` are the public interface. They load on first use, so that the command line
starts at once.
"""

import importlib
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

if TYPE_CHECKING:
    from metaseq.errors import InfeasibleError, InputError, Interrupted
    from metaseq.io.instances import read, write
    from metaseq.io.results import read_result
    from metaseq.params import Params
    from metaseq.problems.line import Line, Task
    from metaseq.result import Result
    from metaseq.solving import evaluate, solve

_HOMES = {
    "comparing": ["compare"],
    "generating": ["generate"],
    "problems.level": ["Level"],
    "problems.paced": ["Paced"],
    "problems.paint": ["Paint", "simulate"],
    "tuning": ["tune"],
    "errors": ["InfeasibleError", "InputError", "Interrupted"],
    "io.instances": ["read", "write"],
    "io.results": ["read_result"],
    "params": ["Params"],
    "problems.line": ["Line", "Task"],
    "result": ["Result"],
    "solving": ["evaluate", "solve"],
}

__all__ = [
    "InfeasibleError",
    "InputError",
    "Interrupted",
    "Line",
    "Params",
    "Result",
    "Task",
    "evaluate",
    "read",
    "read_result",
    "solve",
    "write",
]


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(importlib.import_module(f"metaseq.{module}"), name)
    raise AttributeError(f"module 'metaseq' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
