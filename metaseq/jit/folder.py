"""Where machine code is kept."""

import functools
import logging
import os
import tempfile
from pathlib import Path

import platformdirs


def _usable(folder: Path) -> bool:
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        # Entries are executed, so a folder that someone else prepared will not do.
        mine = not hasattr(os, "getuid") or folder.stat().st_uid == os.getuid()
        with tempfile.TemporaryFile(dir=folder):
            return mine
    except OSError:
        return False


@functools.cache
def cache_folder() -> Path | None:
    """The first writable of: the configured folder, the user's cache, the temporary folder."""
    user = os.getuid() if hasattr(os, "getuid") else "cache"
    folders = [
        platformdirs.user_cache_path("metaseq"),
        Path(tempfile.gettempdir(), f"metaseq-{user}"),
    ]
    if numbas := os.environ.get("NUMBA_CACHE_DIR"):
        folders.insert(0, Path(numbas, "metaseq"))
    if ours := os.environ.get("METASEQ_CACHE_DIR"):
        folders.insert(0, Path(ours))
    return next(filter(_usable, folders), None)


@functools.cache
def announce() -> None:
    logging.getLogger("metaseq").warning("Compiling the search; later runs skip this wait.")
