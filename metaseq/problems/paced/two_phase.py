"""`two-phase`: the heuristic of Hwang, Jeong and Lim. It builds a sequence, then swaps pairs."""

from metaseq.algorithms.search import Search
from metaseq.algorithms.step import Step
from metaseq.jit import Ints, entry
from metaseq.operators.sequence import undo_sequence
from metaseq.problems.paced.construction import construct
from metaseq.problems.paced.pricing import commit, price
from metaseq.problems.paced.state import PacedState
from metaseq.problems.paced.tables import Tables


@entry
def interchange(state: PacedState, step: Step, trials: int, halt: Ints) -> int:
    """Try the swaps (1, 2), (1, 3) ... (2, 3) ... in turn, and keep each that lowers the cost.

    A trial is one swap of two different models. Stop after `trials` of them, or after a whole round
    without a gain. Return the number of trials made.
    """
    sequence, made, gained = state.sequence, 0, True
    while gained:
        gained = False
        for one in range(len(sequence)):
            for other in range(one + 1, len(sequence)):
                if made >= trials or halt[0]:
                    return made
                if sequence[one] == sequence[other]:
                    continue
                made += 1
                sequence[one], sequence[other] = sequence[other], sequence[one]
                state.first, state.last = one, other
                price(state, step)
                if step.delta[0] < -1e-10 * step.values[0] - state.noise:
                    commit(state)
                    gained = True
                else:
                    undo_sequence(state)
    return made


def run(tables: Tables, search: Search) -> None:
    annealer, [costs] = search.new_annealer(), tables.weights(search.objectives)
    annealer.load(construct(tables, costs, lambda: bool(search.halt[0])))
    search.offer(annealer.plan)
    trials = search.params.interchange_trials
    if search.seconds is None:
        trials = min(trials, sum(account.moves or 0 for account in search.accounts))
    search.accounts[0].made += interchange(annealer.state, annealer.chain.step, trials, search.halt)
    search.offer(annealer.plan)
    if search.halt[0]:
        search.notes.append("The heuristic was stopped before its end.")
