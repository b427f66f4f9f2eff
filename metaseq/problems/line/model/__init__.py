"""What a line and a plan are, and the checks of the input. Nothing here loads Numba."""
