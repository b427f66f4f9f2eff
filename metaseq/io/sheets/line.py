"""A line from a book."""

from collections.abc import Mapping
from typing import Any

from metaseq.errors import InputError, listing, quoted
from metaseq.io.sheets import columns, demand, floor, precedence, setups
from metaseq.io.sheets.book import Book
from metaseq.io.sheets.headings import Models
from metaseq.io.sheets.links import Ids
from metaseq.io.sheets.numbers import Numbers, converted
from metaseq.io.sheets.settings import values_of
from metaseq.io.sheets.tables import Row, Table
from metaseq.io.sheets.tasks import EVERY_MODEL, TaskReader, TaskRows, check_models, common_unit
from metaseq.io.sheets.vocabulary import sheet_kind
from metaseq.problems.line.model import MOST_ARCS


class LineReader:
    """`mains` are the tables with times: one, or one for each model."""

    def __init__(
        self, book: Book, mains: list[Table], own: dict[str, int], flags: Mapping[str, Any]
    ) -> None:
        self.book, self.mains, self.flags, self.demand = book, mains, flags, own
        self.asked = {str(model): units for model, units in flags.get("demand", {}).items()}
        self.models = Models([*own, *self.asked])
        details = (*floor.ROLES, *columns.LINKS, "setup")
        self.details = [
            t
            for t in book.of_kind("tasks")
            if t not in mains and t.kind == "tasks" and t.having(*details) and not t.having("time")
        ]
        self.found: dict[str, TaskRows] = {}

    def read(self) -> dict[str, Any]:
        book = self.book
        for table in self.mains:
            self._assign(table)
        cells = [row.get(c) for t in self.mains for c in t.having("time") for row in t.rows]
        takts = [setting.value for setting in book.settings if setting.name == "takt"]
        numbers = Numbers(cells + takts, self.mains[0].grid.separator)
        skipped = [row for table in self.mains for row in self._read_tasks(table, numbers)]
        if not self.found:
            raise self.mains[0].error(None, "no tasks stand under this header; add them")
        unit = common_unit(self.found)
        data = values_of([s for s in book.settings if s.name not in self.flags], numbers, unit)
        if shown := [
            f"{name} {data[name]}" for name in ("stations", "takt", "layout") if name in data
        ]:
            book.notes.append(", ".join(shown))
        book.used |= {setting.row.grid.name for setting in book.settings}
        sequence, setup = data.pop("sequence", None), data.pop("setup", 1)
        data["demand"] = self._demand()
        self.tasks = {
            name: {
                "id": name,
                "name": task.name,
                "time": self._times(task, unit),
                "after": {},
                "setup": setup,
            }
            for name, task in self.found.items()
        }
        self.ids = Ids(self.found, {name: t.name for name, t in self.found.items() if t.name})
        data |= self._relations(self.flags.get("layout", data.get("layout", "u")) == "u")
        if sequence and "current" in data:
            data["current"]["sequence"] = sequence
        self._note_readings(skipped, numbers, unit)
        tasks = [task | {"after": list(task["after"])} for task in self.tasks.values()]
        return data | {"kind": "line", "tasks": tasks}

    def _assign(self, table: Table) -> None:
        arcs = self.book.of_kind("arcs") + [t for t in self.details if t.having(*columns.LINKS)]
        mentions = [cell for t in arcs for row in t.rows[:200] for cell in row.cells.values()]
        columns.mark_models(table, self.models)
        columns.find_model_column(table, self.models)
        task = columns.find_id_column(table, mentions)
        columns.find_link_columns(table, task, bool(arcs))
        columns.find_time_columns(table, self.models, from_flag=bool(self.asked) or not self.demand)
        if table.having("time")[0].model:
            for column in table.having("model"):
                column.role = "ignore"
        texts = [c for c in table.having(None) if c.index > task.index and not table.is_numeric(c)]
        if not table.having("name") and texts and texts[0].index == task.index + 1:
            texts[0].role = (
                "name" if 2 * len({*table.filled(texts[0])}) > len({*table.filled(task)}) else None
            )

    def _read_tasks(self, table: Table, numbers: Numbers) -> list[Row]:
        reader = TaskReader(table, self.models, numbers)
        reader.read(self.found, self.models.find(table.grid.name) if len(self.mains) > 1 else None)
        model, units = table.one("model"), table.one("demand")
        if model and units and not self.demand:
            rows = {
                (str(r.get(model)), r.get(units)): r
                for r in table.rows
                if r.get(model) != "" and r.get(units) != ""
            }
            self.demand = demand.demand_of(
                [demand.Entry(m, r, units.index) for (m, _), r in rows.items()]
            )
        elif units:
            units.role = "ignore"
        return reader.skipped

    def _demand(self) -> dict[str, int]:
        """The file's demand, with every model that `--demand` may then name."""
        table = self.mains[0]
        seen = check_models(
            table, self.found, self.asked or self.demand, bool(self.demand) and not self.asked
        )
        self.timed = seen
        if self.demand or self.asked:
            return (
                dict.fromkeys(seen if not self.demand else (), 0)
                | self.demand
                | {m: 0 for m in (*seen, *self.asked) if m not in self.demand}
            )
        if len(seen) > 1:
            example = ",".join(f"{model}=1" for model in seen[:3]) + ",..." * (len(seen) > 3)
            raise table.error(
                table.having("time")[0],
                f"the demand for {listing(map(quoted, seen), 6)} is missing; give it as in --demand "
                f"{quoted(example)}, or if these are not models name the time: --columns time=COLUMN",
            )
        return {seen[0] if seen else "A": 1}

    def _times(self, task: TaskRows, unit: str | None) -> Any:
        times = {model: converted(*time, unit) for model, time in task.times.items()}
        return times.get(EVERY_MODEL, dict.fromkeys(self.timed, 0) | times)

    def _relations(self, is_u: bool) -> dict[str, Any]:
        book, ids = self.book, self.ids
        rules = floor.Floor(book, ids)
        arcs: list[precedence.Arc] = []
        for table in self.mains + self.details:
            if table in self.mains:
                rows = [
                    (n, r)
                    for n, task in self.found.items()
                    for r in task.rows
                    if r.grid is table.grid
                ]
            else:
                columns.find_link_columns(
                    table, columns.find_id_column(table, list(ids.row)[:200]), True
                )
                rows = floor.owners(table, ids)
            arcs += precedence.beside_tasks(table, rows, ids)
            rules.read_columns(table, rows, table in self.mains)
            self._setup_column(table, rows)
            book.note_columns(table)
        for table in book.of_kind("arcs"):
            arcs += precedence.in_table(table, ids)
            book.note_columns(table) if table.having("source") else book.note(table.grid, "arcs")
        for table in book.of_kind("rules"):
            rules.read_rules(
                table.rows, None, [c.index for c in table.having("ignore", "name", "number")]
            )
            book.note(table.grid, "constraints")
        for table in book.of_kind("setup"):
            self._setup_table(table)
        taken = self.mains + self.details + book.of_kind("arcs", "rules", "setup", "demand")
        for rows_left in book.spare_rows(taken):
            arcs += self._spare(rows_left, rules, needed=not arcs)
        if not arcs:
            book.notes.append("NO PRECEDENCE found (name it with --columns predecessors=COLUMN)")
        if len(arcs) > MOST_ARCS * max(len(self.models.names), 1):
            raise InputError(f"past the limit of {MOST_ARCS:,} arcs; list only direct predecessors")
        for first, second in arcs:
            self.tasks[second]["after"][first] = None
        return rules.fields(self.tasks, is_u)

    def _spare(self, rows: list[Row], rules: floor.Floor, needed: bool) -> list[precedence.Arc]:
        grid = rows[0].grid
        topic = None if grid.name in self.book.used else sheet_kind(grid.name)
        if topic in ("together", "apart", "rules"):
            rules.read_rules(rows, None if topic == "rules" else topic)
            self.book.note(grid, "constraints")
        elif topic == "setup" and (costs := setups.matrix_costs(rows, self.models)):
            for task in self.tasks.values():
                task["setup"] = costs
            self.book.note(grid, "setup costs of every task, from the row to the column")
        elif not grid.hidden or needed or topic:
            return precedence.in_spare_rows(self.book, rows, self.ids, needed)
        return []

    def _setup_column(self, table: Table, rows: list[tuple[str, Row]]) -> None:
        if (column := table.one("setup")) and table.filled(column):
            numbers = Numbers(table.filled(column), table.grid.separator)
            costs: dict[str, Any] = {}
            for task, row in rows:
                cost = row.read(column.index, numbers.amount)
                if column.index in row.cells and costs.setdefault(task, cost) != cost:
                    raise row.error(
                        column.index, f"task {quoted(task)} has two setup costs; keep one"
                    )
                self.tasks[task]["setup"] = costs.get(task, 0)

    def _setup_table(self, table: Table) -> None:
        rows: dict[str, list[Row]] = {}
        everywhere = [row for row in table.rows if not row.is_title]
        for task, row in floor.owners(table, self.ids) if table.having("task") else ():
            rows.setdefault(task, []).append(row)
        common = (
            None if table.having("task") else setups.listed_costs(table, everywhere, self.models)
        )
        for task in rows if common is None else self.tasks:
            self.tasks[task]["setup"] = common or setups.listed_costs(
                table, rows[task], self.models
            )
        self.book.note(table.grid, "setup costs")

    def _note_readings(self, skipped: list[Row], numbers: Numbers, unit: str | None) -> None:
        notes = self.book.notes
        if skipped:
            notes.append(f"no task in row {listing((row.number + 1 for row in skipped), 6)}")
        if unit:
            notes.append(f"times in {unit}")
        readings = [*filter(None, [numbers.clock_example]), *dict.fromkeys(self.ids.repairs)]
        if readings:
            notes.append(f"read {listing(readings, 4)}")
