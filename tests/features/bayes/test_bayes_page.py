"""The Bayes page and its section of the report."""

import pytest

import weibull_core as wc
from tests.support.app import (
    click,
    notice_codes,
    on_tab,
    open_page,
    page_text,
    ran,
    shown,
    table_rows,
)
from weibull_core.features import saving
from weibull_core.features.bayes.content import section
from weibull_core.features.bayes.results import table_times
from weibull_core.features.bayes.settings import BayesSettings
from weibull_core.reports.blocks import Chart, Notice, Table, cell_text
from weibull_core.workspace import saved
from weibull_core.workspace.current_fit import FitSettings, with_model
from weibull_core.workspace.workspace import Workspace


@pytest.mark.slow
def test_medians_and_intervals_come_first_and_the_means_that_exist_one_click_deeper():
    app = open_page("bayes", "ball_bearings")
    post = wc.posterior(wc.example("ball_bearings"))
    life, shape = post.summary(wc.BLife(10)), post.summary("shape")
    assert [life.median, life.lower, life.upper] in [row[1:4] for row in table_rows(app)]
    assert not any(None in row for row in table_rows(app))
    assert not notice_codes(app)
    on_tab(app, "bayes.tab", "Means and risks")
    assert table_rows(app)[0][1:3] == [shape.mean, shape.variance]
    assert len(table_rows(app)) == 2
    assert notice_codes(app) == {"missing_moments"}


@pytest.mark.slow
def test_a_range_typed_on_the_page_is_that_of_python_and_is_saved_and_reported():
    app = open_page("bayes", "generator_fans")
    ran(app.selectbox("bayes.kind.shape").select("between"))
    ran(app.number_input("bayes.shape.high").set_value(3.0))
    assert "prior_from_data" in notice_codes(app)
    ran(app.number_input("bayes.shape.low").set_value(1.5))
    assert "prior_from_data" not in notice_codes(app)
    ran(app.number_input("bayes.shape.probability").set_value(120.0))
    assert app.error
    assert not shown(app, Table)
    ran(app.number_input("bayes.shape.probability").set_value(90.0))
    assert notice_codes(app) == {"outside_range"}
    stated = wc.Between(1.5, 3, 0.9)
    shape = wc.posterior(wc.example("generator_fans"), priors={"shape": stated}).summary("shape")
    assert table_rows(app)[1][1:4] == pytest.approx([shape.median, shape.lower, shape.upper])
    opened = saving.load(saved.save(app.session_state["workspace"]))
    assert opened.get(BayesSettings).priors == (("shape", "between", (1.5, 3, 0.9)),)
    tables = [block for block in section(opened).blocks if isinstance(block, Table)]
    assert ("shape (β)", stated.describe()) in [row for table in tables for row in table.rows]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("data", "model"),
    [("cracked_parts", "modified_weibull"), (wc.LifeData([9.0], [float("inf")], [20]), "weibull")],
)
def test_one_click_leads_out_of_an_improper_posterior(data, model):
    app = open_page("bayes", data, FitSettings(model))
    assert not table_rows(app)
    click(app, "Use proposed priors")
    assert table_rows(app)
    assert "prior_from_data" in notice_codes(app)


@pytest.mark.slow
def test_a_bad_prior_is_explained_and_kept():
    app = open_page("bayes", "ball_bearings", FitSettings("exponential"))
    ran(app.selectbox("bayes.kind.rate").select("uniform"))
    ran(app.number_input("bayes.rate.low").set_value(1.0))
    assert "has no width" in page_text(app)
    ran(app.number_input("bayes.rate.high").set_value(2.0))
    assert "prior_edge" in notice_codes(app)
    assert "prior_from_data" not in notice_codes(app)


@pytest.mark.slow
def test_the_section_sets_the_three_estimates_of_both_weibulls_side_by_side():
    workspace = with_model(Workspace.of_example("ball_bearings"), "length_biased_weibull")
    blocks = section(workspace.put(BayesSettings(times="100, 50", compare_length_bias=True))).blocks
    table = [block for block in blocks if isinstance(block, Table)][-1]
    assert [row[:2] for row in table.rows[:2]] == [(50, "Length-biased"), (50, "Ordinary")]
    values = [float(cell_text(cell)) for cell in table.rows[0][2:]]
    assert values == pytest.approx(
        [0.69965, 6.195e-3, 0.69776, 5.93e-3, 0.69756, 6.191e-3], rel=6e-3
    )
    assert table.rows[1][6].value == pytest.approx(0.69850, abs=1e-5)
    charts = [block for block in blocks if isinstance(block, Chart)]
    assert {trace.type for chart in charts for trace in chart.figure.data} == {"scatter"}


def test_the_section_gives_a_refusal_once():
    blocks = section(with_model(Workspace.of_example("ball_bearings"), "weibull_3p")).blocks
    assert ["improper" in block.text for block in blocks if isinstance(block, Notice)] == [True]


@pytest.mark.parametrize(
    ("text", "words"), [("1,000", "one number or two"), ("5 x", "not a number")]
)
def test_unclear_times_are_refused(text, words):
    with pytest.raises(wc.DataError, match=words):
        table_times(Workspace.of_example("ball_bearings").put(BayesSettings(times=text)))
