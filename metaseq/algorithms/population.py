"""Population annealing of one weighted sum.

Several chains cool together. After each step of the cooling, copies of good chains replace the
worst, so that the time goes to the most promising plans.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice

import numpy as np

from metaseq.algorithms.cooling import new_schedule
from metaseq.algorithms.ensemble import Ensemble, SearchThread
from metaseq.core.problem import StandIn, Vector
from metaseq.jit import Floats

STEPS = 60
SHORTEST_RUN = 2000
MOVES_PER_PAIR, SMALL_PLAN = 40, 90
"""A chain needs about so many moves for each pair of entries in the plan's vector, and far more
past so many entries: culling keeps whole plans, and a large plan is seldom good all over.
"""
MOST_CHAINS = 256
POLISH = 0.02
MOVES_PER_TRIAL = 8000
"""One more stand-in is tried for every so many moves that a thread has for each entry."""
TRIALS = 0.6
"""The share of the stand-ins' time that goes to trying each of them."""
MENDING, MENDING_HEAT = 0.2, 0.55
"""After the stand-ins, the real problem gets this share of the time, and starts at this heat."""


@dataclass
class Member:
    plan: Vector
    energy: float = math.inf
    """Its mean energy in the last step, which is a steadier guide than the energy at the end."""


class Population:
    def __init__(self, ensemble: Ensemble, weights: Floats) -> None:
        self.ensemble, self.weights, self.search = ensemble, weights, ensemble.search
        self.hot, self.cold = ensemble.temperatures(weights)
        self.chains: list[Member] = []
        self.best = Member(ensemble.first_plan)

    def _chains_of(self, thread: SearchThread) -> list[Member]:
        return self.chains[self.ensemble.threads.index(thread) :: len(self.ensemble.threads)]

    def _advance(self, until: float, hot: float, cold: float, thread: SearchThread) -> Member:
        """Anneal a thread's chains, which share the budget up to `until` equally.

        Gives the best plan that they passed.
        """
        mine = self._chains_of(thread)
        walked, best = thread.annealer.chain, Member(self.best.plan)
        thread.aim(self.weights)
        for done, chain in enumerate(mine):
            thread.annealer.load(chain.plan)
            thread.anneal(max(thread.moves_until(until) // (len(mine) - done), 1), hot, cold)
            chain.plan, chain.energy = thread.annealer.plan.copy(), walked.mean_energy
            if walked.best_energy < best.energy:
                best = Member(walked.best_plan.copy(), walked.best_energy)
        return best

    def _step(self, until: float, hot: float, cold: float) -> None:
        bests = self.search.parallel(
            partial(self._advance, until, hot, cold), self.ensemble.threads
        )
        self.best = min([self.best, *bests], key=lambda chain: chain.energy)
        self.ensemble.report()

    def _cull(self) -> None:
        """Replace the worst chains, each by the best of three others."""
        chains, rng = self.chains, self.search.rng
        chains.sort(key=lambda chain: chain.energy)
        count = min(int(self.search.params.culling * len(chains) + rng.random()), len(chains) - 1)
        for place in range(len(chains) - count, len(chains)):
            source = chains[rng.integers(len(chains) - count, size=3).min()]
            chains[place] = Member(source.plan, source.energy)

    def _arrange(self, share: float, thread: SearchThread) -> None:
        """Cool each of the plan's other parts alone, such as a line's sequence.

        They may be frozen at the temperatures of the main part.
        """
        mine = self._chains_of(thread)
        for part in self.ensemble.parts[1:]:
            hot, cold = self.ensemble.temperatures(self.weights, part)
            thread.aim(self.weights, part)
            for chain in mine if hot > self.hot else ():
                thread.annealer.load(chain.plan)
                thread.anneal(thread.moves_for(share / len(mine)), hot, max(cold, self.hot))
                chain.plan = thread.annealer.plan.copy()

    def _warm_up(self, until: float) -> int:
        """Anneal for a moment, to estimate how many moves the budget up to `until` will buy."""
        self.chains = [Member(self.ensemble.first_plan) for _ in self.ensemble.threads]
        share = until - self.search.spent
        for _ in range(3):
            self._step(self.search.spent + share / 500, self.hot, self.hot)
        return sum(thread.moves_until(until) for thread in self.ensemble.threads)

    def cool(self, until: float, starts: Sequence[Vector] = (), heat: float = 1.0) -> Vector:
        """Cool until the share `until` of the budget is spent, and give the best plan.

        The chains begin at `starts`, or at random plans, and at the share `heat` of the way from
        the last temperature to the first.
        """
        search, threads = self.search, self.ensemble.threads
        moves = self._warm_up(until)
        length = self.ensemble.plan_length
        each = moves / len(threads) / (MOVES_PER_PAIR * (length * max(length / SMALL_PLAN, 1)) ** 2)
        count = search.params.chains or len(threads) * int(np.clip(each, 1, MOST_CHAINS))
        self.chains = [
            Member(starts[k % len(starts)] if starts else threads[0].fresh_plan())
            for k in range(max(count, len(threads)))
        ]
        if not starts:
            search.parallel(partial(self._arrange, 0.03 * (until - search.spent)), threads)
        hot = self.cold * (self.hot / self.cold) ** heat
        schedule = new_schedule(search.params, hot, self.cold)
        steps = int(np.clip(moves / len(self.chains) / SHORTEST_RUN, 1, STEPS))
        begin = search.spent
        span = (until - begin) * (1 - POLISH)
        for step in range(steps):
            if search.done:
                break
            before, after = step / steps, (step + 1) / steps
            self._step(begin + span * after, *map(schedule.temperature, (before, after)))
            schedule.observe(after, float(np.mean([chain.energy for chain in self.chains])))
            self._cull()
        self.chains = [Member(self.best.plan) for _ in threads]
        self._step(until, self.cold, self.cold / 4)
        return self.best.plan

    def _stand_ins(self, until: float) -> list[StandIn]:
        """As many of the problem's stand-ins as there is time to try."""
        threads = self.ensemble.threads
        find = threads[0].annealer.kernels.stand_ins
        offered = iter(find() if find else ())
        if (first := next(offered, None)) is None:
            return []
        each = self._warm_up(until) / len(threads) / self.ensemble.plan_length
        return [first, *islice(offered, int(each / MOVES_PER_TRIAL))]

    def _race(self, stand_ins: Sequence[StandIn], until: float) -> Vector:
        """Cool each stand-in briefly, and the best one again for longer. Gives the best plan."""
        search, judge = self.search, self.ensemble.threads[0].annealer
        trial = TRIALS * (until - search.spent) / len(stand_ins) if stand_ins[1:] else 0
        results: list[tuple[float, Vector, StandIn]] = []

        def cool(stand_in: StandIn, until: float) -> None:
            ensemble = Ensemble(search, self.ensemble.objectives, stand_in)
            plan = ensemble.lifted(Population(ensemble, self.weights).cool(until))
            judge.load(plan)
            results.append((float(judge.values @ self.weights), plan, stand_in))
            results.sort(key=lambda result: result[0])

        for stand_in in stand_ins if trial else ():
            if not search.done:
                cool(stand_in, search.spent + trial)
        cool(results[0][2] if results else stand_ins[0], until)
        return results[0][1]

    def minimise(self, until: float) -> Vector:
        """Cool from the search's starting plans, gently, and then from random plans.

        Where the problem has stand-ins, the random plans are theirs.
        """
        search = self.search
        if search.starts:
            self.cool(search.spent + 0.4 * (until - search.spent), search.starts, heat=0.5)
        if not (stand_ins := self._stand_ins(until)):
            return self.cool(until)
        plan = self._race(stand_ins, until - MENDING * (until - search.spent))
        return self.cool(until, [plan], heat=MENDING_HEAT)
