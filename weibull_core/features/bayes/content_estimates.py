"""The table of posterior means, risks and credible intervals."""

from __future__ import annotations

import math

from weibull_core import formatting
from weibull_core.errors import DataError, FitError
from weibull_core.features.bayes.results import asked_target, best_fit, current_posterior
from weibull_core.features.bayes.settings import BayesSettings
from weibull_core.inference.bayes.notes import caution
from weibull_core.inference.bayes.posterior import scaled_summary
from weibull_core.inference.bayes.summary import Summary
from weibull_core.inference.targets import BLife, MeanLife, ParameterValue, Target
from weibull_core.notes import Note
from weibull_core.reports.blocks import Block, Cell, Notice, Number, Table
from weibull_core.reports.cells import NEVER, is_never, parameter_cell, probability_cell
from weibull_core.workspace.current_fit import current_model
from weibull_core.workspace.workspace import Workspace


def estimates(workspace: Workspace) -> list[Block]:
    post, level = current_posterior(workspace), workspace.get(BayesSettings).level
    wanted: list[Target] = [*map(ParameterValue, post.free), BLife(10), MeanLife()]
    problems: list[Block] = []
    try:
        asked = asked_target(workspace)
        scaled_summary(post, asked, level)
        wanted += [] if asked in wanted else [asked]
    except (DataError, FitError) as error:
        problems.append(Notice(str(error), "error"))
    rows, found = [], {}
    for target in wanted:
        summary, log_unit = scaled_summary(post, target, level)
        found[target.label(workspace.data.unit)] = summary
        rows.append((*_name_and_mle(workspace, target), *_cells(target, summary, log_unit)))
    percent = formatting.percent(level)
    columns: tuple[str, ...] = "Quantity", "MLE", "Median", f"{percent} lower", f"{percent} upper"
    columns += ("Posterior mean", "Risk (variance)", "Error of mean", "Error of limits")
    caption = (
        "The risk is the mean's expected squared error. Intervals are equal-tailed. The errors are "
        "numerical: standard errors of the integration, "
        f"from {post.effective_draws:,} effective quasi-random draws."
    )
    return [
        *problems,
        Table("Posterior estimates", columns, tuple(rows), caption),
        *_notices(found),
    ]


def _name_and_mle(workspace: Workspace, target: Target) -> tuple[str, Cell]:
    fitted, unit = best_fit(workspace), workspace.data.unit
    if isinstance(target, ParameterValue):
        name = current_model(workspace).parameter(target.name).titled(unit)
        if fitted is None or not fitted.is_sound:
            return name, None
        return name, parameter_cell(fitted.distribution, target.name)
    name = formatting.titled(target.label(), unit) if target.is_life else target.label(unit)
    if fitted is None:
        return name, None
    if is_never(fitted.distribution, target):
        return name, NEVER
    value = float(target.value(fitted.distribution))
    return name, probability_cell(value) if 0.99 < value < 1 else value


def _cells(target: Target, summary: Summary, log_unit: float) -> list[Cell]:
    def cell(value: float, power: int = 1, digits: int = 4) -> Cell:
        if math.isnan(value):
            return None
        if value == math.inf and target.is_life:
            return NEVER
        if log_unit and 0 < value < math.inf:
            return Number(None, formatting.from_log(math.log(value) + power * log_unit, digits))
        if digits == 4 and 0.99 < value < 1 and not isinstance(target, ParameterValue):
            return probability_cell(value)
        return Number(value, formatting.number(value, digits))

    def moment(value: float, power: int) -> Cell:
        if summary.median == math.inf:
            return NEVER if power == 1 else None
        if math.isfinite(value):
            return cell(value, power)
        return Number(None, "does not exist" if math.isinf(value) else "not usable")

    return [
        *(cell(value) for value in (summary.median, summary.lower, summary.upper)),
        moment(summary.mean, 1),
        moment(summary.variance, 2),
        *(cell(error, digits=1) for error in (summary.mean_error, summary.interval_error)),
    ]


def _notices(found: dict[str, Summary]) -> list[Block]:
    said: list[Block] = []
    if lacking := [
        name for name, s in found.items() if s.median < math.inf and not math.isfinite(s.variance)
    ]:
        said.append(
            Notice(
                Note(
                    "missing_moments",
                    f"A posterior mean or variance is missing for {formatting.listed(lacking)}. "
                    "The priors allow extreme values that have next to no probability, yet make "
                    "the average infinite (“does not exist”) or rule it (“not usable”). The "
                    "medians and intervals hold. Priors with limited ranges, clear of zero, "
                    "give means too.",
                ),
                "info",
            )
        )
    for name, summary in found.items():
        if summary.imprecise:
            said.append(Notice(caution(name, summary, summary.imprecise[0]) or ""))
    return said
