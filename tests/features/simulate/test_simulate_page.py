"""The Simulate page."""

import pandas as pd
import pytest

import weibull_core as wc
from tests.support.app import click, notice_codes, open_page, page_text, ran
from tests.support.browser import settle
from weibull_core.analysis.simulating.sampling import SCHEMES
from weibull_core.features.simulate.content import section
from weibull_core.features.simulate.settings import SimulationSettings
from weibull_core.reports.blocks import Table
from weibull_core.workspace.current_fit import FitSettings

SMALL = {"sizes": "6", "observed": "30", "replicates": 50}


def simulate(*others, data="generator_fans", **choices):
    return open_page("simulate", data, SimulationSettings(**SMALL | choices), *others)


@pytest.mark.slow
def test_a_first_study_runs_from_the_current_fit_and_reaches_the_report():
    app = simulate(scheme="type_i")
    truth = wc.distribution("weibull", scale=26300, shape=1.058)
    expected = wc.study_grid(truth, "type_i", 6, 0.3, replicates=50)
    assert expected.notes
    assert notice_codes(app) == {note.code for note in expected.notes}
    blocks = section(app.session_state["workspace"]).blocks
    accuracy = next(block for block in blocks if isinstance(block, Table))
    assert [row[3] for row in accuracy.rows] == list(expected.summary["mean"])


@pytest.mark.slow
def test_results_stay_and_are_marked_until_the_study_is_run_again():
    app = ran(simulate().text_input(key="simulate.sizes").set_value("30"))
    assert "for earlier choices" in page_text(app)
    assert "With 6 units" in page_text(app)
    text = page_text(click(app, "Run the study"))
    assert "With 30 units" in text
    assert "for earlier choices" not in text


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        ({"replicates": 2_000_000}, "Choose at most 1,000,000 replicates"),
        ({"sizes": "20, fifty"}, "'fifty' is not a number"),
        ({"truth": (("scale", 1.0), ("shape", 0.001))}, "less extreme"),
        ({"view": "sample", "scheme": "progressive", "removals": "1, 2"}, "do not add up"),
    ],
)
def test_bad_choices_get_a_message_and_keep_the_controls(choices, message):
    app = simulate(**choices)
    assert message in page_text(app)
    assert app.selectbox(key="simulate.scheme")


def test_a_plan_that_sees_no_failures_says_so():
    text = page_text(simulate(scheme="type_i", ends="0.001"))
    assert "gives no usable estimate" in text
    assert "nan" not in text.split()


@pytest.mark.slow
def test_data_without_a_fit_leave_typical_values():
    app = simulate(FitSettings("lognormal"), data=wc.LifeData([5], [float("inf")]))
    assert "typical ones" in page_text(app)
    assert "root mean squared error" in page_text(app)


@pytest.mark.parametrize("scheme", ["renewal", "grouped"])
def test_a_sample_becomes_the_current_data_and_the_truth_stays(scheme):
    app = click(simulate(view="sample", scheme=scheme), "Make it the current data")
    workspace = app.session_state["workspace"]
    assert workspace.data.plan.describe().startswith(SCHEMES[scheme])
    assert workspace.data.unit == "hours"
    assert app.number_input(key="simulate.truth.scale").value == 26300
    assert "Every page now works on this sample" in page_text(app)


def test_a_papers_study_can_be_stopped_and_its_part_downloaded(server, page):
    page.goto(f"{server}/simulate")
    settle(page)
    page.get_by_text("The papers' studies").click()
    settle(page)
    page.get_by_role("button", name="Run", exact=True).first.click()
    page.get_by_text(",000 of 600,000 fits").wait_for()
    page.get_by_test_id("stMain").get_by_role("button", name="Stop").click()
    stopped = page.get_by_text("Stopped after").inner_text()
    with page.expect_download() as download:
        page.get_by_role("button", name="Download CSV").click()
    table = pd.read_csv(download.value.path())
    done = table.loc[table["parameter"] == "c", "replicates"].sum()
    assert f"Stopped after {done:,} of 600,000 fits" in stopped
