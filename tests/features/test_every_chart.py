"""Every chart that a section makes can go into the PDF with nothing lost."""

from pathlib import Path

import numpy as np
import plotly.graph_objects as go
import pytest

from tests.support.repair_logs import simulated
from weibull_core.features import saving
from weibull_core.features.fit import content as fit
from weibull_core.features.regions import content as regions
from weibull_core.features.regions.settings import RegionSettings
from weibull_core.features.report import parts
from weibull_core.features.report.content import build
from weibull_core.features.report.settings import ReportSettings
from weibull_core.features.simulate import content as simulate
from weibull_core.features.simulate.studies import OwnStudy, with_study
from weibull_core.reports.blocks import Chart, Notice
from weibull_core.reports.drawing.canvas import drawing
from weibull_core.reports.drawing.chart import redraw
from weibull_core.workspace.current_fit import BoundSettings, FitSettings
from weibull_core.workspace.workspace import Origin, Workspace

# A property that is in neither list fails the test, until someone decides which it belongs to.
DRAWN = """
    legendrank sliders active steps label currentvalue prefix
    type x y name mode line color width dash shape marker symbol size opacity fill fillcolor
    text textposition textfont cliponaxis showlegend visible error_y array arrayminus thickness
    height xaxis yaxis title range autorange rangemode tickvals ticktext tickformat dtick
    showgrid gridcolor showticklabels annotations showarrow font bgcolor xanchor yanchor xshift
    yshift shapes x0 x1 y0 y1 xref yref layer symmetric
"""
NOT_ON_PAPER = """
    meta args method pad ticklen minorticklen activebgcolor
    customdata hoverinfo hovertemplate hovertext hoverformat hovermode legendgroup legend margin
    template paper_bgcolor plot_bgcolor automargin exponentformat minexponent separatethousands
    zeroline borderpad
"""


def properties(value):
    if isinstance(value, dict):
        for name, inner in value.items():
            if name not in NOT_ON_PAPER.split():
                yield name
                yield from properties(inner)
    elif isinstance(value, list | tuple):
        for inner in value:
            yield from properties(inner)


def every_feature():
    workspace = saving.load((Path(__file__).parents[1] / "workspace/version_1.json").read_bytes())
    held = {part.key for part in parts.included_parts(workspace)}
    assert held >= {"fit", "regions", "compare", "groups", "predict", "forecast", "spares", "bayes"}
    built = build(workspace)
    return [built.summary, *built.sections]


def repair_log():
    log = simulated(np.random.default_rng(0), 12, 4, unlike=1, group=["a", "b"] * 6)
    built = build(Workspace.of(log, Origin("")))
    return [built.summary, *built.sections]


def three_parameters():
    workspace = (
        Workspace.of_example("three_parameter_sample")
        .put(FitSettings("weibull_3p"))
        .put(BoundSettings(method="wald"))
        .put(RegionSettings(levels=(0.9,)))
    )
    return [
        fit.extra("three_parameters", workspace),
        regions.section(workspace),
        regions.solid_section(workspace),
    ]


def study():
    workspace = Workspace.of_example("ball_bearings")
    truth = (("scale", 1.0), ("shape", 2.0))
    study = OwnStudy("weibull", truth, "type_ii", (10, 20), (0.8,), replicates=40)
    workspace = with_study(workspace, study)
    return [simulate.section(workspace)]


def decisions():
    added = ReportSettings(added=("replacement", "demonstration", "precision"))
    sections = build(Workspace.of_example("ball_bearings").put(added)).sections
    return [section for section in sections if section.title in ("Predictions", "Test plans")]


@pytest.mark.slow
@pytest.mark.parametrize("make", [every_feature, repair_log, three_parameters, study, decisions])
def test_every_trace_and_property_is_one_that_is_drawn(make):
    sections = make()
    blocks = [block for section in sections for block in section.blocks]
    assert not [block for block in blocks if isinstance(block, Notice) and block.level == "error"]
    figures = [block.figure for block in blocks if isinstance(block, Chart)]
    assert len(figures) >= len(sections)
    used = set()
    for figure in figures:
        used |= set(properties([part.to_plotly_json() for part in (figure.layout, *figure.data)]))
        with drawing():
            (axes,) = redraw(figure).axes
        lines = sum(isinstance(t, go.Scatter) and t.mode != "none" for t in figure.data)
        assert len(axes.lines) >= lines and axes.has_data()
    assert used - set(DRAWN.split()) == set()
