"""`simulate`: a line's shift under a plan, or a paint shop with its line."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypedDict, Unpack, overload

from metaseq.core.errors import InputError, quoted, within_file
from metaseq.core.problem import Problem
from metaseq.io.instances import as_problem
from metaseq.io.results import PlanLike
from metaseq.problems.flags import InstanceFlags
from metaseq.problems.line import Line
from metaseq.problems.line.forecast.days import SimulatedShift
from metaseq.problems.paint import Paint
from metaseq.problems.paint.simulation import Simulation
from metaseq.running.simulating.paint import simulate_paint
from metaseq.running.simulating.shift import simulate_shift
from metaseq.running.standing import read_lines


class PaintDefault(int):
    """A default that holds for a paint shop. Its type tells it from a number that was given."""


PERIODS, REPLICATIONS = PaintDefault(30), PaintDefault(20)
DAYS = 1000
"""A line's replications, unless they are given."""


class SharedKeywords(TypedDict, total=False):
    replications: int
    seed: int
    threads: int | None
    progress: Callable[[float], None] | None


class ShiftKeywords(SharedKeywords, InstanceFlags, total=False):
    orders: str | Path | None
    late: int


class PaintKeywords(SharedKeywords, total=False):
    periods: int
    moves: int | None
    takt: float | None
    demand: Mapping[str, int] | str | None


@overload
def simulate(
    instance: Problem | str | Path, *, plan: PlanLike, **keywords: Unpack[ShiftKeywords]
) -> SimulatedShift: ...
@overload
def simulate(instance: Problem | str | Path, **keywords: Unpack[PaintKeywords]) -> Simulation: ...
def simulate(
    instance: Problem | str | Path,
    *,
    plan: PlanLike | None = None,
    orders: str | Path | None = None,
    late: int = 0,
    periods: int = PERIODS,
    replications: int = REPLICATIONS,
    seed: int = 0,
    moves: int | None = None,
    threads: int | None = None,
    takt: float | None = None,
    demand: Mapping[str, int] | str | None = None,
    progress: Callable[[float], None] | None = None,
    **flags: Any,
) -> SimulatedShift | Simulation:
    """Simulate a line's shift under a `plan`, or else a paint shop with its line.

    For a line it gives the time `lost`, the `stops` and the `units` made, over 1,000 days unless
    `replications` is given. The day is the plan's sequence, or the file of `orders` as it stands,
    and `late` of its units are launched late. The other keywords override the instance's own.

    For a paint shop it compares the sequencing that knows of the shop with one that ignores it.
    `moves` is the annealer's budget for each sequence, by default 300 for each unit. After Ctrl-C
    it raises `Interrupted`, whose `result` has the replications that are complete.

    `progress` is called with the share that is done. The same `seed` gives the same figures on any
    number of `threads`. Raises `InputError` for bad input.
    """
    flags |= {"takt": takt, "demand": demand}
    if plan is None:
        shop = _paint_shop(instance, flags)
        _refuse("a line with a --plan", orders=orders is not None, late=late != 0)
        return simulate_paint(shop, periods, replications, seed, moves, threads, progress)
    lines, ordered = read_lines(instance, orders, flags)  # type: ignore[arg-type]
    _refuse("a paint shop", periods=periods is not PERIODS, moves=moves is not None)
    if len(lines) > 1:
        with within_file(instance):
            raise InputError(f"choose one of its days with --day: {', '.join(map(quoted, lines))}")
    return simulate_shift(
        next(iter(lines.values())),
        instance,
        plan,
        ordered,
        flags,
        late=late,
        replications=DAYS if replications is REPLICATIONS else replications,
        seed=seed,
        progress=progress,
    )


def _refuse(owner: str, **given: bool) -> None:
    for name, is_given in given.items():
        if is_given:
            raise InputError(f"--{name} is for {owner}; leave it out")


def _paint_shop(instance: Problem | str | Path, flags: dict[str, Any]) -> Paint:
    if isinstance(problem := as_problem(instance, **flags), Paint):
        return problem
    with within_file(instance):
        if isinstance(problem, Line):
            raise InputError(
                "to simulate a line, give its plan with --plan; `metaseq plan --output` saves one"
            )
        kind = getattr(problem, "kind", type(problem).__name__)
        raise InputError(
            "simulate needs a line or an instance of kind 'paint', and this is of kind "
            f"{quoted(kind)}; `metaseq example vans-paint` prints one"
        )
