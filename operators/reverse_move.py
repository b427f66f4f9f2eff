"""A new move for the line: reverse a stretch of the sequence.

    python operators/reverse_move.py

A move only draws a neighbour and says what it changed. The line prices it in every objective, and
commits or undoes it. The same move works on the three sequencing problems.
"""

from pathlib import Path
from typing import Any

import metaseq
from metaseq import plugins

EBIKE = Path(__file__).parents[1] / "problems" / "ebike.toml"


@plugins.kernel
def reverse(state: Any, rng: plugins.Random) -> bool:
    one, other = plugins.two_places(state, rng)
    first, last = min(one, other), max(one, other)
    for place in range(first, last + 1):
        state.sequence[place] = state.before[first + last - place]
    # False if the stretch reads the same both ways.
    return plugins.mark(state, first, last)


REVERSE = plugins.ExtraMove("reverse", reverse, part="sequence", share=0.3)


def main() -> None:
    line = plugins.extend(EBIKE, moves=[REVERSE])
    print("neighbours checked:", plugins.check(line)["reverse"])
    for algorithm in ("mosa", "nsga2"):
        print(algorithm, metaseq.solve(line, algorithm=algorithm, moves=500_000))


if __name__ == "__main__":
    main()
