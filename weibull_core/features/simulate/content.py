"""The simulation page's sample and runs as blocks, and their section of the report."""

from __future__ import annotations

from dataclasses import dataclass

import pandas as pd

from weibull_core import formatting
from weibull_core.analysis.simulating.study_grid import GridDesign
from weibull_core.charts.curves import curve_chart, time_grid
from weibull_core.charts.series import Series
from weibull_core.charts.style import DATA_COLOUR
from weibull_core.data.life_data import LifeData
from weibull_core.estimation.nonparametric import nonparametric
from weibull_core.features.simulate import content_papers, content_study
from weibull_core.features.simulate.content_study import View
from weibull_core.features.simulate.run import Run
from weibull_core.features.simulate.settings import SimulationSettings
from weibull_core.features.simulate.studies import runs
from weibull_core.models.distribution import Distribution
from weibull_core.notes import Note
from weibull_core.reports.blocks import Block, Chart, Lead, Notice, Section, Table, Text
from weibull_core.workspace.workspace import Workspace

TITLE = "Simulation"


@dataclass(frozen=True)
class SampleAnswer:
    lead: Lead
    source: Text
    chart: Chart


def sample_answer(data: LifeData, truth: Distribution) -> SampleAnswer:
    series = [Series("True curve", truth)]
    if data.failures:
        series.append(Series("This sample", steps=nonparametric(data), colour=DATA_COLOUR))
    figure = curve_chart("sf", series, time_grid(data.last_time), data.unit, height=380)
    plan = "" if data.plan is None else f" {data.plan.describe()}."
    return SampleAnswer(
        Lead(
            f"In this sample {data.failures:,} of {formatting.counted(data.units, 'unit')} failed."
        ),
        Text(f"{content_study.truth_text(truth)}.{plan}", small=True),
        Chart("", figure),
    )


def sample_rows(table: pd.DataFrame, most: int) -> Table:
    shown = table.head(most).to_dict("split")
    columns = tuple(map(formatting.capitalised, shown["columns"]))
    caption = f"The first {most:,} of {len(table):,} rows." if len(table) > most else ""
    return Table("", columns, tuple(map(tuple, shown["data"])), caption)


def unfinished(run: Run) -> list[Notice]:
    if run.is_finished:
        return []
    rest = " The results cover those." if run.done else ""
    return [
        Notice(Note("stopped", f"Stopped after {run.done:,} of {run.total:,} fits.{rest}"), "info")
    ]


def study_view(run: Run, chosen: SimulationSettings) -> View:
    grid = run.results()
    cells = list(grid.studies)
    cell = cells[chosen.cell] if 0 <= chosen.cell < len(cells) else None
    return content_study.view(grid, chosen.statistic, cell, run.unit)


def section(workspace: Workspace) -> Section:
    chosen = workspace.get(SimulationSettings)
    blocks: list[Block] = []
    for run in runs(workspace).values():
        while run.is_due:
            run.advance()
        if not run.done:
            continue
        blocks += unfinished(run)
        if isinstance(run.design, GridDesign):
            blocks += study_view(run, chosen).blocks
            continue
        for case, name in enumerate(content_papers.cases(run.results())):
            blocks.append(Lead(f"{run.design.title}. {name}."))
            blocks += content_papers.view(run.results(), case, chosen.statistic).blocks
    empty = Text("No study has been run. Run one on the Simulate page to have it here.")
    return Section(TITLE, tuple(blocks) or (empty,))
