"""The other roles that a column's cells would fit."""

from metaseq.io.sheets import vocabulary as known
from metaseq.io.sheets.roles.columns import SAMPLE, ids_in, share
from metaseq.io.sheets.tables.record import SPOKEN
from metaseq.io.sheets.tables.table import Column, Table

BY_KIND = {
    "arcs": ["from", "to"],
    "demand": ["model", "demand"],
    "orders": ["model", "demand"],
    "setup": ["task", "from", "to", "setup"],
    "parts": ["part", "model", "quantity"],
    "models": ["model", "demand", "station", "time"],
}


def alternatives(table: Table, column: Column) -> list[str]:
    """In the words of `--columns`, the likeliest first."""
    roles = _for_tasks(table, column) if table.kind == "tasks" else BY_KIND.get(table.kind, [])
    own = SPOKEN.get(column.role or "", "ignore")
    return [role for role in (*roles, "ignore") if role != own]


def _for_tasks(table: Table, column: Column) -> list[str]:
    cells = table.filled(column)[:SAMPLE]
    is_numeric, values = table.is_numeric(column), {*cells}
    repeats = len(values) < len(cells)
    are_whole = all(str(cell).isdecimal() for cell in cells)
    tasks = [other for other in table.having("task") if other is not column]
    lists_tasks = bool(tasks) and share(ids_in(table, tasks[0]), cells) > 0.6
    fits = {
        "predecessors successors": lists_tasks,
        "time": is_numeric,
        "task": not repeats and (are_whole or not is_numeric),
        "name": not is_numeric,
        "sd variance setup drift": is_numeric,
        "workers": is_numeric and are_whole,
        "model group station": repeats and (are_whole or not is_numeric),
        "when": not is_numeric and (repeats or len(cells) < len(table.rows)),
        "allowed": are_whole,
        "together apart": lists_tasks,
        "side current_side": all(known.key(cell) in known.SIDES for cell in cells),
        "walk": is_numeric and len(values) == 1,
    }
    return [role for roles, fit in fits.items() if fit and cells for role in roles.split()]
