"""The fitted curves with their bands, against what the data say with no model."""

from __future__ import annotations

from dataclasses import replace

from weibull_core import formatting
from weibull_core.analysis.bands import Band, band_through
from weibull_core.analysis.chosen import fit_view
from weibull_core.analysis.chosen.fit import BoundSettings, chosen_fit, has_bounds, likeliest_fit
from weibull_core.analysis.workspace import Workspace
from weibull_core.charts import style
from weibull_core.charts.curves import CURVES, FEWEST_FOR_HISTOGRAM, curve_chart, time_grid
from weibull_core.charts.series import Series
from weibull_core.charts.time_on_test import time_on_test_chart
from weibull_core.errors import FitError
from weibull_core.estimation.result import Fit
from weibull_core.estimation.time_on_test import total_time_on_test
from weibull_core.inference import targets
from weibull_core.reports.blocks import Block, Chart, Notice
from weibull_core.reports.sections.cells import bounds_name
from weibull_core.reports.sections.fit_overview import fitted_series, late_entry_caption

_TARGETS = {
    "sf": targets.Reliability(1),
    "hazard": targets.Hazard(1),
    "pdf": targets.Density(1),
    "cumulative_hazard": targets.CumulativeHazard(1),
}


def is_ready(workspace: Workspace, kind: str) -> bool:
    """Whether the curve's band has been found already."""
    likeliest = likeliest_fit(workspace)
    if likeliest is None:
        return True
    nodes = fit_view.time_nodes(likeliest.distribution, time_grid(workspace.data.last_time))
    target = _TARGETS["sf" if _follows_survival(workspace, kind) else kind]
    return has_bounds(fit_view.for_bands(workspace), likeliest, target, tuple(nodes.tolist()))


def curve(workspace: Workspace, kind: str, with_band: bool = True) -> Chart:
    """`kind` is a key of `CURVES`."""
    fitted, likeliest, data = chosen_fit(workspace), likeliest_fit(workspace), workspace.data
    band, caption = None, ""
    if with_band and likeliest is not None and likeliest.free:
        try:
            band, name = _band(workspace, likeliest, kind)
        except FitError as error:
            caption = f"No band: {error}"
        else:
            whose = "" if likeliest is fitted else " of the maximum likelihood fit"
            caption = f"Band: pointwise {name}{whose}."
    if kind in ("hazard", "pdf") and data.failures < FEWEST_FOR_HISTOGRAM:
        caption += f" {formatting.counted(data.failures, 'failure')} cannot fill a histogram."
    elif kind != "hazard":
        caption += late_entry_caption(workspace)
    steps = fit_view.observed_steps(workspace, fitted.distribution)
    series = [
        *fitted_series(fitted, likeliest, band),
        Series("", steps=steps, colour=style.DATA_COLOUR),
    ]
    figure = curve_chart(kind, series, time_grid(data.last_time), data.unit)
    return Chart(CURVES[kind], figure, caption.strip())


def time_on_test(workspace: Workspace) -> list[Block]:
    try:
        found = workspace.cached(total_time_on_test, workspace.data)
    except FitError as error:
        return [Notice(str(error), "info")]
    return [Chart("Total time on test", time_on_test_chart(found), found.reading)]


def _follows_survival(workspace: Workspace, kind: str) -> bool:
    """Two-sided bounds on the cumulative hazard are those on survival, the other way up."""
    return kind == "cumulative_hazard" and workspace.get(BoundSettings).side == "both"


def _band(workspace: Workspace, likeliest: Fit, kind: str) -> tuple[Band, str]:
    times, chosen = time_grid(workspace.data.last_time), workspace.get(BoundSettings)
    nodes = fit_view.time_nodes(likeliest.distribution, times)
    is_mirrored = _follows_survival(workspace, kind)
    target = _TARGETS["sf" if is_mirrored else kind]
    band, found = fit_view.chosen_band(workspace, likeliest, target, nodes, times)
    if is_mirrored:
        mirrored = replace(found, linked=-found.linked[::-1])
        band = band_through(likeliest, _TARGETS[kind], nodes, mirrored, times)
    return band, bounds_name(found, chosen)
