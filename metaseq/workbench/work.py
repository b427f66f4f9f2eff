"""What the workbench remembers of one file: its settings, and every plan made for it.

Large or repeated parts, such as a line, are stored once and named by a key; see `store`.
"""

from typing import Annotated, Any, Literal

from pydantic import Field

from metaseq.core.schema import Amount, Count, Format, Positive, Schema
from metaseq.problems.line import LinePlan
from metaseq.problems.line.model.drift import Drift

MOST_SECONDS = 300
"""The greatest budget of a search."""
MOST_UNDONE, MOST_KEPT = 200, 50


class Settings(Schema):
    """The user's choices. None leaves it to the file, or to a suggestion where that is silent."""

    reading: dict[str, Any] = Field(default_factory=dict)
    """The reader's flags, such as `columns` and `day`."""
    question: Literal["stations", "takt", "both"] | None = None
    takt: Positive | None = None
    available_time: Positive | None = None
    stations: Count | None = None
    layout: Literal["u", "straight"] | None = None
    walk: Amount | None = None
    drift: Drift | None = None
    size_on: Literal["peak", "any", "mean"] | None = None
    demand: dict[str, Count] | None = None
    stay: Literal["today", "shown", "free"] | None = None
    """The plan from which a search reassigns as few tasks as it can."""
    seconds: Annotated[float, Field(gt=0, le=MOST_SECONDS)] | None = None


class Pins(Schema):
    """What a search must leave as the plan has it. Stations count from 0."""

    tasks: list[str] = Field(default_factory=list)
    stations: list[Count] = Field(default_factory=list)


class Command(Schema):
    """A command line that repeats a search."""

    purpose: str
    """The name of the command: plan or sequence."""
    text: str
    files: dict[str, str]
    """The keys of the files that it needs beside the user's own, by their names in the text."""


class Origin(Schema):
    """The search that a plan came from. The first three are its result's own."""

    run: dict[str, Any]
    answer: dict[str, Any]
    notes: list[str]
    values: dict[str, float]
    """The plan's, in the search's objectives."""
    commands: list[Command] = Field(default_factory=list)
    """The search's own, after that of the balance if it only sequenced one."""


class Snapshot(Schema):
    label: str
    line: str
    """The key of the line as it was solved, but without the pins."""
    plan: LinePlan


class Version(Snapshot):
    """A plan, with all that undo brings back."""

    settings: Settings
    pins: Pins = Field(default_factory=Pins)
    origin: Origin | None = None
    edited: bool = False
    """Whether tasks were reassigned by hand since the search."""
    orders: str | None = None
    """The key of the day's orders."""
    before: Snapshot | None = None
    """The plan against which the differences are listed."""

    @property
    def commands(self) -> list[Command]:
        return self.origin.commands if self.origin else []

    @property
    def files(self) -> dict[str, str]:
        return {name: key for command in self.commands for name, key in command.files.items()}

    def snapshot(self) -> Snapshot:
        return Snapshot(label=self.label, line=self.line, plan=self.plan)


class Work(Schema):
    format: Format = 1
    name: str
    """The name of the user's file."""
    source: str
    """The key of its copy."""
    revision: int = 0
    """It grows with each change, so that a tab which has missed one can be told."""
    settings: Settings = Field(default_factory=Settings)
    history: list[str] = Field(default_factory=list)
    """The keys of the versions, oldest first."""
    at: int = -1
    """The place in `history` of the version that is shown. Redo leads to the later ones."""
    kept: dict[str, str] = Field(default_factory=dict)
    """The keys of versions, by the names that the user gave them."""
    draft: str | None = None
    """The key of a running search's best version so far."""
    searches: int = 0
    """How many have been started. It serves as the next one's seed."""
    failure: str | None = None
    """Why the last search failed."""

    @property
    def shown(self) -> str | None:
        return self.draft or (self.history[self.at] if self.history else None)

    def with_version(self, key: str, settings: Settings) -> "Work":
        """A new version replaces those that were undone."""
        history = [*self.history[: self.at + 1], key][-MOST_UNDONE:]
        return self.replace(history=history, at=len(history) - 1, draft=None, settings=settings)
