"""Which plans of a result a report shows."""

from numbers import Integral

import numpy as np

from metaseq.errors import InputError, quoted
from metaseq.result import Result

MOST_ROWS = 10


def plan_number(result: Result, plan: int | None) -> int:
    """The plan that the user asked for, or else the recommended one."""
    if plan is None:
        return result.recommended_index
    if not isinstance(plan, Integral) or not 0 <= plan < len(result.front):
        raise InputError(
            f"--plan: the front has no plan {quoted(plan)}; give 0 to {len(result.front) - 1}"
        )
    return int(plan)


def plan_label(result: Result, index: int) -> str:
    recommended = index == result.recommended_index and len(result.front) > 1
    return f"Plan {index}{' (recommended)' * recommended}"


def highlights(result: Result) -> dict[int, str]:
    """For a short table: the recommended plan, each objective's best, and others spread between
    them, in order and each with its remark."""
    count = len(result.front)
    remarks: dict[int, list[str]] = {result.recommended_index: ["recommended"]}
    for name, best in zip(result.objectives, result.values.argmin(axis=0), strict=True):
        if count > 1:
            remarks.setdefault(int(best), []).append(f"best {name}")
    for index in np.linspace(0, count - 1, max(MOST_ROWS - len(remarks), 0) + 2)[1:-1]:
        remarks.setdefault(round(index), [])
    shown = range(count) if count <= MOST_ROWS else sorted(remarks)
    return {index: ", ".join(remarks.get(index, [])) for index in shown}
