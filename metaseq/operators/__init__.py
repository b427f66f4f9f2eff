"""Moves, one to a file. Each only draws a neighbour; the problem prices it."""
