"""Instances from files and to files."""

import logging
from collections.abc import Iterable
from pathlib import Path
from typing import Any, Unpack

from metaseq.core.documents import parse_document, read_bytes, write_document, write_file
from metaseq.core.errors import InputError, quoted, within
from metaseq.core.problem import Problem
from metaseq.io.car_sequencing import csplib_in, is_roadef, read_roadef
from metaseq.io.graphs import graph_in
from metaseq.io.results import plan_fields
from metaseq.io.sheets.grids import SUFFIXES, Grid, grids_of
from metaseq.problems import instance_from_dict
from metaseq.problems.flags import InstanceFlags
from metaseq.problems.instance import Instance

DOCUMENTS = (".json", ".toml")
TABLES = (*SUFFIXES, ".dat", ".prn", ".md")
SHEET_WRITERS = (".xlsx", ".csv", ".tsv")
WRITERS = (*DOCUMENTS, *SHEET_WRITERS)


def parse_demand(text: str) -> dict[str, Any]:
    """`A=3,B=2` as a table. Whether the numbers are fit for a demand is the instance's to say."""
    demand: dict[str, Any] = {}
    for pair in filter(str.strip, text.split(",")):
        model, _, units = (word.strip() for word in pair.rpartition("="))
        if model in demand:
            raise InputError(f"--demand: model {quoted(model)} stands twice; keep one")
        try:
            demand[model] = int(units) if units.isdecimal() else float(units)
        except ValueError:
            model = ""
        if not model:
            raise InputError(f"--demand: expected MODEL=UNITS, as in A=3,B=2, not {quoted(pair)}")
    return demand


def given_flags(flags: InstanceFlags) -> dict[str, Any]:
    """The flags that were set, with their texts parsed and the files that they name read."""
    for name in flags.keys() - InstanceFlags.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {name!r}")
    given: dict[str, Any] = {name: value for name, value in flags.items() if value is not None}
    if isinstance(given.get("demand"), str):
        given["demand"] = parse_demand(given["demand"])
    if "day" in given:
        given["day"] = str(given["day"])
    if "current" in given:
        given["current"] = plan_fields(given["current"])
    if "precedence" in given:
        from metaseq.io.sheets.instance.second_file import PrecedenceFile

        if not isinstance(path := given["precedence"], str | Path):
            raise InputError(f"precedence: expected a file's name, not {quoted(path)}")
        given["precedence"] = PrecedenceFile(path)
    return given


class Source:
    """A file's contents: the `grids` of a spreadsheet, or else the fields of an instance."""

    def __init__(self, path: str | Path) -> None:
        self.grids: list[Grid] | None = None
        self.notes: list[str] = []
        if is_roadef(Path(path)):
            self._fields = read_roadef(Path(path))
            return
        content, suffix = read_bytes(Path(path)), Path(path).suffix.lower()
        if suffix in DOCUMENTS:
            self._fields = parse_document(content, suffix)
        elif day := csplib_in(content, Path(path)):
            self._fields = day
        elif graph := graph_in(content, Path(path), self.notes):
            self._fields = graph
        elif suffix in TABLES:
            self.grids = grids_of(content)
        elif Path(path).is_file():
            known = ", ".join([*SUFFIXES, *DOCUMENTS, ".in2", ".alb"])
            raise InputError(f"unknown extension {quoted(suffix)}; use one of {known}")
        else:
            self._fields = parse_document(content, suffix)  # From a pipe.

    def document_instance(self, given: dict[str, Any]) -> Instance:
        return _with_precedence(instance_from_dict(self._fields, **_overrides(given)), given)


def _overrides(given: dict[str, Any]) -> dict[str, Any]:
    """The flags for an instance that comes from no spreadsheet."""
    for name in given.keys() & {"columns", "day"}:
        raise InputError(f"--{name} is for spreadsheets; leave it out")
    return {name: value for name, value in given.items() if name != "precedence"}


def _with_precedence(instance: Instance, given: dict[str, Any]) -> Instance:
    if "precedence" not in given:
        return instance
    if instance.kind != "line":
        raise InputError(f"--precedence does not apply to kind {instance.kind!r}; leave it out")
    tasks = [
        {name: getattr(task, name) for name in task.model_fields_set | {"after"}}
        for task in vars(instance)["tasks"]
    ]
    return instance.replace(tasks=given["precedence"].added_to(tasks))


def _tell(path: str | Path, note: str) -> None:
    """As a warning, so that it also reaches a script that has set up no logging."""
    logging.getLogger("metaseq").warning("%s: %s", path, note)


def read(path: str | Path, **flags: Unpack[InstanceFlags]) -> Instance:
    """Read and check an instance. `stations`, `takt`, `layout` and `demand` override the file's.

    For a spreadsheet, `columns` says which column is what, as in `{"time": "C"}`, and `day` picks
    one of several demands. `precedence` names a second file with the arcs of a line.
    """
    return read_as(None, path, **flags)


def read_as(kind: str | None, path: str | Path, **flags: Unpack[InstanceFlags]) -> Instance:
    """`read`, for a command that knows which `kind` a spreadsheet that names none is meant as."""
    return _read(kind, path, given_flags(flags))


def _read(kind: str | None, path: str | Path, given: dict[str, Any]) -> Instance:
    tells = given.get("order_options") is not True
    with within(path):
        source = Source(path)
        if source.grids is not None:
            return _from_grids(path if tells else None, source.grids, given, kind)
        for note in source.notes if tells else ():
            _tell(path, note)
        return source.document_instance(given)


def _from_grids(
    path: str | Path | None, grids: list[Grid], given: dict[str, Any], kind: str | None
) -> Instance:
    """With a `path`, it tells how the file was read."""
    from metaseq.io.sheets import advice, reading

    found = reading.attempt(grids, given, kind)
    if path and found.book and found.fields:
        _tell(path, found.book.record.summary())
    if found.error:
        fixes = advice.working_fixes(grids, given, kind, found.error)
        raise InputError(advice.message(found, given, fixes))
    assert found.instance
    return found.instance


def read_days(path: str | Path, **flags: Unpack[InstanceFlags]) -> dict[str, Instance]:
    """The instance of each day, for a spreadsheet that has a demand for several days.

    Days on which nothing is made are left out. It is empty for any other file, and if `day` or
    `demand` picks one demand: `read` gives that instance.
    """
    given = given_flags(flags)
    if Path(path).suffix.lower() not in TABLES or given.keys() & {"day", "demand"}:
        return {}
    from metaseq.io.sheets.reading import attempt
    from metaseq.io.sheets.tables.days import DayNeeded

    instances: dict[str, Instance] = {}
    with within(path):
        grids = Source(path).grids
        if grids is not None and isinstance(needed := attempt(grids, given).error, DayNeeded):
            for day in needed.days:
                with within(day):
                    told = None if instances else path
                    instances[day] = _from_grids(told, grids, given | {"day": day}, None)
    return instances


def as_problem(instance: Problem | str | Path, **flags: Unpack[InstanceFlags]) -> Problem:
    return _as_problem(instance, given_flags(flags))


def line_for_orders(
    instance: Problem | str | Path, options: Iterable[str] | None, **flags: Unpack[InstanceFlags]
) -> Problem:
    """`as_problem` for a line whose conditions may name `options` that only its orders bring.

    They become known as those of a variant with no demand, and `with_units` can then lay the
    orders over the line. With None, every word of a condition counts as an option, and nothing is
    told of the file: that first reading shows which options to look for in the orders.
    """
    known = True if options is None else tuple(options)
    return _as_problem(instance, given_flags(flags) | {"order_options": known})


def _as_problem(instance: Problem | str | Path, given: dict[str, Any]) -> Problem:
    if isinstance(instance, str | Path):
        return _read(None, instance, given)
    overrides = _overrides(given)
    if isinstance(instance, dict):
        return _with_precedence(instance_from_dict(instance, **overrides), given)
    if isinstance(instance, Instance):
        return _with_precedence(instance.with_flags(**overrides), given)
    if not isinstance(instance, Problem):
        raise InputError(f"expected an instance or a file's name, not {quoted(instance)}")
    if given:
        raise InputError(f"{', '.join(given)} cannot be set on a {type(instance).__name__}")
    return instance


def write(instance: Instance, path: str | Path) -> None:
    """Write an instance so that `read` gives it back."""
    if (suffix := Path(path).suffix.lower()) not in WRITERS:
        raise InputError(f"{path}: cannot write {quoted(suffix)}; use one of {', '.join(WRITERS)}")
    if suffix in SHEET_WRITERS:
        from metaseq.io.sheets.writing import sheet_bytes

        with within(path):
            content = sheet_bytes(instance, suffix)
        write_file(Path(path), content)
    else:
        write_document(Path(path), instance.to_dict())
