"""The files to take away."""

from dataclasses import replace
from pathlib import Path

from metaseq.core.documents import to_json
from metaseq.core.result import Result, Run
from metaseq.report import launch_list
from metaseq.report.summary import evaluated
from metaseq.running.outputs import render
from metaseq.workbench.editing import check_unbroken
from metaseq.workbench.piece import Piece
from metaseq.workbench.store import NotFoundError

KINDS = {
    "result": "result.json",
    "workbook": "plan.xlsx",
    "page": "plan.html",
    "launch-csv": "launch-list.csv",
    "launch-xlsx": "launch-list.xlsx",
}
"""How each file's name ends."""


def title_of(piece: Piece) -> str:
    return (piece.source.line and piece.source.line.name) or Path(piece.work.name).stem


def result_of(piece: Piece) -> Result:
    """The plan that is shown, as a result that every command reads."""
    version, line = piece.version, piece.line
    check_unbroken(line, version.plan)
    changes: dict[str, object] = {"name": line.name or title_of(piece)}
    misses = not line.accepts(version.plan)  # A result may pass the takt only without a limit.
    if misses:
        changes["size_on"] = None
    result = evaluated(line.model_copy(update=changes), version.plan)
    if (origin := version.origin) and not version.edited:
        run = Run.from_dict(origin.run | {"weights": None})
        result = replace(result, run=run, answer=origin.answer, notes=origin.notes)
    if misses:
        result = replace(result, answer=result.answer | {"size_on": line.size_on})
    if version.orders:
        orders = piece.folder.get(version.orders)
        result = replace(result, answer=result.answer | {"orders": orders})
    if version.pins.tasks or version.pins.stations:
        result = replace(result, run=result.run.replace(pins=version.pins.to_dict()))
    return result


def export(piece: Piece, kind: str) -> tuple[str, bytes]:
    """A file's name and contents. `kind` is one of `KINDS`, or a file that the command needs."""
    if kind not in KINDS:
        if (key := piece.version.files.get(kind)) is None:
            raise NotFoundError("There is no such file.")
        return kind, (piece.folder.path / key).read_bytes()
    result, suffix = result_of(piece), Path(KINDS[kind]).suffix
    name = f"{Path(piece.work.name).stem.removesuffix('-result')}-{KINDS[kind]}"
    if kind == "result":
        return name, (to_json(result.to_dict()) + "\n").encode()
    if kind.startswith("launch"):
        launch_list.check_length(piece.line.demand)
        return name, launch_list.render({"": result}, suffix)
    return name, render(result, suffix)
