"""The estimates with their bounds, the fit's status, and its covariance."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from weibull_core import formatting
from weibull_core.analysis.characteristic_life import by_life, restatable
from weibull_core.analysis.population import OfPopulation
from weibull_core.errors import FitError
from weibull_core.estimation.fitting import GRAPHICAL_METHODS, METHODS
from weibull_core.estimation.ranks import POSITIONS
from weibull_core.estimation.result import Fit
from weibull_core.inference.intervals import calibration_notes
from weibull_core.inference.targets import BLife, MeanLife, ParameterValue, Target
from weibull_core.models.life_form import LIFE
from weibull_core.models.weibull import SCALE
from weibull_core.reports.blocks import Block, Cell, Number, Table, Text
from weibull_core.reports.cells import (
    bound_cells,
    bounds_name,
    decimals,
    is_never,
    parameter_cell,
    said_by_row,
    target_cell,
)
from weibull_core.workspace.current_fit import BoundSettings, FitSettings, current_bounds
from weibull_core.workspace.workspace import Workspace

B10 = BLife(10)
_PENDING = Number(None, "…")
_STATUSES = {
    "converged": "Converged: the method found a true best fit.",
    "boundary": "On a boundary: the best fit has a parameter at the end of its range, so a "
    "simpler model does just as well. The curve and the other estimates are sound.",
    "limit": "At a limit: the fit keeps improving as the parameters run off. The curve describes "
    "the data, but the parameter values should not be quoted.",
    "unbounded": "Unbounded: the full model only piles onto one or two failures, so the best "
    "simpler model inside it is shown.",
}


def method_name(workspace: Workspace, fitted: Fit) -> str:
    """For example: Rank regression on X, with exact median ranks."""
    if fitted.method not in GRAPHICAL_METHODS:
        return METHODS[fitted.method]
    return f"{METHODS[fitted.method]}, with {POSITIONS[workspace.get(FitSettings).positions]}"


def status_text(fitted: Fit) -> Text:
    if not fitted.free:
        return Text("Every parameter is fixed, so nothing was estimated.")
    if fitted.other_maxima and fitted.status == "converged":
        return Text("Converged: this is the highest of several peaks of the likelihood.")
    return Text(_STATUSES[fitted.status])


def estimates(
    workspace: Workspace, fitted: Fit, mle: Fit | None, with_bounds: bool = True
) -> list[Block]:
    """`mle` is the maximum likelihood fit that the bounds belong to, if there is one."""
    unit = workspace.data.unit
    rows: list[tuple[str, str | Target]] = [
        (parameter.titled(unit), parameter.name) for parameter in fitted.model.parameters
    ]
    rows.append((formatting.titled(B10.label(), unit), B10))
    tables = [_table(workspace, "Estimates", rows, fitted, mle, with_bounds)]
    if fitted.population is None:
        tables[0] = _with_life(tables[0], workspace, fitted, mle, with_bounds)
    else:
        rows = [
            (SCALE.titled(unit), OfPopulation(ParameterValue("scale"))),
            (formatting.titled(B10.label(), unit), OfPopulation(B10)),
            (formatting.titled("Mean life", unit), OfPopulation(MeanLife())),
        ]
        title = "The population that was sampled: a Weibull with the same β"
        tables.append(_table(workspace, title, rows, fitted, mle, with_bounds))
    return list(tables)


def _with_life(
    table: Table, workspace: Workspace, fitted: Fit, mle: Fit | None, with_bounds: bool
) -> Table:
    """Under a coefficient of t**exponent, the age that it stands for."""
    name = restatable(fitted)
    if name is None or fitted.coordinates[fitted.model.index(name)] == -np.inf:
        return table
    ours, best = workspace.cached(by_life, fitted), mle and workspace.cached(by_life, mle)
    label = ours.model.parameter(LIFE).titled(workspace.data.unit)
    (row,) = _table(workspace, "", [(label, LIFE)], ours, best, with_bounds).rows
    coefficient, below = fitted.model.parameter(name), fitted.model.index(name) + 1
    power = fitted.model.parameter(str(coefficient.time_power)).symbol
    meaning = (
        f"The characteristic life η restates {coefficient.symbol} as an age: "
        f"{coefficient.symbol}t^{power} = (t/η)^{power}."
    )
    rows = (*table.rows[:below], row, *table.rows[below:])
    return replace(table, rows=rows, caption=f"{table.caption} {meaning}")


def _table(
    workspace: Workspace,
    title: str,
    rows: Sequence[tuple[str, str | Target]],
    fitted: Fit,
    mle: Fit | None,
    with_bounds: bool,
) -> Table:
    chosen, said, kinds = workspace.get(BoundSettings), [], dict[str, list[str]]()
    beside = [] if mle is None or mle is fitted else [mle]

    def bounds_of(label: str, target: str | Target) -> tuple[Cell, Cell]:
        if mle is None or not mle.free:
            return None, None
        if isinstance(target, str) and (target in fitted.fixed or target in mle.pinned):
            word = Number(None, "fixed" if target in fitted.fixed else "held")
            return word, word
        if target in mle.model.idle(mle.coordinates):
            return None, None
        if not with_bounds:
            return _PENDING, _PENDING
        try:
            found = current_bounds(workspace, mle, target)
        except FitError as error:
            said.append(str(error))
            return None, None
        whose = ", which belong to the maximum likelihood (ML) fit" if beside else ""
        kinds.setdefault(f"{bounds_name(found, chosen)}{whose}.", []).append(label)
        if chosen.method == "auto" and found.method != "calibrated":
            said.extend(calibration_notes(mle))
        return bound_cells(found, chosen, never=is_never(mle.distribution, target))

    cells = tuple(
        (
            label,
            *(target_cell(some.distribution, target) for some in (fitted, *beside)),
            *bounds_of(label, target),
        )
        for label, target in rows
    )
    if mle is None:
        said.append("Bounds belong to a maximum likelihood fit, and these data give none.")
    columns = ("Quantity", "Estimate", *(["ML"] if beside else []), "Lower", "Upper")
    said = [f"{method_name(workspace, fitted)}.", *said_by_row(kinds), *said]
    caption = " ".join(dict.fromkeys(said))
    return Table(title, columns, cells, caption)


def criteria(fitted: Fit) -> Table:
    """AIC and its kin are defined at the maximum, so another method gets only the height."""
    if fitted.method != "mle":
        caption = "At this estimate. AIC and BIC belong to maximum likelihood."
        return Table("", ("Log-likelihood",), ((decimals(fitted.loglik),),), caption)
    values = (fitted.loglik, fitted.aic, fitted.aicc, fitted.bic)
    return Table("", ("Log-likelihood", "AIC", "AICc", "BIC"), (tuple(map(decimals, values)),))


def covariance(mle: Fit) -> list[Block]:
    """Standard errors, covariance and correlation, or why there are none."""
    logs, correlation = mle.coordinate_covariance, mle.correlation
    if logs is None or correlation is None:
        if not mle.free:
            return [Text("No parameter was estimated, so there is no covariance.")]
        return [
            Text(
                "This fit has no covariance, because its likelihood has no peak whose curvature "
                "could be measured. The profile likelihood shows the ridge."
            )
        ]
    model, names = mle.model, mle.varied
    labels = [model.parameter(name).label for name in names]
    # From logarithms, since the variance of a coefficient such as 1e-170 is too small for a float.
    slopes = [
        float(model.parameter(name).log_slope(mle.coordinates[model.index(name)])) for name in names
    ]
    spread = np.sqrt(np.diag(logs))
    errors = tuple(
        (label, parameter_cell(mle.distribution, name), _scaled(error, slope))
        for label, name, error, slope in zip(labels, names, spread, slopes, strict=True)
    )
    matrix = tuple(
        (labels[i], *(_scaled(logs[i, j], slopes[i] + slopes[j]) for j in range(len(names))))
        for i in range(len(names))
    )
    left_out = [name for name in mle.free if name not in {*names, *model.idle(mle.coordinates)}]
    caption = "The inverse of the observed information, at the maximum likelihood estimate."
    if left_out:
        caption += f" It holds {formatting.listed(left_out)} at the value shown."
    return [
        Table("Standard errors", ("Parameter", "Estimate", "Standard error"), errors),
        Table("Covariance", ("", *labels), matrix, caption),
        Table("Correlation", ("", *labels), _correlation_rows(labels, correlation)),
    ]


def _correlation_rows(labels: list[str], matrix: pd.DataFrame) -> tuple[tuple[Cell, ...], ...]:
    return tuple(
        (label, *(Number(value, formatting.fixed(value, 4)) for value in row))
        for label, row in zip(labels, matrix.to_numpy().tolist(), strict=True)
    )


def _scaled(value: float, log_factor: float) -> Cell:
    if abs(log_factor) < 600 or not value:
        return float(value * np.exp(np.clip(log_factor, -600, 600)))
    size = formatting.from_log(np.log(abs(value)) + log_factor)
    return Number(None, f"−{size}" if value < 0 else size)
