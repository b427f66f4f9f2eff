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
    from metaseq.comparing import compare
    from metaseq.errors import InfeasibleError, InputError, Interrupted
    from metaseq.generating import generate
    from metaseq.io.instances import read, write
    from metaseq.io.results import read_result
    from metaseq.params import Params
    from metaseq.problems.level import Level
    from metaseq.problems.line import Line, Task
    from metaseq.problems.paced import Paced
    from metaseq.problems.paint import Paint, simulate
    from metaseq.report.files import write_report
    from metaseq.result import Result
    from metaseq.solving import evaluate, solve
    from metaseq.tuning import tune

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
    "report.files": ["write_report"],
    "result": ["Result"],
    "solving": ["evaluate", "solve"],
}

__all__ = [
    "InfeasibleError",
    "InputError",
    "Interrupted",
    "Level",
    "Line",
    "Paced",
    "Paint",
    "Params",
    "Result",
    "Task",
    "compare",
    "evaluate",
    "generate",
    "read",
    "read_result",
    "simulate",
    "solve",
    "tune",
    "write",
    "write_report",
]


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(importlib.import_module(f"metaseq.{module}"), name)
    raise AttributeError(f"module 'metaseq' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
