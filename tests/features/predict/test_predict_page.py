"""The Predict page, and its section of the report."""

import pytest

from tests.support import browser
from tests.support.app import notice_codes, on_tab, open_page, page_text, ran, table_rows
from weibull_core.features.predict import content as predict
from weibull_core.features.predict.settings import ForecastSettings
from weibull_core.features.report.content import build
from weibull_core.features.report.settings import ReportSettings
from weibull_core.reports.blocks import Table
from weibull_core.workspace.current_fit import BoundSettings

WALD = BoundSettings(method="wald")


def test_a_bad_entry_is_explained_and_can_be_corrected():
    app = open_page("predict", "generator_fans", WALD)
    assert table_rows(app)[2][:2] == ["B10 life (hours)", pytest.approx(3137.24, abs=0.01)]
    ran(app.number_input("life.percent").set_value(100))
    assert app.error and not table_rows(app)
    ran(app.number_input("life.percent").set_value(90))
    assert "extrapolated" in notice_codes(app)


@pytest.mark.slow
def test_data_with_no_running_units_are_forecast_for_new_ones():
    app = open_page("predict", "aarset_devices", WALD, ForecastSettings(periods=1))
    assert "among 100 new units" in page_text(on_tab(app, "predict.tab", "Failures ahead"))
    assert "100 new units and their" in page_text(on_tab(app, "predict.tab", "Spares"))


@pytest.mark.slow
def test_a_report_holds_only_the_predictions_that_were_asked_for():
    app = open_page("predict", "cracked_parts", WALD, ReportSettings(left_out=("fit", "regions")))
    on_tab(app, "predict.tab", "Failures ahead")
    on_tab(app, "predict.tab", "Spares")
    app.checkbox(key="report.part.spares").check()
    workspace = on_tab(app, "predict.tab", "Spares").session_state["workspace"]
    _, section, _ = build(workspace).sections
    tables = [block for block in section.blocks if isinstance(block, Table)]
    assert tables == [predict.spares(workspace).by_level]


def test_the_fans_are_forecast(server, page):
    page.goto(f"{server}/predict")
    browser.settle(page)
    page.get_by_role("tab", name="Failures ahead").click()
    page.get_by_text("Expect 2.1 failures in the next 1,000 hours: 0 to 6").wait_for()
