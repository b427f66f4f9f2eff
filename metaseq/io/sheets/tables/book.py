"""A file sorted into tables, settings and demands."""

from collections.abc import Iterable, Sequence

from metaseq.io.sheets.cells.grid import Cell, Grid
from metaseq.io.sheets.tables import days, demand
from metaseq.io.sheets.tables.choices import Choices
from metaseq.io.sheets.tables.demand import Entry
from metaseq.io.sheets.tables.finding import header_kind, panels, split_tables, upright
from metaseq.io.sheets.tables.header_rows import name_columns
from metaseq.io.sheets.tables.headings import LINE_WIDE, Models, heading, setting_name
from metaseq.io.sheets.tables.numbers import is_number
from metaseq.io.sheets.tables.option_lists import OptionList, day_size_in, take_lists, without
from metaseq.io.sheets.tables.record import TEXT, UNKNOWN_SETTING, Record
from metaseq.io.sheets.tables.settings import (
    Setting,
    is_further_setting,
    is_loose,
    settings_below,
    settings_in,
    unknown_in,
)
from metaseq.io.sheets.tables.table import Row, Table, is_words
from metaseq.io.sheets.vocabulary import VALUE, sheet_kind, words


class Book:
    def __init__(
        self, grids: list[Grid], chosen: Sequence[tuple[str, str]] = (), hidden: Sequence[Grid] = ()
    ) -> None:
        """`chosen` are the pairs of `--columns`, and `hidden` the hidden sheets to read too."""
        self.grids = grids
        self.choices, self.record = Choices(list(chosen), grids), Record(grids)
        self._role_of = self.choices.role_of
        self.tables: list[Table] = []
        self.panels: list[list[Row]] = []
        """The rows of each sheet, or of each part of one, without the settings."""
        self.settings: list[Setting] = []
        self.demands: list[list[Entry]] = []
        self.spent: set[int] = set()
        """The `id` of each row that was read, though not by the roles of its table's columns."""
        self.has_demand = False
        self.demand_period: str | None = None
        self.days: list[str] = []
        """Those that have a demand each. `day` is the one that was read."""
        self.day: str | None = None
        self._labelled: list[tuple[Row, list[Setting]]] = []
        sheets = self.choices.sheets
        kept = [grid for grid in grids if grid.name not in self.choices.dropped]
        kept = [g for g in kept if not g.hidden or g in hidden or g.name in sheets] or kept
        data = [grid for grid in kept if grid.name in sheets or sheet_kind(grid.name) != "notes"]
        self.lists: list[OptionList] = []
        self.day_size: tuple[Row, int] | None = None
        """The cell with a day's units, which only a line with take rates has beside its mix."""
        for grid in self._take_options(data or kept):
            for rows in panels(upright(grid), self._stands_alone):
                self._sort(rows)

    def _take_options(self, grids: list[Grid]) -> list[Grid]:
        """Take out the lists of options, and give what is left of the sheets."""
        rests = {}
        for grid in grids:
            lists, rests[grid] = take_lists(grid)
            self.lists += lists
        for grid, rest in rests.items() if any("rate" in o.columns for o in self.lists) else ():
            if not self.day_size and (row := day_size_in(rest)):
                self.day_size, rests[grid] = (row, max(row.cells)), without(rest, [row])
        self.grids = [rests.get(grid, grid) for grid in self.grids]
        return list(rests.values())

    def _stands_alone(self, rows: list[Row]) -> bool:
        for at, row in enumerate(rows[:20]):
            kind, roles = header_kind(row, self._role_of), {*map(self._role_of, row.cells.values())}
            if days.is_header(row) and not days.day_in(row.first):
                return True
            if kind == "arcs" and all(len(r.cells) >= len(row.cells) for r in rows[at:]):
                return True
            if kind in ("demand", "rules", "setup") and len(roles - {None}) > 1:
                return True
            if ("task" in roles and kind) or (settings_in(row, inside=True) and len(rows) < 20):
                return True
        return False

    def _sort(self, rows: list[Row]) -> None:
        kept, demand_rows = self._take_labelled(self._take_days(rows))
        tables = split_tables(kept, self._role_of)
        self.panels.append(kept)
        for table in tables:
            self.adopt(table)
        singles: list[Entry] = []
        for row, at in demand_rows:
            around = [t for t in tables if t.header.number < row.number][-1:] + tables[:1]
            near = [*map(_header_row, around), *kept[max(at - 1, 0) : at + 1]]
            entries = demand.row_entries(row, near)
            if len(entries) == 1:
                singles += entries
            elif entries:
                self.demands.append(entries)
        if len(singles) > 1:
            self.demands.append(singles)

    def _take_days(self, rows: list[Row]) -> list[Row]:
        """Take out each demand for several days, and give the other rows."""
        if self.choices.names("demand"):
            return rows
        for block, entries in list(days.tables_in(rows)):
            header, spent = block[0], {row.number for row in block}
            is_named = heading(header.first).role in ("model", "demand")
            is_named |= sheet_kind(header.grid.name) == "demand"
            if is_named or self.names_models(header.grid, spent, entries):
                self.demands.append(entries)
                rows = [row for row in rows if row.number not in spent]
        return rows

    def names_models(self, own: Grid, spent: set[int], entries: list[Entry]) -> bool:
        """Whether a table's names stand elsewhere too, as models do, or it is all there is."""
        names = Models([entry.model for entry in entries])
        others = {
            cell
            for grid in self.grids
            for number, row in enumerate(grid.rows[:100])
            if grid is not own or number not in spent
            for cell in row[:100]
            if cell != ""
        }
        found = {names.find(str(cell)) for cell in others} - {None}
        return len(others) < 3 or 2 * len(found) > len(names.names)

    def _take_labelled(self, rows: list[Row]) -> tuple[list[Row], list[tuple[Row, int]]]:
        """Take the settings out. Gives the other rows, and the demand's with their place there."""
        kept: list[Row] = []
        demand_rows = []
        inside = False
        for at, row in enumerate(rows):
            found = settings_in(row, inside)
            follows = bool(self._labelled) and self._labelled[-1][0] is rows[at - 1]
            if (
                any(s.name in LINE_WIDE for s in found)
                and not (follows and rows[at - 1].number + 1 == row.number)
                and self._is_element(rows, at, inside)
            ):
                found = []
            if not found and not inside and kept and kept[-1].number + 1 == row.number:
                below = list(settings_below(kept[-1], row))
                is_alone = at + 1 == len(rows) or rows[at + 1].number > row.number + 1
                is_whole = len(below) == len(kept[-1].cells)
                if below and (is_whole or (is_alone and not header_kind(kept[-1], self._role_of))):
                    found, labels = below, kept.pop()
                    for index in labels.cells.keys() - {setting.column for setting in below}:
                        self.not_understood(labels, index, labels.cells[index])
            if inside and not found and is_further_setting(row, rows[at - 1], follows):
                self._labelled.append((row, []))
                continue
            self.settings += found
            if found and not demand.is_demand_row(row, inside):
                self._labelled.append((row, found))
            if demand.is_demand_row(row, inside):
                demand_rows.append((row, len(kept)))
            elif not found:
                has_numbers = any(map(is_number, row.cells.values()))
                under_tasks = bool(kept) and self._role_of(kept[-1].first) == "task"
                inside = inside or (has_numbers and (len(row.cells) > 2 or under_tasks))
                kept.append(row)
        return kept, demand_rows

    def _is_element(self, rows: list[Row], at: int, inside: bool) -> bool:
        """Whether a row such as "Walk, 4" is a piece of work in a table, and not the setting."""
        row, start = rows[at], max(at - 20, 0)
        near = enumerate(rows[start : at + 20], start)
        block = [other for n, other in near if other.number - row.number == n - at and n != at]
        plain = [other for other in block if not settings_in(other, inside)]
        kinds = ["tasks", "models"]
        if setting_name(row.first) == "drift" and is_loose(row.first):
            kinds += ["demand", "parts", "orders"]  # A model or a part may be called Window.
        headers = [other for other in plain if header_kind(other, self._role_of) in kinds]
        headers = [header for header in headers if not settings_in(header)]
        end = next((o.number for o in headers if o.number > row.number), row.number + 20)
        data = [other for other in plain if other.number < end and not is_words(other)]
        is_bare = len(words(row.first)) < 2 or not settings_in(row, inside=True)
        is_after_setting = any(own is other for own, _ in self._labelled[-20:] for other in block)
        is_in_table = inside and len(data) > 2 and not is_after_setting
        if is_in_table or any(header.number < row.number for header in headers):
            is_last = not data or data[-1].number < row.number
            return is_bare or is_loose(row.first) or not is_last
        is_headed = any(VALUE.intersection(words(other.first)) for other in plain)
        return is_bare and len(data) > 1 and len(plain) == len(block) and not is_headed

    def adopt(self, table: Table) -> None:
        name_columns(table)
        self.choices.apply_headers(table)
        if table.rows:
            self.tables.append(table)

    def may_have_tasks(self, grid: Grid) -> bool:
        return not self.choices.sheets or grid.name in self.choices.sheets

    def of_kind(self, *kinds: str) -> list[Table]:
        return [table for table in self.tables if table.kind in kinds]

    def spare_rows(self, taken: Iterable[Table]) -> list[list[Row]]:
        """Each panel's rows that are in none of these tables."""
        spent = {id(row) for table in taken for row in (table.header, *table.typed_rows)}
        rests = ([row for row in rows if id(row) not in spent] for rows in self.panels)
        return [rows for rows in rests if rows]

    def rows_above(self, table: Table) -> list[Row]:
        """The few rows before a table that are in no other table of tasks."""
        spare = self.spare_rows(self.of_kind("tasks"))
        tops = [t.header.number for t in self.of_kind("tasks") if t.grid is table.grid]
        start = max((top for top in tops if top < table.header.number), default=-1)
        rows = (row for rows in spare for row in rows if row.grid is table.grid)
        return [row for row in rows if start < row.number < table.header.number][-4:]

    def not_understood(self, row: Row, index: int, label: Cell) -> None:
        self.record.leave_cell(row, index, label, UNKNOWN_SETTING)

    def note_the_rest(self, spare: Iterable[list[Row]]) -> None:
        """Name the unknown labels beside the settings, and what the unread rows hold."""
        self.record.used |= {setting.row.grid.name for setting in self.settings}
        for row, found in self._labelled:
            for index, label in unknown_in(row, found):
                self.not_understood(row, index, label)
        passed = {id(row) for t in self.tables if t.having("task") for row in t.typed_rows}
        for rows in spare:
            is_used = rows[0].grid.name in self.record.used
            for row in (row for row in rows if id(row) not in self.spent):
                is_short = len(row.cells) < 5 and len(rows) < 30 and id(row) not in passed
                labels = list(unknown_in(row, [])) if is_short else []
                for index, label in labels:
                    self.not_understood(row, index, label)
                if is_used and not labels and not self._heads_something(row):
                    self.record.leave_cell(row, min(row.cells), row.first, TEXT)

    def _heads_something(self, row: Row) -> bool:
        """Whether a row is a header above settings, or the half of one above a table."""
        below = [s.row for s in self.settings] + [table.header for table in self.tables]
        above = [table.header for table in self.tables]
        is_near = any(r.grid is row.grid and r.number == row.number + 1 for r in below)
        is_near |= any(r.grid is row.grid and r.number == row.number - 1 for r in above)
        return is_near and not row.is_title


def _header_row(table: Table) -> Row:
    return table.header._replace(cells={c.index: c.text for c in table.columns if c.text})
