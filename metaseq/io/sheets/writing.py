"""Writes an instance as a workbook or as CSV, after checking that it reads back the same."""

import io
import re
from collections.abc import Iterator, Mapping
from typing import Any

from metaseq.core.errors import InputError, quoted
from metaseq.io.sheets.grids import csv_text, grids_of
from metaseq.io.sheets.reading import fields_of
from metaseq.problems import instance_from_dict
from metaseq.problems.conditions import parse
from metaseq.problems.instance import Instance

Rows = list[list[Any]]
Fields = dict[str, Any]
LABELS = {
    "format": "metaseq format",
    "kind": "Kind",
    "name": "Name",
    "layout": "Layout",
    "stations": "Stations",
    "takt": "Takt",
    "size_on": "Size on",
    "max_moved": "Max moved",
    "walk": "Walking time",
    "drift": "Drift",
    "confidence": "Confidence",
    "available_time": "Available time",
}


def _joined(items: Any) -> str:
    return "; ".join(map(str, items or ()))


def _models(data: Fields) -> list[str]:
    """Those that have times of their own: a variant has its model's."""
    variants = data.get("variants", {})
    return [
        *dict.fromkeys(variants.get(n, {}).get("model") or n for n in data["demand"] | variants)
    ]


def _by_model(value: Any, models: list[str]) -> list[Any]:
    return [value.get(m, 0) if isinstance(value, dict) else value for m in models]


def _changes(setup: Mapping[str, Mapping[str, Any]], models: list[str]) -> Rows:
    rows = [[source, target, cost] for source, row in setup.items() for target, cost in row.items()]
    return rows or [[models[0], models[0], 0]]


def _task_tables(data: Fields, plain: bool) -> Iterator[tuple[str, Rows]]:
    """The `plain` layout has a row for each time and each arc, so any name is safe in it."""
    tasks, models = data["tasks"], _models(data)
    optional = {
        "Setup": [t["setup"] if not isinstance(t["setup"], dict) else "" for t in tasks]
        if any(t["setup"] != 1 for t in tasks)
        else [],
        "Allowed stations": [_joined(task.get("stations")) for task in tasks],
        "Required side": [task.get("side", "") for task in tasks],
        "Workers": [task.get("workers", "") for task in tasks],
        "Group": [task.get("group", "") for task in tasks],
        "Task drift": [task.get("drift", "") for task in tasks],
        "Condition": [task.get("when", "") for task in tasks],
        "Std dev": [sd if not isinstance(sd := t.get("sd", ""), dict) else "" for t in tasks],
    }
    names = [task.get("name", "") for task in tasks]
    before = {"Task": [task["id"] for task in tasks]} | ({"Name": names} if any(names) else {})
    after = {} if plain else {"Predecessors": [_joined(task["after"]) for task in tasks]}
    after |= {header: cells for header, cells in optional.items() if any(c != "" for c in cells)}
    by_model = any(isinstance(task["time"], dict) for task in tasks)
    middle = ["Model", "Time"] if plain and by_model else models if by_model else ["Time"]
    rows = [[*before, *middle, *after]]
    for n, task in enumerate(tasks):
        times = _by_model(task["time"], models) if by_model else [task["time"]]
        for cells in map(list, zip(models, times, strict=True)) if plain and by_model else [times]:
            rows.append([*(c[n] for c in before.values()), *cells, *(c[n] for c in after.values())])
    yield "Tasks", rows
    if plain:
        yield "Precedence", [["From", "To"], *([a, t["id"]] for t in tasks for a in t["after"])]


def _line_tables(data: Fields, plain: bool) -> Iterator[tuple[str, Rows]]:
    yield from _task_tables(data, plain)
    spreads = [
        [task["id"], model, sd]
        for task in data["tasks"]
        if isinstance(task.get("sd"), dict)
        for model, sd in task["sd"].items()
    ]
    yield "Deviations", [["Task", "Model", "Std dev"], *spreads]
    tabled = [task for task in data["tasks"] if isinstance(task["setup"], dict)]
    changes = [
        [t["id"], *row] for t in tabled for row in _changes(t["setup"], list(data["demand"]))
    ]
    yield "Setups", [["Task", "From", "To", "Setup"], *changes]
    rules = [
        [rule, *(tasks if plain else [_joined(tasks)])]
        for rule in ("together", "apart")
        for tasks in data.get(rule, ())
    ]
    yield "Constraints", [["Rule", "Tasks"], *rules]
    today = [
        [task, number, side]
        for number, station in enumerate(data.get("current", {}).get("stations", ()), 1)
        for side in ("front", "back")
        for task in station.get(side, ())
    ]
    yield "Today", [["Task", "Current station", "Current side"], *today]
    yield "Take rates", [["Option", "Take rate"], *map(list, data.get("take_rates", {}).items())]
    variants = [
        [name, variant.get("model") or name, _joined(variant.get("options"))]
        for name, variant in data.get("variants", {}).items()
    ]
    yield "Variants", [["Variant", "Model", "Options"], *variants]
    ratios = [[r["when"], r["most"], r["in"], r["priority"]] for r in data.get("rules", ())]
    yield "Ratios", [["Option", "At most", "In", "Priority"], *ratios]


def _level_tables(data: Fields, plain: bool) -> Iterator[tuple[str, Rows]]:
    models = list(data["demand"])
    for field, item, amount in (("parts", "Part", "Quantity"), ("times", "Station", "Time")):
        table = data.get(field, {})
        if plain:
            rows = [[model, name, n] for model, row in table.items() for name, n in row.items()]
            yield field.title(), [["Model", item, amount], *rows]
        else:
            names = dict.fromkeys(name for row in table.values() for name in row)
            rows = [[name, *(table.get(m, {}).get(name, 0) for m in models)] for name in names]
            yield field.title(), [[item, *models], *rows]
    if isinstance(data["setup"], dict):
        yield "Setups", [["From", "To", "Setup"], *_changes(data["setup"], models)]


def tables_of(data: Fields, plain: bool) -> dict[str, Rows]:
    settings = [[label, data[name]] for name, label in LABELS.items() if name in data]
    if sequence := data.get("current", {}).get("sequence"):
        settings.append(["Current sequence", _joined(sequence) + ";" * (len(sequence) == 1)])
    if not isinstance(setup := data.get("setup", {}), dict):
        settings.append(["Setup", setup])
    tables = (_line_tables if data["kind"] == "line" else _level_tables)(data, plain)
    return {name: rows for name, rows in tables if len(rows) > 1} | {
        "Demand": [["Model", "Demand"], *map(list, data["demand"].items())],
        "Settings": [["Setting", "Value"], *settings],
    }


def workbook_of(tables: Mapping[str, Rows]) -> bytes:
    import xlsxwriter

    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        # Cells formatted as text keep a list such as 20,30 from becoming a number when retyped.
        bold, text = (
            book.add_format({"bold": True, "bottom": 1}),
            book.add_format({"num_format": "@"}),
        )
        for name, rows in tables.items():
            sheet = book.add_worksheet(name)
            for r, row in enumerate(rows):
                for c, cell in enumerate(row):
                    if cell == "":
                        sheet.write_blank(r, c, None, text)
                    elif isinstance(cell, str) or float(f"{cell:.16G}") != cell:
                        # A number is stored with 16 digits, and some need 17.
                        sheet.write_string(r, c, str(cell), text if r else bold)
                    else:
                        sheet.write_number(r, c, cell)
            sheet.freeze_panes(1, 0)
            sheet.autofit()
    return out.getvalue()


def _text_of(tables: Mapping[str, Rows], separator: str) -> bytes:
    def cell(value: Any) -> Any:
        """A further 0 shows that 1.250 has decimals, not thousands."""
        is_unclear = isinstance(value, float) and re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", str(value))
        return f"{value}0" if is_unclear else value

    names = sorted(tables, key=lambda name: (name != "Settings", name != "Demand"))
    blocks = (csv_text(([*map(cell, row)] for row in tables[name]), separator) for name in names)
    return "\r\n".join(blocks).encode("utf-8-sig")


def _meaning(value: Any) -> Any:
    """Fields without what is empty or 0, which all mean the same as leaving it out."""
    if isinstance(value, dict):
        return {name: kept for name, item in value.items() if (kept := _meaning(item))}
    return [_meaning(item) for item in value] if isinstance(value, list) else value


def _essence(instance: Instance) -> Fields:
    data = instance.to_dict()
    models = _models(data)
    for name, variant in data.get("variants", {}).items():
        variant["model"] = variant.get("model") or name
    for owner in (*data.get("tasks", ()), *data.get("rules", ())):
        owner["when"] = owner.get("when") and parse(owner["when"])
    for task in data.get("tasks", ()):
        task |= {"time": _by_model(task["time"], models), "after": sorted({*task["after"]})}
        task["sd"] = _by_model(task.get("sd", 0), models)
        task["drift"] = [task["drift"]] if "drift" in task else []  # Here 0 is a limit.
        task["stations"] = sorted({*task.get("stations", ())})
    for rule in ("together", "apart"):
        data[rule] = sorted({tuple(sorted(tasks)) for tasks in data.get(rule, ())})
    stations = data.get("current", {}).get("stations", [])
    while stations and not any(stations[-1].values()):
        stations.pop()
    return dict(_meaning(data)) | {
        "demand": list(data["demand"].items()),
        "max_moved": data.get("max_moved"),
        "take_rates": data.get("take_rates") or {},
    }


def _difference(wanted: Any, found: Any, place: str) -> str:
    if isinstance(wanted, dict) and isinstance(found, dict):
        name = next(name for name in {**wanted, **found} if wanted.get(name) != found.get(name))
        return _difference(wanted.get(name), found.get(name), f"{place} {name}".strip())
    if isinstance(wanted, list) and isinstance(found, list):
        for first, second in zip(wanted, found, strict=False):
            if first != second:
                return _difference(first, second, place)
    return f"{place} {quoted(wanted)} would read back as {quoted(found)}"


def sheet_bytes(instance: Instance, suffix: str) -> bytes:
    if instance.kind not in ("line", "level"):
        raise InputError(f"a spreadsheet cannot hold kind {instance.kind!r}; write .toml or .json")
    data, wanted = instance.to_dict(), _essence(instance)
    if getattr(instance, "takt_follows_demand", False):
        del data["takt"]
    for plain in (False, True):
        tables = tables_of(data, plain)
        content = (
            workbook_of(tables)
            if suffix == ".xlsx"
            else _text_of(tables, "\t" if suffix == ".tsv" else ",")
        )
        try:
            found = _essence(instance_from_dict(fields_of(grids_of(content), {})[0]))
        except InputError as error:
            reason = str(error).partition("; ")[0]
            continue
        if found == wanted:
            return content
        reason = _difference(wanted, found, "")
    raise InputError(f"{suffix} cannot hold this instance ({reason}); write .toml or .json")
