"""Which compiler the kernels go through: the package's private one, or Numba's public one."""

import logging
import os
from collections.abc import Callable
from typing import Any

import numba

TESTED = ("0.68",)
"""The versions of Numba on which `jit/private` was tested. To add one, run the tests and the
benchmarks on it with METASEQ_PLAIN_NUMBA=0."""


def is_plain(setting: str, version: str) -> bool:
    """`setting` is that of METASEQ_PLAIN_NUMBA. If it is empty, the version decides."""
    if setting:
        return setting != "0"
    if ".".join(version.split(".")[:2]) in TESTED:
        return False
    logging.getLogger("metaseq").warning(
        "Numba %s was not tested with this metaseq, so Numba's plain compiler is used. The values "
        "are the same, but the search is slower; to avoid that, install numba==%s.*",
        version,
        TESTED[-1],
    )
    return True


PLAIN = is_plain(os.environ.get("METASEQ_PLAIN_NUMBA", ""), numba.__version__)


def is_ours(function: Callable[..., Any]) -> bool:
    return (function.__module__ or "").startswith("metaseq.")
