"""A coefficient of t**exponent restated as an age."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize
from scipy.stats import chi2

import weibull_core as wc
from weibull_core.analysis.characteristic_life import by_life, restatable
from weibull_core.models.distribution import Distribution
from weibull_core.models.life_form import coefficient_of, life_form

WITH_COEFFICIENT = [model for model in wc.MODELS.values() if coefficient_of(model)]
AARSET = wc.example("aarset_devices")


@pytest.fixture(scope="module")
def aarset():
    return wc.fit(AARSET, "modified_weibull")


def loglik(alpha, life, gamma):
    times, count = AARSET.lower, AARSET.count
    term = (times / life) ** gamma
    return count @ (np.log(alpha + gamma * term / times) - alpha * times - term)


def best(of, start):
    options = {"xatol": 1e-7, "fatol": 1e-9}
    return -minimize(
        lambda x: -of(*np.exp(x)), np.log(start), method="Nelder-Mead", options=options
    ).fun


@given(st.sampled_from(WITH_COEFFICIENT), st.lists(st.floats(0.3, 3), min_size=4, max_size=4))
def test_both_forms_have_the_same_curves(model, numbers):
    values, coefficient = dict(zip(model.names, numbers, strict=False)), coefficient_of(model)
    lives = values | {
        coefficient.name: values[coefficient.name] ** (-1 / values[coefficient.time_power])
    }
    old, new = (
        wc.distribution(model.name, **values),
        Distribution(life_form(model), np.log([*lives.values()])),
    )
    ages = old.ppf([0.01, 0.5, 0.99])
    assert new.ppf([0.01, 0.5, 0.99]) == pytest.approx(ages)
    assert new.pdf(ages) == pytest.approx(old.pdf(ages))
    assert new.sf(ages) == pytest.approx([0.99, 0.5, 0.01])


def test_the_bounds_and_the_region_lie_where_scipy_finds_the_drop(aarset):
    fit = by_life(aarset)
    alpha, life, gamma = fit.params.values()
    assert (
        life == pytest.approx(aarset.params["beta"] ** (-1 / gamma)) == pytest.approx(85, abs=0.1)
    )
    top = loglik(alpha, life, gamma)
    for end in wc.interval(fit, "life"):
        height = best(lambda a, g, end=end: loglik(a, end, g), [alpha, gamma])
        assert 2 * (top - height) == pytest.approx(chi2.ppf(0.95, 1), abs=0.02)
    (curve,) = wc.region(fit, ("alpha", "life")).curves
    for point in curve[:: len(curve) // 6]:
        height = best(lambda g, point=point: loglik(*point, g), [gamma])
        assert 2 * (top - height) == pytest.approx(chi2.ppf(0.95, 2), abs=0.02)


@pytest.mark.parametrize("fixed", [{}, {"gamma": 60}])
def test_the_covariance_is_that_of_a_fit_in_the_new_form(fixed):
    restated = by_life(wc.fit(AARSET, "modified_weibull", fixed))
    afresh = wc.fit(AARSET, restated.model, fixed)
    assert restated.params == pytest.approx(afresh.params, rel=1e-4)
    assert restated.standard_errors == pytest.approx(afresh.standard_errors, rel=5e-3)


def test_only_an_estimated_coefficient_is_restated(aarset):
    assert restatable(aarset) == "beta"
    assert restatable(wc.fit(AARSET)) is None
    assert restatable(wc.fit(AARSET, "modified_weibull", {"beta": 0.01})) is None
