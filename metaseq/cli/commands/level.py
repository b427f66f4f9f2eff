from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from metaseq.cli import options
from metaseq.cli.commands.solve import solve
from metaseq.errors import InputError


def level(
    demand: Annotated[list[str], Argument(metavar="MODEL=UNITS...", help="As in A=6 B=6 C=1.")],
    algorithm: Annotated[
        str | None,
        Option(metavar="NAME", help="exact, edd, miltenburg-1, miltenburg-2, mohammadi, sa, ..."),
    ] = None,
    objectives: Annotated[
        str | None, Option(metavar="A,B", help="prv (the default), setup, or prv,setup.")
    ] = None,
    weights: options.Weights = None,
    time: options.Time = None,
    moves: options.Moves = None,
    seed: options.Seed = 0,
    threads: options.Threads = None,
    json: options.Json = False,
    output: Annotated[Path | None, Option(metavar="FILE", help="Save the result as JSON.")] = None,
    report: Annotated[
        Path | None, Option(metavar="FILE", help="Write a page (.html) or a workbook (.xlsx).")
    ] = None,
) -> None:
    """Find the launch order that spreads a demand most evenly. It needs no file.

    To level the use of parts or the stations' work, write a file and solve that: see
    metaseq example dishwashers.
    """
    from metaseq.io.instances import parse_demand
    from metaseq.problems.level import Level

    try:
        units = parse_demand(",".join(demand))
    except InputError as error:
        raise InputError(str(error).removeprefix("--")) from None
    instance: Any = Level(demand=units)
    solve(
        file=instance,
        algorithm=algorithm,
        objectives=objectives,
        weights=weights,
        time=time,
        moves=moves,
        seed=seed,
        threads=threads,
        json=json,
        output=output,
        report=report,
    )
