"""A day's orders, from a CSV file or a workbook with a row for each order."""

import logging
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import TypeVar

from metaseq.core.errors import InputError, choices, listing, quoted, within
from metaseq.io.clock_times import Moment, read_moment
from metaseq.io.orders import facts, finding
from metaseq.io.orders.finding import in_row
from metaseq.io.orders.options import (
    Spellings,
    find_options,
    listed_options,
    options_in,
    spelling_key,
    tick_columns,
)
from metaseq.io.sheets.grids import Cell, Grid, read_grids
from metaseq.io.sheets.tables.headings import Models
from metaseq.io.sheets.tables.links import id_text
from metaseq.io.sheets.tables.numbers import Numbers, check_sound, is_number
from metaseq.io.sheets.tables.table import Column, Row
from metaseq.io.sheets.vocabulary import is_none, is_total
from metaseq.problems.conditions import Unit
from metaseq.problems.instance import MOST_UNITS

T = TypeVar("T")
LISTED_APART = ("order", "model", "quantity", "position", "worked out anew")
"""The roles of the columns that a launch list writes itself."""


@dataclass(frozen=True)
class Order:
    id: str
    model: str
    """As the line spells it. It is empty where there is neither a line nor a model."""
    quantity: int
    further: tuple[Cell, ...] = ()
    """Its cells under `Orders.further`."""
    options: frozenset[str] = frozenset()
    colour: str | None = None
    launched: bool = False
    blocked: bool = False
    not_before: Moment | None = None
    due: Moment | None = None
    rush: bool = False
    position: int | None = None
    """Its place in the launch list that it was read from."""
    release_cell: str = field(default="", compare=False)
    """Where `not_before` stands in the file."""

    @property
    def unit(self) -> Unit:
        return Unit(self.model or None, self.options)

    @property
    def is_held(self) -> bool:
        """Whether it is blocked, and nothing says until when."""
        return self.blocked and not self.not_before


@dataclass(frozen=True)
class Orders:
    orders: tuple[Order, ...]
    """In the order of the file."""
    further: tuple[str, ...] = ()
    """The headers of all columns but those for the id, the model and the quantity."""
    quantity_header: str | None = None
    notes: list[str] = field(default_factory=list)
    """Sentences on what was not understood, or is missing."""

    @property
    def demand(self) -> dict[str, int]:
        """The units of each model that has an order."""
        units: dict[str, int] = {}
        for order in self.orders:
            units[order.model] = units.get(order.model, 0) + order.quantity
        return units

    @property
    def units(self) -> list[Unit]:
        """One for each unit of each order, in the order of the file."""
        return [order.unit for order in self.orders for _ in range(order.quantity)]

    @property
    def facts(self) -> list[str]:
        """What some order says beside its model and its quantity, in words."""
        names = {
            "options": "options",
            "colour": "colours",
            "launched": "launched orders",
            "blocked": "blocked orders",
            "not_before": "times not to launch before",
            "due": "due times",
            "rush": "rush orders",
            "position": "planned places",
        }
        return [text for name, text in names.items() if any(getattr(o, name) for o in self.orders)]


def read_orders(
    path: str | Path, models: Iterable[str] = (), *, options: Collection[str] | None = None
) -> Orders:
    """Read the orders for a line that makes `models` with `options`.

    Without `models`, any model is taken. Without `options`, so is any option, and every column of
    ticks is one. Without an id, an order has its number.
    """
    return OrderFile(path, models).read(options)


class OrderFile:
    """A file's list of orders, before it is settled which of its words are options."""

    def __init__(
        self,
        path: str | Path,
        models: Iterable[str] = (),
        variants: Iterable[str] = (),
        sheets: list[Grid] | None = None,
    ) -> None:
        """It looks at the given `sheets` of the file, or else at all that are shown."""
        own = list(models)
        self.path, self.models = path, Models([*own, *variants])
        self.only_model = own[0] if len(own) == 1 else None
        with within(path):
            self.sheets = sheets or [g for g in read_grids(Path(path)) if g.rows and not g.hidden]
            self.table = table = finding.order_table(
                self.sheets, self.models, needs_model=len(own) > 1
            )
            facts.find_facts(table)
            finding.find_quantity(table, tick_columns(table))
            finding.find_id(table, [c for c in tick_columns(table) if table.filled(c)])
        self.listed, ticks = listed_options(table), tick_columns(table)
        self.in_use = [*(column.text for column in ticks if table.filled(column)), *self.listed]
        """The options of its orders, if every list and every column of ticks has options."""
        self.offered = [*self.in_use, *(column.text for column in ticks)]
        """The same, with the headers of empty columns."""
        self.model_names = [
            id_text(cell) for c in table.having("model") for cell in dict.fromkeys(table.filled(c))
        ]

    def read(self, options: Collection[str] | None) -> Orders:
        """Call it once. It logs how each column was read."""
        table, known = self.table, Spellings(self.in_use if options is None else options)
        with within(self.path):
            find_options(table, known)
            reader = _Rows(self, known)
            orders = reader.orders()
        further = [column for column in table.columns if column.role not in LISTED_APART]
        logging.getLogger("metaseq").warning("%s: %s", self.path, reader.summary())
        headers = tuple(column.text or f"Column {column.letter}" for column in further)
        quantity = table.one("quantity")
        return Orders(orders, headers, quantity.text if quantity else None, reader.notes())


class _Rows:
    def __init__(self, file: OrderFile, options: Spellings) -> None:
        table, self.models, self.only_model = file.table, file.models, file.only_model
        self.table, self.options = table, options
        self.column = {column.role: column for column in table.columns}
        if (ids := self.column.get("order")) and not any(row.get(ids) != "" for row in table.rows):
            del self.column["order"]  # As in the launch list of a day that had no orders.
        quantity = self.column.get("quantity")
        self.numbers = Numbers(table.filled(quantity) if quantity else [])
        self.further = [column for column in table.columns if column.role not in LISTED_APART]
        self.longest_id = (
            max((len(str(c).split()) for c in table.filled(ids)), default=0) if ids else 0
        )
        self.spelt: dict[tuple[str, str], str] = {}
        self.unknown: dict[str, dict[str, None]] = {"status": {}, "priority": {}}
        self.skipped: list[int] = []

    def orders(self) -> tuple[Order, ...]:
        orders: list[Order] = []
        seen: dict[str, Row] = {}
        for row in self.table.rows:
            if self._is_no_order(row):
                self.skipped.append(row.number + 1)
                continue
            orders.append(order := self._order(row, len(orders) + 1))
            # A launch list has a row for each unit of an order.
            if seen.setdefault(order.id, row) is not row and "position" not in self.column:
                raise InputError(
                    f"{in_row(row, self.column.get('order'))}: order {quoted(order.id)} is also in "
                    f"row {seen[order.id].number + 1}; give each row its own id"
                )
        if not orders:
            raise self.table.error(None, "no orders stand under this header; add them")
        return tuple(orders)

    def _is_no_order(self, row: Row) -> bool:
        """Whether a row is a remark or a total."""
        text, model = str(row.first), id_text(row.get(self.column.get("model")))
        if self.models.find(model):
            return False
        if self.models.names and not self.only_model:
            return (row.is_title and len(text.split()) > 2) or is_total(text)
        is_remark = row.is_title and len(text.split()) > max(self.longest_id, 2)
        return is_remark or (is_total(text) and not any(map(str.isdigit, text)))

    def _read(self, row: Row, column: Column, parse: Callable[[Cell], T]) -> T:
        try:
            check_sound(cell := row.get(column))
            return parse(cell)
        except InputError as error:
            raise InputError(f"{in_row(row, column)}: {error}") from None

    def _fact(self, row: Row, role: str, parse: Callable[[Cell], T]) -> T | None:
        column = self.column.get(role)
        return self._read(row, column, parse) if column and not is_none(row.get(column)) else None

    def _order(self, row: Row, number: int) -> Order:
        ids, model, quantity = map(self.column.get, ("order", "model", "quantity"))
        statuses = {
            self._read(row, column, partial(self._status, column.text))
            for column in self.table.having("status")
        }
        return Order(
            id=self._read(row, ids, _order_id) if ids else str(number),
            model=self._read(row, model, self._model) if model else self._model(""),
            quantity=self._read(row, quantity, self._units) if quantity else 1,
            further=tuple(row.get(column) for column in self.further),
            options=options_in(row, self.table, self.options),
            colour=self._fact(row, "colour", partial(self._first_spelling, "colour")),
            launched="launched" in statuses,
            blocked="blocked" in statuses and "launched" not in statuses,
            not_before=self._fact(row, "not before", read_moment),
            due=self._fact(row, "due", read_moment),
            rush=bool(self._fact(row, "priority", self._is_rush)),
            position=self._fact(row, "position", partial(self._units, what="position")),
            release_cell=in_row(row, self.column.get("not before")),
        )

    def _first_spelling(self, role: str, cell: Cell) -> str:
        text = " ".join(id_text(cell).split())
        return self.spelt.setdefault((role, spelling_key(text)), text)

    def _model(self, cell: Cell) -> str:
        names = self.models.names
        if not names:
            return self._first_spelling("model", cell)
        if found := self.only_model if cell == "" else self.models.find(id_text(cell)):
            return found
        what = f"unknown model {quoted(cell)}" if cell != "" else "the order has no model"
        raise InputError(f"{what}; {choices(cell, names)}")

    def _units(self, cell: Cell, what: str = "quantity") -> int:
        is_plain = is_number(cell) and not str(cell).startswith("-")
        units = self.numbers.amount(cell, whole=True) if is_plain else 0
        if not isinstance(units, int) or not 1 <= units <= MOST_UNITS:
            raise InputError(f"{quoted(cell)} is no {what}; type a whole number of at least 1")
        return units

    def _status(self, header: str, cell: Cell) -> str | None:
        if (status := facts.status_of(header, cell)) is None:
            self.unknown["status"][quoted(cell)] = None
        return status

    def _is_rush(self, cell: Cell) -> bool | None:
        if (rush := facts.is_rush(cell)) is None:
            self.unknown["priority"][quoted(cell)] = None
        return rush

    def summary(self) -> str:
        by_role: dict[str | None, list[str]] = {}
        for column in sorted(self.table.columns, key=lambda column: not column.role):
            role = "options" if column.role == "option" else column.role or "carried along"
            by_role.setdefault(role, []).append(f"{column}{f' ({column.why})' * bool(column.why)}")
        parts = [f"{role} = {', '.join(names)}" for role, names in by_role.items()]
        parts += [f"no order in row {listing(self.skipped)}"] * bool(self.skipped)
        return "; ".join(parts)

    def notes(self) -> list[str]:
        notes = []
        if unknown := self.unknown["status"]:
            notes.append(
                f"Orders with the status {listing(unknown)} count as free to launch. If they are "
                "not, type launched or blocked."
            )
        if unknown := self.unknown["priority"]:
            notes.append(f"The priority {listing(unknown)} counts as normal; only rush has a say.")
        headed = {column.label for column in self.table.having("option")}
        lacking = [quoted(name) for name in self.options.names if name not in headed]
        if lacking and "options" not in self.column:
            notes.append(f"The orders have no column for {listing(lacking)}, so none has it.")
        return notes


def _order_id(cell: Cell) -> str:
    if cell == "":
        raise InputError("the order has no id; type one")
    return id_text(cell)
