"""The public names, their arguments, the commands' flags and the workbench's routes, as plain data.

`python -m tests.surface > tests/stored/FOLDER/surface.json` takes a snapshot for a release.
"""

import importlib
import inspect
import json

from pydantic import BaseModel
from typer.main import get_command

from metaseq.cli.main import build_app
from metaseq.workbench.piece import Piece
from metaseq.workbench.routes import application

MODULES = ("metaseq", "metaseq.plugins", "metaseq.plots", "metaseq.pymoo")
MEMBERS = """build evaluate from_arrays from_dict load meanings models objectives operators plan
recommended replace result save to_dict values"""
"""The methods and properties that the docs use."""
REQUIRED = "required"


def _default(value):
    if value is inspect.Parameter.empty:
        return REQUIRED
    return repr(value) if isinstance(value, int | float | str | tuple | None) else "an object"


def _arguments(function):
    parameters = inspect.signature(getattr(function, "py_func", function)).parameters.values()
    return {
        p.name: [p.kind.name, place if p.kind < p.VAR_POSITIONAL else None, _default(p.default)]
        for place, p in enumerate(parameters)
        if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)
    }


def _describe(name, value):
    if not inspect.isclass(value):
        yield name, _arguments(value) if hasattr(value, "__code__") else {}
        return
    if issubclass(value, BaseModel):
        value.model_rebuild()  # Its fields join its signature only once it is built.
    yield name, _arguments(value) if inspect.isfunction(value.__init__) else {}
    for member in MEMBERS.split():
        if found := getattr(value, member, None):
            yield f"{name}.{member}", _arguments(found) if callable(found) else {}


def _flags(command):
    return {
        "|".join(p.opts): ["flag", None, REQUIRED if p.required else _default(p.default)]
        for p in command.params
    }


def surface():
    """By public name, each argument's kind, position and default."""
    found = {}
    for module in map(importlib.import_module, MODULES):
        for name in module.__all__:
            found.update(_describe(f"{module.__name__}.{name}", getattr(module, name)))
    for name, command in get_command(build_app()).commands.items():
        found[f"metaseq {name}"] = _flags(command)
    for route in application(None, {}, None).routes:
        found.update({f"{method} {route.path}": {} for method in sorted(route.methods)})
    for action in sorted(Piece.ACTIONS):
        found[f"POST /api/works/{{work}}/{action}"] = _arguments(getattr(Piece, action))
    return found


if __name__ == "__main__":
    lines = (f"{json.dumps(name)}: {json.dumps(entry)}" for name, entry in surface().items())
    print("{\n" + ",\n".join(lines) + "\n}")
