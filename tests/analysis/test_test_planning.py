"""Demonstration tests against the binomial, and sample sizes against formulas and fresh tests."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import weibull_core as wc
from weibull_core.notes import codes

LIFE = wc.distribution("weibull", scale=1000, shape=2)


@pytest.mark.parametrize(
    ("reliability", "level", "failures", "units"),
    [
        (0.9, 0.9, 0, 22),
        (0.95, 0.95, 0, 59),
        (0.95, 0.95, 1, 93),
        (0.99, 0.95, 0, 299),
        (0.5, 0.75, 0, 2),
    ],
)
def test_the_familiar_success_runs(reliability, level, failures, units):
    assert wc.demonstration(reliability, 7, level, shape=3, failures=failures).units == units


@settings(max_examples=40, deadline=None, derandomize=True)
@given(
    st.floats(0.5, 0.99999),
    st.floats(0.5, 0.999),
    st.floats(0.4, 5),
    st.integers(0, 30),
    st.floats(0.3, 3),
)
def test_a_plan_is_the_least_that_holds_the_risk(reliability, level, shape, failures, stretch):
    claim = {
        "reliability": reliability,
        "time": 100,
        "level": level,
        "shape": shape,
        "failures": failures,
    }

    def passes(units, time):
        failing = -math.expm1(math.log(reliability) * (time / 100) ** shape)
        return stats.binom.cdf(failures, units, failing)

    plan = wc.demonstration(**claim, test_time=100 * stretch)
    assert passes(plan.units, plan.test_time) <= (1 - level) * (1 + 1e-9)
    assert passes(plan.units - 1, plan.test_time) > 1 - level
    assert plan.confidence == pytest.approx(1 - passes(plan.units, plan.test_time))
    back = wc.demonstration(**claim, units=plan.units)
    assert passes(plan.units, back.test_time) == pytest.approx(1 - level)
    assert plan.pass_chance(plan.life_to_pass(0.8)) == pytest.approx(0.8)


def test_products_pass_as_often_as_is_said_whatever_their_shape():
    plan = wc.demonstration(0.9, 100, 0.9, shape=2, failures=1, test_time=200)
    rng = np.random.default_rng(0)

    def passed(b10, shape):
        lives = b10 * (-math.log(0.9)) ** (-1 / shape) * rng.weibull(shape, (40_000, plan.units))
        return pytest.approx(((lives < 200).sum(axis=1) <= 1).mean(), abs=0.008)

    assert plan.pass_chance([250])[0] == passed(250, 2)
    assert plan.pass_chance(LIFE) == passed(float(LIFE.ppf(0.1)), 2)
    wrong = plan.wrong_shape([1.2]).iloc[0]
    assert 1 - wrong["confidence"] == passed(100, 1.2)
    shown = wc.demonstration(
        wrong["reliability"], 100, 0.9, shape=1.2, failures=1, units=plan.units
    )
    assert shown.test_time == pytest.approx(200)
    assert (
        wrong["units"]
        == wc.demonstration(0.9, 100, 0.9, shape=1.2, failures=1, test_time=200).units
    )


@pytest.mark.parametrize(
    ("asked", "wanted"),
    [
        ({}, set()),
        ({"test_time": 250}, {"leans_on_shape"}),
        ({"test_time": 30}, {"leans_on_shape"}),
        ({"test_time": 100, "units": 10}, {"falls_short"}),
        ({"units": 1}, {"few_units", "leans_on_shape"}),
    ],
)
def test_a_plan_says_what_it_leans_on(asked, wanted):
    assert codes(wc.demonstration(0.9, 100, shape=2, **asked).notes) == wanted


def test_other_plans_keep_what_was_given_and_skip_those_that_cannot_be_failed():
    plans = wc.demonstration(0.9, 100, shape=2, units=3).alternatives()
    assert [(plan.failures, plan.units) for plan in plans] == [(0, 3), (1, 3), (2, 3)]
    plans = wc.demonstration(0.9, 100, shape=2, failures=7, test_time=50).alternatives()
    assert [(plan.failures, plan.test_time) for plan in plans] == [(r, 50) for r in (0, 1, 2, 3, 7)]


@pytest.mark.parametrize(
    "bad",
    [
        *({"reliability": value} for value in (90, 1, 0, None)),
        *(
            {name: value}
            for name in ("time", "shape", "test_time", "units")
            for value in (0, math.nan, "9")
        ),
        {"level": 95},
        {"failures": 1.5},
        {"failures": 3, "units": 3},
        {"test_time": 1e-9},
        {"shape": 1e-9, "units": 5},
    ],
    ids=str,
)
def test_a_bad_demonstration_is_refused(bad):
    with pytest.raises(wc.DataError):
        wc.demonstration(**{"reliability": 0.9, "time": 100, "shape": 2} | bad)


@pytest.mark.parametrize(
    ("percent", "shape", "scale"), [(10, 2, 1000), (1, 0.7, 1e-6), (50, 5, 1e9)]
)
def test_the_formula_for_a_complete_test_is_the_closed_form(percent, shape, scale):
    life = wc.distribution("weibull", scale=scale, shape=shape)
    found = wc.sample_size(life, wc.BLife(percent), 1.001)
    height = math.log(-math.log1p(-percent / 100)) - (1 - np.euler_gamma)
    variance = (1 + 6 / math.pi**2 * height**2) / shape**2
    assert found.units == pytest.approx(variance * (1.959964 / math.log(1.001)) ** 2, rel=1e-3)
    assert (found.achieved, codes(found.notes)) == (None, {"not_simulated"})


def test_with_a_known_shape_only_the_failures_count():
    found = wc.sample_size(LIFE, factor=1.2, test_time=100, known="shape", replicates=1000)
    failures = (1.959964 / (2 * math.log(1.2))) ** 2
    assert found.formula_units * LIFE.cdf(100) == pytest.approx(failures, rel=2e-3)
    assert "extrapolated" in codes(found.notes)


@pytest.mark.slow
def test_where_the_formula_falls_short_the_units_are_raised_until_fresh_tests_deliver():
    found = wc.sample_size(LIFE, factor=2, test_time=400, replicates=2000)

    def delivered(units):
        study = wc.study(LIFE, wc.TypeI(units, 400), replicates=2000, seed=9, targets="B10")
        return (study.estimates["B10 life"] / LIFE.ppf(0.1)).between(0.5, 2).mean()

    assert delivered(found.formula_units) < 0.92
    assert delivered(found.units) == pytest.approx(0.95, abs=0.018)
    assert found.achieved >= 0.95


LIMITED = wc.distribution("limited_weibull", scale=9, shape=2, fraction=0.3)


@pytest.mark.parametrize(
    "bad",
    [
        *({"factor": value} for value in (1, 0.2, math.nan, 1 + 1e-9)),
        *({"test_time": value} for value in (0, 1e-9)),
        *({"target": value} for value in ("shape", wc.Reliability(5), wc.BLife([1, 10]))),
        {"truth": wc.example("ball_bearings")},
        {"truth": LIMITED},
        {"truth": LIMITED, "target": wc.BLife(50), "test_time": 20},
    ],
)
def test_a_bad_sample_size_is_refused(bad):
    with pytest.raises(wc.DataError):
        wc.sample_size(**{"truth": LIFE} | bad)
