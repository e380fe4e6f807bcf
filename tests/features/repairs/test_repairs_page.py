"""A repair log in the dashboard: from upload to its page, and what the other pages make of it."""

import numpy as np
import pytest

import weibull_core as wc
from tests.support.app import open_page, page_text, ran
from tests.support.repair_logs import simulated
from weibull_core.data.repair_log import RepairLog
from weibull_core.features.registry import FEATURES
from weibull_core.features.repairs.settings import RepairSettings
from weibull_core.reading.examples import VALVE_SEATS

TABS = ("So far", "Power law", "Repairs ahead", "Groups", "As lifetimes")
NO_ENDS = b"Pump,Hours\nA,10\nA,26\nA,41\nB,12\nB,32\nB,45\nC,55\n"


def upload(app, content):
    (uploader,) = (each for each in app.file_uploader if each.key.startswith("data.file"))
    return ran(uploader.upload("log.csv", content))


def workspace(app):
    return app.session_state["workspace"]


def visit(app, stem):
    return page_text(ran(app.switch_page(f"pages/{stem}.py")))


def listed(app):
    return "repairs" in {each.route for each in FEATURES if each.is_listed(workspace(app))}


def test_with_life_data_the_page_offers_its_example():
    app = open_page("repairs")
    assert not listed(app) and not app.get("plotly_chart")
    shown = page_text(ran(app.button(key="repairs.example").click()))
    assert listed(app) and workspace(app).log.events == 48
    assert "getting worse" in shown and "shape is 1.4" in shown


@pytest.mark.slow
def test_an_upload_is_read_as_a_log_and_no_page_fits_it_until_the_click():
    app = upload(open_page("data"), VALVE_SEATS.content)
    assert workspace(app).log.systems == 41 and workspace(app).data.failures == 0
    for feature in FEATURES:
        shown = visit(app, feature.route)
        assert "41 systems, 48 repairs" in shown and "26,300" not in shown
        if feature.needs_lifetimes:
            assert "needs lifetimes" in shown and not app.get("plotly_chart")
    visit(app, "fit")
    shown = page_text(ran(app.button(key="repairs.as_lifetimes").click()))
    lives = wc.repair_lifetimes(wc.example("valve_seats"))
    assert workspace(app).data.digest == lives.data.digest
    assert app.get("plotly_chart") and all(note in shown for note in lives.notes)
    visit(app, "data")
    assert workspace(app).has_lifetimes
    assert app.selectbox(key="data.log.system").value == "engine"
    ran(app.selectbox(key="data.example").set_value("ball_bearings"))
    assert workspace(app).log is None and not listed(app)


def test_a_log_without_ends_gets_one_question_that_takes_a_typed_age():
    app = upload(open_page("data"), NO_ENDS)
    assert "1 question to answer" in page_text(app) and workspace(app).log is None
    ran(app.text_input(key="data.answer.until").set_value("soon"))
    assert app.error and app.text_input(key="data.log.until").value == "soon"
    ran(app.text_input(key="data.log.until").set_value("60"))
    assert list(workspace(app).log.end) == [60] * 3


def test_a_table_that_makes_sense_only_as_a_log_is_read_as_one():
    content = b"Pump,Failure hours,Current hours\nA,10,50\nA,26,50\nB,32,60\nC,,55\n"
    assert list(workspace(upload(open_page("data"), content)).log.end) == [50, 60, 55]


def test_the_user_can_overrule_what_the_table_is_either_way():
    app = upload(open_page("data"), NO_ENDS)
    ran(app.button(key="data.answer.until.1").click())
    ran(app.selectbox(key="data.layout").set_value("times"))
    assert workspace(app).log is None and workspace(app).data.failures == 7
    ran(app.selectbox(key="data.layout").set_value("repairs"))
    ran(app.button(key="data.answer.until.0").click())
    assert workspace(app).log.events == 4


def test_a_log_without_its_file_can_still_be_corrected():
    log = RepairLog([0, 0, 1], [3, 5, 4], [9, 8, 7], [1, 2, 1], [5, 7, 9], entry=[0, 2, 0])
    app = open_page("data", log, RepairSettings(cost=True))
    ran(app.text_input(key="data.log.unit").set_value("weeks"))
    after = workspace(app)
    assert (after.log.unit, after.log.digest) == ("weeks", log.digest)
    assert after.get(RepairSettings).cost
    ran(app.selectbox(key="data.log.event.1").set_value(3))
    assert workspace(app).log.events == 0


def with_costs_and_groups():
    rng, halves = np.random.default_rng(0), np.arange(30) % 2
    log = simulated(rng, 30, 4, 0.6, rates=1 + 2 * halves)
    costs, names = rng.exponential(90, len(log.age)), np.array(["$a$ <b>", ""])[halves]
    return RepairLog(log.system, log.age, log.end, cost=costs, group=names)


LOGS = {
    "costs and groups": with_costs_and_groups,
    "no repairs": lambda: RepairLog([], [], [5, 7], cost=[], group=["a", "b"]),
    "two repairs": lambda: RepairLog([0, 0], [2, 3], [9]),
    "all at once": lambda: RepairLog([0, 1], [9, 9], [9, 9, 0], 5),
    "late entry": lambda: simulated(np.random.default_rng(1), 8, 2, entry=0.4),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", LOGS)
def test_every_tab_answers(name):
    app = open_page("repairs", LOGS[name](), RepairSettings(cost=True))
    for tab in TABS:
        if tab != "Groups" or workspace(app).log.groups:
            app.session_state["repairs.tab"] = tab
            words = set(page_text(ran(app)).replace(",", " ").split())
            assert not {"nan", "None", "inf"} & words, tab


def test_one_group_can_be_analysed_on_its_own():
    log = with_costs_and_groups()
    app = open_page("repairs", log)
    (pooled,) = (note for note in wc.fit_repairs(log).notes if note.code == "pooled")
    assert pooled in page_text(app) and "getting better" in page_text(app)
    shown = page_text(ran(app.selectbox(key="repairs.group").set_value("$a$ <b>")))
    shape = wc.fit_repairs(log.by_group()["$a$ <b>"]).params["shape"]
    assert pooled not in shown and f"shape is {shape:.4g}" in shown


def test_a_burst_of_repairs_soon_after_new_is_not_called_no_sign():
    ages = [0.001, 0.002, 0.004, 0.01, 0.02, 0.3, 0.5, 0.7, 0.8, 0.9, 0.95]
    log = RepairLog(range(11), ages, np.ones(30))
    assert wc.repair_trend(log).direction == "unclear"
    assert "may be getting better" in page_text(open_page("repairs", log))
