"""A study's batched fits are those of `fit`, replicate by replicate."""

import numpy as np
import pytest

import weibull_core as wc
from weibull_core.analysis.simulating.replicates import Design

BATHTUB = wc.distribution("beta_weibull", a=0.5, b=0.5, c=1.5, lam=0.5)
MODIFIED = wc.distribution("modified_weibull", alpha=0.05, beta=0.003, gamma=2.5)
SHIFTED = wc.distribution("weibull_3p", scale=30, shape=1.8, location=10)
WEIBULL = wc.distribution("weibull", scale=1e3, shape=2)
POWERED = wc.distribution("exponentiated_weibull", scale=3e4, shape=2, power=0.7)
LINEAR = wc.distribution("linear_failure_rate", alpha=0.5, beta=1)

CASES = {
    "limits": (BATHTUB, wc.TypeII(10, 6), ("b", "lam"), {"converged", "limit"}),
    "several peaks": (MODIFIED, wc.Complete(30), (), {"converged", "boundary"}),
    "held coefficient": (MODIFIED, wc.Renewal(8, 12), ("beta",), {"converged"}),
    "location": (SHIFTED, wc.Complete(14), (), {"converged", "unbounded"}),
    "three shapes": (POWERED, wc.ProgressiveTypeII(40, [1] * 10 + [0] * 20), (), {"converged"}),
    "few cells": (WEIBULL, wc.Grouped(4, [400, 800, 1200]), (), {"converged", "no_estimate"}),
    "few failures": (LINEAR, wc.TypeI(4, 0.4), (), {"boundary", "no_estimate"}),
}


@pytest.mark.slow
@pytest.mark.parametrize(("truth", "plan", "known", "statuses"), CASES.values(), ids=CASES)
def test_each_replicate_gets_what_fit_gives(truth, plan, known, statuses):
    found = wc.study(truth, plan, known, replicates=16, seed=1).estimates
    (chunk,) = Design.checked(truth, plan, known, replicates=16, seed=1).chunks()
    samples, fixed = chunk.samples(), {name: truth.params[name] for name in known}
    for row, estimate in found.iterrows():
        try:
            fit = wc.fit(wc.LifeData(*samples.to_rows(row)), truth.model, fixed)
        except wc.FitError:
            assert estimate["status"] == "no_estimate"
            continue
        assert estimate["status"] == fit.status
        for name in fit.varied:
            assert estimate[name] == pytest.approx(fit.params[name], rel=2e-3)
    assert statuses <= set(found["status"])


@pytest.mark.parametrize(
    ("truth", "plan", "known"),
    [
        (WEIBULL, wc.TypeII(12, 4), ()),
        (BATHTUB, wc.TypeII(30, 24), ("b", "lam")),
        (wc.distribution("length_biased_weibull", theta=2e-3, beta=1.6), wc.TypeI(15, 80), ()),
    ],
)
def test_coverage_is_that_of_the_intervals_that_users_get(truth, plan, known):
    # At a level of one half, hits and misses are both common.
    (chunk,) = Design.checked(truth, plan, known, replicates=8, level=0.5).chunks()
    samples, covered = chunk.samples(), chunk().covered
    fixed = {name: truth.params[name] for name in known}
    for row in range(8):
        fit = wc.fit(wc.LifeData(*samples.to_rows(row)), truth.model, fixed)
        for kind, method in enumerate(("profile", "wald", "symmetric")):
            for place, name in enumerate(fit.free):
                lower, upper = wc.interval(fit, name, 0.5, method)
                assert covered[row, kind, place] == (lower <= truth.params[name] <= upper)
    assert 0 < covered.mean() < 1


def test_the_time_unit_changes_nothing():
    def study(stretch):
        truth = wc.distribution("weibull_3p", scale=3 * stretch, shape=3, location=stretch)
        return wc.study(truth, wc.TypeII(40, 30), replicates=20)

    hours, seconds = study(1), study(3600)
    assert hours.outcomes == seconds.outcomes
    columns = ["relative_bias", "relative_mse", "profile_coverage", "wald_coverage"]
    np.testing.assert_allclose(hours.summary[columns], seconds.summary[columns], rtol=1e-3)
