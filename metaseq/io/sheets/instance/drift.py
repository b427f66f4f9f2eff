"""The line's drift against its tasks' and against the takt, once all three are read."""

from collections.abc import Mapping
from typing import Any

from metaseq.core.errors import quoted
from metaseq.io.sheets.tables.book import Book
from metaseq.io.sheets.tables.settings import Setting
from metaseq.io.sheets.vocabulary import key
from metaseq.problems.line.model.drift import parts_of

WINDOWS = ("window", "fenster", "fenetre", "ventana", "janela", "finestra")
NO_LINE_DRIFT = (
    "the tasks' drift has NO EFFECT, as it can only narrow the line's and the line has none "
    "(add a setting Drift, or give --drift)"
)


def check_drift(book: Book, data: dict[str, Any], flags: Mapping[str, Any]) -> None:
    of_tasks = any("drift" in task for task in data["tasks"])
    if of_tasks and not (data.get("drift") or flags.get("drift")):
        book.record.notes.append(NO_LINE_DRIFT)
    for setting in book.settings:
        if setting.name == "drift" and "drift" in data:
            _check_window(setting, data["drift"], data.get("takt"))


def _check_window(setting: Setting, drift: float | str, takt: float | None) -> None:
    """A window as long as the takt, or longer, may be meant to include the takt."""
    label, ([time], [share]) = key(setting.label), parts_of([drift])
    is_window = any(word in label for word in WINDOWS) and "drift" not in label
    if is_window and (share >= 1 or (takt and time >= takt)):
        raise setting.error(
            f"a window of {quoted(drift)} may include the takt; "
            "label it Drift, and give only the part beyond the takt"
        )
