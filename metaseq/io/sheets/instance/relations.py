"""All that a book says of tasks once they are known: arcs, setup costs and the floor."""

from collections.abc import Sequence
from typing import Any

from metaseq.core.errors import quoted
from metaseq.io.sheets.instance import facts, floor, precedence, setups
from metaseq.io.sheets.instance.conditions import Words
from metaseq.io.sheets.instance.second_file import PrecedenceFile
from metaseq.io.sheets.instance.tasks import TaskRows
from metaseq.io.sheets.roles import columns
from metaseq.io.sheets.tables.book import Book
from metaseq.io.sheets.tables.headings import Models
from metaseq.io.sheets.tables.links import Ids
from metaseq.io.sheets.tables.numbers import Numbers
from metaseq.io.sheets.tables.table import Row, Table
from metaseq.io.sheets.vocabulary import sheet_kind


def further_tables(book: Book, mains: list[Table], roles: Sequence[str]) -> list[Table]:
    """The tables of tasks without times that have a column in one of these roles."""
    tables = [table for table in book.of_kind("tasks") if table not in mains]
    return [table for table in tables if table.having(*roles) and not table.having("time")]


class Relations:
    def __init__(
        self,
        book: Book,
        models: Models,
        tasks: dict[str, dict[str, Any]],
        unit: str | None,
        names: Words,
    ) -> None:
        self.facts = facts.Facts(models, unit, names)
        self.book, self.models, self.tasks = book, models, tasks
        self.ids = Ids(tasks, {name: task["name"] for name, task in tasks.items() if task["name"]})
        self.floor = floor.Floor(book, self.ids)
        self.arcs: set[precedence.Arc] = set()

    def read(
        self,
        mains: list[Table],
        found: dict[str, TaskRows],
        is_u: bool,
        second_file: PrecedenceFile | None,
    ) -> dict[str, Any]:
        """The line's own fields. Those of the tasks are put in place."""
        book = self.book
        further = further_tables(book, mains, (*floor.ROLES, *facts.ROLES, *columns.LINKS, "setup"))
        rows = [(name, row) for name, task in found.items() for row in task.rows]
        for name, own_rows in found.items():
            if name != (label := own_rows.label) and label in found:
                also = found[label].rows[0].number + 1
                self.ids.repeated[label] = f"{own_rows.rows[0].place()} and also in row {also}"
        for table in mains:
            own = {id(row) for row in table.rows}
            self._read_columns(table, [pair for pair in rows if id(pair[1]) in own], True)
        if second_file:
            arcs = second_file.arcs(self.ids)
            self.arcs.update(arcs)
            example = f"{quoted(arcs[0][0])} before {quoted(arcs[0][1])}"
            book.record.notes.append(f"arcs from {second_file.name}, such as {example}")
        for table in further:
            task = columns.find_id_column(table, [*self.tasks])
            columns.find_link_columns(table, task, self.ids)
            is_aside = not table.having(*floor.ROLES, *columns.LINKS, "setup", "when")
            if is_aside and not all(map(self.ids.knows, table.filled(task)[:-1])):
                continue  # A list of other things, such as tools.
            self._read_columns(table, floor.owners(table, self.ids), False)
        self._read_own_tables()
        taken = mains + further + book.of_kind("arcs", "rules", "setup", "demand", "orders")
        unread = [spare for spare in book.spare_rows(taken) if not self._read_spare(spare)]
        book.note_the_rest(unread)
        self.facts.put_into(self.tasks)
        if not self.arcs:
            book.record.notes.append("NO PRECEDENCE found")
        for task_fields in self.tasks.values():
            task_fields["after"] = []
        for first, second in sorted(self.arcs, key=lambda arc: self.ids.row[arc[0]]):
            self.tasks[second]["after"].append(first)
        return self.floor.fields(self.tasks, is_u)

    def _read_columns(self, table: Table, rows: list[tuple[str, Row]], is_main: bool) -> None:
        self.arcs.update(precedence.beside_tasks(table, rows, self.ids))
        self.floor.read_columns(table, rows, is_main)
        self._read_setup_column(table, rows)
        facts.settle_roles(table, self.models)
        self.facts.read(table, rows)
        self.book.record.note_columns(table)
        if table.model and is_main:
            self.book.record.notes[-1] += f"; model {quoted(table.model)}"

    def _read_own_tables(self) -> None:
        book = self.book
        for table in book.of_kind("arcs"):
            self.arcs.update(precedence.in_table(table, self.ids))
            book.record.note_columns(table)
        for table in book.of_kind("rules"):
            asides = [column.index for column in table.having("ignore", "name", "number")]
            self.floor.read_rules(table.rows, None, asides)
            book.record.note(table.grid, "constraints")
        for table in book.of_kind("setup"):
            self._read_setup_table(table)
            book.record.note(table.grid, "setup costs")

    def _read_spare(self, rows: list[Row]) -> bool:
        """Try rows under no known header, on a sheet whose name may say what they are."""
        grid = rows[0].grid
        topic = None if grid.name in self.book.record.used else sheet_kind(grid.name)
        if topic in ("together", "apart", "rules"):
            self.floor.read_rules(rows, None if topic == "rules" else topic)
            self.book.record.note(grid, "constraints")
        elif topic == "setup" and (costs := setups.matrix_costs(rows, self.models)):
            for task in self.tasks.values():
                task["setup"] = costs
            self.book.record.note(grid, "setup costs of every task, from the row to the column")
        elif topic == "arcs" or not self.arcs:
            arcs = precedence.in_spare_rows(self.book, rows, self.ids, topic == "arcs")
            self.arcs.update(arcs)
            return bool(arcs)
        else:
            return False
        return True

    def _read_setup_column(self, table: Table, rows: list[tuple[str, Row]]) -> None:
        if not (column := table.one("setup")) or not (cells := table.filled(column)):
            return
        numbers = Numbers(cells, table.grid.separator)
        costs: dict[str, float] = {}
        for task, row in rows:
            cost = row.read(column.index, lambda cell: numbers.amount(cell, "a setup cost"))
            if column.index in row.cells and costs.setdefault(task, cost) != cost:
                raise row.error(column.index, f"task {quoted(task)} has two setup costs; keep one")
            self.tasks[task]["setup"] = costs.get(task, 0)

    def _read_setup_table(self, table: Table) -> None:
        if not table.having("task"):
            costs = setups.listed_costs(table, table.rows, self.models)
            for fields in self.tasks.values():
                fields["setup"] = costs
            return
        rows: dict[str, list[Row]] = {}
        for task, row in floor.owners(table, self.ids):
            rows.setdefault(task, []).append(row)
        for task, own in rows.items():
            self.tasks[task]["setup"] = setups.listed_costs(table, own, self.models)
