"""A regression's figures: the levels on paper, life against one stress, and the residuals."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import plotly.graph_objects as go

from weibull_core import formatting
from weibull_core.analysis.bands import Band
from weibull_core.analysis.stress.checks import bands_of
from weibull_core.analysis.stress.result import RegressionFit
from weibull_core.arrays import Floats
from weibull_core.charts import style
from weibull_core.charts.series import Series, band_traces, line
from weibull_core.charts.ticks import log_axis, log_ticks
from weibull_core.data.life_data import LifeData
from weibull_core.estimation.regression import log_factors
from weibull_core.inference.stress_targets import LifeAlongStress
from weibull_core.inference.targets import BLife
from weibull_core.models.distribution import Distribution
from weibull_core.models.terms import TEMPERATURE_UNITS, THERMAL, Condition, Term, value_text

HEIGHT, IN_USE = 470, "In use"
_MOST_LEVELS_DRAWN = 12
_LEVEL_COLOURS = style.COLOURS[1:]
_HOVER = "%{customdata}: %{y:,.5~g}"


def has_few_levels(fit: RegressionFit) -> bool:
    return len(fit.checks.levels) <= _MOST_LEVELS_DRAWN


def level_parts(fit: RegressionFit) -> Iterator[tuple[Series, LifeData]]:
    """Each level's fitted line and its rows. Many levels are merged into ranges of like life."""
    levels, factors = fit.checks.levels, log_factors(fit)
    of_row = levels.of_row if has_few_levels(fit) else bands_of(fit)
    for number, part in enumerate(np.unique(of_row[fit.data.count > 0]).tolist()):
        own = of_row == part
        middle = float(np.median(factors[own]))
        if has_few_levels(fit):
            name = _level_name(fit, levels.condition(part))
        else:
            name = f"Range {number + 1}"
        life = Distribution(fit.model, fit.model.stretched(fit.coordinates, middle))
        rows = fit.data.select(own).stretched(middle - factors[own])
        colour = _LEVEL_COLOURS[number % len(_LEVEL_COLOURS)]
        dash = "dot" if not rows.failures else "solid" if number < len(_LEVEL_COLOURS) else "dash"
        name = formatting.shortened(name, 30)
        if has_few_levels(fit) and levels.condition(part) == fit.use:
            name, colour, dash = f"{name} ({IN_USE.lower()})", style.FIT_COLOUR, "solid"
        yield Series(name, life, colour=colour, dash=dash), rows


def _level_name(fit: RegressionFit, condition: Condition) -> str:
    return " / ".join(
        f"{value_text(condition[term.column])} {TEMPERATURE_UNITS.get(term.unit, '')}".strip()
        for term in fit.scaling.relationship.terms
    )


class StressAxis:
    """One column on its term's own scale, with the harsher end of a temperature on the right."""

    def __init__(self, fit: RegressionFit, term: Term) -> None:
        self.term, self.use = term, fit.use[term.column]
        self.values = fit.scaling.relationship.read(fit.data.covariates)[term.column]
        if term.is_factor:
            self.grid = np.array(term.levels, self.values.dtype)
            return
        ends = np.append(self.values, self.use)
        low, high = ends.min(), ends.max()
        self.grid = (np.geomspace if term.kind == "power" else np.linspace)(low, high, 49)

    def place(self, values: Floats) -> Floats:
        if self.term.is_factor:
            return np.searchsorted(self.grid, values).astype(float)
        (x,) = self.term.x({self.term.column: values})
        return -x if self.term.kind in THERMAL else x

    def layout(self) -> dict[str, object]:
        term, (first, last) = self.term, self.place(self.grid[[0, -1]])
        if term.is_factor:
            ticks = self.grid
        elif term.kind == "power":
            ticks = 10 ** log_ticks(*np.log10(self.grid[[0, -1]]) + np.array([-1e-9, 1e-9]))[0]
        else:
            step = formatting.round_step((self.grid[-1] - self.grid[0]) / 8)
            ticks = step * np.arange(np.ceil(self.grid[0] / step), self.grid[-1] / step + 1e-9)
        margin = 0.5 if term.is_factor else (last - first) / 20
        texts = [formatting.shortened(value_text(tick), 16) for tick in ticks.tolist()]
        return {
            "range": [first - margin, last + margin],
            "tickvals": self.place(ticks).tolist(),
            "ticktext": list(map(style.literal, texts)),
        }

    @property
    def title(self) -> str:
        if self.term.kind in THERMAL:
            return f"{self.term.column}, in {TEMPERATURE_UNITS[self.term.unit]} (Arrhenius scale)"
        return f"{self.term.column} (log scale)" if self.term.kind == "power" else self.term.column


@np.errstate(all="ignore")
def life_stress_chart(
    fit: RegressionFit, axis: StressAxis, life: BLife, band: Band | None
) -> go.Figure:
    """B-life lines along one column, with the rows carried to use in all the others."""
    column, places = axis.term.column, axis.place(axis.grid)
    unit = fit.data.unit
    figure = style.new_figure(
        style.literal(axis.title), style.time_title(unit), log_y=True, height=HEIGHT
    )
    lines = {
        percent: np.exp(LifeAlongStress(BLife(percent), column).linked(fit.distribution, axis.grid))
        for percent in sorted({life.percent, 50, 90})
    }
    along = LifeAlongStress(life, column).design(fit.model, axis.values)
    rows = fit.sample.stretched(fit.scaling.log_factor(along, fit.coordinates))
    shown = np.concatenate([_ages(rows)[rows.count > 0], *lines.values()])
    shown = shown[(shown > 1e-300) & (shown < 1e300)]
    low, high = shown.min() / 1.6, shown.max() * 1.6
    for (percent, lives), dash in zip(lines.items(), style.DASHES, strict=False):
        is_asked = percent == life.percent
        colour = style.FIT_COLOUR if is_asked else style.GREY
        series = Series(f"B{percent:g}", band=band if is_asked else None, colour=colour, dash=dash)
        if series.band is not None:
            figure.add_traces(
                band_traces(series, axis.place(series.band.along), (low / 9, high * 9))
            )
        labels = [
            formatting.number(v) if isinstance(v, float) else style.literal(v) for v in axis.grid
        ]
        figure.add_trace(line(series, places, lives, customdata=labels, hovertemplate=_HOVER))
    figure.add_traces(list(_row_markers(rows, axis.place(axis.values), _ages(rows))))
    figure.add_scatter(
        x=np.repeat(axis.place(np.array([axis.use], axis.grid.dtype)), 2),
        y=[low, high],
        mode="lines",
        name=IN_USE,
        line={"color": style.GREEN, "dash": "dot", "width": 1.5},
        hoverinfo="name",
    )
    return figure.update_layout(xaxis=axis.layout(), yaxis=log_axis(low, high))


@np.errstate(all="ignore")
def residual_chart(fit: RegressionFit) -> go.Figure:
    """Each row's age over its fitted median, against that median."""
    rows, median = fit.sample, float(fit.distribution.median())
    typical = median if median < np.inf else rows.last_time
    title = "Fitted median life" if median < np.inf else "Fitted life"
    lives, ratios = typical * np.exp(log_factors(fit).clip(-600, 600)), _ages(rows) / typical
    shown = (rows.count > 0) & (ratios > 1e-6 * ratios[~rows.is_running].min())
    figure = style.new_figure(
        style.time_title(rows.unit, title), f"Age ÷ {title.lower()}", log_x=True, log_y=True
    )
    ends = np.array([lives[shown].min() / 1.5, lives[shown].max() * 1.5])
    heights = fit.distribution.ppf([0.1, 0.5, 0.9]) / typical
    for percent, height, dash in zip((10, 50, 90), heights, style.DASHES, strict=False):
        series = Series(f"B{percent}", colour=style.GREY, dash=dash)
        figure.add_trace(line(series, ends, np.full(2, height), hoverinfo="name"))
    figure.add_traces(list(_row_markers(rows.select(shown), lives[shown], ratios[shown])))
    spread = np.append(ratios[shown], heights[np.isfinite(heights)])
    upward = log_axis(spread.min() / 1.5, spread.max() * 1.5)
    return figure.update_layout(xaxis=log_axis(*ends), yaxis=upward)


def _ages(rows: LifeData) -> Floats:
    """Where each row is drawn: an interval at its middle, and one from new at its end."""
    middle = np.sqrt(rows.lower) * np.sqrt(rows.last_ages)
    return np.where(rows.is_interval & (rows.lower == 0), rows.upper, middle)


def _row_markers(rows: LifeData, x: Floats, y: Floats) -> Iterator[go.Scatter]:
    before = rows.is_interval & (rows.lower == 0)
    kinds = (
        ("Failed", rows.is_exact, "circle", style.DATA_COLOUR),
        ("Failed in an interval", rows.is_interval & ~before, "diamond", style.DATA_COLOUR),
        ("Failed by then", before, "triangle-down", style.DATA_COLOUR),
        ("Running", rows.is_running, "triangle-up-open", style.PURPLE),
    )
    for name, kind, symbol, colour in kinds:
        kept = kind & (rows.count > 0) & (y > 0)
        if not kept.any():
            continue
        places, tie = np.unique(y[kept] + 1j * x[kept], return_inverse=True)
        units, drawn = np.bincount(tie, rows.count[kept]), style.thinned(len(places))
        yield go.Scatter(
            x=places.imag[drawn],
            y=places.real[drawn],
            customdata=units[drawn],
            hovertemplate="%{customdata:,} at %{y:,.5~g}",
            mode="markers",
            name=name,
            marker={"color": colour, "symbol": symbol, "size": 9 if len(drawn) < 100 else 5},
        )
