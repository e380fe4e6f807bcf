"""The limited, mixture and competing Weibull: their search, their order and their notes."""

import numpy as np
import pytest
from scipy import stats

import weibull_core as wc
from tests.benchmarks import slow_components, stress
from tests.support.strategies import watched
from weibull_core.notes import codes

ORDERS = {"weibull_mixture": ("scale1", "scale2"), "competing_weibull": ("shape1", "shape2")}
SEPARATE = watched(stress.POPULATIONS["separate"].rvs(120, 1), 1600)
BATHTUB = watched(stress.POPULATIONS["bathtub"].rvs(150, 1), 1100)
SINGLE = wc.LifeData(stats.weibull_min(2, scale=100).ppf(np.arange(0.5, 30) / 30))
FALLING = wc.LifeData(wc.distribution("modified_weibull", alpha=1, beta=1, gamma=0.3).rvs(80, 1))


@pytest.mark.slow
@pytest.mark.parametrize("model", slow_components.MODELS)
def test_the_search_matches_a_slow_independent_one(model):
    for index in (0, 1, 3):
        data = stress.sample(index, stress.POPULATIONS)
        slow, _ = slow_components.best_maximum(model, data, starts=8)
        assert -np.inf < slow < wc.fit(data, model).loglik + 0.01


@pytest.mark.slow
@pytest.mark.parametrize("index", range(10, 16))
def test_every_mixture_that_is_listed_passes_the_guards(index):
    data = stress.sample(index, stress.POPULATIONS)
    fit, single = wc.fit(data, "weibull_mixture"), wc.fit(data).params["shape"]
    problem = slow_components.Components("weibull_mixture", data)
    for each in (fit, *fit.other_maxima):
        x = each.model.stretched(each.coordinates, -np.log(problem.top))
        with np.errstate(all="ignore"):
            assert np.isinf(x).any() or problem.counts(x, single)
    assert fit.loglik > wc.fit(data, "limited_weibull").loglik - 1e-4


@pytest.mark.slow
@pytest.mark.parametrize(
    ("data", "model", "fixed"),
    [
        (SEPARATE, "weibull_mixture", {"fraction": 0.85}),
        (SEPARATE, "weibull_mixture", {"scale1": 1500}),
        (SEPARATE, "weibull_mixture", {"shape1": 4}),
        (SEPARATE, "weibull_mixture", {"scale2": 1e6}),
        (BATHTUB, "competing_weibull", {"shape1": 5}),
        (BATHTUB, "competing_weibull", {"shape2": 0.7}),
        (FALLING, "competing_weibull", {"shape1": 1}),
    ],
)
def test_fixed_values_leave_the_components_in_order(data, model, fixed):
    fit = wc.fit(data, model, fixed=fixed)
    lesser, greater = ORDERS[model]
    for each in (fit, *fit.other_maxima):
        assert each.params.items() >= fixed.items()
        assert np.isinf(each.coordinates).any() or each.params[lesser] <= each.params[greater]


def test_fixed_values_that_leave_no_ordered_maximum_are_named():
    with pytest.raises(wc.FitError, match="scale1 is below scale2"):
        wc.fit(SEPARATE, "weibull_mixture", fixed={"scale1": 900, "scale2": 100, "fraction": 0.5})


@pytest.mark.parametrize("data", [FALLING, BATHTUB, SINGLE], ids=["falling", "bathtub", "single"])
def test_the_competing_weibull_holds_the_modified_weibull_with_any_exponent(data):
    modified = wc.fit(data, "modified_weibull")
    held = "shape1" if modified.params["gamma"] > 1 else "shape2"
    assert wc.fit(data, "competing_weibull").loglik > modified.loglik - 1e-4
    if modified.status == "converged":
        within = wc.fit(data, "competing_weibull", fixed={held: 1})
        assert within.loglik == pytest.approx(modified.loglik, abs=1e-4)


@pytest.mark.parametrize("model", ORDERS)
@pytest.mark.parametrize("size", [5, 8, 30])
def test_no_note_quotes_a_parameter_that_has_no_effect(model, size):
    fit = wc.fit(wc.LifeData(stats.weibull_min(2).ppf(np.arange(0.5, size) / size)), model)
    idle = fit.model.idle(fit.coordinates)
    assert not [name for name in idle for note in fit.notes if f"{name} =" in note]
    assert not idle & set(fit.standard_errors)


@pytest.mark.parametrize(
    ("data", "simple", "full", "method"),
    [
        (watched(SEPARATE.lower, 600), "weibull", "limited_weibull", "chi_square_mixture"),
        (SEPARATE, "weibull", "weibull_mixture", "not_chi_square"),
        (SEPARATE, "limited_weibull", "weibull_mixture", "not_chi_square"),
        (BATHTUB, "weibull", "competing_weibull", "not_chi_square"),
        (BATHTUB, "modified_weibull", "competing_weibull", "chi_square"),
        (SINGLE, "exponential", "gamma", "chi_square"),
    ],
)
def test_a_sub_model_is_tested_by_chi_square_only_where_that_holds(data, simple, full, method):
    assert wc.likelihood_ratio_test(wc.fit(data, simple), wc.fit(data, full)).method.code == method


@pytest.mark.parametrize("name", ["separate", "bathtub", "limited"])
def test_maximum_spacings_recovers_the_truth_from_its_quantiles(name):
    truth = stress.POPULATIONS[name]
    fit = wc.fit(watched(truth.ppf(np.arange(1, 200) / 200)), truth.model, method="mps")
    assert fit.params == pytest.approx(truth.params, rel=0.03)


def test_an_unbounded_location_comes_with_the_spacings_estimate():
    data = wc.LifeData(stats.weibull_min(0.8, 500, 1000).ppf(np.arange(0.5, 30) / 30))
    fit, spaced = (wc.fit(data, "weibull_3p", method=method) for method in ("mle", "mps"))
    (offer,) = (note for note in fit.notes if note.code == "spacings_estimate")
    assert fit.params["shape"] > 1 > spaced.params["shape"]
    assert f"{spaced.params['location']:.4g}" in offer
    late = wc.fit(data.replace(entry=np.full(30, 100.0)), "weibull_3p")
    assert (late.status, "spacings_estimate" in codes(late.notes)) == ("unbounded", False)


@pytest.mark.parametrize("example", ["aarset_devices", "ball_bearings"])
def test_the_beta_frechet_of_reciprocals_is_the_beta_weibull_with_its_spikes_and_walls(example):
    data = wc.example(example)
    lives = data.lower.repeat(data.count)
    weibull, frechet = wc.fit(data, "beta_weibull"), wc.fit(wc.LifeData(1 / lives), "beta_frechet")
    assert frechet.loglik - 2 * np.log(lives).sum() == pytest.approx(weibull.loglik, abs=0.01)
    assert ("wall" in codes(frechet.notes)) == ("wall" in codes(weibull.notes))
