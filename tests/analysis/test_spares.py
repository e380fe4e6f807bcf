"""Spares against the Poisson process, renewal theory and simulated fleets."""

import numpy as np
import pytest
from scipy import stats

import weibull_core as wc
from weibull_core.notes import codes

FANS = wc.example("generator_fans")


def known(shape):
    return wc.fit(FANS, fixed={"scale": 1, "shape": shape})


@pytest.mark.parametrize(("units", "horizon"), [(1, 0.01), (7, 3.0), (10**9, 1e-8), (10**9, 2.0)])
def test_a_constant_hazard_gives_a_poisson_count(units, horizon):
    found = wc.spares(known(1), horizon, ages=5.0, counts=units)
    exact = stats.poisson(units * horizon)
    assert found.expected == pytest.approx(exact.mean(), rel=1e-4)
    assert found.needed - found.expected == pytest.approx(exact.ppf(0.95) - exact.mean(), rel=0.005)


@pytest.mark.parametrize("shape", [0.5, 3.5])
def test_the_count_follows_a_simulated_fleet(shape):
    ages, horizon, rng = np.array([0, 0, 0.4, 1.1]), 2.5, np.random.default_rng(1)
    clock = (ages**shape + rng.standard_exponential((40_000, 4))) ** (1 / shape) - ages
    failures = np.zeros(len(clock))
    while (clock <= horizon).any():
        failures += (clock <= horizon).sum(axis=1)
        clock += rng.weibull(shape, clock.shape)
    found, stocks = wc.spares(known(shape), horizon, ages=ages), np.arange(30)
    assert found.expected == pytest.approx(failures.mean(), abs=4 * stats.sem(failures))
    assert found.chance(stocks) == pytest.approx((failures[:, None] <= stocks).mean(0), abs=0.008)


def test_a_long_run_meets_the_renewal_theorem():
    life = stats.weibull_min(2)
    expected = 12 / life.mean() + (life.var() / life.mean() ** 2 - 1) / 2
    assert wc.spares(known(2), 12, counts=1).expected == pytest.approx(expected, rel=1e-4)


def test_an_estimated_rate_gives_the_negative_binomial():
    # With the rate's exact gamma uncertainty, a Poisson count is negative binomial.
    data, on_test = wc.LifeData.type_ii([3, 9, 14, 26, 30, 31], n=20), 113 + 14 * 31
    found = wc.spares(wc.fit(data, "exponential"), 150)
    exact = stats.nbinom(6, on_test / (on_test + 14 * 150))
    assert found.chance(np.arange(80)) == pytest.approx(exact.cdf(np.arange(80)), abs=0.02)
    assert found.needed == pytest.approx(exact.ppf(0.95), abs=1)
    assert found.needed > stats.poisson(found.expected).ppf(0.95) + 8
    assert found.chance(found.needed - 1) < 0.95 <= found.chance(found.needed)
    assert found.stock(0.5) == pytest.approx(exact.median(), abs=1)


def test_no_spare_is_needed_within_a_failure_free_time():
    fit = wc.fit(wc.example("three_parameter_sample"), "weibull_3p", {"shape": 2})
    found = wc.spares(fit, 5, counts=100)
    assert (found.expected, found.needed) == (0, 0)


def test_replacements_of_late_entries_are_called_extrapolated():
    data = wc.LifeData([6, 7, 9, 10], [6, 7, 9, np.inf], [1, 1, 1, 20], 5)
    notes = wc.spares(wc.fit(data, "exponential"), 1).notes
    assert "unwatched" in codes(notes)


def test_bad_requests_name_the_remedy():
    with pytest.raises(wc.DataError, match="next delivery"):
        wc.spares(known(2), 1e6)
    with pytest.raises(wc.DataError, match="service level is 1"):
        wc.spares(known(2), 1, 1.0)
