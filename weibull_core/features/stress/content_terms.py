"""Which term each column has: for the Data page, the formula and the report's record."""

from __future__ import annotations

from weibull_core.errors import DataError, FitError
from weibull_core.features.feature import Row
from weibull_core.features.fit import content_estimates
from weibull_core.features.stress import results
from weibull_core.models.term_names import Written, written_terms
from weibull_core.models.terms import KIND_TITLES, condition_text
from weibull_core.reports.blocks import (
    Block,
    Formula,
    Table,
    Text,
)
from weibull_core.workspace.stress import StressSettings
from weibull_core.workspace.workspace import Workspace

_X = {
    "arrhenius": "11604.518 / kelvin",
    "eyring": "11604.518 / kelvin, with life also ∝ 1/kelvin",
    "power": "ln of the value",
    "linear": "The value",
    "factor": "1 at this level",
    "squared": "The square of its x",
    "product": "The product of their x",
}


def terms_in_use(workspace: Workspace) -> list[Block]:
    if not results.has_stresses(workspace):
        return []
    own = workspace.cached(StressSettings.own_terms, workspace.get(StressSettings), workspace.data)
    kinds = (f"{name} ({KIND_TITLES.get(Written.of(t).kind, t)})" for name, t in own.items())
    text = f"Terms, which the Stress page can change: {', '.join(kinds)}."
    return [Text(text, small=True)] if own else []


def formula(workspace: Workspace) -> list[Block]:
    fit = results.current_regression(workspace)
    terms = fit.scaling.relationship.term_of
    rows = tuple(
        (
            label,
            fit.model.parameter(name).symbol,
            KIND_TITLES.get(term.kind, term.kind.capitalize()),
            _X[term.kind],
        )
        for name, (label, term) in zip(fit.scaling.names, terms.items(), strict=True)
    )
    caption = "Δx is x less its value at the use condition."
    return [
        Formula.of(fit.model),
        Table("", ("Term", "Coefficient", "Kind", "x"), rows, caption),
        content_estimates.criteria(fit),
    ]


def record(workspace: Workspace) -> list[Row]:
    try:
        fit = results.current_regression(workspace)
    except (DataError, FitError):
        return []
    terms, products = written_terms(fit.scaling.relationship)
    written = [*(f"{column}: {kind}" for column, kind in terms.items()), *map(" × ".join, products)]
    rows = [("Stress terms", "; ".join(written)), ("Use condition", condition_text(fit.use))]
    if left_out := workspace.get(StressSettings).levels_left_out(workspace.data):
        rows.append(("Levels left out", "; ".join(map(condition_text, left_out))))
    return rows
