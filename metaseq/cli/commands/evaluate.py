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
    report: options.Report = None,
    **flags: Any,
) -> None:
    """Show a plan's values and loads, or why it is infeasible."""
    from metaseq.cli.output import print_json
    from metaseq.io.results import as_plan
    from metaseq.report.summary import evaluated
    from metaseq.report.terminal import new_console, show_result
    from metaseq.running.outputs import check_outputs, save_report
    from metaseq.running.solving import for_plan

    check_outputs(None, report, keep=[file, plan, flags.get("current"), flags.get("precedence")])
    instance = metaseq.read(file, **flags)
    parsed = as_plan(instance, plan)
    evaluation = metaseq.evaluate(instance, parsed)
    if json:
        print_json(evaluation.to_dict())
    if not evaluation.feasible:
        raise metaseq.InfeasibleError(f"{plan}: the plan is infeasible: {evaluation.reason}")
    result = evaluated(for_plan(instance, parsed), parsed)
    if not json:
        show_result(new_console(), result, file)
    save_report(result, report)
