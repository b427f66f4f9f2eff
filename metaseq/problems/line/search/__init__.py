"""The annealer's state, moves and pricing on a line, and the searches that are built on them."""
