"""Lower bounds on life from a shape that is known beforehand."""

from __future__ import annotations

from collections.abc import Sequence

from weibull_core import formatting
from weibull_core.charts import style
from weibull_core.charts.probability import probability_plot
from weibull_core.charts.series import Series
from weibull_core.estimation.weibayes import Weibayes, weibayes
from weibull_core.features.fit.settings import FitView
from weibull_core.inference.targets import BLife
from weibull_core.models.distribution import Distribution
from weibull_core.reports.blocks import Block, Cell, Chart, Lead, Notice, Number, Table, Text
from weibull_core.workspace.current_fit import BoundSettings
from weibull_core.workspace.observed import observed_points
from weibull_core.workspace.workspace import Workspace

_USUAL_SHAPES = (0.5, 1.0, 1.5, 2.0, 3.0, 5.0)


def conclusion(workspace: Workspace, notices: Sequence[Notice] = ()) -> list[Block]:
    data, shape = workspace.data, workspace.get(FitView).known_shape
    if shape is None:
        lead = "A shape known from similar units gives a lower bound on life."
        return [Lead(lead if data.failures else f"No unit has failed. {lead}"), *notices]
    found = _bound(workspace, shape)
    life = formatting.with_unit(float(found.lower.ppf(0.1)), data.unit)
    return [
        Lead(f"If the shape is {formatting.number(shape)}, the B10 life is at least {life}."),
        *notices,
        Text(
            f"That is a one-sided {formatting.percent(found.level)} Weibayes bound, from "
            f"{formatting.counted(data.failures, 'failure')} in "
            f"{formatting.counted(data.units, 'unit')}. It is only as good as the shape."
        ),
    ]


def details(workspace: Workspace) -> list[Block]:
    """The bounds at the user's shape and at others, and their line on Weibull paper."""
    data, known = workspace.data, workspace.get(FitView).known_shape
    shapes = sorted({*_USUAL_SHAPES, *([] if known is None else [known])})
    results = {shape: _bound(workspace, shape) for shape in shapes}
    rows = tuple(
        (
            Number(shape, formatting.number(shape) + (" (yours)" if shape == known else "")),
            *([] if found.estimate is None else [found.estimate.params["scale"]]),
            *_bounds(found.lower, data.last_time),
        )
        for shape, found in results.items()
    )
    columns = (
        "Shape (β)",
        *(["Scale (η), estimate"] if data.failures else []),
        "Scale (η) ≥",
        "B1 life ≥",
        "B10 life ≥",
        f"Reliability at {formatting.with_unit(data.last_time, data.unit)} ≥",
    )
    level = formatting.percent(workspace.get(BoundSettings).level)
    caption = (
        f"One-sided {level} lower bounds from χ², for a two-parameter Weibull whatever model is "
        "chosen. A shape of 1 is random failure."
    )
    table = Table("Weibayes lower bounds, by assumed shape", columns, rows, caption)
    if known is None:
        return [table]
    found = results[known]
    series = lines(found)
    if found.estimate is not None:
        points = observed_points(workspace, found.estimate)
        series.append(Series("Data", points=points, colour=style.DATA_COLOUR))
    return [table, Chart("Weibayes line", probability_plot(series, data.unit, height=400))]


def lines(found: Weibayes) -> list[Series]:
    bound = Series(
        f"{formatting.percent(found.level)} lower bound on life", found.lower, dash="dash"
    )
    return [bound] if found.estimate is None else [bound, Series("Estimate", found.estimate)]


def _bound(workspace: Workspace, shape: float) -> Weibayes:
    return workspace.cached(weibayes, workspace.data, shape, workspace.get(BoundSettings).level)


def _bounds(lower: Distribution, age: float) -> list[Cell]:
    lives = [float(BLife(percent).value(lower)) for percent in (1, 10)]
    reliability = float(lower.sf(age))
    return [lower.params["scale"], *lives, Number(reliability, formatting.percent(reliability))]
