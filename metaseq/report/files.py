"""A report in the format that its file's extension names."""

import importlib
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from metaseq.errors import InputError, quoted
from metaseq.io.documents import check_writable, write_file

if TYPE_CHECKING:
    from metaseq.problems.paint.simulation import Simulation
    from metaseq.result import Result

RENDERERS = {
    ".html": "page",
    ".xlsx": "workbook",
    ".csv": "table",
    ".png": "picture",
    ".svg": "picture",
    ".pdf": "picture",
}
"""The module that draws each format. Each loads only when it is needed."""


def check_report(path: str | Path, keep: Iterable[object] = ()) -> None:
    """Fail now, rather than after a search, if no report can be written to `path`, or if it is
    one of the files to `keep`."""
    if (suffix := Path(path).suffix.lower()) not in RENDERERS:
        raise InputError(
            f"{path}: unknown extension {quoted(suffix)} for a report; "
            f"use one of {', '.join(RENDERERS)}"
        )
    check_writable(Path(path), keep)


def write_report(
    result: "Result | Simulation", path: str | Path, *, plan: int | None = None
) -> None:
    """Write a page (.html), a workbook (.xlsx), the front (.csv) or a picture (.png, .svg, .pdf).

    `result` comes from `solve` or `simulate`. `plan` is the number of the plan to show, by default
    the recommended one.
    """
    from metaseq.problems.paint.simulation import Simulation
    from metaseq.report.choice import plan_number
    from metaseq.report.summary import with_todays_plan
    from metaseq.result import Result

    check_report(path)
    suffix = Path(path).suffix.lower()
    renderer = importlib.import_module(f"metaseq.report.{RENDERERS[suffix]}")
    if isinstance(result, Result):
        content = renderer.render(with_todays_plan(result), plan_number(result, plan), suffix)
    elif not isinstance(result, Simulation):
        raise InputError(
            f"expected what solve, read_result or simulate gives, not {quoted(result)}"
        )
    elif plan is not None:
        raise InputError("--plan: a simulation has no plans; leave it out")
    else:
        content = renderer.render_simulation(result, suffix)
    write_file(Path(path), content)
