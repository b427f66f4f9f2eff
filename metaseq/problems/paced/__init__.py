"""Sequencing a paced line whose stations fit option parts (Hwang, Jeong and Lim)."""

from metaseq.problems.paced.model import Paced

INSTANCE = Paced

__all__ = ["Paced"]
