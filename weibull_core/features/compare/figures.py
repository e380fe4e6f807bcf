"""Several models, or several groups, on one chart."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import plotly.graph_objects as go

from weibull_core.analysis.comparing.groups import GroupComparison
from weibull_core.analysis.comparing.ranking import Comparison
from weibull_core.charts import style
from weibull_core.charts.curves import CURVE_KINDS, curve_chart, time_grid
from weibull_core.charts.probability import probability_plot
from weibull_core.charts.series import Series
from weibull_core.errors import FitError
from weibull_core.estimation.probability_paper import paper_for
from weibull_core.estimation.ranks import Positions
from weibull_core.estimation.result import Fit
from weibull_core.features.compare.results import drawn_groups, drawn_models
from weibull_core.features.feature import Kinds
from weibull_core.features.regions.charts import overlay
from weibull_core.formatting import group_name
from weibull_core.inference.regions import Region, region
from weibull_core.workspace.current_fit import BoundSettings, FitSettings
from weibull_core.workspace.observed import observed_points, observed_steps
from weibull_core.workspace.workspace import Origin, Workspace

HEIGHT = 440


def models_on_paper(workspace: Workspace, found: Comparison) -> go.Figure:
    points = observed_points(workspace, _best(found).distribution)
    series = [*_curves(workspace, found), Series("Data", points=points, colour=style.GREY)]
    return probability_plot(series, workspace.data.unit, height=HEIGHT)


def models_over_time(workspace: Workspace, found: Comparison, curve: str) -> go.Figure:
    data, steps = workspace.data, observed_steps(workspace, _best(found).distribution)
    series = [*_curves(workspace, found), Series("", steps=steps, colour=style.GREY)]
    return curve_chart(curve, series, time_grid(data.last_time), data.unit, HEIGHT)


def _best(found: Comparison) -> Fit:
    return next(iter(found.fits.values()))


def _curves(workspace: Workspace, found: Comparison) -> list[Series]:
    fits = (found.fits[name] for name in drawn_models(workspace, found))
    return [
        Series(fit.model.title, fit.distribution, **style.numbered(place))
        for place, fit in enumerate(fits)
    ]


def groups_on_paper(workspace: Workspace, found: GroupComparison) -> go.Figure:
    positions = workspace.get(FitSettings).positions
    series = [
        Series(
            group_name(label),
            found.fits[label].distribution,
            workspace.cached(_points, found.fits[label], positions),
            **style.numbered(place),
        )
        for place, label in enumerate(drawn_groups(workspace, found))
    ]
    return probability_plot(series, workspace.data.unit, paper_for(found.model.name), HEIGHT)


def _points(fit: Fit, positions: str) -> Positions:
    alone = Workspace(fit.data, Origin("")).put(FitSettings(positions=positions))
    return observed_points(alone, fit.distribution)


def group_regions(
    workspace: Workspace, found: GroupComparison
) -> tuple[dict[str, Region], list[str]]:
    """The drawn groups' regions by name, and the names of those that have none."""
    names, level = found.model.names, workspace.get(BoundSettings).level
    regions, missing = {}, []
    for label in drawn_groups(workspace, found) if len(names) == 2 else ():
        try:
            regions[group_name(label)] = workspace.cached(region, found.fits[label], names, level)
        except FitError:
            missing.append(group_name(label))
    return regions, missing


def _of_models(found: Comparison) -> Kinds:
    workspace = Workspace(_best(found).data, Origin(""))
    return {"probability": partial(models_on_paper, workspace, found)} | {
        kind: partial(models_over_time, workspace, found, curve)
        for kind, curve in CURVE_KINDS.items()
    }


def _of_groups(found: GroupComparison) -> Kinds:
    workspace = Workspace(found.pooled.data, Origin(""))

    def paper() -> go.Figure:
        if not found.fits:
            raise FitError("No group can be fitted alone. Plot the `pooled` fit instead.")
        return groups_on_paper(workspace, found)

    def regions() -> go.Figure:
        drawn, _ = group_regions(workspace, found)
        if not drawn:
            raise FitError("No group has a region of two parameters. Plot the usual kind instead.")
        return overlay(drawn, workspace.data.unit)

    return {"probability": paper, "regions": regions}


BY_RESULT: dict[type, Callable[[Any], Kinds]] = {
    Comparison: _of_models,
    GroupComparison: _of_groups,
}
