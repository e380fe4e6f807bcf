"""A prior given as a range holds the stated probability, whatever the parameter."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import weibull_core as wc

KINDS = {
    "positive": wc.MODELS["weibull"].parameter("shape"),
    "may be zero": wc.MODELS["modified_weibull"].parameter("alpha"),
    "fraction": wc.MODELS["limited_weibull"].parameter("fraction"),
    "log time": wc.MODELS["lognormal"].parameter("mu"),
    "location": wc.MODELS["weibull_3p"].parameter("location"),
}
BEARINGS = wc.example("ball_bearings")


@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    st.sampled_from(list(KINDS)), st.floats(1e-9, 0.4), st.floats(0.41, 0.999), st.floats(0.05, 1)
)
def test_the_rest_lies_half_on_each_side(kind, low, high, probability):
    prior = wc.Between(low, high, probability).frozen(KINDS[kind])
    assert [prior.cdf(low), prior.sf(high)] == pytest.approx([(1 - probability) / 2] * 2, abs=1e-9)
    assert prior.support()[0] >= 0 or kind == "log time"
    assert prior.support()[1] <= 1 or kind != "fraction"


@pytest.mark.parametrize(
    ("kind", "low", "high", "below"),
    [
        *((kind, 0, 0.3, 0) for kind in ("positive", "may be zero", "fraction", "location")),
        ("fraction", 0.3, 1, 0.1),
        ("log time", 0, 3, 0.05),
        ("location", -5, 3, 0.05),
    ],
)
def test_nothing_lies_beyond_a_parameters_own_limit(kind, low, high, below):
    prior = wc.Between(low, high, 0.9).frozen(KINDS[kind])
    assert prior.cdf([low, high]) == pytest.approx([below, below + 0.9])


@pytest.mark.parametrize(
    ("kind", "numbers", "words"),
    [
        ("positive", (3, 1.5), "no width"),
        ("positive", (-1, 2), "below zero"),
        ("positive", (1, math.inf), "finite number"),
        ("positive", ("1", 2), "finite number"),
        ("positive", (1, 2, 95), "up to 100%"),
        ("positive", (1, 2, 0), "above 0"),
        ("fraction", (1, 5), "above 1"),
        ("fraction", (0, 1), "every share"),
    ],
)
def test_a_range_that_says_nothing_sound_is_refused(kind, numbers, words):
    with pytest.raises(wc.DataError, match=words):
        wc.Between(*numbers).frozen(KINDS[kind])


def test_the_posterior_of_the_shape_is_that_of_quadrature():
    """With the prior 1/scale, the scale integrates out in closed form."""
    times, shapes = BEARINGS.lower.repeat(BEARINGS.count.astype(int)), np.linspace(0.5, 6, 20_001)
    n, sigma = len(times), math.log(2) / 2 / stats.norm.ppf(0.95)
    log_density = (n - 2) * np.log(shapes) + shapes * np.log(times).sum()
    log_density -= n * np.log((times ** shapes[:, None]).sum(axis=1))
    log_density -= np.log(shapes / math.sqrt(4.5)) ** 2 / (2 * sigma**2)
    mass = np.exp(log_density - log_density.max()).cumsum()
    exact = np.interp([0.025, 0.5, 0.975], mass / mass[-1], shapes)
    priors = {"shape": wc.Between(1.5, 3, 0.9)}
    found = wc.posterior(BEARINGS, priors=priors).summary("shape")
    assert [found.lower, found.median, found.upper] == pytest.approx(exact, rel=2e-3)
    fit, spelt_out = wc.fit(BEARINGS), {"shape": stats.lognorm(sigma, scale=math.sqrt(4.5))}
    assert wc.lindley(fit, "shape", priors) == pytest.approx(wc.lindley(fit, "shape", spelt_out))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "name", "low", "high", "probability"),
    [
        ("lognormal", "mu", 4.1, 4.11, 0.95),
        ("weibull_3p", "location", 5, 5.1, 0.95),
        ("weibull", "scale", 80, 80.5, 1),
        ("limited_weibull", "fraction", 0.9, 0.901, 0.95),
    ],
)
def test_a_range_far_narrower_than_the_data_is_the_interval(model, name, low, high, probability):
    post = wc.posterior(BEARINGS, model, {name: wc.Between(low, high, probability)})
    assert post.interval(name) == pytest.approx((low, high), abs=0.04 * (high - low))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("low", "high", "codes"),
    [(1.5, 3, []), (0.5, 1.5, ["outside_range"]), (3, 12, ["outside_range"])],
)
def test_a_range_that_the_data_overrule_is_pointed_out(low, high, codes):
    post = wc.posterior(BEARINGS, priors={"shape": wc.Between(low, high, 0.8)})
    assert [note.code for note in post.notes] == codes
