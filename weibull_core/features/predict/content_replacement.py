"""Whether to replace units at a set age, at which, and how sure that is."""

from __future__ import annotations

import math
from dataclasses import replace

from weibull_core import formatting
from weibull_core.analysis.deciding.cost_curve import CostCurve
from weibull_core.analysis.deciding.replacement import (
    NEAR_BEST,
    SURE_ENOUGH,
    Replacement,
    replacement,
)
from weibull_core.analysis.deciding.replacement_notes import WORTHWHILE
from weibull_core.estimation.result import Fit
from weibull_core.features.feature import Row
from weibull_core.features.predict import charts_replacement as charts
from weibull_core.features.predict import content, content_life
from weibull_core.features.predict.settings_replacement import ReplacementSettings
from weibull_core.inference.intervals import METHOD_NAMES
from weibull_core.reports.blocks import Block, Cell, Chart, Lead, Notice, Number, Table, Text
from weibull_core.reports.cells import NEVER
from weibull_core.workspace.current_fit import BoundSettings, current_fit
from weibull_core.workspace.workspace import Workspace

_NO_BOUND = Number(None, "no bound")
_TITLES = {"cost": "Cost of replacing at each age", "saving": "Saving at each age"}


def current_replacement(workspace: Workspace) -> Replacement:
    asked, seed = workspace.get(ReplacementSettings), workspace.get(BoundSettings).seed
    return workspace.cached(_replacement, current_fit(workspace, "mle"), asked, seed)


def _replacement(fit: Fit, asked: ReplacementSettings, seed: int) -> Replacement:
    return replacement(fit, asked.planned_cost, asked.failure_cost, asked.level, seed=seed)


def conclusion(workspace: Workspace) -> list[Block]:
    found = current_replacement(workspace)
    costs = found.curve.costs
    lead, why = _verdict(found)
    basis = (
        f"This takes a failure to cost {formatting.number(costs.failure / costs.planned, 3)} times "
        "a planned replacement, and each replacement to be as good as new."
    )
    return [
        Lead(lead),
        Text(" ".join(filter(None, [*why, basis]))),
        *map(Notice, found.notes),
        *content_life.method_notice(workspace),
    ]


def _verdict(found: Replacement) -> tuple[str, list[str]]:
    age = f"{_rounded(found)} {found.unit}".strip()
    saving = formatting.percent(found.saving, 2)
    if found.advice == "replace":
        lead = f"Replace each unit at an age of {age}, to save {saving} over running to failure."
        return lead, [_how_sure(found), _leeway(found)]
    if found.advice == "unproven":
        why = (
            f"The fitted curve would save {saving} at {age}, but the data give under "
            f"{formatting.percent(SURE_ENOUGH)} confidence of any saving."
        )
        lead = "Do not replace by age: these data do not show that it pays."
        return lead, [why, _how_sure(found), "Ask again when more units have failed."]
    if found.advice == "beyond_data":
        why = (
            f"The fitted curve would save {saving} at {age}, but no unit has been seen past "
            f"{formatting.with_unit(found.last_seen, found.unit)}. Ask again as the units age."
        )
        return "Do not replace by age yet: the best age lies far beyond the data.", [why]
    why = "On the fitted curve, no age costs less."
    if found.age < math.inf:
        why = f"On the fitted curve, no age saves even {formatting.percent(WORTHWHILE)}."
    return "Do not replace by age: run each unit until it fails.", [why, _still_possible(found)]


def _rounded(found: Replacement) -> str:
    """With more digits where the cost climbs so steeply that rounding would matter."""
    for digits in range(3, 12):
        if found.curve.rate(float(f"{found.age:.{digits}g}")) <= 1.002 * found.cost_rate:
            break
    return formatting.number(found.age, digits)


def _change(saving: float) -> str:
    if saving == -math.inf:
        return "a loss of any size"
    return f"a {'loss' if saving < 0 else 'saving'} of {formatting.percent(abs(saving), 2)}"


def _how_sure(found: Replacement) -> str:
    if found.saving_bounds is None:
        return ""
    level = formatting.percent(found.level)
    if found.saving_bounds[0] >= 0:
        low, high = (formatting.percent(end, 2) for end in found.saving_bounds)
        return f"With {level} confidence, the saving is {low} to {high}."
    low, high = map(_change, found.saving_bounds)
    return f"With {level} confidence, the outcome lies between {low} and {high}."


def _leeway(found: Replacement) -> str:
    assert found.near_best is not None
    first, last = (formatting.number(age, 3) for age in found.near_best)
    span = f"to {last} {found.unit}" if found.near_best[1] < math.inf else f"{found.unit} on"
    return (
        f"On the fitted curve, any age from {first} {span.strip()} costs within "
        f"{formatting.percent(NEAR_BEST)} of the least."
    )


def _still_possible(found: Replacement) -> str:
    if found.band is None:
        return ""
    most, level = float(found.band.upper.max()), formatting.percent(found.level)
    reach = f"{formatting.number(found.ages[-1], 2)} {found.unit}".strip()
    if most < WORTHWHILE:
        return f"With {level} confidence, no age up to {reach} saves anything worthwhile."
    return (
        f"The {level} bounds still allow a saving of up to {formatting.percent(most, 2)}, "
        "so ask again when more units have failed."
    )


def figures(workspace: Workspace) -> list[Block]:
    found = current_replacement(workspace)
    captions = {"cost": "The long-run cost per unit of time, for each unit in service."}
    captions["saving"] = (
        "" if found.band is None else f"The band has pointwise {_bounds_name(found)}."
    )
    return [
        Chart(_TITLES[kind], draw(), captions[kind]) for kind, draw in charts.kinds(found).items()
    ]


def _bounds_name(found: Replacement) -> str:
    return f"{formatting.percent(found.level)} two-sided {METHOD_NAMES[str(found.method)]} bounds"


def _share(value: float) -> Cell:
    return Number(value, formatting.percent(value, 3)) if math.isfinite(value) else _NO_BOUND


def _age(age: float) -> Cell:
    return NEVER if age == math.inf else age if age else _NO_BOUND


def tables(workspace: Workspace) -> list[Block]:
    found = current_replacement(workspace)
    running_on, at_best = (
        formatting.titled(f"Cost rate {policy}", found.unit, per=True)
        for policy in ("of running to failure", "at that age")
    )
    none = None, None
    rows: list[tuple[Cell, ...]] = [(running_on, found.run_to_failure_cost_rate, *none)]
    if found.advice == "run_to_failure":
        return [Table("", ("Quantity", "Estimate"), (rows[0][:2],))]
    ages = none if found.age_bounds is None else map(_age, found.age_bounds)
    savings = none if found.saving_bounds is None else map(_share, found.saving_bounds)
    rows = [
        (formatting.titled("Best age", found.unit), found.age, *ages),
        ("Saving at that age", _share(found.saving), *savings),
        ("Units that fail before it", _share(float(found.curve.life.cdf(found.age))), *none),
        (at_best, found.cost_rate, *none),
        *rows,
    ]
    caption = "" if found.method is None else f"{_bounds_name(found)}. A saving below 0 is a loss."
    best = Table("The best age", ("Quantity", "Estimate", "Lower", "Upper"), tuple(rows), caption)
    return [best, _other_costs(found)] if found.advice == "replace" else [best]


def _other_costs(found: Replacement) -> Table:
    costs, rows = found.curve.costs, []
    for times in (0.5, 1, 2, 5):
        curve = CostCurve(found.curve.life, replace(costs, failure=times * costs.failure))
        savings = (_share(float(curve.saving(age))) for age in (curve.best_age, found.age))
        rows.append((curve.costs.failure, _age(curve.best_age), *savings))
    columns = formatting.titled("Best age", found.unit), "Its saving", "Saving at the advised age"
    return Table("If a failure costs more or less", ("Cost of a failure", *columns), tuple(rows))


def _blocks(workspace: Workspace) -> list[Block]:
    return [*conclusion(workspace), *figures(workspace), *tables(workspace)]


def _record(workspace: Workspace) -> Row:
    asked = workspace.get(ReplacementSettings)
    costs = (f"{cost:,.10g}" for cost in (asked.planned_cost, asked.failure_cost))
    return "Replacement", "A planned one costs {}, and a failure {}".format(*costs)


PART = content.part("replacement", "When to replace", _blocks, _record)
