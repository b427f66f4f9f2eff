"""Compiling users' kernels ahead of the engine, so that a mistake gets a short message."""

import inspect
import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from metaseq.algorithms.step import new_step
from metaseq.core.errors import InputError, choices, quoted
from metaseq.core.problem import Kernels, Move, Pricing
from metaseq.jit import Random, State, floats
from metaseq.jit.bounds import as_wanted
from metaseq.jit.choice import is_ours
from metaseq.jit.diagnosis import COMPILE_ERRORS, fields_of_type, wrong_return

RETURNS = {
    "bool": "True or False on every path",
    "None": "nothing",
    "float": "a number on every path",
}
NO_ALLOCATION = (
    "a kernel cannot make arrays or lists, nor assign to a slice; "
    "keep scratch arrays in the state, and copy with a loop"
)


@dataclass(frozen=True)
class Role:
    """What a kernel is for, and so how it is called."""

    name: str
    arguments: tuple[str, ...]
    returns: str

    def __str__(self) -> str:
        return f"{self.name}({', '.join(self.arguments)}) -> {self.returns}"


PROPOSE = Role("propose", ("state", "rng"), "bool")
PRICE = Role("price", ("state", "step"), "bool")
COMMIT = Role("commit", ("state",), "None")
UNDO = Role("undo", ("state",), "None")
LOAD = Role("load", ("state", "values"), "bool")
RANDOMIZE = Role("randomize", ("state", "rng"), "None")
CROSSOVER = Role("crossover", ("state", "other", "rng"), "None")
VALUE = Role("value", ("state", "data"), "float")
CHANGE = Role("change", ("state", "data"), "float")


def located(function: Any) -> str:
    """`moves.py, line 12: reverse`."""
    code = getattr(function, "py_func", function).__code__
    return f"{code.co_filename}, line {code.co_firstlineno}: {code.co_name}"


def check_form(function: Any, role: Role) -> None:
    """Check what needs no compiling: that it is a kernel, and its number of arguments."""
    if inspect.isfunction(function):
        raise InputError(f"{located(function)} is not compiled; put @plugins.kernel above it")
    if not hasattr(function, "py_func"):
        raise InputError(f"expected a kernel {role}, not {quoted(function)}")
    taken = inspect.signature(function.py_func).parameters.values()
    plain = all(p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD) for p in taken)
    if len(taken) != len(role.arguments) or not plain:
        names = ", ".join(parameter.name for parameter in taken)
        raise InputError(f"{located(function)} takes ({names}); write it as {role}")


def _reason(text: str, examples: tuple[Any, ...]) -> str:
    """The gist of Numba's report."""
    if re.search(r"NRT required|returning of array passed", text):
        return NO_ALLOCATION
    if found := re.search(r"Unknown attribute '(\w+)' of type (\w+)", text):
        for fields in filter(None, (fields_of_type(example, found[2]) for example in examples)):
            return f"{found[2][:-13]} has no field {found[1]!r}; {choices(found[1], fields)}"
    if found := re.search(r"Untyped global name '(\w+)'.*'function'", text):
        return f"it calls {found[1]}, which is not compiled; put @plugins.kernel above that too"
    if found := re.search(r"found for signature:\s+>>> (.*)", text):
        return f"compiled code has no {found[1]}"
    lines = (line for line in map(str.strip, text.splitlines()) if not line.startswith("Failed in"))
    return next(filter(None, lines), "Numba gave no reason")


def _explain(function: Any, role: Role, error: Exception, examples: tuple[Any, ...]) -> str:
    text = re.sub(r"\x1b\[[\d;]*m", "", str(error))
    reason = re.sub(r"_[0-9a-f]{12}\b", "", _reason(text, examples))[:400].rstrip(".")
    place = located(function)
    if found := re.search(r'File "(.+)", line (\d+)', text):
        in_same_file = found[1].endswith(Path(function.py_func.__code__.co_filename).name)
        place = re.sub(r", line \d+", f", line {found[2]}", place) if in_same_file else place
    return f"{place} does not compile as {role}: {reason}"


def vetted(function: Any, role: Role, *examples: Any) -> Any:
    """The kernel, compiled for arguments like `examples`. Raises a short `InputError`."""
    check_form(function, role)
    if is_ours(function.py_func):
        return function
    compiled = as_wanted(function)
    try:
        returned = wrong_return(compiled, role.returns, *examples)
    except COMPILE_ERRORS as error:
        raise InputError(_explain(function, role, error, examples)) from None
    if returned:
        wanted = RETURNS[role.returns]
        raise InputError(f"{located(function)} must return {wanted}, not {returned}: {role}")
    return compiled


def first_state(kernels: Kernels) -> State:
    """Build a state, and check that it has a plan."""
    if not isinstance(kernels, Kernels):
        raise InputError(f"expected plugins.Kernels, not {quoted(kernels)}")
    state = kernels.state() if callable(kernels.state) else None
    if not isinstance(state, State):
        raise InputError("Kernels.state must be a function that builds a new plugins.State")
    plan = getattr(state, "plan", None)
    if not isinstance(plan, np.ndarray) or (plan.dtype, plan.ndim) != (np.int32, 1):
        raise InputError(f"{type(state).__name__} needs a field plan, made by plugins.ints(length)")
    return state


def _vetted_move(move: Move, state: State) -> Move:
    if not isinstance(move, Move) or not isinstance(pricing := move.pricing, Pricing):
        raise InputError(f"expected a plugins.Move with a plugins.Pricing, not {quoted(move)}")
    if not 0 <= move.share < np.inf or not 0 < pricing.cold <= pricing.hot < np.inf:
        raise InputError(f"move {quoted(move.name)}: give 0 <= share and 0 < cold <= hot")
    pricing = replace(
        pricing,
        price=vetted(pricing.price, PRICE, state, new_step(1)),
        commit=vetted(pricing.commit, COMMIT, state),
        undo=vetted(pricing.undo, UNDO, state),
    )
    propose = vetted(move.propose, PROPOSE, state, Random(seed=0))
    return replace(move, propose=propose, pricing=pricing)


def vetted_kernels(kernels: Kernels) -> Kernels:
    state, rng = first_state(kernels), Random(seed=0)
    moves = [_vetted_move(move, state) for move in kernels.moves]
    if not any(move.share for move in moves):
        raise InputError("Kernels.moves needs a move whose share is above 0")
    crossover = kernels.crossover
    return replace(
        kernels,
        load=vetted(kernels.load, LOAD, state, floats(1)),
        randomize=vetted(kernels.randomize, RANDOMIZE, state, rng),
        moves=moves,
        crossover=crossover and vetted(crossover, CROSSOVER, state, state.plan, rng),
    )
