"""The Data page shows and changes modes and covariates, and overrules what a table seems to be."""

import pandas as pd

import weibull_core as wc
from tests.features.data.test_data_page import choose, click, counts, upload, workspace
from tests.support.app import open_page, page_text, ran
from tests.support.tables import INF, text
from weibull_core.features.data.draft import Draft
from weibull_core.reading.editing import edited
from weibull_core.workspace.workspace import Origin

TEST = "Hours,Mode,Temp,Torque|10,Wear,80,1.5|20,Suspended,80,2|30,Leak,95,|40,?,95,3"


def test_modes_and_covariates_are_shown_filtered_and_changed():
    app = upload(open_page("data"), TEST)
    assert "Leak (1), Wear (1) and unknown (1)" in page_text(app)
    assert app.selectbox(key="data.role.mode").value == "Mode"
    assert app.multiselect(key="data.covariates").value == ["Temp", "Torque"]
    data = workspace(ran(app.multiselect(key="data.groups").set_value(["95"]))).data
    assert (data.mode.tolist(), data.covariates["Temp"].tolist()) == (["Leak", "unknown"], [95, 95])
    data = workspace(ran(app.multiselect(key="data.covariates").set_value(["Torque"]))).data
    assert (list(data.covariates), list(data.by_group())) == (["Torque"], ["95"])
    assert workspace(choose(app, "role.mode", "")).data.mode is None
    data = workspace(choose(app, "role.mode", "Torque")).data
    assert (data.modes, data.covariates, data.failures) == (("3",), None, 2)


def test_what_a_table_seems_to_be_is_overruled_and_asked_again():
    app = upload(open_page("data"), "Unit,Hours,Wear|A,10,1|A,20,2|A,30,3|B,10,2|B,20,3|B,30,5")
    assert counts(app) == (70, 12)
    assert "number of units in each row" in page_text(click(app, "answer.lifetimes.0"))
    assert counts(click(app, "answer.count.1")) == (6, 6)
    assert "measurements" in workspace(app).origin.notes[0]
    assert "1 question" in page_text(click(app, "ask_again"))
    upload(app, "Cycles|153|872|2000|2000|2000")
    assert counts(click(app, "answer.runouts.0")) == (5, 2)


def test_an_edit_keeps_the_modes_and_covariates_of_data_without_a_file():
    covariates = pd.DataFrame({"time": [1, None, 1], "id": ["a", None, "b"], "count": [7, 8, 9]})
    odd = wc.LifeData(
        [1, 2, 4], [1, 3, INF], group=list("xyx"), mode=["Left", "", ""], covariates=covariates
    )
    for data in (odd, odd.select([0, 2]), wc.read(text(TEST))):
        draft = Draft.of_data(data, Origin("saved"))
        again = draft.with_table(edited(draft.table, {}, [], [])).data
        pd.testing.assert_frame_equal(again.to_frame(), data.to_frame())
    assert draft.table.names == ["time", "status", "failure mode", "Temp", "Torque"]


def test_dated_units_take_a_warranty():
    dated = (
        "In service,Failed on,Last seen|2020-01-01,2020-06-01,|2020-02-01,2020-11-01,|"
        "2020-01-01,,2023-01-01|2020-03-01,,2023-01-01"
    )
    app = upload(open_page("data"), dated)
    assert workspace(app).data.last_time > 1000
    app = ran(app.number_input(key="data.option.warranty").set_value(12))
    assert workspace(app).data.last_time == 365.25
