"""A result as one HTML file that needs no network."""

from metaseq.core.problem import title
from metaseq.core.result import Result
from metaseq.core.text import column, number
from metaseq.core.version import __version__
from metaseq.problems.paint.simulation import MEASURES, POLICIES, Simulation
from metaseq.report import colours, floor, simulated, summary, variants, windows
from metaseq.report.options import MEANINGS, Options
from metaseq.report.page.data import page_data
from metaseq.report.page.document import html_page

SCRIPTS = ["state", "plans", "controls", "selection", "front", "limits", "table", "compare"]
SEQUENCE_SCRIPTS = ["sequence", "usage", "workers", "launch-sheets", "printing"]
LINE_SCRIPTS = ["sequence", "line", "layout", "drift", "heatmap", "printing"]
STYLES = ["front", "layout"]


def _cards(result: Result) -> list[dict[str, str]]:
    """For each objective, the recommended plan's value and what to hold it against."""
    values = result.recommended.values
    gains, cards = summary.gains(result, values), []
    for (name, meaning), own in zip(result.meanings.items(), result.values.T, strict=True):
        shown = column(own.tolist())
        card = {"name": name, "meaning": meaning, "value": shown[result.recommended_index]}
        card["unit"] = summary.unit_of(result.instance, name)
        if own.min() < own.max():
            card["range"] = f"{shown[own.argmin()]} to {shown[own.argmax()]}"
        if result.start:
            before = f"{summary.start_name(result)}'s {number(result.start.values[name])}"
            card |= {"gain": gains[name], "start": before}
        cards.append(card)
    return cards


def render(result: Result, index: int, suffix: str) -> bytes:
    data = page_data(result, index)
    kinds = {"line": LINE_SCRIPTS, "models": SEQUENCE_SCRIPTS, "day": ["day", "printing"]}
    views = next((scripts for name, scripts in kinds.items() if name in data), ["fields"])
    return html_page(
        "result.html",
        title(result.instance),
        summary.facts(result.instance),
        data=data,
        styles=STYLES + ["day"] * ("day" in data),
        scripts=[*SCRIPTS, *views],
        result=result,
        opening=floor.opening(result, index),
        searched=result.run.algorithm != floor.EVALUATED,
        printable="printing" in views,
        drift_words=windows.CHART_WORDS,
        ratio_rules=variants.rule_rows(result),
        rule_words=variants.RULE_WORDS,
        cards=_cards(result),
        verdict=summary.verdict_of_a_day(result),
        notes=summary.further_notes(result),
        expectation=summary.expectation(result),
        recommendation=summary.recommendation(result),
        effort=summary.effort(result),
    )


def render_simulation(simulation: Simulation, suffix: str) -> bytes:
    estimates = {name: simulation.policies[name] for name in POLICIES}
    cards = [
        {
            "name": measure,
            "meaning": meaning,
            "verdict": simulated.verdict(getattr(simulation.difference, measure)),
            "figures": {
                name: simulated.with_range(getattr(source, measure))
                for name, source in {**estimates, "difference": simulation.difference}.items()
            },
        }
        for measure, meaning in MEASURES.items()
    ]
    policies = [
        {
            "name": simulated.policy_name(name),
            "colour": colours.POLICIES[name],
            "stock": [estimate.to_dict() for estimate in policy.stock_by_period],
        }
        for name, policy in estimates.items()
    ]
    return html_page(
        "simulation.html",
        title(simulation.instance),
        summary.facts(simulation.instance),
        data={"policies": policies},
        styles=[],
        scripts=["stock"],
        cards=cards,
        introduction=simulated.introduction(simulation),
        effort=simulated.effort(simulation),
    )


def render_options(options: Options, suffix: str) -> bytes:
    return html_page(
        "options.html",
        options.title,
        [],
        data={"options": [option.to_dict() for option in options.found()]},
        styles=[],
        scripts=["options"],
        rows=options.texts(),
        meanings=MEANINGS,
        effort=f"metaseq {__version__}",
    )
