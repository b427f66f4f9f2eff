"""Balancing and sequencing a U-shaped or straight line together (Kara, Özcan and Peker)."""

from metaseq.problems.line.model import Line, Task
from metaseq.problems.line.plan import LinePlan, Station

INSTANCE = Line

__all__ = ["Line", "LinePlan", "Station", "Task"]
