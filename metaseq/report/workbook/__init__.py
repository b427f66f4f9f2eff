"""A result as a workbook: the summary, the Pareto front, and one plan in full."""

import io
from typing import Any

from xlsxwriter import Workbook

from metaseq.core.problem import title
from metaseq.core.result import Result, plan_label
from metaseq.core.text import number
from metaseq.io.plan_sheets import FORMAT, FORMAT_LABEL
from metaseq.problems.paint.simulation import Simulation
from metaseq.report import colours, floor, simulated, summary, variants
from metaseq.report.options import MEANINGS, Options
from metaseq.report.table import front_rows
from metaseq.report.workbook.plan import add_plan, editing_hint
from metaseq.report.workbook.sheet import HEADER, PAGE_ROWS, TEXT, Sheet, Style, number_style

MOST_REMARKS = 6
SUMMARY_WIDTHS = {
    "Objective": 18,
    "Value": 14,
    "Before": 14,
    "Change": 16,
    "Unit": 30,
    "Meaning": 72,
}
MUTED: Style = {"font_color": colours.MUTED}


class _Summary:
    """Writes the first sheet from the top down."""

    def __init__(self, sheet: Sheet, result: Result, index: int) -> None:
        self.sheet, self.result, self.index, self.row = sheet, result, index, 0
        self.headers = [h for h in SUMMARY_WIDTHS if result.start or h not in ("Before", "Change")]
        self.widths = [SUMMARY_WIDTHS[header] for header in self.headers]
        for column, width in enumerate(self.widths):
            sheet.cells.set_column(column, column, width)
        sheet.fit(sum(self.widths))

    def say(self, *texts: str, gap: int = 0, **style: Any) -> None:
        """A paragraph for each text that is not empty, and then `gap` empty rows."""
        for text in filter(None, texts):
            self.sheet.paragraph(self.row, text, len(self.headers), sum(self.widths), **style)
            self.row += 1
        self.row += gap

    def floor_figures(self, opening: floor.Opening) -> None:
        colour = {True: colours.GOOD, False: colours.ALERT, None: colours.INK}[opening.holds]
        self.say(opening.verdict, bold=True, font_size=13, font_color=colour)
        self.say(opening.advice)
        forms = {"efficiency": "0.0%", "most loaded": '"station "0'}
        for name, value, _, meaning in opening.figures:
            form = {"num_format": forms[name]} if name in forms else {}
            self.sheet.put(self.row, 0, name.capitalize(), {"bold": True})
            self.sheet.put(self.row, 1, value, number_style([value]) | form)
            self.sheet.put(self.row, 2, meaning, TEXT | {"text_wrap": False})
            self.row += 1
        self.say(*opening.comparisons)

    def objectives(self) -> None:
        sheet, result, values = self.sheet, self.result, self.result.front[self.index].values
        gains = summary.gains(result, values)
        for column, header in enumerate(self.headers):
            numeric = header in ("Value", "Before")
            place = {"align": "right"} if numeric else {"align": "left", "indent": min(column, 1)}
            words = summary.start_name(result).removeprefix("the ").capitalize()
            sheet.put(self.row, column, words if header == "Before" else header, HEADER | place)
        for row, (name, meaning) in enumerate(result.meanings.items(), self.row + 1):
            numbers = [values[name], *([result.start.values[name]] if result.start else [])]
            sheet.put(row, 0, name, {"bold": True, "text_wrap": True})
            for column, value in enumerate(numbers, 1):
                sheet.put(row, column, value, number_style(numbers))
            texts = [*([gains[name]] if gains else []), summary.unit_of(result.instance, name)]
            for column, text in enumerate([*texts, meaning], len(numbers) + 1):
                sheet.put(row, column, text, TEXT)
        self.row += len(result.objectives) + 2

    def write(self) -> None:
        result, index, problem = self.result, self.index, self.result.instance
        self.say(title(problem), bold=True, font_size=16)
        self.say(", ".join(summary.facts(problem)), gap=1, **MUTED)
        if opening := floor.opening(result, index):
            self.floor_figures(opening)
        colour = colours.ALERT if result.answer.get("holds") is False else colours.INK
        self.say(summary.verdict_of_a_day(result), bold=True, font_size=13, font_color=colour)
        self.say(summary.expectation(result), bold=True)
        self.say(*summary.further_notes(result), gap=int(bool(opening or result.notes)))
        self.say(plan_label(result, index), bold=True, font_size=13)
        why = f"The recommended one is plan {result.recommended_index}."
        self.say(summary.recommendation(result) if index == result.recommended_index else why)
        self.objectives()
        remarks = summary.remarks(result, result.front[index])
        if len(remarks) > MOST_REMARKS and getattr(problem, "current", None):
            remarks = ["The sheet Moves lists every change to today's plan."]
        if variants.rule_rows(result):
            remarks.append(f"The sheet Ratio rules: {variants.RULE_WORDS}")
        self.say(*remarks, editing_hint(problem), gap=1)
        self.say(summary.effort(result), **MUTED)
        self.sheet.put(self.row, 0, FORMAT_LABEL, MUTED)
        self.sheet.put(self.row, 1, FORMAT, MUTED)


def _front(sheet: Sheet, result: Result, index: int) -> None:
    rows = front_rows(result)
    shown = {"bold": True, "bg_color": colours.CROSSOVER}
    sheet.table(rows, {(index + 1, column): shown for column in range(len(rows[0]))})
    sheet.cells.autofilter(0, 0, len(rows) - 1, len(rows[0]) - 1)
    if len(result.front) > PAGE_ROWS:
        note = f"the first {PAGE_ROWS} of {len(result.front):,} plans"
        sheet.print_only(PAGE_ROWS + 1, len(rows[0]), note)


def render(result: Result, index: int, suffix: str) -> bytes:
    content = io.BytesIO()
    book = Workbook(content, {"in_memory": True})
    footer = f"{title(result.instance)[:70]}, plan {index}"
    if takt := getattr(result.instance, "takt", None):
        footer += f", takt {number(takt)}"
    _Summary(Sheet(book, "Summary", footer), result, index).write()
    _front(Sheet(book, "Front", footer), result, index)
    add_plan(lambda name: Sheet(book, name, footer), result, index)
    book.close()
    return content.getvalue()


def render_simulation(simulation: Simulation, suffix: str) -> bytes:
    content = io.BytesIO()
    book = Workbook(content, {"in_memory": True})
    footer, measures = title(simulation.instance), simulated.measure_rows(simulation)
    sheet = Sheet(book, "Summary", footer)
    sheet.table(measures)
    texts = footer, simulated.introduction(simulation), simulated.effort(simulation)
    for row, text in enumerate(texts, len(measures) + 1):
        sheet.paragraph(row, text, len(measures[0]), 160, font_color=colours.MUTED)
    Sheet(book, "Stock", footer).table(simulated.stock_rows(simulation), alike_from=1)
    book.close()
    return content.getvalue()


def render_options(options: Options, suffix: str) -> bytes:
    content = io.BytesIO()
    book = Workbook(content, {"in_memory": True})
    sheet, rows = Sheet(book, "Options", options.title), options.rows()
    header, last = rows[0], len(rows) - 1
    share = header.index("efficiency")
    sheet.table(rows, {(row + 1, share): {"num_format": "0.0%"} for row in range(last)})
    sheet.paragraph(last + 2, MEANINGS, len(header), 80, font_color=colours.MUTED)
    for place, measure in enumerate(("headcount", "efficiency")):
        chart, column = book.add_chart({"type": "scatter"}), header.index(measure)
        look = {"color": colours.ACCENT}
        chart.add_series(
            {
                "categories": ["Options", 1, 0, last, 0],
                "values": ["Options", 1, column, last, column],
                "marker": {"type": "circle", "size": 7, "fill": look, "border": look},
            }
        )
        chart.set_title({"name": f"{measure.capitalize()} against the takt"})
        chart.set_x_axis({"name": "takt"})
        chart.set_y_axis({"name": measure, "num_format": "0%" if place else "General"})
        chart.set_legend({"none": True})
        chart.set_size({"width": 600, "height": 280})
        sheet.cells.insert_chart(last + 4 + 15 * place, 0, chart)
    book.close()
    return content.getvalue()
