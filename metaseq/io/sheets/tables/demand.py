"""The demand: a table of its own, a row among the times, or a few cells that name the models."""

import math
import re
from fractions import Fraction
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from metaseq.core.errors import listing, quoted
from metaseq.io.sheets import vocabulary as known
from metaseq.io.sheets.cells.grid import Cell
from metaseq.io.sheets.tables.headings import Models, heading
from metaseq.io.sheets.tables.links import id_text
from metaseq.io.sheets.tables.numbers import Numbers, is_number, stands_for_number
from metaseq.io.sheets.tables.table import Column, Row, Table
from metaseq.io.sheets.vocabulary import is_total, key, words

SHARES = {"mix", "share", "ratio"}
FILLERS = {"per", "day", "daily", "shift", "week", "total", "of", "for", "year", "annual", "model"}
OF_MODELS = (None, "time", "ignore", "drift")
"""The roles that a header may seem to have when it names a model, such as Window."""


class Entry(NamedTuple):
    model: str
    row: Row
    column: int
    text: Cell | None = None
    """The units, where they are only a part of the cell."""
    day: str | None = None
    label: Cell = ""
    """The header or the label, which may say for what period the units are."""
    is_order: bool = False
    """Whether a model may have several such entries, which add up."""

    @property
    def cell(self) -> Cell:
        return self.row.cells.get(self.column, "") if self.text is None else self.text


def _model_in_label(label: Cell) -> str:
    """What is left of "Demand Eco per day"."""
    pieces = re.findall(r"[^\s_:()]+", heading(label).label)
    return " ".join(p for p in pieces if key(p) not in known.ROLES and key(p) not in FILLERS)


def is_demand_row(row: Row, among_tasks: bool) -> bool:
    """Whether a row is a label such as "Demand" followed by numbers, or by `A=3, B=2`."""
    if heading(row.first).role not in ("demand", "quantity") or len(words(row.first)) > 4:
        return False
    if among_tasks and _model_in_label(row.first):
        return False
    rest = [cell for cell in row.cells.values() if cell != row.first]
    numbers = sum(map(stands_for_number, rest))
    has_pairs = any(re.search(r"= ?\d", str(cell)) for cell in rest)
    return has_pairs or (numbers > 0 and len(rest) - numbers <= 1)


def beside_models(table: Table) -> dict[str, int]:
    """The demand in a column of a table that has a row for each task and model."""
    model, units = table.one("model"), table.one("demand")
    if not model or not units:
        return {}
    rows = {(id_text(row.get(model)), row.get(units)): row for row in table.rows}
    filled = [(name, row) for (name, count), row in rows.items() if name and count != ""]
    return demand_of([Entry(name, row, units.index) for name, row in filled])


def row_entries(row: Row, neighbours: list[Row]) -> list[Entry]:
    """A demand row's numbers, under the names in the first of `neighbours` that has them all."""
    for index, cell in row.cells.items():
        if pairs := re.findall(r"([^,;=]+)=\s*([\d.]+%?)", str(cell)[:10_000]):
            return [Entry(model.strip(), row, index, units) for model, units in pairs]
    spots = [index for index, cell in row.cells.items() if stands_for_number(cell)]
    model = _model_in_label(row.first)
    texts = [
        cell for cell in row.cells.values() if cell != row.first and not stands_for_number(cell)
    ]
    if len(spots) == 1 and (model or texts):
        return [Entry(model or str(texts[0]), row, spots[0])]
    for other in neighbours:
        names = [other.cells.get(index, "") for index in spots]
        is_header = heading(other.first).role in ("task", "number", "part", "model", "station")
        if (
            len(set(names)) == len(names)
            and "" not in names
            and (is_header or not any(map(is_number, names)))
        ):
            found = [(heading(name), index) for name, index in zip(names, spots, strict=True)]
            return [
                Entry(name.label, row, index, label=row.first)
                for name, index in found
                if name.label and name.role in OF_MODELS and not is_total(name.label)
            ]
    return []


def demand_columns(table: Table) -> tuple[Column, Column]:
    """The models and their units."""
    found = [c for c in table.having("demand", "quantity") if table.filled(c)]
    counts = [c for c in found if not SHARES.intersection(words(c.text)) and "%" not in c.text]
    found = [c for c in found if c.chosen] or counts or found
    found = found or [
        c for c in table.having(None)[table.columns[0].role is None :] if table.is_numeric(c)
    ]
    if not found:
        numeric = [column for column in table.columns if table.is_numeric(column)]
        raise table.error(None, "no column has the demand; add one", table.fixes("demand", numeric))
    if len(found) > 1:
        message = f"the demand may be in {listing(found)}; keep one"
        raise table.error(found[0], message, table.fixes("demand", found))
    rest = [column for column in table.columns if column not in found]
    rest = [column for column in rest if not known.says_order(column.text)] or rest
    items = table.having("part") + table.having("number") if table.kind != "demand" else []
    others = table.having("model") or items or table.having("name") or rest
    if not others:
        raise table.error(None, "no column has the models; add one")
    others = [column for column in others if column.chosen] or others
    found[0].role, others[0].role = "demand", "model"
    return others[0], found[0]


def table_entries(table: Table) -> list[Entry]:
    table.check_widths()
    if table.kind == "orders" and not table.having("quantity", "demand"):
        model = table.having("model")[0]
        rows = [row for row in table.rows if not row.is_title and not is_total(row.first)]
        return [Entry(id_text(r.get(model)), r, model.index, 1, is_order=True) for r in rows]
    model, units = demand_columns(table)
    is_order = heading(units.text).role != "demand" or len(table.columns) > 2
    entries: list[Entry] = []
    previous = table.header
    day = next(
        (
            column
            for column in table.columns
            if known.DAY & {*words(column.text)} and column is not units
        ),
        None,
    )
    if len({row.get(model) for row in table.rows}) == len(table.rows):
        day = None
    for row in table.rows:
        name = id_text(row.get(model))
        is_remark = row.is_title and (
            row.number > previous.number + 1 or len(name.split()) > 3 or len(row.cells) > 1
        )
        if name and not is_total(name) and not is_remark:
            entries.append(
                Entry(name, row, units.index, None, str(row.get(day)), units.text, is_order)
            )
        elif (
            not name
            and row is not table.rows[-1]
            and is_number(row.get(units))
            and row.get(units) not in (0, "0")
        ):
            raise row.error(model.index, "the row has a demand and no model; type its name")
        previous = row
    return entries


def entries_by_name(rows: list[Row], models: Models | None) -> list[Entry]:
    """Numbers beside or below the names of `models`, or without those, of any text."""

    def named(cell: Cell) -> bool:
        if models:
            return models.find(id_text(cell)) is not None
        return not is_number(cell) and not is_total(cell)

    beside = []
    for row in rows:
        spots = [index for index, cell in list(row.cells.items())[1:] if stands_for_number(cell)]
        if named(row.first) and len(spots) == 1:
            beside.append(Entry(id_text(row.first), row, spots[0]))
    for upper, lower in pairwise(rows):
        spots = [
            i
            for i, c in upper.cells.items()
            if named(c) and stands_for_number(lower.cells.get(i, ""))
        ]
        if len(spots) > max(len(beside), 1) and len(rows) < 6 and lower is rows[-1]:
            return [Entry(id_text(upper.cells[index]), lower, index) for index in spots]
    return beside if len(beside) > (models is not None) else []


def period_of(entries: list[Entry]) -> str | None:
    """The period that a demand is for, or "share" if it only gives the mix."""
    cells = [entry.cell for entry in entries]
    label = entries[0].label
    is_broken = any("%" in str(c) or re.fullmatch(r"0[.,]\d+", str(c)) for c in cells)
    if is_broken or "%" in str(label) or SHARES.intersection(words(label)):
        return "share"
    return known.period_in(label)


def demand_of(entries: list[Entry]) -> dict[str, int]:
    """Whole units by model. Shares, such as 60% and 40%, become the least whole numbers."""
    cells = [entry.cell for entry in entries]
    units = partial(Numbers(cells).amount, what="a demand", whole=True)
    found: dict[str, float] = {}
    for entry, cell in zip(entries, cells, strict=True):
        if entry.model in found and not entry.is_order:
            raise entry.row.error(
                None, f"the demand of {quoted(entry.model)} stands twice; keep one"
            )
        count = entry.row._replace(cells={entry.column: cell}).read(entry.column, units)
        found[entry.model] = found.get(entry.model, 0) + count
    broken = [entry for entry in entries if not isinstance(found[entry.model], int)]
    if not broken:
        return {model: int(count) for model, count in found.items()}
    total = sum(found.values())
    if not any(math.isclose(total, whole, rel_tol=0.011) for whole in (1, 100)):
        raise broken[0].row.error(
            broken[0].column,
            f"a demand of {found[broken[0].model]:g} is not whole; "
            "give whole units, or shares that add up to 100%",
        )
    shares = {model: Fraction(n / total).limit_denominator(1000) for model, n in found.items()}
    scale = math.lcm(*(share.denominator for share in shares.values()))
    return {model: int(share * scale) for model, share in shares.items()}
