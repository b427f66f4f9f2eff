"""The field's two formats for precedence graphs: Scholl's `.IN2` and Otto's `.alb`.

Both describe one model, which is called "A", and number their tasks from 1.
"""

import re
from collections.abc import Iterable
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from metaseq.core.documents import decode
from metaseq.core.errors import InputError, check_limit, choices, listing, quoted
from metaseq.io.sheets.cells.limits import MOST_TEXT, too_large

Row = tuple[int, str]
"""A line's number and its text."""

HEAD = 2**12
MOST_LINES = 2_000_000
RESOURCES = ("robot", "worker", "equipment")
NUMBER = re.compile(r"[-+]?\d{1,18}([.,]\d+)?")
ARC = re.compile(r"(-?\d{1,9})\s*[,;\s]\s*(-?\d{1,9})")
SECTIONS = (
    "<number of tasks>",
    "<cycle time>",
    "<number of stations>",
    "<order strength>",
    "<task times>",
    "<precedence relations>",
)


def graph_in(content: bytes, path: Path, notes: list[str] | None = None) -> dict[str, Any] | None:
    """The line in a file, if its contents or else its extension are those of either format.

    What was skipped is added to `notes`.
    """
    head = [text for _, text in _rows(content[:HEAD])] if content[:HEAD].strip(b"\0 \t\r\n") else []
    suffix = path.suffix.lower()
    is_alb = any(_tag(text) in SECTIONS for text in head[:50])
    is_in2 = _starts_like_in2(head)
    if not (is_alb or is_in2 or suffix in (".alb", ".in2")):
        return None
    if len(content) > MOST_TEXT:
        raise too_large(f"the file passes the limit of {MOST_TEXT >> 20} MB of text")
    check_limit("lines", content.count(b"\n"), MOST_LINES, "list only direct predecessors")
    if is_alb or (suffix == ".alb" and not is_in2):
        return _alb(path, _rows(content), [] if notes is None else notes)
    return _in2(path, _rows(content))


def _starts_like_in2(head: list[str]) -> bool:
    """A count, and that many lines of one number each."""
    if len(head) < 2 or not re.fullmatch(r"[1-9]\d{0,8}", head[0]):
        return False
    return all(re.fullmatch(r"\d+(\.\d+)?", text) for text in head[1 : int(head[0]) + 1][:20])


def _rows(content: bytes) -> list[Row]:
    # The notes after the data come in old code pages, and are never read.
    lines = decode(content, errors="replace").replace("\x1a", "").split("\n")
    return [(number, text.strip()) for number, text in enumerate(lines, 1) if text.strip()]


def _tag(text: str) -> str:
    return " ".join(text.lower().replace("_", " ").split())


def _number(row: Row, what: str) -> int | float:
    line, text = row
    if not (match := NUMBER.fullmatch(text)):
        raise InputError(f"line {line}: expected {what}, not {quoted(text)}")
    return float(text.replace(",", ".")) if match[1] else int(text)


def _count(row: Row) -> int:
    count = _number(row, "the number of tasks")
    if not isinstance(count, int) or count < 1:
        raise InputError(f"line {row[0]}: the number of tasks must be whole and above 0")
    from metaseq.problems.line.model.line import MOST_TASKS

    check_limit("tasks", count, MOST_TASKS, "split the line")
    return count


def _line(path: Path, times: list[int | float], arcs: Iterable[Row]) -> dict[str, Any]:
    after: list[list[str]] = [[] for _ in times]
    for line, text in arcs:
        if not (match := ARC.fullmatch(text)):
            raise InputError(f"line {line}: expected an arc such as 1,2, not {quoted(text)}")
        before, task = map(int, match.groups())
        if (before, task) == (-1, -1):
            break
        if not (1 <= before <= len(times) and 1 <= task <= len(times)):
            raise InputError(f"line {line}: the arc {text} must join tasks 1 to {len(times)}")
        after[task - 1].append(str(before))
    tasks = [
        {"id": str(number), "time": time, "after": list(dict.fromkeys(earlier))}
        for number, (time, earlier) in enumerate(zip(times, after, strict=True), 1)
    ]
    return {"kind": "line", "name": path.stem, "demand": {"A": 1}, "tasks": tasks}


def _in2(path: Path, rows: list[Row]) -> dict[str, Any]:
    """The number of tasks, a time on each line, then arcs up to the end mark `-1,-1`."""
    count = _count(rows[0] if rows else (1, ""))
    if len(rows) <= count:
        raise InputError(f"the file ends after {len(rows) - 1} of {count} times; is it cut off?")
    times = []
    for task, row in enumerate(rows[1 : count + 1], 1):
        if "," in row[1]:
            raise InputError(
                f"line {row[0]}: expected the time of task {task}, not {quoted(row[1])}; "
                "correct the number of tasks on the first line, and write decimals with a point"
            )
        times.append(_number(row, f"the time of task {task}"))
    return _line(path, times, rows[count + 1 :])


def _sections(rows: list[Row]) -> dict[str, list[Row]]:
    """Each section's lines. Those before the first tag are under the empty one."""
    sections: dict[str, list[Row]] = {"": []}
    current = sections[""]
    for line, text in rows:
        if (tag := _tag(text)) == "<end>":
            return sections
        if tag in sections:
            raise InputError(f"line {line}: {tag} stands twice; keep one")
        if tag.startswith("<"):
            current = sections[tag] = []
            if tag not in SECTIONS and get_close_matches(tag[:99], SECTIONS, 1, cutoff=0.9):
                raise InputError(
                    f"line {line}: unknown section {quoted(text)}; {choices(tag, SECTIONS)}"
                )
        else:
            current.append((line, text))
    raise InputError("<end> is missing; is the file cut off?")


def _check_modelled(sections: dict[str, list[Row]]) -> None:
    several = [line for line, text in sections.get("<task times>", ()) if len(text.split()) > 2]
    if several and (what := next((w for w in RESOURCES if any(w in tag for tag in sections)), "")):
        raise InputError(
            f"line {several[0]}: the task has a time for each {what}; metaseq does not model the "
            f"choice of {what}s, so keep one time for each task"
        )


def _alb(path: Path, rows: list[Row], notes: list[str]) -> dict[str, Any]:
    """Sections under tags. The cycle time becomes the takt."""
    sections = _sections(rows)
    _check_modelled(sections)
    if before := sections.pop(""):
        notes.append(f"skipped the text before the first section (line {before[0][0]})")
    if skipped := [tag for tag in sections if tag not in SECTIONS]:
        notes.append(f"skipped {listing(skipped)}, which metaseq does not use")
    if any(word in tag for tag in skipped for word in ("direction", "side", "mated")):
        notes.append("metaseq does not model two-sided lines, so this is read as one-sided")
    for tag in ("<number of tasks>", "<task times>"):
        if not sections.get(tag):
            others = f"; the file has {listing(skipped)}" if skipped else ""
            raise InputError(f"{tag} is missing or empty{others}; add it")
    if "<precedence relations>" not in sections and any("preced" in tag for tag in skipped):
        raise InputError(f"the arcs seem to be in {listing(skipped)}; use <precedence relations>")
    count, times = _count(sections["<number of tasks>"][0]), {}
    for line, text in sections["<task times>"]:
        name, *rest = text.split(maxsplit=1)
        task = _number((line, name), "a task's number and its time")
        if task in times or not isinstance(task, int) or not 1 <= task <= count:
            raise InputError(f"line {line}: task {task}; list each of 1 to {count} once")
        times[task] = _number((line, "".join(rest)), f"the time of task {task}")
    if len(times) < count:
        raise InputError(f"<task times> has {len(times)} of {count} tasks; add the others")
    data = _line(
        path, [times[t] for t in sorted(times)], sections.get("<precedence relations>", [])
    )
    for tag, key in (("<cycle time>", "takt"), ("<number of stations>", "stations")):
        if sections.get(tag):
            data[key] = _number(sections[tag][0], "a number")
    return data
