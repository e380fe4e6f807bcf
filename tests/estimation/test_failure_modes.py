"""Systems of failure modes, against likelihoods written out with SciPy."""

import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, optimize, stats

import weibull_core as wc
from weibull_core.notes import codes

CAUSES = {"surge": stats.weibull_min(0.7, scale=900), "wear": stats.weibull_min(4, scale=350)}


def sample(n=60, seed=0, masked=0.0, inspected=0.0, late=0.0):
    rng = np.random.default_rng(seed)
    lives = np.array([cause.rvs(n, random_state=rng) for cause in CAUSES.values()])
    time, mode = lives.min(axis=0), np.array(list(CAUSES), object)[lives.argmin(axis=0)]
    mode[rng.random(n) < masked] = "unknown"
    between = rng.random(n) < inspected
    lower = np.where(between, time // 80 * 80, time)
    upper = np.where(between, lower + 80, time)
    lower, upper = np.where(time > 400, [[400], [np.inf]], [lower, upper])
    entry = np.where(rng.random(n) < late, lower / 2, 0)
    return wc.LifeData(lower, upper, entry=entry, mode=mode)


def plain_loglik(data, causes):
    def survival(t):
        return np.prod([cause.sf(t) for cause in causes.values()], axis=0)

    def density(t, mode):
        own = causes.values() if mode == "unknown" else [causes[mode]]
        return survival(t) * sum(cause.pdf(t) / cause.sf(t) for cause in own)

    total = -np.log(survival(data.entry)).sum()
    for lower, upper, mode in zip(data.lower, data.upper, data.mode, strict=True):
        if upper == np.inf:
            total += np.log(survival(lower))
        elif upper == lower:
            total += np.log(density(lower, mode))
        else:
            total += np.log(integrate.quad(density, lower, upper, (mode,), epsrel=1e-10)[0])
    return total


def weibulls(values):
    pairs = np.reshape(values, (2, 2))
    return {m: stats.weibull_min(b, scale=a) for m, (a, b) in zip(CAUSES, pairs, strict=True)}


def estimates(system):
    return [system.modes[mode].params[name] for mode in CAUSES for name in ("scale", "shape")]


@pytest.mark.slow
@pytest.mark.parametrize(
    "kind", [{}, {"masked": 0.3}, {"late": 0.5}, {"inspected": 0.3, "masked": 0.2, "late": 0.3}]
)
def test_the_estimate_is_the_peak_of_the_plain_likelihood(kind):
    data = sample(24, **kind)
    system = wc.fit_modes(data)
    best = np.array(estimates(system))
    assert system.status == "converged"
    assert system.loglik == pytest.approx(plain_loglik(data, weibulls(best)), abs=1e-7)
    assert system.likelihood(system.coordinates) == pytest.approx(system.loglik, abs=1e-9)
    for step in np.vstack([np.eye(4), -np.eye(4)]) * 0.004:
        assert plain_loglik(data, weibulls(best * (1 + step))) < system.loglik
    assert ("masked" in codes(system.notes)) == ("masked" in kind)


def test_the_joined_covariance_is_that_of_the_whole_likelihood():
    system = wc.fit_modes(sample())
    whole = wc.fit(system.data, system.model)
    assert whole.params == pytest.approx(system.params, rel=1e-5)
    np.testing.assert_allclose(whole.correlation, system.correlation, atol=1e-4)
    assert whole.standard_errors == pytest.approx(system.standard_errors, rel=1e-4)


@pytest.mark.slow
def test_bounds_without_a_mode_allow_for_masked_failures():
    data = sample(30, masked=0.4)
    system = wc.fit_modes(data)
    better = system.without("surge")
    scale, shape = (system.modes["wear"].params[name] for name in ("scale", "shape"))
    assert better.distribution.ppf(0.1) == pytest.approx(
        stats.weibull_min(shape, 0, scale).ppf(0.1)
    )
    assert "independent_modes" in codes(better.notes)
    assert not better.describes_pooled_rows
    lower, _ = wc.interval(better, wc.BLife(10))

    def cost(logs):
        *surge, shape = np.exp(logs)
        return -plain_loglik(data, weibulls([*surge, lower / (-np.log(0.9)) ** (1 / shape), shape]))

    start = np.log(np.delete(estimates(system), 2))
    top = optimize.minimize(cost, start, method="BFGS", options={"gtol": 1e-2})
    assert 2 * (system.loglik + top.fun) == pytest.approx(3.8415, abs=0.02)


def test_each_mode_may_have_its_own_model_and_fixed_values():
    data = sample(masked=0.2)
    system = wc.fit_modes(data, {"wear": "lognormal"}, fixed={"surge": {"shape": 0.7}})
    surge, wear = system.modes["surge"].params, system.modes["wear"].params
    causes = {
        "surge": stats.weibull_min(0.7, scale=surge["scale"]),
        "wear": stats.lognorm(wear["sigma"], scale=np.exp(wear["mu"])),
    }
    assert system.fixed == {"shape[surge]": 0.7}
    assert system.loglik == pytest.approx(plain_loglik(data, causes), abs=1e-7)
    assert system.distribution.sf(300) == pytest.approx(
        np.prod([c.sf(300) for c in causes.values()])
    )


@pytest.mark.parametrize(
    "model", ["exponential", "rayleigh", "linear_failure_rate", "modified_weibull"]
)
def test_models_with_pinned_parameters_serve_in_any_unit(model):
    data = sample(masked=0.2)
    stretched = data.replace(lower=data.lower * 1e4, upper=data.upper * 1e4)
    lives = [wc.fit_modes(d, {"wear": model}).distribution.ppf(0.3) for d in (data, stretched)]
    assert lives[1] == pytest.approx(lives[0] * 1e4, rel=1e-4)


@pytest.mark.slow
@settings(max_examples=6)
@given(st.integers(0, 1000))
def test_the_order_of_rows_changes_nothing(seed):
    data = sample(masked=0.2, inspected=0.2)
    shuffled = data.select(np.random.default_rng(seed).permutation(len(data)))
    assert wc.fit_modes(shuffled).params == pytest.approx(wc.fit_modes(data).params, rel=1e-4)


def test_a_system_survives_pickling():
    better = wc.fit_modes(sample(masked=0.2)).without("surge")
    copy = pickle.loads(pickle.dumps(better))
    assert copy.distribution.ppf(0.1) == better.distribution.ppf(0.1)
    assert copy.likelihood(copy.coordinates) == pytest.approx(better.loglik)


def test_large_data_are_pooled_only_within_each_mode():
    system = wc.fit_modes(sample(20_000, masked=0.1))
    small = system.likelihood.compressed(256)
    assert small.tally.rows < 1500
    assert small(system.coordinates) == pytest.approx(system.loglik, abs=0.05)
    errors = np.subtract(estimates(system), [900, 0.7, 350, 4])
    assert stats.chi2(4).sf(errors @ system.information @ errors) > 0.001


@pytest.mark.parametrize(
    ("call", "error", "named"),
    [
        (lambda: wc.fit_modes(wc.LifeData([1, 2, 3])), wc.DataError, "no failure modes"),
        (lambda: wc.fit_modes(wc.LifeData([1, 2], mode=["", ""])), wc.FitError, "unknown"),
        (lambda: wc.fit_modes(wc.LifeData([1, 2, 3], mode=list("aab"))), wc.FitError, "“b”"),
        (lambda: wc.fit_modes(sample(), {"rust": "weibull"}), wc.DataError, "rust"),
        (lambda: wc.fit_modes(sample(), "weibull_3p"), wc.DataError, "cannot serve"),
        (lambda: wc.fit_modes(sample()).without("rust"), wc.DataError, "rust"),
        (lambda: wc.fit_modes(sample()).without(*CAUSES), wc.DataError, "every mode"),
        (
            lambda: wc.fit(wc.LifeData([1, 2, 3, 4, 5]), wc.fit_modes(sample()).model),
            wc.DataError,
            "modes",
        ),
    ],
)
def test_what_cannot_be_fitted_is_named(call, error, named):
    with pytest.raises(error, match=named):
        call()
