"""Made-up results. Their plans are drawn at random, so that no kernel has to be compiled."""

from dataclasses import replace
from functools import cache

import numpy as np

import metaseq
from metaseq.core.choice import recommend
from metaseq.core.problem import Evaluation, Plan, Problem
from metaseq.core.result import Progress, Result, Run
from metaseq.problems import instance_from_dict
from metaseq.problems.paint import simulation as simulations
from metaseq.report.summary import evaluated
from tests.helpers import EBIKE, ROOT
from tests.line.samples import WORKED, WORKED_PLAN

HOSTILE = ["</script><img src=x onerror=alert(1)>", "=1+1", "[red]$x^$"]
ODD = ["<r>&</r>", "007", "_hidden", "__proto__", "前輪を取り付ける", "تركيب العجلة", "Ä" * 150]


def random_plan(problem, rng):
    if problem.kind != "line":
        models = np.repeat(np.arange(len(problem.models)), problem.units)
        return problem.decode(rng.permutation(models).astype(np.int32))
    tasks, count = len(problem.tasks), problem.stations
    zones = np.zeros(tasks, np.int32)
    others = rng.integers(2 * count - 1 if problem.layout == "u" else count, size=tasks - count)
    zones[problem.tables.order] = np.sort([*range(count), *others])
    sequence = rng.permutation(np.repeat(np.arange(len(problem.models)), problem.part_set))
    return problem.decode(np.concatenate([zones, sequence]).astype(np.int32))


def result_of(problem, objectives, draws=30, start=False):
    """The front of some random plans."""
    rng, plans = np.random.default_rng(1), {}
    for _ in range(draws):
        plan = random_plan(problem, rng)
        values = {name: round(problem.evaluate(plan).values[name], 9) for name in objectives}
        plans[tuple(values.values())] = plan.replace(values=values)
    kept = sorted(a for a in plans if sum(all(np.less_equal(b, a)) for b in plans) == 1)
    best = dict(zip(objectives, np.min(kept, axis=0), strict=True))
    return Result(
        instance=problem,
        objectives=objectives,
        front=[plans[values] for values in kept],
        recommended_index=recommend(problem, [plans[values] for values in kept], None),
        optimal=False,
        run=Run(algorithm="random"),
        start=plans[max(plans)] if start else None,
        history=[Progress(seconds=0.5, spent=1, moves=draws, plans=len(kept), best=best)],
    )


@cache
def ebike():
    return result_of(metaseq.read(EBIKE), ["adw", "usage", "setup"], start=True)


@cache
def rebalanced():
    line = metaseq.read(EBIKE, current=ebike().front[0])
    return result_of(line, ["adw", "usage", "setup", "moved"], draws=12)


def worked(plan=WORKED_PLAN, **fields):
    """The worked example's plan as a result. `fields` change the line."""
    line = metaseq.Line(**WORKED | fields)
    return evaluated(line, line.parse_plan(plan))


def worked_tasks(changes):
    return [task | changes.get(task["id"], {}) for task in WORKED["tasks"]]


@cache
def floor():
    """Walking, varying times, a shared task and groups. Some cycles pass the takt."""
    changes = {"1": {"sd": 0.6, "group": "frame"}, "4": {"sd": 0.8, "group": "trim"}}
    changes["3"] = {"workers": 2, "group": "frame"}
    return worked(walk=1, takt=12, tasks=worked_tasks(changes))


def drifting():
    """The worked example, whose workloads are 9, 8, 6 and 8, 8, 7, with a window of 9.5.

    Its workers start 0.5, 2, 2 and 1.5, 2, 2 behind. So the second cycle ends at 10 at both
    stations and is the only overload, though the first has more work.
    """
    return worked(takt=7.5, drift=2)


def expecting(result):
    """The result with a made-up forecast."""
    day = {"units": 17.5, "lost": 30, "stops": 2}
    return replace(result, answer={"expected": day | {"late": 0, "with_late": day}})


@cache
def whole_day():
    """A sequence of 421 units on 30 stations, from a made-up line whose name has an ampersand."""
    times = np.random.default_rng(0).integers(5, 30, (120, 3))
    tasks = [
        {"id": str(n), "name": f"Fit part {n}", "time": dict(zip("ABC", own, strict=True))}
        for n, own in enumerate(times.tolist())
    ]
    stations = [{"front": [f"{j}", f"{j + 30}", f"{j + 60}", f"{j + 90}"]} for j in range(30)]
    stations[0] = {"front": ["0", "30"], "back": ["60", "90"]}
    demand = {"A": 211, "B": 140, "C": 70}
    line = metaseq.Line(name="R&G cell", takt=95, walk=3, demand=demand, tasks=tasks)
    sequence = [*"ABACAB" * 70, "A"]
    return evaluated(line, line.parse_plan({"stations": stations, "sequence": sequence}))


OPTIONS = {
    "format": 1,
    "name": HOSTILE[0],
    "results": [],
    "options": [
        {"takt": 60, "reason": HOSTILE[1]},
        *(
            {"takt": takt, "stations": count, "headcount": count + 1, "peak": takt - 1.5}
            | {"efficiency": 700 / takt / (count + 1), "lower_bound": count - 1, "proven": False}
            | {"question": "stations", "units_a_day": None}
            for takt, count in [(80, 10), (90, 9), (100, 7)]
        ),
    ],
}


@cache
def hostile():
    """Every name is one that a page, a spreadsheet or a figure might take for something else."""
    models, ids = [*HOSTILE, "日本", "_m"], [*HOSTILE, *ODD]
    tasks = [
        {"id": name, "time": {model: 3 + (n * m) % 7 for m, model in enumerate(models)}}
        for n, name in enumerate(ids)
    ]
    tasks[4] |= {"name": HOSTILE[0], "after": [HOSTILE[1]]}
    fields = {"name": " ".join(HOSTILE), "stations": 3, "takt": 22, "tasks": tasks}
    line = metaseq.Line(demand=dict(zip(models, [2, 1, 2, 1, 1], strict=True)), **fields)
    return result_of(line, ["adw", "setup"])


@cache
def sequencing(kind):
    file, objectives = {
        "level": ("dishwashers", ["prv", "setup"]),
        "paced": ("cars-paced", ["holding", "shortage", "overload"]),
        "paint": ("vans-paint", ["cost"]),
    }[kind]
    return result_of(metaseq.read(ROOT / "problems" / f"{file}.toml"), objectives, draws=12)


@cache
def repeated():
    level = instance_from_dict({"kind": "level", "demand": {"A": 200, "B": 100}})
    plan = level.parse_plan({"sequence": ["A", "B", "A"], "repeats": 100})
    plan = plan.replace(values={"prv": level.evaluate(plan).values["prv"]})
    fields = {"objectives": ["prv"], "recommended_index": 0, "optimal": True, "run": Run()}
    return Result(instance=level, front=[plan], **fields)


class Split(Problem):
    """A user's own problem, of which a report knows nothing but the objectives."""

    def objectives(self):
        return dict.fromkeys(HOSTILE[:2], HOSTILE[2])

    def evaluate(self, plan):
        return Evaluation(dict(zip(self.objectives(), (plan.share, 9 - plan.share), strict=True)))

    def decode(self, vector):
        return Plan(share=int(vector[0]))

    def encode(self, plan):
        return np.array([plan.share], np.int32)

    def kernels(self, objectives, params):
        raise AssertionError("a report must not ask for kernels")


@cache
def own():
    problem = Split()
    front = [Plan(share=n, values=problem.evaluate(Plan(share=n)).values) for n in range(10)]
    fields = {"recommended_index": 4, "optimal": True, "run": Run()}
    return Result(instance=problem, objectives=HOSTILE[:2], front=front, **fields)


@cache
def simulation(replications=4):
    """The aware policy holds 3 bodies fewer, and all else is noise."""
    rng = np.random.default_rng(0)

    def outcome(level):
        stocks = (level + rng.random(6)).tolist()
        times = dict(zip(("paint_stoppage", "stoppage"), rng.random(2), strict=True), idle=5)
        counts = dict.fromkeys(("painted", "used", "in_stock", "in_correction", "corrections"), 0)
        return simulations.Run(stock=np.mean(stocks), **times, **counts), stocks

    settings = simulations.Settings(
        periods=6, replications=replications, seed=0, moves=1, version="0"
    )
    outcomes = [{"aware": outcome(5), "blind": outcome(8)} for _ in range(replications)]
    return simulations.summarise(sequencing("paint").instance, settings, outcomes)


RESULTS = {
    "line": ebike,
    "rebalanced": rebalanced,
    "floor": floor,
    "hostile": hostile,
    "level": lambda: sequencing("level"),
    "paced": lambda: sequencing("paced"),
    "paint": lambda: sequencing("paint"),
    "repeated": repeated,
    "own": own,
}
