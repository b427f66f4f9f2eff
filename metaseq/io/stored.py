"""What a result's file keeps of a user's own problem: its name and its objectives."""

from collections.abc import Mapping, Sequence
from typing import Any, NoReturn

from metaseq.errors import InputError, quoted
from metaseq.problem import Problem


class StoredProblem(Problem):
    """Enough to show the front. Solving and evaluating take the user's own class."""

    def __init__(self, kind: str, objectives: Sequence[str]) -> None:
        self.kind, self._objectives = kind, dict.fromkeys(objectives, "")

    def objectives(self) -> Mapping[str, str]:
        return self._objectives

    def to_dict(self) -> dict[str, Any]:
        return {"kind": self.kind}

    def _refuse(self, *arguments: Any, **keywords: Any) -> NoReturn:
        raise InputError(f"the result holds no data of {quoted(self.kind)}; give your own instance")

    check_request = kernels = decode = encode = evaluate = _refuse
