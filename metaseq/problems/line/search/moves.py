"""The line's moves, and how often each is drawn."""

from collections.abc import Sequence
from dataclasses import replace

from metaseq.core.params import Params
from metaseq.core.problem import Move, Pricing
from metaseq.operators.mix import sequence_moves
from metaseq.operators.rotation import rotation
from metaseq.operators.sequence import undo_sequence
from metaseq.operators.task_insert import task_insert
from metaseq.operators.task_swap import task_swap
from metaseq.problems.line.model.line import LineData
from metaseq.problems.line.search.exchange import task_exchange
from metaseq.problems.line.search.sequence_pricing import commit_sequence, price_sequence
from metaseq.problems.line.search.task_pricing import commit_tasks, price_tasks, undo_tasks

TASKS = Pricing("tasks", price_tasks, commit_tasks, undo_tasks, hot=0.12, cold=0.006)
SEQUENCE = Pricing("sequence", price_sequence, commit_sequence, undo_sequence, hot=0.3, cold=0.003)
OF_THE_SEQUENCE_ALONE = {"usage", "setup", "prv"}
COOL_UNITS = 40
"""One unit of a long sequence changes little, so at the tasks' temperature the sequence would
never settle. It is kept as cool as a sequence of so many units is."""


def _task_share(line: LineData, stations: int, objectives: Sequence[str]) -> float:
    if len(line.models) == 1:
        return 1.0
    if OF_THE_SEQUENCE_ALONE.issuperset(objectives):
        return 0.0
    # A sequence move prices every station, and a task move two. Past 30 stations it is also
    # seldom accepted, so its share falls faster.
    per_station = min(max(90 / stations, 0.6), 3)
    return 1 - min(per_station / stations, 0.3)


def line_moves(
    line: LineData, stations: int, objectives: Sequence[str], params: Params
) -> list[Move]:
    p1 = _task_share(line, stations, objectives) if params.p1 is None else params.p1
    # Task exchange does most of the work, so it gets more than the other further moves do.
    further, length = params.further_moves**0.5, sum(line.part_set)
    paper = 1 - further
    warmth = min(COOL_UNITS / length, 1) if further else 1
    turning = further * min(8 / length, 0.2) * ("usage" in objectives or "prv" in objectives)
    return [
        Move("task_swap", task_swap, TASKS, p1 * paper * params.p2),
        Move("task_insert", task_insert, TASKS, p1 * paper * (1 - params.p2)),
        Move("task_exchange", task_exchange, TASKS, p1 * further, blind=False),
        *(replace(move, warmth=warmth) for move in sequence_moves(SEQUENCE, params, 1 - p1)),
        Move("rotation", rotation, SEQUENCE, (1 - p1) * turning),
    ]
