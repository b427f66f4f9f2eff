"""Which column of the task table is what: by `--columns`, by the header, or by the cells."""

import re
from contextlib import suppress
from itertools import pairwise

from metaseq.core.errors import InputError
from metaseq.io.sheets.cells.grid import Cell
from metaseq.io.sheets.roles import yamazumi
from metaseq.io.sheets.roles.times import find_time_columns, is_marks
from metaseq.io.sheets.tables.headings import FACTS, Models, heading, setting_name, split_unit
from metaseq.io.sheets.tables.links import Ids, id_text
from metaseq.io.sheets.tables.numbers import is_number
from metaseq.io.sheets.tables.settings import is_loose
from metaseq.io.sheets.tables.table import Column, Row, Table, is_words
from metaseq.io.sheets.vocabulary import SUMMARY, is_yes, key, words

LINKS = ("predecessors", "successors", "before")
SPREADS = ("sd", "variance")
NOTES = "notes beside the table"
SAMPLE = 300


def assign_roles(table: Table, models: Models, mentions: list[Cell], needs_demand: bool) -> None:
    """`mentions` are cells of other tables with arcs. With `needs_demand`, each model needs one."""
    table.check_widths()
    mark_models(table, models)
    doubt_drift(table)
    _set_notes_aside(table)
    _find_model_column(table, models)
    yamazumi.unfold(table)
    task = find_id_column(table, mentions)
    find_link_columns(table, task, ids_in(table, task), guess=not mentions)
    explain_headless(table, ids_in(table, task))
    _find_takt_column(table)
    find_time_columns(table, models, needs_demand)
    is_long = bool(table.having("model")) and not table.having("time")[0].model
    for column in table.having("part", "quantity", "source", "target"):
        column.role = "ignore"
    for column in () if is_long else table.having("model", "demand"):
        column.role = "ignore"
    for column in () if table.having("name") else table.having(None):
        is_varied = 2 * len({*table.filled(column)}) > len({*table.filled(task)})
        if column.index == task.index + 1 and is_varied and not table.is_numeric(column):
            column.role = "name"


def _find_takt_column(table: Table) -> None:
    """Beside the times, a chart's table often repeats the takt in every row."""
    numeric = [c for c in table.having(None, "time", "summary") if table.is_numeric(c)]
    for column in numeric if len(numeric) > 1 else ():
        is_takt = setting_name(column.text) == "takt" and key(column.text).startswith("ta")
        if is_takt and not column.chosen and not column.model:
            column.role = "takt"


def _has_remarks(table: Table, column: Column) -> bool:
    """Whether it has a few words that stand nowhere else, as those of a list of tasks would."""
    cells = table.filled(column)
    if not 0 < 3 * len(cells) <= len(table.rows) or any(map(is_number, cells)):
        return False
    others = Ids(
        id_text(c)
        for other in table.columns[:3]
        if other is not column
        for c in table.filled(other)
    )
    return not any(map(others.knows, cells))


def _set_notes_aside(table: Table) -> None:
    """Beyond an empty column, a few cells under no header or under a remark are notes."""
    columns, is_beyond = table.typed_columns, False
    for left, column in pairwise(columns) if table.header.first != "" else ():
        is_beyond |= column.index > left.index + 1 and left is not columns[0]
        is_beyond |= not column.text and _has_remarks(table, column)
        is_remark = not column.text or column.text.endswith(":") or len(column.text.split()) > 2
        is_sparse = 2 * len(table.filled(column)) <= len(table.rows) or not column.text
        if is_beyond and not column.role and is_sparse and (is_remark or left.why == NOTES):
            column.role, column.why = "ignore", NOTES


def mark_models(table: Table, models: Models) -> None:
    """A column that bears a model's name holds its times, whatever else the word may mean."""
    for column in table.columns[0 if table.having("task", "number") else 1 :]:
        may_be_time = column.role in (None, "time", "summary", "ignore")
        if column.chosen and column.role != "time":
            continue
        if column.text in models.names and (may_be_time or table.is_numeric(column)):
            column.role, column.model = "time", column.text
        elif (column.role in FACTS and (model := models.named(column.text))) or (
            may_be_time and column.text and (model := models.find(column.text))
        ):
            column.role, column.model = "time", model
        elif column.role == "time" and column.label and not column.model:
            column.model = models.find(column.label)
    _doubt_spreads(table, models)
    if not any(column.model for column in table.columns):
        _mark_affixed_models(table, models)


def _doubt_spreads(table: Table, models: Models) -> None:
    """A header such as "Var B" or "SD 200" names a model, unless B or 200 has a column too."""
    others = [c.label for c in table.columns if c.role not in ("sd", "variance")]
    spreads = [column for column in table.having(*SPREADS) if column.label and not column.chosen]
    names = Models([*filter(None, others)] if spreads else [])
    for column in spreads:
        start = words(column.text)[0]
        is_known = names.find(column.label) or (start == "sd" and models.find(column.label))
        if start in ("var", "sd") and not is_known:
            column.role, column.label = None, split_unit(column.text)[0]


def doubt_drift(table: Table) -> None:
    """A header such as "Window" may also stand over texts, ticks, or a model's times."""
    for column in table.having("drift"):
        is_full = len(table.filled(column)) == len(table.rows)
        may_be_model = is_full and table.is_main and not table.having("time")
        is_other = not table.is_numeric(column) or may_be_model
        are_ticks = is_marks(table, column) and any(map(is_yes, table.filled(column)))
        if is_loose(column.text) and not column.chosen and (is_other or are_ticks):
            column.role = None


def _mark_affixed_models(table: Table, models: Models) -> None:
    """Find models in headers such as "Aika Eco" and "Aika Max", which share an unknown word."""
    groups: dict[str, dict[Column, str]] = {}
    for column in table.having(None, "ignore"):
        parts = column.label.replace("_", " ").split()
        for word, rest in ((parts[0], parts[1:]), (parts[-1], parts[:-1])) if parts[1:] else ():
            if not column.chosen and (model := models.find(" ".join(rest))):
                groups.setdefault(word, {})[column] = model
    whole = [group for word, group in groups.items() if len(group) > 1 and not heading(word).role]
    for column, model in whole[0].items() if len(whole) == 1 else ():
        column.role, column.model = "time", model


def _find_model_column(table: Table, models: Models) -> None:
    """The column that names each row's model, where its header is not known."""
    if table.having("model") or any(column.model for column in table.columns):
        return
    for column in table.having(None):
        names = {str(cell) for cell in table.filled(column)}
        found = [models.find(name) for name in names] if len(names) <= len(models.names) + 2 else []
        repeats = len(names) < len(table.filled(column))
        if repeats and 2 * sum(map(bool, found)) > len(names) and not table.is_numeric(column):
            column.role = "model"
            return


def ids_in(table: Table, column: Column) -> Ids:
    return Ids(id_text(cell) for cell in table.filled(column))


def share(ids: Ids, cells: list[Cell]) -> float:
    sample = [cell for cell in cells[:SAMPLE] if cell not in (0, "0")]
    return sum(map(ids.knows, sample)) / len(sample) if sample else 0


def find_id_column(table: Table, mentions: list[Cell]) -> Column:
    """Among those that may hold the ids, the one that the precedence refers to."""
    named = table.having("task", "number")
    mentions = mentions + [c for column in table.having(*LINKS) for c in table.filled(column)]
    best = next((column for column in named if column.chosen), None)
    if not best:
        others = [c for c in table.having(None, "name", "part") if _may_be_ids(table, c, mentions)]
        candidates = named or others[:3] or table.having("group")
        best = max(candidates, key=lambda c: _fitness(table, c, mentions), default=None)
    if not best or (not best.chosen and mentions and share(ids_in(table, best), mentions) < 0.5):
        referred = _referred_to(table, mentions) or _row_numbers(table, best, mentions)
        named, best = [*named, *filter(None, [best])], referred or best
        assert best
    for column in named:
        is_text = not table.is_numeric(column) and not set(table.having("name")) - {column}
        column.role = "name" if column is not best and is_text else "ignore"
    best.role = "task"
    return best


def _may_be_ids(table: Table, column: Column, mentions: list[Cell]) -> bool:
    """Numbers are more likely times, unless they come first, count up, or are referred to."""
    if column.chosen and column.role == "name":
        return len(table.having(None, "name")) == 1
    if column is table.columns[0] or column.role or not table.is_numeric(column):
        return 3 * len(table.filled(column)) > len(table.rows) or (
            column is table.columns[0] and bool(table.filled(column))
        )
    cells = [id_text(cell) for cell in table.filled(column)]
    counts_up = (
        all(map(str.isdecimal, cells)) and len({int(b) - int(a) for a, b in pairwise(cells)}) == 1
    )
    counts_up &= len(cells) > 2
    firsts = table.filled(table.columns[0])
    is_early = table.is_numeric(table.columns[0]) and len({*firsts}) == len(firsts)
    return counts_up or is_early or share(Ids(cells), mentions) > 0.7 or bool(table.having("model"))


def _referred_to(table: Table, mentions: list[Cell]) -> Column | None:
    """The column whose cells the precedence uses, whatever its header says."""
    columns = [c for c in table.having(None, "name", "ignore", "part", "group") if not c.chosen]
    shares = {column: share(ids_in(table, column), mentions) for column in columns[:40]}
    best = max(shares, key=shares.__getitem__, default=None)
    return best if best and shares[best] > 0.7 else None


def _row_numbers(table: Table, names: Column | None, mentions: list[Cell]) -> Column | None:
    """Number the rows, if nothing names them, or if the precedence counts them from 1."""

    def is_task(row: Row) -> bool:
        is_summary = any(SUMMARY.issuperset(words(c)) for c in row.cells.values() if words(c))
        is_named = row.get(names or next(iter(table.having("station")), None)) != "" or not names
        return not is_words(row) and is_named and not is_summary

    tasks = [row for row in table.rows if is_task(row)]
    ids = Ids(str(number + 1) for number in range(len(tasks)))
    if names and (
        any(re.search(r"\d", name) for name in list(ids_in(table, names).row)[:1])
        or share(ids, mentions) < 0.9
        or not _counts_from_one(table, ids, mentions)
    ):
        return None
    column = table.derive("task")
    numbered = {
        id(row): row._replace(cells=row.cells | {column.index: n}) for n, row in enumerate(tasks, 1)
    }
    table.rows = [numbered.get(id(row), row) for row in table.rows]
    return column


def _counts_from_one(table: Table, ids: Ids, mentions: list[Cell]) -> bool:
    """Whether the precedence counts the tasks from 1, and does not use the sheet's row numbers."""
    followers = [cell for column in table.having("successors") for cell in table.filled(column)]
    first = "2" if followers else "1"
    return any(first in ids.mentioned(cell) for cell in mentions[:SAMPLE])


def _fitness(table: Table, column: Column, mentions: list[Cell]) -> tuple[float, ...]:
    ids = ids_in(table, column)
    distinct = len(ids.row) >= 0.9 * len(table.filled(column)) or bool(table.having("model"))
    if column.role not in ("task", "number"):
        others = [table.filled(other) for other in table.having(None)[:40] if other is not column]
        shares = [share(ids, cells) for cells in ([mentions] if mentions else others)]
        enough = 0.7 if mentions or column is table.columns[0] else 1
        return (
            distinct,
            max(shares, default=0) >= enough,
            not distinct and column.role == "name",
            -column.index,
        )
    codes = sum(len(name) < 4 or bool(re.search(r"\d", name)) for name in ids.row)
    is_code, referred = 2 * codes > len(ids.row), share(ids, mentions)
    return distinct, referred if is_code and referred > 0.7 else 0, is_code, column.role == "task"


def find_link_columns(table: Table, task: Column, ids: Ids, guess: bool = False) -> None:
    """Tell predecessors from successors by the cells, where the header does not.

    "Before" may mean either. With `guess`, a column under any header may turn out to be one.
    """
    vague = table.having("before")
    if vague:
        vague += [c for c in table.columns if c.text.lower() == "after" and not c.chosen]
    unknown = table.having(None) if guess and not table.having(*LINKS) else []
    for column in vague or [c for c in unknown if _may_be_links(table, c, task, ids)]:
        pairs = []
        for row in table.rows:
            with suppress(InputError):
                if owner := ids.find(id_text(row.get(task))):
                    pairs += [(other, owner) for other in ids.listed(row.get(column), owner)]
        earlier = ids.direction(pairs) if pairs else True
        are_times = all(map(is_number, table.filled(column))) and any(a == b for a, b in pairs)
        if earlier is not None:
            column.role = "predecessors" if earlier else "successors"
        elif vague or not are_times:
            roles = ("predecessors", "successors", "ignore")
            message = f"{column} seems to list tasks; head it Predecessors or Successors if it does"
            raise table.error(column, message, [table.fix(role, column) for role in roles])


def _may_be_links(table: Table, column: Column, task: Column, ids: Ids) -> bool:
    """Whether most cells name tasks, and one is empty, as that of the first or last task is."""
    rows = [row for row in table.rows if not row.is_title and row.get(task) != ""]
    cells = [cell for cell in table.filled(column) if cell not in (0, "0")]
    is_only_time = not table.having("time") and not any(
        table.is_numeric(other) for other in table.having(None) if other is not column
    )
    return len(cells) < len(rows) and share(ids, cells) > 0.6 and not is_only_time


def explain_headless(table: Table, ids: Ids) -> None:
    """Without a header, a column may count the rows, or carry on the list of tasks to its left."""
    for left, column in zip([None, *table.columns], table.columns, strict=False):
        cells = [] if column.text or column.role else table.filled(column)
        if not cells:
            continue
        if left is None and len(cells) > 2:
            counts = ([str(n + start) for n in range(len(cells))] for start in (0, 1))
            column.role = "ignore" if [*map(str, cells)] in counts else None
        elif left and left.role in LINKS and left.index + 1 == column.index:
            goes_on = all(left.index in row.cells for row in table.rows if row.get(column) != "")
            column.role = left.role if goes_on and all(map(ids.knows, cells)) else None
