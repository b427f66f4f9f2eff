"""What a book says of a line's options: take rates, variants, conditions and ratio rules."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import partial
from typing import Any

from metaseq.core.errors import InputError, listing, quoted
from metaseq.io.sheets.cells.grid import Cell, Grid, Percent
from metaseq.io.sheets.instance.conditions import JOINTS, NEGATION, Words, folded
from metaseq.io.sheets.instance.ratios import rules_of, whole_number
from metaseq.io.sheets.tables.book import Book
from metaseq.io.sheets.tables.links import id_text
from metaseq.io.sheets.tables.numbers import Numbers, check_sound, is_number
from metaseq.io.sheets.tables.option_lists import OptionList, option_role
from metaseq.io.sheets.tables.table import Column, Table
from metaseq.io.sheets.vocabulary import EVERY_UNIT, is_none, is_total, key
from metaseq.problems.conditions import words_of
from metaseq.problems.instance import scaled_demand

NO_OPTIONS = "as the file has no take rates (add a table Option, Take rate, or give --orders)"


class Options:
    def __init__(self, book: Book, of_orders: Iterable[str] | bool | None) -> None:
        """`of_orders` are the options that orders will bring, or True if they may bring any."""
        self.book = book
        self.rates = _rates([*book.lists, *filter(None, map(_rates_beside_tasks, self.tables))])
        self.variants = _variants(book.lists, Words(self.rates, is_open=True))
        built = [option for variant in self.variants.values() for option in variant["options"]]
        self.options = [
            *self.rates,
            *built,
            *(of_orders if isinstance(of_orders, Iterable) else ()),
        ]
        self.is_open = of_orders is True
        is_exported = any(setting.name == "format" for setting in book.settings)
        self.are_expected = bool(self.options) or of_orders is not None or is_exported
        self.names = Words(self.options)

    @property
    def tables(self) -> list[Table]:
        return self.book.of_kind("tasks")

    def by_model(self, demand: Mapping[str, Any]) -> dict[str, Any]:
        """A demand that may name variants, for their models: only these have times."""
        if not self.variants:
            return dict(demand)
        mix: Counter[str] = Counter()
        for name, units in demand.items():
            mix[self.variants[name]["model"] if name in self.variants else name] += units
        return dict(mix)

    def mark_conditions(self) -> None:
        """Give the role `when`, by the header or else by the cells, before any role is guessed."""
        for table in self.tables if self.are_expected else ():
            taken = ("task", "number", "name", "time", "take_rate")
            free = [c for c in table.columns if not c.chosen and c.role not in taken]
            shares = {column: self._share_known(table, column) for column in free}
            headed = _headed_for_options(table)
            found = [column for column in headed if shares[column] > 0.5] or headed[:1]
            found = found or [column for column in free if shares[column] > 0.7][:1]
            for column in () if table.having("when") else found:
                column.role = "when"
            table.one("when")

    def _share_known(self, table: Table, column: Column) -> float:
        cells = [cell for cell in table.filled(column) if key(cell) not in EVERY_UNIT]
        parts = [NEGATION.sub("", JOINTS.split(str(cell))[0].strip()) for cell in cells[:300]]
        return sum(bool(self.names.find(part)) for part in parts) / max(len(parts), 1)

    def know_models(self, models: Iterable[str]) -> Words:
        """Where no option is known, a column of conditions is read only if it names models."""
        self.names = Words([*self.options, *models], self.is_open, "or give it a take rate")
        for table in () if self.are_expected else self.tables:
            for column in _headed_for_options(table):
                column.role, column.why = "ignore", "the file has no take rates"
                with suppress(InputError):
                    if all([*map(self.names.condition, table.filled(column))]):
                        column.role = "when"
                if column.role != "when":
                    note = f"{column} is NOT USED and every unit gets every task, {NO_OPTIONS}"
                    self.book.record.notes.append(note)
        return self.names

    def day_size(self, demand: dict[str, int]) -> dict[str, int]:
        """The demand for a day of the stated size, if the file has only a mix or no models."""
        if not self.book.day_size:
            return demand
        row, index = self.book.day_size
        units, total = row.read(index, whole_number), sum(demand.values())
        if total != units and self.book.has_demand and self.book.demand_period != "share":
            self.book.record.note(row.grid, f"{quoted(row.first)} not used: the demand is {total}")
            return demand
        self.book.demand_period = None
        self.book.record.note(row.grid, f"a day of {units:,} units")
        return scaled_demand(demand, units)

    def fields(self, tasks: Iterable[dict[str, Any]]) -> dict[str, Any]:
        record, rules = self.book.record, []
        try:
            rules = [rule.to_dict() for rule in rules_of(self.book.lists, self.names)]
        except InputError as error:
            if self.are_expected:
                raise
            fault = str(error).partition("; ")[0]
            record.notes.append(f"the ratio rules are NOT USED ({fault}), {NO_OPTIONS}")
        said: dict[Grid, list[str]] = {}
        for one in self.book.lists:
            topics = [topic for topic in one.topics if rules or topic != "ratio rules"]
            topics += [f"not used = {listing(map(quoted, one.unused))}"] * bool(one.unused)
            for topic in topics:
                said.setdefault(one.rows[0].grid, []).append(topic)
        for grid, topics in said.items():
            record.note(grid, ", ".join(dict.fromkeys(topics)))
        named = {word for task in tasks if task.get("when") for word in words_of(task["when"])}
        if idle := [quoted(option) for option in self.rates if option not in named]:
            record.notes.append(f"no task depends on {listing(idle, 6)}")
        found = {"take_rates": self.rates, "variants": self.variants, "rules": rules}
        return {name: value for name, value in found.items() if value}


def _headed_for_options(table: Table) -> list[Column]:
    columns = (c for c in table.having(None, "ignore") if not c.chosen and not c.model)
    return [c for c in columns if option_role(c.text) == "option" and table.filled(c)]


def _rates_beside_tasks(table: Table) -> OptionList | None:
    """A rate counts beside a single option. That of another condition follows from those."""
    rates = [c for c in table.having(None) if option_role(c.text) == "rate" and not c.chosen]
    if not rates or not (options := table.having("when") or _headed_for_options(table)):
        return None
    rates[0].role = "take_rate"
    rows = [
        row
        for row in table.rows
        if not (is_none(name := str(row.get(options[0]))) or is_none(row.get(rates[0])))
        and not (row.is_title or key(name) in EVERY_UNIT)
        and not (JOINTS.search(name) or NEGATION.match(name))
    ]
    return OptionList(table.header, {"option": options[0].index, "rate": rates[0].index}, rows)


def _rates(lists: list[OptionList]) -> dict[str, float]:
    rates: dict[str, float] = {}
    spellings: dict[str, str] = {}
    for one in (one for one in lists if "rate" in one.columns):
        option, index = one.columns["option"], one.columns["rate"]
        rows = [row for row in one.rows if not is_none(row.cells.get(index, ""))]
        cells = [row.cells[index] for row in rows]
        numbers = Numbers(cells, rows[0].grid.separator if rows else None)
        says_percent = one.header and re.search("(?i)%|percent", str(one.header.cells[index]))
        bare = [cell for cell in cells if not isinstance(cell, Percent) and "%" not in str(cell)]
        above_one = sum(not re.match(r"0|1$|[.,]", str(cell)) for cell in bare)
        parse = partial(_rate, numbers, bool(says_percent) and 2 * above_one >= len(bare))
        for row in rows:
            if not (name := " ".join(id_text(row.cells.get(option, "")).split())):
                raise row.error(option, "the take rate has no option; type its name")
            if is_total(name) and len(name.split()) == 1:
                continue
            name, rate = spellings.setdefault(folded(name), name), row.read(index, parse)
            if rates.setdefault(name, rate) != rate:
                message = f"{quoted(name)} has the take rate {rates[name]:g} elsewhere; keep one"
                raise row.error(index, message)
    return rates


def _rate(numbers: Numbers, in_percent: bool, cell: Cell) -> float:
    """With `in_percent`, a bare 28 is 28%."""
    check_sound(cell)
    if is_number(cell) and not str(cell).startswith(("-", "\u2212")):
        is_bare = not isinstance(cell, Percent) and "%" not in str(cell)
        rate = numbers.amount(cell, "a take rate")
        rate = float(f"{rate / 100:.12g}") if in_percent and is_bare else rate
        if rate <= 1:
            return float(f"{rate:.12g}") if "%" in str(cell) else rate
    shown = f"{100 * cell:g}%" if isinstance(cell, Percent) else cell
    raise InputError(f"{quoted(shown)} is no take rate from 0 to 1; for 28%, type 28% or 0.28")


def _variants(lists: list[OptionList], names: Words) -> dict[str, dict[str, Any]]:
    variants: dict[str, dict[str, Any]] = {}
    for one in (one for one in lists if "variant" in one.columns):
        for row in one.rows:
            name, model, listed = (
                id_text(row.cells.get(one.columns[role], ""))
                for role in ("variant", "model", "option")
            )
            if name in variants:
                raise row.error(None, f"variant {quoted(name)} stands twice; keep one")
            parts = re.split(";" if ";" in listed else ",", listed)
            parts = [] if is_none(listed) and not names.find(listed) else parts
            options = [names.learn(part.strip()) for part in parts if part.strip()]
            variants[name] = {"model": model or name, "options": options}
    return variants
