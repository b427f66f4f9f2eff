"""A template, its styles and its scripts, put together as one file."""

import base64
import gzip
import json
from collections.abc import Sequence
from importlib.resources import files
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from jinja2.utils import htmlsafe_json_dumps
from markupsafe import Markup

from metaseq.report import colours

PACKAGE = "metaseq.report.page"
VIEW_SCRIPTS = ["dom", "words", "plan", "units", "figures", "yamazumi", "sheets", "station-sheets"]
VIEW_STYLES = ["dom", "units", "figures", "yamazumi", "sheets"]
LONGEST_PLAIN = 1_000_000
"""Data of more letters is compressed. Less stays plain text."""
THEME = {
    "ink": colours.INK,
    "muted": colours.MUTED,
    "rule": colours.RULE,
    "accent": colours.ACCENT,
    "alert": colours.ALERT,
    "good": colours.GOOD,
    "crossover": colours.CROSSOVER,
    "window": colours.WINDOW,
    "loads": colours.LOAD_SCALE,
    "front": colours.FRONT_SCALE,
}


def _joined(folder: str, names: Sequence[str], suffix: str) -> str:
    paths = (files(PACKAGE) / folder / f"{name}{suffix}" for name in names)
    return "".join(path.read_text(encoding="utf-8") + "\n" for path in paths)


def view_script() -> str:
    """The views that the page and the workbench share, as one JavaScript module."""
    return _joined("views", VIEW_SCRIPTS, ".js")


def view_styles() -> str:
    """Their style sheet, with the colours as variables."""
    shades = (f"--{name}: {colour};" for name, colour in THEME.items() if isinstance(colour, str))
    return f":root {{ {' '.join(shades)} }}\n{_joined('views', VIEW_STYLES, '.css')}"


def _packed(data: dict[str, Any]) -> dict[str, Markup]:
    """The template's `packed` JSON and its `plotly` script.

    Long data is compressed, and takes Plotly with it. The JSON is then a string: gzip in base64.
    """
    from plotly.offline import get_plotlyjs  # Slow to import, and the views do not need it.

    text = htmlsafe_json_dumps(data, separators=(",", ":"), ensure_ascii=False)
    if len(text) <= LONGEST_PLAIN:
        return {"packed": text, "plotly": Markup(get_plotlyjs())}
    both = f"[{text},{json.dumps(get_plotlyjs())}]".encode(errors="replace")
    compressed = base64.b64encode(gzip.compress(both, compresslevel=6, mtime=0)).decode()
    return {"packed": Markup(f'"{compressed}"'), "plotly": Markup()}


def html_page(
    template: str,
    heading: str,
    facts: Sequence[str],
    *,
    data: dict[str, Any],
    styles: Sequence[str],
    scripts: Sequence[str],
    **context: Any,
) -> bytes:
    """The scripts share one scope with the views, and run in order. They find `data` as `DATA`."""
    environment = Environment(
        loader=PackageLoader(PACKAGE),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    page = environment.get_template(template).render(
        title=heading,
        facts=facts,
        data=data,
        styles=Markup(view_styles() + _joined("styles", ["base", "controls", *styles], ".css")),
        scripts=Markup(view_script() + _joined("scripts", ["data", "charts", *scripts], ".js")),
        **_packed(data | {"title": heading, "theme": THEME}),
        **context,
    )
    return page.encode(errors="replace")
