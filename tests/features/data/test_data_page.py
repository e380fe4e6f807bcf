import pytest

import weibull_core as wc
from tests.support.app import open_page, page_text, ran
from tests.support.tables import INF, rows, text, workbook
from weibull_core.reading.examples import EXAMPLES
from weibull_core.reading.options import LAYOUTS, SCHEMES
from weibull_core.reading.templates import TEMPLATES
from weibull_core.workspace.current_fit import FitSettings


def upload(app, content, name="mine.csv"):
    (uploader,) = (each for each in app.file_uploader if each.key.startswith("data.file"))
    return ran(uploader.upload(name, text(content) if isinstance(content, str) else content))


def workspace(app):
    return app.session_state["workspace"]


def counts(app):
    return workspace(app).data.units, workspace(app).data.failures


def choose(app, key, value):
    return ran(app.selectbox(key=f"data.{key}").set_value(value))


def click(app, key):
    return ran(app.button(key=f"data.{key}").click())


def test_the_first_screen_is_a_fitted_example_with_an_uploader():
    app = open_page("data")
    shown = page_text(app)
    for part in (
        "70 units: 12 failed, 58 still running",
        "an example",
        "Nelson",
        "26,300",
        "1.058",
    ):
        assert part in shown
    assert app.selectbox(key="data.role.time").value == "hours"
    assert len(app.get("plotly_chart")) == 1


@pytest.mark.slow
def test_every_example_and_template_opens():
    app = open_page("data")
    for name in EXAMPLES:
        assert workspace(choose(app, "example", name)).data.digest == wc.example(name).digest
    for name, template in TEMPLATES.items():
        click(choose(app, "template", name), "use_template")
        assert workspace(app).data.digest == wc.read(template.content, **template.options).digest
        assert not workspace(app).origin.is_example


@pytest.mark.slow
def test_a_question_holds_the_fit_back_and_outlives_a_page_switch():
    app = upload(open_page("data"), "hours,tag|10,1|20,2|30,1|40,1")
    assert "1 question to answer" in page_text(app)
    assert counts(app) == (70, 12)
    ran(ran(app.switch_page("pages/fit.py")).switch_page("pages/data.py"))
    assert counts(click(app, "answer.failed.0")) == (4, 3)
    assert 'In "tag", "2" means still running.' in workspace(app).origin.notes
    choose(choose(app, "status.1", "failed"), "status.0", "running")
    assert counts(app) == (4, 1)


@pytest.mark.slow
def test_a_failed_upload_changes_nothing():
    app = upload(open_page("data", "ball_bearings", FitSettings("lognormal")), "time|5|7|9+")
    ran(app.text_input(key="data.unit").set_value("days"))
    before = workspace(app).data
    for bad in (b"%PDF-1.7", b"", b"hours,state\n"):
        assert '"bad.csv" was not read' in page_text(upload(app, bad, "bad.csv"))
        assert workspace(app).data is before
        assert workspace(app).get(FitSettings).model == "lognormal"
        assert app.text_input(key="data.unit").value == "days"
    upload(app, "time|5|-1", "worse.csv")
    assert "3 units: 2 failed" in click(app, "back").subheader[0].value.replace("\\", "")


def test_problems_are_listed_and_rows_go_only_on_request():
    app = upload(open_page("data"), "hours,state|5,F|-3,F|0,F|8,S|9,F")
    assert 'Row 3 ("-3")' in page_text(app)
    assert 'Row 4 ("0")' in page_text(app)
    ran(app.number_input(key="data.answer.zero_before").set_value(0.5))
    assert counts(app) == (70, 12)
    assert rows(workspace(click(app, "skip")).data)[0] == (0, 0.5, 1)
    assert counts(app) == (4, 3)
    assert "1 row to correct" in page_text(click(app, "unskip"))


@pytest.mark.slow
def test_pasted_cells_stay_in_their_box():
    app = open_page("data")
    app.text_area(key="data.pasted").set_value("6, 6, 6, 6+, 7, 9+, 10, 10+")
    assert counts(click(app, "use_pasted")) == (8, 5)
    ran(ran(app.switch_page("pages/fit.py")).switch_page("pages/data.py"))
    assert app.text_area(key="data.pasted").value.startswith("6, 6")


def test_roles_and_sheets_can_be_changed():
    table = [["time", "km", "state"], [1, 10, "F"], [2, 30, "F"], [4, 50, "S"]]
    app = upload(open_page("data"), workbook("xlsx", A=table, B=[["t"], [3], [8]]), "mine.xlsx")
    assert rows(workspace(choose(app, "role.time", "km")).data)[-1] == (50, INF, 1)
    assert counts(choose(app, "role.status", "")) == (3, 3)
    assert rows(workspace(choose(app, "option.sheet", "B")).data) == [(3, 3, 1), (8, 8, 1)]


@pytest.mark.slow
def test_no_layout_or_scheme_breaks_the_page():
    app = open_page("data", "glass_capacitors")
    for layout in LAYOUTS:
        assert choose(app, "layout", layout).selectbox(key="data.layout").value == layout
    choose(app, "layout", "times")
    for scheme in SCHEMES:
        assert choose(app, "scheme", scheme).selectbox(key="data.scheme").value == scheme
    assert counts(choose(app, "scheme", "")) == (64, 32)


def test_a_declared_scheme_adds_the_units_that_the_file_leaves_out():
    app = choose(upload(open_page("data"), "hours|3|7"), "scheme", "type_i")
    ran(app.number_input(key="data.answer.n").set_value(10))
    ran(app.number_input(key="data.answer.end").set_value(5.0))
    assert "after the end of the test" in page_text(app)
    ran(app.number_input(key="data.option.end").set_value(9.0))
    assert (counts(app), workspace(app).data.plan) == ((10, 2), wc.TypeI(10, 9.0))


def test_schemes_imposed_on_complete_data():
    app = open_page("data", "aarset_devices")
    for scheme in SCHEMES:
        data = workspace(choose(app, "imposed", scheme)).data
        assert data.plan is not None
        assert 0 < data.failures < data.units
    ran(app.text_input(key="data.imposed.values").set_value("9, 3"))
    assert "must rise" in page_text(app)
    assert app.text_input(key="data.imposed.values").value == "9, 3"
    ran(choose(app, "imposed", "type_i").number_input(key="data.imposed.end").set_value(26.4))
    assert counts(app) == (50, 19)
    assert counts(choose(app, "imposed", "")) == (50, 50)


def test_the_group_filter():
    app = open_page("data", "glass_capacitors")
    ran(app.multiselect(key="data.groups").set_value(["200 V", "350 V"]))
    assert counts(app) == (32, 16)
    assert "200 V" in workspace(app).origin.notes[-1]
    assert counts(ran(app.multiselect(key="data.groups").set_value([]))) == (64, 32)


def test_data_without_a_file_are_shown_and_kept():
    data = wc.LifeData([1.125, 2, 450], [1.125, 3, INF], [1, 2, 3], [0, 1, 0], unit="km")
    app = open_page("data", data)
    assert workspace(app).data is data
    ran(app.text_input(key="data.unit").set_value("miles"))
    assert (workspace(app).data.digest, workspace(app).data.unit) == (data.digest, "miles")


def test_a_test_plan_outlives_a_change_of_unit():
    app = open_page("data", wc.LifeData.type_ii([3, 7, 9], n=5))
    ran(app.text_input(key="data.unit").set_value("days"))
    assert workspace(app).data.plan == wc.TypeII(5, 3)


@pytest.mark.parametrize("name", ["**a**", "<b>x</b>", "$5 and $6", "=1+1"])
def test_the_users_text_is_escaped_wherever_markdown_is_read(name):
    app = upload(
        open_page("data"), f"hours,{name}|5,F|6,S|7,{name}", f"{name}.csv".replace("/", "")
    )
    assert f'Row 4 ("{name}") of "{name}"' in page_text(app)
    marked_up = [each.value for each in (*app.markdown, *app.error, *app.subheader)]
    assert not any(name in each for each in marked_up + [box.label for box in app.selectbox])
