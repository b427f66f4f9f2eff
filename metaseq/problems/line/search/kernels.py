"""The line's kernels, put together for the engine."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from operator import attrgetter

from metaseq.algorithms.step import new_step
from metaseq.core.params import Params
from metaseq.core.problem import Kernels, Move, StandIn
from metaseq.jit import State, address_of, compile_soon, floats
from metaseq.operators.zone_crossover import zone_crossover
from metaseq.problems.line.costs.compiled_drift import price_stoppage
from metaseq.problems.line.model.line import LineData
from metaseq.problems.line.rules import rules_of
from metaseq.problems.line.search import penalty_pricing
from metaseq.problems.line.search.loading import load_line
from metaseq.problems.line.search.moves import line_moves
from metaseq.problems.line.search.overload import measure_drifting
from metaseq.problems.line.search.patterns import LEAST_GAIN, lengthened, patterns
from metaseq.problems.line.search.penalties import BREACH, RISK
from metaseq.problems.line.search.regroup import regroup
from metaseq.problems.line.search.risk import measure_risk
from metaseq.problems.line.search.sampling import in_batches, random_line
from metaseq.problems.line.search.state import LineState, new_state

REGROUP_SHARE = 0.25
"""Of the task moves on a line with rules, unless further moves are turned off."""


def _new_state(line: LineData, stations: int, objectives: Sequence[str]) -> LineState:
    """With the addresses of the further kernels that this line needs."""
    state = new_state(line, stations, objectives)
    if line.drifts:
        state.penalties.measure = address_of(measure_drifting, state, 0)
    if line.drifts and "stoppage" in objectives:
        state.drifts.price = address_of(price_stoppage, state)
    if RISK in objectives:
        state.penalties.measure_risk = address_of(measure_risk, state, 0)
    return state


def _on_patterns(line: LineData, stations: int, params: Params) -> Iterator[StandIn]:
    for short in patterns(line, LEAST_GAIN):
        yield StandIn(line_kernels(short, stations, ["adw"], params), partial(lengthened, line))


def _with_penalties(plain: Kernels, params: Params) -> Kernels:
    inner = {move.pricing.part: move.pricing for move in plain.moves}
    tasks, sequence = inner["tasks"], inner["sequence"]
    outer = {
        tasks: replace(
            tasks, price=penalty_pricing.price_tasks, commit=penalty_pricing.commit_tasks
        ),
        sequence: replace(
            sequence, price=penalty_pricing.price_sequence, commit=penalty_pricing.commit_sequence
        ),
    }
    share = {part: sum(m.share for m in plain.moves if m.pricing == part) for part in outer}

    def state() -> State:
        state: State = plain.state()
        rules, step, values = state.penalties, new_step(1), floats(1)
        compile_soon(plain.load, state, values)
        for part in (tasks, sequence) if share[sequence] else (tasks,):
            compile_soon(part.price, state, step)
            compile_soon(part.commit, state)
        rules.load = address_of(plain.load, state, values, returns_bool=True)
        rules.price_tasks = address_of(tasks.price, state, step, returns_bool=True)
        rules.commit_tasks = address_of(tasks.commit, state)
        if share[sequence]:
            rules.price_sequence = address_of(sequence.price, state, step, returns_bool=True)
            rules.commit_sequence = address_of(sequence.commit, state)
        return state

    moves = [replace(move, pricing=outer[move.pricing]) for move in plain.moves]
    regrouping = share[tasks] * REGROUP_SHARE * (params.further_moves > 0)
    moves.append(Move("regroup", regroup, outer[tasks], regrouping))
    return replace(plain, state=state, load=penalty_pricing.load, moves=moves)


def line_kernels(
    line: LineData, stations: int, objectives: Sequence[str], params: Params
) -> Kernels:
    repairing = BREACH in objectives and {BREACH, "moved"}.issuperset(objectives)
    if repairing and not line.order_matters:
        params = params.replace(p1=1.0)  # The sequence has no say in what is feasible.
    # Where the takt is a limit, the balance decides which sequences are feasible.
    shaping = [*objectives, "peak"] if line.size_on == "peak" else objectives
    plain = Kernels(
        state=partial(_new_state, line, stations, objectives),
        load=load_line,
        randomize=random_line,
        moves=line_moves(line, stations, shaping, params),
        crossover=zone_crossover,
        variants=partial(in_batches, line.part_set),
        step=attrgetter("step"),
    )
    if not rules_of(line) and not {"moved", "scatter", BREACH} & set(objectives):
        if list(objectives) != ["adw"] or not params.further_moves:
            return plain
        return replace(plain, stand_ins=partial(_on_patterns, line, stations, params))
    return _with_penalties(plain, params)
