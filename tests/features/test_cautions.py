"""What a page must say, or keep, so that a user is not misled."""

import numpy as np
import pytest

import weibull_core as wc
from tests.support.app import notice_codes, open_page, page_text, ran
from weibull_core.features import saving
from weibull_core.features.bayes.settings import BayesSettings
from weibull_core.features.compare.settings import CompareSettings
from weibull_core.features.data.charts import MOST_LINES, event_plot
from weibull_core.features.predict import content_life
from weibull_core.features.predict.settings import ForecastSettings
from weibull_core.features.report import parts
from weibull_core.features.report.content import build, first_page
from weibull_core.notes import Note
from weibull_core.reports.blocks import Notice, Text
from weibull_core.reports.cells import said_by_row
from weibull_core.workspace import saved
from weibull_core.workspace.current_fit import BoundSettings, FitSettings, current_fit, with_model
from weibull_core.workspace.workspace import Workspace

WALD = BoundSettings(method="wald")


def two_modes():
    rng = np.random.default_rng(1)
    return wc.LifeData(np.minimum(rng.exponential(250, 150), 120 * rng.weibull(6, 150)))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("stem", "tab"),
    [("fit", None), ("bayes", None), ("predict", "Life and reliability"), ("predict", "Spares")],
)
def test_a_weibull_that_misses_the_data_is_flagged_wherever_it_answers(stem, tab):
    app = open_page(stem, two_modes(), WALD)
    if tab:
        app.session_state["predict.tab"] = tab
    (note,) = wc.cautions(wc.fit(two_modes()))
    assert note.code == "misfit"
    assert note in page_text(ran(app))
    deeper = [warning for box in app.get("popover") for warning in box.warning]
    assert len(app.warning) - len(deeper) == 1
    ran(app.button(key=f"offer.{note.offer}.1").click())
    assert app.selectbox(key="model").value == note.offer


def test_the_most_urgent_warning_leads_and_none_hides_which_units_are_meant(monkeypatch):
    codes = ("at_use_condition", "fixed_as_known", "extrapolated", "predicts_from_limit")
    said = [Notice(Note(code, code.replace("_", " "))) for code in codes]
    monkeypatch.setattr(content_life, "conclusion", lambda _: said)
    app = open_page("predict", "ball_bearings", WALD)
    deeper = [warning.value for box in app.get("popover") for warning in box.warning]
    assert (app.info[0].value, app.warning[0].value) == ("at use condition", "predicts from limit")
    assert deeper == ["extrapolated", "fixed as known"]


def test_a_caption_says_which_rows_have_another_kind_of_bounds():
    said = {"Profile.": ["B10 life"], "Calibrated.": ["scale", "shape"]}
    assert said_by_row(said) == ["Calibrated.", "For B10 life: Profile."]


def test_fixed_values_and_another_method_are_named_on_the_page_that_predicts():
    chosen = FitSettings("weibull", (("shape", 2.0),), method="rry")
    app = open_page("predict", "ball_bearings", chosen, WALD)
    assert "Fixed: shape = 2" in page_text(app)
    assert {"fixed_as_known", "other_method"} <= notice_codes(app)


@pytest.mark.slow
def test_a_file_that_awaits_an_answer_is_named_on_other_pages_and_keeps_its_box():
    app = open_page("data", "generator_fans", WALD)
    table = "installed,failed\n2024-01-05,2025-03-01\n2024-02-05,\n2024-01-09,2024-06-01"
    app.text_area(key="data.pasted").set_value(table)
    ran(app.button(key="data.use_pasted").click())
    ran(app.text_input(key="data.answer.cutoff").set_value("2024-12-31"))
    assert "data_waiting" in notice_codes(ran(app.switch_page("pages/fit.py")))
    ran(app.switch_page("pages/data.py"))
    assert not [button for button in app.button if button.key == "data.skip"]
    ran(app.text_input(key="data.answer.cutoff").set_value("2025-12-31"))
    assert "data_waiting" not in notice_codes(ran(app.switch_page("pages/fit.py")))


def test_priors_return_with_their_model_even_after_a_save():
    own = BayesSettings((("shape", "uniform", (1.0, 3.0)),), ("shape",))
    away = with_model(Workspace.of_example("ball_bearings").put(own), "loglogistic")
    assert away.get(BayesSettings).priors == ()
    assert with_model(saving.load(saved.save(away)), "weibull").get(BayesSettings) == own


@pytest.mark.slow
def test_a_level_prior_over_many_decades_is_flagged():
    def codes(high):
        priors = BayesSettings((("scale", "uniform", (1.0, high)),))
        return notice_codes(open_page("bayes", "ball_bearings", priors))

    assert "top_heavy_prior" in codes(1e9)
    assert "top_heavy_prior" not in codes(500.0)


def test_the_event_plot_draws_every_failure_of_a_fleet_that_has_few():
    lower = np.arange(1.0, 1001)
    figure = event_plot(wc.LifeData(lower, np.where(lower % 20, np.inf, lower)))
    drawn = {trace.name: len(trace.x) for trace in figure.data}
    assert (drawn["Failed"], drawn["Still running"]) == (50, MOST_LINES - 50)


@pytest.mark.slow
def test_the_first_page_has_the_forecast_and_the_only_note_on_pooling():
    workspace = Workspace.of_example("glass_capacitors").put(WALD).put(ForecastSettings(periods=1))

    def forecasts(of):
        blocks = first_page(of).summary.blocks
        return [b for b in blocks if isinstance(b, Text) and b.text.startswith("Expect")]

    assert not forecasts(workspace)
    workspace = parts.with_part(workspace, "forecast", True)
    assert len(forecasts(workspace)) == 1
    whole = build(workspace)
    (pooled,) = (Notice(n) for n in wc.cautions(current_fit(workspace)) if n.offer == "groups")
    assert pooled in whole.summary.blocks
    assert not any(pooled in section.blocks for section in whole.sections)


@pytest.mark.slow
def test_groups_that_differ_lead_to_their_comparison():
    app = open_page("fit", "glass_capacitors", WALD)
    ran(app.button(key="offer.groups.1").click())
    assert app.session_state["compare.tab"] == "Groups"
    assert app.multiselect(key="groups.drawn").value


@pytest.mark.slow
@pytest.mark.parametrize("stem", ["fit", "predict", "compare", "regions"])
def test_every_page_of_estimates_says_when_the_failures_are_few(stem):
    data = wc.LifeData([150, 180, 300], [150, 180, np.inf], [1, 1, 4])
    app = open_page(stem, data, WALD, CompareSettings(("weibull", "lognormal")))
    assert "few_failures" in notice_codes(app)
