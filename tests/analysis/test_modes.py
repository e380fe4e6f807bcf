"""What each mode costs, against quadrature, closed forms and counting."""

from itertools import pairwise

import numpy as np
import pytest
from scipy import integrate, stats

import weibull_core as wc
from weibull_core.analysis.modes import GainIn, incidence, leading_modes, observed_incidence

PUMPS = wc.example("simulated_pumps")
SYSTEM = wc.fit_modes(PUMPS)
PEERS = {
    mode: stats.weibull_min(fit.params["shape"], scale=fit.params["scale"])
    for mode, fit in SYSTEM.modes.items()
}


def survival(t):
    return np.prod([peer.sf(t) for peer in PEERS.values()])


def chance(mode, since, until):
    def density(t):
        return PEERS[mode].pdf(t) / PEERS[mode].sf(t) * survival(t)

    return integrate.quad(density, since, until, epsabs=0, epsrel=1e-10)[0] / survival(since)


@pytest.mark.slow
@pytest.mark.parametrize("age", [3.0, 4000.0, 20_000.0])
def test_incidence_is_the_integral_of_each_modes_density(age):
    assert incidence(SYSTEM, age) == pytest.approx({m: chance(m, 0, age) for m in PEERS}, rel=1e-6)


@pytest.mark.slow
def test_a_forecast_is_split_by_mode():
    found = wc.forecast(SYSTEM, 2000, ages=[0, 5000], counts=[10, 30])
    expected = {m: 10 * chance(m, 0, 2000) + 30 * chance(m, 5000, 7000) for m in PEERS}
    assert found.by_mode == pytest.approx(expected, rel=1e-6)
    assert found.expected == pytest.approx(sum(expected.values()))


def test_observed_incidence_is_a_plain_share_until_units_are_withdrawn():
    data = wc.LifeData([1, 2, 2, 3, 4], [1, 2, 2, 3, np.inf], mode=["a", "b", "a", "", ""])
    assert observed_incidence(data) == pytest.approx({"a": 0.4, "b": 0.2, "unknown": 0.2})
    withdrawn = wc.LifeData([1, 2, 3, 4], [1, np.inf, 3, 4], mode=["a", "", "b", "a"])
    assert observed_incidence(withdrawn) == pytest.approx({"a": 0.625, "b": 0.375})


def test_the_lead_changes_where_the_hazards_cross():
    first, *_, last = leading = leading_modes(SYSTEM)
    assert (first.mode, first.since, last.mode) == ("Seal", 0, "Bearing")
    for before, after in pairwise(leading):
        old, new = (
            PEERS[r.mode].pdf(after.since) / PEERS[r.mode].sf(after.since) for r in (before, after)
        )
        assert old == pytest.approx(new)


def test_the_gain_of_two_constant_hazards_has_the_binomials_bounds():
    data = wc.LifeData(np.arange(1.0, 41), mode=["a"] * 30 + ["b"] * 10)
    system = wc.fit_modes(data, "exponential")
    gain = GainIn(wc.BLife(10), system.without("a").model)
    assert gain.value(system.distribution) == pytest.approx(4)
    for bound in wc.interval(system, gain):
        drop = stats.binom(40, 0.25).logpmf(10) - stats.binom(40, 1 / bound).logpmf(10)
        assert 2 * drop == pytest.approx(3.8415, abs=0.01)


def test_a_modes_parameter_has_the_same_bounds_in_the_system():
    own = wc.interval(SYSTEM.modes["Seal"], "shape", method="auto")
    assert wc.interval(SYSTEM, "shape[Seal]", method="auto") == own


def test_groups_that_are_the_modes_may_have_a_negative_location():
    found = wc.fit_groups(PUMPS.replace(group=PUMPS.mode), "weibull_3p", negative_location=True)
    assert [fit.negative_location for fit in found.fits.values()] == [True] * len(PUMPS.modes)


def test_groups_that_are_the_modes_are_not_compared_on_their_own_failures_alone():
    named = PUMPS.select(PUMPS.mode != "unknown")
    found, system = wc.compare_groups(named.replace(group=named.mode)), wc.fit_modes(named)
    assert set(found.fits) == set(system.modes)
    for mode, fit in found.fits.items():
        assert fit.params == pytest.approx(system.modes[mode].params, rel=1e-6)
    masked = named.replace(
        mode=["unknown" if m == named.modes[0] else m for m in named.mode[:9]] + [*named.mode[9:]]
    )
    with pytest.raises(wc.DataError, match="Fit by mode"):
        wc.compare_groups(masked.replace(group=masked.mode))


def test_groups_that_are_the_modes_are_not_fitted_to_their_own_failures_alone():
    found = wc.fit_groups(PUMPS.replace(group=PUMPS.mode))
    assert {m: f.params for m, f in found.fits.items()} == {
        m: f.params for m, f in SYSTEM.modes.items()
    }


def test_nested_systems_are_pointed_to_the_test_of_one_mode():
    simple = wc.fit_modes(PUMPS, {"Seal": "exponential"})
    with pytest.raises(wc.DataError, match="one mode at a time"):
        wc.likelihood_ratio_test(simple, SYSTEM)
    test = wc.likelihood_ratio_test(simple.modes["Seal"], SYSTEM.modes["Seal"])
    assert test.statistic == pytest.approx(2 * (SYSTEM.loglik - simple.loglik))
