"""Results show their answer in a line, and as tables in a notebook."""

import re
from html.parser import HTMLParser

import numpy as np
import pandas as pd
import pytest

import weibull_core as wc

LABEL = "<script>alert(1)</script> & $co$"
FANS = wc.example("generator_fans").replace(unit=LABEL)
BEARINGS = wc.example("ball_bearings")
LOTS = wc.LifeData(
    [11, 14, 17, 19, 23, 41, 52, 60, 68, 85, 30], group=[LABEL] * 5 + ["new"] * 5 + ["lone"]
)
LIFE = wc.distribution("weibull", scale=1000, shape=2)
FIT = wc.fit(FANS)
RETURNS = wc.example("simulated_warranty")
SEATS = wc.example("valve_seats")
PUMPS = wc.read_repairs(
    pd.DataFrame({"pump": [1, 1, 2, 3], "site": [LABEL] * 3 + ["new"], "days": [2, 5, 7, 4]}),
    until=9,
)

# Each result, and something of its answer that its tables must show.
RESULTS = {
    "data": (lambda: LOTS, LABEL),
    "long data": (lambda: FANS, "and 46 more rows"),
    "distribution": (lambda: LIFE, "324.6"),
    "fit": (lambda: FIT, "1.058"),
    "fit with a fixed shape": (lambda: wc.fit(FANS, fixed={"shape": 1}), "fixed"),
    "fit without errors": (lambda: wc.fit(BEARINGS, method="rry"), "converged"),
    "region": (lambda: wc.region(FIT, ("scale", "shape")), "1.058"),
    "open region": (
        lambda: wc.region(wc.fit(BEARINGS, "exponentiated_weibull"), ("scale", "shape")),
        "no bound",
    ),
    "profile": (lambda: wc.profile_curve(FIT, "shape"), "is_spike"),
    "posterior": (lambda: wc.posterior(BEARINGS), "97.5%"),
    "posterior summary": (lambda: wc.posterior(BEARINGS).summary("shape"), "median"),
    "forecast": (lambda: wc.forecast(FIT, 1000), "2.08"),
    "spares": (lambda: wc.spares(FIT, 1000), "5"),
    "replacement": (lambda: wc.replacement(FIT, 1, 100), "unproven"),
    "no replacement": (lambda: wc.replacement(FIT, 1, 5), "never"),
    "demonstration": (lambda: wc.demonstration(0.9, 100, shape=1.5, test_time=48), "86"),
    "sample size": (lambda: wc.sample_size(LIFE, replicates=100), "32"),
    "models": (lambda: wc.compare_models(FANS, ["weibull", "lognormal"]), "−135.15"),
    "groups": (lambda: wc.compare_groups(LOTS), LABEL),
    "group fits": (lambda: wc.fit_groups(LOTS), "no_estimate"),
    "goodness of fit": (lambda: wc.goodness_of_fit(FIT, 19), "anderson_darling"),
    "nested test": (lambda: wc.likelihood_ratio_test(wc.fit(FANS, "exponential"), FIT), "0.82"),
    "three parameters": (
        lambda: wc.compare_three_parameter(wc.example("three_parameter_sample")),
        "jiang_murthy",
    ),
    "study": (lambda: wc.study(LIFE, wc.Complete(10), replicates=20), "bias"),
    "grid": (lambda: wc.study_grid(LIFE, "complete", [5, 10], replicates=20), "bias"),
    "weibayes": (lambda: wc.weibayes(FANS, 2), "10,760"),
    "weibayes with no failure": (lambda: wc.weibayes(wc.LifeData([9], [np.inf]), 2), "lower bound"),
    "nonparametric": (lambda: wc.nonparametric(FANS), "0.9857"),
    "positions": (lambda: wc.plotting_positions(FANS), "0.009853"),
    "time on test": (lambda: wc.total_time_on_test(FANS), "0.09379"),
    "repair log": (lambda: PUMPS, LABEL),
    "mean cumulative": (lambda: wc.mean_cumulative(SEATS), "0.02439"),
    "trend": (lambda: wc.repair_trend(SEATS), "robust Laplace"),
    "power law": (lambda: wc.fit_repairs(SEATS), "553.6"),
    "power law's region": (lambda: wc.fit_repairs(SEATS).region(), "553.6"),
    "repairs ahead": (lambda: wc.fit_repairs(SEATS).forecast(100), "11."),
    "groups of systems": (lambda: wc.compare_repairs(PUMPS), LABEL),
    "times between repairs": (lambda: wc.repair_lifetimes(SEATS), "98"),
    "system": (lambda: wc.fit_modes(LOTS.replace(mode=[LABEL] * 5 + ["b"] * 6)), "shape[b]"),
    "regression": (lambda: wc.regress(wc.example("capacitor_test")), "common_shape"),
    "returns": (lambda: wc.forecast_returns(wc.fit(RETURNS), 1, warranty=np.inf), "Feb 2026"),
    "back-test": (lambda: wc.back_test(wc.fit(RETURNS), 1), "Jan 2026"),
    "shipments": (lambda: wc.check_batches(RETURNS), "Aug 2024"),
    "reading": (lambda: wc.examine(pd.DataFrame({LABEL: [1, 2, 3]})), LABEL),
}


class Page(HTMLParser):
    def __init__(self, result):
        super().__init__()
        self.tags, self.texts = [], {}
        self.feed(result._repr_html_())

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)

    def handle_data(self, data):
        self.texts.setdefault(self.tags[-1], []).append(data)


@pytest.mark.slow
@pytest.mark.parametrize("name", RESULTS)
def test_a_result_has_a_short_repr_and_a_table_of_its_answer(name):
    make, wanted = RESULTS[name]
    result = make()
    assert len(repr(result).splitlines()) == 1
    assert len(repr(result)) < 200
    assert not re.search(r"array\(|0x[0-9a-f]{6}|\bnan\b|None", repr(result))
    page = Page(result)
    cells = page.texts["th"] + page.texts["td"]
    assert any(cell.startswith(wanted) for cell in cells), cells
    assert not {"nan", "None", "inf"} & set(cells)
    assert "script" not in page.tags
    assert set(getattr(result, "notes", ())) <= set(page.texts.get("li", ()))


def test_notes_show_by_their_codes_in_the_repr_and_as_plain_text_in_a_notebook():
    far = wc.forecast(FIT, 100_000)
    (note,) = (note for note in far.notes if note.code == "extrapolated")
    assert "extrapolated" in repr(far)
    assert LABEL in note
    assert note in Page(far).texts["li"]


def test_a_reading_shows_what_stands_in_its_way():
    reading = wc.examine(pd.DataFrame({"hours": [5, -1, 7]}))
    with pytest.raises(wc.DataError) as refusal:
        reading.require()
    assert set(str(refusal.value).splitlines()) <= set(Page(reading).texts["li"])


def test_a_value_too_small_for_a_float_is_not_shown_as_zero():
    tiny = wc.Distribution(wc.MODELS["exponential"], np.array([-400 * np.log(10)]))
    assert "1×10⁻⁴⁰⁰" in Page(tiny).texts["td"]


def test_a_batch_of_distributions_shows_its_size():
    batch = wc.Distribution(wc.MODELS["weibull"], np.zeros((7, 2)))
    assert "(7,)" in Page(batch).texts["strong"][0]
