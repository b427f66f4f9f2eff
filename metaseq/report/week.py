"""Several days on one balance, in one table."""

from collections.abc import Mapping

from rich.console import Console

from metaseq.core.errors import listing
from metaseq.core.problem import title
from metaseq.core.result import Result
from metaseq.core.text import column, counted, printable
from metaseq.report.terminal import new_table


def _verdict(days: Mapping[str, Result]) -> str:
    if all(result.answer["holds"] is None for result in days.values()):
        return "No takt is given. Each day's peak is the shortest one that its sequence holds."
    if late := [day for day, result in days.items() if result.answer["holds"] is False]:
        return f"The balance does NOT hold the takt on {listing(late)}."
    return f"The balance holds the takt on {listing(days)}."


def show_week(console: Console, days: Mapping[str, Result]) -> None:
    """`days` are results of `sequence`."""
    answers = [result.answer for result in days.values()]
    heading = f"{title(next(iter(days.values())).instance)}: {counted(len(days), 'day')}"
    console.print(printable(heading), style="bold")
    console.print(printable(_verdict(days)), style="bold")
    console.print()
    columns = {
        "day": [printable(day) for day in days],
        "units": column([answer["units"] for answer in answers]),
        "takt": column([answer["takt"] or 0 for answer in answers]),
        "holds": ["yes" if answer["holds"] else "NO" for answer in answers],
        "peak": column([answer["peak"] for answer in answers]),
        "stoppage": column([answer["daily_stoppage"] for answer in answers]),
        "expected units": column([(a.get("expected") or {}).get("units", 0) for a in answers]),
        "overloaded stations": [
            listing((o["station"] for o in a["overloads"]), 5) for a in answers
        ],
    }
    unused = ["takt", "holds", "stoppage", "expected units"] * (answers[0]["takt"] is None)
    unused += ["overloaded stations"] * (not any(columns["overloaded stations"]))
    columns = {name: cells for name, cells in columns.items() if name not in unused}
    table = new_table(*columns, left=["day", "holds", "overloaded stations"])
    for row in zip(*columns.values(), strict=True):
        table.add_row(*row)
    console.print(table)
    if "stoppage" in columns:
        varies = getattr(next(iter(days.values())).instance, "has_margin", False)
        stoppage = "how far the margin overruns" if varies else "the time that the whole day loses"
        console.print(f"peak: the highest workload; stoppage: {stoppage}")
        console.print("expected units: those of a simulated day that is launched as planned")
    for day, result in days.items():
        if result.answer["holds"] is False or "clock" in result.answer:
            console.print(f"\n{printable(day)}", style="bold")
            for note in result.notes:
                console.print(printable(note), soft_wrap=True)
    console.print("\nFor one day's sequence, add --day with its name, or use --launch-list.")
