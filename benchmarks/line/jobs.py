"""The runs that each section of the benchmark consists of, and their order."""

import os
from argparse import Namespace
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Any

from benchmarks.line import costs, solvers
from benchmarks.line.instances import Instance, from_folders
from benchmarks.line.results import BASELINE, FOUR_MOVES, OURS, Row

COMMAND_WAIT, START_WAIT = 1.3, 22
"""Guesses in seconds, for the estimate alone: a command's start, and the runs of `time_start`."""
START_SEEDS = 2
"""Only so many seeds time a first run, which is long and varies little."""


@dataclass(frozen=True)
class Job:
    row: Row
    """What its rows have in common."""
    work: Callable[[Row], list[Row]]
    wait: float = 0.2
    """About how many seconds it takes beyond its budget."""

    @property
    def seconds(self) -> float:
        return float(self.row.get("budget", 0) + self.wait)

    def attempt(self) -> list[Row]:
        """A solver that fails, or gives a wrong plan, costs its own run only."""
        try:
            return self.work(self.row)
        except Exception as error:
            return [self.row | {"error": f"{type(error).__name__}: {error}"}]


def _row(section: str, solver: str, line: Instance, *run: object) -> Row:
    fields = dict(zip(("goal", "budget", "seed", "threads"), run, strict=True))
    return {"section": section, "solver": solver, "instance": line.name} | fields


def _in_turns(flags: Namespace, seed: int) -> list[tuple[str, list[str]]]:
    """The checkout and the baseline, with their commands. The seed decides who goes first."""
    both = [(OURS, solvers.CHECKOUT), (BASELINE, flags.baseline)]
    return [(name, words) for name, words in both[:: 1 if seed % 2 else -1] if words]


def _here(row: Row, line: Instance, **settings: Any) -> Job:
    return Job(row, partial(solvers.run_here, line, **settings))


def _outside(flags: Namespace, section: str, line: Instance, *run: object) -> Iterator[Job]:
    if flags.command and line.name not in flags.command_skip:
        row = _row(section, flags.command_name, line, *run, 1) | {"outside": True}
        yield Job(row, partial(solvers.run_command, flags.command, line))


def quality(flags: Namespace, lines: list[Instance]) -> Iterator[Job]:
    *short, full = sorted(flags.times)
    for seed, line, goal in product(flags.seeds, lines, flags.goals):
        # A command takes longer to start than these take to search.
        for budget in short:
            yield _here(_row("quality", OURS, line, goal, budget, seed, flags.threads), line)
        for name, words in _in_turns(flags, seed):
            for budget in sorted({full, *(flags.baseline_times if name == BASELINE else ())}):
                row = _row("quality", name, line, goal, budget, seed, flags.threads)
                yield Job(
                    row, partial(solvers.run_command, words + solvers.SOLVE, line), COMMAND_WAIT
                )


def command(flags: Namespace, lines: list[Instance]) -> Iterator[Job]:
    times = flags.peer_times or flags.times
    for seed, line, goal, budget in product(flags.peer_seeds, lines, flags.goals, times):
        yield from _outside(flags, "quality", line, goal, budget, seed)


def start(flags: Namespace, lines: list[Instance]) -> Iterator[Job]:
    for seed in flags.seeds[:START_SEEDS]:
        for name, words in _in_turns(flags, seed):
            row = _row("start", name, lines[0], "front", min(flags.times), seed, flags.threads)
            yield Job(row, partial(costs.time_start, words, lines[0]), START_WAIT)


def memory(flags: Namespace, lines: list[Instance]) -> Iterator[Job]:
    for name, words in _in_turns(flags, seed := flags.seeds[0]):
        row = _row("memory", name, lines[-1], "front", max(flags.times), seed, flags.threads)
        yield Job(row, partial(costs.watch_memory, words, lines[-1]), 3 * COMMAND_WAIT)


def floor(flags: Namespace, _: list[Instance]) -> Iterator[Job]:
    for seed, line in product(flags.seeds, from_folders([flags.floor] if flags.floor else [])):
        row = {"section": "floor", "solver": OURS, "instance": line.name}
        row |= {"seed": seed, "threads": flags.threads}
        yield Job(row, partial(costs.time_to_takt, line), 0.5)


def peers(flags: Namespace, lines: list[Instance]) -> Iterator[Job]:
    moments = flags.peer_times or flags.times
    for peer, seed, line, goal in product(flags.peers, flags.peer_seeds, lines, flags.goals):
        one_core = peer != "cpsat"
        if one_core or goal == "adw":
            run = goal, max(moments), seed, 1 if one_core else os.cpu_count()
            row = _row("quality", solvers.PEERS[peer], line, *run) | {"peer": True}
            yield Job(row, partial(solvers.run_peer, peer, moments, line))


def speed(flags: Namespace, lines: list[Instance]) -> Iterator[Job]:
    for seed, line in product(flags.seeds, lines):
        run = "adw", flags.speed_time, seed
        for threads in sorted({1, flags.threads}):
            yield _here(_row("speed", OURS, line, *run, threads), line)
        yield _here(_row("speed", FOUR_MOVES, line, *run, 1), line, params={"further_moves": 0})
        yield from _outside(flags, "speed", line, *run)


def growth(flags: Namespace, _: list[Instance]) -> Iterator[Job]:
    series = [("tasks", "adw", size) for size in costs.TASK_COUNTS]
    series += [("units", goal, size) for goal in flags.goals for size in costs.PART_SETS]
    for seed, (varied, goal, size) in product(flags.seeds, series):
        row = {"section": "growth", "solver": OURS, "varied": varied, "size": size, "goal": goal}
        yield Job(row | {"budget": flags.speed_time, "seed": seed}, costs.time_moves)


SECTIONS = {f.__name__: f for f in (quality, command, start, memory, floor, peers, speed, growth)}


def schedule(flags: Namespace, lines: list[Instance]) -> list[Job]:
    """All runs, seed by seed, so that a benchmark that is cut short has covered every line."""
    jobs = [job for section in flags.sections for job in SECTIONS[section](flags, lines)]
    seeds = [*flags.seeds, *flags.peer_seeds]
    return sorted(jobs, key=lambda job: seeds.index(job.row["seed"]))
