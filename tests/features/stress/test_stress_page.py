"""The Stress page, and the regression as the fit of the other pages."""

import json

import numpy as np
import pytest

import weibull_core as wc
from tests.support import accelerated as alt
from tests.support.app import (
    notice_codes,
    on_tab,
    open_page,
    page_text,
    ran,
    shown,
    table_numbers,
    table_rows,
)
from weibull_core import formatting
from weibull_core.features.stress.feature import FEATURE
from weibull_core.reports.blocks import Chart, Lead
from weibull_core.workspace.current_fit import BoundSettings, FitSettings, current_fit
from weibull_core.workspace.stress import StressSettings
from weibull_core.workspace.workspace import Origin, Workspace

WALD = BoundSettings(method="wald")
CURRENT = FitSettings(structure="stress")
DATA = alt.two_stresses()
IN_USE = wc.regress(DATA, alt.TERMS, alt.USE)


def b10(fit):
    return float(fit.distribution.ppf(0.1))


def leads_with(app, fit):
    return formatting.number(b10(fit)) in shown(app, Lead)[0].text


@pytest.mark.slow
def test_the_page_follows_the_use_condition_and_the_terms():
    app = open_page("stress", DATA, WALD)
    assert leads_with(app, wc.regress(DATA))
    assert "no_use_given" in notice_codes(app)
    app.number_input("stress.use.arrhenius.celsius").set_value(40.0)
    ran(app.number_input("stress.use.power.volts").set_value(10.0))
    assert leads_with(app, IN_USE)
    assert notice_codes(app) >= {"far_extrapolation"}
    assert "no_use_given" not in notice_codes(app)
    assert len(shown(app, Chart)) == 2
    lognormal = wc.regress(DATA, alt.TERMS, alt.USE, "lognormal")
    bounds = wc.interval(IN_USE, wc.BLife(10), method="wald")
    for expected in (*IN_USE.params.values(), *bounds, b10(lognormal)):
        assert pytest.approx(expected) in table_numbers(app)
    factor = b10(IN_USE) / b10(IN_USE.at({"celsius": 120, "volts": 25}))
    assert pytest.approx(factor) in table_numbers(on_tab(app, "stress.tab", "Acceleration factors"))
    statistic = IN_USE.tests["relationship"].statistic
    assert pytest.approx(statistic) in table_numbers(on_tab(app, "stress.tab", "Tests"))
    assert len(shown(on_tab(app, "stress.tab", "Residuals"), Chart)) == 4

    assert ran(app.number_input("stress.use.arrhenius.celsius").set_value(-300.0)).error
    app.number_input("stress.use.arrhenius.celsius").set_value(40.0)
    ran(app.selectbox("stress.kind.volts").select(""))
    assert leads_with(app, wc.regress(DATA, {"celsius": "arrhenius"}, {"celsius": 40}))
    ran(app.button("stress.add_terms").click())
    assert leads_with(app, wc.regress(DATA, alt.TERMS, {"celsius": 40}))


@pytest.mark.slow
def test_a_temperature_has_no_answer_until_its_unit_is_given():
    name = "**Temperature**"
    app = open_page("stress", DATA.replace(covariates={name: DATA.covariates["celsius"]}), WALD)
    assert name in page_text(app)
    assert not table_rows(app) and not app.error
    ran(app.radio(f"stress.ask.{name}").set_value("C"))
    assert leads_with(app, wc.regress(DATA, {"celsius": "arrhenius"}))
    app = open_page("stress", app.session_state["workspace"].data, WALD)
    ran(app.button(f"stress.no_temperature.{name}").click())
    assert leads_with(app, wc.regress(DATA, {"celsius": "linear"}))


@pytest.mark.slow
def test_a_level_that_departs_is_left_out_and_brought_back():
    celsius = np.repeat([60, 80, 100, 120, 140], 12)
    data = alt.run({"celsius": celsius}, alt.log_life(celsius) - 3 * (celsius == 140))
    app = open_page("stress", data, WALD)
    assert "departing_level" in notice_codes(app)
    ran(app.button("stress.leave_out").click())
    assert leads_with(app, wc.regress(data.select(celsius < 140)))
    assert "left_out" in notice_codes(app)
    ran(app.multiselect("stress.left_out").set_value([]))
    assert leads_with(app, wc.regress(data))


@pytest.mark.slow
def test_the_offer_on_the_fit_page_makes_the_regression_the_fit_of_the_other_pages():
    app = open_page("fit", DATA, WALD, StressSettings(use=tuple(alt.USE.items())))
    ran(app.button(key="offer.stress.1").click())
    assert app.toggle("stress.current").value
    for route in ("fit", "predict"):
        ran(app.switch_page(f"pages/{route}.py"))
        assert pytest.approx(b10(IN_USE)) in table_numbers(app)
        assert "pooled" not in notice_codes(app)
    ran(app.switch_page("pages/regions.py"))
    assert "celsius = 40, volts = 10" in page_text(app)
    _, _, low, high, *_ = table_rows(app)[0]
    assert low < IN_USE.params["scale"] < high
    scene = json.loads(
        ran(app.switch_page("pages/explorer.py")).get("bidi_component")[0].proto.json
    )
    shape = float(scene["now"]["frames"][0]["texts"][1])
    assert shape == pytest.approx(IN_USE.params["shape"], rel=1e-3)
    assert scene["notes"]
    for route in ("bayes", "simulate"):
        assert notice_codes(ran(app.switch_page(f"pages/{route}.py"))) == {"needs_single_curve"}
    ran(app.button(key="offer.weibull.1").click())
    assert app.session_state["workspace"].get(FitSettings).structure == "single"


@pytest.mark.slow
def test_the_offer_of_a_better_model_keeps_the_regression():
    life = wc.distribution("lognormal", mu=10, sigma=1)
    data = alt.two_stresses(40, end=np.inf, life=life)
    app = ran(open_page("stress", data, WALD, CURRENT).button(key="offer.lognormal.1").click())
    found = current_fit(app.session_state["workspace"])
    assert found.params == wc.regress(data, model="lognormal").params


@pytest.mark.parametrize(
    ("covariates", "is_listed"),
    [
        (None, False),
        ({"Supplier": ["a", "a", "b", "b"]}, False),
        ({"Plant": [1, 1, 2, 2]}, False),
        ({"Volts": [5, 5, 9, 9]}, True),
        ({"Supplier": ["a", "a", "b", "b"], "Coating": ["x", "y", "x", "y"]}, True),
    ],
)
def test_the_page_is_not_listed_for_labels_that_only_repeat_the_groups(covariates, is_listed):
    data = wc.LifeData([1, 2, 3, 4], group=["a", "a", "b", "b"], covariates=covariates)
    assert FEATURE.is_listed(Workspace(data, Origin(""))) == is_listed
