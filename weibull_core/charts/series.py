"""One model or group on a chart of curves, and the traces that such charts share."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import plotly.graph_objects as go

from weibull_core.analysis.bands import Band
from weibull_core.arrays import Floats
from weibull_core.charts import style
from weibull_core.estimation.nonparametric import Nonparametric
from weibull_core.estimation.ranks import Positions
from weibull_core.models.distribution import Distribution


@dataclass(frozen=True, eq=False)
class Series:
    """A fitted curve, some data, or both in one colour. `name` may be the user's text.

    Probability paper draws the data from `points`, and the other charts from `steps`.
    """

    name: str
    distribution: Distribution | None = None
    points: Positions | None = None
    steps: Nonparametric | None = None
    band: Band | None = None
    colour: str = style.FIT_COLOUR
    dash: str = "solid"


def line(series: Series, x: Floats, y: Floats, **more: object) -> go.Scatter:
    return go.Scatter(
        x=x,
        y=np.where(np.isfinite(y), y, np.nan),
        mode="lines",
        name=style.literal(series.name),
        legendgroup=style.literal(series.name),
        line={"color": series.colour, "dash": series.dash, "width": 2.2},
        **more,
    )


def band_traces(
    series: Series, along: Floats, limits: tuple[float, float], across: bool = False
) -> list[go.Scatter]:
    """A band's fill and edges. `across` lays it sideways, with `along` as the heights.

    The fill runs to `limits`, which lie off the chart. A side with no bound has no edge.
    """
    band = series.band
    if band is None:
        return []

    def trace(position: Floats, value: Floats, **more: object) -> go.Scatter:
        x, y = (value, position) if across else (position, value)
        group = style.literal(series.name)
        return go.Scatter(
            x=x, y=y, mode="lines", hoverinfo="skip", legendgroup=group, showlegend=False, **more
        )

    edges = np.clip([band.lower, band.upper], *limits)
    fill = trace(
        np.append(along, along[::-1]),
        np.append(edges[0], edges[1, ::-1]),
        name="Band",
        fill="toself",
        fillcolor=style.translucent(series.colour, 0.14),
        line={"width": 0},
    )
    thin = {"color": style.translucent(series.colour, 0.7), "width": 1}
    inside = np.where((edges > limits[0]) & (edges < limits[1]), edges, np.nan)
    return [fill] + [
        trace(along, edge, name=name, line=thin)
        for edge, name, asked in zip(inside, ("Lower", "Upper"), band.sides, strict=True)
        if asked
    ]
