"""The day's order: in which order to launch a day's units on a line whose balance stays."""
