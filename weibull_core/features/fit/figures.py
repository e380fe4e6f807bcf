"""What `plot` draws of a fit, a distribution, and the estimates that need no model."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import plotly.graph_objects as go

from weibull_core.analysis.three_parameter import ThreeParameterComparison
from weibull_core.charts import style
from weibull_core.charts.curves import CURVE_KINDS, curve_chart, data_trace, time_grid
from weibull_core.charts.probability import component_series, probability_plot
from weibull_core.charts.series import Series
from weibull_core.estimation.nonparametric import Nonparametric
from weibull_core.estimation.probability_paper import paper_for
from weibull_core.estimation.ranks import Positions, step_positions
from weibull_core.estimation.result import Fit
from weibull_core.estimation.time_on_test import TimeOnTest
from weibull_core.estimation.weibayes import Weibayes
from weibull_core.features.feature import Kinds
from weibull_core.features.fit.charts_location import residual_chart, straightening_chart
from weibull_core.features.fit.charts_profile import Peak, profile_chart
from weibull_core.features.fit.charts_time_on_test import time_on_test_chart
from weibull_core.features.fit.content_curves import curve_of
from weibull_core.features.fit.content_overview import probability_chart
from weibull_core.features.fit.content_weibayes import lines
from weibull_core.inference.profile_curve import ProfileCurve
from weibull_core.models.distribution import Distribution
from weibull_core.models.failing import failing_ppf
from weibull_core.models.regression import scaling_of
from weibull_core.workspace.current_fit import BoundSettings, FitSettings, mle_or_none, workspace_of
from weibull_core.workspace.workspace import Origin, Workspace


def _of_fit(fit: Fit) -> Kinds:
    def draw(curve: str | None) -> go.Figure:
        workspace, mle = _beside(fit)
        if curve is None:
            return probability_chart(workspace, fit, mle, True).figure
        return curve_of(workspace, fit, mle, curve).figure

    curves = {"probability": None, **CURVE_KINDS}
    return {kind: partial(draw, curve) for kind, curve in curves.items()}


def _beside(fit: Fit) -> tuple[Workspace, Fit | None]:
    """The default settings for a fit, and the maximum likelihood fit that its bands belong to."""
    if fit.method == "mle":
        model = scaling.base if (scaling := scaling_of(fit.model)) else fit.model
        return Workspace(fit.data, Origin("")).put(FitSettings(model.name)), fit
    workspace = workspace_of(fit)
    return workspace, mle_or_none(workspace)


def _of_distribution(distribution: Distribution) -> Kinds:
    series = [Series(distribution.model.title, distribution)]

    def curve(name: str) -> go.Figure:
        last = float(np.clip(failing_ppf(distribution, 0.99), 1e-300, 1e300))
        return curve_chart(name, series, time_grid(last))

    paper = paper_for(distribution.model.name)
    return {kind: partial(curve, name) for kind, name in CURVE_KINDS.items()} | {
        "probability": partial(
            probability_plot, [*series, *component_series(distribution)], paper=paper
        )
    }


def _of_steps(steps: Nonparametric) -> Kinds:
    series = [Series("", steps=steps, colour=style.DATA_COLOUR)]
    curves = {
        kind: partial(curve_chart, name, series, time_grid(steps.end))
        for kind, name in CURVE_KINDS.items()
        if data_trace(name, steps) is not None
    }
    return {**curves, **_of_points(step_positions(steps))}


def _of_points(points: Positions) -> Kinds:
    series = [Series("Data", points=points, colour=style.DATA_COLOUR)]
    return {"probability": partial(probability_plot, series)}


def _profile(curve: ProfileCurve) -> go.Figure:
    top = np.where(curve.is_spike, -np.inf, curve.loglik).argmax()
    peak = Peak(curve.coordinates[top], curve.loglik[top])
    return profile_chart(curve, [peak], BoundSettings.level, "")


def _of_locations(comparison: ThreeParameterComparison) -> Kinds:
    return {
        "residuals": partial(residual_chart, comparison, ""),
        "probability": partial(straightening_chart, comparison, ""),
    }


BY_RESULT: dict[type, Callable[[Any], Kinds]] = {
    Fit: _of_fit,
    Distribution: _of_distribution,
    Nonparametric: _of_steps,
    Positions: _of_points,
    ProfileCurve: lambda curve: {"profile": partial(_profile, curve)},
    TimeOnTest: lambda curve: {"time_on_test": partial(time_on_test_chart, curve)},
    Weibayes: lambda found: {"probability": partial(probability_plot, lines(found))},
    ThreeParameterComparison: _of_locations,
}
