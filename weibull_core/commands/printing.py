"""What the subcommands print alike, as text and as JSON."""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from weibull_core import formatting
from weibull_core.arrays import json_ready
from weibull_core.estimation.result import Fit
from weibull_core.models.failing import without_numbers
from weibull_core.notes import Note
from weibull_core.workspace.workspace import Origin

if TYPE_CHECKING:
    from weibull_core.reports.blocks import Block


def as_json(record: dict[str, Any]) -> str:
    return json.dumps(json_ready(record), indent=2, allow_nan=False)


def caution_records(notes: Iterable[Note]) -> list[dict[str, str]]:
    return [{"code": note.code, "text": note} for note in notes]


def fit_record(fit: Fit, origin: Origin) -> dict[str, Any]:
    covariance = fit.covariance
    logs = zip(fit.model.parameters, fit.coordinates.tolist(), strict=True)
    return {
        "model": fit.model.name,
        "method": fit.method,
        "params": fit.params,
        "log_params": {p.name: log for p, log in logs if p.is_logged},
        "fixed": list(fit.fixed),
        **without_numbers(fit.distribution),
        "status": fit.status,
        "units": fit.data.units,
        "failures": fit.data.failures,
        "loglik": fit.loglik,
        "aic": fit.aic,
        "aicc": fit.aicc,
        "bic": fit.bic,
        "standard_errors": fit.standard_errors,
        "covariance": None if covariance is None else covariance.to_dict(),
        "notes": list(fit.notes),
        "assumptions": list(origin.notes),
    }


def data_lines(fit: Fit, origin: Origin) -> list[str]:
    return [f"{origin.name}. {fit.data.describe()}.", *(f"Note: {note}" for note in origin.notes)]


def model_lines(fit: Fit) -> list[str]:
    """The formula, and then each parameter."""
    errors, lines = fit.standard_errors, [f"{fit.model.full_title}: {fit.model.formula}"]
    texts = fit.distribution.formatted_params()
    for parameter in fit.model.parameters:
        name, value = parameter.name, texts[parameter.name]
        remark = "fixed" if name in fit.fixed else ""
        if name in errors:
            remark = f"standard error {formatting.number(errors[name])}"
        lines.append(f"  {name:<9}{parameter.symbol} = {value:<14}{remark}".rstrip())
    return lines


def aligned(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def plain_text(blocks: Iterable[Block]) -> str:
    """All but the charts."""
    from weibull_core.reports.blocks import Chart, Table, cell_text

    parts = []
    for block in blocks:
        if isinstance(block, Table):
            body = aligned([block.columns, *([cell_text(c) for c in row] for row in block.rows)])
            parts.append(f"\n{block.title}\n{body}\n{block.caption}".rstrip())
        elif not isinstance(block, Chart):
            parts.append(block.text)
    return "\n".join(parts)
