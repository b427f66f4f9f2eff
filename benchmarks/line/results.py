"""Raw results, one JSON object to a line, and the plans that beat a best known value."""

import hashlib
import json
import os
import platform
from collections.abc import Iterable
from importlib.metadata import version
from pathlib import Path
from typing import Any

import metaseq
from metaseq.core.documents import write_document, write_file
from metaseq.core.errors import InputError

Row = dict[str, Any]

FORMAT = 2
GOALS = {"adw": ["adw"], "front": ["adw", "usage", "setup"]}
OURS, BASELINE = "metaseq", "baseline"
FOUR_MOVES = "metaseq with the paper's four moves"
"""Some further moves price many neighbours at once, so only these count like the peers' moves."""
KEY = ("section", "solver", "instance", "goal", "budget", "seed", "threads", "varied", "size")
"""A row replaces an earlier one that agrees with it in all of these."""


def key(row: Row) -> tuple[object, ...]:
    return tuple(row.get(field) for field in KEY)


def label(row: Row) -> str:
    return " ".join(str(row[field]) for field in KEY if field in row)


def owner(row: Row) -> str | None:
    """The solver whose code made this row."""
    return OURS if row.get("solver") == FOUR_MOVES else row.get("solver")


def with_threads(rows: list[Row], threads: int) -> list[Row]:
    """Without the runs that the checkout or the baseline made on another number of threads."""
    return [
        r for r in rows if r.get("solver") not in (OURS, BASELINE) or r.get("threads") == threads
    ]


def _text(rows: Iterable[Row]) -> str:
    return "".join(json.dumps({"format": FORMAT} | row) + "\n" for row in rows)


def save(path: Path, rows: Iterable[Row]) -> None:
    write_file(path, _text(rows))


def append(path: Path, rows: Iterable[Row]) -> None:
    with path.open("a", encoding="utf-8") as file:
        file.write(_text(rows))


def load(path: Path) -> list[Row]:
    if not path.is_file():
        raise InputError(f"{path}: no results yet; give a folder of lines or --generate")
    rows = {}
    for number, text in enumerate(path.read_bytes().splitlines(), 1):
        try:
            row = json.loads(text)
            rows[key(row)] = row
        except (ValueError, AttributeError, TypeError):
            raise InputError(f"{path}, line {number}: not a JSON object; delete the line") from None
        if row.get("format") != FORMAT:
            raise InputError(f"{path}: not results of this benchmark; give --results another name")
    return list(rows.values())


def source_digest() -> str:
    """It changes whenever the checkout's package does."""
    paths = sorted(Path(metaseq.__file__).parent.rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()[:12]


def machine() -> Row:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    processor = names[0] if names else platform.processor()
    text = f"{processor}, {os.cpu_count()} cores, Python {platform.python_version()}"
    return {"section": "machine", "text": f"{text}, Numba {version('numba')}"}


def keep_record(folder: Path, row: Row, plan: Row, best_known: float) -> None:
    """Save a plan as a result's file if its ADW beats the best known and any saved before."""
    path, adw = folder / f"{row['instance']}.json", plan["values"]["adw"]
    if path.exists():
        saved = json.loads(path.read_text(encoding="utf-8"))["front"][0]["values"]["adw"]
        best_known = min(best_known, saved)
    if adw >= best_known * (1 - 1e-7):
        return
    folder.mkdir(parents=True, exist_ok=True)
    run = {field: row[field] for field in ("solver", "goal", "seed", "threads", "seconds")}
    front = [plan | {"values": {"adw": adw}}]
    write_document(path, {"format": 1, "objectives": ["adw"], "front": front, "run": run})
