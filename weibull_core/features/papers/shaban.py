"""Shaban and Boudrissa: the length-biased Weibull, by maximum likelihood and by Bayes."""

from __future__ import annotations

from dataclasses import replace

from weibull_core import formatting
from weibull_core.estimation.result import Fit
from weibull_core.features.bayes.results_reliability import ThreeEstimates, length_bias_comparison
from weibull_core.features.bayes.settings import BayesSettings
from weibull_core.features.papers.paper import (
    Comparison,
    Paper,
    distance,
    ours,
    paired,
    printed,
    printed_row,
)
from weibull_core.reports.blocks import Cell, Table
from weibull_core.workspace.current_fit import current_fit
from weibull_core.workspace.workspace import Workspace

# Their Table (a), column by column: the MLE, the exact Bayes estimate and Lindley's.
_TIMES = "10 15 20 50 80 100 173"
_LENGTH_BIASED = (
    "0.992 0.979 0.958 0.695 0.370 0.209 0.011",
    "0.955 0.921 0.884 0.664 0.487 0.397 0.185",
    "0.990 0.974 0.952 0.693 0.380 0.223 0.019",
)
_VARIANCES = (
    "2.487e-4 1.834e-3 7.171e-3 0.253 0.502 0.384 8.534e-3",
    "6.314e-9 7.928e-9 8.703e-9 6.543e-9 3.128e-9 1.697e-9 4.314e-11",
    "3.246e-5 1.812e-4 5.336e-4 6.224e-3 6.464e-3 4.443e-3 1.185e-4",
)
_ORDINARY = (
    "0.988 0.972 0.949 0.700 0.385 0.218 8.24e-3",
    "0.904 0.859 0.816 0.6 0.441 0.358 0.169",
    "0.984 0.966 0.942 0.697 0.395 0.232 0.015",
)


def _compare(workspace: Workspace) -> list[Comparison]:
    at_their_times = workspace.put(replace(workspace.get(BayesSettings), times=_TIMES))
    biased, ordinary = length_bias_comparison(at_their_times).values()
    return [
        Comparison(
            _table("Reliability R(t) (Table a)", _LENGTH_BIASED, biased, "value"),
            (
                "The printed exact Bayes column does not follow from the paper's prior and data. "
                "It should lie close to Lindley's approximation of it, as ours does.",
                "The other two columns differ a little, because the paper's estimate had not "
                "converged.",
            ),
        ),
        Comparison(
            _table("Variances of R(t) (Table a)", _VARIANCES, biased, "variance"),
            (
                "Only Lindley's variances are about right. Those of the MLE are far too large: "
                "some exceed 0.25, the most that any probability can have. Those of the exact "
                "Bayes estimate are far too small.",
            ),
        ),
        _estimates(current_fit(workspace)),
        Comparison(
            _table("R(t) of the ordinary Weibull (Table a)", _ORDINARY, ordinary, "value"),
            ("Here too, the exact Bayes column is wrong and the other two are about right.",),
        ),
    ]


def _table(title: str, theirs: tuple[str, ...], found: ThreeEstimates, field: str) -> Table:
    columns: list[list[Cell]] = [list(found.times)]
    for texts, method in zip(theirs, (found.mle, found.exact, found.lindley), strict=True):
        digits = 4 if field == "value" else 3
        columns += [[*printed_row(texts)], [ours(x, digits) for x in getattr(method, field)]]
    time = formatting.titled("t", found.posterior.data.unit)
    headings = time, *paired("MLE", "Bayes", "Lindley")
    return Table(title, headings, tuple(zip(*columns, strict=True)))


def _estimates(fitted: Fit) -> Comparison:
    assert fitted.covariance is not None
    (of_theta, between), (_, of_beta) = fitted.covariance.to_numpy()
    figures = (
        ("theta (θ)", "1.768e-3", fitted.params["theta"]),
        ("beta (β)", "1.571", fitted.params["beta"]),
        ("Variance of θ", "6.883e-6", of_theta),
        ("Variance of β", "0.095", of_beta),
        ("Covariance", "-8.058e-4", between),
        ("Kolmogorov-Smirnov", "0.136", distance(fitted, "kolmogorov_smirnov")),
    )
    rows = tuple((name, printed(text), ours(value)) for name, text, value in figures)
    return Comparison(
        Table("Maximum likelihood (section 4.1)", ("Quantity", "Printed", "Ours"), rows),
        ("The printed estimate stops short of the maximum, which moves each figure a little.",),
    )


PAPER = Paper(
    "shaban_boudrissa",
    "Shaban and Boudrissa",
    "On the Reliability of the Weibull Length-Biased Distribution",
    "The length-biased Weibull for 23 ball bearings, with the vague prior 1/(θβ).",
    route="bayes",
    rests_on=("data", "model", "priors"),
    compare=_compare,
    tab=("bayes.tab", "MLE, Bayes and Lindley"),
)
