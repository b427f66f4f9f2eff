"""Sequencing an assembly line that a paint shop feeds (Yoo, Moriyama and Shimizu)."""

from metaseq.problems.paint.model import Paint
from metaseq.problems.paint.simulating import simulate

INSTANCE = Paint

__all__ = ["Paint", "simulate"]
