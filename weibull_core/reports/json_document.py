"""The report as JSON, with every number at full precision."""

import json
from dataclasses import asdict
from typing import Any

from weibull_core.arrays import json_ready
from weibull_core.errors import DataError, FitError
from weibull_core.models.failing import without_numbers
from weibull_core.reports.blocks import (
    Block,
    Chart,
    Notice,
    Table,
    cell_error,
    cell_text,
    cell_value,
    kind_of,
)
from weibull_core.reports.report import Report
from weibull_core.version import __version__
from weibull_core.workspace.current_fit import current_fit
from weibull_core.workspace.saved import encode_rows, encode_settings
from weibull_core.workspace.workspace import Workspace


def write(report: Report) -> bytes:
    workspace = report.workspace
    document = {
        "format": "weibull-workbench-report",
        "version": 1,
        "written_by": __version__,
        "created": report.created.isoformat(),
        "title": report.title,
        "notes": report.notes,
        "origin": asdict(workspace.origin),
        "fit": _fit(workspace),
        "settings": encode_settings(workspace),
        "sections": [
            {"title": section.title, "blocks": [_block(block) for block in section.blocks]}
            for section in (report.summary, *report.sections)
        ],
    }
    whole = json_ready(document) | encode_rows(workspace)
    return json.dumps(whole, ensure_ascii=False, allow_nan=False).encode()


def _fit(workspace: Workspace) -> dict[str, Any] | None:
    try:
        fit = current_fit(workspace)
    except (DataError, FitError):
        return None
    return {
        "model": fit.model.name,
        "method": fit.method,
        "params": fit.params,
        "fixed": list(fit.fixed),
        **without_numbers(fit.distribution),
        "loglik": fit.loglik,
        "status": fit.status,
        "units": fit.data.units,
        "failures": fit.data.failures,
        "notes": fit.notes,
    }


def _block(block: Block) -> dict[str, Any]:
    details: dict[str, Any]
    match block:
        case Table(title, columns, rows, caption):
            details = {
                "title": title,
                "caption": caption,
                "columns": columns,
                "rows": [[cell_value(cell) for cell in row] for row in rows],
                "shown": [[cell_text(cell) for cell in row] for row in rows],
            }
            errors = [[cell_error(cell) for cell in row] for row in rows]
            details |= {"errors": errors} if any(map(any, errors)) else {}
        case Chart(title, figure, caption):
            # Trace by trace, since a whole figure packs its arrays in base 64.
            traces = [trace.to_plotly_json() for trace in figure.data]
            plotly = {"data": traces, "layout": figure.layout.to_plotly_json()}
            details = {"title": title, "caption": caption, "figure": plotly}
        case Notice(text, level):
            details = {"text": text, "level": level, "code": block.code}
        case _:
            details = asdict(block)
    return {"kind": kind_of(block), **details}
