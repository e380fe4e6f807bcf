"""Second opinions on a fit: its profile likelihood, and the other methods' estimates."""

from __future__ import annotations

import math
from dataclasses import replace

from weibull_core import formatting
from weibull_core.charts import style
from weibull_core.charts.probability import probability_plot
from weibull_core.charts.series import Series
from weibull_core.errors import FitError
from weibull_core.estimation.fitting import GRAPHICAL_METHODS, METHODS
from weibull_core.estimation.ranks import POSITIONS
from weibull_core.estimation.result import Fit
from weibull_core.features.fit.charts_profile import Peak, profile_chart
from weibull_core.features.fit.content_estimates import B10
from weibull_core.features.fit.settings import current_paper, profiled_parameter
from weibull_core.inference.profile_curve import profile_curve
from weibull_core.reports.blocks import Block, Cell, Chart, Table, Text
from weibull_core.reports.cells import decimals, is_never, parameter_cell, target_cell
from weibull_core.workspace.current_fit import (
    BoundSettings,
    FitSettings,
    current_fit,
    current_methods,
    fit_with,
)
from weibull_core.workspace.observed import observed_points
from weibull_core.workspace.workspace import Workspace


def maxima(workspace: Workspace) -> tuple[Fit, ...]:
    """Every maximum of the chosen model's likelihood, highest first."""
    best = current_fit(workspace.put(workspace.get(FitSettings).at_best_maximum()), "mle")
    return best, *best.other_maxima


def _peak(fitted: Fit, name: str) -> Peak:
    """A parameter of no effect has a height, but no place to mark."""
    is_idle = name in fitted.model.idle(fitted.coordinates)
    return Peak(
        math.nan if is_idle else fitted.coordinates[fitted.model.index(name)], fitted.loglik
    )


def profile(workspace: Workspace) -> list[Block]:
    found = maxima(workspace)
    best, level = found[0], workspace.get(BoundSettings).level
    name = profiled_parameter(workspace, best)
    if not name:
        return [Text("Every parameter is fixed, so there is no profile.")]
    peaks = [_peak(some, name) for some in found]
    curve = workspace.cached(profile_curve, best, name)
    figure = profile_chart(curve, peaks, level, workspace.data.unit)
    caption = (
        f"The best log-likelihood with {name} held at each value. One sharp peak means that the "
        "data settle it. A level stretch is a ridge, along which they do not, and a second peak "
        "is a rival fit. A dotted stretch is a spike: density piled on one or two failures."
    )
    if is_never(best.distribution, name):
        caption += " The estimate is “never”, marked at the right-hand end."
    blocks: list[Block] = [Chart(f"Profile log-likelihood of {name}", figure, caption)]
    if len(found) > 1:
        rows = [("Best" if i == 0 else f"Other {i}", some) for i, some in enumerate(found)]
        blocks.append(_fits_table("Maxima of the likelihood", "Maximum", rows))
    return blocks


def methods(workspace: Workspace) -> list[Block]:
    """Every method that suits the model, side by side. One that cannot fit says why."""
    settings = workspace.get(FitSettings).at_best_maximum()
    fits, refusals = [], dict[str, list[str]]()
    for method in current_methods(workspace):
        try:
            fits.append((METHODS[method], fit_with(workspace, replace(settings, method=method))))
        except FitError as error:
            refusals.setdefault(str(error), []).append(METHODS[method])
    reasons: list[Block] = [
        Text(f"{formatting.listed(names)}: no estimate. {reason}", small=True)
        for reason, names in refusals.items()
    ]
    if not fits:
        return reasons
    caption = "Where the methods differ widely, the data are few or the model does not suit them."
    if any(some.method in GRAPHICAL_METHODS for _, some in fits):
        caption += f" The graphical methods use {POSITIONS[settings.positions]}."
    points = observed_points(workspace, fits[0][1].distribution)
    series = [
        Series(name, some.distribution, **style.numbered(i)) for i, (name, some) in enumerate(fits)
    ]
    series.append(Series("Data", points=points, colour=style.GREY))
    figure = probability_plot(series, workspace.data.unit, current_paper(workspace))
    table = _fits_table("The methods side by side", "Method", fits, caption)
    return [table, *reasons, Chart("Each method's curve", figure)]


def _fits_table(title: str, first: str, fits: list[tuple[str, Fit]], caption: str = "") -> Table:
    def row(name: str, fitted: Fit) -> tuple[Cell, ...]:
        estimate = fitted.distribution
        values = (parameter_cell(estimate, parameter) for parameter in fitted.params)
        return name, *values, target_cell(estimate, B10), decimals(fitted.loglik), fitted.status

    labels = (parameter.label for parameter in fits[0][1].model.parameters)
    columns = (first, *labels, B10.label(), "Log-likelihood", "Status")
    return Table(title, columns, tuple(row(*each) for each in fits), caption)
