"""Reports made of chosen blocks, for the writers' tests."""

from datetime import date

import weibull_core as wc
from weibull_core.charts import style
from weibull_core.reports.blocks import Chart, Section, Table
from weibull_core.reports.report import Report
from weibull_core.workspace.workspace import Origin, Workspace


def report_of(summary=(), sections=(), title="Title", notes=""):
    """`sections` holds the blocks of each, and they are named Part 0, Part 1 and so on."""
    workspace = Workspace(wc.example("ball_bearings"), Origin("bearings"))
    parts = tuple(Section(f"Part {n}", tuple(blocks)) for n, blocks in enumerate(sections))
    first = Section("Summary", tuple(summary))
    return Report(title, "Subtitle", notes, date(2020, 1, 1), first, parts, workspace)


def chart(title="Plot"):
    return Chart(title, style.new_figure("Across", "Up").add_scatter(x=[0, 1], y=[0, 1]))


def long_table(rows):
    cells = tuple((f"row{n}.", n) for n in range(rows))
    return Table("Listing", ("Name", "Value"), cells, "Caption")
