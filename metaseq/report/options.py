"""What `plan` finds over a range of takts or stations: one option for each."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

from pydantic import ConfigDict, Field
from rich.console import Console

from metaseq.core.schema import Amount, Count, Format, Schema, Text
from metaseq.core.text import Cell, column, shortened
from metaseq.report.terminal import new_table

MEANINGS = (
    "Efficiency is the share of the workers' time spent on tasks. No plan can do with less than "
    "the lower bound; an option is proven where no better one exists. The expected units and the "
    "stops are those of a simulated day with a few late units. Unless the available time is given, "
    "that day lasts one takt for each unit, so the units show only what the stops cost."
)
MOST_SHOWN, LONGEST_BAR = 40, 20
WIDE = 110
"""A narrower terminal has no room for every column, and leaves out the peak."""


class SimulatedDay(Schema):
    units: Amount
    lost: Amount
    stops: Amount


class Expected(SimulatedDay):
    late: Count
    with_late: SimulatedDay


class Option(Schema):
    """Without a plan, it has only the takt or the stations that were asked for, and a `reason`."""

    model_config = ConfigDict(extra="ignore")

    takt: Amount | None = None
    stations: Count | None = None
    headcount: Count | None = None
    efficiency: Amount | None = None
    peak: Amount | None = None
    lower_bound: Amount | None = None
    proven: bool | None = None
    question: Literal["stations", "takt"] | None = None
    """What was minimised, and so what `lower_bound` bounds."""
    units_a_day: Amount | None = None
    expected: Expected | None = None
    reason: Text | None = None


class Options(Schema):
    model_config = ConfigDict(extra="ignore")

    format: Format = 1
    name: Text | None = None
    options: list[Option] = Field(min_length=1, max_length=1000)

    @property
    def title(self) -> str:
        return self.name or "Headcount against the takt"

    def found(self) -> list[Option]:
        """The options that have a plan, from the shortest takt to the longest."""
        found = (o for o in self.options if None not in (o.takt, o.headcount, o.efficiency))
        return sorted(found, key=lambda option: option.takt or 0)

    def rows(self) -> list[list[Cell]]:
        """A header, and a row for each option."""
        questions = {option.question for option in self.options} - {None}
        bound = f"lower bound on {questions.pop()}" if len(questions) == 1 else "lower bound"
        columns: dict[str, list[Cell]] = {
            name: [getattr(option, name) for option in self.options]
            for name in ("takt", "stations", "headcount", "efficiency", "peak")
        }
        columns[bound] = [option.lower_bound for option in self.options]
        columns["proven"] = [{True: "yes", False: "no", None: None}[o.proven] for o in self.options]
        days = [option.expected and option.expected.with_late for option in self.options]
        further: dict[str, list[Cell]] = {
            "units a day": [option.units_a_day for option in self.options],
            "expected units": [round(day.units, 1) if day else None for day in days],
            "stops": [round(day.stops, 1) if day else None for day in days],
            "no plan because": [option.reason for option in self.options],
        }
        columns |= {name: cells for name, cells in further.items() if any(cells)}
        return [list(columns), *map(list, zip(*columns.values(), strict=True))]

    def texts(self) -> list[list[str]]:
        """The rows as a table shows them."""
        columns = []
        for name, *cells in zip(*self.rows(), strict=True):
            numbers = [cell for cell in cells if isinstance(cell, int | float)]
            texts = [f"{n:.1%}" for n in numbers] if name == "efficiency" else column(numbers)
            shown = dict(zip(numbers, texts, strict=True))
            columns.append([name, *("" if c is None else shown.get(c, c) for c in cells)])
        return [list(row) for row in zip(*columns, strict=True)]


def _show_chart(console: Console, found: Sequence[Option]) -> None:
    block = "#" if console.options.ascii_only else "█"
    most = max(option.headcount or 1 for option in found)
    table = new_table("takt", "headcount", "efficiency", left=["headcount", "efficiency"])
    for option, takt in zip(found, column([o.takt or 0 for o in found]), strict=True):
        people, share = option.headcount or 0, min(option.efficiency or 0, 1)
        bars = [block * round(LONGEST_BAR * part) for part in (people / most, share)]
        table.add_row(takt, f"{bars[0]} {people:,}", f"{bars[1]} {share:.0%}")
    console.print(table)


def show_options(console: Console, rows: Sequence[Mapping[str, Any]]) -> None:
    """A table and a bar chart. Of a long range they show an even sample."""
    every = -(-len(rows) // MOST_SHOWN) or 1
    options = Options.from_dict({"options": [*rows[:-1:every], *rows[-1:]]})
    header, *texts = options.texts()
    narrow = console.width < WIDE and "expected units" in header
    left_out = ["no plan because", *["peak"] * narrow]
    shown = [place for place, name in enumerate(header) if name not in left_out]
    table = new_table(*(header[place] for place in shown))
    for place, own in zip(shown, table.columns, strict=True) if narrow else ():
        own.width = max(map(len, [*header[place].split(), *(cells[place] for cells in texts)]))
    for cells in texts:
        table.add_row(*(cells[place] or "-" for place in shown))
    console.print(table)
    if every > 1:
        console.print(f"These are {len(texts)} of {len(rows):,}; --report or --json gives all.")
    failed = [option for option in options.options if option.reason]
    for option in failed[:3]:
        asked = f"{option.stations} stations" if option.takt is None else f"takt {option.takt:g}"
        console.print(f"No plan for {asked}: {shortened(option.reason or '', 240)}")
    if len(failed) > 3:
        console.print("--report or --json gives the reasons for the others.")
    if found := options.found():
        console.print()
        _show_chart(console, found)
        console.print(MEANINGS, style="dim")
