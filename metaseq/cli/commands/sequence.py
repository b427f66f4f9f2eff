from functools import partial
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

import metaseq
from metaseq.cli import options


@options.with_instance_flags
def sequence(
    file: Annotated[
        Path,
        Argument(metavar="FILE", help="The line or, for rules alone, the orders.", readable=False),
    ],
    plan: Annotated[
        Path | None,
        Option("--plan", metavar="PLAN", help="The standing balance: a plan, result or workbook."),
    ] = None,
    orders: Annotated[
        Path | None,
        Option(metavar="FILE", help="The day's orders: a row for each, with its id and model."),
    ] = None,
    rules: Annotated[
        Path | None, Option(metavar="FILE", help="Ratio rules, such as at most 1 sunroof in 3.")
    ] = None,
    before: Annotated[
        Path | None, Option(metavar="FILE", help="Yesterday's last orders, or its launch list.")
    ] = None,
    batch_limit: Annotated[
        int | None, Option(metavar="N", help="The most units of one colour in a row.")
    ] = None,
    shift_start: Annotated[
        str | None, Option(metavar="06:00", help="The time of the day's first launch.")
    ] = None,
    breaks: Annotated[
        str | None, Option(metavar="09:00-09:15,...", help="The times in which no one works.")
    ] = None,
    time_unit: Annotated[
        str | None, Option(metavar="s|min|h", help="The takt's unit, for the clock times.")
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
    """Sequence a day's orders on a balance that stays as it is, or under rules alone.

    It recommends the most level sequence among those that stop the line least. A workbook with a
    demand for several days gives a sequence for each, and one table.

    Orders may have options, a colour, a status, a time not to launch before, a due time and a
    priority. Given its own launch list back, it keeps what is launched and changes little else.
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
            rules=rules,
            before=before,
            batch_limit=batch_limit,
            shift_start=shift_start,
            breaks=breaks,
            time_unit=time_unit,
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
