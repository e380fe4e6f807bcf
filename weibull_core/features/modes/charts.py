"""A system beside its modes, on probability paper and as hazards."""

from __future__ import annotations

from collections.abc import Callable

import plotly.graph_objects as go

from weibull_core import formatting
from weibull_core.analysis.modes import mode_curves
from weibull_core.charts import style
from weibull_core.charts.curves import curve_chart, time_grid
from weibull_core.charts.probability import probability_plot
from weibull_core.charts.series import Series
from weibull_core.data.life_data import LifeData
from weibull_core.estimation.failure_modes import System, as_only_mode
from weibull_core.estimation.ranks import Positions
from weibull_core.models.distribution import Distribution

Points = Callable[[LifeData, Distribution], Positions]
"""Gives the plotted points of some data, which with late entries depend on their fit."""

_HEIGHT, _LONGEST_NAME = 440, 28


def _mode_series(system: System, points: Points | None = None) -> list[Series]:
    data, found = system.data, []
    for place, (mode, curve) in enumerate(mode_curves(system).items()):
        own = None if points is None else points(as_only_mode(data, mode), curve)
        # Blue and a solid line are the system's.
        colour = style.COLOURS[1:][place % (len(style.COLOURS) - 1)]
        dash = style.DASHES[1:][place % (len(style.DASHES) - 1)]
        name = formatting.shortened(mode, _LONGEST_NAME)
        found.append(Series(name, curve, own, colour=colour, dash=dash))
    return found


def _whole(system: System, reduced: System | None) -> list[Series]:
    whole = [Series("System", system.distribution)]
    # With one mode left, the reduced system is that mode's own line.
    if reduced is None or len(reduced.acting) in (1, len(system.acting)):
        return whole
    gone = formatting.listed([mode for mode in system.acting if mode not in reduced.acting])
    name = f"Without {formatting.shortened(gone, _LONGEST_NAME)}"
    return [*whole, Series(name, reduced.distribution, colour=style.GREY)]


def on_paper(system: System, points: Points, reduced: System | None = None) -> go.Figure:
    first, *rest = _whole(system, reduced)
    if system.describes_pooled_rows:
        first = Series(first.name, system.distribution, points(system.data, system.distribution))
    series = [first, *rest, *_mode_series(system, points)]
    return probability_plot(series, system.data.unit, height=_HEIGHT)


def hazards(system: System, reduced: System | None = None) -> go.Figure:
    series = [*_whole(system, reduced), *_mode_series(system)]
    times = time_grid(system.data.last_time)
    return curve_chart("hazard", series, times, system.data.unit, _HEIGHT)
