"""How the choice of a location straightens the Weibull plot."""

from __future__ import annotations

import numpy as np
import plotly.graph_objects as go

from weibull_core import formatting
from weibull_core.analysis.three_parameter import ThreeParameterComparison
from weibull_core.arrays import Floats
from weibull_core.charts import style
from weibull_core.charts.probability import percent_axis
from weibull_core.estimation.probability_paper import PAPERS
from weibull_core.estimation.rank_regression import fit_line, location_residuals


def residual_chart(comparison: ThreeParameterComparison, unit: str) -> go.Figure:
    x_title = style.time_title(unit, "Location")
    figure = style.new_figure(x_title, "Residual sum of squares", log_y=True, height=470)
    for number, stage in enumerate(comparison.stages):
        name, colour = formatting.counted(stage.failures, "failure"), style.COLOURS[number]
        shared = {"name": name, "legendgroup": name, "hovertemplate": "%{x:,.5~g}: %{y:.4~g}"}
        figure.add_scatter(
            x=comparison.locations,
            y=stage.residuals,
            mode="lines",
            line={"color": colour, "dash": style.DASHES[number]},
            **shared,
        )
        if stage.straightest >= comparison.locations[0]:
            figure.add_scatter(
                x=[stage.straightest],
                y=location_residuals(stage.points, np.array([stage.straightest])),
                mode="markers",
                marker={"color": colour, "size": 10},
                showlegend=False,
                **shared,
            )
    return figure.update_layout(showlegend=True)


def straightening_chart(
    comparison: ThreeParameterComparison, unit: str, location: float | None = None
) -> go.Figure:
    """The plot against t − location. Its slider is Plotly's own, which redraws during a drag."""
    stage, paper = comparison.stages[0], PAPERS["weibull"]
    points, start = stage.points, stage.straightest if location is None else location
    locations = np.union1d(comparison.locations, [start])
    heights, shown = paper.height(points.probability), style.thinned(len(points.time), 200)

    def view(at: float) -> tuple[list[Floats], str]:
        """The times of the points and of the line's ends, and the line's name."""
        line = fit_line(np.log(points.time - at), heights, points.weight)
        ends = np.exp(line.intercept + line.spread * heights[[0, -1]])
        shape, residual = formatting.number(1 / line.spread), formatting.number(line.residual)
        return [points.time[shown] - at, ends], f"Shape {shape}, RSS {residual}"

    views = [view(at) for at in locations]
    active = int(np.searchsorted(locations, start))
    (times, ends), name = views[active]
    x_title = style.time_title(unit, "Time less the location")
    figure = style.new_figure(x_title, "Failed (%)", log_x=True, height=470)
    marker = {"color": style.DATA_COLOUR, "size": 7}
    figure.add_scatter(
        x=times, y=heights[shown], mode="markers", name="Failures", marker=marker, hoverinfo="x"
    )
    figure.add_scatter(
        x=ends,
        y=heights[[0, -1]],
        mode="lines",
        name=name,
        line={"color": style.FIT_COLOUR},
        hoverinfo="skip",
    )
    steps = [
        {
            "method": "restyle",
            "label": formatting.number(at),
            "args": [{"x": [some.tolist() for some in xs], "name": ["Failures", line_name]}],
        }
        for at, (xs, line_name) in zip(locations, views, strict=True)
    ]
    slider = {
        "active": active,
        "steps": steps,
        "currentvalue": {"prefix": "Location: "},
        "pad": {"t": 45},
        "ticklen": 3,
        "minorticklen": 0,
        "bgcolor": style.FIT_COLOUR,
        "activebgcolor": style.SKY,
    }
    return figure.update_layout(
        sliders=[slider],
        yaxis=percent_axis(paper, heights[0] - 0.3, heights[-1] + 0.3),
    )
