"""The profile log-likelihood of one parameter."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import plotly.graph_objects as go
from scipy.special import chdtri

from weibull_core import formatting
from weibull_core.arrays import Floats
from weibull_core.charts import style
from weibull_core.charts.ticks import log_axis
from weibull_core.inference.profile_curve import ProfileCurve

_HOVER = "%{x:,.5~g}: %{y:,.3f}"


class Peak(NamedTuple):
    coordinate: float
    loglik: float


def profile_chart(curve: ProfileCurve, peaks: Sequence[Peak], level: float, unit: str) -> go.Figure:
    """The curve, its maxima from the highest down, and the height at which profile bounds lie."""
    parameter, (best, *others) = curve.parameter, peaks
    threshold = best.loglik - chdtri(1, 1 - level) / 2
    threshold_name = f"{formatting.percent(level)} profile bounds"
    logs = curve.coordinates[np.isfinite(curve.coordinates)]
    is_log = parameter.is_logged and np.ptp(logs) > 2 and not _needs_zero(curve)
    as_power = parameter.is_logged and not _needs_zero(curve) and np.abs(logs).max() > 200

    def position(coordinates: Floats) -> Floats:
        return coordinates / np.log(10) if as_power else parameter.value(coordinates)

    title = style.parameter_title(parameter, unit)
    if as_power:
        title = f"log₁₀ of {parameter.label}"
    figure = style.new_figure(title, "Log-likelihood", log_x=bool(is_log and not as_power))
    drawn = np.isfinite(curve.coordinates) | (not (is_log or as_power or parameter.may_be_never))
    x, y, spike = position(curve.coordinates[drawn]), curve.loglik[drawn], curve.is_spike[drawn]

    top = min(y.max(), best.loglik + (2 if spike[y.argmax()] else 102))
    bottom = max(y.min(), min(some.loglik for some in peaks) - 7)
    bottom, top = min(bottom, threshold), max(top, best.loglik)

    def add(name: str, xs: Floats, ys: Floats, **look: object) -> None:
        figure.add_scatter(x=xs, y=ys, name=name, hovertemplate=_HOVER, **look)

    solid = {"color": style.FIT_COLOUR, "width": 2.2}
    add("Profile", x, np.where(spike, np.nan, y), mode="lines", line=solid)
    joined = np.convolve(spike, [1, 1, 1])[1:-1] > 0
    if (spike & (y > bottom)).any():
        dotted = solid | {"dash": "dot"}
        add("Spike: never chosen", x, np.where(joined, y, np.nan), mode="lines", line=dotted)
    dashed = {"color": style.GREY, "dash": "dash", "width": 1.5}
    add(threshold_name, x[[0, -1]], np.full(2, threshold), mode="lines", line=dashed)
    for name, marked, symbol in (
        ("Estimate", [best], "circle"),
        ("Other maxima", others, "diamond"),
    ):
        if marked:
            # "Never" is marked at the end of the curve, which has levelled off by then.
            at = position(np.array([some.coordinate for some in marked]))
            at = np.where(at == np.inf, x[-1], at)
            marker = {"color": style.DATA_COLOUR, "size": 10, "symbol": symbol}
            add(name, at, np.array([some.loglik for some in marked]), mode="markers", marker=marker)
    margin = 0.06 * (top - bottom)
    if is_log and not as_power:
        figure.update_layout(xaxis=log_axis(x[0], x[-1]))
    return figure.update_layout(yaxis={"range": [bottom - margin, top + margin]})


def _needs_zero(curve: ProfileCurve) -> bool:
    """Whether the curve starts at 0, with no peak so near 0 that a plain axis would hide it."""
    near_zero = curve.coordinates < curve.coordinates[-1] - 4
    if curve.coordinates[0] > -np.inf:
        return False
    return bool(curve.loglik[near_zero].max() < curve.loglik[0] + 0.5)
