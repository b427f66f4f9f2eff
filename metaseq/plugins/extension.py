"""More moves and objectives for an instance of any kind."""

import copy
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, ClassVar, TypeVar, cast, overload

from metaseq.algorithms.search import Search
from metaseq.core.errors import InfeasibleError, InputError, choices, quoted
from metaseq.core.params import Params
from metaseq.core.problem import Algorithm, Evaluation, Kernels, Move, Plan, Problem, Vector
from metaseq.io.instances import as_problem
from metaseq.jit import Random, State, floats
from metaseq.plugins import vetting
from metaseq.plugins.calling import bound
from metaseq.plugins.extras import ExtraMove, ExtraObjective
from metaseq.plugins.relay import relayed
from metaseq.plugins.shares import shares_in_use
from metaseq.problems.instance import Instance

Kind = TypeVar("Kind", bound=Problem)


def _check_part(plugin: ExtraMove | ExtraObjective, kernels: Kernels) -> None:
    parts = list(dict.fromkeys(move.pricing.part for move in kernels.moves))
    if plugin.part not in parts:
        fix = choices(plugin.part, parts)
        raise InputError(f"{quoted(plugin.name)}: unknown part {quoted(plugin.part)}; {fix}")


def _part_share(moves: Iterable[Move], part: str) -> float:
    return sum(move.share for move in moves if move.pricing.part == part)


def _with_moves(
    kernels: Kernels, extras: Sequence[ExtraMove], shares: Mapping[str, float], state: State
) -> Kernels:
    """Each part is moved as often as before, and the extra moves take their shares of that.

    Where a part's `shares` add up to more than 1, they are scaled down to 1.
    """
    pricings = {move.pricing.part: move.pricing for move in reversed(kernels.moves)}
    taken = {part: math.fsum(shares[x.name] for x in extras if x.part == part) for part in pricings}
    moves = [replace(m, share=m.share * max(1 - taken[m.pricing.part], 0)) for m in kernels.moves]
    for extra in extras:
        _check_part(extra, kernels)
        propose = vetting.vetted(extra.propose, vetting.PROPOSE, state, Random(seed=0))
        share = shares[extra.name] / max(taken[extra.part], 1)
        share *= _part_share(kernels.moves, extra.part)
        warmth = min(move.warmth for move in kernels.moves if move.pricing.part == extra.part)
        moves.append(Move(extra.name, propose, pricings[extra.part], share, warmth=warmth))
    order = list(dict.fromkeys(move.pricing.part for move in kernels.moves))
    moves.sort(key=lambda move: order.index(move.pricing.part))
    # The stand-ins would be searched without the extra moves.
    return replace(kernels, moves=moves, stand_ins=None if extras else kernels.stand_ins)


class Extension(Problem):
    """Mixed into an instance's class, so that a line with plug-ins is still a line."""

    extra_moves: ClassVar[tuple[ExtraMove, ...]] = ()
    extra_objectives: ClassVar[tuple[ExtraObjective, ...]] = ()
    plain: ClassVar[Any] = None
    """The instance's own class."""

    def objectives(self) -> Mapping[str, str]:
        return {**self.plain.objectives(self), **{x.name: x.meaning for x in self.extra_objectives}}

    def lacks_for(self, objective: str) -> str | None:
        return self.plain.lacks_for(self, objective) if self._own([objective]) else None

    def _own(self, objectives: Sequence[str]) -> list[str]:
        extra = {objective.name for objective in self.extra_objectives}
        return [name for name in objectives if name not in extra]

    def _usual(self) -> list[str]:
        return self._own(self.plain.default_objectives(self))

    def default_objectives(self) -> Sequence[str]:
        return [*self._usual(), *(objective.name for objective in self.extra_objectives)]

    def algorithms(self) -> Mapping[str, Algorithm]:
        """None of the kind's own methods, since they would ignore the plug-ins."""
        return {}

    def default_algorithm(self, objectives: Sequence[str]) -> str:
        return Problem.default_algorithm(self, objectives)

    def settings(self, algorithm: str) -> set[str]:
        return {*self.plain.settings(self, algorithm), "shares"}

    def check_request(self, algorithm: str, objectives: Sequence[str]) -> None:
        self.plain.check_request(self, algorithm, self._own(objectives) or self._usual())

    def _own_kernels(self, objectives: Sequence[str], params: Params) -> tuple[Kernels, list[str]]:
        """The kind's kernels, and the objectives that they price.

        A kind does not move a part of the plan that its objectives ignore. If an extra objective
        depends on such a part, the default objectives are priced too, so that it is moved.
        """
        parts = {extra.part for extra in self.extra_objectives if extra.name in objectives}
        own = self._own(objectives) or (self._usual()[:1] if parts else [])
        kernels = self.plain.kernels(self, own, params)
        shares = {m.pricing.part: _part_share(kernels.moves, m.pricing.part) for m in kernels.moves}
        if any(not share and parts & {None, part} for part, share in shares.items()):
            own = list(dict.fromkeys([*own, *self._usual()]))
            kernels = self.plain.kernels(self, own, params)
        return kernels, own

    def kernels(self, objectives: Sequence[str], params: Params) -> Kernels:
        extras = [extra for extra in self.extra_objectives if extra.name in objectives]
        coded = {name: share for name, (share, _) in self._tunable_shares().items()}
        shares, mine = shares_in_use(coded, params), {move.name for move in self.extra_moves}
        others = {name: s for name, s in (params.shares or {}).items() if name not in mine}
        kernels, own = self._own_kernels(objectives, params.replace(shares=others))
        state = kernels.state()
        for extra in extras:
            if extra.part is not None:
                _check_part(extra, kernels)
        added = [extra._compiled(self, state) for extra in extras]
        kernels = _with_moves(kernels, self.extra_moves, shares, state)
        return relayed(kernels, own, added, objectives)

    def _tunable_shares(self) -> dict[str, tuple[float, float]]:
        """For `tune`: by move, its share in the code and the highest share to try."""
        own: Any = getattr(self.plain, "_tunable_shares", lambda _: {})(self)
        return {**own, **{move.name: (move.share, 1.0) for move in self.extra_moves}}

    def prepare(self, search: Search) -> Problem:
        """Prepare as the kind does, and drop starting plans that an extra objective rules out."""
        problem: Extension = self.plain.prepare(self, search)
        names = [name for name in search.objectives if name not in self._own([name])]

        def ruled_out(vector: Vector) -> list[str]:
            values = problem._extra_values(vector, names)
            return [name for name in names if not math.isfinite(values[name])]

        if names:
            if search.start is not None and (culprits := ruled_out(problem.encode(search.start))):
                raise InfeasibleError(f"the starting plan is ruled out by {quoted(culprits[0])}")
            search.starts[:] = [vector for vector in search.starts if not ruled_out(vector)]
        return problem

    def _extra_values(self, vector: Vector, names: Sequence[str]) -> dict[str, float]:
        state = self.plain.kernels(self, self._usual(), Params()).state()
        state.plan[:], values, answer = vector, {}, floats(1)
        for extra in self.extra_objectives:
            if extra.name in names:
                added = extra._compiled(self, state)
                bound(added.value, state, added.data(), answer)()
                values[extra.name] = answer.item()
        return values

    def evaluate(self, plan: Plan, /) -> Evaluation:
        evaluation: Evaluation = self.plain.evaluate(self, plan)
        if not self.extra_objectives or not evaluation.feasible:
            return evaluation
        problem: Any = self
        if getattr(self, "stations", 0) is None:  # A line that is to be sized has no kernels yet.
            problem = problem.replace(stations=len(cast(Any, plan).stations))
        extra = problem._extra_values(problem.encode(plan), list(self.objectives()))
        return replace(evaluation, values=evaluation.values | extra)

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
        # Plug-ins were free to take the name "scatter" before lines had groups.
        if problem.lacks_for(objective.name) and objective.name != "scatter":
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
