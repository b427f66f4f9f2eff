"""A condition as it is typed in a cell, such as `sleeper and not Right hand drive`."""

import re
from collections.abc import Iterable
from unicodedata import normalize

from metaseq.core.errors import InputError, choices, quoted
from metaseq.io.sheets.cells.grid import Cell
from metaseq.io.sheets.tables.links import id_text
from metaseq.io.sheets.tables.numbers import check_sound
from metaseq.io.sheets.vocabulary import EVERY_UNIT, is_none, key
from metaseq.problems.conditions import parse

JOINTS = re.compile(r"(?i)(&&?|\|\|?|(?<!\S)(?:and|or|und|oder)(?!\S))")
NEGATION = re.compile(r"(?i)(?:!|(?:not|no|without|nicht|ohne)(?!\S))\s*")
LONGEST = 2_000
MOST_JOINTS_IN_NAME = 3


def folded(name: str) -> str:
    """Without case and spacing. Other signs stay, as they may tell Pro from Pro+."""
    return re.sub(r"[\s_]+|(?<=\w)-(?=\w)", "", normalize("NFKC", name).casefold())


class Words:
    """The known models and options. If `is_open`, any other name becomes known as it is met."""

    def __init__(self, known: Iterable[str], is_open: bool = False, otherwise: str = "") -> None:
        """`otherwise` names a second fix for an unknown name."""
        self.known, self.is_open, self._otherwise = dict.fromkeys(known), is_open, otherwise
        self._by_fold = {folded(name): name for name in reversed(self.known)}

    def find(self, text: str) -> str | None:
        return text if text in self.known else self._by_fold.get(folded(text))

    def learn(self, text: str) -> str:
        """A name's known spelling, which is this one if it is new."""
        name = self.find(text) or self._by_fold.setdefault(folded(text), text)
        self.known[name] = None
        return name

    def condition(self, cell: Cell) -> str | None:
        """In the known spellings, joined by `&`, `|` and `!`. None stands for every unit."""
        check_sound(cell)
        text = " ".join(id_text(cell).split())
        if not self.find(text) and (is_none(text) or text == "*" or key(text) in EVERY_UNIT):
            return None
        if len(text) > LONGEST:
            raise InputError(f"the condition has over {LONGEST:,} characters; shorten it")
        pieces, parts = JOINTS.split(text), []
        while pieces:
            # A name such as "Heat and vent" spans several pieces.
            spans = range(2 * MOST_JOINTS_IN_NAME + 1, 1, -2)
            span = next((n for n in spans if self.find(self._bare("".join(pieces[:n])))), 1)
            parts.append(self._term("".join(pieces[:span]).strip(), text))
            for joint in pieces[span : span + 1]:
                parts.append("&" if joint.lower() in ("&", "&&", "and", "und") else "|")
            pieces = pieces[span + 1 :]
        parse(condition := " ".join(parts))
        return condition

    def _bare(self, term: str) -> str:
        """A term without its "not", unless that is part of a name, as in "No badge"."""
        negation = NEGATION.match(term := term.strip())
        return term[negation.end() :] if negation and not self.find(term) else term

    def _term(self, term: str, whole: str) -> str:
        bare = self._bare(term)
        name = self.find(bare)
        if name and {*name} & {*"&|!"}:
            raise InputError(f"{quoted(name)} cannot stand in a condition; take out its &, | or !")
        if not name and (fault := _fault(bare)):
            raise InputError(
                f"{quoted(whole)} is no condition, as {fault}; join names with AND and OR, "
                "with NOT before a name, as in 'Sleeper AND NOT RHD OR Crane'"
            )
        if not name and not self.is_open:
            fix = choices(bare, self.known) if self.known else "none is known"
            fix += f"; {self._otherwise}" * bool(self._otherwise)
            raise InputError(f"unknown option or model {quoted(bare)}; {fix}")
        return "!" * (bare != term) + self.learn(bare)


def _fault(name: str) -> str | None:
    if not name:
        return "a name is missing"
    if name.startswith("(") or name.count("(") != name.count(")"):
        return "it has brackets (write 'a AND (b OR c)' as 'a AND b OR a AND c')"
    if "!" in name or re.search(r"(?i)(?<!\S)not(?!\S)", name):
        return "a NOT is out of place"
    if sign := re.search(r"[,;]| [+/] ", name):
        return f"{quoted(sign[0].strip())} may mean AND or OR"
    return None
