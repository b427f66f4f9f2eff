"""A line's simulated shift in the terminal."""

import numpy as np
from rich.console import Console

from metaseq.core.text import counted, number, shortened
from metaseq.problems.line.forecast.days import SimulatedShift
from metaseq.report.simulated import with_range
from metaseq.report.terminal import LONGEST_NAME, new_table

MOST_STATIONS = 5
ROWS = {"units": "units made", "lost": "time lost", "stops": "stops"}


def _causes(shares: list[float]) -> str:
    order = np.argsort(np.negative(shares), kind="stable")[: np.count_nonzero(shares)].tolist()
    words = [f"station {j + 1} causes {shares[j]:.1%}" for j in order[:MOST_STATIONS]]
    if others := order[MOST_STATIONS:]:
        words.append(f"{len(others):,} more cause {sum(shares[j] for j in others):.1%}")
    return f"Of the stops, {', '.join(words)}." if words else "The line never stopped."


def show_shift(console: Console, shift: SimulatedShift) -> None:
    title = f"{shortened(shift.name, 2 * LONGEST_NAME)}: " if shift.name else ""
    late = f", {shift.late:,} of them late" * bool(shift.late)
    days = counted(shift.replications, "simulated day")
    console.print(f"{title}{days} of {counted(shift.demand, 'unit')}{late}", style="bold")
    console.print()
    headers = "", "a mean day", "a bad day, 1 in 20"
    table = new_table(*headers, left=headers)
    for key, name in ROWS.items():
        table.add_row(name, with_range(getattr(shift, key)), number(shift.bad_day[key]))
    console.print(table)
    is_random = shift.lost.low != shift.lost.high
    console.print(
        f"Units are those made in {number(shift.available_time)} at a takt of "
        f"{number(shift.takt)}."
        + f" Ranges are {shift.confidence:.0%} confidence intervals."
        * is_random,
        style="dim",
    )
    console.print()
    for sentence in (_causes(shift.stop_shares), *shift.notes):
        console.print(sentence, soft_wrap=True)
