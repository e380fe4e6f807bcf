"""Forecasts of failures against closed forms, exact intervals and simulation."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

import weibull_core as wc
from weibull_core.analysis.predicting import extrapolation
from weibull_core.analysis.predicting.future_count import FutureCount
from weibull_core.notes import codes

FANS = wc.example("generator_fans")


def known(scale, shape):
    return wc.fit(FANS, fixed={"scale": scale, "shape": shape})


def test_known_parameters_give_the_exact_sum_of_binomials():
    ages, counts, life = np.array([0, 4e3, 9e3]), [100, 30, 2], stats.weibull_min(3, scale=8e3)
    found = wc.forecast(known(8e3, 3), 4000, 2, 0.9, ages=ages, counts=counts)
    for prefix, start in (("", 0), ("period_", 2000)):
        chances = (life.sf(ages + start) - life.sf(ages + 4000)) / life.sf(ages)
        exact = stats.poisson_binom(np.repeat(chances, counts))
        row = found.summary.loc[4000]
        assert row[f"{prefix}expected"] == pytest.approx(exact.mean(), rel=1e-9)
        assert (row[f"{prefix}lower"], row[f"{prefix}upper"]) == tuple(
            np.searchsorted(exact.cdf(np.arange(133)), [0.05, 0.95])
        )
    assert found.summary["period_expected"].sum() == pytest.approx(found.expected)


@given(st.integers(0, 9), st.floats(-9, 9))
def test_a_count_of_any_size_has_the_binomial_distribution(power, log_odds):
    units, chance = 10**power, 1 / (1 + 10**-log_odds)
    count = FutureCount(np.array([[[1 - chance, chance]]]), np.array([units * 1.0]), np.ones(1))
    exact = stats.binom(units, chance)
    at = np.round(exact.mean() + exact.std() * np.linspace(-3, 3, 13))
    assert count.cdf(at) == pytest.approx(exact.cdf(at), abs=5e-4)


def test_a_huge_fleet_has_the_exact_interval_of_its_failing_share():
    # For exponential Type II data, twice the time on test over the mean life is chi-square.
    data = wc.LifeData.type_ii([3, 9, 14, 26, 30], n=20)
    found = wc.forecast(wc.fit(data, "exponential"), 10, level=0.9, counts=10**9)
    rates = stats.chi2(10).ppf([0.05, 0.95]) / (2 * (82 + 15 * 30))
    assert [found.lower, found.upper] == pytest.approx(-1e9 * np.expm1(-10 * rates), rel=0.04)


def test_a_small_fleet_has_the_exact_predictive_interval():
    data = wc.LifeData.type_ii(np.arange(1, 41.0), n=100)
    rate = stats.gamma(40, scale=1 / (820 + 60 * 40))
    below = integrate.quad_vec(
        lambda r: stats.binom.cdf(np.arange(61), 60, -np.expm1(-50 * r)) * rate.pdf(r), 0, 0.05
    )[0]
    found = wc.forecast(wc.fit(data, "exponential"), 50)
    # The signed root of 40 failures is off centre by 1/(3·√40), which moves a tail by 0.003.
    for end, chance in ((found.lower, 0.025), (found.upper, 0.975)):
        assert below[end - 1] - 0.003 < chance < below[end] + 0.003


@pytest.mark.slow
def test_the_interval_covers_where_one_without_parameter_uncertainty_does_not():
    rng, life, looks = np.random.default_rng(0), stats.weibull_min(2), [0.1, 0.2, 0.3]
    cells = np.diff(life.cdf([0, *looks, np.inf]))
    covered = []
    for *found, running in rng.multinomial(400, cells, 60):
        fit = wc.fit(wc.LifeData.grouped(looks, found, running))
        forecast = wc.forecast(fit, 0.15, level=0.9)
        plain = stats.binom(running, forecast.expected / running).interval(0.9)
        true = stats.binom(running, 1 - life.sf(0.45) / life.sf(0.3))
        covered.append(
            [true.cdf(b) - true.cdf(a - 1) for a, b in ((forecast.lower, forecast.upper), plain)]
        )
    ours, plain = np.mean(covered, axis=0)
    assert ours == pytest.approx(0.91, abs=0.06)
    assert plain < 0.7


def test_a_billion_units_widen_the_binomial_by_the_delta_method():
    units, looks = 10**9, [1.0]
    data = wc.LifeData.grouped(looks, [units // 2], units // 2)
    found = wc.forecast(wc.fit(data, "exponential"), 1.0)
    # Half of the survivors fail, and that half is itself estimated from all the units.
    spread = np.sqrt(units / 8 + (units / 2) ** 2 / (4 * units))
    assert (found.upper - found.lower) / 2 == pytest.approx(1.96 * spread, rel=0.01)
    assert (found.upper + found.lower) / 2 == pytest.approx(units / 4, abs=0.02 * spread)


def test_many_ages_are_pooled_without_moving_the_answer():
    ages, life = np.linspace(0, 9000, 20_000), stats.weibull_min(4, scale=8e3)
    chances = 1 - life.sf(ages + 500) / life.sf(ages)
    found = wc.forecast(known(8e3, 4), 500, ages=ages)
    exact = stats.norm(chances.sum(), np.sqrt(chances @ (1 - chances)))
    assert found.expected == pytest.approx(exact.mean(), rel=1e-5)
    assert (found.lower, found.upper) == pytest.approx(exact.interval(0.95), abs=1.5)


@pytest.mark.parametrize(("horizon", "count"), [(5, 0), (2000, 1000)])
def test_a_certain_count_has_no_spread(horizon, count):
    fit = wc.fit(wc.example("three_parameter_sample"), "weibull_3p", {"shape": 2})
    found = wc.forecast(fit, horizon, 2, counts=1000)
    assert (found.lower, found.expected, found.upper) == (count, count, count)
    assert found.summary["period_upper"].iloc[-1] == 0


@pytest.mark.slow
@settings(max_examples=4)
@given(st.floats(-8, 8))
def test_the_time_unit_changes_nothing(power):
    data = wc.example("cracked_parts")
    scaled = wc.LifeData(data.lower * 10**power, data.upper * 10**power, data.count)
    ours, theirs = wc.forecast(wc.fit(scaled), 12 * 10**power), wc.forecast(wc.fit(data), 12)
    assert (ours.lower, ours.upper) == (theirs.lower, theirs.upper)
    assert ours.expected == pytest.approx(theirs.expected, rel=1e-5)


def test_late_entries_that_have_not_yet_aged_are_forecast_too():
    data = wc.LifeData(
        [4, 6, 9, 7, 5], [4, 6, 9, np.inf, np.inf], [1, 1, 1, 10, 90], [0, 2, 3, 1, 5]
    )
    assert wc.forecast(wc.fit(data), 1).units == 100


def test_a_limit_fit_is_forecast_with_a_warning():
    fit = wc.fit(FANS, "exponentiated_weibull")
    found = wc.forecast(fit, 1000)
    assert fit.status == "limit"
    assert found.lower <= found.expected <= found.upper < 10
    assert "predicts_from_limit" in codes(found.notes)


def test_a_forecast_says_when_its_few_failures_cannot_be_allowed_for():
    assert "uncalibrated" in codes(extrapolation.about_fit(wc.fit(FANS, "weibull_3p")))
    assert "uncalibrated" not in codes(extrapolation.about_fit(wc.fit(FANS.replace(entry=100))))


def test_only_a_far_forecast_is_called_an_extrapolation():
    fit = known(26_000, 1.06)
    assert "extrapolated" not in codes(wc.forecast(fit, 1000).notes)
    (note,) = (note for note in wc.forecast(fit, 20_000).notes if note.code == "extrapolated")
    assert "31,500" in note


@pytest.mark.parametrize(
    ("target", "code", "figure"),
    [
        (wc.BLife(10), None, ""),
        (wc.Reliability(11_000), None, ""),
        (wc.BLife(0.01), "too_rare", ""),
        (wc.Hazard(23_000), "extrapolated", "2 "),
        (wc.ConditionalReliability(11_500, age=23_000), "extrapolated", "3 "),
        (wc.MeanLife(), "extrapolated", f"{np.exp(-11_500 / 20_000):.0%}"),
    ],
)
def test_answers_say_how_they_extrapolate(target, code, figure):
    note = extrapolation.about_target(known(20_000, 1), target)
    assert (note.code if note else None) == code
    assert figure in note


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"horizon": 0}, "above zero"),
        ({"horizon": float("nan")}, "above zero"),
        ({"periods": 1.5}, "whole number"),
        ({"periods": 1000}, "at most"),
        ({"level": 95}, "such as 0.95"),
        ({"ages": [-1]}, "negative"),
        ({"ages": [1, 2], "counts": [1, 2, 3]}, "one for each"),
        ({"counts": 0}, "at least one"),
    ],
)
def test_bad_requests_name_the_remedy(arguments, words):
    with pytest.raises(wc.DataError, match=words):
        wc.forecast(wc.fit(FANS), **{"horizon": 100} | arguments)


def test_forecasts_need_running_units_and_a_likelihood():
    with pytest.raises(wc.DataError, match="number and age"):
        wc.forecast(wc.fit(wc.example("ball_bearings")), 10)
    with pytest.raises(wc.FitError, match="maximum likelihood"):
        wc.forecast(wc.fit(FANS, method="rrx"), 10)


@pytest.mark.parametrize("predict", [wc.forecast, wc.spares])
def test_withdrawn_units_are_not_taken_as_in_service_without_a_word(predict):
    fit = wc.fit(wc.LifeData.progressive([1, 2, 3, 5, 8, 9], [2, 0, 1, 0, 0, 3]), "exponential")
    assert codes(predict(fit, 1).notes) == {"withdrawn_as_running"}
    assert not predict(fit, 1, counts=10).notes
