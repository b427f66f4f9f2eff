"""Balance and sequence mixed-model assembly lines.

    line = metaseq.read("problems/ebike.toml")
    result = metaseq.plan(line)
    metaseq.evaluate(line, result.recommended)

The names in `__all__` are the public interface. They load on first use, so that the command line
starts at once.
"""

import importlib
from typing import TYPE_CHECKING, Any

from metaseq.core.version import __version__ as __version__

if TYPE_CHECKING:
    from metaseq.core.errors import InfeasibleError, InputError, Interrupted
    from metaseq.core.params import Params
    from metaseq.core.result import Result
    from metaseq.io.instances import read, write
    from metaseq.io.results import read_result
    from metaseq.problems.day import Day
    from metaseq.problems.level import Level
    from metaseq.problems.line import Line, Task
    from metaseq.problems.paced import Paced
    from metaseq.problems.paint import Paint
    from metaseq.running.comparing import compare
    from metaseq.running.generating import generate
    from metaseq.running.outputs import write_report
    from metaseq.running.planning import plan
    from metaseq.running.sequencing import sequence
    from metaseq.running.simulating import simulate
    from metaseq.running.solving import evaluate, solve
    from metaseq.tuning import tune

_HOMES = {
    "core.errors": ["InfeasibleError", "InputError", "Interrupted"],
    "core.params": ["Params"],
    "core.result": ["Result"],
    "io.instances": ["read", "write"],
    "io.results": ["read_result"],
    "problems.day": ["Day"],
    "problems.level": ["Level"],
    "problems.line": ["Line", "Task"],
    "problems.paced": ["Paced"],
    "problems.paint": ["Paint"],
    "running.comparing": ["compare"],
    "running.generating": ["generate"],
    "running.outputs": ["write_report"],
    "running.planning": ["plan"],
    "running.sequencing": ["sequence"],
    "running.simulating": ["simulate"],
    "running.solving": ["evaluate", "solve"],
    "tuning": ["tune"],
}

__all__ = [
    "Day",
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
    "plan",
    "read",
    "read_result",
    "sequence",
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
