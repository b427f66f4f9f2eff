"""One run of metaseq, of a peer or of an outside command, as rows of raw results.

A row's `points` are its plans' values. They are checked against `metaseq.evaluate`.
"""

import importlib
import json
import math
import shlex
import subprocess
from collections.abc import Sequence
from typing import Any

import metaseq
from benchmarks.line.instances import Instance
from benchmarks.line.peers.trace import Trace
from benchmarks.line.results import GOALS, Row

PEERS = {"annealer": "NumPy annealer", "nsga2": "pymoo", "cpsat": "CP-SAT"}
CHECKED = 20
"""About how many plans of a front are evaluated again, beside each objective's best."""


def _found(line: metaseq.Line, goal: str, plans: Sequence[dict[str, Any]]) -> Row:
    """The `points` of plans as they stand in a result's file, and the `plan` of least ADW."""
    names = GOALS[goal]
    if not plans:
        return {"points": []}
    ends = [min(plans, key=lambda plan: plan["values"][name]) for name in names]
    for plan in [*ends, *plans[:: 1 + len(plans) // CHECKED]]:
        true = metaseq.evaluate(line, plan)
        if not true.feasible:
            raise ValueError(f"an infeasible plan: {true.reason}")
        for name in names:
            if not math.isclose(
                plan["values"][name], true.values[name], rel_tol=1e-7, abs_tol=1e-6
            ):
                raise ValueError(f"{name} is {true.values[name]}, not {plan['values'][name]}")
    return {"points": [[plan["values"][name] for name in names] for plan in plans], "plan": ends[0]}


def run_metaseq(instance: Instance, row: Row, settings: dict[str, Any]) -> list[Row]:
    line, goal = instance.read(), row["goal"]
    result = metaseq.solve(
        line,
        objectives=GOALS[goal],
        time=row["budget"],
        seed=row["seed"],
        threads=row["threads"],
        **settings,
    )
    found = _found(line, goal, [plan.to_dict() for plan in result.front])
    return [row | {"moves": result.run.moves, "seconds": result.run.seconds} | found]


def run_command(instance: Instance, row: Row, template: str) -> list[Row]:
    """The command prints a result as JSON: `front`, and `run` with `moves` and `seconds`."""
    fields = {"goal": row["goal"], "seconds": row["budget"], "seed": row["seed"]}
    fields |= {"instance": instance.path, "objectives": ",".join(GOALS[row["goal"]])}
    words = [word.format(**fields) for word in shlex.split(template)]
    result = json.loads(subprocess.run(words, check=True, stdout=subprocess.PIPE).stdout)
    run = {key: result.get("run", {}).get(key) for key in ("moves", "seconds")}
    return [row | run | _found(instance.read(), row["goal"], result["front"])]


def run_peer(instance: Instance, row: Row, peer: str, moments: Sequence[float]) -> list[Row]:
    """One long run, and a row for each moment of it."""
    module = importlib.import_module(f"benchmarks.line.peers.{peer}")
    line, goal, rows = instance.read(), row["goal"], []
    module.run(line, trace := Trace(goal == "front", moments), row["seed"])
    trace.catch_up(math.inf)
    for moment, (moves, found) in zip(trace.moments, trace.snapshots, strict=True):
        plans = [
            line.decode(vector.astype("int32")).to_dict()
            | {"values": dict(zip(GOALS[goal], values, strict=True))}
            for values, vector in found
        ]
        run = {"budget": moment, "seconds": moment, "moves": moves}
        rows.append(row | run | _found(line, goal, plans))
    return rows
