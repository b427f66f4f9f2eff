"""From a file's line, the settings and the pins to the question that `plan` is asked."""

import math
import shlex
from collections.abc import Mapping
from typing import Any

from metaseq.core.errors import InputError, within
from metaseq.problems.line import Line, LinePlan
from metaseq.problems.line.model.options import with_a_day
from metaseq.problems.line.model.task import MOST_STATIONS
from metaseq.problems.line.model.vectors import zones_of
from metaseq.problems.line.questions.asking import which_question
from metaseq.problems.line.rules import fewest_stations
from metaseq.problems.line.rules.takt import needed_times
from metaseq.workbench.editing import called, place_names, places
from metaseq.workbench.work import Pins, Settings

FLAGS = ("takt", "available_time", "stations", "layout", "walk", "drift", "demand")
UNUSED = {"stations": "stations", "takt": "takt", "both": None}
"""The setting that each question leaves to the search."""
SLACK = 1.15
"""A suggested takt is this much longer than an even share of the work."""


def question_of(line: Line, settings: Settings) -> str:
    """What the user chose to ask, or else what `plan` makes of the file."""
    if settings.question:
        return settings.question
    return "takt" if line.takt is None else which_question(line, None)


def _suggested_stations(line: Line) -> int:
    line = with_a_day(line)
    if line.current:
        count = len(line.current.stations)
    elif line.takt:
        count = math.ceil(fewest_stations(line) * SLACK)
    else:
        work, longest = line.tables.mean_times.sum(), needed_times(line).max()
        count = min(round(math.sqrt(len(line.tasks))), int(work / longest) if longest else 1)
    return max(min(count, len(line.tasks), MOST_STATIONS), 1)


def _suggested_takt(line: Line) -> float:
    """One that the stations are likely to hold, rounded up to two digits."""
    line = with_a_day(line)
    share = SLACK * line.tables.mean_times.sum() / (line.stations or _suggested_stations(line))
    takt = max(share, needed_times(line).max()) or 1.0
    step = 10.0 ** (math.floor(math.log10(takt)) - 1)
    return float(f"{math.ceil(takt / step) * step:.2g}")


def flags_of(line: Line, settings: Settings) -> dict[str, Any]:
    """The flags that the settings stand for, with suggestions for what the question still needs."""
    question = question_of(line, settings)
    given = {name: getattr(settings, name) for name in FLAGS if name != UNUSED[question]}
    flags = {name: value for name, value in given.items() if value is not None}
    flagged = line.with_flags(**flags)
    if question != "takt" and flagged.takt is None:
        flags["takt"] = _suggested_takt(flagged)
    if question != "stations" and flagged.stations is None:
        flags["stations"] = _suggested_stations(flagged)
    return flags


def set_line(line: Line, settings: Settings) -> Line:
    """The file's line under the settings."""
    question, own = question_of(line, settings), line.with_flags(**flags_of(line, settings))
    changes: dict[str, Any] = {}
    if question == "stations" and own.stations:
        changes["stations"] = None
    if question == "both" and own.takt_follows_demand:
        # Given an available time and stations, `plan` would look for the shortest takt.
        changes |= {"takt": own.takt, "available_time": None}
    if settings.size_on:
        changes |= {"size_on": settings.size_on, "takt": own.takt or _suggested_takt(own)}
    if stay_of(line, settings) != "today" and own.max_moved is not None:
        changes["max_moved"] = None
    return own.replace(**changes) if changes else own


def stay_of(line: Line, settings: Settings) -> str:
    if settings.stay == "today" or settings.stay is None:
        return "today" if line.current else "free"
    return settings.stay


def pinned(line: Line, shown: Line, plan: LinePlan, pins: Pins, most: int) -> Line:
    """The line with the pins as constraints, for a search with up to `most` stations.

    A pinned task keeps the station and the leg that it has in `plan`, a plan of the line `shown`.
    A pinned station keeps its tasks, and takes no others.
    """
    if not pins.tasks and not pins.stations:
        return line
    count, closed, held = len(plan.stations), set(pins.stations), set(pins.tasks)
    known, names = places(shown, count), place_names(shown, count)
    zones = dict(zip(shown.tables.ids, zones_of(shown, plan).tolist(), strict=True))
    for empty in closed:
        if not plan.stations[empty].front and not plan.stations[empty].back:
            raise InputError(f"Station {empty + 1} is pinned without a task. Take its pin out.")
    tasks = []
    for number, task in enumerate(line.tasks):
        j, leg = known[zones[task.id]] if task.id in zones else (None, None)
        change: dict[str, Any] = {}
        if j is not None and (task.id in held or j in closed):
            if j >= most or j + 1 not in (task.stations or [j + 1]) or task.side not in (None, leg):
                why = f"the line is to have {most} stations" if j >= most else "the file forbids it"
                raise InputError(
                    f"Task {called(line, number)} is pinned at {names[zones[task.id]]}, but {why}. "
                    "Move the task, or take the pin out."
                )
            has_legs = line.layout == shown.layout == "u" and j < min(count, most) - 1
            change = {"stations": (j + 1,), "side": leg if has_legs else task.side}
        elif closed:
            allowed = [n for n in task.stations or range(1, most + 1) if n - 1 not in closed]
            if not allowed:
                raise InputError(
                    f"Task {called(line, number)} may go only to stations that are pinned without "
                    "it. Take a station's pin out."
                )
            change = {"stations": tuple(allowed)}
        tasks.append(task.model_copy(update=change))
    with within("The pins cannot all be kept"):
        return line.replace(tasks=tasks)


def command(name: str, file: str, flags: Mapping[str, Any]) -> str:
    """A command line that gives a command these keywords."""
    words = ["metaseq", name, f"./{file}" if file.startswith("-") else file]
    for flag, value in flags.items():
        if isinstance(value, Mapping):
            lists = {key: own if isinstance(own, list) else [own] for key, own in value.items()}
            value = ",".join(f"{key}={item}" for key, items in lists.items() for item in items)
        elif isinstance(value, float):
            value = repr(value).removesuffix(".0")
        words += [] if value is None else [f"--{flag.replace('_', '-')}", str(value)]
    return shlex.join(words)
