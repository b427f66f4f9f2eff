"""A simulation in the terminal: the two policies side by side."""

from collections.abc import Sequence

import numpy as np
from rich.console import Console

from metaseq.core.text import counted, decimals_for, printable
from metaseq.problems.estimates import Estimate
from metaseq.problems.paint.simulation import MEASURES, POLICIES, Simulation
from metaseq.report.terminal import new_table

MOST_PERIODS = 10


def _cells(estimates: Sequence[Estimate]) -> list[str]:
    """Each as its mean and half its interval, all with the same decimals."""
    halves = [None if e.high is None else e.high - e.mean for e in estimates]
    decimals = decimals_for([e.mean for e in estimates] + [half or 0 for half in halves])
    return [
        f"{e.mean:z,.{decimals}f}" + ("" if half is None else f" +/- {half:,.{decimals}f}")
        for e, half in zip(estimates, halves, strict=True)
    ]


def show_simulation(console: Console, simulation: Simulation) -> None:
    asked, title = simulation.simulation, simulation.instance.name
    policies = [simulation.policies["aware"], simulation.policies["blind"]]
    console.print(
        f"{printable(title) + ': ' if title else ''}"
        f"{counted(asked.replications, 'replication')} of {counted(asked.periods, 'period')}\n",
        style="bold",
    )
    table = new_table("", *POLICIES, "difference", left=[""])
    for measure in MEASURES:
        columns = [*policies, simulation.difference]
        table.add_row(measure, *_cells([getattr(column, measure) for column in columns]))
    console.print(table)
    console.print()
    for name, meaning in (POLICIES | MEASURES).items():
        console.print(f"{name}: {meaning}")
    if asked.replications > 1:
        console.print(f"+/-: the {asked.confidence:.0%} confidence interval")
    console.print("\nStock by period:", style="bold")
    shown = np.linspace(0, asked.periods - 1, min(asked.periods, MOST_PERIODS)).astype(int)
    cells = _cells([policy.stock_by_period[period] for period in shown for policy in policies])
    table = new_table("period", *POLICIES)
    for period, aware, blind in zip(shown, cells[::2], cells[1::2], strict=True):
        table.add_row(str(period + 1), aware, blind)
    console.print(table)
