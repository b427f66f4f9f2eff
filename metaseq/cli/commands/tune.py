from pathlib import Path
from typing import Annotated, Any

from typer import Option

import metaseq
from metaseq.cli import many, options


@options.with_instance_flags
def tune(
    files: many.Files,
    trials: Annotated[int, Option(metavar="N", help="The study's total, over all sittings.")] = 50,
    algorithm: Annotated[
        str | None, Option(metavar="NAME", help="mosa, sa or nsga2; by default the annealer.")
    ] = None,
    find: options.Find = None,
    objectives: options.Objectives = None,
    params: Annotated[
        Path | None, Option(metavar="FILE", help="The settings to beat, instead of the defaults.")
    ] = None,
    time: many.RunTime = None,
    moves: many.RunMoves = None,
    seeds: Annotated[
        int | None,
        Option(metavar="N", help="A trial's runs on each instance; by default 8 or more in all."),
    ] = None,
    holdout: Annotated[
        int | None,
        Option(
            metavar="N",
            help="Keep the last N files to check the winner on; by default a third of 4 or more.",
        ),
    ] = None,
    seed: many.FirstSeed = 0,
    threads: many.RunThreads = 1,
    workers: many.Workers = None,
    scheduler: many.Scheduler = None,
    storage: Annotated[
        str | None,
        Option(metavar="PATH|URL", help="Keep the study here (.db or .journal), or go on with it."),
    ] = None,
    study: Annotated[
        str | None, Option(metavar="NAME", help="Its name in a storage that holds several.")
    ] = None,
    json: options.Json = False,
    output: Annotated[
        Path | None,
        Option(
            metavar="FILE", help="Save settings for --params: the winner's if its gain holds up."
        ),
    ] = None,
    report: Annotated[
        Path | None, Option(metavar="FILE", help="Write the study's page (.html).")
    ] = None,
    **flags: Any,
) -> None:
    """Fit the search's settings to a family of instances, and check whether that helped.

    With neither --time nor --moves each run takes 1 s. With --storage, the same command goes on
    after Ctrl-C or a crash.
    """
    from metaseq.cli.output import print_json, progress_bar
    from metaseq.report.study import show_study
    from metaseq.report.terminal import new_console

    interrupted = False
    try:
        with progress_bar() as show:
            outcome: Any = metaseq.tune(
                files,
                trials=trials,
                algorithm=algorithm,
                find=find,
                objectives=objectives,
                params=params,
                time=time,
                moves=moves,
                seeds=seeds,
                holdout=holdout,
                seed=seed,
                threads=threads,
                workers=workers,
                scheduler=scheduler,
                storage=storage,
                study=study,
                output=output,
                report=report,
                progress=show,
                **flags,
            )
    except metaseq.Interrupted as stop:
        outcome, interrupted = stop.result, True
    summary = outcome.user_attrs["summary"]
    if json:
        print_json(summary | ({"interrupted": True} if interrupted else {}))
    else:
        show_study(new_console(), summary, output)
        if interrupted and storage:
            print("Interrupted; the same command goes on from here.")
    if interrupted:
        raise KeyboardInterrupt
