"""A quicker way through Numba's compiler, and a cache that cannot go stale.

It builds on Numba's internals, so it is used only with the versions that `jit/choice.py` lists.
"""
