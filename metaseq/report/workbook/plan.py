"""The sheets of one plan. `metaseq.io.plan_sheets` reads Assignment and Sequence back."""

import math
from collections.abc import Callable, Sequence
from itertools import product

import numpy as np

from metaseq.core.errors import InputError
from metaseq.core.problem import Plan, Problem
from metaseq.core.result import Result
from metaseq.core.text import Cell
from metaseq.problems.day import Day
from metaseq.problems.instance import DemandInstance
from metaseq.problems.line import Line, LinePlan
from metaseq.problems.line.costs.workload import workloads
from metaseq.problems.line.model.today import changes
from metaseq.problems.sequencing import SequencePlan, Sequencing
from metaseq.report import colours, variants, windows
from metaseq.report.day import day_rows
from metaseq.report.stations import floor_columns, steps
from metaseq.report.views import printed_launches
from metaseq.report.workbook.drift import add_drift
from metaseq.report.workbook.launches import marked_table
from metaseq.report.workbook.sheet import (
    EDITABLE,
    OVER,
    PAGE_ROWS,
    PAGE_WIDTH,
    Sheet,
    Style,
    model_style,
)

MOST_ROWS = 1_048_575
MOST_LOADS = 200_000
"""Past this many cells, Loads keeps each station's summary and leaves out the cycles."""
MOST_PRINTED_CYCLES = 16
PORTRAIT_WIDTH, PORTRAIT_ROWS = 99, 46
"""The characters and the low rows that an upright page holds at full size."""
WIDEST_LAUNCHES = 135
FACTS = {"when": "Condition", "group": "Group", "workers": "Workers", "drift": "Task drift"}
EDGE: Style = {"left": 2}


def editing_hint(problem: Problem) -> str:
    if not isinstance(problem, Line | Sequencing):
        return ""
    sheets = "Assignment or Sequence" if isinstance(problem, Line) else "Sequence"
    return (
        f"To try a change, edit the coloured cells of {sheets}, save, and give this file to "
        "“metaseq evaluate” or “metaseq solve --start”. This workbook does not recalculate."
    )


def _choose_from(sheet: Sheet, column: int, rows: int, source: list[str]) -> None:
    sheet.cells.data_validation(1, column, rows, column, {"validate": "list", "source": source})


def _assignment(sheet: Sheet, line: Line, plan: LinePlan) -> None:
    sided, named = line.layout == "u", any(task.name for task in line.tasks)
    header: list[Cell] = ["Task", *["Name"] * named, "Station", *["Side"] * sided, "Step", "After"]
    facts = [name for name in FACTS if any(getattr(t, name) is not None for t in line.tasks)]
    header += [FACTS[name] for name in facts]
    models, full = [*variants.model_demand(line)], variants.full_times(line)
    rows = [[*header, "Mean time", *(f"Time {model}" for model in models)]]
    for place, step in sorted(enumerate(steps(line, plan), 1), key=lambda pair: pair[1].station):
        task, tables = line.tasks[step.task], line.tables
        row: list[Cell] = [task.id, *[task.name] * named, step.station + 1, *[step.side] * sided]
        times = [float(tables.mean_times[step.task]), *full[step.task].tolist()]
        row += [place, ", ".join(task.after), *(getattr(task, name) for name in facts)]
        rows.append([*row, *times])
    station = header.index("Station")
    styles = {
        (row, column): EDITABLE
        for row in range(1, len(rows))
        for column in range(station, station + 1 + sided)
    }
    for column, colour in enumerate(colours.model_colours(models).values(), len(header) + 1):
        styles[0, column] = model_style(colour)
    sheet.table(rows, styles, alike_from=len(header) + 1)
    sheet.cells.autofilter(0, 0, len(rows) - 1, len(rows[0]) - 1)
    if sum(sheet.widths) > PAGE_WIDTH and not line.variants:  # An option's mean is not its time.
        sheet.print_only(len(rows), len(header) + 1, "without each model's time")
    if sided:
        _choose_from(sheet, station + 1, len(rows) - 1, ["front", "back"])


def _line_loads(sheet: Sheet, line: Line, plan: LinePlan) -> None:
    """A row for each station. Where times vary, a second one has its safe workloads."""
    loads, varies, timed = workloads(line, plan), line.has_margin, line.takt is not None
    kinds = {"usual": loads.work, "safe": loads.safe} if varies else {"safe": loads.safe}
    cycles = len(loads.sequence) if len(kinds) * loads.work.size <= MOST_LOADS else 0
    facts, over = floor_columns(loads), loads.over_takt
    if drifts := windows.has_windows(line):
        facts["drift"] = loads.drift.tolist()
    header: list[Cell] = ["Station", *map(str.capitalize, facts), *["Workload"] * varies]
    header += ["Lightest"] * bool(line.variants)
    header += ["Mean", "Peak", *["Cycles past window" if drifts else "Cycles over takt"] * timed]
    rows = [[*header, *(f"Cycle {cycle + 1}" for cycle in range(cycles))]]
    styles: dict[tuple[int, int], Style] = {}
    for j, (kind, table) in product(range(len(plan.stations)), kinds.items()):
        row = [j + 1, *(cells[j] for cells in facts.values()), *[kind] * varies]
        row += [float(table[j].min())] * bool(line.variants)
        row += [float(table[j].mean()), float(table[j].max())]
        row += [int(over[j].sum()) if kind == "safe" else None] * timed
        if kind == "safe" and over[j].any():
            is_peak_over = over[j, table[j] == table[j].max()].any()
            late = [*[-2] * int(is_peak_over), -1, *np.flatnonzero(over[j, :cycles]).tolist()]
            styles |= {(len(rows), len(header) + cycle): OVER for cycle in late}
        rows.append([*row, *table[j, :cycles].tolist()])
    sheet.table(rows, styles, alike_from=len(header))
    if cycles > MOST_PRINTED_CYCLES:
        sheet.print_only(len(rows), len(header), f"the file also has each of {cycles:,} cycles")


def _launch_list(sheet: Sheet, result: Result, index: int) -> None:
    """For paper: the list runs down one block of columns, and goes on in the next.

    Its first header differs from Sequence's, so that the one is never read for the other.
    """
    header, *units = printed_launches(result, index)
    header[0] = "Unit"
    width = sum(max(len(str(c)) for c in own) + 4 for own in zip(header, *units, strict=True))
    across = min(max(WIDEST_LAUNCHES // width, 1), math.ceil(len(units) / PAGE_ROWS))
    down = int(PORTRAIT_ROWS * max(across * width / PORTRAIT_WIDTH, 1))  # It shrinks to fit.
    if variants.has_variants(result.instance):  # Lists of options wrap, so rows differ in height.
        across, down = 1, len(units)
    blocks = [units[at : at + down] for at in range(0, len(units), down)]
    rows = [header * across]
    for first in range(0, len(blocks), across):
        for place in range(len(blocks[first])):
            cells = [c for b in blocks[first : first + across] if place < len(b) for c in b[place]]
            rows.append(cells + [None] * (len(rows[0]) - len(cells)))
    edges = product(range(len(rows)), range(len(header), len(rows[0]), len(header)))
    sheet.table(rows, dict.fromkeys(edges, EDGE), padding=0)
    sheet.cells.set_portrait()
    sheet.cells.set_h_pagebreaks(list(range(down + 1, len(rows), down)))


def _moves(sheet: Sheet, line: Line, plan: LinePlan) -> None:
    """Its headers differ from Assignment's, so that the one is never read for the other."""
    assert line.current is not None
    names = {task.id: task.name for task in line.tasks}
    words = {"moves": "moves", "new": "is new", "dropped": "is dropped"}
    rows: list[list[Cell]] = [["Task", "Name", "Change", "From station", "To station"]]
    for kind, found in changes(line.current, plan).items():
        for own in found:
            change = [words.get(kind), own.get("from"), own.get("to")]
            if kind == "legs":
                change = [f"switches to the {own['to']} leg", own["station"], own["station"]]
            rows.append([own["task"], names.get(own["task"]), *change])
    sheet.table(rows)
    if len(rows) == 1:
        sheet.put(1, 0, "No task changes station.")


def _paced_loads(sheet: Sheet, problem: Problem, plan: Plan) -> None:
    measures = ["overload", "holding", "shortage"]
    rows: list[list[Cell]] = [["Station", "Units overloaded", *map(str.capitalize, measures)]]
    for station in problem.evaluate(plan).details["stations"]:
        overloaded = int(np.count_nonzero(station["overload"]))
        rows.append([station["id"], overloaded, *(sum(station[name]) for name in measures)])
    sheet.table(rows, alike_from=2)


def _sequence(sheet: Sheet, problem: DemandInstance, sequence: Sequence[str], repeats: int) -> None:
    if len(sequence) > MOST_ROWS:
        raise InputError(f"a sheet cannot hold {len(sequence):,} units; write a page (.html)")
    rows: list[list[Cell]] = [["Position", "Model"]]
    rows += [[position, model] for position, model in enumerate(sequence, 1)]
    if repeats > 1:
        rows = [[*row, None] for row in rows]
        rows[0][2], rows[1][2] = "Repeats", repeats
    looks = {model: model_style(colour) for model, colour in variants.unit_colours(problem).items()}
    sheet.table(rows, {(row, 1): looks[model] for row, model in enumerate(sequence, 1)})


def add_plan(new_sheet: Callable[[str], Sheet], result: Result, index: int) -> None:
    problem, plan = result.instance, result.front[index]
    if isinstance(problem, Line) and isinstance(plan, LinePlan):
        _assignment(new_sheet("Assignment"), problem, plan)
        _line_loads(new_sheet("Loads"), problem, plan)
        if windows.has_windows(problem):
            add_drift(new_sheet, workloads(problem, plan))
        _sequence(sheet := new_sheet("Sequence"), problem, plan.sequence, 1)
        if len(plan.sequence) > PAGE_ROWS:
            note = f"the first {PAGE_ROWS} units; the launch list has all {len(plan.sequence):,}"
            sheet.print_only(PAGE_ROWS + 1, 2, note)
        if problem.current is not None:
            _moves(new_sheet("Moves"), problem, plan)
        is_asked = result.answer.get("question") == "sequence"
        if len(plan.sequence) > PAGE_ROWS or is_asked or problem.variants:
            _launch_list(new_sheet("Launch list"), result, index)
        if rules := variants.rule_rows(result):
            new_sheet("Ratio rules").table(rules)
    elif isinstance(problem, Day):
        marked_table(new_sheet("Launch list"), day_rows(result, index))
    elif isinstance(problem, Sequencing) and isinstance(plan, SequencePlan):
        if problem.kind == "paced":
            _paced_loads(new_sheet("Loads"), problem, plan)
        _sequence(new_sheet("Sequence"), problem, plan.sequence, plan.repeats)
