"""Drive a problem's kernels directly, without a search around them."""

import numpy as np

from metaseq import Params
from metaseq.algorithms.annealer import Annealer
from metaseq.algorithms.search import Search
from metaseq.core.request import Request
from metaseq.jit import ints


def new_annealer(problem, objectives, seed):
    """An annealer at a random plan, with equal weights on the objectives."""
    annealer = Annealer(problem.kernels(objectives, Params()), len(objectives), seed, 8, ints(1))
    annealer.aim(np.ones(len(objectives)))
    assert annealer.load(None)
    return annealer


def walk_after_undone_moves(problem, objectives, seed):
    """Price and undo some moves, then walk on. Anything left over would show in the values."""
    annealer = new_annealer(problem, objectives, seed)
    plan = annealer.plan.copy()
    annealer.sample(50)
    assert np.array_equal(annealer.plan, plan)
    annealer.anneal(50, 1e4, 1e4)
    return annealer


def search_of(line, moves=100_000, threads=1):
    return Search(Request(problem=line, objectives=["adw"], moves=moves, threads=threads))
