"""Posteriors against closed forms and plain quadrature."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from scipy.special import gammaln, logsumexp

import weibull_core as wc
from weibull_core.inference.bayes import sampler as posterior_sampler
from weibull_core.notes import codes

BEARINGS = wc.example("ball_bearings")
FANS = wc.example("generator_fans")


def normalised(log_weights):
    return np.exp(log_weights - logsumexp(log_weights))


def assert_matches(post, target, values, weights):
    """To 1% of a standard deviation, and within the error that is stated."""
    mean = (weights * values).sum()
    variance = (weights * (values - mean) ** 2).sum()
    found = post.summary(target)
    assert (
        abs(found.mean - mean)
        < min(0.01, 5 * found.mean_error / variance**0.5 + 5e-4) * variance**0.5
    )
    assert found.variance == pytest.approx(variance, rel=0.03)


def weibull_by_shape(data):
    """Under the prior 1/(scale·shape) the scale integrates out: a grid of shapes is left."""
    shape = np.exp(np.linspace(-14, 5, 3000) if len(data) < 99 else np.linspace(0.5, 0.7, 300))
    log_time, failed = np.log(data.lower), data.count * data.is_exact
    log_total = logsumexp(np.outer(shape, log_time), b=data.count, axis=1)
    r = data.failures
    weights = normalised((r - 1) * np.log(shape) + shape * (failed @ log_time) - r * log_total)
    return shape, weights, lambda t: (1 + np.exp(shape * np.log(t) - log_total)) ** -r


@pytest.mark.slow
@settings(max_examples=4)
@given(st.floats(0.3, 20), st.integers(0, 40), st.sampled_from([1e-6, 1, 1e9]))
def test_a_gamma_prior_on_an_exponential_rate_is_conjugate(shape, failures, unit):
    times = unit * np.linspace(1, 9, failures)
    data = wc.LifeData([*times, 10 * unit], [*times, np.inf], entry=[*times / 2, 0])
    post = wc.posterior(data, "exponential", {"rate": stats.gamma(shape, scale=0.2 / unit)})
    exact = stats.gamma(shape + failures, scale=1 / (15 * unit + times.sum() / 2))
    assert post.mean("rate") == pytest.approx(exact.mean(), rel=1e-3)
    assert post.variance("rate") == pytest.approx(exact.var(), rel=5e-3)
    assert exact.cdf(post.interval("rate", 0.9)) == pytest.approx([0.05, 0.95], abs=5e-4)


def test_lognormal_mu_has_students_distribution():
    logs = np.log([3.0, 7, 8, 21, 40])
    post = wc.posterior(wc.LifeData(np.exp(logs), np.exp(logs)), "lognormal")
    exact = stats.t(4, logs.mean(), stats.sem(logs))
    assert post.interval("mu") == pytest.approx(exact.interval(0.95), abs=0.02 * exact.std())
    assert post.variance("mu") == pytest.approx(exact.var(), rel=0.02)


@pytest.mark.slow
@pytest.mark.parametrize(
    "data",
    [
        FANS,
        wc.LifeData.type_ii([3e8, 7e8], n=20_000),
        wc.LifeData.type_i(stats.weibull_min(1.8).ppf((np.arange(9000) + 0.5) / 1e4), 10_000, 1.6),
    ],
    ids=["fans", "two failures in a fleet", "large enough to be binned"],
)
def test_vague_weibull_matches_quadrature(data):
    post = wc.posterior(data)
    shape, weights, reliability = weibull_by_shape(data)
    assert not post.notes
    assert_matches(post, "shape", shape, weights)
    time = data.last_time / 2
    found = post.summary(wc.Reliability(time))
    assert found.mean == pytest.approx(weights @ reliability(time), abs=0.01 * found.variance**0.5)


def test_length_biased_bearings_give_the_recomputed_table():
    post = wc.posterior(BEARINGS, "length_biased_weibull")
    found = [post.summary(wc.Reliability(t)) for t in (10, 50, 100)]
    assert [s.mean for s in found] == pytest.approx([0.99011, 0.69776, 0.22206], abs=3e-4)
    assert [s.variance for s in found] == pytest.approx([7.57e-5, 5.93e-3, 4.77e-3], rel=0.02)


@pytest.mark.slow
def test_zaindins_triangular_priors_on_grouped_data():
    priors = dict.fromkeys(("alpha", "beta", "gamma"), stats.triang(0.5, 0, 0.1))
    priors["lam"] = stats.triang(0.5, 0.5, 1.2)
    post = wc.posterior(wc.example("cracked_parts"), "new_generalized_weibull", priors)
    means = [post.mean(name) for name in priors]
    assert means == pytest.approx([0.017299, 0.03373, 0.04861, 1.5179], rel=4e-3)
    assert post.interval("lam") == pytest.approx((1.2758, 1.6724), abs=3e-3)
    assert any(note.code == "prior_edge" and "1.7" in note for note in post.notes)
    assert not any("alpha" in note for note in post.notes)


def test_two_far_modes_get_their_shares():
    aarset = wc.example("aarset_devices")
    time, count, alpha = aarset.lower / 86, aarset.count, 1.3
    priors = {"beta": stats.lognorm(2), "gamma": stats.lognorm(0.55, scale=0.4)}
    post = wc.posterior(
        wc.LifeData(time, time, count), "modified_weibull", priors, {"alpha": alpha}
    )
    beta, gamma = np.exp(np.meshgrid(np.linspace(-10, 4, 140), np.linspace(-9, 6, 300)))
    height = sum(
        p.logpdf(x) + np.log(x) for p, x in zip(priors.values(), (beta, gamma), strict=True)
    )
    for t, n in zip(time, count, strict=True):
        height += n * (np.log(alpha + beta * gamma * t ** (gamma - 1)) - beta * t**gamma)
    weights = normalised(height)
    shares = [weights[gamma < 2].sum(), weights[gamma > 6].sum()]
    assert min(shares) > 0.15
    assert_matches(post, "gamma", gamma, weights)
    assert_matches(post, wc.Reliability(0.9), np.exp(-0.9 * alpha - beta * 0.9**gamma), weights)


def test_both_plateaus_of_nearly_vague_gamma_priors_are_found():
    # The product of the hazards expands into a mixture of conjugate gamma posteriors.
    time, k = np.repeat(BEARINGS.lower, BEARINGS.count), np.arange(24)
    shapes, rates = np.array([23 - k, k]) + 0.001, np.array([[time.sum()], [time @ time]]) + 0.001
    weights = normalised(
        np.log(np.poly(-2 * time)) + (gammaln(shapes) - shapes * np.log(rates)).sum(0)
    )
    priors = dict.fromkeys(("alpha", "beta"), stats.gamma(0.001, scale=1000))
    post = wc.posterior(BEARINGS, "linear_failure_rate", priors)
    means = [post.summary(name).mean for name in priors]
    assert means == pytest.approx(shapes / rates @ weights, rel=0.05)


def test_a_heavy_tail_does_not_lead_into_rounding_noise():
    post = wc.posterior(wc.LifeData.type_i([4.0], 10, 9.0), "length_biased_weibull")
    beta = np.exp(np.linspace(-14, 4, 300))[:, None]
    order = 1 + 1 / beta
    z = order * np.exp(np.linspace(-30, 4, 400) / np.sqrt(order))
    first = z * (4 / 9) ** beta
    height = (
        stats.gamma.logpdf(first, order) + np.log(first * beta) + 9 * stats.gamma.logsf(z, order)
    )
    assert_matches(post, "beta", beta, normalised(height - np.log(order) / 2))


@pytest.mark.slow
def test_a_location_that_piles_up_at_the_first_failure():
    time = np.array([10.0, 10.4, 11.5, 13, 17, 26, 41, 90])
    priors = {"shape": stats.uniform(0.4, 2.6), "location": stats.uniform(0, 50)}
    post = wc.posterior(wc.LifeData(time, time), "weibull_3p", priors)
    shape = 0.4 + 2.6 * (np.arange(400)[:, None] + 0.5) / 400
    gap = 10 / (1 + np.exp(np.linspace(-15, 50, 600)))
    ages = (time - 10)[:, None, None] + gap
    height = (
        7 * np.log(shape) + (shape - 1) * np.log(ages).sum(0) - 8 * np.log((ages**shape).sum(0))
    )
    weights = normalised(height + np.log(gap * (10 - gap)))
    assert_matches(post, "shape", shape, weights)
    assert_matches(post, "location", 10 - gap, weights)


@pytest.mark.slow
def test_a_ridge_that_the_data_cannot_split_follows_the_priors():
    # With a = c = 1 the beta-Weibull is the exponential with rate b·lam.
    priors = {"b": stats.lognorm(3), "lam": stats.uniform(0, 5)}
    post = wc.posterior(BEARINGS, "beta_weibull", priors, {"a": 1, "c": 1})
    lam, rate = np.meshgrid(
        5 / (1 + np.exp(np.linspace(-14, 25, 400))), np.geomspace(2e-3, 0.06, 99)
    )
    height = 23 * np.log(rate) - rate * (BEARINGS.count @ BEARINGS.lower)
    weights = normalised(height - np.log(rate / lam) ** 2 / 18 + np.log(lam * (5 - lam)))
    assert_matches(post, "lam", lam, weights)
    assert_matches(post, wc.MeanLife(), 1 / rate, weights)


def test_moments_that_do_not_exist_are_infinite_and_warn():
    post = wc.posterior(BEARINGS)
    for target in ("scale", wc.MeanLife(), wc.BLife(10), wc.MeanResidualLife(50)):
        with pytest.warns(UserWarning, match="does not exist"):
            assert post.mean(target) == math.inf
        assert np.isfinite(post.interval(target)).all()
    assert math.isfinite(post.variance("shape") + post.variance(wc.Hazard(50)))
    # Far past the data the hazard outgrows the posterior as the shape rises.
    assert not math.isfinite(post.summary(wc.Hazard(1e13)).mean)


@pytest.mark.parametrize("failures", [1, 2, 3])
def test_an_exponential_mean_life_has_as_many_moments_as_it_should(failures):
    data = wc.LifeData.type_i(np.full(failures, 10.0), failures + 5, 10.0)
    exact = stats.invgamma(failures, scale=10 * data.units)
    found = wc.posterior(data, "exponential").summary(wc.MeanLife())
    assert found.mean == pytest.approx(exact.mean(), rel=0.005)
    assert found.variance == pytest.approx(exact.var(), rel=0.05)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "shape", "exists"),
    [
        ("weibull", stats.gamma(4, scale=0.5), False),
        ("weibull", stats.lognorm(0.5, scale=2), False),
        ("weibull", stats.uniform(0.002, 5), False),
        ("weibull", stats.uniform(0.5, 5), True),
        ("loglogistic", stats.uniform(0.9, 7), False),
        ("loglogistic", stats.uniform(1.1, 7), True),
    ],
)
def test_proper_priors_do_not_ensure_a_mean_life(model, shape, exists):
    post = wc.posterior(BEARINGS, model, {"scale": stats.uniform(20, 200), "shape": shape})
    assert math.isfinite(post.summary(wc.MeanLife()).mean) == exists
    assert math.isfinite(post.variance("scale"))
    assert not post.notes


def test_with_a_known_shape_the_scale_has_its_closed_form_mean():
    post = wc.posterior(FANS, fixed={"shape": 1.5})
    total, r = FANS.count @ FANS.lower**1.5, FANS.failures
    exact = total ** (1 / 1.5) * np.exp(gammaln(r - 1 / 1.5) - gammaln(r))
    assert post.mean("scale") == pytest.approx(exact, rel=3e-4)
    assert (post.mean("shape"), post.variance("shape")) == (pytest.approx(1.5), 0)


def test_a_prior_that_the_data_contradict_is_noted():
    edge = wc.posterior(BEARINGS, priors={"shape": stats.uniform(0.5, 1)})
    assert [(note.code, "1.5" in note) for note in edge.notes] == [("prior_edge", True)]
    tail = wc.posterior(BEARINGS, "exponential", {"rate": stats.lognorm(0.2, scale=0.001)})
    assert codes(tail.notes) == {"prior_conflict"}


def test_a_poor_sample_is_flagged(monkeypatch):
    monkeypatch.setattr(posterior_sampler, "_REPLICATE", 32)
    post = wc.posterior(BEARINGS)
    assert "imprecise" in codes(post.notes)
    with pytest.warns(UserWarning, match="numerical error"):
        post.mean("shape")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"priors": {"slope": stats.expon()}}, "no parameter 'slope'"),
        ({"priors": {"shape": 2}}, "not a frozen"),
        ({"priors": {"shape": stats.poisson(2)}}, "not a frozen"),
        ({"priors": {"shape": stats.gamma(-1)}}, "no single distribution"),
        ({"priors": {"shape": stats.uniform(-3, 1)}}, "no mass above zero"),
        ({"priors": {"shape": stats.expon()}, "fixed": {"shape": 1}}, "fixed and also"),
        ({"priors": [stats.expon()]}, "as a dict"),
        ({"fixed": {"shape": 1, "scale": 1}}, "Every parameter is fixed"),
        ({"model": "weibull_3p", "priors": {"location": stats.uniform(20, 5)}}, "had failed by"),
        ({"model": "weibull_3p", "fixed": {"location": 30}}, "no chance"),
    ],
)
def test_bad_arguments_name_the_cause(arguments, words):
    with pytest.raises((wc.DataError, wc.FitError), match=words):
        wc.posterior(BEARINGS, **arguments)
