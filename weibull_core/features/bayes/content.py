"""What follows from the user's priors."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import combinations

from weibull_core import formatting
from weibull_core.analysis.advice.cautions import about_model
from weibull_core.analysis.advice.pooling import about_pooling
from weibull_core.features.bayes import charts, content_estimates, content_reliability
from weibull_core.features.bayes.results import (
    best_fit,
    current_posterior,
    free_parameters,
    prior_in_use,
    ranges,
)
from weibull_core.features.bayes.settings import BayesSettings
from weibull_core.features.feature import Row
from weibull_core.inference.bayes.priors import Prior, resolve
from weibull_core.inference.bayes.summary import Summary
from weibull_core.inference.targets import BLife
from weibull_core.models.distribution import Distribution
from weibull_core.models.parameter import Parameter
from weibull_core.notes import Note
from weibull_core.reports.blocks import Block, Chart, Formula, Lead, Notice, Section, Table, Text
from weibull_core.reports.refusals import each_or_notice
from weibull_core.workspace.current_fit import FitSettings, current_model, current_structure
from weibull_core.workspace.workspace import Workspace

TITLE = "Bayes estimates"
_MANY_DECADES = 1e4


def section(workspace: Workspace) -> Section:
    parts = [
        _answer,
        content_estimates.estimates,
        _inputs,
        content_estimates.means,
        marginals,
        pairs,
        content_reliability.table,
    ]
    if workspace.get(BayesSettings).compare_length_bias:
        parts.append(content_reliability.length_bias)
    return Section(TITLE, each_or_notice(workspace, parts))


def record(workspace: Workspace) -> list[Row]:
    level = formatting.percent(workspace.get(BayesSettings).level)
    return [("Bayes", f"{level} equal-tailed credible intervals, from fixed seeds")]


def _answer(workspace: Workspace) -> list[Block]:
    return [*conclusion(workspace), content_reliability.curve(workspace)]


def conclusion(workspace: Workspace) -> list[Block]:
    post, level = current_posterior(workspace), workspace.get(BayesSettings).level
    life, unit = post.summary(BLife(10), level), workspace.data.unit
    lead = Lead(f"With {formatting.percent(level)} probability {_b10_in_words(life, unit)}.")
    said = [
        Notice(note, "info" if note.code == "default_priors" else "warning") for note in post.notes
    ]
    if not workspace.data.failures:
        said.append(
            Notice(
                Note(
                    "no_failures",
                    "No unit has failed, so how long lives can be rests on the priors alone.",
                )
            )
        )
    doubts = map(Notice, _about_model(workspace))
    blocks = [lead, *doubts, *said, *_top_heavy(workspace), *used_twice(workspace)]
    if post.model.family.population is not None:
        sampled = (
            "These answers are for units sampled in proportion to their lives, as the data were."
        )
        blocks.append(Text(sampled, small=True))
    return blocks


def _about_model(workspace: Workspace) -> Sequence[Note]:
    """A posterior, like a fit, takes its model for granted."""
    if (fitted := best_fit(workspace)) is None:
        return about_pooling(workspace.data, current_structure(workspace))
    return workspace.cached(about_model, fitted)


def _b10_in_words(life: Summary, unit: str) -> str:
    if life.lower == math.inf:
        return "fewer than 10% of units ever fail, so the B10 life is “never”"
    if life.median == math.inf:
        soonest = formatting.with_unit(life.lower, unit)
        return f"the B10 life is over {soonest}. More likely than not, failures never reach 10%"
    return (
        f"the B10 life is between {formatting.number(life.lower)} and "
        f"{formatting.life(life.upper, unit)}, with a median of {formatting.life(life.median)}"
    )


def _top_heavy(workspace: Workspace) -> list[Block]:
    """A prior that is level over many decades is anything but neutral."""
    chosen, said = workspace.get(BayesSettings), list[Block]()
    for parameter in free_parameters(workspace):
        kind, numbers = chosen.prior(parameter.name)
        if kind in ("uniform", "triangular") and parameter.is_logged:
            centre = ranges(workspace)[parameter.name].centre
            if numbers[0] < centre < numbers[-1] / _MANY_DECADES and centre > 0:
                said.append(
                    Notice(
                        Note(
                            "top_heavy_prior",
                            f"The {kind} prior of {parameter.name} puts nearly all its weight near "
                            f"{formatting.number(numbers[-1], 2)}, far above the estimate of "
                            f"{formatting.number(centre, 2)}. For a range of many powers of ten, "
                            "choose a lognormal prior.",
                        )
                    )
                )
    return said


def used_twice(workspace: Workspace) -> list[Block]:
    marked = workspace.get(BayesSettings).proposed
    names = [p.name for p in free_parameters(workspace) if p.name in marked]
    if not names:
        return []
    priors = "priors" if len(names) > 1 else "prior"
    subject = f"The {priors} of {formatting.listed(names)} came from these data"
    return [
        Notice(
            Note(
                "prior_from_data",
                f"{subject}. That uses the data twice, so the intervals are narrower than they "
                "should be. Enter what you knew beforehand, if you can.",
            ),
            "info",
        )
    ]


def formula(workspace: Workspace) -> list[Block]:
    model, fixed = current_model(workspace), workspace.get(FitSettings).fixed
    said = [Text(f"Known, as fixed for the fit: {formatting.assigned(fixed)}.", small=True)]
    return [Formula.of(model), *(said if fixed else [])]


def _inputs(workspace: Workspace) -> list[Block]:
    used = {p: prior_in_use(workspace, p.name) for p in free_parameters(workspace)}
    plots = [prior_plot(workspace, p) for p, prior in used.items() if prior.kind != "vague"]
    rows = tuple((p.label, prior.describe(p)) for p, prior in used.items())
    return [*formula(workspace), Table("Priors", ("Parameter", "Prior"), rows), *plots]


def _prior(workspace: Workspace, parameter: Parameter) -> Prior:
    given = {parameter.name: workspace.get(BayesSettings).prior(parameter.name).frozen(parameter)}
    model = current_model(workspace)
    return resolve(model, (parameter.name,), given, workspace.data.tally)[parameter.name]


def prior_plot(workspace: Workspace, parameter: Parameter) -> Chart:
    likely = ranges(workspace)[parameter.name]
    window = likely.low, likely.high
    prior = _prior(workspace, parameter)
    figure = charts.prior_chart(prior, window, workspace.data.unit)
    caption = "It goes on beyond the plot." if prior.is_vague else ""
    if prior.is_vague and figure.layout.xaxis.type == "log":
        caption = f"Level on a log axis. {caption}"
    return Chart(f"Prior of {parameter.label}", figure, caption)


def _estimate(workspace: Workspace) -> Distribution | None:
    fitted = best_fit(workspace)
    return fitted.distribution if fitted is not None and fitted.is_sound else None


def marginals(workspace: Workspace) -> list[Block]:
    post, estimate = current_posterior(workspace), _estimate(workspace)
    return [
        Chart(
            f"Posterior of {parameter.label}",
            charts.marginal_chart(post, _prior(workspace, parameter), estimate),
        )
        for parameter in free_parameters(workspace)
    ]


def pairs(workspace: Workspace) -> list[Block]:
    post, estimate = current_posterior(workspace), _estimate(workspace)
    return [
        Chart(
            f"Posterior of {formatting.listed(names)} together",
            charts.pair_chart(post, names, estimate),
        )
        for names in combinations(post.free, 2)
    ]
