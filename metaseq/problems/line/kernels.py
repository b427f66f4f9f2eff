"""The line's kernels, put together for the engine."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from operator import attrgetter
from typing import TYPE_CHECKING

from metaseq.core.params import Params
from metaseq.core.problem import Kernels, StandIn
from metaseq.operators.zone_crossover import zone_crossover
from metaseq.problems.line.floor.rules import BREACH
from metaseq.problems.line.loading import load_line
from metaseq.problems.line.moves import line_moves
from metaseq.problems.line.patterns import lengthened, smooth_lines
from metaseq.problems.line.sampling import in_batches, random_line
from metaseq.problems.line.state import new_state

if TYPE_CHECKING:
    from metaseq.problems.line.model import Line


def _on_patterns(line: "Line", stations: int, params: Params) -> Iterator[StandIn]:
    for short in smooth_lines(line, stations):
        yield StandIn(line_kernels(short, stations, ["adw"], params), partial(lengthened, line))


def line_kernels(line: "Line", stations: int, objectives: Sequence[str], params: Params) -> Kernels:
    repairing = BREACH in objectives and {BREACH, "moved"}.issuperset(objectives)
    if repairing and (line.size_on != "peak" or line.layout != "u"):
        params = params.replace(p1=1.0)  # The sequence has no say in what is feasible.
    # Where the takt is a limit, the balance decides which sequences are feasible.
    shaping = [*objectives, "peak"] if line.size_on == "peak" else objectives
    plain = Kernels(
        state=partial(new_state, line, stations, objectives),
        load=load_line,
        randomize=random_line,
        moves=line_moves(line, stations, shaping, params),
        crossover=zone_crossover,
        variants=partial(in_batches, line.part_set),
        step=attrgetter("step"),
    )
    if not line.has_rules and not {"moved", "scatter", BREACH} & set(objectives):
        if list(objectives) != ["adw"] or not params.further_moves:
            return plain
        return replace(plain, stand_ins=partial(_on_patterns, line, stations, params))
    from metaseq.problems.line.floor.kernels import keeping_rules

    return keeping_rules(plain, params)
