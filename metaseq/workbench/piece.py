"""All that the user can do to a piece of work. Each change is on disk before it is answered."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic import NonNegativeInt

from metaseq.core.errors import InputError, check_limit, quoted
from metaseq.core.result import Result
from metaseq.core.text import shortened
from metaseq.problems.line import Line, as_line_result
from metaseq.report.floor import judged_line
from metaseq.workbench import editing, preparing
from metaseq.workbench.asking import set_line
from metaseq.workbench.runner import Runner, Running
from metaseq.workbench.searches import Found
from metaseq.workbench.source import (
    Source,
    read_source,
    suffix_of,
    with_columns,
    with_role,
)
from metaseq.workbench.store import Folder
from metaseq.workbench.work import MOST_KEPT, Origin, Pins, Settings, Version, Work

REHEARSAL_SECONDS = 0.3
LONGEST_NAME = 60


class ConflictError(InputError):
    """The change cannot be made now: the page is out of date, or a search is running."""


class Piece:
    """One piece of work, as it is on disk now. The methods in `ACTIONS` are the page's to call."""

    ACTIONS = frozenset(
        [
            "set",
            "reset",
            "assign",
            "fix",
            "choose_day",
            "move",
            "pin_task",
            "pin_station",
            "unpin",
            "undo",
            "redo",
            "keep",
            "restore",
            "forget",
            "plan",
            "sequence",
        ]
    )

    def __init__(self, folder: Folder, runner: Runner) -> None:
        self.folder, self.work, self._runner = folder, folder.load(), runner
        running = runner.running
        self.running = running if running and running.owner == folder.id else None
        if self.work.draft and not self.running:  # The server was stopped in mid-search.
            self._add(folder.version(self.work.draft))

    @property
    def source(self) -> Source:
        return read_source(self.folder.path / self.work.source, self.work.settings.reading)

    @property
    def file_line(self) -> Line:
        if self.source.line is None:
            raise InputError("The file cannot be read yet; see why under File.")
        return self.source.line

    @property
    def shown(self) -> Version | None:
        return self.folder.version(self.work.shown) if self.work.shown else None

    @property
    def version(self) -> Version:
        if self.shown is None:
            raise InputError("There is no plan yet.")
        return self.shown

    @property
    def line(self) -> Line:
        """That of the plan which is shown."""
        return self.folder.line(self.version.line)

    def _save(self, work: Work, failure: str | None = None) -> None:
        self.work = self.folder.save(work.replace(failure=failure))

    def _add(self, version: Version, settings: Settings | None = None) -> None:
        key = self.folder.put(version.to_dict())
        self._save(self.work.with_version(key, settings or version.settings))

    def _edit(self, **changes: Any) -> None:
        self._add(self.version.replace(**changes), self.work.settings)

    # The file and the settings

    def set(self, changes: dict[str, Any]) -> None:
        if "reading" in changes:  # Some of the reader's flags name files.
            raise InputError("reading: this is no setting")
        if changes.keys() & {"takt", "available_time"}:
            changes = {"takt": None, "available_time": None} | changes
        settings = Settings.from_dict(self.work.settings.to_dict() | changes)
        set_line(self.file_line, settings)
        self._save(self.work.replace(settings=settings))

    def reset(self, columns: bool = False) -> None:
        """Go back to the file's own values or, with `columns`, to the reader's own choices."""
        if columns:
            self._reread({})
        else:
            self._save(self.work.replace(settings=Settings(reading=self.work.settings.reading)))

    def _reread(self, reading: dict[str, Any]) -> None:
        """The settings stay, unless they do not fit the new reading."""
        settings = self.work.settings.replace(reading=reading, demand=None)
        if line := read_source(self.folder.path / self.work.source, reading).line:
            try:
                set_line(line, settings)
            except InputError:
                settings = Settings(reading=reading)
        self._save(self.work.replace(settings=settings))

    def assign(self, column: str, role: str) -> None:
        self._reread(with_role(self.work.settings.reading, self.source, column, role))

    def fix(self, number: NonNegativeInt) -> None:
        """Apply one of the fixes that the reader offers with a refusal."""
        fixes = (self.source.about["error"] or {}).get("fixes", [])
        if number >= len(fixes):
            raise InputError("There is no such fix.")
        flags = dict(fixes[number])
        self._reread(with_columns(self.work.settings.reading, flags.pop("columns", {})) | flags)

    def add_precedence(self, upload: Path, name: str) -> None:
        key = self.folder.take(upload, suffix_of(name))
        self._reread(self.work.settings.reading | {"precedence": [name, key]})

    def choose_day(self, day: str) -> None:
        if day not in self.source.about["days"]:
            raise InputError(f"The file has no day {quoted(day)}.")
        self._reread(self.work.settings.reading | {"day": day})

    # The plan, by hand

    def _task(self, task: int) -> str:
        if task >= len(self.line.tasks):
            raise InputError("The line has no such task.")
        return editing.called(self.line, task)

    def move(self, task: NonNegativeInt, zone: NonNegativeInt) -> None:
        name, old = self._task(task), self.version
        plan = editing.moved(self.line, old.plan, task, zone)
        place = editing.place_names(self.line, len(plan.stations))[zone]
        before = old.before if old.edited else old.snapshot().replace(label="before your changes")
        self._edit(label=f"Move {name} to {place}", plan=plan, edited=True, before=before)

    def pin_task(self, task: NonNegativeInt, on: bool) -> None:
        name, pins = self._task(task), self.version.pins
        own = self.line.tasks[task].id
        tasks = sorted([other for other in pins.tasks if other != own] + [own] * on)
        self._edit(label=f"{'Pin' if on else 'Unpin'} {name}", pins=pins.replace(tasks=tasks))

    def pin_station(self, station: NonNegativeInt, on: bool) -> None:
        if station >= len(self.version.plan.stations):
            raise InputError("The line has no such station.")
        pins = self.version.pins
        stations = sorted([j for j in pins.stations if j != station] + [station] * on)
        label = f"{'Pin' if on else 'Unpin'} station {station + 1}"
        self._edit(label=label, pins=pins.replace(stations=stations))

    def unpin(self) -> None:
        self._edit(label="Take out all pins", pins=Pins())

    def _go(self, at: int) -> None:
        """The settings follow only where the two plans were made under different ones."""
        if 0 <= at < len(self.work.history):
            theirs = self.folder.version(self.work.history[at]).settings
            settings = self.work.settings if theirs == self.version.settings else theirs
            self._save(self.work.replace(at=at, settings=settings))

    def undo(self) -> None:
        self._go(self.work.at - 1)

    def redo(self) -> None:
        self._go(self.work.at + 1)

    # Plans under a name

    def kept(self, name: str) -> Version:
        if name not in self.work.kept:
            raise InputError(f"No plan is kept as {quoted(name)}.")
        return self.folder.version(self.work.kept[name])

    def keep(self, name: str) -> None:
        if not 0 < len(name := name.strip()) <= LONGEST_NAME or not name.isprintable():
            raise InputError(f"Give the plan a name of 1 to {LONGEST_NAME} letters.")
        if name in self.work.kept:
            raise InputError(f"Another plan is kept as {quoted(name)}; choose another name.")
        check_limit("Kept plans", len(self.work.kept) + 1, MOST_KEPT, "forget one first")
        key = self.folder.put(self.version.to_dict())
        self._save(self.work.replace(kept=self.work.kept | {name: key}))

    def restore(self, name: str) -> None:
        self._add(self.kept(name).replace(label=f"Open “{name}”"))

    def forget(self, name: str) -> None:
        self.kept(name)
        self._save(self.work.replace(kept={n: k for n, k in self.work.kept.items() if n != name}))

    def adopt(self, opened: Result) -> None:
        """Show the recommended plan of an opened result."""
        result = as_line_result(opened)
        run, answer = result.run.to_dict(), dict(result.answer)
        orders, pins = answer.pop("orders", None), Pins()
        with suppress(InputError):
            pins = Pins.from_dict(run.pop("pins", {}))
        count = len(result.recommended.stations)
        self._add(
            Version(
                label="Open the result",
                line=self.folder.put(judged_line(result).to_dict()),
                plan=editing.plain(result.recommended),
                settings=self.work.settings,
                pins=pins.replace(stations=[j for j in pins.stations if j < count]),
                origin=Origin(
                    run=run, answer=answer, notes=result.notes, values=result.recommended.values
                ),
                orders=self.folder.put(orders) if isinstance(orders, dict) else None,
            )
        )

    # Searches

    def _planning(self) -> preparing.Search:
        return preparing.planning(self.folder, self.work, self.file_line, self.shown)

    def plan(self, changes: dict[str, Any] | None = None) -> None:
        """Search, after making any `changes` to the settings."""
        self._check_idle()
        if changes:
            self.set(changes)
        self._start(self._planning())

    def sequence(self) -> None:
        self._check_idle()
        self._start(preparing.sequencing(self.folder, self.work, self.version))

    def sequence_orders(self, upload: Path, name: str) -> None:
        self._check_idle()
        orders = name, self.folder.take(upload, suffix_of(name))
        self._start(preparing.sequencing(self.folder, self.work, self.version, orders))

    def rehearse(self) -> None:
        """Have the kernels for this line ready by the time that the user asks for a plan."""
        with suppress(InputError):
            self._runner.rehearse(replace(self._planning().job, seconds=REHEARSAL_SECONDS))

    def _check_idle(self) -> None:
        if running := self._runner.running:
            other = Folder(self.folder.path.with_name(running.owner)).load().name
            raise ConflictError(f"A search for {quoted(other)} is running. Wait, or stop it there.")

    def _start(self, search: preparing.Search) -> None:
        """Until the search ends nothing else changes this work, so `self` stays up to date."""

        def on_best(found: Found) -> None:
            old, key = self.work.draft, self.folder.put(search.version(found).to_dict())
            self._save(self.work.replace(draft=key))
            if old and old not in {key, *self.work.history, *self.work.kept.values()}:
                (self.folder.path / old).unlink(missing_ok=True)

        def on_end(outcome: Found | str | None) -> None:
            if isinstance(outcome, Found):
                self._add(search.version(outcome), search.then)
            elif self.work.draft and (outcome is None or not self.work.history):
                self._add(self.version, search.then)
            elif self.work.draft:
                kept = self.work.kept | {"Best before the failure": self.work.draft}
                self.work = self.work.replace(draft=None, kept=kept)
            failure = shortened(outcome, 2000) if isinstance(outcome, str) else None
            self._save(self.work, failure)
            self.folder.sweep(self.work)

        self._save(self.work.replace(searches=self.work.searches + 1))
        self.running = Running(self.folder.id, on_best, on_end)
        self._runner.start(search.job, self.running)
