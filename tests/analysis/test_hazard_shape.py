import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

import weibull_core as wc
from weibull_core.analysis.hazard_shape import hazard_kinds, hazard_shapes

log_units = st.floats(-20, 20)
apart_from_one = st.one_of(st.floats(0.3, 0.9), st.floats(1.1, 5))


@given(log_units, apart_from_one, apart_from_one)
def test_exponentiated_weibull_follows_mudholkar_and_srivastava(log_unit, shape, product):
    life = wc.distribution(
        "exponentiated_weibull", scale=np.exp(log_unit), shape=shape, power=product / shape
    )
    expected = {
        (True, True): "rising",
        (False, False): "falling",
        (True, False): "bathtub",
        (False, True): "upside-down bathtub",
    }[shape > 1, product > 1]
    assert wc.hazard_shape(life).kind == expected


@given(log_units, st.floats(0.05, 20))
def test_rounding_noise_makes_no_turn_in_a_constant_hazard(log_unit, weight):
    rate = np.exp(log_unit)
    for life in (
        wc.distribution("beta_weibull", a=1, b=weight, c=1, lam=rate),
        wc.distribution("modified_weibull", alpha=rate, beta=weight * rate, gamma=1),
        wc.distribution("new_generalized_weibull", alpha=rate, beta=0, gamma=weight, lam=1),
        wc.distribution("weibull_3p", scale=1 / rate, shape=1, location=weight / rate),
    ):
        assert wc.hazard_shape(life).kind == "constant"


@given(log_units, st.floats(1.05, 30))
def test_the_loglogistic_peak_is_at_its_closed_form(log_unit, shape):
    scale = np.exp(log_unit)
    (peak,) = wc.hazard_shape(wc.distribution("loglogistic", scale=scale, shape=shape)).turns
    age = scale * (shape - 1) ** (1 / shape)
    assert peak.is_peak
    assert peak.age == pytest.approx(age, rel=1e-5, abs=0)
    assert peak.hazard == pytest.approx((shape - 1) / age, rel=1e-5, abs=0)


def test_a_trough_matches_scipy():
    theirs = stats.exponweib(0.1, 3)
    found = optimize.minimize_scalar(lambda t: theirs.pdf(t) / theirs.sf(t), bounds=(0.01, 2))
    shape = wc.hazard_shape(wc.distribution("exponentiated_weibull", scale=1, shape=3, power=0.1))
    assert shape.turns[0].age == pytest.approx(found.x, rel=1e-4)
    assert shape.sentence("h") == "Bathtub: the hazard falls until age 0.3406 h, then rises."


@pytest.mark.parametrize(("alpha", "beta", "gamma", "lam"), [(1, 0.5, 0.5, 1.5), (1, 0.2, 0.2, 3)])
def test_two_turns_match_the_formula_on_a_fine_grid(alpha, beta, gamma, lam):
    t = np.geomspace(1e-9, 15 / alpha, 100_000)
    z = alpha * t + beta * t**gamma
    cdf = (-np.expm1(-z)) ** lam
    hazard = lam * (alpha + beta * gamma * t ** (gamma - 1)) * cdf / np.expm1(z) / (1 - cdf)
    expected = t[1:-1][np.diff(np.sign(np.diff(hazard))) != 0]
    life = wc.distribution("new_generalized_weibull", alpha=alpha, beta=beta, gamma=gamma, lam=lam)
    shape = wc.hazard_shape(life)
    assert shape.kind == "more turns"
    assert [turn.age for turn in shape.turns] == pytest.approx(expected, rel=1e-3)
    assert "falls until age" in shape.sentence()
    assert shape.sentence().endswith("and then falls.")


def test_only_the_given_ages_count():
    life = wc.distribution("loglogistic", scale=100, shape=2)
    kinds = [wc.hazard_shape(life, ages).kind for ages in ((0, 90), (50, 200), (110, 1e4))]
    assert kinds == ["rising", "upside-down bathtub", "falling"]


def test_a_steep_late_rise_is_seen():
    values = {"alpha": 0.0165, "beta": 1e-168, "gamma": 87}
    steep = wc.hazard_shape(wc.distribution("modified_weibull", **values))
    assert steep.sentence() == "Wear-out: the hazard rises with age."
    tub = wc.distribution("new_generalized_weibull", **values, lam=0.6)
    assert wc.hazard_shape(tub).kind == "bathtub"


def test_a_failure_free_time_is_named_and_is_no_turn():
    shape = wc.hazard_shape(wc.distribution("weibull_3p", scale=1, shape=0.5, location=3), (0, 9))
    assert shape.kind == "falling"
    assert shape.sentence("h").endswith("with no failures before age 3 h.")


def test_a_batch_agrees_with_its_members():
    model = wc.MODELS["new_generalized_weibull"]
    points = np.random.default_rng(0).normal(size=(25, 4))
    singly = [wc.hazard_shape(wc.Distribution(model, point)).kind for point in points]
    batch = wc.Distribution(model, points)
    assert singly == [shape.kind for shape in hazard_shapes(batch)] == hazard_kinds(batch)
    assert len(set(singly)) > 3


@pytest.mark.parametrize("ages", [(2, 1), (-1, 1), (0, np.inf), (np.nan, 1)])
def test_bad_ages_are_refused(ages):
    with pytest.raises(wc.DataError, match="lower first"):
        wc.hazard_shape(wc.distribution("exponential", rate=1), ages)
