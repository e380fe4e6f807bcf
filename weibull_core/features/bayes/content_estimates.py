"""The tables of a posterior: medians with credible intervals, and means with their risks."""

from __future__ import annotations

import math
from typing import NamedTuple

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


class _Row(NamedTuple):
    """`summary` is in units of exp(`log_unit`)."""

    target: Target
    label: str
    summary: Summary
    log_unit: float

    def cell(self, value: float, power: int = 1, digits: int = 4) -> Cell:
        if math.isnan(value):
            return None
        if value == math.inf and self.target.is_life:
            return NEVER
        if self.log_unit and 0 < value < math.inf:
            log_value = math.log(value) + power * self.log_unit
            return Number(None, formatting.from_log(log_value, digits))
        if digits == 4 and 0.99 < value < 1 and not isinstance(self.target, ParameterValue):
            return probability_cell(value)
        return Number(value, formatting.number(value, digits))

    def moment(self, value: float, power: int) -> Cell:
        if self.summary.median == math.inf:
            return NEVER if power == 1 else None
        if math.isfinite(value):
            return self.cell(value, power)
        return Number(None, "does not exist" if math.isinf(value) else "not usable")

    @property
    def has_mean(self) -> bool:
        return math.isfinite(self.summary.mean) or self.summary.median == math.inf


def _rows(workspace: Workspace) -> tuple[list[_Row], list[Block]]:
    """Also why the quantity that the user asked for is not among them, if it is not."""
    post, level = current_posterior(workspace), workspace.get(BayesSettings).level
    wanted: list[Target] = [*map(ParameterValue, post.free), BLife(10), MeanLife()]
    problems: list[Block] = []
    try:
        asked = asked_target(workspace)
        scaled_summary(post, asked, level)
        wanted += [] if asked in wanted else [asked]
    except (DataError, FitError) as error:
        problems.append(Notice(str(error), "error"))
    unit = workspace.data.unit
    return [_Row(t, t.label(unit), *scaled_summary(post, t, level)) for t in wanted], problems


def estimates(workspace: Workspace) -> list[Block]:
    """Medians and intervals, which every proper posterior has."""
    rows, problems = _rows(workspace)
    cells = []
    for row in rows:
        (name, mle), found = _name_and_mle(workspace, row.target), row.summary
        cells.append((name, *map(row.cell, (found.median, found.lower, found.upper)), mle))
    percent = formatting.percent(workspace.get(BayesSettings).level)
    columns = "Quantity", "Median", f"{percent} lower", f"{percent} upper", "Without priors (MLE)"
    caption = (
        f"Given the priors and the data, each quantity lies between its limits with {percent} "
        f"probability, and is as likely to be above its median as below.{_limits_error(rows)}"
    )
    table = Table("Posterior estimates", columns, tuple(cells), caption)
    return [*problems, table, *_imprecise(rows, ("interval",))]


def _limits_error(rows: list[_Row]) -> str:
    widths = ((row.summary.interval_error, row.summary.upper - row.summary.lower) for row in rows)
    shares = [error / width for error, width in widths if 0 < width < math.inf]
    if not shares:
        return ""
    largest = formatting.percent(max(shares), 1)
    return f" The limits' numerical error is up to {largest} of the distance between them."


def means(workspace: Workspace) -> list[Block]:
    """The estimates under squared-error loss, for the quantities that have one."""
    rows, problems = _rows(workspace)
    cells = tuple(
        (
            _name_and_mle(workspace, row.target)[0],
            row.moment(row.summary.mean, 1),
            row.moment(row.summary.variance, 2),
            row.cell(row.summary.mean_error, digits=1),
        )
        for row in rows
        if row.has_mean
    )
    columns = "Quantity", "Posterior mean", "Risk (variance)", "Error of mean"
    caption = (
        "The mean is the Bayes estimate under squared-error loss, and the risk is its expected "
        "loss. The error is numerical: the standard error of the integration, "
        f"from {current_posterior(workspace).effective_draws:,} effective quasi-random draws."
    )
    tables = [Table("Posterior means and risks", columns, cells, caption)] if cells else []
    return [*problems, *tables, *_missing(rows), *_imprecise(rows, ("mean", "variance"))]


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


def _missing(rows: list[_Row]) -> list[Block]:
    finite = [row for row in rows if row.summary.median < math.inf]
    lacking = {
        "mean": [row.label for row in finite if not row.has_mean],
        "risk": [r.label for r in finite if r.has_mean and not math.isfinite(r.summary.variance)],
    }
    said = [f"no {what} for {formatting.listed(names)}" for what, names in lacking.items() if names]
    if not said:
        return []
    text = (
        f"There is {', and '.join(said)}. The priors allow extreme values that have next to no "
        "probability, yet rule the average or make it infinite. The medians and intervals hold. "
        "Priors with limited ranges, clear of zero, give means too."
    )
    return [Notice(Note("missing_moments", text), "info")]


def _imprecise(rows: list[_Row], results: tuple[str, ...]) -> list[Block]:
    said: list[Block] = []
    for row in rows:
        if doubted := [result for result in row.summary.imprecise if result in results]:
            said.append(Notice(caution(row.label, row.summary, doubted[0]) or ""))
    return said
