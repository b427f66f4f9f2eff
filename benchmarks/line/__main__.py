"""Measure this checkout on lines, beside a baseline and other solvers.

Runs go seed by seed. Each finished run is appended to the results file, and a run that is already
there is skipped. The tables and the plot cover the whole file; without lines, nothing is run.

sections that the targets need:
  quality  ADW and the default front: one run for each of --times, the baseline at the longest
  command  the same for --command, at --peer-times and --peer-seeds
  start    the wait around a short search on the first line: with an empty cache, and later
  memory   resident memory along the longest of --times, on the line with the most tasks
  floor    how soon `plan` holds the takt on the lines of --floor

further sections:
  peers    --peers, for --peer-seeds: one run each, looked at after each of --peer-times
  speed    moves per second on ADW: one thread, --threads, the paper's moves, and --command
  growth   time per move as made-up lines get more tasks, or a longer part set
"""

import argparse
import shlex
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

from benchmarks.line import instances, results
from benchmarks.line.instances import Instance
from benchmarks.line.jobs import SECTIONS, schedule
from benchmarks.line.results import GOALS, OURS, Row
from benchmarks.line.solvers import PEERS
from benchmarks.line.summary import summary
from metaseq.core.checks import split
from metaseq.core.documents import check_writable, write_file
from metaseq.core.errors import InputError, choices, quoted
from metaseq.running.settings import check_threads


def _list(item: Callable[[str], Any]) -> Callable[[str], list[Any]]:
    def values(text: str) -> list[Any]:
        return list(dict.fromkeys(item(word) for word in split(text) or [""]))

    return values


def _among(known: Iterable[str]) -> Callable[[str], list[Any]]:
    def name(word: str) -> str:
        if word not in known:
            raise argparse.ArgumentTypeError(f"unknown {word!r}; {choices(word, known)}")
        return word

    return _list(name)


def seconds(text: str) -> float:
    if not 0 < float(text) < 1e8:
        raise ValueError(text)
    return float(text)


def program(text: str) -> list[str]:
    if not (words := shlex.split(text)) or not shutil.which(words[0]):
        raise argparse.ArgumentTypeError(f"{quoted(text)} does not begin with a program")
    return words


def picture(text: str) -> Path:
    if Path(text).suffix not in (".png", ".svg"):
        raise argparse.ArgumentTypeError("give a name that ends in .png or .svg")
    return Path(text)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "python -m benchmarks.line",
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )

    def add(flag: str, kind: Any, default: Any, text: str) -> None:
        shown = " (default: %(default)s)" * bool(default)
        parser.add_argument(flag, type=kind, default=default, help=text + shown, metavar="X")

    parser.add_argument("folders", nargs="*", type=Path, help="NAME.json, NAME.reference.json")
    add("--instances", split, (), "names of lines in the folders")
    add("--least-tasks", int, 45, "without --instances, smaller lines are left out")
    add("--generate", _list(int), (), "numbers of tasks of made-up lines, as in 50,150")
    add("--floor", Path, None, "a folder of lines with a takt and stations")
    add("--sections", _among(SECTIONS), "quality,command,start,memory,floor", "what to measure")
    add("--goals", _among(GOALS), "adw,front", "ADW alone, or the default front")
    add("--seeds", _list(int), "1,2,3,4,5", "the seeds themselves")
    add("--times", _list(seconds), "0.25,0.5,1,2.5,10", "seconds")
    add("--threads", int, 2, "for the checkout and the baseline")
    add("--baseline", program, None, "the `metaseq` command of another installation")
    add("--baseline-times", _list(seconds), (), "shorter budgets for it too, for the plot")
    fields = "{instance}, {goal} or {objectives}, {seconds} and {seed}"
    add("--command", program, None, f"an outside solver that prints a result; it may use {fields}")
    add("--command-name", str, "command", "its name in the summary")
    add("--command-skip", split, (), "names of lines that it cannot run")
    add("--peers", _among(PEERS), ",".join(PEERS), "which to run")
    add("--peer-seeds", _list(int), "1", "for --command and --peers")
    add("--peer-times", _list(seconds), (), "likewise; as --times if left out")
    add("--speed-time", seconds, "1", "seconds for each run of speed and growth")
    add("--results", Path, "benchmark.jsonl", "the file of raw results")
    add("--redo", split, (), f"first drop these solvers' runs; the checkout is {OURS}")
    add("--records", Path, None, "a folder for plans that beat a reference's best ADW")
    add("--summary", Path, None, "a file for the Markdown tables, which are also printed")
    add("--plot", picture, None, "a .png or .svg file for quality against time")
    parser.add_argument("--estimate", action="store_true", help="only say how long it would take")
    return parser


def _say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def _lines(flags: argparse.Namespace, scratch: Path) -> list[Instance]:
    """The lines that were asked for, from the fewest tasks to the most."""
    lines = instances.from_folders(flags.folders, flags.instances)
    if lines and not flags.instances:
        lines = [line for line in lines if line.tasks >= flags.least_tasks]
        if not lines:
            raise InputError(f"no line has {flags.least_tasks} tasks or more; lower --least-tasks")
    lines += instances.generated(flags.generate, scratch)
    return sorted(lines, key=lambda line: line.tasks)


def _kept(flags: argparse.Namespace) -> list[Row]:
    """The rows of earlier runs, without those to redo."""
    rows = results.load(flags.results) if flags.results.exists() else []
    solvers = {OURS, *(row["solver"] for row in rows if "solver" in row)}
    for name in flags.redo:
        if name not in solvers:
            raise InputError(f"--redo: no runs of {quoted(name)}; {choices(name, solvers)}")
    return [row for row in rows if results.owner(row) not in flags.redo]


def _measure(flags: argparse.Namespace, lines: list[Instance]) -> None:
    kept, source = _kept(flags), results.source_digest()
    if any(row.get("source", source) != source for row in kept):
        _say(f"warning: metaseq's source has changed since some runs; see --redo {OURS}")
    finished = {results.key(row) for row in kept if "error" not in row}
    jobs = [job for job in schedule(flags, lines) if results.key(job.row) not in finished]
    _say(f"{len(jobs)} runs to make, about {sum(job.seconds for job in jobs) / 60:.1f} minutes")
    if flags.estimate:
        return
    known = {line.name: line.reference() | {"tasks": line.tasks} for line in lines}
    facts = [{"section": "instance", "instance": name} | row for name, row in known.items()]
    results.save(flags.results, [*kept, results.machine(), *facts])
    for done, job in enumerate(jobs, 1):
        for row in (rows := job.attempt()):
            plan, best = row.pop("plan", None), known.get(row.get("instance", ""), {})
            if plan and flags.records and "best_adw" in best:
                results.keep_record(flags.records, row, plan, best["best_adw"])
            if results.owner(row) == OURS:
                row["source"] = source
        results.append(flags.results, rows)
        _say(f"{done}/{len(jobs)} {results.label(rows[-1])} {rows[-1].get('error', '')}".strip())


def _report(flags: argparse.Namespace) -> None:
    print(text := summary(rows := results.load(flags.results), flags.threads))
    if flags.summary:
        write_file(flags.summary, text + "\n")
    if flags.plot:
        from benchmarks.line.plot import draw

        draw(rows, flags.threads, flags.plot)


def main(arguments: Sequence[str] | None = None) -> None:
    flags = (parser := _parser()).parse_args(arguments)
    try:
        check_threads(flags.threads)
        for path in filter(None, (flags.results, flags.summary, flags.plot)):
            check_writable(path)
        with tempfile.TemporaryDirectory() as scratch:
            if lines := _lines(flags, Path(scratch)):
                _measure(flags, lines)
            elif flags.redo or flags.floor or flags.estimate:
                raise InputError("no lines to run; give a folder of lines or --generate")
        if not flags.estimate:
            _report(flags)
    except InputError as error:
        parser.exit(2, f"error: {error}\n")
    except KeyboardInterrupt:
        parser.exit(130, f"stopped; the finished runs are in {flags.results}\n")


if __name__ == "__main__":
    main()
