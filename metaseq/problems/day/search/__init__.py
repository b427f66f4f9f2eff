"""The compiled search for a day: its state, moves and pricing, and the strict ranking."""
