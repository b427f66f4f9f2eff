"""What a run costs: time per move as a line grows, memory, and the wait before the search."""

import os
import subprocess
import sys
import tempfile
import time

import metaseq
from benchmarks.line.instances import Instance
from benchmarks.line.results import GOALS, Row
from benchmarks.walkers import fresh_walker

TASK_COUNTS = (100, 1000, 5000)
PART_SETS = (10, 100, 1000)
MEMORY_SAMPLES = 20
FIRST_MOVES = 20_000


def time_moves(row: Row) -> list[Row]:
    """One cooling of a made-up line with ten tasks to a station, without the set-up of a run."""
    sizes: Row = {"tasks": 100, "units": 10} | {row["varied"]: row["size"]}
    line = metaseq.generate("line", models=5, stations=sizes["tasks"] // 10, **sizes)
    shares = {"p1": 1.0} if row["varied"] == "tasks" else {}
    walker, hot, cold = fresh_walker(line, GOALS[row["goal"]], row["seed"], **shares)
    moves = FIRST_MOVES
    # The first cooling only shows how many moves the budget is worth.
    for _ in range(2):
        began = time.thread_time()
        made, seconds = walker.anneal(moves, hot, cold), time.thread_time() - began
        moves = round(row["budget"] * made / seconds)
    return [row | {"moves": made, "seconds": seconds}]


def _command(instance: Instance, *flags: object) -> list[str]:
    return [sys.executable, "-m", "metaseq", "solve", *map(str, (instance.path, *flags))]


def watch_memory(instance: Instance, row: Row) -> list[Row]:
    """The command's resident megabytes: the peak, and the highest in each twentieth of the run."""
    import psutil

    # Compiling takes memory of its own, and is not what is measured here.
    subprocess.run(_command(instance, "--moves", 10_000), stdout=subprocess.DEVNULL, check=True)
    command = _command(instance, "--time", row["budget"], "--threads", row["threads"])
    samples = []
    with psutil.Popen(command, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            samples.append(round(process.memory_info().rss / 1e6, 1))
            time.sleep(0.02)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    step = -(-len(samples) // MEMORY_SAMPLES)
    course = [max(samples[first : first + step]) for first in range(0, len(samples), step)]
    return [row | {"peak": max(samples), "course": course}]


def time_start(instance: Instance, row: Row, repeats: int) -> list[Row]:
    """Seconds for a whole command of few moves: with an empty cache, then with the one it left."""
    command, seconds = _command(instance, "--moves", 1000), []
    with tempfile.TemporaryDirectory() as cache:
        environment = os.environ | {"METASEQ_CACHE_DIR": cache}
        for _ in range(1 + repeats):
            began = time.perf_counter()
            subprocess.run(command, env=environment, capture_output=True, check=True)
            seconds.append(round(time.perf_counter() - began, 3))
    return [row | {"cold": seconds[0], "warm": seconds[1:]}]
