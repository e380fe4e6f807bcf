"""Lives, reliability and hazard, for new units and for one of a given age."""

from __future__ import annotations

import numpy as np

from weibull_core import formatting
from weibull_core.analysis.advice.cautions import about_other_answer
from weibull_core.analysis.bands import band_through
from weibull_core.analysis.predicting import extrapolation
from weibull_core.analysis.progress import Progress
from weibull_core.errors import FitError
from weibull_core.estimation.fitting import METHODS
from weibull_core.estimation.result import Fit
from weibull_core.features.predict.charts import prospects
from weibull_core.features.predict.settings import USUAL_PERCENTS, LifeSettings
from weibull_core.inference import targets
from weibull_core.inference.intervals import Bounds
from weibull_core.inference.targets import Target
from weibull_core.models.batches import hazard_between
from weibull_core.models.failing import failing_share
from weibull_core.notes import Note
from weibull_core.reports.blocks import (
    Block,
    Cell,
    Chart,
    Lead,
    Notice,
    Number,
    Table,
    cell_text,
)
from weibull_core.reports.cells import bound_cells, bounds_name, is_never, target_cell
from weibull_core.workspace.current_fit import (
    BoundSettings,
    FitSettings,
    at_use_condition,
    current_bounds,
    current_fit,
    has_bounds,
)
from weibull_core.workspace.workspace import Workspace

_BAND_NODES = np.array([0.01, 0.1, 0.3, 0.6, 1.0])


def conclusion(workspace: Workspace) -> list[Block]:
    fit, asked, unit = (
        current_fit(workspace, "mle"),
        workspace.get(LifeSettings),
        workspace.data.unit,
    )
    life, chance = targets.BLife(asked.percent), targets.Reliability(asked.times(fit.sample)[0])
    age = formatting.with_unit(float(life.value(fit.distribution)), unit)
    share = formatting.percent(asked.percent / 100)
    failing = f"{share} of units fail by {age}"
    if is_never(fit.distribution, life):
        ever = formatting.percent(float(failing_share(fit.distribution)), 2)
        failing = f"Failures never reach {share}: only {ever} of units can fail"
    lead = (
        f"{failing}, and "
        f"{cell_text(_estimate(fit, chance))} still work at "
        f"{formatting.with_unit(chance.time, unit)}."
    )
    said: list[Block] = [Lead(lead), *map(Notice, extrapolation.about_fit(fit))]
    for target in (life, chance):
        said += map(Notice, about_other_answer(fit, target))
        if how := extrapolation.about_target(fit, target):
            said.append(
                Notice(
                    Note(
                        "extrapolated",
                        f"{target.label(unit)} is an extrapolation ({how[0].lower()}{how[1:]}). It "
                        "holds only if the model does, which its bounds take for granted.",
                    )
                )
            )
    return said + method_notice(workspace)


def answers(workspace: Workspace, progress: Progress | None = None) -> list[Block]:
    """A table of every answer, with bounds where the chosen method gives them."""
    fit, chosen = current_fit(workspace, "mle"), workspace.get(BoundSettings)
    other, wanted = _other_method(workspace), _targets(workspace)
    rows, problems, caption = [], {}, ""
    for done, target in enumerate(wanted):
        if progress is not None and not has_bounds(workspace, fit, target):
            progress(done / len(wanted))
        ends: tuple[Cell, Cell] = None, None
        try:
            found = current_bounds(workspace, fit, target)
            ends = bound_cells(
                found,
                chosen,
                as_percent=_is_chance(target),
                never=is_never(fit.distribution, target),
            )
            caption = f"{bounds_name(found, chosen)}."
        except FitError as error:
            problems[str(error)] = Notice(str(error))
        rows.append(
            (
                _label(target, fit.data.unit),
                _estimate(fit, target),
                *ends,
                *([] if other is None else [_estimate(other, target)]),
                extrapolation.about_target(fit, target),
            )
        )
    columns: tuple[str, ...] = ("Quantity", "Estimate", "Lower", "Upper")
    columns += (*([] if other is None else [METHODS[other.method]]), "Extrapolation")
    kept = len(columns) - (not any(row[-1] for row in rows))
    title = f"{fit.model.title} model, by maximum likelihood"
    return [
        Table(title, columns[:kept], tuple(row[:kept] for row in rows), caption),
        *problems.values(),
    ]


def running_unit(workspace: Workspace) -> list[Block]:
    fit, chosen = current_fit(workspace, "mle"), workspace.get(BoundSettings)
    _, age, further = workspace.get(LifeSettings).times(fit.sample)
    target, unit = targets.ConditionalReliability(further, age), fit.data.unit
    times, nodes = np.linspace(0, further, 101), further * _BAND_NODES
    reliability = np.exp(-hazard_between(fit.distribution, np.array(age), age + times))
    found: Bounds | None
    try:
        found = current_bounds(workspace, fit, target, tuple(nodes))
    except FitError:
        found = None
    band = None if found is None else band_through(fit, target, nodes, found, times, chosen.side)
    return [
        Chart(
            f"A unit that is running at {formatting.with_unit(age, unit)}",
            prospects(times, reliability, band, unit),
            f"Shaded: {bounds_name(found, chosen)}." if found else "",
        )
    ]


def method_notice(workspace: Workspace) -> list[Block]:
    if (method := workspace.get(FitSettings).method) == "mle":
        return []
    text = (
        "Predictions use maximum likelihood, which their bounds belong to. So they differ "
        f"from the Fit page, where you chose: {METHODS[method]}."
    )
    return [Notice(Note("other_method", text), "info")]


def _other_method(workspace: Workspace) -> Fit | None:
    try:
        fit = current_fit(workspace)
    except FitError:
        return None
    return None if fit.method == "mle" else fit


def _targets(workspace: Workspace) -> list[Target]:
    asked = workspace.get(LifeSettings)
    time, age, further = asked.times(at_use_condition(workspace).data)
    percents = {*USUAL_PERCENTS, asked.percent}
    reached = 100 * float(failing_share(current_fit(workspace, "mle").distribution))
    if 0 < reached <= min(percents):
        # Every usual life is "never", so add one that is not.
        percents.add(float(f"{reached / 2:.1g}"))
    return [
        *map(targets.BLife, sorted(percents)),
        targets.MeanLife(),
        targets.Reliability(time),
        targets.Hazard(time),
        targets.ConditionalReliability(further, age),
        targets.MeanResidualLife(age),
    ]


def _is_chance(target: Target) -> bool:
    return isinstance(target, targets.Reliability | targets.ConditionalReliability)


def _label(target: Target, unit: str) -> str:
    if _is_chance(target):
        return target.label(unit)
    return formatting.titled(target.label(), unit, per=not target.is_life)


def _estimate(fit: Fit, target: Target) -> Cell:
    if not _is_chance(target):
        return target_cell(fit.distribution, target)
    value = float(target.value(fit.distribution))
    return Number(value, formatting.percent(value))
