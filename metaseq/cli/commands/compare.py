from pathlib import Path
from typing import Annotated, Any

from typer import Option

import metaseq
from metaseq.cli import many, options


@options.with_instance_flags
def compare(
    files: many.Files,
    algorithms: Annotated[
        str | None,
        Option(
            metavar="A,B",
            help="By default the annealer and nsga2. mosa:FILE has the settings in FILE.",
        ),
    ] = None,
    seeds: Annotated[int, Option(metavar="N", help="How many runs of each algorithm.")] = 5,
    find: options.Find = None,
    objectives: options.Objectives = None,
    weights: options.Weights = None,
    params: options.ParamsFile = None,
    time: many.RunTime = None,
    moves: many.RunMoves = None,
    seed: many.FirstSeed = 0,
    threads: many.RunThreads = 1,
    workers: many.Workers = None,
    scheduler: many.Scheduler = None,
    json: options.Json = False,
    output: Annotated[Path | None, Option(metavar="FILE", help="Save the figures as JSON.")] = None,
    **flags: Any,
) -> None:
    """Compare algorithms on instances, over several seeds and under equal budgets.

    Each run gets the time that solve would take. Ctrl-C keeps the seeds that are complete.
    """
    from metaseq.cli.output import print_utf8, run_and_deliver
    from metaseq.core.documents import to_json
    from metaseq.report.comparison import show_comparison
    from metaseq.report.terminal import new_console

    def hand_over(comparison: Any) -> None:
        if json:
            print_utf8(to_json(comparison.to_dict(), levels=5) + "\n")
        else:
            show_comparison(new_console(), comparison.to_dict())

    run_and_deliver(
        lambda show: metaseq.compare(
            files,
            algorithms=algorithms,
            seeds=seeds,
            find=find,
            objectives=objectives,
            weights=weights,
            params=params,
            time=time,
            moves=moves,
            seed=seed,
            threads=threads,
            workers=workers,
            scheduler=scheduler,
            output=output,
            progress=show,
            **flags,
        ),
        hand_over,
    )
