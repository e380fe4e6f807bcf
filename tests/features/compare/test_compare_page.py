"""The Compare page."""

import pytest

from tests.support import browser
from tests.support.app import on_tab, open_page, page_text, ran
from weibull_core.features import saving
from weibull_core.features.compare.settings import CompareSettings, GroupSettings
from weibull_core.workspace import saved
from weibull_core.workspace.current_fit import FitSettings
from weibull_core.workspace.workspace import Workspace

FEW = CompareSettings(("weibull", "exponential", "weibull_3p"))


@pytest.mark.slow
def test_the_recommended_model_can_be_taken_up_and_tested():
    app = open_page("compare", "generator_fans", FEW, FitSettings("exponential"))
    assert "The Weibull model is recommended" in page_text(app)
    assert "Models with no sound estimate" not in page_text(app)
    assert "Models with no sound estimate" in page_text(on_tab(app, "compare.ranking", True))
    ran(app.button(key="offer.weibull.1").click())
    assert app.session_state["workspace"].get(FitSettings).model == "weibull"
    on_tab(app, "compare.tests", True)
    ran(app.multiselect("compare.bootstrapped").select("weibull"))
    assert "Not rejected" in page_text(app)
    ran(app.multiselect("compare.simulated").set_value([("exponential", "weibull")]))
    assert "simulated data sets" in page_text(app)
    workspace = app.session_state["workspace"]
    assert saving.load(saved.save(workspace)).settings == workspace.settings
    assert "no groups" in page_text(on_tab(app, "compare.tab", "Groups"))
    assert GroupSettings.key not in app.session_state["workspace"].settings


def test_the_capacitors_are_compared(server, page, tmp_path):
    file = tmp_path / "capacitors.json"
    file.write_bytes(saved.save(Workspace.of_example("glass_capacitors").put(FEW)))
    page.goto(f"{server}/compare")
    page.get_by_role("tab", name="Groups").click()
    page.get_by_text("These data have no groups").wait_for()
    page.get_by_role("button", name="Save or open").click()
    page.locator("input[type=file]").set_input_files(file)
    page.get_by_text("The 4 groups differ").wait_for()
    browser.settle(page)
    assert page.get_by_test_id("stPlotlyChart").count() == 2
