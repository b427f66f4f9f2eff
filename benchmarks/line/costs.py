"""What a run costs: time per move as a line grows, memory, and the waits for a result."""

import contextlib
import os
import subprocess
import tempfile
import time
from collections.abc import Sequence

import metaseq
from benchmarks.annealers import fresh_annealer
from benchmarks.floor import first_plan_seconds
from benchmarks.line.instances import Instance
from benchmarks.line.results import GOALS, Row
from benchmarks.line.solvers import SOLVE, filled, output

TASK_COUNTS = (100, 1000, 5000)
PART_SETS = (10, 100, 1000)
MEMORY_SAMPLES = 10
LATER_RUNS = 3
FIRST_MOVES = 20_000


def time_moves(row: Row) -> list[Row]:
    """One cooling of a made-up line with ten tasks to a station, without the set-up of a run."""
    sizes: Row = {"tasks": 100, "units": 10} | {row["varied"]: row["size"]}
    line = metaseq.generate("line", models=5, stations=sizes["tasks"] // 10, **sizes)
    shares = {"p1": 1.0} if row["varied"] == "tasks" else {}
    annealer, hot, cold = fresh_annealer(line, GOALS[row["goal"]], row["seed"], **shares)
    moves = FIRST_MOVES
    # The first cooling only shows how many moves the budget is worth.
    for _ in range(2):
        began = time.thread_time()
        made, seconds = annealer.anneal(moves, hot, cold), time.thread_time() - began
        moves = round(row["budget"] * made / seconds)
    return [row | {"moves": made, "seconds": seconds}]


def watch_memory(program: Sequence[str], instance: Instance, row: Row) -> list[Row]:
    """Resident megabytes of the command and its children: the peak, and that of each tenth."""
    import psutil

    # Compiling takes memory of its own, and is not what is measured here.
    output(filled([*program, *SOLVE], instance, row | {"budget": min(row["budget"], 0.25)}))
    command, samples = filled([*program, *SOLVE], instance, row), []
    with psutil.Popen(command, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            with contextlib.suppress(psutil.NoSuchProcess):
                family = [process, *process.children(recursive=True)]
                samples.append(round(sum(one.memory_info().rss for one in family) / 1e6, 1))
            time.sleep(0.02)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    step = -(-len(samples) // MEMORY_SAMPLES)
    course = [max(samples[first : first + step]) for first in range(0, len(samples), step)]
    return [row | {"peak": max(samples), "course": course}]


def time_start(program: Sequence[str], instance: Instance, row: Row) -> list[Row]:
    """A whole command's seconds beyond its budget: with an empty cache, then with what it left."""
    command, waits = filled([*program, *SOLVE], instance, row), []
    with tempfile.TemporaryDirectory() as cache:
        for _ in range(1 + LATER_RUNS):
            began = time.perf_counter()
            output(command, env=os.environ | {"METASEQ_CACHE_DIR": cache})
            waits.append(round(time.perf_counter() - began - row["budget"], 3))
    return [row | {"cold": waits[:1], "warm": waits[1:]}]


def time_to_takt(instance: Instance, row: Row) -> list[Row]:
    return [row | {"held": first_plan_seconds(instance.read(), row["seed"], row["threads"])}]
