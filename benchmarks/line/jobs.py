"""The runs that each section of the benchmark consists of."""

import os
from argparse import Namespace
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import product

from benchmarks.line import costs, solvers
from benchmarks.line.instances import Instance
from benchmarks.line.results import FOUR_MOVES, OURS, Row

COLD_START = 25
"""A guess in seconds, for the estimate alone."""


@dataclass(frozen=True)
class Job:
    row: Row
    """What its rows have in common."""
    work: Callable[[], list[Row]]
    shares_machine: bool = False
    """Whether it takes one core, and may run beside others of its kind."""

    @property
    def seconds(self) -> float:
        return float(self.row.get("budget", COLD_START))

    def attempt(self) -> list[Row]:
        """A solver that fails, or gives a wrong plan, costs its own run only."""
        try:
            return self.work()
        except Exception as error:
            return [self.row | {"error": f"{type(error).__name__}: {error}"}]


def _row(section: str, solver: str, instance: Instance, *run: object) -> Row:
    fields = dict(zip(("goal", "budget", "seed", "threads"), run, strict=True))
    return {"section": section, "solver": solver, "instance": instance.name} | fields


def _ours(flags: Namespace, section: str, instance: Instance, *run: object) -> Job:
    variant = [flags.algorithm, flags.params and flags.params.stem]
    row = _row(section, " ".join([OURS, *filter(None, variant)]), instance, *run)
    settings = {"algorithm": flags.algorithm, "params": flags.params}
    return Job(row, partial(solvers.run_metaseq, instance, row, settings))


def _outside(flags: Namespace, section: str, instance: Instance, *run: object) -> Job:
    row = _row(section, flags.command_name, instance, *run, 1) | {"outside": True}
    work = partial(solvers.run_command, instance, row, flags.command)
    return Job(row, work, shares_machine=section != "speed")


def quality(flags: Namespace, instances: list[Instance]) -> Iterator[Job]:
    for seed, instance, goal, budget in product(flags.seeds, instances, flags.goals, flags.times):
        yield _ours(flags, "quality", instance, goal, budget, seed, flags.threads)


def command(flags: Namespace, instances: list[Instance]) -> Iterator[Job]:
    for seed, budget, instance, goal in product(flags.seeds, flags.times, instances, flags.goals):
        if flags.command:
            yield _outside(flags, "quality", instance, goal, budget, seed)


def peers(flags: Namespace, instances: list[Instance]) -> Iterator[Job]:
    moments = sorted({*(time for time in flags.times if time < flags.peer_time), flags.peer_time})
    for peer, seed, instance, goal in product(flags.peers, flags.seeds, instances, flags.goals):
        one_core = peer != "cpsat"
        if one_core or goal == "adw":
            run = goal, flags.peer_time, seed, 1 if one_core else os.cpu_count()
            row = _row("quality", solvers.PEERS[peer], instance, *run) | {"peer": True}
            yield Job(row, partial(solvers.run_peer, instance, row, peer, moments), one_core)


def speed(flags: Namespace, instances: list[Instance]) -> Iterator[Job]:
    for seed, instance in product(flags.seeds, instances):
        for threads in sorted({1, flags.threads}):
            yield _ours(flags, "speed", instance, "adw", flags.speed_time, seed, threads)
        row = _row("speed", FOUR_MOVES, instance, "adw", flags.speed_time, seed, 1)
        settings = {"params": {"further_moves": 0}}
        yield Job(row, partial(solvers.run_metaseq, instance, row, settings))
        if flags.command:
            yield _outside(flags, "speed", instance, "adw", flags.speed_time, seed)


def growth(flags: Namespace, _: list[Instance]) -> Iterator[Job]:
    series = [("tasks", "adw", size) for size in costs.TASK_COUNTS]
    series += [("units", goal, size) for goal in flags.goals for size in costs.PART_SETS]
    for seed, (varied, goal, size) in product(flags.seeds, series):
        row = {"section": "growth", "varied": varied, "size": size, "goal": goal}
        row |= {"budget": flags.speed_time, "seed": seed}
        yield Job(row, partial(costs.time_moves, row))


def _memory(flags: Namespace, section: str, instance: Instance, seconds: float) -> Job:
    row = _row(section, OURS, instance, "front", seconds, 0, flags.threads)
    return Job(row, partial(costs.watch_memory, instance, row))


def memory(flags: Namespace, instances: list[Instance]) -> Iterator[Job]:
    return (_memory(flags, "memory", instance, flags.speed_time) for instance in instances)


def long(flags: Namespace, instances: list[Instance]) -> Iterator[Job]:
    yield _memory(flags, "long", instances[-1], flags.long_time)


def start(flags: Namespace, instances: list[Instance]) -> Iterator[Job]:
    row = {"section": "start", "instance": instances[0].name}
    yield Job(row, partial(costs.time_start, instances[0], row, len(flags.seeds)))


SECTIONS = {f.__name__: f for f in (quality, command, speed, growth, memory, start, peers, long)}
