"""The cost of replacing at each age, and the saving with its bounds."""

import math

import numpy as np
import plotly.graph_objects as go

from weibull_core import formatting
from weibull_core.analysis.bands import Band
from weibull_core.analysis.deciding.replacement import Replacement
from weibull_core.charts import style
from weibull_core.charts.series import Series, band_traces, line
from weibull_core.features.feature import Kinds

_HEIGHT = 360
_NAME = "Replace at this age"


def kinds(found: Replacement) -> Kinds:
    """Nothing can be saved from a cost of zero."""
    return {"cost": lambda: cost_curve(found)} | (
        {"saving": lambda: saving_curve(found)} if found.run_to_failure_cost_rate else {}
    )


def cost_curve(found: Replacement) -> go.Figure:
    rates, base = found.curve.rate(found.ages), found.run_to_failure_cost_rate
    top = 1.7 * base if found.age < math.inf else 2.5 * float(rates.min())
    figure = _figure(found, style.rate_title("Cost rate", found.unit))
    figure.add_trace(line(Series(_NAME), found.ages, rates, hovertemplate="%{x:,.4~r}: %{y:.4~g}"))
    _add_marks(figure, found, base, found.cost_rate, (-0.02 * top, top))
    return figure


def saving_curve(found: Replacement) -> go.Figure:
    savings, band = 100 * found.curve.saving(found.ages), found.band
    if band is not None:
        band = Band(band.along, 100 * band.lower, 100 * band.upper)
    top = 1.15 * max(savings.max(), 0 if band is None else band.upper.max(), 10)
    lowest = savings.max() if band is None else max(band.lower.max(), -top)
    bottom = min(-top / 3, 1.2 * lowest, 3 * np.median(savings) if found.age == math.inf else 0)
    series = Series(_NAME, band=band)
    figure = _figure(found, "Saving over running to failure (%)")
    figure.add_traces(band_traces(series, found.ages, (2 * bottom, 2 * top)))
    figure.add_trace(line(series, found.ages, savings, hovertemplate="%{x:,.4~r}: %{y:.3~g}%"))
    _add_marks(figure, found, 0.0, 100 * found.saving, (bottom, top))
    return figure


def _figure(found: Replacement, title: str) -> go.Figure:
    return style.new_figure(style.time_title(found.unit, "Replacement age"), title, height=_HEIGHT)


def _add_marks(
    figure: go.Figure, found: Replacement, base: float, best: float, heights: tuple[float, float]
) -> None:
    last = float(found.ages[-1])

    def rule(name: str, x: list[float], y: list[float], dash: str) -> None:
        look = {"color": style.GREY, "dash": dash, "width": 1.6}
        figure.add_scatter(x=x, y=y, name=name, mode="lines", line=look, hoverinfo="skip")

    rule("Run to failure", [0, last], [base, base], "dash")
    if found.last_seen < last:
        rule("Oldest seen", [found.last_seen] * 2, list(heights), "dot")
    if found.advice != "run_to_failure":
        figure.add_scatter(
            x=np.array([found.age]),
            y=np.array([best]),
            name="Best age",
            mode="markers",
            marker={
                "color": style.ORANGE,
                "size": 12,
                "symbol": "diamond" if found.advice == "replace" else "diamond-open",
            },
            hovertemplate=formatting.number(found.age),
        )
    figure.update_layout(xaxis={"range": [0, last]}, yaxis={"range": list(heights)})
