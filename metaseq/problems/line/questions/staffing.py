"""More workers for the tasks that are longer than the takt."""

import math

import numpy as np

from metaseq.core.errors import InputError
from metaseq.core.text import counted, number
from metaseq.problems.line.model.line import LineData
from metaseq.problems.line.rules.reach import inseparable
from metaseq.problems.line.rules.takt import beyond, needed_times, time_in_one_zone

MOST_NAMED = 4


def _understaffed(line: LineData) -> dict[int, float]:
    """The tasks that need more workers, each with the time that these must share.

    Where tasks must share a station, one of them asks for the workers of all.
    """
    tables, times = line.tables, needed_times(line)
    long = np.flatnonzero(times > line.capacity * tables.workers).tolist()
    needs = {task: float(times[task]) for task in long}
    for group in inseparable(line) if needs else ():
        if [needs.pop(task) for task in group if task in needs]:
            lead = max(group, key=lambda task: (tables.workers[task], times[task]))
            time = time_in_one_zone(line, group)
            needs |= {lead: time} if time > line.capacity * tables.workers[lead] else {}
    return needs


def with_enough_workers(line: LineData) -> tuple[LineData, list[str]]:
    """Give each task that is longer than the takt the workers that it needs, and say so."""
    times, tasks, notes = _understaffed(line), list(line.tasks), []
    tied = {task: group for group in (inseparable(line) if times else ()) for task in group}
    for index in times:
        task, workers = tasks[index], math.ceil(times[index] / line.capacity)
        called = task.called + ", with the tasks that are tied to it," * (index in tied)
        try:
            tasks[index] = task.replace(workers=workers)
        except InputError:
            raise InputError(
                f"task {called} takes {times[index]:.10g}, or {workers:,} takts of "
                f"{line.takt:.10g}; give the takt in the same unit as the times"
            ) from None
        longest = time_in_one_zone(line.but(drift=None), tied.get(index, [index]))
        notes.append(
            f"Task {called} takes up to {number(longest)}, {beyond(line)}, so its "
            f"station has {workers} workers who take the units in turn."
        )
    if len(notes) > MOST_NAMED:
        notes[MOST_NAMED:] = [f"{len(notes) - MOST_NAMED:,} more tasks got more workers likewise."]
    try:
        return line.replace(tasks=tasks) if notes else line, notes
    except InputError as error:
        raise InputError(
            f"the takt of {line.takt:.10g} is too short for {counted(len(times), 'task')}. "
            f"With more workers, each needs a station of its own, and then: {error}"
        ) from None
