"""Estimate the size of an exact search, and refuse a line that is plainly too large."""

import math
from collections.abc import Sequence

from metaseq.core.errors import InputError, listing, quoted
from metaseq.problems.line.model.line import LineData

OF_BALANCE = ("adw", "idle", "peak", "stoppage", "moved")
"""The objectives that depend on the balance. Rotating the sequence does not change them."""
OF_SEQUENCE = ("usage", "setup", "prv")
"""The objectives that depend on the sequence alone."""

MOST_SEQUENCES = 20_000_000
MOST_SEQUENCE_UNITS = 500_000_000
MOST_TASKS = 200
MOST_STATIONS = 50
MOST_CUTS = {"straight": 1_000_000, "u": 400_000}
FEW_MOVES = 6
"""With `max_moved` up to this, the tree is small whatever the precedence."""


def separable(line: LineData, objectives: Sequence[str]) -> bool:
    """Whether balance and sequence can be optimised apart.

    They can if a balance's values and feasibility are the same under every sequence.
    """
    if line.stations == 1 or len(line.models) == 1:
        return True
    if "stoppage" in objectives:
        return False
    by_cycle = line.size_on == "peak" or any(name in objectives for name in ("adw", "idle", "peak"))
    return line.layout == "straight" or not by_cycle


def count_sequences(line: LineData) -> int:
    units = line.part_set
    return math.factorial(sum(units)) // math.prod(map(math.factorial, units))


def count_cuts(line: LineData, most: int) -> int:
    """Count the ways to split the tasks into an earlier and a later set that keep precedence.

    Counting stops soon after `most`. A task that is fixed to a station adds no cuts.
    """
    fixed = {task for task, allowed in line.constraints.stations.items() if len(allowed) == 1}
    cuts = [0]
    needs: dict[int, int] = {}
    for task in line.tables.order:
        need = 0
        for other in line.tables.predecessors[task]:
            need |= needs[other]
        needs[task] = need if task in fixed else need | 1 << task
        if task not in fixed:
            cuts += [cut | needs[task] for cut in cuts if cut & need == need]
        if len(cuts) > most:
            break
    return len(cuts)


def _too_many_sequences(line: LineData) -> str | None:
    count, length = count_sequences(line), sum(line.part_set)
    if count <= (most := min(MOST_SEQUENCES, MOST_SEQUENCE_UNITS // length)):
        return None
    shown = f"{count:,}" if count < 10**12 else f"some 10^{math.log10(count):.0f}"
    return f"its {length} units make {shown} sequences, and the limit is {most:,}"


def _too_many_balances(line: LineData) -> str | None:
    if len(line.tasks) > MOST_TASKS:
        return f"it has {len(line.tasks):,} tasks, and the limit is {MOST_TASKS}"
    if (line.stations or 0) > MOST_STATIONS:
        return f"it has {line.stations} stations, and the limit is {MOST_STATIONS}"
    few_moves = line.current and line.max_moved is not None and line.max_moved <= FEW_MOVES
    if not few_moves and count_cuts(line, most := MOST_CUTS[line.layout]) > most:
        return f"its {len(line.tasks)} tasks can be cut in two in more than {most:,} ways"
    return None


def check_size(line: LineData, objectives: Sequence[str]) -> None:
    """Raise `InputError` where a proof is plainly out of reach."""
    other = f"use --algorithm {'sa' if len(objectives) == 1 else 'mosa'}"
    known = [name for name in line.objectives() if name in OF_BALANCE + OF_SEQUENCE]
    if unknown := [quoted(name) for name in objectives if name not in known]:
        raise InputError(
            f"--algorithm exact has no bound for the objective {listing(unknown)}; {other}, "
            f"or choose from: {listing(known)}"
        )
    joint, reason = not separable(line, objectives), None
    if joint or any(name in OF_SEQUENCE for name in objectives):
        reason = _too_many_sequences(line)
    if line.stations != 1 and (joint or any(name in OF_BALANCE for name in objectives)):
        reason = reason or _too_many_balances(line)
    if reason:
        raise InputError(f"the line is too large for --algorithm exact: {reason}; {other}")
