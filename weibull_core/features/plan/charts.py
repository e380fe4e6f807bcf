"""Units against test time, the chance of passing, and the precision that units buy."""

from __future__ import annotations

import math

import numpy as np
import plotly.graph_objects as go

from weibull_core import formatting
from weibull_core.analysis.deciding.demonstration import Demonstration
from weibull_core.analysis.deciding.sample_size import SampleSize
from weibull_core.charts import style
from weibull_core.charts.series import Series, line
from weibull_core.charts.ticks import log_axis

_HEIGHT = 380


def life_name(plan: Demonstration) -> str:
    """The age at which a product's reliability falls to the claimed one."""
    return f"B{100 * (1 - plan.claim.reliability):.6g} life"


def _series(failures: int, number: int) -> Series:
    """The fifth colour is the markers'."""
    return Series(formatting.counted(failures, "failure"), **style.numbered(number + number // 4))


def _mark(figure: go.Figure, name: str, x: float, y: float) -> None:
    marker = {"color": style.PURPLE, "size": 12, "symbol": "diamond"}
    hover = "%{x:,.4~r}: %{y:,.4~r}"
    figure.add_scatter(x=[x], y=[y], name=name, mode="markers", marker=marker, hovertemplate=hover)


def _rule(figure: go.Figure, name: str, x: list[float], y: list[float]) -> None:
    look = {"color": style.GREY, "dash": "dot", "width": 1.6}
    figure.add_scatter(x=x, y=y, name=name, mode="lines", line=look, hoverinfo="skip")


def units_by_time(plan: Demonstration, unit: str = "") -> go.Figure:
    title = style.time_title(unit, "Test time for each unit")
    figure = style.new_figure(title, "Units on test", log_x=True, log_y=True, height=_HEIGHT)
    others = plan.alternatives()
    fewest, most = max(plan.units / 8, 1), 5 * max(other.units for other in others) + 10
    for number, other in enumerate(others):
        units = np.unique(np.geomspace(max(fewest, other.failures + 1), most, 80).round())
        times = plan.claim.test_time(units, plan.shape, other.failures)
        hover = "%{y:,} units for %{x:,.4~r}"
        figure.add_trace(line(_series(other.failures, number), times, units, hovertemplate=hover))
    times = np.concatenate([trace.x for trace in figure.data]).clip(1e-300, 1e300)
    first, last = max(times.min(), plan.test_time / 5), min(times.max(), plan.test_time * 5)
    _mark(figure, "This plan", plan.test_time, plan.units)
    return figure.update_layout(
        xaxis=log_axis(min(first, plan.test_time) / 1.05, max(last, plan.test_time) * 1.05),
        yaxis=log_axis(fewest / 1.15, most),
    )


def pass_chance(plan: Demonstration, unit: str = "", true_life: float | None = None) -> go.Figure:
    title = style.time_title(unit, f"True {life_name(plan)}")
    figure = style.new_figure(title, "Chance of passing (%)", log_x=True, height=_HEIGHT)
    others, marked = plan.alternatives(), [plan.claim.time, true_life or plan.claim.time]
    first = max(min(plan.life_to_pass(0.005), *marked) / 1.1, 1e-300)
    last = min(max(others[0].life_to_pass(0.95), *marked) * 1.1, 1e300)
    lives = np.geomspace(first, last, 160)
    for number, other in enumerate(others):
        chances, hover = 100 * other.pass_chance(lives), "%{x:,.4~r}: %{y:.3~g}%"
        figure.add_trace(line(_series(other.failures, number), lives, chances, hovertemplate=hover))
    _rule(figure, "Claim", [plan.claim.time] * 2, [0, 102])
    if true_life is not None:
        _mark(figure, "Given", true_life, 100 * float(plan.pass_chance(true_life)))
    return figure.update_layout(xaxis=log_axis(first, last), yaxis={"range": [0, 102]})


def precision_by_units(found: SampleSize) -> go.Figure:
    figure = style.new_figure("Units on test", "Within a factor of", log_x=True, height=_HEIGHT)
    first, last = max(found.formula_units / 4, 1), 6 * found.units
    units, hover = np.geomspace(first, last, 120), "%{x:,.0f} units: %{y:.3~f}"
    formula = Series("Large-sample formula")
    figure.add_trace(line(formula, units, found.formula_factor(units), hovertemplate=hover))
    _mark(figure, "This plan", found.units, found.factor)
    heights = {"range": [1, 1 + 2.5 * (found.factor - 1)]}
    return figure.update_layout(xaxis=log_axis(first, last), yaxis=heights)


def simulated_estimates(found: SampleSize) -> go.Figure:
    """The end bars also hold the estimates beyond them."""
    reach = 1.8 * math.log(found.factor)
    logs = np.log(found.ratios[found.ratios >= 0].clip(math.exp(-reach), math.exp(reach)))
    counts, edges = np.histogram(logs, 36, (-reach * 1.0001, reach * 1.0001))
    title = f"Estimated {found.target.label()} ÷ the true one"
    figure = style.new_figure(title, "Simulated tests", log_x=True, height=_HEIGHT)
    figure.add_scatter(
        x=np.exp(np.repeat(edges, 2)),
        y=np.pad(np.repeat(counts, 2), 1),
        name="Estimates",
        mode="lines",
        fill="tozeroy",
        fillcolor=style.translucent(style.BLUE, 0.4),
        line={"color": style.BLUE, "width": 1},
        hoverinfo="skip",
    )
    top, low, high = 1.08 * counts.max(), 1 / found.factor, found.factor
    _rule(figure, "Wanted", [low, low, math.nan, high, high], [0, top, math.nan, 0, top])
    ticks = found.factor ** np.array([-1.5, -1, -0.5, 0, 0.5, 1, 1.5])
    digits = 3 if found.factor > 1.05 else 5
    return figure.update_layout(
        xaxis={
            "range": [-reach / math.log(10), reach / math.log(10)],
            "tickvals": ticks.tolist(),
            "ticktext": [formatting.number(tick, digits) for tick in ticks],
        },
        yaxis={"range": [0, top]},
    )
