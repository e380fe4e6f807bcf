"""Survival, hazard, density and cumulative hazard against time, for any models and data."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from weibull_core.arrays import Floats
from weibull_core.charts import style
from weibull_core.charts.series import Series, band_traces, line
from weibull_core.estimation.nonparametric import Nonparametric, histogram

# Each key is the method of a distribution that gives the curve.
CURVES = {
    "sf": "Survival",
    "hazard": "Hazard",
    "pdf": "Density",
    "cumulative_hazard": "Cumulative hazard",
}
# The same curves, by the names that users give to `plot`.
CURVE_KINDS = {
    "survival": "sf",
    "hazard": "hazard",
    "density": "pdf",
    "cumulative_hazard": "cumulative_hazard",
}
FEWEST_FOR_HISTOGRAM = 10
_HOVER = "%{x:,.5~g}: %{y:.4~g}"


def time_grid(last_time: float) -> Floats:
    """Times from near zero to a little past the data, closer together at the start."""
    end = 1.05 * last_time
    return np.append(np.geomspace(end / 4000, end / 250, 12)[:-1], np.linspace(end / 250, end, 250))


def curve_chart(
    kind: str, series: Sequence[Series], times: Floats, unit: str = "", height: int = 340
) -> go.Figure:
    """Each series' `distribution`, `band` and `steps`. `kind` is a key of `CURVES`.

    A series of steps that has no name is called after its estimator.
    """
    observed = [trace for some in series if (trace := _observed(kind, some)) is not None]
    fitted = [
        line(some, times, getattr(some.distribution, kind)(times), hovertemplate=_HOVER)
        for some in series
        if some.distribution is not None
    ]
    top = 1.02 if kind == "sf" else _top(kind, series, fitted, observed, times)
    bands = [
        trace
        for some in series
        if some.band is not None
        for trace in band_traces(some, some.band.along, (-top, 10 * top))
    ]
    is_rate = kind in ("hazard", "pdf")
    title = style.rate_title(CURVES[kind], unit) if is_rate else CURVES[kind]
    figure = style.new_figure(style.time_title(unit), title, height=height)
    figure.add_traces([*bands, *observed, *fitted])
    bottom = _survival_floor(series, [*fitted, *observed]) if kind == "sf" else 0.0
    top = 1 + 0.02 * (1 - bottom) if kind == "sf" else top
    return figure.update_layout(
        showlegend=True, xaxis={"range": [0, times[-1]]}, yaxis={"range": [bottom, top]}
    )


def data_trace(kind: str, steps: Nonparametric) -> tuple[str, Floats, Floats] | None:
    """The name and outline of what the data alone say of a curve, if they say enough."""
    if kind in ("hazard", "pdf"):
        if steps.failures < FEWEST_FOR_HISTOGRAM or not len(steps.upper):
            return None
        edges, density, hazard = histogram(steps)
        bars = np.where(np.isfinite(hazard), hazard, 0) if kind == "hazard" else density
        outline = np.stack([np.append(0, bars), np.append(bars, 0)], axis=1).ravel()
        return "Histogram" if kind == "pdf" else "Observed rate", np.repeat(edges, 2), outline
    shown = style.thinned(len(steps.upper), 1000)
    level = getattr(steps, kind)
    # A step inside an interval is drawn as a slope, since the data do not say where it falls.
    corners = np.stack([steps.lower[shown], steps.upper[shown]], axis=1).ravel()
    levels = np.repeat(np.append(level(-1.0), level(steps.upper[shown])), 2)
    is_nelson = kind == "cumulative_hazard" and steps.method == "Kaplan-Meier"
    name = "Nelson-Aalen" if is_nelson else steps.method
    return name, np.concatenate([[steps.start], corners, [steps.end]]), levels


def _observed(kind: str, series: Series) -> go.Scatter | None:
    found = None if series.steps is None else data_trace(kind, series.steps)
    if found is None:
        return None
    estimator, x, y = found
    name = style.literal(series.name) or estimator
    return go.Scatter(
        x=x,
        y=np.where(np.isfinite(y), y, np.nan),
        mode="lines",
        name=name,
        legendgroup=name,
        showlegend=series.distribution is None,
        line={"color": series.colour, "width": 1.5},
        fill="tozeroy" if kind in ("hazard", "pdf") else None,
        fillcolor=style.translucent(series.colour, 0.1),
        hovertemplate=_HOVER,
    )


def _finite(values: Floats) -> Floats:
    return values[np.isfinite(values)]


def _top(
    kind: str,
    series: Sequence[Series],
    fitted: list[go.Scatter],
    observed: list[go.Scatter],
    times: Floats,
) -> float:
    """Room for the data and the curves, but not for a curve's run to infinity at either end."""
    highest = max((_finite(trace.y).max(initial=0) for trace in observed), default=0.0)
    middle = (times > 0.02 * times[-1]) & (times < (0.9 if kind == "hazard" else 0.96) * times[-1])
    for trace in fitted:
        usual = _finite(trace.y[middle]).max(initial=0)
        highest = max(highest, min(_finite(trace.y).max(initial=0), 1.5 * usual))
    banded = max((_finite(s.band.upper).max(initial=0) for s in series if s.band), default=0.0)
    return float(1.05 * np.clip(banded, highest, 1.8 * highest)) or 1.0


def _survival_floor(series: Sequence[Series], traces: list[go.Scatter]) -> float:
    """Zero, unless so few fail that the curve would lie flat along the top."""
    lowest = min((_finite(trace.y).min(initial=1) for trace in traces), default=0.0)
    banded = min((some.band.lower.min() for some in series if some.band), default=1.0)
    fall = 1.1 * np.clip(1 - banded, 1 - lowest, 3 * (1 - lowest))
    return float(1 - fall) if 0 < fall < 0.5 else 0.0
