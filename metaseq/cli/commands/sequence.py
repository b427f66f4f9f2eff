from functools import partial
from pathlib import Path
from typing import Annotated, Any

from typer import Option

import metaseq
from metaseq.cli import options


@options.with_instance_flags
def sequence(
    file: options.File,
    plan: Annotated[
        Path,
        Option("--plan", metavar="PLAN", help="The standing balance: a plan, result or workbook."),
    ],
    orders: Annotated[
        Path | None,
        Option(metavar="FILE", help="The day's orders: a row for each, with its id and model."),
    ] = None,
    launch_list: Annotated[
        Path | None,
        Option(metavar="FILE", help="Write a row for each unit of the day (.csv or .xlsx)."),
    ] = None,
    weights: Annotated[
        str | None,
        Option(metavar="2,1", help="Recommend a trade-off of stoppage, prv and any setups."),
    ] = None,
    time: options.Time = None,
    moves: options.Moves = None,
    seed: options.Seed = 0,
    threads: options.Threads = None,
    json: options.Json = False,
    output: options.Output = None,
    report: options.Report = None,
    size_on: options.Unlisted = None,
    current: options.Unlisted = None,
    max_moved: options.Unlisted = None,
    **flags: Any,
) -> None:
    """Sequence a day's orders on a balance that stays as it is.

    It recommends the most level sequence among those that stop the line least. A workbook with a
    demand for several days gives a sequence for each, and one table.
    """
    from metaseq.cli.output import deliver, describe, print_json, run_and_deliver
    from metaseq.report.terminal import new_console, show_result
    from metaseq.report.week import show_week

    flags |= {"size_on": size_on, "current": current, "max_moved": max_moved}

    def hand_over(found: Any) -> None:
        if not isinstance(found, dict):
            deliver(found, partial(show_result, file=file), json, None, None)
        elif json:
            print_json({"format": 1, "days": {day: one.to_dict() for day, one in found.items()}})
        else:
            show_week(new_console(), found)

    run_and_deliver(
        lambda show: metaseq.sequence(
            file,
            plan,
            orders=orders,
            weights=weights,
            time=time,
            moves=moves,
            seed=seed,
            threads=threads,
            launch_list=launch_list,
            output=output,
            report=report,
            progress=lambda now: show(now.spent, describe(now)),
            **flags,
        ),
        hand_over,
    )
