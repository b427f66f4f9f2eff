"""Level scheduling: the launch order that spreads models, parts and work most evenly."""

from metaseq.problems.level.model import Level

INSTANCE = Level

__all__ = ["Level"]
