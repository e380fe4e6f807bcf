"""A regression's charts with their bands and captions, for the page, the report and `plot`."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np
from scipy.interpolate import PchipInterpolator

from weibull_core import formatting
from weibull_core.analysis.bands import Band
from weibull_core.analysis.stress.result import RegressionFit
from weibull_core.charts import style
from weibull_core.charts.probability import percent_range, probability_plot
from weibull_core.charts.series import Series
from weibull_core.errors import FitError
from weibull_core.estimation.probability_paper import PAPERS, paper_for
from weibull_core.features.feature import Kinds
from weibull_core.features.fit.bands import current_band, for_bands, percent_nodes
from weibull_core.features.stress import charts
from weibull_core.features.stress.results import life_asked
from weibull_core.features.stress.settings import StressView
from weibull_core.inference.stress_targets import LifeAlongStress
from weibull_core.inference.targets import BLife
from weibull_core.models.terms import Term
from weibull_core.reports.blocks import Chart
from weibull_core.reports.cells import bounds_name
from weibull_core.workspace.current_fit import BoundSettings, FitSettings, current_bounds
from weibull_core.workspace.observed import observed_points
from weibull_core.workspace.workspace import Origin, Workspace

_NODES = 7


def _paper(fit: RegressionFit) -> str:
    """Lives that differ by orders of magnitude need a logarithmic axis."""
    paper = paper_for(fit.scaling.base.name)
    return paper if PAPERS[paper].log_time else "weibull"


def levels_plot(workspace: Workspace, fit: RegressionFit) -> Chart:
    positions, series = workspace.get(FitSettings).positions, []
    for level, rows in charts.level_parts(fit):
        alone = Workspace(rows, Origin("")).put(FitSettings(positions=positions))
        points = observed_points(alone, level.distribution) if rows.failures else None
        series.append(replace(level, points=points))
    percents = percent_range([some.points for some in series if some.points is not None])
    if charts.has_few_levels(fit):
        caption = f"The levels are those of {' / '.join(fit.use)}."
    else:
        caption = (
            "The rows are merged into ranges of like stress, harshest first, and each row is "
            "carried to the middle of its range."
        )
    if any(some.dash == "dot" for some in series):
        caption += " A dotted line has no failures."
    nodes, along = (percent_nodes(*percents, count) for count in (_NODES, 100))
    try:
        band, found = current_band(workspace, fit, BLife(10), nodes, along)
    except FitError as error:
        band, caption = None, f"{caption} No band: {error}"
    else:
        caption += f" Band: pointwise {bounds_name(found, workspace.get(BoundSettings))}."
    in_use = Series(charts.IN_USE, fit.distribution)
    if tested := [some for some in series if some.colour == style.FIT_COLOUR]:
        in_use, series = tested[0], [some for some in series if some is not tested[0]]
    in_use = replace(in_use, band=band)
    spanned = fit.distribution.ppf(np.array([percents[0], min(percents[1], 63)]) / 100)
    paper = _paper(fit)
    figure = probability_plot([in_use, *series], fit.data.unit, paper, charts.HEIGHT, spanned)
    return Chart(f"Each level on {PAPERS[paper].title} paper", figure, caption)


def term_drawn(workspace: Workspace, fit: RegressionFit) -> Term:
    terms, wanted = fit.scaling.relationship.terms, workspace.get(StressView).along
    return min(terms, key=lambda term: (term.column != wanted, term.is_factor))


def life_stress_plot(workspace: Workspace, fit: RegressionFit, term: Term) -> Chart:
    axis, life = charts.StressAxis(fit, term), life_asked(workspace)
    band, said = None, []
    if others := [column for column in fit.use if column != term.column]:
        said.append(
            f"Lines and points are carried to the use value of {formatting.listed(others)}."
        )
    if not term.is_factor:
        try:
            band, name = _band_along(workspace, fit, axis, life)
        except FitError as error:
            said.append(f"No band: {error}")
        else:
            said.append(f"Band: pointwise {name} on the {life.label()}.")
    figure = charts.life_stress_chart(fit, axis, life, band)
    return Chart(f"Life against {term.column}", figure, " ".join(said))


@np.errstate(all="ignore")
def _band_along(
    workspace: Workspace, fit: RegressionFit, axis: charts.StressAxis, life: BLife
) -> tuple[Band, str]:
    target, nodes = LifeAlongStress(life, axis.term.column), axis.grid[:: len(axis.grid) // 6]
    found = current_bounds(for_bands(workspace), fit, target, tuple(nodes.tolist()))
    chosen, estimate = workspace.get(BoundSettings), target.linked(fit.distribution, axis.grid)
    offsets = np.nan_to_num(found.linked - target.linked(fit.distribution, nodes)).clip(-300, 300)
    sides = chosen.side != "upper", chosen.side != "lower"
    offsets = np.where(np.array(sides)[:, None], offsets, 0)
    between = PchipInterpolator(axis.place(nodes), offsets, axis=1)(axis.place(axis.grid))
    lower, upper = np.exp(estimate + between)
    return Band(axis.grid, lower, upper, sides), bounds_name(found, chosen)


def residual_plots(workspace: Workspace, fit: RegressionFit) -> list[Chart]:
    points = observed_points(workspace, fit.distribution)
    series = [
        Series(fit.scaling.base.title, fit.distribution),
        Series("All levels", points=points, colour=style.DATA_COLOUR),
    ]
    return [
        Chart(
            "All rows, carried to the use condition",
            probability_plot(series, fit.data.unit, _paper(fit), 420),
            "A bend speaks against the distribution. The points allow for the running units.",
        ),
        Chart(
            "Residuals against fitted life",
            charts.residual_chart(fit),
            "A trend speaks against the terms, and a changing spread against the common shape. "
            "A running unit's life lies somewhere above its mark.",
        ),
    ]


def of_regression(fit: RegressionFit) -> Kinds:
    workspace = Workspace(fit.data, Origin(""))

    def along(term: Term) -> Chart:
        return life_stress_plot(workspace, fit, term)

    drawn = {
        "levels": partial(levels_plot, workspace, fit),
        "life_stress": partial(along, term_drawn(workspace, fit)),
        "residuals": lambda: residual_plots(workspace, fit)[1],
    }
    if len(terms := fit.scaling.relationship.terms) > 1:
        drawn |= {f"life_stress:{term.column}": partial(along, term) for term in terms}
    return {kind: partial(lambda chart: chart().figure, chart) for kind, chart in drawn.items()}
