"""What an order's cells say beside its model and options: colour, status, times and priority."""

from collections.abc import Iterable
from contextlib import suppress
from difflib import get_close_matches

from metaseq.core.errors import InputError, quoted
from metaseq.io.clock_times import read_moment
from metaseq.io.sheets import vocabulary as known
from metaseq.io.sheets.grids import Cell
from metaseq.io.sheets.tables.headings import BRACKETS
from metaseq.io.sheets.tables.table import Column, Table
from metaseq.io.sheets.vocabulary import key, words


def _index(groups: dict[str, str]) -> dict[str, str]:
    return {key(word): name for name, text in groups.items() for word in text.split()}


HEADERS = _index(
    {
        "colour": "colour color paint paintcolour paintcolor farbe lack lackfarbe couleur teinte "
        "colore cor kleur kolor renk цвет 色 颜色",
        "status": "status state zustand statut état estado stato durum статус 状態 状态",
        "not before": "notbefore earliest notuntil blockeduntil holduntil onholduntil helduntil "
        "available availablefrom readyfrom ready release releasedfrom nichtvor frühestens "
        "frühester gesperrtbis verfügbarab pasavant auplustôt noantesde nonprimadi",
        "due": "due deadline latest notafter nolaterthan notlaterthan needed need required "
        "fällig termin spätestens spätester échéance auplustard vencimiento scadenza",
        "priority": "priority prio urgency rush urgent expedite priorität dringlichkeit eilig "
        "priorité prioridad prioridade priorità öncelik приоритет",
        "options": "option options features extras equipment optionen ausstattung "
        "sonderausstattung équipements opciones opções opzioni opties",
        "position": "plannedposition plannedplace plannedsequence",
    }
)
FILLERS = {"order", "time", "date", "by", "at", "code", "codes", "name", "list", "launch", "start"}
FILLERS |= {"body", "cab", "exterior", "ext", "production", "build", "current", "parts", "material"}
STATUSES = _index(
    {
        "launched": "launched started inprogress inprocess inproduction inassembly inbuild online "
        "ontheline wip running built done complete completed finished shipped gestartet aufgelegt "
        "eingesteuert inarbeit inproduktion fertig lancé lancée encours terminé lanzado encurso "
        "iniciado avviato",
        "blocked": "blocked block hold onhold held stopped suspended missing shortage short "
        "quarantine quarantined cancelled canceled notreleased unreleased notready gesperrt "
        "blockiert fehlteil fehlteile storniert bloqué bloquée annulé bloqueado retenido bloccato",
        "open": "open new planned scheduled released ready firm confirmed free ok pending queued "
        "waiting todo unblocked notstarted notlaunched notblocked offen frei freigegeben geplant "
        "ouvert planifié abierto pendiente aperto",
    }
)
PRIORITIES = _index(
    {
        "rush": "rush urgent high highest veryhigh top hot expedite express asap critical priority "
        "a p1 eilig eil eilauftrag dringend hoch haute urgente alta",
        "normal": "normal standard regular medium 0 false mittel normale",
    }
)
WORKED_OUT = {"launchtime", "delay", "clocktime", "marks"}
"""The columns of a launch list that each run writes anew."""
NO = {"0", "false", "n", "nein", "non", "falsch", "faux", "☐"}


def mark_of(cell: Cell) -> bool | None:
    """Whether a cell is ticked. None if it has something else than a tick or its lack."""
    text = str(cell).casefold().removesuffix(".0")
    if known.is_yes(cell) or text in ("1", "j", "sí", "wahr", "vrai", "☑", "☒", "✅"):
        return True
    return False if known.is_none(cell) or text in NO else None


def role_of(header: Cell) -> str | None:
    parts = [word for word in words(BRACKETS.sub(" ", str(header))) if not word.isdigit()]
    return HEADERS.get("".join(parts)) or HEADERS.get("".join(w for w in parts if w not in FILLERS))


def _has_time_of_day(cell: Cell) -> bool:
    with suppress(InputError):
        return read_moment(cell).seconds is not None
    return False


def _role(table: Table, column: Column) -> str | None:
    role, cells = role_of(column.text), table.filled(column)
    are_ticks = all(mark_of(cell) is not None for cell in cells)
    if are_ticks and STATUSES.get(key(column.text)) in ("launched", "blocked"):
        return "status"
    # A header such as "Release" or "Ready" may stand over anything.
    is_sure = role == "not before" and key(column.text).startswith(("not", "earl", "block"))
    needs_times = role in ("due", "not before") and not is_sure
    if needs_times and cells and not any(map(_has_time_of_day, {*cells})):
        column.why = "it has no times of day"
        return None
    is_tick_of_an_option = role in ("options", "colour") and cells and are_ticks
    if role == "status" and key(column.text) == "state" and not any(map(_known_status, cells)):
        return None  # As in an address.
    return None if is_tick_of_an_option else role


def is_launch_list(headers: Iterable[str]) -> bool:
    """A position alone may be anything, such as the line of a sales order."""
    keys = set(map(key, headers))
    return "position" in keys and bool(keys & WORKED_OUT - {"delay"})


def find_facts(table: Table) -> None:
    """Give the columns their roles. Only statuses and lists of options may have several."""
    by_key = {key(column.text): column for column in table.having(None)}
    if is_launch_list(by_key):
        by_key["position"].role = "position"
        for name in by_key.keys() & WORKED_OUT:
            by_key[name].role = "worked out anew"
    for column in table.having(None):
        role = _role(table, column)
        if role and role not in ("status", "options") and (first := table.having(role)):
            column.why = f"{first[0]} is the {role}"
        else:
            column.role = role


def _known_status(cell: Cell) -> str | None:
    """By the whole cell, or else by its words, as in "blocked: no axle"."""
    parts = words(cell)
    if whole := STATUSES.get("".join(word for word in parts if word != "yet")):
        return whole
    found = {STATUSES.get(word) for word in parts}
    if "blocked" in found or (parts[1:] and parts[0] in ("waiting", "awaiting")):
        return "blocked"
    return STATUSES.get(parts[0]) if parts and not {"not", "to"} & {*parts} else None


def status_of(header: str, cell: Cell) -> str | None:
    """None for a word that is not known. One that is nearly known is refused as a slip."""
    if role_of(header) != "status":
        return STATUSES[key(header)] if mark_of(cell) else "open"
    if status := "open" if known.is_none(cell) else _known_status(cell):
        return status
    for near in get_close_matches(key(cell)[:40], ["launched", "blocked", "started"], 1, 0.8):
        raise InputError(f"unknown status {quoted(cell)}; did you mean {quoted(near)}?")
    return None


def is_rush(cell: Cell) -> bool | None:
    """None for a word that is not known. Of numbers, 1 is the highest priority."""
    if (mark := mark_of(cell)) is not None:
        return mark
    found = {PRIORITIES.get(key(cell)), PRIORITIES.get(next(iter(words(cell)), ""))}
    return "rush" in found if found & {"rush", "normal"} else None
