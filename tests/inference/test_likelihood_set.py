"""The shortcuts behind bounds change no answer."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import weibull_core as wc
from tests.benchmarks import stress
from weibull_core.inference import likelihood_set
from weibull_core.inference.intervals import bounds
from weibull_core.inference.resampling import resample
from weibull_core.inference.simulated_roots import SimulatedRoots


@pytest.mark.parametrize("model", ["lognormal", "gamma", "length_biased_weibull"])
@pytest.mark.parametrize("tail", [0.025, 0.1])
def test_solving_only_the_tails_gives_the_critical_values_of_all_the_samples(model, tail):
    fit = wc.fit(wc.impose(wc.example("ball_bearings"), wc.TypeII(23, 7)), model)
    samples = resample(fit.data, fit.distribution, 400, np.random.default_rng(0))
    with np.errstate(all="ignore"):
        roots = SimulatedRoots(fit, samples, wc.BLife(10), np.array([1.0, 50.0]))
        few, every = roots.in_tails(tail), roots.of(np.ones((2, 400), bool))
    assert np.count_nonzero(few) < every.size
    ends = [np.quantile(each, [tail, 1 - tail], axis=1, method="weibull") for each in (few, every)]
    assert_allclose(*ends, atol=1e-6)


def test_the_set_is_explored_once_and_no_bound_depends_on_what_was_asked_before(monkeypatch):
    data, calls = wc.example("ball_bearings"), []
    explore = likelihood_set._explore
    monkeypatch.setattr(likelihood_set, "_explore", lambda *a: calls.append(a) or explore(*a))
    fit = wc.fit(data, "modified_weibull")
    wc.interval(fit, "gamma"), bounds(fit, wc.Hazard(1), [20, 100])
    later = wc.interval(fit, wc.BLife(10))
    assert len(calls) == 1
    assert wc.interval(wc.fit(data, "modified_weibull"), wc.BLife(10)) == later


@pytest.mark.slow
@pytest.mark.parametrize(
    ("example", "model"),
    [("aarset_devices", "exponentiated_weibull"), ("generator_fans", "beta_weibull")],
)
def test_a_limit_fit_has_a_lower_bound_on_its_early_life(example, model):
    fit = wc.fit(wc.example(example), model)
    lower, upper = wc.interval(fit, wc.BLife(1))
    assert fit.status == "limit"
    assert 0 < lower < fit.distribution.ppf(0.01) < upper


@pytest.mark.slow
def test_a_lower_bound_of_zero_means_that_the_data_allow_units_dead_on_arrival():
    fans = wc.example("generator_fans")
    fit = wc.fit(fans, "new_generalized_weibull")
    assert wc.interval(fit, wc.BLife(1))[0] == 0
    at_once = wc.fit(fans, fit.model, {"alpha": 3e-5, "beta": 0.0102, "gamma": 1e-9, "lam": 1})
    assert at_once.distribution.cdf(1e-300) > 0.01
    assert 2 * (fit.loglik - at_once.loglik) < stats.chi2.ppf(0.95, 1)


@pytest.mark.slow
def test_large_data_are_fitted_as_well_on_their_compressed_copy():
    lives = stats.exponweib.rvs(2, 1.3, scale=50, size=40_000, random_state=1)
    fit = wc.fit(wc.LifeData(lives, lives), "exponentiated_weibull")
    found = fit.params["power"], fit.params["shape"], 0, fit.params["scale"]
    best = stats.exponweib.fit(lives, *found[:2], floc=0, scale=found[3])
    ours, theirs = (stats.exponweib.logpdf(lives, *each).sum() for each in (found, best))
    assert fit.loglik == pytest.approx(ours, abs=1e-6)
    assert ours > theirs - 1e-3
    small = wc.fit(wc.LifeData(lives[:10_000], lives[:10_000]), "exponentiated_weibull")
    assert fit.standard_errors["shape"] == pytest.approx(
        small.standard_errors["shape"] / 2, rel=0.1
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "index", "target", "far"),
    [
        ("limited_weibull", 1, "fraction", {"scale": 401.3, "shape": 2.321, "fraction": 0.357}),
        (
            "weibull_mixture",
            3,
            wc.CumulativeHazard(112),
            {"scale1": 103.7, "shape1": 2.9, "scale2": 104.8, "shape2": 18.0, "fraction": 0.89},
        ),
    ],
)
def test_a_bound_reaches_a_far_lobe_of_the_set(model, index, target, far):
    """Each point is from the slow search, and lies past the nearest lobe's extreme."""
    data = stress.sample(index, stress.POPULATIONS)
    fit, there = wc.fit(data, model), wc.fit(data, model, far)
    assert 2 * (fit.loglik - there.loglik) < stats.chi2.ppf(0.95, 1)
    value = far[target] if isinstance(target, str) else target.value(there.distribution)
    assert wc.interval(fit, target)[1] > value


@pytest.mark.parametrize("index", [6, 8])
def test_a_location_that_only_the_spike_stops_reaches_the_first_failure(index):
    data = stress.sample(index, stress.SHAPES)
    found = wc.interval(wc.fit(data, "weibull_3p"), "location")
    assert found == pytest.approx((0, data.upper.min()), rel=1e-14)
