"""The lines to measure on, and their best known values."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import metaseq
from metaseq.core.documents import read_document
from metaseq.core.errors import InputError, choices, quoted, within

REFERENCE, PLAN = ".reference.json", ".plan.json"


@dataclass(frozen=True)
class Instance:
    path: Path

    @property
    def name(self) -> str:
        return self.path.stem

    def read(self) -> metaseq.Line:
        line = metaseq.read(self.path)
        if not isinstance(line, metaseq.Line) or line.stations is None:
            raise InputError(f"{self.path}: the benchmark needs a line with a number of stations")
        return line

    @cached_property
    def tasks(self) -> int:
        return len(self.read().tasks)

    def reference(self) -> dict[str, Any]:
        """`best_adw` and the default `front`, as far as a file beside the line gives them."""
        path = self.path.with_name(self.name + REFERENCE)
        with within(path):
            known = read_document(path) if path.exists() else {}
        return {key: known[key] for key in ("best_adw", "front") if key in known}


def from_folders(folders: Sequence[Path], names: Sequence[str] = ()) -> list[Instance]:
    """The named lines, or all of them: in each folder, from the smallest file to the largest."""
    found: dict[str, Instance] = {}
    for folder in folders:
        paths = [p for p in folder.glob("*.json") if not p.name.endswith((REFERENCE, PLAN))]
        if not paths:
            raise InputError(f"{folder}: no .json file here; give a folder of lines")
        for path in sorted(paths, key=lambda p: p.stat().st_size):
            if path.stem in found:
                raise InputError(f"{path}: {found[path.stem].path} has the same name; rename one")
            found[path.stem] = Instance(path)
    for name in names:
        if name not in found:
            raise InputError(f"--instances: no line {quoted(name)}; {choices(name, found)}")
    return [found[name] for name in names or found]


def generated(sizes: Sequence[int], folder: Path) -> list[Instance]:
    """A made-up line for each number of tasks. The same size always gives the same line."""
    instances = [Instance(folder / f"generated-{tasks}.json") for tasks in sizes]
    for tasks, instance in zip(sizes, instances, strict=True):
        metaseq.write(metaseq.generate("line", tasks=tasks, seed=tasks), instance.path)
    return instances
