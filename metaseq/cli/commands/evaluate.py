from pathlib import Path
from typing import Annotated, Any

from typer import Argument

import metaseq
from metaseq.cli import options


@options.with_instance_flags
def evaluate(
    file: options.File,
    plan: Annotated[
        Path,
        Argument(metavar="PLAN", help="A plan, a result or a report's workbook.", readable=False),
    ],
    json: options.Json = False,
    **flags: Any,
) -> None:
    """Show a plan's values and loads, or why it is infeasible."""
    from metaseq.cli.output import print_json
    from metaseq.io.results import as_plan
    from metaseq.report.terminal import new_console, show_evaluation

    instance = metaseq.read(file, **flags)
    parsed = as_plan(instance, plan)
    evaluation = metaseq.evaluate(instance, parsed)
    if json:
        print_json(evaluation.to_dict())
    if not evaluation.feasible:
        raise metaseq.InfeasibleError(f"{plan}: the plan is infeasible: {evaluation.reason}")
    if not json:
        show_evaluation(new_console(), instance, parsed, evaluation)
