"""The field's two formats for a day's cars: CSPLib's problem 1, and the ROADEF 2005 challenge."""

import re
from pathlib import Path
from typing import Any

from metaseq.core.documents import decode, read_bytes
from metaseq.core.errors import InputError, check_limit, choices, quoted, within
from metaseq.problems.day.model import MOST_ORDERS

Row = tuple[int, list[str]]
"""A line's number and its cells."""

HEAD = 2**12
ROADEF_FILES = (
    "vehicles.txt",
    "ratios.txt",
    "paint_batch_limit.txt",
    "optimization_objectives.txt",
)
ROADEF_OBJECTIVES = {"high_priority": "high", "low_priority": "low", "paint_color": "colours"}
CAR_COLUMNS = ["date", "seqrank", "ident", "paint color"]
"""A column for each option follows."""


def _rows(content: bytes, separator: str | None) -> list[Row]:
    lines = enumerate(decode(content, errors="replace").replace("\x1a", "").splitlines(), 1)
    texts = ((n, text.replace('"', "").strip().rstrip(";")) for n, text in lines)
    return [
        (n, [cell.strip() for cell in text.split(separator)])
        for n, text in texts
        if text and text[0] not in "#%"
    ]


def _whole(line: int, text: str, what: str, most: int = 10**9) -> int:
    if not re.fullmatch(r"[0-9]{1,10}", text) or int(text) > most:
        wanted = "0 or 1" if most == 1 else "a whole number"
        raise InputError(f"line {line}: expected {wanted} for {what}, not {quoted(text)}")
    return int(text)


def _cells(row: Row, count: int, what: str) -> list[str]:
    line, cells = row
    if len(cells) != count:
        raise InputError(f"line {line}: expected {count} entries ({what}), not {len(cells)}")
    return cells


def _flagged(line: int, names: list[str], flags: list[str]) -> list[str]:
    return [name for name, flag in zip(names, flags, strict=True) if _whole(line, flag, name, 1)]


def _starts_like_csplib(content: bytes) -> bool:
    """Three counts, the second of which is the length of the next line."""
    head = [cells for _, cells in _rows(content[:HEAD], None)[:2]]
    if len(head) < 2 or len(head[0]) != 3:
        return False
    return all(cell.isdecimal() for cell in head[0] + head[1]) and head[0][1] == str(len(head[1]))


def csplib_in(content: bytes, path: Path) -> dict[str, Any] | None:
    """The day in a file, if it starts as one of CSPLib's does. Its cars are numbered from 1."""
    if not _starts_like_csplib(content):
        return None
    (line, counts), *rows = _rows(content, None)
    cars, options, classes = (_whole(line, text, "a count") for text in counts)
    check_limit(f"line {line}: cars", cars, MOST_ORDERS, "split the day")
    if len(rows) != classes + 2:
        raise InputError(
            f"line {line} announces {classes} classes of car, and {max(len(rows) - 2, 0)} follow "
            "the two lines of ratios; correct the count, or add what is missing"
        )
    names = [f"option{number}" for number in range(1, options + 1)]
    most, width = (
        [_whole(row[0], text, "a ratio") for text in _cells(row, options, "one for each option")]
        for row in rows[:2]
    )
    built = []
    for row in rows[2:]:
        _, count, *flags = _cells(row, options + 2, "the class, its cars, and each option")
        built.append((_whole(row[0], count, "the cars"), _flagged(row[0], names, flags)))
    if (total := sum(count for count, _ in built)) != cars:
        raise InputError(f"line {line} announces {cars} cars, and the classes have {total}")
    each = (own for count, own in built for _ in range(count))
    return {
        "kind": "day",
        "name": path.stem,
        "rank": ["high"],
        "whole_windows": True,
        "options": names,
        "rules": [
            {"when": n, "most": p, "in": q} for n, p, q in zip(names, most, width, strict=True)
        ],
        "orders": [{"id": number, "options": own} for number, own in enumerate(each, 1)],
    }


def _vehicles(rows: list[Row]) -> dict[str, Any]:
    """The cars of the last date are the day's. Those before them are on the line already."""
    names, by_date = rows[0][1][len(CAR_COLUMNS) :], dict[tuple[int, ...], list[Any]]()
    for row in rows[1:]:
        date, rank, name, colour, *flags = _cells(row, len(rows[0][1]), "as in the header")
        day = tuple(_whole(row[0], part, "the date") for part in date.split())
        car = {"id": name, "colour": colour or None, "options": _flagged(row[0], names, flags)}
        by_date.setdefault(day, []).append((_whole(row[0], rank, "the rank"), car))
    if len(by_date) > 2:
        raise InputError(f"the cars have {len(by_date)} dates; give one day and the day before")
    *earlier, today = (by_date[date] for date in sorted(by_date))
    before = sorted(earlier[0] if earlier else [], key=lambda entry: entry[0])
    return {"options": names, "before": [c for _, c in before], "orders": [c for _, c in today]}


def _ratio(row: Row, options: list[str]) -> dict[str, Any]:
    line, (ratio, priority, name) = row[0], _cells(row, 3, "the ratio, its priority, its name")
    if name not in options:
        fix = choices(name, options)
        raise InputError(f"line {line}: vehicles.txt has no column {quoted(name)}; {fix}")
    if len(parts := ratio.split("/")) != 2:
        raise InputError(f"line {line}: expected a ratio such as 1/3, not {quoted(ratio)}")
    most, width = (_whole(line, part.strip(), "a ratio") for part in parts)
    high = _whole(line, priority, "the priority", 1)
    return {"when": name, "most": most, "in": width, "priority": "high" if high else "low"}


def _objective(row: Row) -> tuple[int, str]:
    rank, text = _cells(row, 2, "the rank and the objective")
    for start, name in ROADEF_OBJECTIVES.items():
        if text.lower().startswith(start):
            return _whole(row[0], rank, "the rank"), name
    fix = choices(text, (f"{start}..." for start in ROADEF_OBJECTIVES))
    raise InputError(f"line {row[0]}: unknown objective {quoted(text)}; {fix}")


def is_roadef(folder: Path) -> bool:
    return folder.is_dir() and any((folder / name).exists() for name in ROADEF_FILES)


def read_roadef(folder: Path) -> dict[str, Any]:
    vehicles, ratios, limit, objectives = ROADEF_FILES

    def table(name: str) -> list[Row]:
        rows = _rows(read_bytes(folder / name), ";")
        if len(rows) < 2 - (name == ratios) or rows[0][1][0][:1].isdecimal():
            raise InputError("expected a header and then the data, with ; between the entries")
        return rows

    with within(vehicles):
        rows = table(vehicles)
        if [cell.lower() for cell in rows[0][1][: len(CAR_COLUMNS)]] != CAR_COLUMNS:
            raise InputError("expected the header Date;SeqRank;Ident;Paint Color; and the options")
        day = {"kind": "day", "name": folder.resolve().name, **_vehicles(rows)}
    with within(ratios):
        day["rules"] = [_ratio(row, day["options"]) for row in table(ratios)[1:]]
    with within(limit):
        row = table(limit)[1]
        day["batch_limit"] = _whole(row[0], _cells(row, 1, "the limit")[0], "the limit")
    with within(objectives):
        day["rank"] = [name for _, name in sorted(map(_objective, table(objectives)[1:]))]
    return day
