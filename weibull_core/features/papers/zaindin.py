"""Zaindin: the new generalized Weibull for grouped data, with triangular priors."""

from __future__ import annotations

from weibull_core.estimation.fitting import fit
from weibull_core.estimation.result import Fit
from weibull_core.features.bayes.results import current_posterior
from weibull_core.features.papers.paper import (
    Comparison,
    Paper,
    distance,
    ours,
    paired,
    printed,
    printed_row,
)
from weibull_core.reports.blocks import Cell, Number, Table
from weibull_core.reports.cells import decimals
from weibull_core.workspace.current_fit import FitSettings, current_fit, fit_with
from weibull_core.workspace.workspace import Workspace

# The Bayes estimate and its risk.
_BAYES = {
    "alpha": "0.017 1.39e-5",
    "beta": "0.02 3.279e-4",
    "gamma": "0.399 0.088",
    "lam": "1.653 0.014",
}
# Table 5.1: the parameters, the log-likelihood and the Kolmogorov-Smirnov distance.
_NEW_GENERALIZED = "0.024 0.165 0.002 2.683", "-309.223", "0.137"
_MODIFIED = "1.281e-3 1.134e-3 1.566", "-309.651", "0.138"
_COLUMNS = "Quantity", "Printed", "Ours"
_GAPS = "Kolmogorov-Smirnov", "The same, at the printed parameters"
_DISTANCE = (
    "We cannot reproduce the printed Kolmogorov-Smirnov distance. Ours is the largest gap between "
    "the fitted and the observed share failed, at the inspections."
)


def _bayes(workspace: Workspace) -> Comparison:
    post, rows = current_posterior(workspace), list[tuple[Cell, ...]]()
    for name, theirs in _BAYES.items():
        (mean, risk), found = printed_row(theirs), post.summary(name)
        limits = (ours(limit, 3) for limit in (found.lower, found.upper))
        label = post.model.parameter(name).label
        rows.append((label, mean, ours(found.mean, 4), risk, ours(found.variance, 3), *limits))
    columns = "Parameter", *paired("Mean", "Risk"), "Our 95% lower", "Our 95% upper"
    return Comparison(
        Table("Bayes estimates (section 5)", columns, tuple(rows)),
        (
            "The printed γ lies outside its own prior, which ends at 0.1, so the printed figures "
            "cannot be those of this posterior. Only the mean of α agrees.",
            "The paper could not compute the intervals.",
        ),
    )


def _table(title: str, fitted: Fit, estimates: str, loglik: str, gap: str) -> Table:
    rows: list[tuple[Cell, ...]] = []
    for parameter, theirs in zip(fitted.model.parameters, printed_row(estimates), strict=True):
        value = fitted.params[parameter.name]
        is_vanishing = fitted.status == "limit" and value < 1e-4
        rows.append((parameter.label, theirs, Number(0, "→ 0") if is_vanishing else ours(value)))
    values = dict(zip(fitted.model.names, map(float, estimates.split()), strict=True))
    gaps = (
        distance(f, "kolmogorov_smirnov") for f in (fitted, fit(fitted.data, fitted.model, values))
    )
    rows.append(("Log-likelihood", printed(loglik), decimals(fitted.loglik, 3)))
    for name, found in zip(_GAPS, gaps, strict=True):
        rows.append((name, printed(gap), ours(found, 3)))
    return Table(title, _COLUMNS, tuple(rows))


def _compare(workspace: Workspace) -> list[Comparison]:
    modified = fit_with(workspace, FitSettings("modified_weibull"))
    return [
        _bayes(workspace),
        Comparison(
            _table("Maximum likelihood (Table 5.1)", current_fit(workspace), *_NEW_GENERALIZED),
            (
                "The printed point is no maximum. The likelihood keeps rising as γ falls to 0, "
                "which is outside the family: the curve is usable, and the parameters are not.",
                _DISTANCE,
            ),
        ),
        Comparison(
            _table("Modified Weibull (Table 5.1)", modified, *_MODIFIED),
            (
                "The log-likelihood agrees. It is so flat that the parameters differ slightly.",
                _DISTANCE,
            ),
        ),
    ]


PAPER = Paper(
    "zaindin",
    "Zaindin",
    "Estimation of the Parameters of the New Generalized Weibull Distribution",
    "The new generalized Weibull for 167 parts inspected for cracks, with triangular priors.",
    route="bayes",
    rests_on=("data", "model", "priors"),
    compare=_compare,
    tab=("bayes.tab", "Means and risks"),
)
