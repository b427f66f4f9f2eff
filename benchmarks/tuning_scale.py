"""How a study's trials per minute grow with its local workers.

The time runs from the call to the last trial, so it counts the workers' start. In `same trials`
every count of workers does exactly the same runs. In `as shipped` the sampler and the pruner react
to the order of the outcomes, so the runs differ.
"""

import argparse
import tempfile
import time
from pathlib import Path
from typing import Any

import optuna

import metaseq


def trials_per_minute(instances: list[Any], trials: int, **options: Any) -> tuple[float, int]:
    """The rate, and the number of runs."""

    def stop_after_the_trials(share: float, words: str) -> None:
        if share >= 1:
            raise KeyboardInterrupt

    with tempfile.TemporaryDirectory() as folder:
        began, storage = time.time(), Path(folder, "study.db")
        study: Any
        try:
            study = metaseq.tune(
                instances, trials=trials, storage=storage, progress=stop_after_the_trials, **options
            )
        except metaseq.Interrupted as stop:
            study = stop.result
        seconds = max(trial.datetime_complete.timestamp() for trial in study.trials) - began
        return 60 * trials / seconds, sum(len(t.user_attrs["scores"]) for t in study.trials)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", help="by default, two generated lines")
    parser.add_argument("--workers", type=int, nargs="+", default=[1, 2])
    parser.add_argument("--trials", type=int, default=14)
    parser.add_argument("--time", type=float, default=0.25, help="the seconds of each run")
    parser.add_argument("--only", choices=["same trials", "as shipped"])
    given = parser.parse_args()
    instances: list[Any] = [metaseq.generate("line", seed=seed) for seed in range(2)]
    if given.folder:
        instances = sorted(p for p in given.folder.glob("*.json") if "reference" not in p.name)
    options = {"time": given.time, "seeds": 3, "holdout": 0}
    metaseq.tune(instances[0], trials=1, seeds=1, moves=1000, workers=1)  # Fills the cache.
    for title in [given.only] if given.only else ["same trials", "as shipped"]:
        first = 0.0
        for workers in given.workers:
            fixed = {
                "sampler": optuna.samplers.RandomSampler(seed=0),
                "pruner": optuna.pruners.NopPruner(),
            }
            parts = fixed if title == "same trials" else {}
            rate, runs = trials_per_minute(
                instances, given.trials, workers=workers, **options, **parts
            )
            first = first or rate
            print(
                f"{title}, workers {workers}: {rate:5.1f} trials a minute, {rate / first:.2f} x "
                f"({runs} runs)"
            )


if __name__ == "__main__":
    main()
