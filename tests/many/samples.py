"""Small lines, and what tests of workers need."""

import time

import metaseq

MOVES = 3000


def lines(count, tasks=12):
    return [metaseq.generate("line", seed=seed, tasks=tasks) for seed in range(count)]


def line_files(folder, count):
    paths = [folder / f"line{number}.json" for number in range(count)]
    for line, path in zip(lines(count), paths, strict=True):
        metaseq.write(line, path)
    return paths


def without_seconds(figures):
    if isinstance(figures, dict):
        return {key: without_seconds(v) for key, v in figures.items() if key != "seconds"}
    return [without_seconds(item) for item in figures] if isinstance(figures, list) else figures


def history(study):
    return [(trial.state, trial.params, trial.user_attrs["scores"]) for trial in study.trials]


def wait_until(condition, seconds=240):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def ctrl_c_once(condition):
    """A `progress` callback that acts as Ctrl-C."""

    def progress(*now):
        if condition(*now):
            raise KeyboardInterrupt

    return progress
