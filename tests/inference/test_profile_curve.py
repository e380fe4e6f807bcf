"""Profile curves, and bands along fitted curves."""

import numpy as np
import pytest
from scipy import stats

import weibull_core as wc
from weibull_core.analysis.population import OfPopulation
from weibull_core.charts.curves import time_grid
from weibull_core.features.fit.bands import current_band, time_nodes
from weibull_core.inference.intervals import bounds
from weibull_core.workspace.current_fit import BoundSettings, current_fit
from weibull_core.workspace.workspace import Origin, Workspace

AARSET = wc.example("aarset_devices")


def test_the_weibull_shapes_profile_has_its_closed_form():
    data = wc.example("generator_fans")
    fitted = wc.fit(data)
    curve, r = wc.profile_curve(fitted, "shape"), data.failures
    shape, log_sum = curve.values, (data.count * data.is_exact) @ np.log(data.lower)
    exposure = data.lower ** shape[:, None] @ data.count
    wanted = r * np.log(shape * r / exposure) + (shape - 1) * log_sum - r
    assert curve.loglik == pytest.approx(wanted, abs=1e-3)
    assert max(curve.loglik[[0, -1]]) < fitted.loglik - 5
    assert (curve.loglik > fitted.loglik - 2).sum() > 15


def test_both_of_aarsets_peaks_are_shown():
    curve = wc.profile_curve(wc.fit(AARSET, "modified_weibull"), "gamma")
    for peak, height, side in [(0.3735, -239.4842, curve.values < 1), (87.03, -209.2756, True)]:
        top = np.where(side, curve.loglik, -np.inf).argmax()
        assert (curve.values[top], curve.loglik[top]) == pytest.approx((peak, height), rel=2e-3)


@pytest.mark.parametrize("name", ["alpha", "beta"])
def test_a_profile_is_as_high_as_a_whole_search_at_each_value(name):
    data = wc.impose(AARSET, wc.TypeI(50, 26.4))
    curve = wc.profile_curve(wc.fit(data, "modified_weibull"), name)
    assert curve.values[0] == 0 or name == "beta"
    for i in np.linspace(1, len(curve.values) - 1, 4).astype(int):
        held = wc.fit(data, "modified_weibull", {name: curve.values[i]})
        assert curve.loglik[i] == pytest.approx(held.loglik, abs=0.01)


@pytest.mark.parametrize("unit", [1, 1e-4])
def test_a_coefficients_profile_never_falls_off_its_branch(unit):
    fitted = wc.fit(wc.LifeData(AARSET.lower * unit), "modified_weibull")
    curve = wc.profile_curve(fitted, "beta")
    top = curve.loglik.argmax()
    high = curve.loglik > fitted.loglik - 5
    assert (np.diff(np.flatnonzero(high)) == 1).all()
    rises = np.diff(curve.loglik) * np.where(np.arange(len(high) - 1) < top, 1, -1)
    assert (rises[high[1:]] > -1e-3).all()


def test_an_unbounded_fit_shows_its_rise_toward_the_first_failure():
    lives = stats.weibull_min(0.5, 10, 5).ppf(np.arange(1, 31) / 31)
    curve = wc.profile_curve(wc.fit(wc.LifeData(lives), "weibull_3p"), "location")
    assert curve.values[-1] == pytest.approx(lives[0], rel=1e-6)
    assert curve.loglik.argmax() == len(curve.loglik) - 1
    assert curve.is_spike[-1]


def test_a_fixed_parameter_has_no_profile():
    with pytest.raises(wc.FitError, match="held fixed"):
        wc.profile_curve(wc.fit(AARSET, fixed={"shape": 2}), "shape")


@pytest.mark.parametrize("kind", [wc.Reliability, wc.Hazard, wc.Density])
@pytest.mark.parametrize("copies", [1, 10**6])
def test_a_band_agrees_with_exact_bounds_between_its_nodes(kind, copies):
    data = wc.example("ball_bearings")
    workspace = Workspace(data.replace(count=data.count * copies), Origin("Bearings"))
    workspace = workspace.put(BoundSettings(method="wald"))
    fitted, times = current_fit(workspace), time_grid(data.last_time)
    nodes = time_nodes(fitted.distribution, times)
    band, _ = current_band(workspace, fitted, kind(1), nodes, times)
    exact = bounds(fitted, kind(1), band.along, method="wald")
    slack = 0.04 * (exact.upper - exact.lower).max()
    assert band.lower == pytest.approx(exact.lower, abs=slack)
    assert band.upper == pytest.approx(exact.upper, abs=slack)


@pytest.mark.parametrize("side", ["both", "lower", "upper"])
def test_a_band_stays_in_range_and_around_its_curve(side):
    workspace = Workspace(wc.LifeData.type_ii([3, 5, 9], n=4), Origin("Few"))
    workspace = workspace.put(BoundSettings(method="symmetric", side=side))
    fitted, times = current_fit(workspace), time_grid(9)
    nodes = time_nodes(fitted.distribution, times)
    band, found = current_band(workspace, fitted, wc.Reliability(1), nodes, times)
    stack = [0 * band.along, band.lower, fitted.distribution.sf(band.along), band.upper]
    assert (np.diff([*stack, 1 + stack[0]], axis=0) > -1e-12).all()
    assert (found.method, band.sides) == ("wald", (side != "upper", side != "lower"))


def test_the_sampled_populations_mean_is_the_harmonic_mean_of_the_fit():
    fitted = wc.fit(wc.example("ball_bearings"), "length_biased_weibull")
    lives = fitted.distribution.ppf((np.arange(20_000) + 0.5) / 20_000)
    mean = OfPopulation(wc.MeanLife()).value(fitted.distribution)
    assert mean == pytest.approx(stats.hmean(lives), rel=1e-3)
