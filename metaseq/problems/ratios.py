"""Ratio rules, such as "at most 1 sunroof in 3 units", which a line and a day may both have."""

from collections.abc import Collection
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from metaseq.core.errors import InputError, quoted
from metaseq.core.schema import Count, Schema, as_count
from metaseq.problems.conditions import Condition, check_words

MOST_RULES = 500
WIDEST_WINDOW = 20_000


def _from_one(value: Any) -> int:
    if (count := as_count(value)) < 1:
        raise ValueError("must be 1 or more")
    return count


FromOne = Annotated[int, BeforeValidator(_from_one)]


class RatioRule(Schema):
    """At most `most` units for which `when` holds, in any `width` in a row.

    In a file the width is called `in`.
    """

    when: Condition
    most: Count
    width: Annotated[FromOne, Field(alias="in", le=WIDEST_WINDOW)]
    priority: Literal["high", "low"] = "high"

    @property
    def called(self) -> str:
        return f"{quoted(self.when)} at most {self.most} in {self.width}"

    def check(self, known: Collection[str], place: str, otherwise: str) -> None:
        """`known` are the models and options. `otherwise` names a second fix for another word."""
        check_words(self.when, known, f"{place}, when", otherwise)
        if self.most > self.width:
            raise InputError(
                f"{place}: at most {self.most} in {self.width} limits nothing; swap `most` and `in`"
            )
