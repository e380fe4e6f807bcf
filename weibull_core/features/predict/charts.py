"""Failures ahead, the cover that a stock of spares gives, and a running unit's prospects."""

import numpy as np
import plotly.graph_objects as go

from weibull_core import formatting
from weibull_core.analysis.bands import Band
from weibull_core.analysis.predicting.forecast import Forecast
from weibull_core.analysis.predicting.spares import Spares
from weibull_core.arrays import Floats
from weibull_core.charts import style
from weibull_core.charts.series import Series, band_traces, line

_HEIGHT = 360
_MOST_STOCKS = 60


def _count_axis(highest: float) -> dict[str, object]:
    return {"range": [0, 1.06 * max(highest, 1)], **({"dtick": 1} if highest < 8 else {})}


def _interval_name(found: Forecast) -> str:
    return f"{formatting.percent(found.level)} prediction interval"


def cumulative_failures(found: Forecast, unit: str) -> go.Figure:
    rows = found.summary.reset_index()[["time", "expected", "lower", "upper"]].to_numpy(float)
    time, expected, lower, upper = np.pad(rows, ((1, 0), (0, 0))).T
    figure = style.new_figure(style.time_title(unit, "Time from now"), "Failures", height=_HEIGHT)
    figure.add_scatter(
        x=np.append(time, time[::-1]),
        y=np.append(lower, upper[::-1]),
        name=_interval_name(found),
        mode="lines",
        fill="toself",
        fillcolor=style.translucent(style.BLUE),
        line={"width": 0},
        hoverinfo="skip",
    )
    figure.add_scatter(
        x=time,
        y=expected,
        name="Expected",
        mode="lines+markers" if len(time) < 30 else "lines",
        line={"color": style.BLUE, "width": 2.2},
        customdata=np.stack([lower, upper], axis=1),
        hovertemplate="%{x:,.5~g}: %{y:,.4~r} (%{customdata[0]:,} to %{customdata[1]:,})",
    )
    return figure.update_layout(
        xaxis={"range": [0, 1.02 * found.horizon]}, yaxis=_count_axis(max(upper[-1], expected[-1]))
    )


def failures_by_period(found: Forecast, unit: str) -> go.Figure:
    table, width = found.summary, found.horizon / len(found.summary)
    middles = table.index.to_numpy() - width / 2
    figure = style.new_figure(style.time_title(unit, "Time from now"), "Failures", height=_HEIGHT)
    figure.add_bar(
        x=middles,
        y=table["period_expected"].to_numpy(),
        width=0.9 * width,
        name="Expected",
        marker={"color": style.translucent(style.BLUE, 0.6)},
        hovertemplate="%{y:,.4~r}",
    )
    ends = np.stack([table["period_lower"], table["period_upper"], middles * np.nan], axis=1)
    figure.add_scatter(
        x=np.repeat(middles, 3),
        y=ends.ravel(),
        name=_interval_name(found),
        mode="lines+markers",
        line={"color": style.ORANGE, "width": 2},
        marker={"size": 5},
        hovertemplate="%{y:,}",
    )
    highest = table[["period_expected", "period_upper"]].to_numpy().max()
    return figure.update_layout(xaxis={"range": [0, found.horizon]}, yaxis=_count_axis(highest))


def stock_cover(found: Spares) -> go.Figure:
    first = min(found.stock(0.01) or 0, found.needed)
    last = max(found.stock(0.995) or found.needed, found.needed + 2)
    stocks = np.union1d(np.linspace(first, last, _MOST_STOCKS).round(), [found.needed])
    is_few = last - first < _MOST_STOCKS
    figure = style.new_figure("Spares in stock", "Chance of not running out (%)", height=_HEIGHT)
    hover = "%{x:,} spares: %{y:.4~g}%"
    figure.add_scatter(
        x=stocks,
        y=100 * found.chance(stocks),
        name="Any stock",
        mode="lines+markers" if is_few else "lines",
        line={"color": style.BLUE, "width": 2.2},
        hovertemplate=hover,
    )
    figure.add_scatter(
        x=[found.needed],
        y=[100 * float(found.chance(found.needed))],
        name=f"Needed for {formatting.percent(found.service_level)}",
        mode="markers",
        marker={"color": style.ORANGE, "size": 13, "symbol": "diamond"},
        hovertemplate=hover,
    )
    return figure.update_layout(
        xaxis={"dtick": 1} if last - first < 15 else {}, yaxis={"range": [0, 104]}
    )


def prospects(further: Floats, reliability: Floats, band: Band | None, unit: str) -> go.Figure:
    """The chance that a running unit lasts each further time."""
    series = Series("Estimate", band=band)
    figure = style.new_figure(style.time_title(unit, "Further time"), "Reliability", height=_HEIGHT)
    if band is not None:
        figure.add_traces(band_traces(series, band.along, (-1, 2)))
    figure.add_trace(line(series, further, reliability, hovertemplate="%{x:,.5~g}: %{y:.6~g}"))
    lowest = float(np.nanmin(np.append(reliability, 1 if band is None else band.lower)))
    fall = min(max(1.1 * (1 - lowest), 1e-9), 1)
    return figure.update_layout(
        showlegend=False,
        xaxis={"range": [0, further[-1]]},
        yaxis={"range": [1 - fall, 1 + fall / 40]},
    )
