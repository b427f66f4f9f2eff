"""A result as one HTML file that needs no network."""

from metaseq.report import summary
from metaseq.report.page.data import page_data
from metaseq.report.page.document import document
from metaseq.report.text import column, number
from metaseq.result import Result

SCRIPTS = ["state", "plans", "controls", "selection", "front", "limits", "table", "compare"]
SEQUENCE_SCRIPTS = ["sequence", "usage", "workers", "sheets", "launch-sheets"]
LINE_SCRIPTS = ["sequence", "line", "layout", "yamazumi", "heatmap", "sheets", "station-sheets"]
STYLES = ["front", "sequence", "layout", "yamazumi", "print"]


def _cards(result: Result) -> list[dict[str, str]]:
    """For each objective, the recommended plan's value and what to hold it against."""
    values = result.recommended.values
    gains, cards = summary.gains(result, values), []
    for (name, meaning), own in zip(summary.meanings(result).items(), result.values.T, strict=True):
        shown = column(own.tolist())
        card = {"name": name, "meaning": meaning, "value": shown[result.recommended_index]}
        if own.min() < own.max():
            card["range"] = f"{shown[own.argmin()]} to {shown[own.argmax()]}"
        if result.start:
            card |= {"gain": gains[name], "start": number(result.start.values[name])}
        cards.append(card)
    return cards


def render(result: Result, index: int, suffix: str) -> bytes:
    data = page_data(result, index)
    views = LINE_SCRIPTS if "line" in data else SEQUENCE_SCRIPTS if "models" in data else ["fields"]
    return document(
        "result.html",
        result.instance,
        data=data,
        styles=STYLES,
        scripts=[*SCRIPTS, *views],
        result=result,
        cards=_cards(result),
        recommendation=summary.recommendation(result),
        effort=summary.effort(result),
    )
