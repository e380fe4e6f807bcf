"""Lindley's approximation, and the Bayes estimates for batches of data sets."""

import itertools
import math

import mpmath
import numpy as np
import pytest
from scipy import stats
from scipy.special import logsumexp

import weibull_core as wc
from weibull_core.estimation.likelihood import Likelihood
from weibull_core.estimation.maximise import maximise
from weibull_core.inference.bayes.batch import posterior_moments
from weibull_core.inference.bayes.lindley import lindley_moments

BEARINGS = wc.example("ball_bearings")


def textbook(loglik, log_prior, u, at):
    """Lindley's sums in the parameters themselves, with derivatives at 40 digits."""
    axes = range(len(at))

    def d(function, *which):
        return mpmath.diff(function, at, [which.count(axis) for axis in axes])

    with mpmath.workdps(40):
        s = mpmath.matrix([[-d(loglik, i, j) for j in axes] for i in axes]) ** -1
        third = {w: d(loglik, *w) for w in itertools.combinations_with_replacement(axes, 3)}
        total = u(*at)
        for i, j in itertools.product(axes, axes):
            total += (d(u, i, j) / 2 + d(u, i) * d(log_prior, j)) * s[i, j]
            for k, m in itertools.product(axes, axes):
                total += third[tuple(sorted((i, j, k)))] * d(u, m) * s[i, j] * s[k, m] / 2
        return float(total)


@pytest.mark.parametrize("unit", [1e-3, 1e7])
def test_censored_weibull_matches_the_textbook_sums_in_any_unit(unit):
    times = unit * np.array([5.0, 6.5, 7, 7.7, 8.4, 9])
    fit = wc.fit(wc.LifeData.type_ii(times, 15), "modified_weibull", {"alpha": 0})

    def exposure(gamma):
        return sum(mpmath.mpf(t) ** gamma for t in [*times, *[times[-1]] * 9])

    def profile(gamma):
        return 6 * mpmath.log(gamma / exposure(gamma)) + gamma * sum(map(mpmath.log, times))

    with mpmath.workdps(40):
        best = mpmath.findroot(lambda gamma: mpmath.diff(profile, gamma), 5)
        at = [6 / exposure(best), best]

    def loglik(ratio, gamma):
        hazards = sum(mpmath.log(ratio * gamma) + (gamma - 1) * mpmath.log(t) for t in times)
        return hazards - ratio * at[0] * exposure(gamma)

    def moment(power):
        return textbook(
            loglik,
            lambda ratio, gamma: -mpmath.log(ratio * gamma),
            lambda ratio, gamma: mpmath.exp(-power * ratio * at[0] * mpmath.mpf(8 * unit) ** gamma),
            [1, at[1]],
        )

    mean, variance = wc.lindley(fit, wc.Reliability(8 * unit))
    assert mean == pytest.approx(moment(1), abs=1e-6)
    assert variance == pytest.approx(moment(2) - moment(1) ** 2, rel=1e-4)


def test_length_biased_bearings_give_the_recomputed_table():
    fit = wc.fit(BEARINGS, "length_biased_weibull")
    means, variances = np.transpose([wc.lindley(fit, wc.Reliability(t)) for t in (10, 50, 100)])
    assert means == pytest.approx([0.99036, 0.69756, 0.22234], abs=1e-5)
    assert variances == pytest.approx([2.889e-5, 6.191e-3, 4.426e-3], rel=3e-4)


def test_a_known_shape_gives_the_papers_closed_form():
    fit = wc.fit(BEARINGS, "length_biased_weibull", {"beta": 1.5})
    t, z = 80, fit.params["theta"] * 80**1.5
    shift = t * fit.distribution.pdf(t) / (2 * 23 * 2.5) * (z - 1 / 1.5)
    assert wc.lindley(fit, wc.Reliability(t))[0] == pytest.approx(fit.distribution.sf(t) + shift)


def test_a_gamma_prior_shifts_a_rate_as_conjugacy_does_to_first_order():
    fit = wc.fit(BEARINGS, "exponential")
    rate = fit.params["rate"]
    mean, _ = wc.lindley(fit, "rate", {"rate": stats.gamma(3, scale=0.01)})
    assert mean == pytest.approx(rate * (1 + (3 - rate / 0.01) / 23))


def test_it_says_when_it_breaks_down_or_cannot_apply():
    with pytest.warns(UserWarning, match="breaks down"):
        assert math.isnan(wc.lindley(wc.fit(BEARINGS, "lognormal"), wc.Reliability(10))[1])
    with pytest.raises(wc.FitError, match="boundary"):
        wc.lindley(wc.fit(BEARINGS, "linear_failure_rate"), "beta")
    with pytest.raises(wc.FitError, match="rules out"):
        wc.lindley(wc.fit(BEARINGS), "shape", {"shape": stats.uniform(3, 1)})


def simulated(truth, plan, free, replicates=12):
    rng = np.random.default_rng(4)
    tally = plan.run(lambda shape: truth.rvs(shape, rng), replicates, rng)
    likelihood = Likelihood(truth.model, tally)
    return likelihood, maximise(
        likelihood, np.tile(truth.coordinates, (replicates, 1)), free
    ).coordinates


@pytest.mark.parametrize("plan", [wc.TypeII(30, 3), wc.Complete(10), wc.TypeI(12, 900.0)], ids=str)
def test_batched_weibull_posteriors_match_the_reduced_integral(plan):
    truth, times = wc.distribution("weibull", scale=2000, shape=1.7), np.array([200.0, 900, 2500])
    likelihood, estimates = simulated(truth, plan, ("scale", "shape"))
    wanted = [wc.Reliability(t) for t in times]
    found = posterior_moments(likelihood, estimates, ("scale", "shape"), wanted)
    shape = np.exp(np.linspace(-18, 8, 2000))[:, None]
    for row, r in enumerate(likelihood.tally.failures):
        if r < 2:
            assert np.isnan(found.mean[row]).all()
            continue
        lower, upper, count = likelihood.tally.to_rows(row)
        log_total = logsumexp(shape * np.log(lower), b=count, axis=1, keepdims=True)
        height = (
            (r - 1) * np.log(shape) + shape * np.log(lower[lower == upper]).sum() - r * log_total
        )
        weights, log_ratio = np.exp(height - logsumexp(height)), shape * np.log(times) - log_total
        mean, square = (
            (weights * np.exp(-r * np.logaddexp(0, np.log(k) + log_ratio))).sum(0) for k in (1, 2)
        )
        assert found.mean[row] == pytest.approx(mean, abs=3e-4)
        assert found.variance[row] == pytest.approx(square - mean**2, abs=3e-4)


@pytest.mark.parametrize("fixed", [{}, {"beta": 0.6}, {"theta": 0.5}], ids=str)
def test_a_batch_gives_what_each_data_set_gives_alone(fixed):
    truth = wc.distribution("length_biased_weibull", theta=0.5, beta=0.6)
    free, target = [n for n in truth.model.names if n not in fixed], wc.Reliability(12.0)
    likelihood, estimates = simulated(truth, wc.Complete(10), free)
    data = wc.LifeData(*likelihood.tally.to_rows(5))
    approximate = lindley_moments(likelihood, estimates, free, [target])
    alone = wc.lindley(wc.fit(data, truth.model, fixed), target)
    assert [part[5, 0] for part in approximate] == pytest.approx(alone, rel=1e-4)
    exact = posterior_moments(likelihood, estimates, free, [target]).mean[5, 0]
    assert exact == pytest.approx(
        wc.posterior(data, truth.model, None, fixed).mean(target), abs=5e-4
    )


def test_a_batch_refuses_a_model_that_vague_priors_never_suit():
    truth = wc.distribution("linear_failure_rate", alpha=1, beta=1)
    likelihood, estimates = simulated(truth, wc.Complete(30), ("alpha", "beta"))
    with pytest.raises(wc.FitError, match="improper"):
        posterior_moments(likelihood, estimates, ("alpha", "beta"), [wc.Reliability(1)])
