"""A new objective for the line: how many tools must be bought.

    python operators/tool_objective.py

Each task needs one tool, and the tasks of a station can share theirs. Which task needs which tool
is made up here.
"""

from pathlib import Path
from typing import Any

import numpy as np

import metaseq
from metaseq import plugins

EBIKE = Path(__file__).parents[1] / "problems" / "ebike.toml"
TOOLS = 5


class Tooling(plugins.State):
    tool: plugins.Ints
    """The tool that each task needs, in the order of `line.tasks`."""
    present: plugins.Ints
    """Scratch: whether each station has each tool."""


def tooling(line: Any) -> Tooling:
    tool = np.arange(len(line.tasks), dtype=np.int32) % TOOLS
    return Tooling(tool=tool, present=plugins.ints(line.stations, TOOLS))


@plugins.kernel
def count_tools(state: Any, data: Tooling) -> float:
    """The number of (station, tool) pairs in use. It costs one pass over the tasks."""
    for station in range(state.stations):
        for tool in range(TOOLS):
            data.present[station, tool] = 0
    count = 0
    for task in range(len(state.zone)):
        station = state.station[state.zone[task]]
        count += 1 - data.present[station, data.tool[task]]
        data.present[station, data.tool[task]] = 1
    return count


TOOLS_TO_BUY = plugins.ExtraObjective(
    "tools", count_tools, meaning="how many tools the stations need", data=tooling, part="tasks"
)


def main() -> None:
    line = plugins.extend(EBIKE, objectives=[TOOLS_TO_BUY])
    print("neighbours checked:", sum(plugins.check(line).values()))
    for algorithm in ("mosa", "nsga2"):
        result = metaseq.solve(line, algorithm=algorithm, objectives="adw,tools", moves=500_000)
        print(algorithm, result)
    for adw, tools in result.values:
        print(f"{tools:3.0f} tools: adw {adw:.1f}")


if __name__ == "__main__":
    main()
