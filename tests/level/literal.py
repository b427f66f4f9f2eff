"""The rules step by step as published, in fractions: slow, and independent of the product."""

from fractions import Fraction

import numpy as np

HALF = Fraction(1, 2)


def _table(level, field):
    table = getattr(level, field)
    columns = sorted({name for row in table.values() for name in row})
    return np.array([[Fraction(str(table[m].get(c, 0))) for c in columns] for m in level.models])


def _greedy(level, score):
    made, sequence = np.zeros(len(level.units), object), []
    for stage in range(1, sum(level.units) + 1):
        open_models = np.flatnonzero(made < level.units)
        sequence.append(min(open_models, key=lambda model: score(model, made, stage)))
        made[sequence[-1]] += 1
    return sequence


def _chase(level, table, divisor):
    goal = level.units @ table / divisor
    return _greedy(level, lambda m, made, k: np.sum((k * goal - made @ table - table[m]) ** 2))


def goal_chasing_1(level):
    return _chase(level, _table(level, "parts"), sum(level.units))


def time_spread(level):
    times = _table(level, "times")
    return _chase(level, times, np.sum(level.units @ times))


def goal_chasing_2(level):
    parts = _table(level, "parts")
    goal = level.units @ parts / sum(level.units)
    return _greedy(level, lambda m, made, k: -np.sum((k * goal - made @ parts)[parts[m] > 0]))


def _rates(level):
    return np.array([Fraction(units, sum(level.units)) for units in level.units])


def mohammadi(level):
    return _greedy(level, lambda m, made, k: made[m] - (k + HALF) * _rates(level)[m])


def edd(level):
    units = level.units
    return _greedy(level, lambda m, made, k: ((made[m] + HALF) / units[m], -units[m]))


def nearest_point(level, stage):
    """Algorithm 1: round, then mend the total. Of tied models the first keeps or gets the unit."""
    ideal = stage * _rates(level)
    point = (ideal + HALF) // 1
    while point.sum() < stage:
        point[np.argmin(point - ideal)] += 1
    while point.sum() > stage:
        point[len(point) - 1 - np.argmax((point - ideal)[::-1])] -= 1
    return point


def stage_variation(level, made, stage):
    return np.sum((made - stage * _rates(level)) ** 2)


def _algorithm_3(level, score):
    """Follow algorithm 1; where it would unmake units, go back and bridge with a heuristic."""
    length, one = sum(level.units), np.eye(len(level.units), dtype=object)
    points = [nearest_point(level, stage) for stage in range(length + 1)]
    path = [points[0]]
    while (stage := len(path)) <= length:
        if unmade := np.sum(points[stage] < path[-1]):
            del path[max(stage - unmade, 1) :]
            while len(path) <= stage or np.any(path[-1] != points[len(path) - 1]):
                made, k = path[-1], len(path)
                open_models = np.flatnonzero(made < level.units)
                path.append(made + one[min(open_models, key=lambda m: score(m, made, k))])
        else:
            path.append(points[stage])
    return np.diff(path, axis=0).argmax(axis=1).tolist()


def miltenburg_1(level):
    return _algorithm_3(level, lambda m, made, k: made[m] - k * _rates(level)[m])


def miltenburg_2(level):
    one = np.eye(len(level.units), dtype=object)

    def two_stages(model, made, k):
        first = made + one[model]
        second = first + one[np.argmin(first - (k + 1) * _rates(level))]
        return stage_variation(level, first, k) + stage_variation(level, second, k + 1)

    return _algorithm_3(level, two_stages)
