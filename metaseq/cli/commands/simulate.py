from pathlib import Path
from typing import Annotated, Any

from typer import Context, Option

import metaseq
from metaseq.cli import options


@options.with_instance_flags
def simulate(
    context: Context,
    file: options.File,
    plan: Annotated[
        Path | None,
        Option("--plan", metavar="PLAN", help="For a line: a plan, result or workbook."),
    ] = None,
    orders: Annotated[
        Path | None,
        Option(metavar="FILE", help="For a line: launch these orders, as the file lists them."),
    ] = None,
    late: Annotated[
        int, Option(metavar="N", help="For a line: so many units come 1 to 10 places late.")
    ] = 0,
    periods: Annotated[
        int, Option(metavar="N", help="For a paint shop: periods that each make the demand.")
    ] = 30,
    replications: Annotated[
        int,
        Option(
            metavar="N",
            help="By default 1,000 days of a line, or 20 runs of a paint shop.",
            show_default=False,
        ),
    ] = 20,
    seed: options.Seed = 0,
    moves: Annotated[
        int | None,
        Option(metavar="N", help="For a paint shop: moves for each sequence; 300 a unit."),
    ] = None,
    threads: options.Threads = None,
    json: options.Json = False,
    output: Annotated[
        Path | None, Option(metavar="FILE", help="Save the simulation as JSON.")
    ] = None,
    report: Annotated[
        Path | None, Option(metavar="FILE", help="For a paint shop: write a page or a workbook.")
    ] = None,
    size_on: options.Unlisted = None,
    current: options.Unlisted = None,
    max_moved: options.Unlisted = None,
    **flags: Any,
) -> None:
    """Simulate a line's shift under a --plan: the units that it makes, and its stops.

    For a paint shop, it compares sequencing with the shop in mind and without. Ctrl-C then keeps
    the replications that are complete.
    """
    from metaseq.cli.output import deliver, run_and_deliver
    from metaseq.report.policies import show_simulation
    from metaseq.report.shift import show_shift
    from metaseq.running.outputs import NO_SHIFT_REPORT, check_outputs

    if plan and report:
        raise metaseq.InputError(f"--report: {NO_SHIFT_REPORT}")
    check_outputs(output, report, keep=[file, plan, orders, flags.get("precedence")])
    flags |= {"size_on": size_on, "current": current, "max_moved": max_moved}
    flags |= {"plan": plan, "orders": orders, "late": late, "moves": moves, "threads": threads}
    for name, value in (("periods", periods), ("replications", replications)):
        if getattr(context.get_parameter_source(name), "name", None) != "DEFAULT":
            flags[name] = value
    run_and_deliver(
        lambda show: metaseq.simulate(
            file, seed=seed, progress=lambda done: show(done, f"{done:.0%} simulated"), **flags
        ),
        lambda found: deliver(found, show_shift if plan else show_simulation, json, output, report),
    )
