"""The error of a proof that was given up. It stands apart so that catching it loads no Numba."""


class UnfinishedError(Exception):
    """A proof ran out of time or memory; the message says which."""
