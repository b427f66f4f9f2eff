"""One thread's arrays for a day."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from metaseq.algorithms.step import Step, new_step
from metaseq.core.problem import Vector
from metaseq.jit import Floats, Ints, State, ints
from metaseq.operators.sequence import SequenceState
from metaseq.problems.day.bounds import lower_bound
from metaseq.problems.day.search.exchange import Exchange
from metaseq.problems.day.search.level import Leads, new_leads
from metaseq.problems.day.search.ratios import Ratios, new_ratios
from metaseq.problems.day.search.screen import Screen, new_screen
from metaseq.problems.day.search.stoppage import Stops, new_stops
from metaseq.problems.day.tables import Tables

ABSENT = -1
FAR_SHIFTS = 30
"""Where far shifts are slow, there are this many in as many shifts as the day has orders."""


class Odds(State):
    """How the moves draw their places. Each number is a probability, unless it says otherwise."""

    trouble: float = 0.45
    """The first place is one at which something is broken."""
    near_swap: float = 0.25
    near_shift: float = 0.25
    """The partner is nearby: in a swap, and in the moves that shift all units between the two."""
    same_rules: float = 0.2
    same_colour: float = 0.7
    """A partner that is not nearby is a peer. Else it is anywhere."""
    reach: int = 16
    longest_block: int = 3
    """In places."""
    batch_cut: float = 0.9
    batch_block: float = 0.5
    batch_edge: float = 0.3
    """Where colours count: a cut, a block or a swapped unit lies at the end of a batch."""


class Style(State):
    """Draws that serve for some moves in a row, so that the processor predicts their branches."""

    moves_left: int = 0
    trouble: int = ABSENT
    """A place at which something is broken."""
    partner: float = 0.0
    batches: float = 0.0
    """From 0 to 1, to be held against the `Odds`."""
    sides: int = 0
    """Four random bits."""


class Peers(State):
    """The waiting orders in groups, for drawing one that is like another."""

    members: Ints
    first: Ints
    size: Ints
    """For each order: where its group starts in `members`, and how large it is."""


def _new_peers(tables: Tables, traits: NDArray[Any]) -> Peers:
    """`traits` has a column for each order. Orders with equal columns are peers."""
    waiting = np.arange(tables.first_free, tables.count, dtype=np.int32)
    groups: dict[bytes, list[int]] = {}
    for order in waiting.tolist():
        groups.setdefault(traits[:, order].tobytes(), []).append(order)
    members: list[int] = []
    first, size = ints(tables.count), ints(tables.count)
    for group in groups.values():
        first[group], size[group] = len(members), len(group)
        members += group
    return Peers(members=np.array(members, np.int32), first=first, size=size)


class DayState(SequenceState):
    move: Exchange
    odds: Odds
    style: Style
    step: Step
    ratios: Ratios
    screen: Screen
    stops: Stops
    leads: Leads
    start: Ints
    """A plan that keeps the hard rules."""
    place_of: Ints
    colour: Ints
    earliest: NDArray[np.int64]
    latest: NDArray[np.int64]
    planned: NDArray[np.int64]
    twins: Peers
    """Orders that no objective tells apart."""
    same_colour: Peers
    same_rules: Peers
    """Orders that fall under the same rules of the most important priority."""
    launched: int
    batch_limit: int
    timed: int
    """Whether the place of an order matters in itself."""
    late: int
    stoppage: int
    colours: int
    advanced: int
    level: int
    """The index of each of these objectives, or `ABSENT`."""
    least: Floats
    """A lower bound for each of them, which limits what a move can gain."""
    carried_out: int = 0
    """Whether the plan shows the proposed move yet."""


def _odds(objectives: Sequence[str], count: int) -> Odds:
    """Some objectives take long to price a far shift, and seldom gain by one."""
    if objectives[-1] == "level":
        return Odds(near_swap=0.8, near_shift=1.0)
    if objectives[-1] == "stoppage":
        return Odds(near_shift=1.0, trouble=0.7)
    if "stoppage" in objectives or "level" in objectives:
        return Odds(near_shift=1 - min(FAR_SHIFTS / count, 0.5))
    return Odds()


def _traits(tables: Tables, ratios: Ratios, objectives: Sequence[str]) -> NDArray[Any]:
    """A column for each order, with all that the objectives see of it."""
    seen: dict[str, NDArray[Any]] = {
        "late": tables.latest[None],
        "stoppage": tables.features.T,
        "colours": tables.colour[None],
        "advanced": tables.planned[None],
        "level": tables.features.T,
    }
    rows = [ratios.subject, *(seen[name] for name in objectives if name in seen)]
    if tables.batch_limit < tables.count or tables.earliest.any():
        rows += [tables.colour[None], tables.earliest[None]]  # Such a swap may free another move.
    return np.vstack([row[:, : tables.count] for row in rows])


def new_state(tables: Tables, start: Vector, objectives: Sequence[str]) -> DayState:
    count, margin = tables.count, tables.margin
    row, kept = ints(count + 2 * margin), ints(count + 2 * margin)
    row[:] = kept[:] = tables.row(start)
    plan, ratios = row[margin:-margin], new_ratios(tables, objectives)
    slots = {
        name: objectives.index(name) if name in objectives else ABSENT
        for name in ("late", "stoppage", "colours", "advanced", "level")
    }
    return DayState(
        plan=plan,
        sequence=plan,
        before=kept[margin:-margin],
        tally=ints(count),
        move=Exchange(row=row, kept=kept, margin=margin, count=count),
        step=new_step(len(objectives)),
        ratios=ratios,
        screen=new_screen(ratios, count),
        stops=new_stops(tables.stations if "stoppage" in objectives else None, count),
        leads=new_leads(tables, "level" in objectives),
        start=start,
        place_of=ints(count),
        colour=tables.colour,
        earliest=tables.earliest,
        latest=tables.latest,
        planned=tables.planned,
        twins=_new_peers(tables, _traits(tables, ratios, objectives)),
        same_colour=_new_peers(tables, tables.colour[None]),
        same_rules=_new_peers(tables, ratios.subject[ratios.slot == ratios.slot[:1]]),
        launched=tables.first_free,
        batch_limit=tables.batch_limit,
        timed=bool(tables.earliest.any()) or "late" in objectives or "advanced" in objectives,
        odds=_odds(objectives, count),
        style=Style(),
        least=np.array([lower_bound(tables, n) if n in slots else 0 for n in objectives], float),
        **slots,
    )
