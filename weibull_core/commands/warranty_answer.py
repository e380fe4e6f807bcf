"""What `warranty` prints: the answers of its tab, as text or as a JSON record."""

from typing import Any

import pandas as pd

from weibull_core.analysis.warranty.back_test import BackTest
from weibull_core.analysis.warranty.returns import ReturnsForecast
from weibull_core.commands import printing
from weibull_core.features.warranty import content, results
from weibull_core.features.warranty.settings import WarrantySettings
from weibull_core.workspace.current_fit import current_fit
from weibull_core.workspace.workspace import Workspace


def text(workspace: Workspace) -> str:
    fit, origin = current_fit(workspace, "mle"), workspace.origin
    answers = [content.returns_ahead(workspace), content.shipments(workspace)]
    answers += [content.back_test(workspace)] if workspace.get(WarrantySettings).back_test else []
    paragraphs = [
        printing.data_lines(fit, origin),
        *([printing.plain_text(blocks)] for blocks in answers),
        printing.model_lines(fit),
    ]
    return "\n\n".join("\n".join(lines) for lines in paragraphs)


def record(workspace: Workspace) -> dict[str, Any]:
    cost, found = results.current_cost(workspace), results.current_returns(workspace)
    is_tested = workspace.get(WarrantySettings).back_test
    tested = results.current_back_test(workspace) if is_tested else None
    names = "expected", "lower", "upper"
    return {
        "fit": printing.fit_record(current_fit(workspace, "mle"), workspace.origin),
        "period": found.period,
        "level": found.level,
        "warranty": found.warranty,
        **_counts(found),
        "cost": cost and {name: cost * getattr(found, name) for name in names},
        "outstanding": found.outstanding and dict(zip(names, found.outstanding, strict=True)),
        "past": _rows(found.past, "period"),
        "shipments": _rows(results.current_batches(workspace).summary, "shipment"),
        "back_test": tested and {"returned": tested.returned, **_counts(tested)},
    }


def _counts(found: ReturnsForecast | BackTest) -> dict[str, Any]:
    return {
        "expected": found.expected,
        "lower": found.lower,
        "upper": found.upper,
        "periods": _rows(found.summary, "period"),
        "cautions": printing.caution_records(found.notes),
    }


def _rows(table: pd.DataFrame, label: str) -> list[dict[Any, Any]]:
    return table.rename_axis(label).reset_index().to_dict("records")
