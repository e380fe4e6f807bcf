"""What the user did, and not a name, decides whether choices outlive a change of data."""

import pytest

from tests.features.data.test_data_page import choose, click, counts, upload, workspace
from tests.support.app import open_page, ran
from tests.support.tables import workbook
from weibull_core.workspace.current_fit import FitSettings

HELD = FitSettings("weibull", (("shape", 2.0),))


def paste(app, lines):
    app.text_area(key="data.pasted").set_value(lines.replace("|", "\n"))
    return click(app, "use_pasted")


def holding_the_shape(app):
    app.session_state["workspace"] = workspace(app).put(HELD)
    return ran(app)


def is_held(app):
    return workspace(app).get(FitSettings) == HELD


def is_offered(app):
    return "data.is_correction" in {button.key for button in app.button}


@pytest.mark.parametrize("bring", [paste, upload])
def test_data_of_the_same_name_are_new_until_the_user_says_otherwise(bring):
    app = holding_the_shape(bring(open_page("data"), "hours|10|20|30"))
    assert not is_offered(app)
    bring(app, "cycles|7000|8000|9000|9500")
    assert counts(app) == (4, 4) and not is_held(app)
    click(app, "is_correction")
    assert counts(app) == (4, 4) and is_held(app) and not is_offered(app)


def test_new_data_that_needed_an_answer_are_still_new():
    app = holding_the_shape(upload(open_page("data"), "hours|10|20|30"))
    assert is_held(upload(app, "hours|1|2|-3|4|5"))
    click(app, "skip")
    assert counts(app) == (4, 4) and not is_held(app)


def test_reading_the_same_sheet_otherwise_is_a_correction_and_another_sheet_is_not():
    table = [["hours", "cycles to failure"], [1, 5], [2, 6], [3, 8]]
    app = upload(open_page("data"), workbook("xlsx", A=table, B=[["hours"], [4], [5], [7], [9]]))
    holding_the_shape(choose(app, "role.time", "hours"))
    choose(app, "role.time", "cycles to failure")
    assert workspace(app).data.lower.tolist() == [5, 6, 8] and is_held(app)
    choose(app, "option.sheet", "B")
    assert counts(app) == (4, 4) and not is_held(app) and is_offered(app)


def test_earlier_choices_are_not_offered_over_later_ones_or_for_another_model():
    app = upload(holding_the_shape(upload(open_page("data"), "hours|1|2|3")), "hours|4|5|7")
    app.session_state["workspace"] = workspace(app).put(FitSettings("lognormal"))
    assert not is_offered(ran(app))
