"""Seeded instances, and every sequence of a small one."""

import numpy as np

from metaseq.problems.level import Level

ALL = ["prv", "parts", "weighted_parts", "time_spread", "workload", "setup"]


def numbered(demand, **tables):
    """A level instance as the papers write one: models 1, 2, ..., and a row of amounts for each."""
    by_model = {
        name: {model: dict(enumerate(row)) for model, row in enumerate(rows, 1)}
        for name, rows in tables.items()
    }
    return Level(demand=dict(enumerate(demand, 1)), **by_model)


def random_level(seed, models=6, units=8, columns=11, divisors=(1, 10)):
    """Few distinct amounts, so that ties are common. A divisor makes them decimals."""
    rng = np.random.default_rng(seed)
    demand = rng.integers(units + 1, size=rng.integers(1, models + 1))
    demand[0] = max(demand[0], 1)

    def table():
        amounts = rng.integers(4, size=(len(demand), rng.integers(1, columns + 1)))
        amounts[0, 0] += 1
        return (amounts / rng.choice(divisors)).tolist()

    level = numbered(demand.tolist(), parts=table(), times=table())
    costs = {a: {b: int(rng.choice([0, 1, 2, 9])) for b in level.demand} for a in level.demand}
    return level.replace(setup=costs if rng.random() < 0.7 else 2.5)


def all_sequences(units):
    if not any(units):
        yield []
    for model, left in enumerate(units):
        if left:
            for rest in all_sequences([*units[:model], left - 1, *units[model + 1 :]]):
                yield [model, *rest]


def true_values(level, vector, objectives=ALL):
    values = level.evaluate(level.decode(np.asarray(vector, np.int32))).values
    return [values[name] for name in objectives]
