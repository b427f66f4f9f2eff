"""`exact`: the whole Pareto front of a small line, by branch and bound.

`scope.py` loads no compiler, so that a line which is too large is refused at once.
"""
