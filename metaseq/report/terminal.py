"""A result or an evaluation in the terminal. It fills a screen or two, whatever the size."""

from collections.abc import Iterable, Sequence

import numpy as np
from rich import box
from rich.cells import cell_len, set_cell_size
from rich.console import Console
from rich.table import Table
from rich.text import Text

from metaseq.core.choice import highlights
from metaseq.core.problem import Plan, Problem
from metaseq.core.result import Result
from metaseq.core.text import column, counted, number, printable, runs, shortened
from metaseq.problems.day import Day
from metaseq.problems.line import Line, LinePlan
from metaseq.problems.line.costs.workload import workloads
from metaseq.problems.line.forecast import forecast_sentence
from metaseq.problems.line.model.today import changes
from metaseq.report import floor, summary, variants
from metaseq.report.stations import floor_columns
from metaseq.report.windows import furthest_behind

MOST_STATIONS, BUSIEST = 24, 10
"""Of a line with more stations than the first, the table shows only the most loaded."""
STATION_LINES = 48
"""The stations' lists of tasks are cut so that the table has about this many lines at most."""
MOST_NOTES, MOST_NOTES_OF_A_DAY, MOST_REMARKS = 10, 40, 24
LONGEST_SENTENCE, LONGEST_NAME = 480, 60
LONGEST_SEQUENCE = {"line": 320, "other": 1600}
"""In letters. A line has its stations to show as well."""
MOST_STRIPS = 16
THE_REST = "--report or --json gives all"


def new_console(stderr: bool = False) -> Console:
    """A console that takes no text for markup."""
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False)


def new_table(*headers: str, left: Iterable[str] = ()) -> Table:
    """A table whose columns hold numbers, but for those named in `left`."""
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True, show_edge=False)
    for header in headers:
        justify = "left" if header in left else "right"
        table.add_column(Text(printable(header)), justify=justify, overflow="fold")  # type: ignore[arg-type]
    return table


def _front_table(result: Result) -> Table:
    values, remarks = (
        result.values,
        highlights(result.values, result.objectives, result.recommended_index),
    )
    shown = list(remarks)
    table = new_table("plan", *result.objectives, "", left=[""])
    for index, *cells in zip(shown, *map(column, values[shown].T.tolist()), strict=True):
        style = "bold" if index == result.recommended_index else None
        table.add_row(str(index), *cells, printable(remarks[index]), style=style)
    return table


def _listed(words: Sequence[str], letters: int, gap: str = ", ") -> tuple[str, int]:
    """As many words as fit in that many letters, at least one, and how many are left out."""
    shown = [shortened(word, max(min(letters, LONGEST_NAME), 8)) for word in words[:letters]]
    ends = np.cumsum([len(word) + len(gap) for word in shown])
    count = max(int(np.searchsorted(ends, letters + len(gap), side="right")), 1)
    return gap.join(shown[:count]), max(len(words) - count, 0)


def _names(names: Sequence[str], letters: int) -> str:
    text, rest = _listed(names, letters)
    if rest:
        text, rest = _listed(names, max(letters - len(f" +{len(names):,}"), 1))
    return (text or "-") + f" +{rest:,}" * bool(rest)


def _show_stations(console: Console, line: Line, plan: LinePlan) -> None:
    loads = workloads(line, plan)
    peaks, count = loads.safe.max(axis=1), len(plan.stations)
    shown = sorted(np.argsort(-peaks, kind="stable")[: BUSIEST if count > MOST_STATIONS else count])
    extra = floor_columns(loads)
    lists = {"front" if line.layout == "u" else "tasks": [s.front for s in plan.stations]}
    if line.layout == "u":
        lists["back"] = [station.back for station in plan.stations]
    groups = extra.pop("groups", None)
    least = loads.safe.min(axis=1).tolist() if line.variants else []
    shared = column([*loads.work.mean(axis=1), *peaks, *least])
    figures = {
        name: [number(float(cell)) if cell else "-" for cell in cells]
        for name, cells in extra.items()
    }
    if groups:
        room = max(console.width // 8, 10)
        figures["groups"] = [_names(str(names).split(", "), room) for names in groups]
    if line.variants:
        figures["least"] = shared[2 * count :]
    figures |= {"load": shared[:count], "peak": shared[count : 2 * count]}
    if line.takt is not None:
        late = loads.over_takt.sum(axis=1)
        figures["past window" if line.drifts else "over takt"] = [
            f"{n} of {len(loads.sequence)}" if n else "-" for n in late
        ]
        if line.drifts:
            figures["behind"] = column(furthest_behind(loads).tolist())
    taken = 9 + sum(max(map(len, [name, *cells])) + 2 for name, cells in figures.items())
    width = max((console.width - taken) // len(lists) - 2, 8)
    letters = width + (STATION_LINES // len(shown) - 1) * (width * 2 // 3)
    table = new_table("station", *lists, *figures, left=[*lists, "groups"])
    for j in shown:
        texts = [_names(names[j], letters) for names in lists.values()]
        cells = [str(j + 1), *texts, *(own[j] for own in figures.values())]
        table.add_row(*cells, style="red" if loads.over_takt[j].any() else None)
    if len(shown) < count:
        console.print(f"The {len(shown)} most loaded of {count:,} stations ({THE_REST}):")
    console.print(table)
    words = ["least: the lightest cycle"] * bool(line.variants)
    words += ["load: a worker's mean workload" + ", with the walk" * ("walk" in figures)]
    words.append("peak: the highest" + f", with {floor.margin_words(line)}" * line.has_margin)
    words += ["window: the takt and the drift; behind: the most at a cycle's end"] * (
        "behind" in figures
    )
    words += ["workers take the units in turn"] * ("workers" in figures)
    console.print("; ".join(words), style="dim")


def _show_options(console: Console, line: Line, sequence: list[str]) -> None:
    """A row for each option, with a mark under each of the first units that has it."""
    strips = variants.strips(line, sequence)
    names = {word: shortened(word, 20) for word in [*strips][:MOST_STRIPS]}
    margin = max(map(cell_len, names.values())) + 2
    count = min(max(console.width - margin - 8, 10), len(sequence))
    some = f", the first {count} ({THE_REST})" * (count < len(sequence))
    console.print(f"Sequence ({counted(len(sequence), 'unit')}, repeating){some}:", style="bold")
    for word, name in names.items():
        marks = "".join("x" if has else "." for has in strips[word][:count])
        console.print(f"{set_cell_size(name, margin)}{marks}  {strips[word].mean():4.0%}")
    if len(strips) > len(names):
        console.print(f"... and {len(strips) - len(names):,} more options ({THE_REST}).")


def _show_sequence(console: Console, problem: Problem, plan: Plan) -> None:
    fields, is_line = plan.to_dict(), isinstance(problem, Line)
    if not (sequence := fields.get("orders") or fields.get("sequence")):
        return
    words, repeats = runs([str(model) for model in sequence]), fields.get("repeats", 1)
    how_often = ", repeating" if is_line else f", {repeats:,} times" * (repeats > 1)
    gap = ", " if any(" " in word for word in words[:100]) else " "
    text, rest = _listed(words, LONGEST_SEQUENCE["line" if "stations" in fields else "other"], gap)
    console.print(f"Sequence ({counted(len(sequence), 'unit')}{how_often}):", style="bold")
    console.print(text + f" ... ({THE_REST})" * bool(rest))


def _show_remarks(console: Console, problem: Problem, plan: Plan, said: Sequence[str]) -> None:
    remarks = [remark for remark in problem.remarks(plan) if remark not in said]
    longest = LONGEST_SENTENCE // 3 if isinstance(problem, Line) else LONGEST_SENTENCE
    for remark in remarks[:MOST_REMARKS]:
        console.print(shortened(remark, longest), soft_wrap=True)
    if len(remarks) <= MOST_REMARKS:
        return
    total = f"{len(remarks) - MOST_REMARKS:,} more"
    if isinstance(problem, Line) and problem.current and isinstance(plan, LinePlan):
        words = {"moves": "reassigned", "legs": "on the other leg"}
        found = changes(problem.current, plan).items()
        counts = (f"{counted(len(own), 'task')} {words.get(k, k)}" for k, own in found if own)
        total = f"In all: {', '.join(counts)}"
    console.print(f"... {total} ({THE_REST}).")


def show_plan(console: Console, problem: Problem, plan: Plan, said: Sequence[str] = ()) -> None:
    """Remarks that were `said` already are left out."""
    if isinstance(problem, Line) and isinstance(plan, LinePlan) and problem.variants:
        _show_options(console, problem, plan.sequence)
    else:
        _show_sequence(console, problem, plan)
    if isinstance(problem, Line) and isinstance(plan, LinePlan):
        console.print()
        _show_stations(console, problem, plan)
    _show_remarks(console, problem, plan, said)


def _notes_shown(result: Result) -> list[str]:
    """A day has no tables to show, and may have a sentence on each of its rules."""
    return result.notes[: MOST_NOTES_OF_A_DAY if isinstance(result.instance, Day) else MOST_NOTES]


def _show_opening(console: Console, result: Result, file: object) -> None:
    """Whether the takt holds, what to do about it, and the floor's other figures."""
    opening = floor.opening(result, result.recommended_index, file)
    if opening:
        colour = {True: "green", False: "red", None: ""}[opening.holds]
        console.print(opening.verdict, style=f"bold {colour}", soft_wrap=True)
        if opening.advice:
            console.print(printable(opening.advice), soft_wrap=True)
    for note in (notes := _notes_shown(result)):
        console.print(shortened(note, LONGEST_SENTENCE), soft_wrap=True)
    if rest := len(result.notes) - len(notes):
        console.print(f"... and {rest:,} more notes ({THE_REST}).")
    console.print()
    if opening:
        table = Table.grid(padding=(0, 2))
        for figure in opening.figures:
            table.add_row(figure.name, Text(figure.shown, "bold"), figure.meaning)
        console.print(table)
        for comparison in opening.comparisons:
            console.print(comparison, soft_wrap=True)
        console.print()


def _objective_table(result: Result) -> Table:
    """The recommended plan's values."""
    table = new_table("objective", "value", "meaning (unit)", left=["objective", "meaning (unit)"])
    values = result.recommended.values
    for name, meaning in result.meanings.items():
        unit = summary.unit_of(result.instance, name)
        words = shortened(meaning, LONGEST_SENTENCE) + f" ({unit})" * bool(unit)
        table.add_row(shortened(name, LONGEST_NAME), number(values[name]), words)
    return table


def _heading(result: Result) -> str:
    run, name = result.run, getattr(result.instance, "name", None)
    title = f"{shortened(name, 2 * LONGEST_NAME)}: " if name else ""
    if run.algorithm == floor.EVALUATED:
        return f"{title}your plan is feasible" if title else "Your plan is feasible"
    status = ", proven optimal" if result.optimal else ", interrupted" if run.interrupted else ""
    effort = f"{counted(run.moves, 'move')} on {counted(run.threads, 'thread')}, " * bool(run.moves)
    plans = counted(len(result.front), "plan")
    return f"{title}{plans}{status} ({run.algorithm}, {effort}{run.seconds:.1f} s)"


def show_result(console: Console, result: Result, file: object = "FILE") -> None:
    """`file` is the instance's name on the command line, for advice on what to run next."""
    result, several = summary.for_reading(result), len(result.front) > 1
    console.print(_heading(result), style="bold")
    _show_opening(console, result, file)
    if several:
        console.print(f"Recommended: plan {result.recommended_index}", style="bold")
    console.print(_objective_table(result))
    if result.start:
        gains, before = summary.gains(result, result.recommended.values), result.start.values
        words = (f"{name} {gain} (was {number(before[name])})" for name, gain in gains.items())
        console.print(printable(f"Gains over {summary.start_name(result)}: {', '.join(words)}."))
    if several:
        console.print()
        console.print(_front_table(result))
    console.print()
    if summary.verdict_of_a_day(result):
        _show_sequence(console, result.instance, result.recommended)
    else:
        show_plan(console, result.instance, result.recommended, _notes_shown(result))
    if expected := forecast_sentence(result.answer.get("expected")):
        console.print()
        console.print(expected, style="bold", soft_wrap=True)
