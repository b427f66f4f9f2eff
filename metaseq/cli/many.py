"""Flags of the commands that make many runs."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

Files = Annotated[list[Path], Argument(metavar="FILE...", help="The instances.", readable=False)]
FirstSeed = Annotated[int, Option(metavar="N", help="The first seed; the others follow it.")]
RunTime = Annotated[float | None, Option(metavar="SECONDS", help="How long each run searches.")]
RunMoves = Annotated[
    int | None, Option(metavar="N", help="How many moves each run makes; such runs repeat exactly.")
]
RunThreads = Annotated[int, Option(metavar="N", help="The threads of each run.")]
Workers = Annotated[
    int | None, Option(metavar="N", help="How many runs at once; by default they fill the cores.")
]
Scheduler = Annotated[
    str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster, as in tcp://HOST:8786.")
]
