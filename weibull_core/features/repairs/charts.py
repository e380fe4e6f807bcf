"""The event plot of a log, its mean cumulative function, the power law's region, and forecasts."""

from collections.abc import Callable

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from weibull_core import formatting
from weibull_core.analysis.predicting.forecast import Forecast
from weibull_core.analysis.repairs.forecast import RepairForecast
from weibull_core.analysis.repairs.groups import RepairComparison
from weibull_core.analysis.repairs.mean_cumulative import MeanCumulative
from weibull_core.analysis.repairs.power_law import RepairFit, RepairRegion
from weibull_core.arrays import Floats, Indices
from weibull_core.charts import style
from weibull_core.data.repair_log import RepairLog
from weibull_core.features.data.charts import spans
from weibull_core.features.predict import charts as predict_charts

MOST_SYSTEMS, MOST_REPAIRS = 120, 4000
_MOST_NAMED, _MOST_NAMED_GROUPS, _LONGEST_NAME = 25, 12, 24
_MOST_STEPS, _MOST_BANDS = 600, 3
_HOVER = "%{x:,.5~g}: %{y:,.4~r}"


def event_plot(log: RepairLog) -> go.Figure:
    drawn = _drawn_systems(log)
    groups = np.zeros(len(drawn), int)
    if log.group is not None and len(log.groups) <= _MOST_NAMED_GROUPS:
        groups = pd.factorize(log.group[drawn])[0]
    order = np.lexsort((log.end[drawn], groups))
    drawn, groups = drawn[order], groups[order]
    heights = np.full(log.systems, np.nan)
    heights[drawn] = np.arange(len(drawn)) + 1.5 * groups
    rows = np.flatnonzero(~np.isnan(heights[log.system]))
    rows = rows[_spread(len(rows), MOST_REPAIRS)]

    figure = style.new_figure(style.time_title(log.unit, "Age"), "Systems")
    grey = style.translucent(style.GREY, 0.6)
    figure.add_trace(spans(log.entry[drawn], log.end[drawn], heights[drawn], grey, 1))
    size = 8 if len(drawn) <= _MOST_NAMED and len(rows) < 200 else 5
    several = log.count[rows] > 1
    once, together = rows[~several], rows[several]
    for name, systems, ages, symbol, colour in (
        ("Repair", log.system[once], log.age[once], "x", style.RED),
        ("Several at once", log.system[together], log.age[together], "square", style.PURPLE),
        ("End of watching", drawn, log.end[drawn], "triangle-right", style.BLUE),
    ):
        if len(systems):
            figure.add_scatter(
                x=ages,
                y=heights[systems],
                name=name,
                mode="markers",
                marker={"symbol": symbol, "color": colour, "size": size + 1},
                cliponaxis=False,
                hovertext=[
                    style.literal(f"{system}: {formatting.number(age, 6)} {log.unit}")
                    for system, age in zip(log.names[systems], ages, strict=True)
                ],
                hoverinfo="text+name",
            )
    names: list[str] = []
    places: Floats = np.empty(0)
    if groups.any() and log.group is not None:
        places = np.bincount(groups, heights[drawn]) / np.bincount(groups)
        names = [formatting.group_name(label) for label in pd.unique(log.group[drawn])]
    elif len(drawn) <= _MOST_NAMED:
        places, names = heights[drawn], list(log.names[drawn])
    return figure.update_layout(
        showlegend=True,
        xaxis={"range": [0, 1.04 * log.end.max()]},
        yaxis={
            "showgrid": False,
            "autorange": "reversed",
            "showticklabels": bool(names),
            "tickvals": places,
            "ticktext": [style.literal(formatting.shortened(n, _LONGEST_NAME)) for n in names],
        },
    )


def event_caption(log: RepairLog) -> str:
    drawn, text = _drawn_systems(log), "Each line is one system, for as long as it was watched."
    if len(drawn) < log.systems:
        text += f" Of the {log.systems:,}, an even spread of {len(drawn)} is drawn."
    if np.isin(log.system, drawn).sum() > MOST_REPAIRS:
        text += f" Only {MOST_REPAIRS:,} of their repairs are marked."
    return text


def _drawn_systems(log: RepairLog) -> Indices:
    return np.sort(np.argsort(log.end, kind="stable")[_spread(log.systems, MOST_SYSTEMS)])


def _spread(length: int, most: int) -> Indices:
    return np.linspace(0, length - 1, min(length, most)).round().astype(np.intp)


def mean_chart(curve: MeanCumulative, level: float, fit: RepairFit | None = None) -> go.Figure:
    figure = _mean_figure(curve)
    _add_steps(figure, curve, "Mean of the log", style.DATA_COLOUR, level, band_in_legend=True)
    if fit is not None:
        ages = np.linspace(curve.log.entry.min(), curve.log.end.max(), 200)
        figure.add_scatter(
            x=ages,
            y=fit.mean(ages) - fit.mean(ages[0]),
            name="Power law",
            mode="lines",
            line={"color": style.FIT_COLOUR, "width": 2.2},
            hovertemplate=_HOVER,
        )
    return figure


def group_chart(found: RepairComparison) -> go.Figure:
    figure = _mean_figure(next(iter(found.curves.values())))
    level = found.level if len(found.curves) <= _MOST_BANDS else None
    for number, (label, curve) in enumerate(found.curves.items()):
        look = style.numbered(number)
        name = style.literal(formatting.shortened(formatting.group_name(label), _LONGEST_NAME))
        _add_steps(figure, curve, name, look["colour"], level, look["dash"])
    return figure


def measure(curve: MeanCumulative) -> str:
    return f"{curve.log.cost_name if curve.is_cost else 'Repairs'} for each system"


def _mean_figure(curve: MeanCumulative) -> go.Figure:
    figure = style.new_figure(
        style.time_title(curve.log.unit, "Age"), style.literal(measure(curve))
    )
    from_zero = {"rangemode": "tozero"}
    return figure.update_layout(showlegend=True, xaxis=from_zero, yaxis=from_zero)


def _add_steps(
    figure: go.Figure,
    curve: MeanCumulative,
    name: str,
    colour: str,
    level: float | None,
    dash: str = "solid",
    band_in_legend: bool = False,
) -> None:
    log = curve.log
    steps = curve.ages[style.thinned(len(curve.ages), _MOST_STEPS)]
    ages = np.concatenate([[log.entry.min()], steps, [log.end.max()]])
    x = ages.repeat(2)[1:-1]

    def stairs(values: Floats) -> Floats:
        return values[:-1].repeat(2)

    if level is not None:
        lower, upper = curve.bounds(ages, level)
        # No cost is too high before the first repair, and that cannot be drawn.
        upper = np.where(np.isfinite(upper), upper, lower)
        figure.add_scatter(
            x=np.append(x, x[::-1]),
            y=np.append(stairs(lower), stairs(upper)[::-1]),
            name=f"{formatting.percent(level)} bounds",
            mode="lines",
            fill="toself",
            fillcolor=style.translucent(colour, 0.16),
            line={"width": 0},
            hoverinfo="skip",
            showlegend=band_in_legend,
            legendgroup=None if band_in_legend else name,
        )
    figure.add_scatter(
        x=np.append(x, ages[-1]),
        y=np.append(stairs(curve.at(ages)), curve.at(ages[-1])),
        name=name,
        legendgroup=name,
        mode="lines",
        line={"color": colour, "dash": dash, "width": 2},
        hovertemplate=_HOVER,
    )


def region_chart(region: RepairRegion) -> go.Figure:
    fit, percent = region.poisson.fit, formatting.percent(region.poisson.level)
    titles = (style.parameter_title(each, region.unit) for each in fit.model.parameters)
    scales = np.concatenate([[fit.params["scale"]], *(curve[:, 0] for curve in region.curves)])
    is_wide = bool(scales.max() > 10 * scales.min())
    figure = style.new_figure(next(titles), next(titles), log_x=is_wide)
    outlines = [(f"{percent} region", region.curves, "solid")]
    if region.is_stretched:
        outlines.append(("If the systems were alike", region.poisson.curves, "dot"))
    for name, curves, dash in outlines:
        for number, curve in enumerate(curves):
            figure.add_scatter(
                x=curve[:, 0],
                y=curve[:, 1],
                name=name,
                legendgroup=name,
                showlegend=number == 0,
                mode="lines",
                fill="toself" if region.closed and dash == "solid" else None,
                fillcolor=style.translucent(style.FIT_COLOUR, 0.11),
                line={"color": style.FIT_COLOUR, "width": 2, "dash": dash},
                hovertemplate="%{x:,.4~r}, %{y:.4~r}",
            )
    figure.add_scatter(
        x=[scales.min(), scales.max()],
        y=[1, 1],
        name="Steady rate",
        mode="lines",
        line={"color": style.GREY, "width": 1.5, "dash": "dash"},
        hoverinfo="name",
    )
    return figure.add_scatter(
        x=[fit.params["scale"]],
        y=[fit.params["shape"]],
        name="Estimate",
        mode="markers",
        marker={"size": 9, "color": style.DATA_COLOUR},
    )


def repairs_so_far(found: RepairForecast) -> go.Figure:
    return _as_of_failures(predict_charts.cumulative_failures, found)


def repairs_by_period(found: RepairForecast) -> go.Figure:
    return _as_of_failures(predict_charts.failures_by_period, found)


def _as_of_failures(draw: Callable[[Forecast, str], go.Figure], found: RepairForecast) -> go.Figure:
    counts = found.expected, found.lower, found.upper
    same = Forecast(found.systems, found.horizon, found.level, *counts, found.summary, ())
    return draw(same, found.unit).update_yaxes(title_text="Repairs")
