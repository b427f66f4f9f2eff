"""One run of metaseq, of a peer or of an outside command, as rows of raw results.

A row's `points` are its plans' values. They are checked against `metaseq.evaluate`.
"""

import importlib
import json
import math
import subprocess
import sys
from collections.abc import Sequence
from typing import Any

import metaseq
from benchmarks.line.instances import Instance
from benchmarks.line.peers.trace import Trace
from benchmarks.line.results import GOALS, Row

PEERS = {"annealer": "NumPy annealer", "nsga2": "pymoo", "cpsat": "CP-SAT"}
CHECKOUT = [sys.executable, "-m", "metaseq"]
SOLVE = ["solve", "{instance}", "--objectives={objectives}", "--time={seconds}", "--seed={seed}"]
SOLVE += ["--threads={threads}", "--json"]
"""What follows a `metaseq` command, with the fields that `filled` knows."""
CHECKED = 3
"""About how many plans of a front are evaluated again, beside each objective's best."""


def _found(line: metaseq.Line, goal: str, plans: Sequence[dict[str, Any]]) -> Row:
    """The `points` of plans as they stand in a result's file, and the `plan` of least ADW."""
    names = GOALS[goal]
    if not plans:
        return {"points": []}
    ends = [min(plans, key=lambda plan: plan["values"][name]) for name in names]
    for plan in ends + [p for p in plans[:: 1 + len(plans) // CHECKED] if p not in ends]:
        true = metaseq.evaluate(line, plan)
        if not true.feasible:
            raise ValueError(f"an infeasible plan: {true.reason}")
        for name in names:
            if not math.isclose(
                plan["values"][name], true.values[name], rel_tol=1e-7, abs_tol=1e-6
            ):
                raise ValueError(f"{name} is {true.values[name]}, not {plan['values'][name]}")
    return {"points": [[plan["values"][name] for name in names] for plan in plans], "plan": ends[0]}


def _scored(line: metaseq.Line, row: Row, result: Row) -> list[Row]:
    """`result` is as in a result's file: `front`, and `run` with `moves` and `seconds`."""
    run = {key: result.get("run", {}).get(key) for key in ("moves", "seconds")}
    return [row | run | _found(line, row["goal"], result["front"])]


def run_here(instance: Instance, row: Row, **settings: Any) -> list[Row]:
    """A run of the checkout in this process, which saves the start of a command."""
    settings |= {"time": row["budget"], "seed": row["seed"], "threads": row["threads"]}
    result = metaseq.solve(line := instance.read(), objectives=GOALS[row["goal"]], **settings)
    return _scored(line, row, result.to_dict())


def filled(template: Sequence[str], instance: Instance, row: Row) -> list[str]:
    fields = {"instance": instance.path, "objectives": ",".join(GOALS[row["goal"]])}
    return [word.format(**row | fields, seconds=row["budget"]) for word in template]


def output(words: Sequence[str], **options: Any) -> bytes:
    """What a command prints. If it fails, the error has its last words."""
    done = subprocess.run(words, capture_output=True, **options)
    if done.returncode:
        last = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise RuntimeError(f"exit status {done.returncode}: {last}")
    return done.stdout


def run_command(template: Sequence[str], instance: Instance, row: Row) -> list[Row]:
    return _scored(instance.read(), row, json.loads(output(filled(template, instance, row))))


def run_peer(peer: str, moments: Sequence[float], instance: Instance, row: Row) -> list[Row]:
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
