import numpy as np
import pytest

import weibull_core as wc
from tests.support.app import notice_codes, open_page, page_text, ran, table_rows
from weibull_core.features.regions.charts import contours, overlay
from weibull_core.features.regions.content import section
from weibull_core.features.regions.feature import FEATURE
from weibull_core.features.regions.settings import RegionSettings
from weibull_core.reports.blocks import Chart, Lead
from weibull_core.workspace.current_fit import FitSettings
from weibull_core.workspace.workspace import Workspace

ONE_LEVEL = RegionSettings(levels=(0.95,))


def test_one_df_extents_are_the_profile_intervals():
    app = open_page("regions", "ball_bearings", ONE_LEVEL)
    assert table_rows(app)[0][1] == pytest.approx(5.991465)
    ran(app.selectbox(key="regions.df").set_value(1))
    low, high = wc.interval(wc.fit(wc.example("ball_bearings"), "weibull"), "shape")
    assert table_rows(app)[0][4:6] == pytest.approx([low, high], rel=1e-3)
    ran(app.selectbox(key="regions.pair.0").set_value("shape"))
    assert app.session_state["workspace"].get(RegionSettings).pair == ("shape", "scale")


@pytest.mark.slow
def test_a_bad_held_value_is_explained_and_kept():
    app = open_page("regions", "cracked_parts", FitSettings("modified_weibull"), ONE_LEVEL)
    assert "Profiled out: gamma" in page_text(app)
    assert "cut_by_bound" in notice_codes(app)
    ran(app.toggle(key="regions.hold_others").set_value(True))
    assert "Taken as known: gamma = 1.567" in page_text(app)
    ran(app.number_input(key="regions.held.gamma").set_value(-1.0))
    assert "gamma is -1. Give a number above zero." in page_text(app)
    assert app.number_input(key="regions.held.gamma").value == -1


def test_one_parameter_gets_its_interval():
    app = open_page("regions", "generator_fans", FitSettings("exponential"))
    assert "Only rate is estimated" in page_text(app)


@pytest.mark.slow
def test_the_report_has_every_view_and_only_flat_charts():
    workspace = Workspace.of_example("aarset_devices").put(FitSettings("modified_weibull"))
    plain = section(workspace.put(ONE_LEVEL)).blocks
    assert isinstance(plain[0], Lead)
    assert sum(isinstance(block, Chart) for block in plain) == 1
    views = [part.build(workspace.put(ONE_LEVEL)) for part in FEATURE.parts]
    charts = [b.figure for view in views for b in view.blocks if isinstance(b, Chart)]
    assert len(charts) == 5
    assert {trace.type for figure in charts for trace in figure.data} == {"scatter"}
    # Here beta falls below 1e-300, so its axis shows powers of ten.
    assert "10⁻²⁰⁰" in charts[0].layout.yaxis.ticktext


def test_an_open_side_has_arrows_and_no_line():
    fit = wc.fit(wc.example("aarset_devices"), "exponentiated_weibull")
    figure = contours([wc.region(fit, ("scale", "power"))])
    (line,) = (trace for trace in figure.data if trace.mode == "lines")
    (arrows,) = (trace for trace in figure.data if trace.name.startswith("Open"))
    assert set(arrows.marker.symbol) == {"triangle-down"}
    assert np.sum(line.y <= arrows.y.max() * 1.000001) == 2
    assert "Estimate" not in [trace.name for trace in figure.data]


def test_an_overlay_keeps_labels_as_text_and_the_truth_in_view():
    region = wc.region(wc.fit(wc.example("ball_bearings"), "weibull"), ("scale", "shape"))
    figure = overlay({"<b>A</b>": region, "B": region}, "<i>", truth={"scale": 150, "shape": 2})
    names = [trace.name for trace in figure.data if trace.showlegend]
    assert names == ["&lt;b&gt;A&lt;/b&gt;", "B", "True values"]
    assert "&lt;i&gt;" in figure.layout.xaxis.title.text
    assert figure.layout.xaxis.range[1] > 150


def test_an_open_region_is_drawn_past_the_closed_ones_inside_it():
    settings = RegionSettings(pair=("shape", "power"), levels=(0.8, 0.95))
    workspace = Workspace.of_example("ball_bearings").put(FitSettings("exponentiated_weibull"))
    lead, *_, chart, _ = section(workspace.put(settings)).blocks
    top = {trace.name: trace.y.max() for trace in chart.figure.data if trace.mode == "lines"}
    assert "no limit toward larger power" in lead.text
    assert top["95%"] > top["80%"] > 10_000
