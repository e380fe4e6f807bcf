"""Ramakrishnan and Viswanathan: three methods for the three-parameter Weibull."""

from __future__ import annotations

from weibull_core.analysis.three_parameter import compare_three_parameter
from weibull_core.estimation.result import Fit
from weibull_core.features.papers.paper import Comparison, Paper, ours, paired, printed, printed_row
from weibull_core.reports.blocks import Cell, Table
from weibull_core.workspace.current_fit import FitSettings
from weibull_core.workspace.workspace import Workspace

# Their Table 3, by the number of failures seen. Each pair is a scale and a shape.
_MLE = {20: "30.96 2.764", 15: "30.69 2.8446", 10: "29.17 3.1253"}
_LOCATIONS = {20: 13, 15: 12, 10: 9}
_REGRESSIONS = {
    ("Model 1", "rrx"): {20: "32.30473 2.5624", 15: "33.15941 2.715554", 10: "35.41811 3.208661"},
    ("Model 2", "rry"): {20: "32.32 2.55", 15: "33.16613 2.713966", 10: "35.42264 3.207618"},
}
_JIANG_MURTHY = {"location": "20.13124", "scale": "24.96876", "shape": "2.042743"}
# Some rows of their Table 4: R(t) by maximum likelihood, with each number of failures.
_RELIABILITY = {
    22.8: "0.969571 0.97178 0.970963",
    30.9: "0.82892 0.832598 0.797203",
    35.6: "0.690938 0.691983 0.613792",
    39.9: "0.543002 0.539502 0.422738",
}


def _fit(workspace: Workspace, failures: int, method: str, location: float | None = None) -> Fit:
    stages = workspace.cached(compare_three_parameter, workspace.data, location).stages
    found = next(stage for stage in stages if stage.failures == failures).fits[method]
    assert isinstance(found, Fit)
    return found


def _held(workspace: Workspace) -> float:
    return dict(workspace.get(FitSettings).fixed)["location"]


def _scale_and_shape(theirs: str, fitted: Fit) -> tuple[Cell, ...]:
    scale, shape = printed_row(theirs)
    return scale, ours(fitted.params["scale"]), shape, ours(fitted.params["shape"])


def _maximum_likelihood(workspace: Workspace) -> Comparison:
    held, rows = _held(workspace), []
    for failures, theirs in _MLE.items():
        free = _fit(workspace, failures, "mle").params
        cells = _scale_and_shape(theirs, _fit(workspace, failures, "mle", held))
        rows.append((failures, *cells, *(ours(free[n]) for n in ("location", "scale", "shape"))))
    columns = "Failures", *paired("Scale", "Shape"), "Free location", "Its scale", "Its shape"
    return Comparison(
        Table("Maximum likelihood (Table 3)", columns, tuple(rows)),
        (
            f"We get the printed figures with the location held at {held:g}, which the paper does "
            "not mention. The last three columns are ours with the location estimated too.",
        ),
    )


def _trial_and_error(workspace: Workspace) -> Comparison:
    rows = tuple(
        (
            title,
            failures,
            _LOCATIONS[failures],
            ours(_fit(workspace, failures, method).params["location"]),
            *_scale_and_shape(theirs, _fit(workspace, failures, method, _LOCATIONS[failures])),
        )
        for (title, method), by_failures in _REGRESSIONS.items()
        for failures, theirs in by_failures.items()
    )
    columns = "Method", "Failures", *paired("Location", "Scale", "Shape")
    return Comparison(
        Table("Trial and error (Table 3)", columns, rows),
        (
            "The paper tries whole numbers for the location, and we find the exact one that makes "
            "the plot straightest. Our scales and shapes here are at the printed location, and "
            "agree. Model 1 is rank regression on X, and Model 2 on Y.",
        ),
    )


def _jiang_murthy(workspace: Workspace) -> Comparison:
    fitted = _fit(workspace, workspace.data.failures, "jiang_murthy")
    rows = tuple(
        (fitted.model.parameter(name).label, printed(text), ours(fitted.params[name]))
        for name, text in _JIANG_MURTHY.items()
    )
    return Comparison(
        Table("Jiang-Murthy (Table 3)", ("Parameter", "Printed", "Ours"), rows),
        (
            "The paper reads the age at which 63.2% have failed from a plot, as 45.1. We "
            "interpolate it, which moves each estimate a little. Its formula for y has a sign "
            "wrong, but its figures follow from the right one.",
        ),
    )


def _reliability(workspace: Workspace) -> Comparison:
    held, rows = _held(workspace), list[tuple[Cell, ...]]()
    curves = [_fit(workspace, failures, "mle", held).distribution for failures in _MLE]
    for time, theirs in _RELIABILITY.items():
        found = (ours(float(curve.sf(time))) for curve in curves)
        pairs = zip(printed_row(theirs), found, strict=True)
        rows.append((time, *(cell for pair in pairs for cell in pair)))
    columns = "t", *paired(*(f"First {failures}" for failures in _MLE))
    return Comparison(
        Table("Reliability R(t) (Table 4)", columns, tuple(rows)),
        (
            f"With the location held at {held:g}, the first 20 and 15 agree. The printed column "
            "for the first 10 follows from a scale of 27.17, a slip for the 29.17 of Table 3.",
        ),
    )


def _compare(workspace: Workspace) -> list[Comparison]:
    parts = _maximum_likelihood, _trial_and_error, _jiang_murthy, _reliability
    return [part(workspace) for part in parts]


PAPER = Paper(
    "ramakrishnan_viswanathan",
    "Ramakrishnan and Viswanathan",
    "Comparing the Methods of Estimation of Three-Parameter Weibull Distribution",
    "The three-parameter Weibull by three methods, on the first 20, 15 and 10 of 20 simulated "
    "failures.",
    route="fit",
    rests_on=("data", "model"),
    compare=_compare,
    tab=("fit.tab", "Three-parameter methods"),
)
