"""What the Repairs page and the report say of a log."""

from __future__ import annotations

import math
from collections.abc import Iterable

import numpy as np

from weibull_core import formatting
from weibull_core.analysis.repairs.power_law import RepairFit
from weibull_core.errors import FitError
from weibull_core.features.repairs import charts, results
from weibull_core.features.repairs.settings import usual_age
from weibull_core.notes import Note, codes
from weibull_core.reports.blocks import (
    Block,
    Cell,
    Chart,
    Formula,
    Lead,
    Notice,
    Number,
    Table,
    Text,
)
from weibull_core.reports.cells import p_text
from weibull_core.workspace.workspace import Workspace

FORMULA = Formula("M(t) = (t/η)^β", r"M(t) = (t/\eta)^{\beta}")
_MILD = frozenset({"unlike_systems", "few_systems", "repairs_at_zero", "unknown_start"})
_SHAPE_IN_DOUBT = frozenset({"misfit", "coarse_ages", "few_repairs", "ends_at_repairs"})
_TABLE_AGES = 8


def notices(notes: Iterable[Note]) -> list[Notice]:
    return [
        Notice(note, "info" if note.code in _MILD else "warning") for note in dict.fromkeys(notes)
    ]


def verdict(workspace: Workspace) -> str:
    log, label = results.log(workspace), results.group(workspace)
    try:
        direction = results.trend(workspace).direction
    except FitError:
        direction = None
    who, are = ("this system", "is") if log.systems == 1 else ("these systems", "are")
    text = {
        "worse": f"{who} {are} getting worse: repairs come more often with age.",
        "better": f"{who} {are} getting better: repairs come less often with age.",
        "unclear": f"there is no clear sign that {who} {are} getting better or worse.",
        None: f"there are too few repairs to tell whether {who} {are} getting better or worse.",
    }[direction]
    if direction == "unclear" and (way := _direction_of_the_shape(workspace)):
        text = f"{who} may be getting {way}: the power law says so, but the trend test is not sure."
    if label is None:
        return formatting.capitalised(text)
    return f"{formatting.group_name(label)}: {text}"


def _direction_of_the_shape(workspace: Workspace) -> str:
    """The shape answers to repairs soon after new, which the trend test hardly notices."""
    fit = results.fit_or_none(workspace)
    if fit is None or codes(fit.notes) & _SHAPE_IN_DOUBT:
        return ""
    lower, upper = workspace.cached(RepairFit.interval, fit, "shape")
    return "worse" if lower > 1 else "better" if upper < 1 else ""


def conclusion(workspace: Workspace) -> list[Block]:
    """The answer, its evidence, and every warning."""
    said = []
    try:
        said.append(f"The test of a steady rate gives {p_text(results.trend(workspace).p_value)}.")
    except FitError as error:
        said.append(str(error))
    notes = list(results.curve(workspace).notes)
    if fit := results.fit_or_none(workspace):
        lower, upper = (formatting.number(end) for end in results.interval(workspace, "shape"))
        said.append(
            f"The power law's shape is {formatting.number(fit.params['shape'])} "
            f"({formatting.percent(results.level(workspace))} bounds {lower} to {upper}), where 1 "
            "is a steady rate."
        )
        notes += fit.notes
    return [Lead(verdict(workspace)), Text(" ".join(said)), *notices(notes)]


def mean_chart(workspace: Workspace) -> Chart:
    curve = results.curve(workspace)
    fit = None if curve.is_cost else results.fit_or_none(workspace)
    return Chart(
        f"Mean cumulative {'cost' if curve.is_cost else 'number of repairs'}",
        workspace.cached(charts.mean_chart, curve, results.level(workspace), fit),
        "A curve that bends upward is getting worse, and a straight one is steady. The bounds are "
        "for one age at a time.",
    )


def event_chart(workspace: Workspace) -> Chart:
    log = results.log(workspace)
    return Chart("The repairs", workspace.cached(charts.event_plot, log), charts.event_caption(log))


def mean_table(workspace: Workspace) -> Table:
    curve, level = results.curve(workspace), results.level(workspace)
    first, last = curve.log.entry.min(), curve.log.end.max()
    step = formatting.round_step((last - first) / _TABLE_AGES)
    ages = np.append(step * np.arange(first // step + 1, math.ceil(last / step - 0.01)), last)
    rows = tuple(
        (float(age), int(watched), mean, error, lower, bound_cell(upper))
        for age, watched, mean, error, lower, upper in curve.table(ages, level).itertuples()
    )
    columns = ("Systems watched", "Mean", "Robust error", "Lower", "Upper")
    return Table(
        f"{charts.measure(curve)}, by age",
        (formatting.titled("Age", curve.log.unit), *columns),
        rows,
        f"{formatting.percent(level)} two-sided bounds.",
    )


def bound_cell(value: float) -> Cell:
    return Number(None, "no bound") if math.isinf(value) else value


def power_law_table(workspace: Workspace) -> Table:
    fit = results.fit(workspace)
    unit, age = fit.log.unit, float(f"{usual_age(fit.log):.4g}")
    at = formatting.with_unit(age, unit)

    def row(label: str, name: str, value: float, age: float | None = None) -> tuple[Cell, ...]:
        bounds = map(bound_cell, results.interval(workspace, name, age))
        return label, value, *bounds, fit.standard_errors.get(name), fit.robust_errors.get(name)

    slowest, fastest = results.interval(workspace, "rate", age)
    longest = bound_cell(1 / slowest if slowest else math.inf)
    between = formatting.titled(f"Mean time between repairs at {at}", unit)
    rows = (
        row("Shape β", "shape", fit.params["shape"]),
        row(formatting.titled("Scale η", unit), "scale", fit.params["scale"]),
        row(f"Repairs for each system by {at}", "mean", float(fit.mean(age)), age),
        (between, 1 / float(fit.rate(age)), 1 / fastest, longest, None, None),
    )
    columns = ("", "Estimate", "Lower", "Upper", "Poisson error", "Robust error")
    shown = len(columns) - (not fit.robust_errors)
    log_lambda = -fit.params["shape"] * math.log(fit.params["scale"])
    return Table(
        "The power-law process",
        columns[:shown],
        tuple(each[:shown] for each in rows),
        f"{formatting.percent(results.level(workspace))} two-sided profile likelihood bounds, "
        "widened to the robust error where that is larger. Written as M(t) = λ t^β, as Crow does, "
        f"λ = {formatting.from_log(log_lambda)}.",
    )


def power_law(workspace: Workspace) -> list[Block]:
    about = Text("The mean number of repairs by age t, in the power-law (Crow-AMSAA) process:")
    return [about, FORMULA, power_law_table(workspace)]


def region_chart(workspace: Workspace) -> Chart:
    region = workspace.cached(RepairFit.region, results.fit(workspace), results.level(workspace))
    caption = "The scales and shapes that the log allows together, by the likelihood ratio."
    if region.is_stretched:
        caption += " The region is stretched to allow for the spread between the systems."
    if not region.closed:
        caption += " It is open: it goes on past the ends of the line."
    return Chart("Joint region", charts.region_chart(region), caption)


def forecast_sentence(workspace: Workspace) -> str:
    found, log = results.forecast(workspace), results.log(workspace)
    who = "the system" if found.systems == 1 else f"the {found.systems:,} systems"
    digits = max(3, len(str(found.upper)))
    text = (
        f"Expect {formatting.number(found.expected, digits)} repairs to {who} in the next "
        f"{formatting.with_unit(found.horizon, found.unit or 'units of time')} "
        f"({formatting.percent(found.level)} prediction interval {found.lower:,} to "
        f"{found.upper:,})."
    )
    if found.cost is not None:
        text += f" At the mean so far, {log.cost_name} comes to {formatting.number(found.cost, 3)}."
    return text


def forecast_notices(workspace: Workspace) -> list[Notice]:
    """Those that the conclusion has not given."""
    given = results.fit(workspace).notes
    return notices(note for note in results.forecast(workspace).notes if note not in given)


def repairs_ahead(workspace: Workspace) -> list[Block]:
    found = results.forecast(workspace)
    table = Table(
        "Repairs ahead",
        (
            formatting.titled("Time from now", found.unit),
            *("In the period", "Lower", "Upper", "So far", "Lower so far", "Upper so far"),
        ),
        tuple((row[0], *row[4:], *row[1:4]) for row in found.summary.itertuples(name=None)),
        "Every system is taken to stay in service, and to age by this time from its end in the "
        "log. The intervals allow for chance, for the uncertain fit and for unlike systems.",
    )
    return [
        Lead(forecast_sentence(workspace)),
        *forecast_notices(workspace),
        Chart("Repairs from now", charts.repairs_so_far(found)),
        Chart("Repairs in each period", charts.repairs_by_period(found)),
        table,
    ]
