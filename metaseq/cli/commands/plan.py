from functools import partial
from pathlib import Path
from typing import Annotated, Any

from typer import Exit, Option

import metaseq
from metaseq.cli import many, options, searching


@options.with_instance_flags
@searching.with_objectives(every_kind=False)
def plan(
    file: options.File,
    takt: Annotated[
        str | None,
        Option(metavar="T", help="The time between two launches, or a range: 80..120, 80..120:5."),
    ] = None,
    stations: Annotated[
        str | None, Option(metavar="K", help="The number of stations, or a range: 8..12.")
    ] = None,
    orders: Annotated[
        Path | None,
        Option(metavar="FILE", help="Plan for these orders: a row for each, with its options."),
    ] = None,
    find: options.Find = None,
    algorithm: options.Algorithm = None,
    objectives: Annotated[
        str | None,
        Option(
            metavar="A,B",
            help="What to improve within the takt. By default adw and prv, with scatter, setup "
            "and moved where the line has groups, setup costs and a plan of today.",
        ),
    ] = None,
    weights: options.Weights = None,
    params: options.ParamsFile = None,
    time: options.Time = None,
    moves: options.Moves = None,
    seed: options.Seed = 0,
    threads: options.Threads = None,
    start: searching.Start = None,
    runs: searching.Runs = None,
    workers: many.Workers = None,
    scheduler: many.Scheduler = None,
    json: options.Json = False,
    output: options.Output = None,
    report: options.Report = None,
    **flags: Any,
) -> None:
    """Plan a line that holds its takt: who does what, and in which order to launch.

    With a takt it finds the fewest stations, and with stations the shortest takt. With both it
    finds a plan that holds the takt; failing that, it shows a plan that loses little time, and
    exits with 1. With neither --time nor --moves it searches for at most 10 s.
    """
    from metaseq.cli.output import deliver, describe, run_and_deliver
    from metaseq.report.options import show_options
    from metaseq.report.terminal import show_result
    from metaseq.running.outputs import check_outputs

    check_outputs(output, report, keep=[file, orders, params, flags.get("precedence")])

    def hand_over(outcome: Any) -> None:
        if not isinstance(outcome, metaseq.Result):
            deliver(outcome, lambda out, _: show_options(out, outcome.rows), json, output, report)
            return
        deliver(outcome, partial(show_result, file=file), json, output, report)
        if not outcome.answer["holds"] and not outcome.run.interrupted:
            raise Exit(1)

    run_and_deliver(
        lambda show: metaseq.plan(
            file,
            takt=takt,
            stations=stations,
            orders=orders,
            find=find,
            algorithm=algorithm,
            objectives=objectives,
            weights=weights,
            params=params,
            time=time,
            moves=moves,
            seed=seed,
            threads=threads,
            start=start,
            runs=runs,
            workers=workers,
            scheduler=scheduler,
            progress=lambda now: show(now.spent, describe(now)),
            **flags,
        ),
        hand_over,
    )
