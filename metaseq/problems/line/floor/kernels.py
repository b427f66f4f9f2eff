"""The plain line's kernels, made to keep the floor's rules."""

from dataclasses import replace

from metaseq.algorithms.step import new_step
from metaseq.core.params import Params
from metaseq.core.problem import Kernels, Move
from metaseq.jit import State, address_of, compile_soon, floats
from metaseq.problems.line.floor import pricing
from metaseq.problems.line.floor.regroup import regroup

REGROUP_SHARE = 0.25
"""Of the task moves, unless further moves are turned off."""


def keeping_rules(plain: Kernels, params: Params) -> Kernels:
    inner = {move.pricing.part: move.pricing for move in plain.moves}
    tasks, sequence = inner["tasks"], inner["sequence"]
    outer = {
        tasks: replace(tasks, price=pricing.price_tasks, commit=pricing.commit_tasks),
        sequence: replace(sequence, price=pricing.price_sequence, commit=pricing.commit_sequence),
    }
    share = {part: sum(m.share for m in plain.moves if m.pricing == part) for part in outer}

    def state() -> State:
        state: State = plain.state()
        rules, step, values = state.rules, new_step(1), floats(1)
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
    return replace(plain, state=state, load=pricing.load, moves=moves)
