"""The report as a PDF with vector charts, set by Typst from report.typ."""

import json
import re
from dataclasses import asdict
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

import matplotlib
import typst

from weibull_core.reports.blocks import (
    Block,
    Chart,
    Formula,
    Section,
    Table,
    Text,
    cell_text,
    kind_of,
    printable,
)
from weibull_core.reports.drawing.chart import chart_picture, left_out
from weibull_core.reports.drawing.formula import formula_svg
from weibull_core.reports.drawing.spelling import Undrawable
from weibull_core.reports.html_table import numeric_columns
from weibull_core.reports.report import PRODUCT, Report

# Longer notes would push the estimates off the first page, so they get a section.
_FIRST_PAGE_LINES, _LINE_LENGTH = 4, 105
_FOOTER_LENGTH = 70
# Charts are a little flatter than on screen, so that three curves share a page.
_FLATTENING, _TALLEST_CHART = 0.8, 900
# Drawing is most of the work, and a new title changes no chart.
_DRAWN: WeakKeyDictionary[Chart, str] = WeakKeyDictionary()


def write(report: Report) -> bytes:
    document: bytes = _compile(report, is_preview=False, format="pdf")
    return document


def preview(report: Report) -> bytes:
    """The first page as a PNG."""
    pages: bytes | list[bytes] = _compile(report, is_preview=True, format="png", ppi=150)
    return pages if isinstance(pages, bytes) else pages[0]


@cache
def _fonts() -> typst.Fonts:
    """Typst's own, Matplotlib's for the charts, and the machine's for other scripts."""
    return typst.Fonts(font_paths=[Path(matplotlib.get_data_path(), "fonts", "ttf")])


def _compile(report: Report, is_preview: bool, **options: Any) -> Any:
    lines = sum(1 + len(line) // _LINE_LENGTH for line in report.notes.splitlines())
    notes_lead = lines <= _FIRST_PAGE_LINES
    notes = () if notes_lead else (Section("Notes", (Text(report.notes),)),)
    title = report.title[:_FOOTER_LENGTH] + "…" * (len(report.title) > _FOOTER_LENGTH)
    content = {
        "title": _breakable(report.title),
        "subtitle": _breakable(report.subtitle),
        "notes": _breakable(report.notes) if notes_lead else "",
        "footer": f"{printable(title)} · {PRODUCT}",
        "is_preview": is_preview,
        "summary": [_block(block) for block in report.summary.blocks],
        "sections": [
            {"title": section.title, "blocks": [_block(block) for block in section.blocks]}
            for section in (*notes, *report.sections)
        ],
    }
    return typst.compile(
        (files(__package__) / "report.typ").read_bytes(),
        font_paths=_fonts(),
        sys_inputs={"report": json.dumps(content)},
        **options,
    )


def _breakable(text: str) -> str:
    """A word too long for any line may break, where it would otherwise run off the page."""
    return re.sub(r"\S{70,}", lambda word: "\u200b".join(word[0]), printable(text))


def _chart_svg(chart: Chart) -> str:
    if chart not in _DRAWN:
        height = min(_FLATTENING * (chart.figure.layout.height or 420), _TALLEST_CHART)
        _DRAWN[chart] = chart_picture(chart.figure, "svg", height).decode()
    return _DRAWN[chart]


def _block(block: Block) -> dict[str, Any]:
    details: dict[str, Any]
    match block:
        case Formula(text, latex):
            if (svg := formula_svg(latex)) is None:
                return _block(Text(text))
            details = {"text": text, "svg": svg}
        case Chart(title, _, caption):
            try:
                svg = _chart_svg(block)
            except Undrawable:
                return _block(left_out(block))
            details = {"title": _breakable(title), "caption": _breakable(caption), "svg": svg}
        case Table(title, columns, rows, caption):
            details = {
                "title": _breakable(title),
                "caption": _breakable(caption),
                "columns": [_breakable(name) for name in columns],
                "numeric": numeric_columns(block),
                "rows": [[_breakable(cell_text(cell)) for cell in row] for row in rows],
            }
        case _:
            is_code = kind_of(block) == "code"
            details = asdict(block) | {"text": block.text if is_code else _breakable(block.text)}
    return {"kind": kind_of(block), **details}
