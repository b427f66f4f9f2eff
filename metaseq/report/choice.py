"""Which plan of a result a report shows."""

from numbers import Integral
from typing import TYPE_CHECKING

from metaseq.errors import InputError, quoted

if TYPE_CHECKING:
    from metaseq.result import Result


def plan_number(result: "Result", plan: int | None) -> int:
    """The plan that the user asked for, or else the recommended one."""
    if plan is None:
        return result.recommended_index
    if not isinstance(plan, Integral) or not 0 <= plan < len(result.front):
        raise InputError(
            f"--plan: the front has no plan {quoted(plan)}; give 0 to {len(result.front) - 1}"
        )
    return int(plan)


def plan_label(result: "Result", index: int) -> str:
    recommended = index == result.recommended_index and len(result.front) > 1
    return f"Plan {index}{' (recommended)' * recommended}"
