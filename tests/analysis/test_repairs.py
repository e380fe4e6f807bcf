"""The mathematics of repair logs, against plain loops, closed forms and simulation."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

import weibull_core as wc
from tests.support.repair_logs import renewed, simulated, until
from weibull_core.data.repair_log import RepairLog
from weibull_core.notes import codes

SEATS = wc.example("valve_seats")
SEEDS = st.integers(0, 2**32 - 1)


def awkward(seed):
    """With ties, repairs at both ends of the watching, counts, costs, late entry and groups."""
    rng = np.random.default_rng(seed)
    entry = rng.integers(0, 5, 9) * rng.integers(0, 2, 9)
    end = entry + rng.integers(1, 9, 9)
    system = rng.integers(0, 9, 25)
    age = rng.integers(entry[system], end[system] + 1)
    count, cost = rng.integers(1, 4, 25), rng.exponential(50, 25)
    return RepairLog(system, age, end, count, cost, entry=entry, group=np.arange(9) % 3)


def tables(log, cost):
    """Systems by ages: what each added, and whether it was watched."""
    ages = np.unique(log.age)
    added = np.zeros((log.systems, len(ages)))
    added[log.system, np.searchsorted(ages, log.age)] = log.amounts(cost)
    return ages, added, (log.entry[:, None] <= ages) & (ages <= log.end[:, None])


def loglik(log, scale, shape):
    rates = np.log(shape / scale) + (shape - 1) * np.log(log.age / scale)
    means = (log.end / scale) ** shape - (log.entry / scale) ** shape
    return log.by_system(log.count * rates) - means


def test_the_valve_seats_give_the_published_figures():
    curve, fit = wc.mean_cumulative(SEATS), wc.fit_repairs(SEATS)
    assert (curve.at(608), curve.standard_error(608)) == pytest.approx((1.0597, 0.1851), abs=5e-5)
    assert fit.params == pytest.approx({"scale": 553.64, "shape": 1.3996}, rel=5e-5)


@given(SEEDS, st.booleans())
def test_the_mean_and_its_variance_are_those_of_the_definition(seed, cost):
    log = awkward(seed)
    ages, added, watched = tables(log, cost)
    mean = added.sum(axis=0) / watched.sum(axis=0)
    residuals = (watched * (added - mean) / watched.sum(axis=0)).cumsum(axis=1)
    curve = wc.mean_cumulative(log, cost=cost)
    assert curve.at(ages) == pytest.approx(mean.cumsum())
    assert curve.standard_error(ages) ** 2 == pytest.approx((residuals**2).sum(axis=0), abs=1e-6)
    assert list(curve.table()["watched"]) == list(watched.sum(axis=0))
    lower, upper = curve.bounds(ages)
    assert ((lower > 0) & (lower < curve.at(ages)) & (curve.at(ages) < upper)).all()


def test_the_mean_is_bounded_before_the_first_repair_and_unknown_after_the_last_end():
    curve = wc.mean_cumulative(SEATS)
    assert curve.at(10) == 0
    assert curve.bounds(10) == pytest.approx((0, stats.chi2.ppf(0.975, 2) / 2 / 41))
    assert np.isnan([curve.at(762), curve.standard_error(762), *curve.bounds(762)]).all()


def test_a_log_without_repairs_has_a_mean_but_no_fit_or_trend():
    log = RepairLog([], [], [5, 7], cost=[])
    assert wc.mean_cumulative(log).at(6) == 0
    assert wc.repair_lifetimes(log).data.running == 2
    for analysis in (wc.fit_repairs, wc.repair_trend):
        with pytest.raises(wc.FitError):
            analysis(log)


@pytest.mark.parametrize(
    "analysis",
    [wc.mean_cumulative, wc.fit_repairs, wc.repair_trend, wc.compare_repairs, wc.repair_lifetimes],
)
def test_life_data_are_no_log(analysis):
    with pytest.raises(wc.DataError, match="read_repairs"):
        analysis(wc.example("ball_bearings"))


def test_one_system_has_crows_closed_form():
    ages = np.array([2.7, 10.3, 12.5, 30.6, 57.0, 61.3, 80.0, 109.5, 125.0, 128.6])
    fit = wc.fit_repairs(RepairLog(np.zeros(10), ages, [150]))
    shape = 10 / np.log(150 / ages).sum()
    assert fit.params == pytest.approx({"scale": 150 / 10 ** (1 / shape), "shape": shape}, 1e-5)
    assert fit.standard_errors["shape"] == pytest.approx(shape / np.sqrt(10), 1e-5)
    assert fit.rate(150) == pytest.approx(10 * shape / 150, 1e-5)
    assert fit.robust_errors == {} and "few_systems" in codes(fit.notes)
    for bound in fit.interval("shape"):
        deviance = 20 * (bound / shape - 1 - np.log(bound / shape))
        assert deviance == pytest.approx(stats.chi2.ppf(0.95, 1), 1e-3)


@pytest.mark.parametrize(("shape", "entry", "unit"), [(0.3, 0, 1e-3), (1.5, 0.3, 1), (8, 0, 1e6)])
def test_the_fit_is_the_maximum_of_the_process_likelihood(shape, entry, unit):
    made = simulated(np.random.default_rng(1), 30, 4, shape, entry=entry)
    log = RepairLog(made.system, made.age * unit, made.end * unit, entry=made.entry * unit)
    fit = wc.fit_repairs(log)
    best = optimize.minimize(
        lambda logs: -loglik(log, *np.exp(logs)).sum(),
        np.log([unit, shape]),
        method="Nelder-Mead",
        options={"xatol": 1e-8, "fatol": 1e-10},
    )
    assert list(fit.params.values()) == pytest.approx(np.exp(best.x), 1e-4)
    assert fit.loglik == pytest.approx(-best.fun)


def test_the_robust_errors_are_those_of_leaving_out_each_system():
    log = simulated(np.random.default_rng(2), 40, 8, 1.5, unlike=1)
    fit = wc.fit_repairs(log)
    without = [wc.fit_repairs(log.select(np.arange(40) != each)).params for each in range(40)]
    for name, error in fit.robust_errors.items():
        assert error == pytest.approx(np.std([p[name] for p in without]) * np.sqrt(39), 0.1)
    assert "unlike_systems" in codes(fit.notes)
    wide, narrow = (np.ptp(fit.interval("mean", age=1, robust=r)) for r in (True, False))
    assert wide > 2 * narrow


def test_the_region_is_the_likelihood_ratios_and_is_stretched_for_unlike_systems():
    log = simulated(np.random.default_rng(3), 40, 8, 1.5, unlike=1)
    fit = wc.fit_repairs(log)
    region = fit.region()
    for point in region.poisson.curves[0][::20]:
        deviance = 2 * (fit.loglik - loglik(log, *point).sum())
        assert deviance == pytest.approx(stats.chi2.ppf(0.95, 2), 0.01)
    reach = np.ptp(np.log(region.curves[0][:, 0])) / 2
    assert reach == pytest.approx(2.58 * fit.robust_errors["scale"] / fit.params["scale"], 0.1)


def test_a_forecast_adds_up_each_systems_mean_and_has_about_the_exact_interval():
    fit = wc.fit_repairs(SEATS)
    ahead = fit.forecast(300, periods=3)
    assert ahead.expected == pytest.approx((fit.mean(SEATS.end + 300) - fit.mean(SEATS.end)).sum())
    assert ahead.summary["period_expected"].sum() == pytest.approx(ahead.expected)
    assert "extrapolated" not in codes(ahead.notes)
    assert "extrapolated" in codes(fit.forecast(3000).notes)
    sure = wc.fit_repairs(simulated(np.random.default_rng(0), 1, 1e5, ends=1)).forecast(1e-4)
    assert (sure.lower, sure.upper) == stats.poisson.interval(0.95, sure.expected)
    for horizon in (0, np.inf, 1e200):
        with pytest.raises(wc.DataError):
            fit.forecast(horizon)


def test_the_fit_says_what_is_wrong_with_it():
    rng = np.random.default_rng(4)
    early, late = (simulated(rng, 30, 5, shape, ends=1) for shape in (0.4, 6))
    bathtub = RepairLog(np.r_[early.system, late.system], np.r_[early.age, late.age], early.end)
    halves = np.arange(40) % 2
    plain = simulated(rng, 30, 5, 2, ends=1)
    logs = {
        "misfit": bathtub,
        "pooled": simulated(rng, 40, 5, group=halves, rates=1 + 2 * halves),
        "coarse_ages": RepairLog(plain.system, np.ceil(plain.age * 12), plain.end * 12),
        "repairs_at_zero": RepairLog(np.r_[0, plain.system], np.r_[0, plain.age], plain.end),
        "ends_at_repairs": RepairLog([0, 0, 1, 1], [3, 9, 2, 5], [9, 5]),
    }
    assert wc.fit_repairs(plain).notes == ()
    for code, log in logs.items():
        assert code in codes(wc.fit_repairs(log).notes)
    assert wc.fit_repairs(logs["repairs_at_zero"]).params == wc.fit_repairs(plain).params


def test_ages_at_which_nothing_was_watched_are_named():
    log = RepairLog([0, 1], [2, 8], [4, 9], entry=[0, 6])
    assert "unwatched" in codes(wc.mean_cumulative(log).notes)


def test_one_systems_trend_is_the_laplace_test():
    ages = np.array([30, 50, 62, 73, 82, 90, 97])
    trend = wc.repair_trend(RepairLog(np.zeros(7), ages + np.pi / 100, [100]))
    assert trend.statistic == pytest.approx((ages.mean() + np.pi / 100 - 50) / 100 * np.sqrt(84))


def share(trial, times=300):
    rng = np.random.default_rng(5)
    return np.mean([trial(rng) for _ in range(times)])


def young_and_frail(rng):
    """Pooling these shows a falling rate, though each system's is steady."""
    ends = rng.uniform(0.2, 2, 40)
    return simulated(rng, 40, 5, unlike=1, ends=ends, rates=1 / ends**2)


def in_whole_months(rng):
    log = simulated(rng, 200, 5, ends=1)
    return RepairLog(log.system, np.ceil(12 * log.age), 12 * log.end)


def stopped_at_a_repair(rng):
    ages = rng.exponential(1, (30, 3)).cumsum(axis=1)
    return RepairLog(np.repeat(np.arange(30), 3), ages.ravel(), ages[:, -1])


@pytest.mark.parametrize(
    "steady",
    [young_and_frail, in_whole_months, stopped_at_a_repair, lambda rng: renewed(rng, 20, 10, 2)],
)
def test_steady_systems_seldom_show_a_trend(steady):
    assert share(lambda rng: wc.repair_trend(steady(rng)).direction != "unclear") < 0.08


@pytest.mark.parametrize(("shape", "direction"), [(0.6, "better"), (1.6, "worse")])
def test_a_trend_is_found_among_unlike_systems(shape, direction):
    found = share(
        lambda rng: wc.repair_trend(simulated(rng, 40, 5, shape, 1)).direction == direction
    )
    assert found > 0.9


def test_the_bounds_on_the_mean_hold_for_unlike_systems():
    def holds(rng):
        lower, upper = wc.mean_cumulative(simulated(rng, 40, 10, 1.5, unlike=1)).bounds(1.0)
        return lower <= 10 <= upper

    assert 0.92 < share(holds, 600) < 0.98


@pytest.mark.slow
def test_forecasts_hold_for_unlike_systems():
    def holds(rng):
        ends = rng.uniform(0.2, 1.5, 30)
        later = simulated(rng, 30, 8, 1.5, 1, ends + 0.5)
        fit = wc.fit_repairs(until(later, ends))
        ahead = fit.forecast(0.5, level=0.8)
        return ahead.lower <= later.events - fit.log.events <= ahead.upper

    assert 0.72 < share(holds, 200) < 0.9


@given(SEEDS, st.booleans())
def test_the_groups_test_is_that_of_the_definition(seed, cost):
    log = awkward(seed)
    _, added, watched = tables(log, cost)
    residuals = watched * (added - added.sum(axis=0) / watched.sum(axis=0))
    members = np.array([log.group == label for label in log.groups[1:]])[:, :, None]
    shares = (members * watched).sum(axis=1, keepdims=True) / watched.sum(axis=0)
    lateness = added.sum(axis=0).cumsum() - added.sum(axis=0) / 2
    scores = np.vstack(
        [((members - shares) * residuals * w).sum(axis=2) for w in (1, lateness / lateness[-1])]
    )
    total = scores.sum(axis=1)
    found = wc.compare_repairs(log, cost=cost)
    assert found.statistic == pytest.approx(total @ np.linalg.pinv(scores @ scores.T) @ total)
    assert list(found.summary.eval("observed - expected")[1:]) == pytest.approx(total[:2])


def test_groups_with_as_many_repairs_differ_if_one_has_them_earlier():
    early, late = (simulated(np.random.default_rng(7), 20, 4, shape, ends=1) for shape in (0.6, 2))
    system, age = np.r_[early.system, 20 + late.system], np.r_[early.age, late.age]
    found = wc.compare_repairs(RepairLog(system, age, np.ones(40), group=np.arange(40) // 20))
    assert list(found.summary["observed"]) == pytest.approx(list(found.summary["expected"]))
    assert found.p_value < 0.001


def test_groups_that_were_never_watched_at_one_age_have_no_test():
    log = RepairLog([0, 1], [2, 8], [4, 9], entry=[0, 6], group=["a", "b"])
    assert wc.compare_repairs(log).p_value is None


def test_lifetimes_are_the_gaps_whose_starts_are_known():
    log = RepairLog(
        [0, 0, 0, 1, 1, 3],
        [0, 4, 10, 7, 9, 6],
        [12, 9, 5, 8],
        [1, 2, 1, 1, 1, 1],
        entry=[0, 3, 0, 0],
    )
    lives = wc.repair_lifetimes(log)
    assert sorted(lives.data.lower[lives.data.is_exact]) == [2, 4, 6, 6]
    assert sorted(lives.data.lower[lives.data.is_running]) == [2, 2, 5]
    assert codes(lives.notes) == {"zero_lives", "unknown_start"}


def test_lifetimes_warn_unless_repairs_renew():
    rng = np.random.default_rng(6)
    true = wc.repair_lifetimes(renewed(rng, 40, 10, 1.5))
    assert true.notes == ()
    assert wc.fit(true.data).params["shape"] == pytest.approx(1.5, 0.1)
    ageing = wc.repair_lifetimes(simulated(rng, 40, 5, 2))
    assert codes(ageing.notes) == {"trend", "unlike_lives"}
