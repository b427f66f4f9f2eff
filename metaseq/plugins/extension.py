"""More moves and objectives for an instance of any kind."""

import copy
import functools
import math
import numbers
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from pathlib import Path
from typing import Any, ClassVar, TypeVar, cast, overload

from metaseq.algorithms.registry import GENERIC
from metaseq.errors import InfeasibleError, InputError, choices, quoted
from metaseq.io.instances import as_problem
from metaseq.jit import Floats, Random, State, floats, kernel
from metaseq.params import Params
from metaseq.plugins import vetting
from metaseq.plugins.calling import bound
from metaseq.plugins.relay import Added, relayed
from metaseq.problem import Algorithm, Evaluation, Kernels, Move, Plan, Problem
from metaseq.problems.instance import Instance

Kind = TypeVar("Kind", bound=Problem)


def _check_name(name: Any) -> None:
    if not isinstance(name, str) or not name or name != name.strip() or "," in name:
        raise InputError(f"a plug-in's name is text without commas, not {quoted(name)}")


@dataclass(frozen=True)
class ExtraMove:
    """A way to draw a neighbour, which the instance then prices in all of its objectives."""

    name: str
    propose: Callable[..., bool]
    """`(state, rng)`: change one part of the plan, or leave it and return False."""
    _: KW_ONLY
    part: str
    """The part that it changes: "sequence", or on a line "tasks"."""
    share: float = 0.25
    """Its share of the moves on that part. The built-in ones have what is left."""

    def __post_init__(self) -> None:
        _check_name(self.name)
        vetting.check_form(self.propose, vetting.PROPOSE)
        if not isinstance(self.share, numbers.Real) or not 0 < self.share <= 1:
            raise InputError(f"move {quoted(self.name)}: give a share above 0 and up to 1")


class NoData(State):
    pass


@dataclass(frozen=True)
class ExtraObjective:
    """A further value to minimise."""

    name: str
    value: Callable[..., float]
    """`(state, data)`: the plan's value, from scratch. Infinity rules the plan out."""
    _: KW_ONLY
    meaning: str = ""
    data: Callable[[Any], State] | None = None
    """Builds `data` from the instance, once for each thread."""
    change: Callable[..., float] | None = None
    """`(state, data)`: what the proposed move changes. Without it `value` runs at every move."""
    part: str | None = None
    """The one part of the plan on which it depends, if so: other moves then skip it."""

    def __post_init__(self) -> None:
        _check_name(self.name)
        vetting.check_form(self.value, vetting.VALUE)
        if self.change is not None:
            vetting.check_form(self.change, vetting.CHANGE)

    def _new_data(self, problem: Problem) -> State:
        data = NoData() if self.data is None else callable(self.data) and self.data(problem)
        if not isinstance(data, State):
            raise InputError(
                f"objective {quoted(self.name)}: data must be a function from the instance to a "
                "plugins.State"
            )
        return data

    def _compiled(self, problem: Problem, state: State) -> Added:
        data = self._new_data(problem)
        value = _answering(vetting.vetted(self.value, vetting.VALUE, state, data))
        change = self.change and _answering(
            vetting.vetted(self.change, vetting.CHANGE, state, data)
        )
        return Added(self.name, lambda: self._new_data(problem), value, change, self.part)


@functools.cache
def _answering(function: Any) -> Any:
    """A call by address cannot return a number, so this kernel writes it to an array."""

    def answer(state: State, data: State, out: Floats) -> None:
        out[0] = function(state, data)

    # It holds the user's code, so it must count as the user's, which is never cached.
    answer.__module__ = function.py_func.__module__
    return kernel(answer)


def _check_part(plugin: ExtraMove | ExtraObjective, kernels: Kernels) -> None:
    parts = list(dict.fromkeys(move.pricing.part for move in kernels.moves))
    if plugin.part not in parts:
        fix = choices(plugin.part, parts)
        raise InputError(f"{quoted(plugin.name)}: unknown part {quoted(plugin.part)}; {fix}")


def _part_share(moves: Iterable[Move], part: str) -> float:
    return sum(move.share for move in moves if move.pricing.part == part)


def _with_moves(kernels: Kernels, extras: Sequence[ExtraMove], state: State) -> Kernels:
    """Each part is moved as often as before, and the extra moves take their shares of that."""
    pricings = {move.pricing.part: move.pricing for move in reversed(kernels.moves)}
    left = {part: 1 - math.fsum(x.share for x in extras if x.part == part) for part in pricings}
    moves = [replace(m, share=m.share * max(left[m.pricing.part], 0)) for m in kernels.moves]
    for extra in extras:
        _check_part(extra, kernels)
        propose = vetting.vetted(extra.propose, vetting.PROPOSE, state, Random(seed=0))
        share = extra.share * _part_share(kernels.moves, extra.part)
        moves.append(Move(extra.name, propose, pricings[extra.part], share))
    order = list(dict.fromkeys(move.pricing.part for move in kernels.moves))
    return replace(kernels, moves=sorted(moves, key=lambda move: order.index(move.pricing.part)))


class Extension(Problem):
    """Mixed into an instance's class, so that a line with plug-ins is still a line."""

    extra_moves: ClassVar[tuple[ExtraMove, ...]] = ()
    extra_objectives: ClassVar[tuple[ExtraObjective, ...]] = ()
    plain: ClassVar[Any] = None
    """The instance's own class."""

    def objectives(self) -> Mapping[str, str]:
        return {**self.plain.objectives(self), **{x.name: x.meaning for x in self.extra_objectives}}

    def _own(self, objectives: Sequence[str]) -> list[str]:
        extra = {objective.name for objective in self.extra_objectives}
        return [name for name in objectives if name not in extra]

    def default_objectives(self) -> Sequence[str]:
        own = self._own(self.plain.default_objectives(self))
        return [*own, *(objective.name for objective in self.extra_objectives)]

    def algorithms(self) -> Mapping[str, Algorithm]:
        """None of the kind's own methods, since they would pass the plug-ins by."""
        return {}

    def default_algorithm(self, objectives: Sequence[str]) -> str:
        return Problem.default_algorithm(self, objectives)

    def check_request(self, algorithm: str, objectives: Sequence[str]) -> None:
        assert algorithm in GENERIC
        self.plain.check_request(self, algorithm, self._own_or_default(objectives))

    def _own_or_default(self, objectives: Sequence[str]) -> list[str]:
        return self._own(objectives) or self._own(self.default_objectives())[:1]

    def _own_kernels(
        self, objectives: Sequence[str], extras: Sequence[ExtraObjective], params: Params
    ) -> tuple[Kernels, list[str]]:
        """A kind leaves alone any part that its objectives ignore. Where an extra objective needs
        such a part, the moves get the shares that they have with the default objectives."""
        own = self._own_or_default(objectives)
        kernels = self.plain.kernels(self, own, params)
        idle = {
            m.pricing.part for m in kernels.moves if not _part_share(kernels.moves, m.pricing.part)
        }
        if idle and any(extra.part in (None, *idle) for extra in extras):
            usual = self.plain.kernels(self, self._own(self.default_objectives()), params)
            kernels = replace(kernels, moves=usual.moves)
        return kernels, own

    def kernels(self, objectives: Sequence[str], params: Params) -> Kernels:
        extras = [extra for extra in self.extra_objectives if extra.name in objectives]
        kernels, own = self._own_kernels(objectives, extras, params)
        state = kernels.state()
        for extra in extras:
            if extra.part is not None:
                _check_part(extra, kernels)
        added = [extra._compiled(self, state) for extra in extras]
        return relayed(_with_moves(kernels, self.extra_moves, state), own, added, objectives)

    def evaluate(self, plan: Plan, /) -> Evaluation:
        evaluation: Evaluation = self.plain.evaluate(self, plan)
        if not self.extra_objectives or not evaluation.feasible:
            return evaluation
        problem: Any = self
        if getattr(self, "stations", 0) is None:
            problem = problem.replace(stations=len(cast(Any, plan).stations))
        state = problem._own_kernels([], [], Params())[0].state()
        state.plan[:], values, answer = problem.encode(plan), dict(evaluation.values), floats(1)
        for extra in self.extra_objectives:
            added = extra._compiled(problem, state)
            bound(added.value, state, added.data(), answer)()
            if not math.isfinite(value := answer.item()):
                raise InfeasibleError(f"its value in {quoted(extra.name)} is {value}")
            values[extra.name] = value
        return replace(evaluation, values=values)

    def __reduce__(self) -> Any:
        """The class is made at run time, so pickle cannot find it by name."""
        return extend, (_recast(self, self.plain), self.extra_moves, self.extra_objectives)


def _recast(problem: Any, kind: type) -> Any:
    """A copy of the instance that belongs to another class."""
    other: Any = object.__new__(kind)
    if hasattr(other, "__setstate__"):
        other.__setstate__({key: copy.copy(item) for key, item in problem.__getstate__().items()})
    else:
        vars(other).update(vars(problem))
    return other


def _listed(given: Any, kind: type, taken: Iterable[str]) -> tuple[Any, ...]:
    plugins, names = tuple(given) if isinstance(given, list | tuple) else (given,), set(taken)
    for plugin in plugins:
        if not isinstance(plugin, kind):
            raise InputError(f"expected a plugins.{kind.__name__}, not {quoted(plugin)}")
        name = cast(Any, plugin).name
        if name in names:
            raise InputError(f"the name {quoted(name)} is taken; give the plug-in another")
        names.add(name)
    return plugins


@overload
def extend(
    instance: Kind, moves: Sequence[ExtraMove] = (), objectives: Sequence[ExtraObjective] = ()
) -> Kind: ...
@overload
def extend(
    instance: str | Path, moves: Sequence[ExtraMove] = (), objectives: Sequence[ExtraObjective] = ()
) -> Instance: ...
def extend(
    instance: Problem | str | Path,
    moves: Sequence[ExtraMove] = (),
    objectives: Sequence[ExtraObjective] = (),
) -> Problem:
    """A copy of an instance, or of the one in a file, with more moves or objectives.

    `solve`, `evaluate` and `compare` take it as they take the instance. The extra objectives join
    the default ones.
    """
    problem = as_problem(instance)
    earlier: Any = problem if isinstance(problem, Extension) else Extension
    plain = earlier.plain or type(problem)
    all_moves = earlier.extra_moves + _listed(
        moves, ExtraMove, (m.name for m in earlier.extra_moves)
    )
    new_objectives = _listed(objectives, ExtraObjective, problem.objectives())
    for objective in new_objectives:
        if problem.lacks_for(objective.name):
            raise InputError(
                f"the name {quoted(objective.name)} is taken; give the plug-in another"
            )
    for part in {move.part for move in all_moves}:
        if math.fsum(move.share for move in all_moves if move.part == part) > 1 + 1e-9:
            raise InputError(
                f"the extra moves' shares of part {quoted(part)} add up to more than 1"
            )
    metaclass: Any = type(plain)
    kind = metaclass(plain.__name__, (Extension, plain), {"__module__": __name__})
    kind.plain, kind.extra_moves = plain, all_moves
    kind.extra_objectives = earlier.extra_objectives + new_objectives
    return cast(Problem, _recast(problem, kind))
