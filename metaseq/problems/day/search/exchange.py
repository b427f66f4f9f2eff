"""The shape of every move: two blocks trade places, and either may be turned round.

Four cuts a <= b <= c <= d give the blocks [a, b) and [c, d). If one block is empty the move is an
insertion, and if nothing lies between them either, it is a reversal. Only what spans a cut changes,
so most objectives are priced from the cuts alone, before any unit is moved.
"""

from metaseq.jit import Ints, State, kernel


class Exchange(State):
    row: Ints
    """The unit at each place, from `margin` places before the day. The plan is a view of it."""
    kept: Ints
    """The same, without the proposed move."""
    margin: int
    count: int
    a: int = 0
    b: int = 0
    c: int = 0
    d: int = 0
    turn_first: int = 0
    turn_second: int = 0


@kernel
def source(move: Exchange, place: int) -> int:
    """The place from which the move brings a unit to this one."""
    if place < move.a or place >= move.d:
        return place
    mirrored = move.a + move.d - 1 - place
    if mirrored < move.b:
        return mirrored if move.turn_first else move.a + move.b - 1 - mirrored
    if mirrored < move.c:
        return move.b + move.c - 1 - mirrored
    return mirrored if move.turn_second else move.c + move.d - 1 - mirrored


@kernel
def swaps_two_units(move: Exchange) -> bool:
    return move.b - move.a == 1 and move.d - move.c == 1


@kernel
def unmoved(move: Exchange) -> tuple[int, int]:
    """The places between the blocks, if these are equally long. Else none, at d."""
    if move.b - move.a == move.d - move.c:
        return move.b, move.c
    return move.d, move.d


@kernel
def _put(move: Exchange, first: int, end: int, turned: int) -> None:
    row, kept = move.row, move.kept
    start, origin = move.margin + move.a + move.d - end, move.margin + first
    if turned:
        for step in range(end - first):
            row[start + step] = kept[origin + end - first - 1 - step]
    else:
        for step in range(end - first):
            row[start + step] = kept[origin + step]


@kernel
def carry_out(move: Exchange) -> None:
    _put(move, move.a, move.b, move.turn_first)
    _put(move, move.c, move.d, move.turn_second)
    if move.b - move.a != move.d - move.c:
        _put(move, move.b, move.c, 0)


@kernel
def copy_changed(move: Exchange, origin: Ints, target: Ints) -> None:
    gap, gap_end = unmoved(move)
    for place in range(move.margin + move.a, move.margin + gap):
        target[place] = origin[place]
    for place in range(move.margin + gap_end, move.margin + move.d):
        target[place] = origin[place]


@kernel
def mark_all(move: Exchange) -> None:
    """Make every place count as changed, for a plan that is being loaded."""
    move.a, move.b, move.c, move.d = 0, move.count, move.count, move.count
