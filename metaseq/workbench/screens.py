"""What the page draws, as plain data. The scripts work out no figure themselves."""

from typing import Any

from metaseq.core.errors import InputError
from metaseq.core.text import counted, number
from metaseq.io.inspection import ROLES
from metaseq.problems.line import Line, LinePlan
from metaseq.problems.line.forecast import forecast_sentence
from metaseq.problems.line.model.options import with_a_day
from metaseq.problems.line.model.plan import CurrentPlan
from metaseq.problems.line.model.vectors import zones_of
from metaseq.problems.line.rules import fewest_stations
from metaseq.problems.line.verdict import verdict
from metaseq.report.launch_list import launch_rows
from metaseq.report.variants import model_demand
from metaseq.report.views import launch_view, line_view, plan_view
from metaseq.workbench import asking, editing, wording
from metaseq.workbench.bench import Bench
from metaseq.workbench.expecting import expected
from metaseq.workbench.exports import result_of, title_of
from metaseq.workbench.piece import Piece
from metaseq.workbench.work import MOST_SECONDS, Settings, Snapshot, Version

MOST_BROKEN, MOST_LAUNCHES = 100, 2_000
ONE_DAY = "These figures are for one day, in this launch order. Only a search tries other days."


def listed(bench: Bench) -> list[dict[str, Any]]:
    return [
        {"id": folder.id, "name": work.name, "changed": changed, "kept": len(work.kept)}
        | {"planned": work.shown is not None}
        for folder, work, changed in bench.store.works()
    ]


def _facts(line: Line, question: str) -> list[str]:
    """What follows from the settings, to check them by."""
    about, line = "about " * line.lacks_units, with_a_day(line)
    tables = line.tables
    longest = int(tables.times.max(axis=1).argmax())
    work = number(float(tables.mean_times.sum()))
    facts = [
        f"A unit takes {about}{work} of work, on average over the mix.",
        f"The longest task is {editing.called(line, longest)}, "
        f"at {number(float(tables.times.max()))}.",
    ]
    if question != "takt" and line.takt:
        least = counted(fewest_stations(line), "station")
        facts.append(f"A takt of {number(line.takt)} needs at least {least}.")
    if question != "takt" and line.takt and line.drifts:
        behind = number(float(line.drift_of_tasks(line.takt).max()))
        facts.append(f"A worker may end a cycle up to {behind} behind.")
    if limited := sum(task.drift is not None for task in line.tasks):
        effect = (
            "that may narrow the line's" if line.drifts else "with no effect: the line has none"
        )
        facts.append(f"The file gives {counted(limited, 'task')} a drift {effect}.")
    if line.options:
        facts.append(
            "The take rates, the conditions and the ratio rules can be changed only in the file."
        )
    return facts


def _form(file_line: Line, settings: Settings) -> dict[str, Any]:
    """The value of each field of the settings."""
    question, flags = asking.question_of(file_line, settings), asking.flags_of(file_line, settings)
    line = file_line.with_flags(**flags)
    by_time = not settings.takt and line.takt_follows_demand
    return {
        "question": question,
        "takt": line.takt,
        "byTime": by_time,
        "available_time": line.available_time
        or (line.takt and float(f"{line.takt * sum(line.demand.values()):.10g}")),
        "stations": line.stations,
        "suggested": [name for name in flags if getattr(settings, name) is None],
        "layout": line.layout,
        "walk": line.walk,
        "drift": line.drift,
        "size_on": settings.size_on or line.size_on or "peak",
        "demand": list(line.model_mix.items()),
        "hasVariants": bool(line.variants),
        "stay": asking.stay_of(file_line, settings),
        "hasToday": file_line.current is not None,
        "seconds": settings.seconds,
        "mostSeconds": MOST_SECONDS,
        "changed": settings != Settings(reading=settings.reading),
        "facts": _facts(line, question),
    }


def _zones(line: Line, plan: LinePlan) -> dict[str, tuple[int, str, str]]:
    """Each task's station, its leg, and the two in a few letters."""
    count = len(plan.stations)
    known = editing.places(line, count)
    return {
        task: (j, leg, f"{j + 1}" + f" {leg}" * (line.layout == "u" and j < count - 1))
        for task, zone in zip(line.tables.ids, zones_of(line, plan).tolist(), strict=True)
        for j, leg in [known[zone]]
    }


def _differences(piece: Piece, old: Snapshot, new: Snapshot) -> dict[str, Any]:
    """The figures that change, and the tasks at another station or leg, by their place in `new`."""
    before, after = piece.folder.line(old.line), piece.folder.line(new.line)
    was, now = _zones(before, old.plan), _zones(after, new.plan)
    figures = verdict(before, old.plan), verdict(after, new.plan)
    shown: dict[str, list[str | None]] = {
        "Takt": [number(own.takt) if own.takt else None for own in figures],
        "Drift": [str(own.drift) if own.drifts else None for own in (before, after)],
        "Peak": [number(own.peak) for own in figures],
        "Headcount": [number(own.headcount) for own in figures],
        "Efficiency": [f"{own.efficiency:.1%}" for own in figures],
        "Stoppage" + " with the margin" * (before.has_margin or after.has_margin): [
            number(own.daily_stoppage) for own in figures
        ],
    }
    return {
        "against": old.label,
        "figures": [[name, *pair] for name, pair in shown.items() if pair[0] != pair[1]],
        "sequence": old.plan.sequence != new.plan.sequence,
        "tasks": [
            {"task": place, "from": was[task][2] if task in was else "new", "to": now[task][2]}
            for place, task in enumerate(now)
            if task not in was or was[task][:2] != now[task][:2]
        ],
    }


def _asks_the_same(one: Settings, other: Settings) -> bool:
    return one.replace(stay=None, seconds=None) == other.replace(stay=None, seconds=None)


def _values(values: dict[str, float]) -> list[list[str]]:
    return [
        [words, number(values[name])]
        for name, words in wording.OBJECTIVES.items()
        if name in values
    ]


def _plan(piece: Piece, version: Version) -> dict[str, Any]:
    line, plan, origin = piece.line, version.plan, version.origin
    count, number_of = len(plan.stations), line.tables.number
    searched = None if version.edited else origin
    places = zip(editing.places(line, count), editing.place_names(line, count), strict=True)
    broken, before = verdict(line, plan).broken, version.before or _todays(piece, "of today")
    unsearched = [ONE_DAY] * bool(line.take_rates)
    return plan_view(line, plan) | {
        "canSequence": not (line.options or line.variants or line.rules),
        "line": version.line,
        "label": version.label,
        "places": [{"station": j, "leg": leg, "name": name} for (j, leg), name in places],
        "reach": editing.reach(line, plan),
        "broken": [
            {"text": editing.as_sentence(own), "tasks": own.tasks, "stations": own.stations}
            for own in broken[:MOST_BROKEN]
        ],
        "pins": {
            "tasks": [number_of[task] for task in version.pins.tasks if task in number_of],
            "stations": version.pins.stations,
        },
        "differences": before and _differences(piece, before, version),
        "notes": [*filter(None, map(wording.note, searched.notes))] if searched else unsearched,
        "expected": forecast_sentence(searched.answer.get("expected")) if searched else "",
        "values": _values(searched.values) if searched else [],
        "stationsNeeded": searched and searched.answer.get("stations_needed"),
        "sequenced": searched and searched.answer.get("question") == "sequence",
        "draft": piece.work.draft is not None,
        "edited": version.edited,
        "hasOrders": version.orders is not None,
        "outdated": not _asks_the_same(version.settings, piece.work.settings),
        "commands": [own.to_dict() | {"files": list(own.files)} for own in version.commands],
    }


def pulse(piece: Piece) -> dict[str, Any]:
    """All that a page needs which has seen the last change."""
    running = piece.running
    search = running and {"phase": running.phase, "spent": running.spent}
    return {"id": piece.folder.id, "revision": piece.work.revision, "search": search}


def state(piece: Piece, known_line: str | None = None) -> dict[str, Any]:
    """The plan's line is left out if the page has the one with that key already."""
    work, file_line, version = piece.work, piece.source.line, piece.shown
    redone = work.history[work.at + 1 :]
    data = pulse(piece) | {
        "name": work.name,
        "title": title_of(piece),
        "days": piece.source.about["days"],
        "day": work.settings.reading.get("day"),
        "form": file_line and _form(file_line, work.settings),
        "plan": version and _plan(piece, version),
        "undo": version.label if version and work.at > 0 else None,
        "redo": piece.folder.version(redone[0]).label if redone else None,
        "kept": list(work.kept),
        "failure": work.failure and wording.message(work.failure),
    }
    if version and version.line != known_line:
        tables = piece.line.tables
        links = {"predecessors": tables.predecessors, "successors": tables.successors}
        data["line"] = line_view(piece.line) | links
    return data


def reading(piece: Piece) -> dict[str, Any]:
    """How the file was read."""
    source = piece.source
    error, line = source.about["error"], source.line
    counts = line and [
        counted(len(line.tasks), "task"),
        counted(sum(len(task.after) for task in line.tasks), "precedence link"),
        counted(len(model_demand(line)), "model"),
        *[counted(len(line.options), "option")] * bool(line.options),
        *[counted(len(line.rules or ()), "ratio rule")] * bool(line.rules),
    ]
    return source.about | {
        "error": error and error | {"message": wording.refusal(error["message"])},
        "counts": counts,
        "roles": ROLES,
        "unlinked": line is not None and not any(task.after for task in line.tasks),
        "corrected": bool(piece.work.settings.reading),
    }


def _todays(piece: Piece, label: str) -> Snapshot | None:
    """The file's plan of today under the shown sequence, if it has just the line's tasks."""
    line = piece.line
    if not isinstance(today := line.current, CurrentPlan):
        return None
    tasks = {task for station in today.stations for task in (*station.front, *station.back)}
    has_back = any(station.back for station in today.stations)
    if tasks != line.tables.number.keys() or (has_back and line.layout != "u"):
        return None
    sequence = piece.version.plan.sequence
    if sorted(today.sequence or []) == sorted(sequence):
        sequence = today.sequence or []
    plan = editing.plain(LinePlan(sequence=sequence, stations=today.stations))
    return Snapshot(label=label, line=piece.version.line, plan=plan)


def comparison(piece: Piece, left: int | None, right: int) -> dict[str, Any]:
    """The figures of every plan, and two of them in full. The plan that is shown is the first."""
    plans = [piece.version.snapshot().replace(label="The plan on the bench")]
    plans += [piece.kept(name).snapshot().replace(label=name) for name in piece.work.kept]
    plans += filter(None, [_todays(piece, "Today, in the file")])
    left = min(len(piece.work.kept) or 1, len(plans) - 1) if left is None else left
    if not (0 <= left < len(plans) and 0 <= right < len(plans)):
        raise InputError("There is no such plan.")
    lines = [piece.folder.line(own.line) for own in plans]
    verdicts = [verdict(line, own.plan) for line, own in zip(lines, plans, strict=True)]
    return {
        "rows": [
            {
                "name": own.label,
                "kept": 0 < at <= len(piece.work.kept),
                "floor": found.figures(),
                "drift": line.drift if line.drifts else None,
                "margin": line.has_margin,
                "expected": None if found.broken else expected(piece.folder, own),
                "breaks": bool(found.broken),
            }
            for at, (own, line, found) in enumerate(zip(plans, lines, verdicts, strict=True))
        ],
        "sides": [
            {"at": at, "line": line_view(lines[at]), "plan": plan_view(lines[at], plans[at].plan)}
            for at in (left, right)
        ],
        "differences": _differences(piece, plans[left], plans[right]),
    }


def launches(piece: Piece) -> dict[str, Any]:
    """The start of the launch list for the screen, and its columns for paper."""
    result = result_of(piece)
    return {
        "rows": launch_rows(result, 0, MOST_LAUNCHES),
        "units": sum(piece.line.demand.values()),
        "printed": launch_view(result, 0),
    }
