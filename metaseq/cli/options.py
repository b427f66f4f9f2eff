"""Flags that several commands share."""

import inspect
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

File = Annotated[
    Path,
    Argument(
        metavar="FILE",
        help="The instance: a spreadsheet, TOML, JSON, .IN2 or .alb.",
        readable=False,
    ),
]
Json = Annotated[bool, Option("--json", help="Print JSON, and nothing else.")]
Algorithm = Annotated[
    str | None,
    Option(metavar="NAME", help="By default mosa, or sa for one objective; for plan, plan."),
]
Find = Annotated[
    str | None,
    Option(metavar="stations|takt", help="Have plan find this, whatever the file says."),
]
Objectives = Annotated[
    str | None, Option(metavar="A,B", help="What to minimise. A line's default: adw,usage,setup.")
]
Weights = Annotated[
    str | None, Option(metavar="2,1,1", help="How much each objective counts in choosing a plan.")
]
ParamsFile = Annotated[Path | None, Option(metavar="FILE", help="The search's settings, in TOML.")]
Time = Annotated[float | None, Option(metavar="SECONDS", help="How long to search.")]
Moves = Annotated[
    int | None, Option(metavar="N", help="How many moves to make; such a run repeats exactly.")
]
Output = Annotated[Path | None, Option(metavar="FILE", help="Save the result as JSON.")]
Report = Annotated[
    Path | None, Option(metavar="FILE", help="Write a page (.html) or a workbook (.xlsx).")
]
Seed = Annotated[int, Option(metavar="N", help="The random seed.")]
Threads = Annotated[int | None, Option(metavar="N", help="By default, one for each core.")]
Day = Annotated[
    str | None, Option(metavar="NAME", help="Which day, if the file has a demand for several.")
]
Columns = Annotated[
    str | None,
    Option(
        metavar="ROLE=COLUMN,...",
        help="Which column of a spreadsheet is what, as in task=A,time=Secs,ignore=Cost.",
    ),
]
Unlisted = Annotated[str | None, Option(hidden=True)]
"""A flag for changing the balance. It is taken only to say that `plan` does that."""

INSTANCE_FLAGS = {
    "stations": Annotated[int | None, Option(metavar="K", help="The number of stations.")],
    "takt": Annotated[float | None, Option(metavar="T", help="The time between two launches.")],
    "layout": Annotated[str | None, Option(metavar="u|straight", help="The line's shape.")],
    "demand": Annotated[str | None, Option(metavar="A=3,B=2", help="The units of each model.")],
    "day": Day,
    "available_time": Annotated[
        float | None,
        Option(metavar="T", help="The working time for the whole demand; it gives the takt."),
    ],
    "walk": Annotated[
        float | None, Option(metavar="T", help="The time to cross the U and come back.")
    ],
    "drift": Annotated[
        str | None,
        Option(
            metavar="T|P%", help="How far a worker may fall behind: a time, or 20% of the takt."
        ),
    ],
    "confidence": Annotated[
        float | None,
        Option(metavar="P", help="With varying times, how likely a cycle must be to fit: 0.95."),
    ],
    "size_on": Annotated[
        str | None,
        Option(metavar="peak|mean|any", help="Which workload of a station must fit in the takt."),
    ],
    "current": Annotated[
        Path | None, Option(metavar="PLAN", help="Today's plan, to rebalance from.")
    ],
    "max_moved": Annotated[
        int | None, Option(metavar="N", help="The most tasks that may change station.")
    ],
    "precedence": Annotated[
        Path | None, Option(metavar="FILE", help="A second file that has the tasks' precedence.")
    ],
    "columns": Columns,
}


def with_instance_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the flags that override a file. They arrive as its `**flags`."""

    @wraps(command)
    def run(**arguments: Any) -> None:
        command(**arguments)

    signature, parameter = inspect.signature(command), inspect.Parameter
    own = [p for p in signature.parameters.values() if p.kind is not parameter.VAR_KEYWORD]
    flags = [
        parameter(name, parameter.KEYWORD_ONLY, default=None, annotation=annotation)
        for name, annotation in INSTANCE_FLAGS.items()
        if name not in signature.parameters
    ]
    run.__signature__ = signature.replace(parameters=own + flags)  # type: ignore[attr-defined]
    run.__annotations__ = {p.name: p.annotation for p in own + flags}
    return run
