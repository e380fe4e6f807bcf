"""Likelihood-ratio regions of a pair of parameters."""

from collections.abc import Mapping

import plotly.graph_objects as go

from weibull_core.charts import style
from weibull_core.inference.regions import Region


def overlay(
    regions: Mapping[str, Region],
    unit: str = "",
    *,
    log_x: bool | None = None,
    log_y: bool | None = None,
    truth: Mapping[str, float] | None = None,
) -> go.Figure:
    """Regions of one pair, each with its estimate, under labels that may be users' text.

    An axis left at None is logarithmic where that reads better. `truth` marks known values.
    """
    first = next(iter(regions.values()))
    figure = style.new_figure(*first.pair, log_x=bool(log_x), log_y=bool(log_y))
    for number, (label, region) in enumerate(regions.items()):
        colour = style.COLOURS[number % len(style.COLOURS)]
        for curve in region.curves:
            figure.add_scatter(
                x=curve[:, 0], y=curve[:, 1], name=style.literal(label), line={"color": colour}
            )
    if truth:
        x, y = ([truth[name]] for name in first.pair)
        figure.add_scatter(x=x, y=y, name="True values", mode="markers")
    return figure
