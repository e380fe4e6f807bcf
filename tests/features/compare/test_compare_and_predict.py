"""The Compare and Predict pages, and their sections of the report."""

import numpy as np
import pytest

import weibull_core as wc
from tests.support import browser
from tests.support.app import open_page, page_text, ran
from weibull_core.features import saving
from weibull_core.features.compare import content_groups, content_models
from weibull_core.features.compare.settings import CompareSettings, GroupSettings
from weibull_core.features.predict import content as predict
from weibull_core.features.predict.settings import ForecastSettings, LifeSettings, SparesSettings
from weibull_core.reports.blocks import Chart, Lead, Notice, Table, cell_text
from weibull_core.workspace import saved
from weibull_core.workspace.current_fit import BoundSettings, FitSettings
from weibull_core.workspace.workspace import Origin, Workspace

FEW = CompareSettings(("weibull", "exponential", "weibull_3p"))
WALD = BoundSettings(method="wald")


def on_tab(app, key, title):
    app.session_state[key] = title
    return ran(app)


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
    assert not app.session_state["workspace"].has(GroupSettings)


def test_a_bad_entry_is_explained_and_can_be_corrected():
    app = open_page("predict", "generator_fans", WALD)
    assert "10% of units fail by 3,137 hours" in page_text(app)
    ran(app.number_input("life.percent").set_value(100))
    assert "Give one below 100" in page_text(app)
    ran(app.number_input("life.percent").set_value(90))
    assert "B90 life is an extrapolation" in page_text(app)


def test_data_with_no_running_units_are_forecast_for_new_ones():
    app = open_page("predict", "aarset_devices", WALD, ForecastSettings(periods=1))
    assert "among 100 new units" in page_text(on_tab(app, "predict.tab", "Failures ahead"))
    assert "100 new units and their" in page_text(on_tab(app, "predict.tab", "Spares"))


AWKWARD = {
    "no failures": wc.LifeData([5, 6], np.inf, group=["a", "b"]),
    "one failure": wc.LifeData([5, 6, 9], [5, np.inf, np.inf], group=["a", "a", ""]),
    "late entries": wc.LifeData(
        [6, 7, 9, 8, 12, 13], [6, 7, 9, 8, 12, np.inf], entry=5, group=["<b>"] * 3 + ["%{x}"] * 3
    ),
    "intervals": wc.LifeData(
        [0, 1, 2, 3] * 2,
        [1, 2, 3, np.inf] * 2,
        [3, 9, 8, 5, 1, 4, 9, 10**9],
        group=list("aaaabbbb"),
    ),
}


@pytest.mark.parametrize("name", AWKWARD)
def test_sections_answer_or_explain(name):
    workspace = Workspace(AWKWARD[name], Origin(name))
    asked = CompareSettings(FEW.models[:2], bootstrapped=("exponential",))
    for settings in (asked, WALD, LifeSettings(), ForecastSettings(periods=2), SparesSettings()):
        workspace = workspace.put(settings)
    for module in (content_models, content_groups, predict):
        blocks = module.section(workspace).blocks
        assert isinstance(blocks[0], Notice if name == "no failures" else Lead)
        for block in blocks:
            if isinstance(block, Table):
                assert all(len(row) == len(block.columns) for row in block.rows)
                texts = [cell_text(cell) for row in block.rows for cell in row]
                assert not {"nan", "None", "inf"} & set(" ".join(texts).split())
            if isinstance(block, Chart):
                assert {trace.type for trace in block.figure.data} <= {"scatter", "bar"}
                assert not {"<b>", "%{x}"} & {trace.name for trace in block.figure.data}


def test_a_report_holds_only_the_predictions_that_were_opened():
    workspace = Workspace.of_example("cracked_parts").put(SparesSettings())
    leads = [block.text for block in predict.section(workspace).blocks if isinstance(block, Lead)]
    assert [lead.split()[0] for lead in leads] == ["Stock"]


def test_the_fans_are_forecast_and_the_capacitors_compared(server, page, tmp_path):
    page.goto(f"{server}/predict")
    browser.settle(page)
    page.get_by_role("tab", name="Failures ahead").click()
    page.get_by_text("Expect 2.1 failures in the next 1,000 hours: 0 to 6").wait_for()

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
