"""A day's kernels, as the engine takes them."""

from collections.abc import Sequence
from functools import partial
from operator import attrgetter

from metaseq.core.params import Params
from metaseq.core.problem import Kernels, Move, Pricing, Vector
from metaseq.operators.sequence_crossover import sequence_crossover
from metaseq.problems.day.search import moves, pricing
from metaseq.problems.day.search.state import new_state
from metaseq.problems.day.tables import Tables

PRICING = Pricing("orders", pricing.price, pricing.commit, pricing.undo, hot=0.15, cold=0.01)


def day_kernels(
    tables: Tables, start: Vector, objectives: Sequence[str], params: Params
) -> Kernels:
    """`further_moves` favours reversals and block swaps, and `p3` is swap's share of the rest."""
    further, p3 = params.further_moves, params.p3
    shares = {
        moves.swap: (1 - further) * p3,
        moves.insertion: (1 - further) * (1 - p3),
        moves.reversal: further * 2,
        moves.block_swap: further * 0.4,
    }
    return Kernels(
        state=partial(new_state, tables, start, list(objectives)),
        load=pricing.load,
        randomize=moves.randomize,
        moves=[Move(move.__name__, move, PRICING, share) for move, share in shares.items()],
        crossover=sequence_crossover,
        step=attrgetter("step"),
    )
