"""The flags and the help that `solve` and `plan` share."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, TypeVar

from typer import Option

Start = Annotated[Path | None, Option(metavar="PLAN", help="Go on from this plan or result.")]
Runs = Annotated[
    int | None, Option(metavar="N", help="Merge the fronts of N runs, each with the whole budget.")
]
Command = TypeVar("Command", bound=Callable[..., None])

# The kinds of problem know their own objectives, but are too slow to import for --help.
LINE = {
    "adw": "how far the workloads stray from an even share, over all stations and cycles",
    "usage": "how unevenly each task meets the models, and so uses their parts",
    "setup": "the cost of all changes of model",
    "prv": "how unevenly the models are spread over the sequence",
    "peak": "the highest workload: the shortest takt that never stops the line",
    "stoppage": "how long the line stands because a workload passes the takt",
    "idle": "how long the workers wait within the takt",
    "scatter": "over how many extra stations the groups of tasks are spread",
    "moved": "how many tasks change station from today's plan",
}
OTHER_KINDS = {
    "A level schedule (prv and setup too)": {
        "parts": "how far the use of parts strays from a steady rate",
        "weighted_parts": "the same, with each part counted by its share of all use",
        "workload": "how far the stations' work strays from a steady rate",
        "time_spread": "the same, against the target of the time spread rule",
    },
    "A paced line": {
        "holding": "how long option parts wait for their units",
        "shortage": "how much too late option parts arrive",
        "overload": "the work that is left undone when a unit leaves a station",
        "cost": "those three, each at its cost",
    },
    "A line fed by a paint shop (stoppage and idle too)": {
        "paint_stoppage": "how long the line waits for painted bodies",
        "cost": "paint stoppage, stoppage and idle time, each at its cost",
    },
    "A day's orders (stoppage too), ranked strictly unless --objectives asks for a front": {
        "late": "how far orders come after their latest place",
        "high": "the units too many under the ratio rules of high priority",
        "colours": "how often the colour changes",
        "low": "the units too many under the ratio rules of low priority",
        "advanced": "how far orders come before their planned place",
        "level": "how unevenly the models and options are spread over the day",
    },
}


def with_objectives(every_kind: bool) -> Callable[[Command], Command]:
    """Add the objectives to a command's help."""
    tables = {"A line's objectives, all minimised": LINE} | (OTHER_KINDS if every_kind else {})

    def add(command: Command) -> Command:
        for heading, meanings in tables.items():
            # A line of only \b keeps the paragraph after it from being wrapped anew.
            rows = ["\b", f"{heading}:", *(f"  {n:15} {text}" for n, text in meanings.items())]
            command.__doc__ = "\n    ".join([(command.__doc__ or "").rstrip(), "", *rows])
        return command

    return add
