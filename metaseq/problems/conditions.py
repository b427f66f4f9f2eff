"""Conditions on a unit, such as `sleeper & !rhd | crane`.

A word is a model or an option. `!` is not, `&` is and, `|` is or, and they bind in that order.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import Annotated, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from pydantic import BeforeValidator

from metaseq.core.errors import InputError, choices, quoted
from metaseq.core.schema import Name, as_list, as_text


class Unit(NamedTuple):
    """What is built: a model with some options."""

    model: str | None
    options: frozenset[str] = frozenset()

    @property
    def features(self) -> frozenset[str]:
        """The words that are true of it."""
        return self.options if self.model is None else self.options | {self.model}


class Term(NamedTuple):
    word: str
    wanted: bool
    """False after a `!`."""


def parse(condition: str) -> list[list[Term]]:
    """The alternatives of a condition, each with the terms that must all be true."""

    def term(text: str) -> Term:
        word = text.strip().removeprefix("!").strip()
        if not word or "!" in word:
            fault = "a ! is out of place" if word else "a name is missing"
            raise InputError(
                f"{quoted(condition)} is no condition, as {fault}; join names with & (and) and "
                "| (or), with ! (not) before a name, as in 'sleeper & !rhd | crane'"
            )
        return Term(word, not text.strip().startswith("!"))

    return [[term(text) for text in part.split("&")] for part in condition.split("|")]


def words_of(condition: str) -> list[str]:
    return list(dict.fromkeys(term.word for terms in parse(condition) for term in terms))


def check_words(condition: str, known: Collection[str], place: str, otherwise: str = "") -> None:
    """Raise `InputError` for a word that is not `known`. `otherwise` names a second fix."""
    for word in words_of(condition):
        if word in known:
            continue
        if word.count("(") != word.count(")") or word.startswith("("):
            fix = "a condition has no brackets, so write 'a & (b | c)' as 'a & b | a & c'"
        else:
            fix = "; ".join(filter(None, [choices(word, known) if known else "", otherwise]))
        raise InputError(f"{place}: unknown option or model {quoted(word)}; {fix}")


def _as_condition(value: Any) -> str:
    parse(text := as_text(value).strip())
    return text


Condition = Annotated[str, BeforeValidator(_as_condition)]
Options = Annotated[tuple[Name, ...], BeforeValidator(as_list)]


class Features:
    """Which of a list of units have each model and option."""

    def __init__(self, units: Sequence[Unit]) -> None:
        self.count = len(units)
        places = defaultdict(list)
        for place, unit in enumerate(units):
            for word in unit.features:
                places[word].append(place)
        self._places = {word: np.array(places[word]) for word in sorted(places)}

    @property
    def words(self) -> list[str]:
        """Those that are true of some unit."""
        return list(self._places)

    def has(self, word: str) -> NDArray[np.bool_]:
        found = np.zeros(self.count, np.bool_)
        found[self._places.get(word, [])] = True
        return found

    def meet(self, condition: str | None) -> NDArray[np.bool_]:
        """For each unit, whether a condition holds. None holds for all."""
        if condition is None:
            return np.ones(self.count, np.bool_)
        alternatives = [
            np.all([self.has(word) == wanted for word, wanted in terms], axis=0)
            for terms in parse(condition)
        ]
        return np.asarray(np.any(alternatives, axis=0))
