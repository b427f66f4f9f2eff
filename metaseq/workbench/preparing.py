"""A search for a piece of work: its job, the command that repeats it, and its plans as versions."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from metaseq.core.errors import InputError
from metaseq.io.orders import read_orders
from metaseq.problems.line import Line
from metaseq.problems.line.model.options import with_a_day
from metaseq.problems.line.model.task import MOST_STATIONS
from metaseq.problems.line.rules import fewest_stations
from metaseq.running.sequencing.models import stored_orders
from metaseq.workbench import asking
from metaseq.workbench.editing import check_unbroken
from metaseq.workbench.searches import USE_THE_COMMAND, Found, Job, Planning, Sequencing
from metaseq.workbench.source import read_source
from metaseq.workbench.store import Folder
from metaseq.workbench.work import Command, Origin, Pins, Settings, Version, Work

WITH_PINS = "This search kept your pins. Without them, it might do better."


@dataclass(frozen=True, kw_only=True)
class Search:
    folder: Folder
    job: Job
    label: str
    settings: Settings
    """Those that its plans are made under."""
    then: Settings
    """Those that the page has once it has ended."""
    previous: Version | None
    caveats: tuple[str, ...] = ()
    commands: list[Command]
    orders: str | None = None
    """The key of new orders."""

    def _orders(self, found: Found) -> str | None:
        """The day's orders stay with the plans for as long as the demand is theirs."""
        if self.orders:
            return self.orders
        if (old := self.previous) and self.folder.line(old.line).demand == found.line["demand"]:
            return old.orders
        return None

    def version(self, found: Found) -> Version:
        old, answer = self.previous, {k: v for k, v in found.answer.items() if k != "orders"}
        return Version(
            label=self.label,
            line=self.folder.put(found.line),
            plan=found.plan,
            settings=self.settings,
            pins=old.pins if old else Pins(),
            origin=Origin(
                run=found.run,
                answer=answer,
                notes=[*found.notes, *self.caveats] if found.notes else [],
                values=found.values,
                commands=self.commands,
            ),
            orders=self._orders(found),
            before=old and old.snapshot().replace(label="before the search"),
        )


def _file(work: Work, part: str) -> str:
    """The name under which a file for the command is downloaded."""
    return f"{Path(work.name).stem.lstrip('-')}-{part}.json"


def _command(name: str, file: str, flags: dict[str, Any], files: dict[str, str]) -> Command:
    return Command(purpose=name, text=asking.command(name, file, flags), files=files)


def planning(folder: Folder, work: Work, line: Line, shown: Version | None) -> Search:
    """`line` is the file's. The search keeps the pins of `shown`, and starts there if it can."""
    settings, files = work.settings, {}
    question, stay = asking.question_of(line, settings), asking.stay_of(line, settings)
    asked = own = asking.set_line(line, settings)
    today = {"today": own.current, "shown": shown and shown.plan, "free": None}[stay]
    if today is not own.current:
        asked = asked.replace(current=today)
    if shown:
        most = asked.stations or min(len(line.tasks), MOST_STATIONS, _room(asked, shown))
        asked = asking.pinned(asked, folder.line(shown.line), shown.plan, shown.pins, most)
    loose = with_a_day(asked).model_copy(update={"size_on": None})
    start = shown.plan if shown and loose.accepts(shown.plan) else None
    find = None if question == "both" else question
    job = Planning(
        line=asked, own=own, find=find, start=start, seconds=settings.seconds, seed=work.searches
    )

    file, flags = work.name, asking.flags_of(line, settings)
    is_result = read_source(folder.path / work.source, settings.reading).result is not None
    flagged = line.with_flags(**flags)
    flagged = flagged.model_copy(update={"stations": None}) if find == "stations" else flagged
    if is_result or flagged.to_dict() != asked.to_dict():  # No flags can say all this.
        file, flags = _file(work, "line"), {}
        files[file] = folder.put(asked.to_dict())
    else:
        flags = settings.reading | flags
        if "precedence" in flags:
            flags["precedence"] = flags["precedence"][0]
    if start:
        flags["start"] = _file(work, "start")
        files[flags["start"]] = folder.put(start.to_dict())
    flags |= {"find": find, "time": job.seconds, "seed": job.seed or None}
    return Search(
        folder=folder,
        job=job,
        label="Solve again" if shown else "Plan",
        then=settings,
        caveats=(WITH_PINS,) if shown and shown.pins != Pins() else (),
        settings=settings,
        previous=shown,
        commands=[_command("plan", file, flags, files)],
    )


def _room(line: Line, shown: Version) -> int:
    """More stations than a search for the fewest will need, whatever is pinned."""
    return 3 * max(len(shown.plan.stations), fewest_stations(line)) + 2


def sequencing(
    folder: Folder, work: Work, shown: Version, orders: tuple[str, str] | None = None
) -> Search:
    """On the balance of `shown`. `orders` has the name and the key of a file of them."""
    line = folder.line(shown.line)
    check_unbroken(line, shown.plan)
    if line.options or line.variants or line.rules:
        raise InputError(f"The workbench does not sequence options or rules. {USE_THE_COMMAND}")
    file, plan = _file(work, "balanced-line"), _file(work, "balance")
    files = {file: shown.line, plan: folder.put(shown.plan.to_dict())}
    flags: dict[str, Any] = {"plan": plan}
    settings, then, path, stored = shown.settings, work.settings, None, None
    if orders:
        flags["orders"], path = orders[0], folder.path / orders[1]
        try:
            ordered = read_orders(path, line.demand, options=())
            line.with_flags(demand=ordered.demand)
        except InputError as error:
            raise InputError(f"{orders[0]}: {str(error).removeprefix(f'{path}: ')}") from None
        settings = settings.replace(demand=ordered.demand)
        stored = folder.put(stored_orders(ordered))
        then = then.replace(demand=ordered.demand) if then.reading == settings.reading else then
    job = Sequencing(
        line=line,
        own=line,
        balance=shown.plan,
        orders=path,
        seconds=work.settings.seconds,
        seed=work.searches,
    )
    flags |= {"time": job.seconds, "seed": job.seed or None}
    planned = [own for own in shown.commands if own.purpose == "plan"]
    return Search(
        folder=folder,
        job=job,
        label=f"Sequence {orders[0]}" if orders else "Sequence",
        settings=settings,
        previous=shown,
        commands=[*planned, _command("sequence", file, flags, files)],
        then=then,
        orders=stored,
    )
