"""A grid of studies as blocks."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
import plotly.graph_objects as go

from weibull_core import formatting
from weibull_core.analysis.simulating.study import Study
from weibull_core.analysis.simulating.study_grid import Cell, StudyGrid
from weibull_core.arrays import Floats
from weibull_core.features.simulate import charts
from weibull_core.features.simulate import content_tables as tables
from weibull_core.inference.targets import LOG, BLife
from weibull_core.models.distribution import Distribution
from weibull_core.models.failing import failing_ppf
from weibull_core.models.parameter import Domain
from weibull_core.notes import Note
from weibull_core.reports.blocks import Block, Chart, Lead, Notice, Table, Text

BARS = "Bars span two simulation errors each way."
CHARTED = tables.STATISTICS | {
    "profile_coverage": "Coverage of profile intervals",
    "wald_coverage": "Coverage of Wald intervals",
}


@dataclass(frozen=True)
class View:
    """Results in the parts that a page lays out, and a report puts one after another."""

    lead: Lead
    remarks: tuple[Block, ...]
    charts: tuple[Chart, ...]
    details: dict[str, tuple[Block, ...]]

    @property
    def blocks(self) -> tuple[Block, ...]:
        details = (block for part in self.details.values() for block in part)
        return self.lead, *self.remarks, *self.charts, *details


def truth_text(truth: Distribution) -> str:
    idle = truth.model.idle(truth.coordinates)
    values = ((name, value) for name, value in truth.params.items() if name not in idle)
    return f"{truth.model.full_title} with {formatting.assigned(values)}"


def cell_text(grid: StudyGrid, cell: Cell, unit: str = "") -> str:
    return f"{formatting.counted(cell[0], 'unit')}, {tables.level_text(grid, cell[1], unit)}"


def view(
    grid: StudyGrid,
    statistic: str = "relative_rmse",
    cell: Cell | None = None,
    unit: str = "",
    times: Floats | None = None,
) -> View:
    """The lead and the hazard are those of one `cell`: the last, unless it is given."""
    cell = cell if cell in grid.studies and cell is not None else list(grid.studies)[-1]
    study, name = grid.studies[cell], cell_text(grid, cell, unit)
    return View(
        lead(study, name),
        (setting(grid, study), *_cautions(grid)),
        tuple(parameter_charts(grid, statistic, unit).values()),
        {
            "Accuracy": (tables.accuracy(grid),),
            "Coverage": (tables.coverage(grid),),
            "Covariance": (tables.covariances(grid),),
            "Hazard": _hazard(study, name, unit, times),
            "Replicates": (tables.outcomes(grid),),
        },
    )


def _cautions(grid: StudyGrid) -> list[Notice]:
    truth, said = grid.first.truth, list(grid.notes)
    estimated = map(truth.model.parameter, grid.first.parameters)
    ends = {Domain.NON_NEGATIVE: 0, Domain.LOCATION: 0, Domain.PROBABILITY: 1}
    if at_end := [
        (p.name, ends[p.domain]) for p in estimated if truth.params[p.name] == ends.get(p.domain)
    ]:
        said.append(
            Note(
                "truth_on_bound",
                f"The truth has {formatting.assigned(at_end)}, on its bound, so the model has a "
                "term that the lifetimes lack. Errors then need not shrink as the sample grows.",
            )
        )
    return [Notice(text) for text in said]


def lead(study: Study, name: str) -> Lead:
    errors = []
    for parameter, row in study.summary.to_dict("index").items():
        if (target := study.targets.get(str(parameter))) is None:
            is_relative = study.truth.model.parameter(str(parameter)).is_logged and row["truth"] > 0
        else:
            is_relative = target.link(study.truth.model) is LOG
            if not isinstance(target, BLife):
                parameter = formatting.uncapitalised(str(parameter))
        if is_relative and math.isfinite(row["relative_rmse"]):
            errors.append(f"{formatting.percent(row['relative_rmse'], 2)} in {parameter}")
        elif math.isfinite(row["mse"]):
            errors.append(f"{formatting.number(math.sqrt(row['mse']), 2)} in {parameter}")
    if not errors:
        return Lead(f"With {name}, the test gives no usable estimate.")
    used = (study.outcomes["converged"] + study.outcomes["boundary"]) / study.replicates
    rest = ""
    if used < 0.99:
        rest = f"; {formatting.percent(1 - used, 2)} of tests give no usable estimate"
    return Lead(f"With {name}, the root mean squared error is {formatting.listed(errors)}{rest}.")


def setting(grid: StudyGrid, study: Study) -> Text:
    known = [name for name in study.truth.params if name not in study.summary.index]
    counts = sorted({each.replicates for each in grid.studies.values()})
    replicates = f"{counts[0]:,} to {counts[-1]:,}" if len(counts) > 1 else f"{counts[0]:,}"
    held = f"; {formatting.listed(known)} known" if known else ""
    return Text(
        f"{truth_text(study.truth)}{held}. "
        f"{study.plan.describe()}. Maximum likelihood on {replicates} replicates a cell, "
        f"seed {study.seed}.",
        small=True,
    )


def parameter_charts(grid: StudyGrid, statistic: str, unit: str) -> dict[str, Chart]:
    """A statistic against the sample size, for each parameter or target that has it."""
    table, drawn = grid.summary.reset_index(), {}
    for name in grid.first.summary.index:
        rows, shown = table[table["parameter"] == name], statistic
        if grid.first.true_values[name] == 0 and statistic.startswith("relative"):
            shown = "bias" if statistic == "relative_bias" else "mse"
        if not np.isfinite(rows[shown]).any():
            continue
        lines = {
            tables.level_text(grid, float(level), unit): rows[rows[grid.varies] == level]
            for level in rows[grid.varies].unique()
        }
        is_coverage = shown.endswith("coverage")
        figure = charts.by_size(
            lines,
            shown,
            "Coverage" if is_coverage else CHARTED[shown],
            as_percent=is_coverage or shown in ("relative_bias", "relative_rmse"),
            aim=grid.first.level if is_coverage else 0.0 if shown.endswith("bias") else None,
        )
        label = name if name in grid.first.targets else grid.first.truth.model.parameter(name).label
        # Streamlit refuses two equal charts, and two parameters can have equal figures.
        figure.update_layout(meta=name)
        drawn[name] = Chart(f"{CHARTED[shown]}: {label}", figure, BARS)
    return drawn


def _hazard(study: Study, name: str, unit: str, times: Floats | None) -> tuple[Chart, Table]:
    chart = Chart(f"Hazard with {name}", hazard_figure(study, unit, times))
    return chart, tables.hazard(study, _usual_times(study) if times is None else times, unit)


def hazard_figure(study: Study, unit: str = "", times: Floats | None = None) -> go.Figure:
    if times is None:
        times = np.linspace(0, _usual_times(study)[-1], 201)[1:]
    return charts.hazard_at_mean(study.hazard(times), unit)


def _usual_times(study: Study) -> Floats:
    shares = np.array([0.01, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99])
    ages = np.clip(failing_ppf(study.truth, shares), 1e-300, 1e300)
    return np.unique([float(f"{age:.3g}") for age in ages])
