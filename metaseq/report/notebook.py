"""A result as a notebook shows it."""

from html import escape

from metaseq.report import summary
from metaseq.report.choice import highlights
from metaseq.report.text import column, counted, printable
from metaseq.result import Result


def _text(text: str) -> str:
    """Notebooks typeset what stands between two dollar signs, unless a tag parts them."""
    return escape(printable(text)).replace("$", "<span>$</span>")


def _row(tag: str, cells: list[str], bold: bool = False) -> str:
    style = ' style="font-weight: bold"' * bold
    return f"<tr{style}>{''.join(f'<{tag}>{_text(cell)}</{tag}>' for cell in cells)}</tr>"


def result_html(result: Result) -> str:
    remarks, count = highlights(result), len(result.front)
    columns = map(column, result.values[list(remarks)].T.tolist())
    rows = "".join(
        _row("td", [str(index), *cells, remarks[index]], bold=index == result.recommended_index)
        for index, *cells in zip(remarks, *columns, strict=True)
    )
    caption = f"{summary.title(result.instance)}: {counted(count, 'plan')}"
    caption += ", proven optimal" * result.optimal + f", {len(remarks)} shown" * (
        len(remarks) < count
    )
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p>{_text(caption)}</p><table>'
        f"<thead>{_row('th', ['plan', *result.objectives, ''])}</thead><tbody>{rows}</tbody>"
        "</table></div>"
    )
