"""One replication of the simulation: both policies, on the same defects and correction times."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from metaseq.algorithms.annealer import Annealer
from metaseq.core.params import Params
from metaseq.core.problem import Vector
from metaseq.jit import Floats, Ints
from metaseq.problems.paint.evaluation import stoppages
from metaseq.problems.paint.kernels import SEQUENCE, paint_kernels
from metaseq.problems.paint.shop import Buffer, Supply, draw_supply
from metaseq.problems.paint.simulation import Run
from metaseq.problems.paint.tables import Tables, due_order

SAMPLES = 256


class Sequencer:
    """Finds a sequence by annealing one objective. Call it with the bodies' rates of supply."""

    def __init__(self, tables: Tables, objective: str, moves: int, seed: int, halt: Ints) -> None:
        self.annealer = Annealer(paint_kernels(tables, [objective], Params()), 1, seed, 1, halt)
        self.annealer.aim(np.ones(1))
        self.moves = moves

    def __call__(self, rates: Floats) -> Vector:
        annealer = self.annealer
        annealer.state.intervals[:] = 1 / rates
        annealer.load(
            due_order(annealer.state.units, rates) if annealer.state.bodies_matter else None
        )
        changes = np.abs(annealer.sample(SAMPLES))
        changes = changes[changes > 1e-11 * annealer.values[0]]
        scale = changes.mean() if len(changes) else 0.0
        annealer.anneal(self.moves, scale * SEQUENCE.hot, scale * SEQUENCE.cold)
        return annealer.chain.best_plan.copy()


@dataclass(frozen=True)
class Replicator:
    tables: Tables
    periods: int
    moves: int
    seed: int
    halt: Ints
    """Set `halt[0]` to stop early. The figures are then incomplete, and must be discarded."""
    tick: Callable[[], None]
    """Called after each period of each policy."""

    def _follow(self, supply: Supply, plan: Callable[[Floats], Vector]) -> tuple[Run, list[float]]:
        tables, buffer, rates = self.tables, Buffer(self.tables, supply), self.tables.rates
        rows = np.zeros((self.periods, 3))
        for row in rows:
            if self.halt[0]:
                break
            sequence = plan(rates)
            row[:] = *buffer.run_period(sequence), stoppages(tables, sequence).sum()
            rates = buffer.updated(rates)
            self.tick()
        stock, wait, stoppage = rows.mean(axis=0).tolist()
        run = Run(
            stock=stock,
            paint_stoppage=wait * tables.takt,
            stoppage=stoppage,
            idle=float(tables.units @ tables.idles),
            **buffer.bodies(),
        )
        return run, rows[:, 0].tolist()

    def __call__(self, replication: int) -> dict[str, tuple[Run, list[float]]]:
        """For each policy, the run's figures and its stock by period."""
        rng = np.random.default_rng([self.seed, replication])
        aware, blind = (
            Sequencer(self.tables, objective, self.moves, int(rng.integers(2**63)), self.halt)
            for objective in ("cost", "stoppage")
        )
        supply = draw_supply(self.tables, self.periods, rng)
        # The blind policy ignores the supply rates, so one sequence serves for all periods.
        kept = blind(self.tables.rates)
        return {"aware": self._follow(supply, aware), "blind": self._follow(supply, lambda _: kept)}
