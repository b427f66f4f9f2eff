"""Rigid lines that stand in for one with drift, as a station's load says nothing of its drift."""

from typing import NamedTuple

import numpy as np

from metaseq.problems.line.model.line import LineData
from metaseq.problems.line.rules.takt import needed_times
from metaseq.problems.line.sizing.packing import deciding_times


class RigidLine(NamedTuple):
    line: LineData
    proves: bool
    """Whether every plan of the real line is one of this, so that its bounds are true of both."""


def drift_matters(line: LineData) -> bool:
    """Whether the drift lets a plan hold that would not hold on a rigid line."""
    times, variances = deciding_times(line)
    evens_out = times.shape[1] > 1 and line.size_on != "any"
    return line.drifts and bool(evens_out or variances.any())


def relaxed(line: LineData) -> LineData:
    """A rigid line that has every plan of this one. It is this one with endless drift."""
    if not drift_matters(line):
        return line.but(drift=None) if line.drifts else line
    if line.size_on == "any":
        return line.but(drift=None, confidence=0.5)
    return line.but(drift=None, size_on="mean")


def rigid_lines(line: LineData) -> list[RigidLine]:
    """The plans of the line without its drift are sure to hold. The relaxed one gives the bound,
    and drafts that are as tight as can be."""
    found, stiff = [RigidLine(relaxed(line), True)], line.but(drift=None)
    if drift_matters(line) and np.all(needed_times(stiff) <= line.capacity * line.tables.workers):
        found.insert(0, RigidLine(stiff, False))
    return found
