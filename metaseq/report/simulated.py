"""A simulation in words and rows, for every format of report."""

from metaseq.core.text import Cell, column, counted
from metaseq.problems.estimates import Estimate
from metaseq.problems.paint.simulation import MEASURES, POLICIES, Simulation


def policy_name(policy: str) -> str:
    return f"{policy}: {POLICIES[policy]}"


def effort(simulation: Simulation) -> str:
    run = simulation.simulation
    return (
        f"metaseq {run.version}, {counted(run.periods, 'period')}, "
        f"{counted(run.replications, 'replication')}, seed {run.seed}"
    )


def introduction(simulation: Simulation) -> str:
    run = simulation.simulation
    spread = (
        f"Ranges are {run.confidence:.0%} confidence intervals."
        if run.replications > 1
        else "One replication gives no confidence intervals."
    )
    return (
        "Two ways of sequencing met the same random defects: "
        f"“aware” {POLICIES['aware']}, and “blind” {POLICIES['blind']}. {spread}"
    )


def with_range(estimate: Estimate) -> str:
    if estimate.low is None or estimate.high is None or estimate.low == estimate.high:
        return column([estimate.mean])[0]
    return "{} ({} to {})".format(*column([estimate.mean, estimate.low, estimate.high]))


def verdict(difference: Estimate) -> str:
    """What the paired difference, aware less blind, allows one to say."""
    if difference.mean == 0 and not difference.low:
        return "The same either way"
    if difference.low is None or difference.high is None:
        return "One replication cannot tell"
    if difference.low <= 0 <= difference.high:
        return "No clear difference"
    return f"{'Lower' if difference.mean < 0 else 'Higher'} when aware"


def _header(names: list[str]) -> list[Cell]:
    return [f"{name}{end}" for name in names for end in ("", " low", " high")]


def _cells(estimates: list[Estimate]) -> list[Cell]:
    return [value for e in estimates for value in (e.mean, e.low, e.high)]


def measure_rows(simulation: Simulation) -> list[list[Cell]]:
    rows: list[list[Cell]] = [
        ["measure", *_header([*POLICIES, "difference"]), "verdict", "meaning"]
    ]
    sources = [*(simulation.policies[name] for name in POLICIES), simulation.difference]
    for measure, meaning in MEASURES.items():
        estimates = [getattr(source, measure) for source in sources]
        rows.append([measure, *_cells(estimates), verdict(estimates[-1]), meaning])
    return rows


def stock_rows(simulation: Simulation) -> list[list[Cell]]:
    periods = zip(*(simulation.policies[name].stock_by_period for name in POLICIES), strict=True)
    rows: list[list[Cell]] = [["period", *_header(list(POLICIES))]]
    return rows + [[period, *_cells(list(own))] for period, own in enumerate(periods, 1)]
