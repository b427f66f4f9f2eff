"""What mixed-model lines gain from the search over station loads.

    python -m benchmarks.sizing_mixed LINE... --time 1 --seeds 3

Each line needs a takt and stations. `metaseq.plan` finds its fewest stations and its shortest takt,
as it is, sized for any sequence, and as a straight line. It does so with the search, and with the
annealer alone, which then gets the search's time too. A cell has the median and the median bound.
"""

import argparse
from contextlib import ExitStack
from pathlib import Path
from statistics import median
from typing import Any
from unittest.mock import patch

import metaseq
from benchmarks.sizing import plan_unsmoothed
from metaseq.problems.line.questions import shortening, stages
from metaseq.problems.line.sizing.takt import simple_bound

VARIANTS: dict[str, dict[str, Any]] = {
    "as given": {},
    "any sequence": {"size_on": "any"},
    "straight": {"layout": "straight"},
}


def _annealer_alone() -> ExitStack:
    def no_layouts(line: metaseq.Line, *_: Any) -> tuple[list[Any], float]:
        return [], simple_bound(line)

    stack = ExitStack()
    stack.enter_context(patch.object(shortening, "shortest_takt", no_layouts))
    stack.enter_context(patch.object(stages, "pack", lambda *_: None))
    return stack


def _cell(line: metaseq.Line, find: str, options: argparse.Namespace) -> str:
    budget = {"moves": options.moves} if options.moves else {"time": options.time}
    answers = [
        plan_unsmoothed(line, find=find, seed=seed, threads=options.threads, **budget).answer
        for seed in range(options.seeds)
    ]
    value, bound = (median(answer[key] for answer in answers) for key in (find, "lower_bound"))
    return f"{value:.5g} ({'proven' if all(a['proven'] for a in answers) else f'{bound:.5g}'})"


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("lines", nargs="+", type=Path)
    parser.add_argument("--time", type=float, default=1.0)
    parser.add_argument("--moves", type=int, help="a budget of moves instead")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--threads", type=int, default=2)
    options = parser.parse_args()
    print("| line | | stations, alone | with the search | takt, alone | with the search |")
    print("|---" * 6 + "|")
    for path in options.lines:
        for name, changes in VARIANTS.items():
            line, cells = metaseq.read(path).replace(**changes), [path.stem, name]
            for find in ("stations", "takt"):
                with _annealer_alone():
                    cells.append(_cell(line, find, options))
                cells.append(_cell(line, find, options))
            print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
