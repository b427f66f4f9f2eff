"""What `solve` makes of a line that leaves things open, and the requests that it refuses."""

from collections.abc import Sequence

from metaseq.core.errors import InputError
from metaseq.core.request import Request
from metaseq.problems.line.engines import ANNEALER, EXACT, SIZING
from metaseq.problems.line.exact.scope import check_size
from metaseq.problems.line.model.line import LineData
from metaseq.problems.line.model.task import MOST_STATIONS
from metaseq.problems.line.rules import fewest_stations, refuse_clashes


def wants_shortest_takt(line: LineData, request: Request) -> bool:
    """Whether an annealer is asked for the least peak alone, which is the shortest takt."""
    annealed = request.algorithm in ("sa", "mosa") and not getattr(line, "extra_moves", ())
    return annealed and request.objectives == ["peak"] and not line.size_on and bool(line.stations)


def as_requested(line: LineData) -> LineData:
    """Without stations, a line is sized to its takt, or else has as many as today's plan."""
    if line.stations is not None:
        return line
    if line.takt is not None:
        return line.but(size_on=line.size_on or "peak")
    if line.current is not None:
        return line.replace(stations=len(line.current.stations))
    raise InputError(
        "the number of stations is missing; give it with --stations, "
        "or give a takt (--takt) to find the fewest"
    )


def check_request(given: LineData, algorithm: str, objectives: Sequence[str]) -> None:
    line = as_requested(given)
    if not line.size_on:  # With `size_on` and no takt, the takt is what `plan` is to find.
        line.check_drift()
    ANNEALER.check(line)
    if line.size_on or list(objectives) == ["peak"]:
        SIZING.check(line)
    refuse_clashes(line)
    if line.stations is None:
        if (fewest := fewest_stations(line)) > MOST_STATIONS:
            raise InputError(
                f"takt: {line.takt:.10g} calls for {fewest:,} stations or more, past the limit of "
                f"{MOST_STATIONS:,}; split the line"
            )
        line = line.but(stations=fewest)
    if algorithm == "exact":
        EXACT.check(line)
        check_size(line, objectives)
