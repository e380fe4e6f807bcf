"""The fitted curves with their bands, against what the data say with no model."""

from __future__ import annotations

from dataclasses import replace

from weibull_core import formatting
from weibull_core.analysis.bands import Band, band_through
from weibull_core.charts import style
from weibull_core.charts.curves import CURVES, FEWEST_FOR_HISTOGRAM, curve_chart, time_grid
from weibull_core.charts.series import Series
from weibull_core.errors import FitError
from weibull_core.estimation.result import Fit
from weibull_core.estimation.time_on_test import total_time_on_test
from weibull_core.features.fit.bands import current_band, time_nodes
from weibull_core.features.fit.charts_time_on_test import time_on_test_chart
from weibull_core.features.fit.content_overview import fitted_series, rows_caption
from weibull_core.inference import targets
from weibull_core.reports.blocks import Block, Chart, Notice
from weibull_core.reports.cells import bounds_name
from weibull_core.workspace.current_fit import (
    BoundSettings,
    at_use_condition,
    current_fit,
    mle_or_none,
)
from weibull_core.workspace.observed import observed_steps
from weibull_core.workspace.workspace import Workspace

_TARGETS = {
    "sf": targets.Reliability(1),
    "hazard": targets.Hazard(1),
    "pdf": targets.Density(1),
    "cumulative_hazard": targets.CumulativeHazard(1),
}


def curve(workspace: Workspace, kind: str) -> Chart:
    """`kind` is a key of `CURVES`."""
    return curve_of(workspace, current_fit(workspace), mle_or_none(workspace), kind)


def curve_of(workspace: Workspace, fitted: Fit, mle: Fit | None, kind: str) -> Chart:
    data, band, caption = fitted.sample, None, ""
    if mle is not None and mle.free:
        try:
            band, name = _band(workspace, mle, kind)
        except FitError as error:
            caption = f"No band: {error}"
        else:
            whose = "" if mle is fitted else " of the maximum likelihood fit"
            caption = f"Band: pointwise {name}{whose}."
    if kind in ("hazard", "pdf") and data.failures < FEWEST_FOR_HISTOGRAM:
        caption += f" {formatting.counted(data.failures, 'failure')} cannot fill a histogram."
    elif kind != "hazard":
        caption += rows_caption(workspace, fitted)
    steps = observed_steps(workspace, fitted.distribution)
    series = [
        *fitted_series(fitted, mle, band),
        Series("", steps=steps, colour=style.DATA_COLOUR),
    ]
    figure = curve_chart(kind, series, time_grid(data.last_time), data.unit)
    return Chart(CURVES[kind], figure, caption.strip())


def time_on_test(workspace: Workspace) -> list[Block]:
    try:
        found = workspace.cached(total_time_on_test, at_use_condition(workspace).data)
    except FitError as error:
        return [Notice(str(error), "info")]
    return [Chart("Total time on test", time_on_test_chart(found), found.reading)]


def _follows_survival(workspace: Workspace, kind: str) -> bool:
    """Two-sided bounds on the cumulative hazard are those on survival, the other way up."""
    return kind == "cumulative_hazard" and workspace.get(BoundSettings).side == "both"


def _band(workspace: Workspace, mle: Fit, kind: str) -> tuple[Band, str]:
    times, chosen = time_grid(mle.sample.last_time), workspace.get(BoundSettings)
    nodes = time_nodes(mle.distribution, times)
    is_mirrored = _follows_survival(workspace, kind)
    target = _TARGETS["sf" if is_mirrored else kind]
    band, found = current_band(workspace, mle, target, nodes, times)
    if is_mirrored:
        mirrored = replace(found, linked=-found.linked[::-1])
        band = band_through(mle, _TARGETS[kind], nodes, mirrored, times)
    return band, bounds_name(found, chosen)
