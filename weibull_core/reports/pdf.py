"""The report as a PDF with vector charts, set by Typst from report.typ."""

import json
import re
from collections.abc import Sequence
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
    Table,
    Text,
    cell_text,
    kind_of,
    printable,
)
from weibull_core.reports.drawing.chart import WIDTH, chart_picture, left_out, screen_height
from weibull_core.reports.drawing.formula import formula_svg
from weibull_core.reports.drawing.spelling import Undrawable
from weibull_core.reports.layout import answer_first, numeric_columns, passages
from weibull_core.reports.report import PRODUCT, Report

_FOOTER_LENGTH = 70
# Charts are flatter than on screen, and the small ones stand in pairs, so that a report is short.
_FLATTENING, _TALLEST_CHART = 0.68, 900
_SMALL, _HALF_SIZE = 340, (215, 380)
# The first page's plot takes the room that the words leave, in steps so that few are drawn.
_PLOT_HEIGHTS = range(520, 239, -40)
# Drawing is most of the work, and a new title seldom changes a chart.
_DRAWN: WeakKeyDictionary[Chart, dict[tuple[float, float], str]] = WeakKeyDictionary()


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


def _source(content: dict[str, Any]) -> dict[str, Any]:
    return {
        "input": (files(__package__) / "report.typ").read_bytes(),
        "font_paths": _fonts(),
        "sys_inputs": {"report": json.dumps(content)},
    }


def _compile(report: Report, is_preview: bool, **options: Any) -> Any:
    title = report.title[:_FOOTER_LENGTH] + ("…" if len(report.title) > _FOOTER_LENGTH else "")
    content = {
        "title": _breakable(report.title),
        "subtitle": _breakable(report.subtitle),
        "notes": _breakable(report.notes),
        "short_title": printable(title),
        "product": PRODUCT,
        "is_preview": is_preview,
        "summary": [_block(block, height=0) for block in report.summary.blocks],
        "sections": [],
    }
    room = json.loads(typst.query(**_source(content), selector="<room>", field="value", one=True))
    report = answer_first(report, is_crowded=room["with_notes"] * WIDTH < min(_PLOT_HEIGHTS))
    spare = room["with_notes" if report.notes else "without_notes"] * WIDTH
    height = next((each for each in _PLOT_HEIGHTS if each <= spare), min(_PLOT_HEIGHTS))
    content["notes"] = _breakable(report.notes)
    content["summary"] = [_block(block, height) for block in report.summary.blocks]
    content["sections"] = [
        {"title": each.title, "passages": _passages(each.blocks)} for each in report.sections
    ]
    return typst.compile(**_source(content), **options)


def _breakable(text: str, longest: int = 70) -> str:
    """A word too long for its place may break, where it would otherwise run off the page."""
    return re.sub(rf"\S{{{longest},}}", lambda word: "\u200b".join(word[0]), printable(text))


def _passages(blocks: Sequence[Block]) -> list[list[dict[str, Any]]]:
    def is_small(block: Block) -> bool:
        return isinstance(block, Chart) and screen_height(block.figure) <= _SMALL

    runs, found = passages(blocks), []
    while runs:
        run = runs.pop(0)
        if run and is_small(run[-1]) and runs and len(runs[0]) == 1 and is_small(runs[0][0]):
            pair = [_block(chart, *_HALF_SIZE) for chart in (run[-1], *runs.pop(0))]
            found.append([*map(_block, run[:-1]), {"kind": "pair", "charts": pair}])
        else:
            found.append(list(map(_block, run)))
    return found


def _chart_svg(chart: Chart, height: float | None, width: float) -> str:
    """With a height of 0 it is left blank, for the rest of the page to be measured."""
    if height is None:
        height = min(_FLATTENING * screen_height(chart.figure), _TALLEST_CHART)
    drawn = _DRAWN.setdefault(chart, {(0, WIDTH): ""})
    if (height, width) not in drawn:
        drawn[height, width] = chart_picture(chart.figure, "svg", height, width).decode()
    return drawn[height, width]


def _block(block: Block, height: float | None = None, width: float = WIDTH) -> dict[str, Any]:
    details: dict[str, Any]
    match block:
        case Formula(text, latex):
            if (svg := formula_svg(latex)) is None:
                return _block(Text(text))
            details = {"text": text, "svg": svg}
        case Chart(title, _, caption):
            try:
                svg = _chart_svg(block, height, width)
            except Undrawable:
                return _block(left_out(block))
            details = {"title": _breakable(title), "caption": _breakable(caption), "svg": svg}
        case Table(title, columns, rows, caption):
            longest = 70 if len(columns) < 3 else 25
            details = {
                "title": _breakable(title),
                "caption": _breakable(caption),
                "columns": [_breakable(name, longest) for name in columns],
                "numeric": numeric_columns(block),
                "rows": [[_breakable(cell_text(cell), longest) for cell in row] for row in rows],
            }
        case _:
            is_code = kind_of(block) == "code"
            details = asdict(block) | {"text": block.text if is_code else _breakable(block.text)}
    return {"kind": kind_of(block), **details}
