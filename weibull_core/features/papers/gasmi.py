"""Gasmi and Berzig: the modified Weibull under Type I censoring."""

from __future__ import annotations

import numpy as np

from weibull_core.data.life_data import LifeData
from weibull_core.estimation.fitting import fit
from weibull_core.estimation.result import Fit
from weibull_core.features.papers.paper import Comparison, Paper, distance, ours, paired, printed
from weibull_core.reports.blocks import Cell, Number, Table
from weibull_core.reports.cells import decimals
from weibull_core.workspace.current_fit import FitSettings, fit_with
from weibull_core.workspace.workspace import Workspace

_NONE = Number(None, "none")
# Their Table 2: each model, its estimates and its MSD. The Rayleigh has no figures there.
_MODELS = {
    "Modified Weibull": (
        FitSettings("modified_weibull"),
        {"alpha": "0.0133", "beta": "0.0438", "gamma": "0.2911"},
        "0.2160",
    ),
    "Weibull": (
        FitSettings("modified_weibull", (("alpha", 0.0),)),
        {"beta": "0.0078", "gamma": "0.2993"},
        "0.4069",
    ),
    "Linear failure rate": (
        FitSettings("linear_failure_rate"),
        {"alpha": "-0.0002", "beta": "0.0008"},
        "0.2795",
    ),
    "Exponential": (FitSettings("exponential"), {"rate": "0.0195"}, "0.2265"),
    "Rayleigh": (FitSettings("rayleigh"), {"beta": ""}, ""),
}
# Their section 4.1: the units, the end, the failure times, the value held and the estimates.
_SAMPLES = (
    (10, 0.8, "0.001 0.773 0.668 0.612 0.330", ("gamma", 2.0), {"alpha": "0.470", "beta": "1.050"}),
    (
        50,
        0.8,
        "0.485 0.315 0.099 0.601 0.559 0.299 0.638 0.325 0.238 0.718 0.140 0.597 0.528 0.495 "
        "0.730 0.574 0.620 0.643 0.626 0.708 0.327 0.765 0.372 0.596 0.585 0.470 0.397 0.403 "
        "0.657 0.583 0.196 0.500 0.072 0.719",
        ("beta", 0.8),
        {"alpha": "0.6", "gamma": "3.0"},
    ),
    (
        10,
        1.0,
        "0.276 0.103 0.756 0.559 0.488 0.802 0.220",
        ("alpha", 0.1),
        {"beta": "2.187", "gamma": "0.995"},
    ),
)


def _compare(workspace: Workspace) -> list[Comparison]:
    fits = {title: fit_with(workspace, model) for title, (model, _, _) in _MODELS.items()}
    return [_estimates(fits), workspace.cached(_quality, fits=fits), workspace.cached(_samples)]


def _rows(title: str, fitted: Fit, theirs: dict[str, str]) -> list[tuple[Cell, ...]]:
    return [
        (
            title,
            fitted.model.parameter(name).label,
            printed(text) if text else _NONE,
            ours(fitted.params[name]),
        )
        for name, text in theirs.items()
    ]


def _estimates(fits: dict[str, Fit]) -> Comparison:
    rows = (row for title in fits for row in _rows(title, fits[title], _MODELS[title][1]))
    return Comparison(
        Table("Estimates (Table 2)", ("Model", "Parameter", "Printed", "Ours"), tuple(rows)),
        (
            "Only the exponential agrees. The printed modified Weibull and Weibull are not the "
            "maxima of the likelihood. The modified Weibull's maximum has α = 0, which makes it "
            "an ordinary Weibull.",
            "The printed linear failure rate has a negative α, which the model does not allow. Its "
            "maximum has β = 0, which makes it the exponential.",
            "The paper finds no Rayleigh estimate, but one exists.",
        ),
    )


def _quality(*, fits: dict[str, Fit]) -> Comparison:
    rows = []
    for title, (model, theirs, msd) in _MODELS.items():
        fitted, at_printed = fits[title], None
        values = {name: float(text) for name, text in theirs.items() if text}
        if values and min(values.values()) > 0:
            at_printed = decimals(fit(fitted.data, model.model, dict(model.fixed) | values).loglik)
        heights = at_printed, decimals(fitted.loglik)
        gaps = ours(distance(fitted, "msd"), 4), ours(_msd_among_failures(fitted), 4)
        rows.append((title, *heights, printed(msd) if msd else _NONE, *gaps))
    columns = "Model", "ln L at printed", "ln L at ours", *paired("MSD"), "Ours, their way"
    return Comparison(
        Table("Quality of fit (Table 2)", columns, tuple(rows)),
        (
            "MSD is the mean squared gap between the fitted and the observed share failed. The "
            "paper divides each rank by the 19 failures, as if no unit had survived. We divide by "
            "the 50 units. Done their way, our exponential gives their figure.",
            "The paper prints no log-likelihood (ln L), so both columns of it are computed here.",
        ),
    )


def _msd_among_failures(fitted: Fit) -> float:
    data = fitted.data
    times = np.sort(data.lower[data.is_exact].repeat(data.count[data.is_exact].astype(int)))
    shares = times.searchsorted(times, side="right") / len(times)
    return float(np.mean((shares - fitted.distribution.cdf(times)) ** 2))


def _samples() -> Comparison:
    rows = []
    for n, end, times, (held, value), theirs in _SAMPLES:
        data = LifeData.type_i([float(time) for time in times.split()], n=n, end=end)
        fitted = fit(data, "modified_weibull", {held: value})
        title = f"{n} units, {fitted.model.parameter(held).symbol} fixed at {value:g}"
        rows += _rows(title, fitted, theirs)
    columns = "Sample", "Parameter", "Printed", "Ours"
    return Comparison(
        Table("Simulated samples (section 4.1)", columns, tuple(rows)),
        (
            "The printed estimates lie near the values that were simulated, and are not the maxima "
            "for the printed samples. Section 4.2 gives no failure times to recompute.",
            "The Simulate page draws regions like the paper's, under “The papers' studies”.",
        ),
    )


PAPER = Paper(
    "gasmi_berzig",
    "Gasmi and Berzig",
    "Parameters Estimation of the Modified Weibull Distribution Based on Type I Censored Samples",
    "The modified Weibull, fitted to Aarset's 50 devices as if the test had stopped at 26.4.",
    route="fit",
    rests_on=("data", "model"),
    compare=_compare,
)
