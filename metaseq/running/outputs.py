"""The files that a run writes: its result, and a report in the format that an extension names."""

import importlib
import logging
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, TypeVar

from metaseq.core.documents import check_writable, read_document, write_file
from metaseq.core.errors import InputError, Interrupted, quoted, within
from metaseq.core.result import Result, plan_number
from metaseq.io.results import result_from_dict
from metaseq.io.sheets.grids import SUFFIXES
from metaseq.problems.line.forecast.days import SimulatedShift
from metaseq.problems.paint.simulation import Simulation
from metaseq.report.options import Options
from metaseq.report.summary import for_reading

Outcome = TypeVar("Outcome", bound=Result)

RENDERERS = {
    ".html": "report.page",
    ".xlsx": "report.workbook",
    ".csv": "report.table",
    ".png": "plots._picture",
    ".svg": "plots._picture",
    ".pdf": "plots._picture",
}
"""The module that draws each format. Each loads only when it is needed."""
NO_SHIFT_REPORT = "a simulated shift has no report; --json and --output give all its figures"


def check_report(path: str | Path, keep: Iterable[object] = ()) -> None:
    """Fail now, rather than after a search, if no report can be written to `path`, or if it is
    one of the files to `keep`."""
    if (suffix := Path(path).suffix.lower()) not in RENDERERS:
        raise InputError(
            f"{path}: unknown extension {quoted(suffix)} for a report; "
            f"use one of {', '.join(RENDERERS)}"
        )
    check_writable(Path(path), keep)


def read_outcome(path: Path) -> Result | Simulation | Options:
    """Whatever a command has saved with `--output`."""
    with within(path):
        if path.suffix.lower() in {*SUFFIXES, *RENDERERS} - {".txt"}:
            raise InputError(
                "report needs a result, the JSON file that --output saves; for a plan in a "
                f"workbook, run `metaseq evaluate LINE {path.name} --report page.html`"
            )
        data = read_document(path)
        if data.get("kind") == "shift":
            raise InputError(NO_SHIFT_REPORT)
        if "simulation" in data:
            return Simulation.from_dict(data)
        return Options.from_dict(data) if "options" in data else result_from_dict(data)


def render(outcome: Any, suffix: str, plan: int | None = None) -> bytes:
    """The content of the report that `write_report` writes to a file with this extension."""
    renderer = importlib.import_module(f"metaseq.{RENDERERS[suffix]}")
    if isinstance(outcome, Result):
        shown = outcome if suffix == ".csv" else for_reading(outcome)
        return bytes(renderer.render(shown, plan_number(outcome, plan), suffix))
    if isinstance(outcome, Simulation):
        if plan is not None:
            raise InputError("--plan: a simulation has no plans; leave it out")
        return bytes(renderer.render_simulation(outcome, suffix))
    if isinstance(outcome, SimulatedShift):
        raise InputError(NO_SHIFT_REPORT)
    if not isinstance(outcome, Options):
        stored = outcome.to_dict() if hasattr(outcome, "to_dict") else outcome
        if not isinstance(stored, Mapping) or "options" not in stored:
            raise InputError(
                f"expected what solve, plan, read_result or simulate gives, not {quoted(outcome)}"
            )
        outcome = Options.from_dict(stored)
    if plan is not None:
        raise InputError("--plan: this is a table of several takts or stations; leave it out")
    return bytes(renderer.render_options(outcome, suffix))


def write_report(result: Any, path: str | Path, *, plan: int | None = None) -> None:
    """Write a page (.html), a workbook (.xlsx), a table (.csv) or a picture (.png, .svg, .pdf).

    `result` comes from `solve`, `plan`, `sequence` or `simulate`. `plan` is the number of the plan
    to show, by default the recommended one.
    """
    check_report(path)
    write_file(Path(path), render(result, Path(path).suffix.lower(), plan))


def check_outputs(output: str | Path | None, report: str | Path | None, keep: list[object]) -> None:
    """Fail now, rather than after the search, if the result or its report cannot be written."""
    if output is not None:
        check_writable(Path(output), keep)
    if report is not None:
        check_report(report, [*keep, output])


def save_report(result: object, report: str | Path | None) -> None:
    if report is not None:
        write_report(result, report)


def hand_over(result: Outcome, output: str | Path | None, report: str | Path | None) -> Outcome:
    """Save a result and its report, and return it. After Ctrl-C, raise `Interrupted` with it."""
    if output is not None:
        result.save(output)
    try:
        save_report(result, report)
    except InputError as error:  # To raise it would lose the result.
        logging.getLogger("metaseq").error("The report was not written: %s", error)
    if result.run.interrupted:
        raise Interrupted(result)
    return result
