import logging
import os
import signal

import pytest
from hypothesis import HealthCheck, settings

# Kernels do not check their indices, so the tests compile them with checks.
os.environ.setdefault("NUMBA_BOUNDSCHECK", "1")

# A shell starts a background job with Ctrl-C ignored, and the tests of Ctrl-C would never end.
signal.signal(signal.SIGINT, signal.default_int_handler)

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _same_log_level():
    """`metaseq serve` silences the log, and must not do so for the tests that follow it."""
    level = logging.getLogger("metaseq").level
    yield
    logging.getLogger("metaseq").setLevel(level)
