"""Simulated data are watched as the real ones were, and follow the model."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import weibull_core as wc
from tests.benchmarks import coverage
from tests.support.strategies import mixed_data
from weibull_core.estimation.likelihood import likelihood_of
from weibull_core.inference.cohorts import Cohorts
from weibull_core.inference.resampling import resample

TRUTH, INF = coverage.TRUTH, np.inf


def simulated(data, replicates=2000, **options):
    return resample(data, TRUTH, replicates, np.random.default_rng(0), **options)


@pytest.mark.parametrize("scheme", coverage.SCHEMES)
def test_the_score_at_the_truth_averages_zero(scheme):
    """It would not, if how a unit is watched depended on its life."""
    data = coverage.SCHEMES[scheme](np.random.default_rng(1))
    samples = simulated(data, 4000)
    assert (samples.failures + samples.running.count.sum(axis=1) == data.units).all()
    likelihood = likelihood_of(TRUTH.model, samples)
    for nudge in 1e-4 * np.eye(2):
        above, below = (np.tile(TRUTH.coordinates + s * nudge, (4000, 1)) for s in (1, -1))
        score = likelihood(above) - likelihood(below)
        assert abs(score.mean()) < 4 * score.std() / np.sqrt(4000)


@given(st.integers(0, 1000), st.integers(5, 80))
def test_any_mix_of_rows_gives_possible_data(seed, units):
    data = mixed_data(TRUTH, units, seed=seed)
    samples = simulated(data, 5)
    heights = likelihood_of(TRUTH.model, samples)(np.tile(TRUTH.coordinates, (5, 1)))
    assert np.isfinite(heights).all()
    assert (samples.failures + samples.running.count.sum(axis=1) <= data.units).all()


def test_visits_that_found_nothing_are_filled_in_and_go_on_until_all_have_failed():
    found = simulated(wc.LifeData([240, 600, 960], [264, 624, 984])).interval
    assert (found.count == 1).all()
    assert found.upper - found.time == pytest.approx(24)
    assert found.upper / 24 == pytest.approx(np.round(found.upper / 24))
    assert (found.upper > 984).mean() == pytest.approx(TRUTH.sf(984), abs=0.02)


def test_a_declared_schedule_is_kept():
    samples = simulated(wc.LifeData.grouped([100, 150, 700, 900], [0, 1, 0, 2], 5))
    assert set(samples.interval.upper[samples.interval.count > 0]) == {100, 150, 700, 900}
    assert samples.failures.mean() == pytest.approx(8 * TRUTH.cdf(900), rel=0.03)


@pytest.mark.parametrize("ends", ["at one age", "after one time"])
def test_failed_late_entries_are_watched_for_as_long_as_the_others(ends):
    entry = np.linspace(0, 600, 12)
    stop = np.full(12, 900.0) if ends == "at one age" else entry + 300
    failed = np.arange(12) % 3 == 0
    lower = np.where(failed, entry + 50, stop)
    samples = simulated(wc.LifeData(lower, np.where(failed, lower, INF), entry=entry))
    assert samples.running.time[0] == pytest.approx(stop)
    expected = (1 - TRUTH.sf(stop) / TRUTH.sf(entry)).sum()
    assert samples.failures.mean() == pytest.approx(expected, rel=0.03)


def test_pooling_keeps_the_units_and_their_time_under_watch():
    rng = np.random.default_rng(2)
    entry, units = rng.uniform(0, 1000, 5000), rng.integers(1, 9, 5000).astype(float)
    many = Cohorts(entry, entry + rng.exponential(20, 5000), units)
    few = many.pooled()
    assert len(few.units) <= 30
    assert few.units.sum() == units.sum()
    for curve in (np.asarray, TRUTH.cumulative_hazard):
        exposures = [c.units @ (curve(c.stop) - curve(c.entry)) for c in (many, few)]
        assert exposures[1] == pytest.approx(exposures[0], rel=0.01)
