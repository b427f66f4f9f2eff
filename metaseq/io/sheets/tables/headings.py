"""What a header's words say about its column."""

import re
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from metaseq.io.sheets import vocabulary as known
from metaseq.io.sheets.cells.grid import Cell
from metaseq.io.sheets.vocabulary import key, words

BRACKETS = re.compile(r"[(\[\uff08]([^()\[\]]*)[)\]\uff09]")
LAST_WORD = re.compile(r"(?:\s+in\s+|\s*[,/_]\s*|\s+)([^\s,/_]+)$")
LONGEST = 200
LINE_WIDE = ("walk", "drift", "confidence", "available_time")
"""The settings that may also be typed as a column beside the tasks."""
FACTS = ("sd", "variance", "workers", "group", "walk", "drift")
"""Roles that only a table of tasks has, and whose words may also name a model or a part."""
ASIDES = ("the", "net", "total", "per", "a", "in", "cycle", "across", "u", "required")


class Heading(NamedTuple):
    role: str | None
    label: str
    """The header without its unit, and for a time without the word for time: often a model."""
    unit: str | None = None


def split_unit(text: str) -> tuple[str, str | None]:
    for match in BRACKETS.finditer(text):
        inner = [word for word in words(match[1]) if word not in ("in", "per", "unit", "pc")]
        if unit := known.UNITS.get("".join(inner)):
            return " ".join(text.replace(match[0], " ").split()), unit
    if (last := LAST_WORD.search(text)) and (unit := known.UNITS.get(key(last[1]))):
        rest = text[: last.start()]
        # "Model S" and "Time H" name models.
        if len(last[1]) > 1 or (last[1].islower() and key(rest) not in known.MODEL):
            return rest, unit
    return text, None


def _joined(squashed: str, first: frozenset[str], second: frozenset[str]) -> bool:
    """Whether a key is one word of each kind, as `taskid` is."""
    return squashed in _compounds(first, second)


@cache
def _compounds(first: frozenset[str], second: frozenset[str]) -> set[str]:
    return {joined for a in first for b in second for joined in (a + b, b + a)}


def _noun(squashed: str) -> str | None:
    nouns = {"task": known.TASK, "model": known.MODEL, "part": known.PART, "station": known.STATION}
    for role, names in nouns.items():
        if squashed in names or _joined(squashed, names, known.NUMBER):
            return role
        if role != "task" and _joined(squashed, names, known.NAME):
            return role
    if squashed in known.NAME or _joined(squashed, known.TASK, known.NAME):
        return "name"
    return "number" if squashed in known.NUMBER else None


def _role(parts: list[str]) -> str | None:
    squashed = "".join(parts)
    if role := known.ROLES.get(squashed) or _noun(squashed):
        return role
    if len(parts) > 6:
        return None
    for role, stems in known.STEMS.items():
        if any(word.startswith(stems) for word in parts):
            return role
    core = "".join(word for word in parts if word not in known.TODAY)
    if _noun(core) == "station":
        return "station"
    if known.ROLES.get(core) == "side":
        return "current_side"
    role = known.ROLES.get("".join(word for word in parts if word not in known.NEEDED))
    if role in ("workers", "group"):
        return role
    asides = known.TASK | known.NUMBER | {"immediate", "direct"}
    core = "".join(word for word in parts if word not in asides and not word.isdigit())
    role = known.ROLES.get(core)
    if role in ("predecessors", "successors", "before", "source", "target", "together", "apart"):
        return role
    roles = {known.ROLES.get(word) for word in parts}
    if roles & {"setup", "demand"}:
        return "setup" if "setup" in roles else "demand"
    if "quantity" in roles and {"per", "daily", "weekly", "planned", "order", "ordered"} & {*parts}:
        return "quantity"
    return None


@lru_cache(maxsize=4096)
def heading(cell: Cell) -> Heading:
    text = " ".join(str(cell).split())
    if len(text) > LONGEST or not isinstance(cell, str) or text.isdigit():
        return Heading(None, text)
    if text == "#":
        return Heading("number", text)
    label, unit = split_unit(text)
    parts = words(BRACKETS.sub(" ", label))
    if key(label) in known.UNITS and len(label) > 1 and key(label) != "ms":
        return Heading("time", "", known.UNITS[key(label)])
    if spread := _spread_heading(text):
        return spread
    if role := _role(parts):
        return Heading(role, label, unit)
    if (setting := setting_name(text)) in LINE_WIDE:
        return Heading(setting, label, unit)
    if len(parts) == 1 and len(spaced := re.findall("[A-Z][a-z]+", label)) > 1:
        split = heading(" ".join(spaced))
        if "".join(spaced) == label and split.role == "summary":
            return split._replace(unit=unit)
    if known.TIME.intersection(parts) or _joined("".join(parts), known.TIME, known.TIME_FILLER):
        return _time_heading(label, unit)
    if known.OTHER.intersection(parts[:1]) or (known.OTHER - known.SUMMARY).intersection(parts):
        return Heading("ignore", label, unit)
    return Heading(None if label or not unit else "time", label, unit)


def _spread_heading(text: str) -> Heading | None:
    """A standard deviation or a variance. Its label is the model, if it names one."""
    label, unit = split_unit(re.sub(r"(?<=[sn])(²|\^2|2(?=[)\]]))", "", text))
    pieces = [piece for piece in re.split(r"[\s_:.,()\[\]]+", label) if key(piece)]
    for size in (3, 2, 1):
        for at in range(len(pieces) - size + 1):
            if role := known.SPREADS.get(key("".join(pieces[at : at + size]))):
                rest = pieces[:at] + pieces[at + size :]
                rest = [p for p in rest if key(p) not in known.TIME | known.TIME_FILLER]
                return Heading("ignore" if "%" in text else role, " ".join(rest), unit)
    return None


@lru_cache(maxsize=4096)
def setting_name(cell: Cell) -> str | None:
    """The setting that a label such as "Takt time (s)" or "Available minutes per day" names."""
    if not isinstance(cell, str) or len(cell) > 60:
        return None
    label = BRACKETS.sub("", split_unit(cell)[0])
    if name := known.SETTINGS.get(key(label)):
        return name
    parts = [word for word in words(label) if word not in known.PERIODS and word not in ASIDES]
    name = known.SETTINGS.get("".join("time" if word in known.UNITS else word for word in parts))
    name = name or known.SETTINGS.get("".join(word for word in parts if word not in known.UNITS))
    if known.SETTINGS.get("".join(word for word in parts if word not in known.AT_MOST)) == "drift":
        return "drift"
    is_plain = words(label)[:1] == ["the"] and name in ("takt", "stations")
    return name if is_plain or name in (*LINE_WIDE, "shifts") else None


def _time_heading(label: str, unit: str | None) -> Heading:
    pieces = [piece for piece in re.split(r"[\s_:()\[\]]+", label) if key(piece)]
    rest = [
        piece
        for piece in pieces
        if key(piece) not in known.TIME and not _joined(key(piece), known.TIME, known.TIME_FILLER)
    ]
    if all(key(piece) in known.TIME_FILLER for piece in rest):
        return Heading("time", "", unit)
    rest = [piece for piece in rest if piece.islower() is False or piece not in known.TIME_FILLER]
    is_summary = any(key(piece) in known.SUMMARY for piece in rest)
    return Heading("summary" if is_summary else "time", " ".join(rest), unit)


def model_keys(text: str) -> list[str]:
    """The ways in which a header may name a model, the most exact first."""
    label = heading(text).label
    parts = words(label)
    bare = "".join(word for word in parts if word not in known.MODEL | known.TIME_FILLER)
    timeless = "".join(word for word in words(split_unit(text)[0]) if word not in known.TIME)
    loose = [
        key(label),
        timeless,
        bare,
        key(BRACKETS.sub("", label)),
        re.sub("^t ", "", " ".join(parts)),
    ]
    # Punctuation can be all that tells two models apart, as in Pro and Pro+.
    return [text, label, label.casefold(), *(f"~{k}" + "+" * label.count("+") for k in loose if k)]


class Models:
    """Finds the demand's name for a model, however a header or a cell spells it."""

    def __init__(self, names: Sequence[str]) -> None:
        self.names = list(dict.fromkeys(names))
        self._by_key: dict[str, set[str]] = {}
        for name in self.names:
            for spelling in model_keys(name):
                self._by_key.setdefault(spelling, set()).add(name)
        self._by_key |= {name: {name} for name in self.names}
        self._found: dict[str, str | None] = {}

    def named(self, text: str) -> str | None:
        """The model whose whole name a header has, but for its unit and the word for time."""
        bare = [word for word in words(split_unit(text)[0]) if word not in known.TIME]
        return next((name for name in self.names if text == name or words(name) == bare), None)

    def find(self, text: str) -> str | None:
        if text not in self._found:
            matches = (self._by_key.get(spelling, ()) for spelling in model_keys(text) if spelling)
            self._found[text] = next((min(found) for found in matches if len(found) == 1), None)
        return self._found[text]


CHOICES = {
    **{role: role for role in ("task", "name", "model", "time", "predecessors", "successors")},
    "from": "source",
    "to": "target",
    **{role: role for role in ("demand", "setup", "station", "allowed", "together", "apart")},
    **{role: role for role in ("sd", "variance", "workers", "group", "when", *LINE_WIDE)},
    "fixed": "fixed",
    "side": "held",
    "current_side": "current_side",
    "part": "part",
    "quantity": "quantity",
    "sheet": "sheet",
    "ignore": "ignore",
}
"""The words of `--columns`, and the role that each stands for."""
