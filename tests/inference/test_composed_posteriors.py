"""Posteriors of a probability, of lives that may be endless, and of unlabelled components."""

import math

import numpy as np
import pytest
from scipy import stats

import weibull_core as wc
from tests.support.mixed import DATA, LIMITED, fitted, limited_loglik, seen_until
from weibull_core.inference.bayes.posterior import checked_priors, weighted_draws
from weibull_core.inference.bayes.propriety import ImproperPosterior


@pytest.mark.parametrize(
    "prior", [None, stats.beta(2, 8), stats.uniform(0.2, 0.3), stats.lognorm(1, scale=0.5)]
)
def test_a_fraction_alone_matches_quadrature(prior):
    data, shares = DATA["levelling"](), (np.arange(4000) + 0.5) / 4000
    known = {"scale": 900, "shape": 1.2}
    loglik = limited_loglik(data, **known, fraction=shares)
    weights = np.exp(loglik - loglik.max()) * (prior.pdf(shares) if prior else 1)
    post = wc.posterior(data, "limited_weibull", {"fraction": prior}, known)
    assert post.mean("fraction") == pytest.approx(np.average(shares, weights=weights), rel=1e-3)
    assert ("default_priors" in [note.code for note in post.notes]) == (prior is None)


@pytest.mark.slow
def test_the_circuits_match_quadrature_and_never_reach_a_b10_life():
    data = DATA["circuits"]()
    # A ridge runs out to the plain Weibull, so the grid is over what the data pin down: the weak
    # units' cumulative hazard at the end, and the share failed by then.
    axes = np.geomspace(2e-3, 100, 200), np.geomspace(0.07, 1.1, 30), np.geomspace(2e-3, 0.02, 20)
    hazard, shape, failed = np.meshgrid(*axes, sparse=True)
    scale, fraction = 1370 * hazard ** (-1 / shape), failed / -np.expm1(-hazard)
    loglik = limited_loglik(data, scale, shape, fraction.clip(max=1))
    weights = np.exp(loglik - loglik.max()) * np.where(fraction < 1, fraction / shape, 0)
    post = wc.posterior(data, "limited_weibull")
    for target, values in (
        ("shape", shape),
        (wc.Unreliability(100), fraction * -np.expm1(-((100 / scale) ** shape))),
    ):
        expected = (weights * values).sum() / weights.sum()
        assert post.summary(target).mean == pytest.approx(expected, rel=3e-3)
    assert post.summary(wc.BLife(10)).median == post.summary(wc.MeanLife()).median == math.inf
    rare = post.summary(wc.BLife(0.1))
    assert rare.upper < 10
    assert rare.mean == math.inf


def test_lindley_comes_closer_to_a_fractions_posterior_mean_than_the_estimate_does():
    data, known = seen_until(900, 60, "limited_weibull", **LIMITED), {"scale": 300, "shape": 2}
    fit = wc.fit(data, "limited_weibull", known)
    # All the weak units have failed, so the posterior is a beta distribution.
    exact = (data.failures + 1) / (data.units + 2)
    assert abs(wc.lindley(fit, "fraction")[0] - exact) < 0.1 * abs(fit.params["fraction"] - exact)


def test_running_units_cannot_make_a_limited_posterior_proper():
    data = wc.LifeData([5, 9], [5, np.inf], [3, 10])
    assert checked_priors(data, wc.MODELS["weibull"], None, {})
    with pytest.raises(ImproperPosterior):
        checked_priors(data, wc.MODELS["limited_weibull"], None, {})


@pytest.mark.slow
@pytest.mark.parametrize(
    ("data", "model", "name"),
    [("mixed", "weibull_mixture", "scale"), ("fans", "competing_weibull", "shape")],
)
def test_default_priors_keep_the_components_in_order(data, model, name):
    fit = fitted(data, model)
    post = wc.posterior(fit.data, model)
    draws = weighted_draws(post)[0]
    assert (draws[:, fit.model.index(f"{name}1")] <= draws[:, fit.model.index(f"{name}2")]).all()
    assert [note.code for note in post.notes] == ["default_priors"]
    target = wc.Reliability(fit.data.last_time / 2)
    assert post.mean(target) == pytest.approx(target.value(fit.distribution), abs=0.03)


def test_the_gammas_vague_posterior_matches_quadrature():
    data = DATA["bearings"]()
    scale, shape = np.meshgrid(np.geomspace(3, 150, 200), np.geomspace(0.6, 20, 200))
    loglik = stats.gamma.logpdf(data.lower, shape[..., None], scale=scale[..., None]) @ data.count
    expected = np.average(shape, weights=np.exp(loglik - loglik.max()))
    assert wc.posterior(data, "gamma").mean("shape") == pytest.approx(expected, rel=1e-3)
