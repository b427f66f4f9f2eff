"""What the plans under Compare are expected to make."""

from functools import lru_cache
from pathlib import Path
from typing import Any

from metaseq.problems.line import LinePlan
from metaseq.problems.line.forecast import forecast
from metaseq.workbench.store import Folder
from metaseq.workbench.work import MOST_KEPT, Snapshot


def expected(folder: Folder, snapshot: Snapshot) -> dict[str, Any] | None:
    """As `forecast`. The table is drawn often, so each plan is simulated only once."""
    return _simulated(folder.path, snapshot.line, snapshot.plan.model_dump_json())


@lru_cache(maxsize=2 * MOST_KEPT)
def _simulated(path: Path, line: str, plan: str) -> dict[str, Any] | None:
    return forecast(Folder(path).line(line), LinePlan.model_validate_json(plan))
