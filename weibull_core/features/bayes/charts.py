"""Priors, marginal and pairwise posteriors, and reliability with its credible band."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import plotly.graph_objects as go

from weibull_core.analysis.bands import Band
from weibull_core.arrays import Floats
from weibull_core.charts import style
from weibull_core.charts.curves import curve_chart
from weibull_core.charts.series import Series, line
from weibull_core.charts.ticks import log_axis
from weibull_core.estimation.nonparametric import Nonparametric
from weibull_core.inference.bayes.posterior import CredibleBand, Posterior, weighted_draws
from weibull_core.inference.bayes.priors import Prior
from weibull_core.inference.bayes.sampler import resampled
from weibull_core.inference.bayes.summary import quantiles
from weibull_core.models.distribution import Distribution
from weibull_core.models.failing import has_number
from weibull_core.models.parameter import Parameter

_BINS, _DRAWS = 48, 1500
_CURVES = style.BLUE, style.GREEN
_LOG_10 = float(np.log(10))


class _Scale(NamedTuple):
    """How a parameter is drawn between two coordinates: plainly, on a log axis, or as log₁₀."""

    parameter: Parameter
    low: float
    high: float

    @property
    def in_logs(self) -> bool:
        low, high = self.parameter.log_value(np.array([self.low, self.high]))
        wide = high - low > np.log(40) or max(-low, high) > 60
        return self.parameter.is_positive and bool(wide) and self.low > -np.inf

    @property
    def has_log_axis(self) -> bool:
        return self.in_logs and max(-self.low, self.high) < 60

    def position(self, coordinates: Floats) -> Floats:
        """In units that are even along the axis."""
        if self.in_logs:
            return self.parameter.log_value(coordinates) / _LOG_10
        return self.parameter.value(coordinates)

    def coordinate(self, positions: Floats) -> Floats:
        if self.in_logs and self.parameter.is_logged:
            return positions * _LOG_10
        return self.parameter.coordinates(10**positions if self.in_logs else positions)

    def shown(self, positions: Floats) -> Floats:
        return 10**positions if self.has_log_axis else positions

    def grid(self, count: int) -> Floats:
        first, last = self.position(np.array([self.low, self.high]))
        return np.linspace(first, last, count)

    def density(self, prior: Prior, positions: Floats) -> Floats:
        coordinates = self.coordinate(positions)
        per_value = prior.log_density(coordinates) - self.parameter.log_slope(coordinates)
        if self.in_logs:
            return np.exp(per_value + self.parameter.log_value(coordinates)) * _LOG_10
        return np.exp(per_value)

    def title(self, unit: str) -> str:
        if self.in_logs and not self.has_log_axis:
            return f"log₁₀ of {self.parameter.label}"
        return style.parameter_title(self.parameter, unit)

    def axis(self) -> dict[str, object]:
        first, last = self.shown(self.grid(2))
        if not self.has_log_axis:
            return {"range": [first, last]}
        ticks = log_axis(first, last) if last / first < 300 else {}
        return {"type": "log", "range": np.log10([first, last]).tolist()} | ticks

    def figure(self, unit: str, height: int) -> go.Figure:
        title = "Density per decade" if self.in_logs else "Density"
        figure = style.new_figure(self.title(unit), title, height=height)
        return figure.update_layout(xaxis=self.axis(), yaxis={"rangemode": "tozero"})


def _area(name: str, x: Floats, y: Floats, colour: str) -> go.Scatter:
    filled = {"fill": "tozeroy", "fillcolor": style.translucent(colour)}
    return line(Series(name, colour=colour), x, y, hovertemplate="%{x:.4~g}", **filled)


@np.errstate(all="ignore")
def prior_chart(prior: Prior, window: tuple[float, float], unit: str) -> go.Figure:
    """A proper prior over nearly all of its mass; a vague one over `window`, at any height."""
    if prior.is_vague:
        low, high = window[0] or window[1] / 30, window[1]
        low, high = prior.parameter.coordinates(np.array([low, high]))
    else:
        is_bounded = np.isfinite(prior.frozen.support()).all()
        tail = 0 if is_bounded else 0.002
        low, high = prior.quantile(np.array([tail, 1 - tail]))
        if prior.parameter.is_logged:
            low, high = (-np.inf if is_bounded else max(low, -700)), min(high, 700)
    scale = _Scale(prior.parameter, low, high)
    positions = scale.grid(241)
    density = scale.density(prior, positions)
    figure = scale.figure(unit, 150).update_layout(showlegend=False, margin={"t": 6})
    if len(ticks := figure.layout.xaxis.tickvals or ()) > 4:  # The plot is narrow.
        figure.update_xaxes(tickvals=ticks[::2], ticktext=figure.layout.xaxis.ticktext[::2])
    figure.add_trace(_area("Prior", scale.shown(positions), density, style.GREEN))
    return figure.update_yaxes(title_text="Density", showticklabels=False, showgrid=False)


def _posterior_scale(post: Posterior, name: str) -> tuple[_Scale, Floats]:
    coordinates, weights = weighted_draws(post)
    column = coordinates[:, post.model.index(name)]
    parameter = post.model.parameter(name)
    chances = np.array([0.001, 0.015, 0.75, 0.985, 0.999])
    low, early, third, late, high = quantiles(column, weights, chances)
    # A density that stays level down to zero reads best on a plain axis.
    if parameter.is_logged and high - third < 1.6 and high - low > 3 and abs(high) < 60:
        return _Scale(parameter, -np.inf, high), column
    # A long tail is cut short, but never a second mode.
    reach = (late - early) / 2
    return _Scale(parameter, max(low, early - reach), min(high, late + reach)), column


@np.errstate(all="ignore")
def marginal_chart(post: Posterior, prior: Prior, estimate: Distribution | None) -> go.Figure:
    name = prior.parameter.name
    scale, column = _posterior_scale(post, name)
    edges = scale.grid(_BINS + 1)
    mass = np.histogram(scale.position(column), edges, weights=weighted_draws(post)[1])[0]
    # Lightly smoothed, since a histogram of draws is ragged where the density is not.
    mass = np.convolve(np.pad(mass, 1, mode="edge"), [0.25, 0.5, 0.25], "valid")
    density, middles = mass / np.diff(edges), (edges[1:] + edges[:-1]) / 2
    figure = scale.figure(post.data.unit, 270)
    figure.add_trace(_area("Posterior", scale.shown(middles), density, style.BLUE))
    top = 1.15 * density.max()
    if not prior.is_vague:
        fine = scale.grid(200)
        drawn = Series("Prior", colour=style.GREEN, dash="dash")
        figure.add_trace(
            line(drawn, scale.shown(fine), scale.density(prior, fine), hoverinfo="skip")
        )
    if estimate is not None:
        at = scale.position(estimate.coordinates[[post.model.index(name)] * 2])
        if edges[0] <= at[0] <= edges[-1] and has_number(estimate, name):
            drawn = Series("MLE", colour=style.ORANGE, dash="dot")
            figure.add_trace(line(drawn, scale.shown(at), np.array([0, top]), hoverinfo="x"))
    return figure.update_layout(showlegend=True, yaxis={"range": [0, top]})


@np.errstate(all="ignore")
def pair_chart(post: Posterior, names: tuple[str, str], estimate: Distribution | None) -> go.Figure:
    """Equally likely draws, which show a thin or broken ridge as it is."""
    (x_scale, x), (y_scale, y) = (_posterior_scale(post, name) for name in names)
    picks = resampled(weighted_draws(post)[1], _DRAWS)[0]

    def markers(label: str, x: Floats, y: Floats, **marker: object) -> go.Scatter:
        return go.Scatter(
            x=x_scale.shown(x_scale.position(x)),
            y=y_scale.shown(y_scale.position(y)),
            mode="markers",
            name=label,
            marker=marker,
            hovertemplate="%{x:.4~g}, %{y:.4~g}",
        )

    figure = style.new_figure(*(s.title(post.data.unit) for s in (x_scale, y_scale)), height=330)
    colour = style.translucent(style.BLUE, 0.45)
    figure.add_trace(markers("Posterior draws", x[picks], y[picks], size=4, color=colour))
    if estimate is not None and all(has_number(estimate, name) for name in names):
        at_x, at_y = (estimate.coordinates[[post.model.index(name)]] for name in names)
        if x_scale.low <= at_x[0] <= x_scale.high and y_scale.low <= at_y[0] <= y_scale.high:
            figure.add_trace(markers("MLE", at_x, at_y, size=11, symbol="x", color=style.ORANGE))
    return figure.update_layout(showlegend=True, xaxis=x_scale.axis(), yaxis=y_scale.axis())


def reliability_chart(
    bands: Mapping[str, CredibleBand], steps: Nonparametric | None, unit: str
) -> go.Figure:
    """Each posterior's mean R(t) in its band, over what the data say with no model."""
    series = [
        Series(name, band=Band(band.times, band.lower, band.upper), colour=colour, dash=dash)
        for (name, band), colour, dash in zip(bands.items(), _CURVES, style.DASHES, strict=False)
    ]
    observed = [] if steps is None else [Series("", steps=steps, colour=style.DATA_COLOUR)]
    times = next(iter(bands.values())).times
    figure = curve_chart("sf", [*series, *observed], times, unit, height=380)
    for some, band in zip(series, bands.values(), strict=True):
        figure.add_trace(line(some, times, band.mean, hovertemplate="%{x:,.5~g}: %{y:.4~g}"))
    lowest = min(float(band.lower.min()) for band in bands.values())
    bottom = min(figure.layout.yaxis.range[0] if observed else 1, max(1 - 1.1 * (1 - lowest), 0))
    bottom = bottom if 0.5 < bottom < 1 else 0
    return figure.update_yaxes(title_text="Reliability", range=[bottom, 1.02 - 0.02 * bottom])
