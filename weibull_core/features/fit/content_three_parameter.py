"""The comparison of methods for the three-parameter Weibull, as censoring grows."""

from __future__ import annotations

import numpy as np

from weibull_core import formatting
from weibull_core.analysis.three_parameter import (
    COMPARED,
    ThreeParameterComparison,
    compare_three_parameter,
)
from weibull_core.charts import style
from weibull_core.charts.curves import curve_chart, time_grid
from weibull_core.charts.series import Series
from weibull_core.estimation.ranks import POSITIONS
from weibull_core.estimation.result import Fit
from weibull_core.features.fit.charts_location import residual_chart, straightening_chart
from weibull_core.features.fit.settings import FitView
from weibull_core.reports.blocks import Block, Cell, Chart, Number, Table, Text
from weibull_core.workspace.current_fit import FitSettings
from weibull_core.workspace.workspace import Workspace

_MOST_TIMES = 20


def location_charts(workspace: Workspace) -> list[Block]:
    comparison, unit = _comparison(workspace), workspace.data.unit
    least = formatting.listed([formatting.number(some.straightest) for some in comparison.stages])
    return [
        Chart(
            "Residual sum of squares (RSS) against location",
            residual_chart(comparison, unit),
            "How far the points are from a straight line on Weibull paper, once a location is "
            f"taken off. From the most failures to the fewest, it is least at {least}.",
        ),
        Chart(
            "The plot as the location moves",
            straightening_chart(comparison, unit, workspace.get(FitView).held_location),
            "With too small a location the points form an arch, and with too large a one they sag.",
        ),
    ]


def estimates(workspace: Workspace) -> list[Block]:
    view, rows, reasons = workspace.get(FitView), [], []
    for stage in _comparison(workspace).stages:
        for method, found in stage.fits.items():
            cells: list[Cell] = [None, None, None, "no estimate"]
            if isinstance(found, Fit):
                cells = [*(found.params[n] for n in ("location", "scale", "shape")), found.status]
            else:
                reasons.append(Text(f"{stage.failures:,} failures: {found}", small=True))
            rows.append((stage.failures, COMPARED[method], *cells))
    location = "Models 1 and 2 take the location of least RSS."
    if view.held_location is not None:
        location = f"All but Jiang-Murthy hold the location at {view.held_location:g}."
    caption = (
        "Ramakrishnan and Viswanathan's comparison, with their names for the methods. "
        f"Fewer failures stand for a test that stopped earlier. {location} "
        f"Points are at {POSITIONS[view.compared_positions]}."
    )
    columns = ("Failures", "Method", "location (γ)", "scale (η)", "shape (β)", "Status")
    return [Table("The methods as censoring grows", columns, tuple(rows), caption), *reasons]


def reliability(workspace: Workspace) -> list[Block]:
    comparison, data = _comparison(workspace), workspace.data
    method = workspace.get(FitView).compared_method
    times = data.tally.exact.time[0]
    times = times[np.unique(np.linspace(0, len(times) - 1, _MOST_TIMES).round().astype(int))]
    table = comparison.reliability(times, method)
    if table.empty:
        return [Text(f"{COMPARED[method]} gives no estimate, so there is no R(t) to compare.")]
    series = [
        Series(
            formatting.counted(stage.failures, "failure"),
            found.distribution,
            **style.numbered(number),
        )
        for number, stage in enumerate(comparison.stages)
        if isinstance(found := stage.fits[method], Fit)
    ]
    rows = tuple(
        (time, *(Number(value, formatting.percent(value)) for value in values))
        for time, values in zip(times.tolist(), table.to_numpy().tolist(), strict=True)
    )
    columns = (formatting.titled("Time", data.unit), *(some.name for some in series))
    figure = curve_chart("sf", series, time_grid(data.last_time), data.unit, height=420)
    caption = f"{COMPARED[method]}. Past the last failure that a fit saw, it is an extrapolation."
    return [
        Chart("R(t) as censoring grows", figure, caption),
        Table("R(t) at the failure times", columns, rows),
    ]


def _comparison(workspace: Workspace) -> ThreeParameterComparison:
    view = workspace.get(FitView)
    return workspace.cached(
        compare_three_parameter,
        workspace.data,
        view.held_location,
        view.compared_positions,
        workspace.get(FitSettings).negative_location,
    )
