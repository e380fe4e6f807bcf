"""Probability paper, with any number of data sets and fitted curves on it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import plotly.graph_objects as go

from weibull_core import formatting
from weibull_core.analysis.components import components, weak_share
from weibull_core.arrays import Floats
from weibull_core.charts import style
from weibull_core.charts.series import Series, band_traces, line
from weibull_core.charts.ticks import log_axis
from weibull_core.estimation.probability_paper import PAPERS, Paper
from weibull_core.estimation.ranks import Positions
from weibull_core.models.distribution import Distribution

# In order of right to a place on the axis, where they would crowd each other.
_PERCENTS = np.concatenate(
    [
        [10, 50, 90, 99],
        10.0 ** -np.arange(16),
        100 - 10.0 ** -np.arange(1, 10),
        [5, 20, 2, 30, 63.2, 80, 95],
        np.outer(10.0 ** -np.arange(1, 8), [5, 2]).ravel(),
    ]
)
_HOVER = "%{x:,.5~g}: %{customdata:.4~g}% failed"


def component_series(life: Distribution) -> list[Series]:
    """Each component as if it were alone, to draw beside a composed curve."""
    looks = (style.GREEN, "dash"), (style.PURPLE, "dashdot")
    return [
        Series(f"{formatting.capitalised(label)} alone", own, colour=colour, dash=dash)
        for (label, own), (colour, dash) in zip(components(life).items(), looks, strict=False)
    ]


def mark_weak_share(figure: go.Figure, life: Distribution, paper: str) -> go.Figure:
    """The level at which the weak units have all failed, if there are any."""
    if (share := weak_share(life)) is None:
        return figure
    ends, scales = np.array(figure.layout.xaxis.range), PAPERS[paper]
    return figure.add_scatter(
        x=10**ends if scales.log_time else ends,
        y=scales.height(np.full(2, share)),
        mode="lines",
        name=f"Weak share, {formatting.percent(share, 2)}",
        line={"color": style.GREY, "dash": "dot", "width": 1.5},
        hoverinfo="name",
    )


def percent_range(points: Sequence[Positions]) -> tuple[float, float]:
    """The percentages that a paper must span to hold some points, with the B10 life."""
    every = 100 * np.concatenate([[0.02, 0.1], *(some.probability for some in points)])
    low, high = _round_down(every.min() * 0.7), every.max()
    if high > 50:
        return low, 100 - min(_round_down((100 - high) * 0.5), 1.0)
    return low, 90.0 if high > 10 else 50.0 if high > 1 else 20.0


def _round_down(percent: float) -> float:
    percent = max(percent, 1e-300)
    marks = 10 ** np.floor(np.log10(percent)) * np.array([0.5, 1, 2, 5])
    return float(marks[marks <= percent][-1])


def probability_plot(
    series: Sequence[Series],
    unit: str = "",
    paper: str = "weibull",
    height: int = 480,
    spanned: Floats | Sequence[float] = (),
) -> go.Figure:
    """Each series' `points`, `distribution` and `band`: of lives, or of the share failed.

    The time axis also holds the ages in `spanned`, however far they lie from the points.
    """
    scales = PAPERS[paper]
    points = [some.points for some in series if some.points is not None]
    percents = np.array(percent_range(points))
    first, last = time_range(series, percents, scales)
    if ages := [age for age in spanned if 1e-300 < age < 1e300]:
        first, last = min(first, min(ages) / 1.5), max(last, max(ages) * 1.5)
    bottom, top = scales.height(percents / 100)
    bottom = bottom if scales.log_time else 0.0
    times = (np.geomspace if scales.log_time else np.linspace)(first, last, 160)
    off_chart = (first / 10, last * 10) if scales.log_time else (-last, 2 * last)

    traces = []
    for some in series:
        if some.band is not None and some.band.along_time:
            with np.errstate(all="ignore"):
                lower, upper = scales.height(np.array([some.band.lower, some.band.upper]))
            on_paper = replace(some, band=replace(some.band, lower=lower, upper=upper))
            traces += band_traces(on_paper, some.band.along, (2 * bottom - top, 2 * top - bottom))
        elif some.band is not None:
            traces += band_traces(some, scales.height(some.band.along / 100), off_chart, True)
    traces += [_curve(some, times, percents, scales) for some in series if some.distribution]
    with_points = (some for some in series if some.points is not None)
    traces += [_points(some, scales, number) for number, some in enumerate(with_points)]

    figure = style.new_figure(
        style.time_title(unit), "Failed (%)", log_x=scales.log_time, height=height
    )
    figure.add_traces(traces)
    across = log_axis(first, last) if scales.log_time else {"range": [first, last]}
    upward = percent_axis(scales, bottom, top)
    # The labels are known, and measuring them is a third of the browser's work on this chart.
    left = 42 + 7 * max(map(len, upward["ticktext"]))
    return figure.update_layout(
        showlegend=True,
        xaxis=across | {"automargin": False},
        yaxis=upward | {"automargin": False},
        margin={"l": left, "b": 52},
    )


@np.errstate(all="ignore")
def time_range(series: Sequence[Series], percents: Floats, paper: Paper) -> tuple[float, float]:
    """The data, and as much of the curves beyond them as leaves the data most of the room."""
    seen = np.concatenate([[], *(s.points.time for s in series if s.points is not None)])
    ends = np.concatenate(
        [[], *(s.distribution.ppf(percents / 100) for s in series if s.distribution)]
    )
    ends = ends[(ends > 1e-300) & (ends < 1e300)]
    logs = np.log(seen if len(seen) else ends if len(ends) else [1.0])
    low, high = logs.min(), logs.max()
    reach = 0.5 * (high - low) or 1.0
    if not paper.log_time:
        return 0.0, float(np.exp(high) * 1.15)
    wanted = np.clip(np.log(ends), low - reach / 2, high + reach)
    low, high = wanted.min(initial=low), wanted.max(initial=high)
    margin = 0.04 * (high - low) or 1.0
    return float(np.exp(low - margin)), float(np.exp(high + margin))


@np.errstate(all="ignore")
def _curve(series: Series, times: Floats, percents: Floats, paper: Paper) -> go.Scatter:
    assert series.distribution is not None
    # Even steps in time miss the steep part of a curve, as next to a location.
    least, most = -np.log1p(-percents / 100)
    steep = series.distribution.age_at(np.geomspace(least, most, 60))
    times = np.union1d(times, steep[(steep > times[0]) & (steep < times[-1])])
    hazard = series.distribution.cumulative_hazard(times)
    heights = np.minimum(paper.of_hazard(hazard), 1e3)
    return line(series, times, heights, customdata=-100 * np.expm1(-hazard), hovertemplate=_HOVER)


def _points(series: Series, paper: Paper, number: int) -> go.Scatter:
    assert series.points is not None
    shown = style.thinned(len(series.points.time))
    probability = series.points.probability[shown]
    return go.Scatter(
        x=series.points.time[shown],
        y=paper.height(probability),
        customdata=100 * probability,
        hovertemplate=_HOVER,
        mode="markers",
        name=style.literal(series.name),
        legendgroup=style.literal(series.name),
        showlegend=series.distribution is None,
        marker={
            "color": series.colour,
            "size": 8 if len(shown) < 100 else 5,
            "symbol": style.symbol(number),
        },
    )


def percent_axis(paper: Paper, bottom: float, top: float) -> dict[str, Any]:
    """An axis between two heights on the paper, marked in percent."""
    ticks: dict[float, float] = {}
    for percent, height in zip(_PERCENTS, paper.height(_PERCENTS / 100).tolist(), strict=True):
        has_room = all(abs(height - taken) > (top - bottom) / 24 for taken in ticks)
        if has_room and bottom - 1e-9 <= height <= top + 1e-9:
            ticks[height] = percent
    heights = sorted(ticks)
    texts = [formatting.number(ticks[height], 12) for height in heights]
    margin = (top - bottom) / 200
    return {"range": [bottom - margin, top + margin], "tickvals": heights, "ticktext": texts}
