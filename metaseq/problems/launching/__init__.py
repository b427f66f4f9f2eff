"""Launch sequences for stations whose work stays as it is, and is given as tables.

It serves the line's `sequence` and its stage `resequence`, and knows nothing of tasks.
"""
