"""The answer first: a sentence, every warning, the probability plot and the estimates."""

from __future__ import annotations

import math
from dataclasses import dataclass

from weibull_core import formatting
from weibull_core.analysis.advice.cautions import cautions
from weibull_core.analysis.bands import Band
from weibull_core.analysis.components import in_words
from weibull_core.charts import style
from weibull_core.charts.probability import (
    component_series,
    mark_weak_share,
    probability_plot,
)
from weibull_core.charts.series import Series
from weibull_core.errors import FitError
from weibull_core.estimation.fitting import METHODS
from weibull_core.estimation.probability_paper import PAPERS
from weibull_core.estimation.ranks import has_ranks
from weibull_core.estimation.result import Fit
from weibull_core.features.fit import content_estimates
from weibull_core.features.fit.bands import current_band, for_bands, paper_band
from weibull_core.features.fit.content_estimates import B10
from weibull_core.features.fit.settings import current_paper
from weibull_core.features.fit.verdict import Verdict, described, verdict
from weibull_core.models.failing import failing_share
from weibull_core.models.regression import scaling_of
from weibull_core.models.terms import condition_text
from weibull_core.notes import Note
from weibull_core.reports.blocks import Block, Chart, Formula, Lead, Notice, Text
from weibull_core.reports.cells import bounds_name, is_never
from weibull_core.reports.urgency import most_urgent_first
from weibull_core.workspace.current_fit import (
    BoundSettings,
    FitSettings,
    current_bounds,
    current_fit,
    has_bounds,
    mle_or_none,
)
from weibull_core.workspace.observed import observed_points, observed_steps
from weibull_core.workspace.workspace import Workspace


@dataclass(frozen=True)
class Conclusion:
    lead: Lead
    reasons: Text
    cautions: tuple[Notice, ...]

    @property
    def blocks(self) -> tuple[Block, ...]:
        return self.lead, self.reasons, *self.cautions


@dataclass(frozen=True)
class Overview:
    conclusion: tuple[Block, ...]
    plot: Chart
    estimates: tuple[Block, ...]


def is_ready(workspace: Workspace) -> bool:
    """Whether the slow bounds have been found already."""
    mle = mle_or_none(workspace)
    if mle is None or not mle.free:
        return True
    points = observed_points(workspace, current_fit(workspace).distribution)
    asked, target, nodes, _ = paper_band(workspace, mle, points)
    return has_bounds(for_bands(asked), mle, target, tuple(nodes.tolist()))


def overview(workspace: Workspace, with_bounds: bool = True) -> Overview:
    fitted, mle = current_fit(workspace), mle_or_none(workspace)
    return Overview(
        conclusion(workspace, with_bounds).blocks,
        probability_chart(workspace, fitted, mle, with_bounds),
        estimates(workspace, with_bounds),
    )


def conclusion(workspace: Workspace, with_bounds: bool = True) -> Conclusion:
    """Without bounds it is quick, and its sentence describes the curve but claims nothing."""
    fitted = current_fit(workspace)
    said = verdict(workspace, fitted) if with_bounds else Verdict(f"{described(fitted)}.")
    life = _life_sentence(workspace, fitted, with_bounds)
    parts = in_words(fitted.distribution, workspace.data.unit)
    return Conclusion(
        Lead(said.headline),
        Text(" ".join(filter(None, [said.reason, parts, life]))),
        tuple(_warnings(workspace, fitted, with_bounds)),
    )


def estimates(workspace: Workspace, with_bounds: bool = True) -> tuple[Block, ...]:
    """The estimates, and the fit's status in plain words."""
    fitted = current_fit(workspace)
    tables = content_estimates.estimates(workspace, fitted, mle_or_none(workspace), with_bounds)
    status = content_estimates.status_text(fitted)
    if _is_lower_maximum(workspace, fitted):
        status = Text("A lower maximum of the likelihood, shown at your request.")
    return *tables, status


def model_blocks(fitted: Fit) -> tuple[Block, ...]:
    """The formula, what its symbols mean, and the information criteria."""
    model = fitted.model
    meanings = "; ".join(f"{p.symbol}: {p.meaning}" for p in model.parameters)
    return (
        Formula.of(model),
        Text(f"{model.full_title}. {meanings}.", small=True),
        content_estimates.criteria(fitted),
    )


def fitted_series(fitted: Fit, mle: Fit | None, band: Band | None) -> list[Series]:
    """The fit with its band. For another method, the band goes with the likelihood's own curve."""
    if mle is None or mle is fitted:
        return [Series(fitted.model.title, fitted.distribution, band=band)]
    beside = Series(METHODS["mle"], mle.distribution, band=band, dash="dash")
    return [beside, Series(METHODS[fitted.method], fitted.distribution, colour=style.GREEN)]


def rows_caption(workspace: Workspace, fitted: Fit) -> str:
    """What the drawn data owe to the fit."""
    rows = fitted.sample
    said = "" if rows is fitted.data else " The fit carries each row to the use condition."
    start = float(rows.entry[rows.count > 0].min()) if rows.is_truncated else 0
    if not start:
        return said
    age = formatting.with_unit(start, workspace.data.unit)
    return (
        f"{said} No unit was watched before {age}, so the share failed by then comes from the fit."
    )


def _is_lower_maximum(workspace: Workspace, fitted: Fit) -> bool:
    best = workspace.put(workspace.get(FitSettings).at_best_maximum())
    return fitted is not current_fit(best)


def _warnings(workspace: Workspace, fitted: Fit, with_rivals: bool) -> list[Notice]:
    said: list[str] = [*(workspace.cached(cautions, fitted) if with_rivals else fitted.notes)]
    if _is_lower_maximum(workspace, fitted):
        text = (
            "This is not the best fit, but a lower maximum of the likelihood. Its bounds are "
            "measured from its own height, so they are not confidence bounds in the usual sense."
        )
        said.insert(0, Note("lower_maximum", text))
    if not has_ranks(workspace.data):
        said += observed_steps(workspace, fitted.distribution).notes
    return [Notice(text) for text in most_urgent_first(said)]


def _on_this_fit(fitted: Fit) -> str:
    scaling = scaling_of(fitted.model)
    return "On this fit" if scaling is None else f"At {condition_text(scaling.use)}"


def _life_sentence(workspace: Workspace, fitted: Fit, with_bounds: bool) -> str:
    unit, chosen = workspace.data.unit, workspace.get(BoundSettings)
    life = formatting.with_unit(float(B10.value(fitted.distribution)), unit)
    units = "units" if fitted.population is None else "units sampled like these"
    sentence = f"{_on_this_fit(fitted)}, 10% of {units} fail by {life}"
    if is_never(fitted.distribution, B10):
        sentence = f"{_on_this_fit(fitted)}, failures never reach 10%"
    if not with_bounds or fitted.method != "mle":
        return f"{sentence}."
    try:
        found = current_bounds(workspace, fitted, B10)
    except FitError:
        return f"{sentence}."
    lower, upper = (formatting.number(float(end[0])) for end in (found.lower, found.upper))
    level = formatting.percent(chosen.level)
    if is_never(fitted.distribution, B10):
        if chosen.side == "upper":
            return f"{sentence}."
        if found.lower[0] == math.inf:
            return f"{sentence}, and its {level} bounds agree."
        soonest = formatting.with_unit(float(found.lower[0]), unit)
        return f"{sentence}, though its {level} bounds allow that as early as {soonest}."
    if found.upper[0] == math.inf and failing_share(fitted.distribution) < 1:
        upper = formatting.NEVER
    ends = {"both": f"{lower} to {upper}", "lower": f"at least {lower}"}
    span = ends.get(chosen.side, f"at most {upper}")
    return f"{sentence} ({span}, with {level} confidence)."


def probability_chart(
    workspace: Workspace, fitted: Fit, mle: Fit | None, with_bounds: bool
) -> Chart:
    points = observed_points(workspace, fitted.distribution)
    is_adjusted = has_ranks(workspace.data) and workspace.data.running
    ranked = ", with Johnson's adjustment for running units" if is_adjusted else ""
    caption, band = f"Points: {points.method}{ranked}.{rows_caption(workspace, fitted)}", None
    if with_bounds and mle is not None and mle.free:
        asked, target, nodes, along = paper_band(workspace, mle, points)
        try:
            band, found = current_band(asked, mle, target, nodes, along)
        except FitError as error:
            caption += f" No band: {error}"
        else:
            name = bounds_name(found, asked.get(BoundSettings))
            whose = "" if mle is fitted else " of the maximum likelihood fit"
            what = "life" if target.is_life else "share failed"
            caption += f" Band: pointwise {name} on the {what}{whose}."
    series = [
        *fitted_series(fitted, mle, band),
        *component_series(fitted.distribution),
        Series("Data", points=points, colour=style.DATA_COLOUR),
    ]
    paper = current_paper(workspace)
    figure = probability_plot(series, workspace.data.unit, paper)
    mark_weak_share(figure, fitted.distribution, paper)
    return Chart(f"{PAPERS[paper].title} probability plot", figure, caption)


def data_plot(workspace: Workspace) -> Chart | None:
    """The points alone, for when there is no fit to draw."""
    points, paper = observed_points(workspace), current_paper(workspace)
    if not len(points.time):
        return None
    series = [Series("Data", points=points, colour=style.DATA_COLOUR)]
    figure = probability_plot(series, workspace.data.unit, paper)
    return Chart(f"{PAPERS[paper].title} probability plot", figure, f"Points: {points.method}.")
