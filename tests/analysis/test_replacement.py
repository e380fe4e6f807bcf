"""The best replacement age against SciPy and closed forms, and what is advised."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, optimize, special, stats

import weibull_core as wc
from weibull_core.features.explorer.results.presets import usual_values
from weibull_core.notes import codes

BEARINGS, FANS = wc.example("ball_bearings"), wc.example("generator_fans")


def weibull(scale, shape):
    return wc.distribution("weibull", scale=scale, shape=shape)


def quantiles(life, units, end=np.inf):
    lives = life.ppf((np.arange(units) + 0.5) / units)
    return wc.LifeData(np.minimum(lives, end), np.where(lives < end, lives, np.inf))


def by_trapezoids(life, cost, last):
    ages = np.append(0, np.geomspace(last * 1e-9, last, 60_000))
    served = integrate.cumulative_trapezoid(life.sf(ages), ages)
    return ages[1:], (1 + (cost - 1) * life.cdf(ages[1:])) / served


def weibull_rate(scale, shape, cost, age):
    hazard = (age / scale) ** shape
    served = scale * special.gamma(1 + 1 / shape) * special.gammainc(1 / shape, hazard)
    return (1 - (cost - 1) * np.expm1(-hazard)) / served


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.floats(-9, 9), st.floats(1.4, 60), st.floats(3, 1e6), st.floats(1e-3, 1e6))
def test_the_cost_of_waiting_equals_the_cost_rate_at_the_best_age(power, shape, ratio, money):
    scale = 10.0**power

    def excess(log_hazard):
        age = math.exp(log_hazard / shape)
        return (ratio - 1) * shape * age ** (shape - 1) / weibull_rate(1, shape, ratio, age) - 1

    age = math.exp(optimize.brentq(excess, -40, 5) / shape)
    found = wc.replacement(weibull(scale, shape), money, money * ratio)
    assert found.age == pytest.approx(scale * age, rel=1e-5, abs=0)
    assert found.cost_rate * scale / money == pytest.approx(weibull_rate(1, shape, ratio, age))


@pytest.mark.parametrize("model", wc.MODELS)
def test_no_age_costs_less_in_any_family(model):
    life = usual_values(wc.MODELS[model]).distribution
    last = float(life.ppf(0.9999 * life.cdf(np.inf)))
    ages, rates = by_trapezoids(life, 8, last)
    found = wc.replacement(life, 1, 8)
    assert found.cost_rate == pytest.approx(min(rates.min(), 8 / life.mean()), rel=1e-4)
    assert found.cost_rate_at(ages[-9000::3000]) == pytest.approx(rates[-9000::3000], rel=1e-4)


@pytest.mark.parametrize(("cost", "is_early"), [(8, False), (12, False), (150, True)])
def test_the_lower_of_two_dips_is_found(cost, is_early):
    life = wc.distribution(
        "weibull_mixture", scale1=100, shape1=8, scale2=1500, shape2=10, fraction=0.15
    )
    ages, rates = by_trapezoids(life, cost, 3000)
    found = wc.replacement(life, 1, cost)
    assert len(found.curve.dips) == 2
    assert found.age == pytest.approx(ages[rates.argmin()], rel=1e-3)
    assert (found.age < 100) == is_early


def test_two_dips_of_one_depth_are_pointed_out():
    life = wc.distribution(
        "weibull_mixture", scale1=100, shape1=8, scale2=1500, shape2=10, fraction=0.15
    )

    def gap(cost):
        ages, rates = by_trapezoids(life, cost, 3000)
        return rates[ages < 100].min() - rates[ages > 100].min()

    assert "other_dip" in codes(wc.replacement(life, 1, optimize.brentq(gap, 12, 150)).notes)


def test_the_best_age_can_be_the_threshold():
    found = wc.replacement(wc.distribution("weibull_3p", scale=50, shape=0.7, location=100), 1, 5)
    assert (found.age, found.cost_rate) == pytest.approx((100, 0.01))


@pytest.mark.parametrize(
    ("life", "costs", "rate", "code"),
    [
        (weibull(1000, 1), (1, 1e6), 1000, None),
        (weibull(1000, 0.5), (1, 50), 0.025, None),
        (weibull(1, 3), (5, 5), 5 / math.gamma(4 / 3), "failure_is_no_dearer"),
        (
            wc.distribution("limited_weibull", scale=9, shape=4, fraction=0.9),
            (1, 9),
            0,
            "endless_mean",
        ),
        (wc.distribution("loglogistic", scale=9, shape=0.9), (1, 9), 0, "endless_mean"),
    ],
)
def test_never(life, costs, rate, code):
    found = wc.replacement(life, *costs)
    assert (found.age, found.advice, found.saving) == (math.inf, "run_to_failure", 0)
    assert found.cost_rate == pytest.approx(rate)
    assert codes(found.notes) == {code} - {None}
    assert np.isfinite(wc.plot(found).layout.yaxis.range).all()


@pytest.mark.parametrize(
    ("data", "cost", "advice"),
    [
        (FANS, 5, "run_to_failure"),
        (FANS, 12, "run_to_failure"),
        (FANS, 100, "unproven"),
        (quantiles(weibull(1000, 2), 5000, 150), 5, "beyond_data"),
        (BEARINGS, 5, "replace"),
    ],
)
def test_an_age_is_advised_only_if_it_is_worthwhile_likely_to_pay_and_within_reach(
    data, cost, advice
):
    fit = wc.fit(data)
    found = wc.replacement(fit, 1, cost, level=0.6)
    assert found.advice == advice
    assert found.age == wc.replacement(fit.distribution, 1, cost).age
    assert found.advised_age == (found.age if advice == "replace" else math.inf)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("data", "cost", "code"),
    [
        (quantiles(weibull(1000, 2), 1000, 450), 5, "extrapolated"),
        (quantiles(weibull(1000, 1.6), 16), 6, "may_lose"),
        (BEARINGS, 1000, "too_rare"),
        (quantiles(stats.lognorm(0.8), 100, 0.66), 5, "rests_on_model"),
    ],
)
def test_an_advised_age_comes_with_its_doubts(data, cost, code):
    found = wc.replacement(wc.fit(data), 1, cost)
    assert found.advice == "replace"
    assert code in codes(found.notes)


def test_the_bounds_are_the_extremes_over_the_likelihood_region():
    data = quantiles(weibull(1000, 2.2), 60)
    fit = wc.fit(data)
    found = wc.replacement(fit, 1, 5)

    def on_edge(angle):
        def point(reach):
            return np.exp(fit.coordinates + reach * np.array([np.cos(angle), np.sin(angle)]))

        def drop(reach):
            scale, shape = point(reach)
            loglik = stats.weibull_min.logpdf(data.lower, shape, scale=scale).sum()
            return fit.loglik - loglik - 3.841459 / 2

        return point(optimize.brentq(drop, 0, 1, xtol=1e-6))

    scale, shape = np.array([on_edge(angle) for angle in np.linspace(0, 2 * np.pi, 120)]).T
    ages = np.linspace(300, 900, 3000)[:, None]

    def savings(age):
        mean = scale * special.gamma(1 + 1 / shape)
        return 1 - weibull_rate(scale, shape, 5, age) * mean / 5

    best, at_best = ages[savings(ages).argmax(axis=0), 0], savings(found.age)
    assert found.saving_bounds == pytest.approx((at_best.min(), at_best.max()), abs=5e-4)
    assert found.age_bounds == pytest.approx((best.min(), best.max()), rel=3e-3)
    along = savings(found.ages[:, None])
    shown = along.min(axis=1) > -0.5
    assert found.band.lower[shown] == pytest.approx(along.min(axis=1)[shown], abs=0.02)
    assert found.band.upper[shown] == pytest.approx(along.max(axis=1)[shown], abs=0.02)
    assert found.cost_rate_at(found.near_best) == pytest.approx(1.02 * found.cost_rate, rel=1e-3)


def test_a_family_without_closed_forms_gets_the_same_bounds():
    data = quantiles(weibull(1000, 2.2), 60)
    plain = wc.replacement(wc.fit(data), 1, 5)
    other = wc.replacement(wc.fit(data, "exponentiated_weibull", {"power": 1}), 1, 5)
    assert other.saving_bounds == pytest.approx(plain.saving_bounds, abs=1e-3)


FITS = {
    "mixture": lambda: wc.fit(wc.example("aarset_devices"), "weibull_mixture"),
    "bathtub": lambda: wc.fit(wc.example("aarset_devices"), "competing_weibull"),
    "system": lambda: wc.fit_modes(wc.example("simulated_pumps")),
    "regression": lambda: wc.regress(
        wc.example("capacitor_test"), {"celsius": "arrhenius", "volts": "power"}
    ),
    "rank regression": lambda: wc.fit(BEARINGS, method="rry"),
    "known shape": lambda: wc.fit(BEARINGS, fixed={"shape": 3}),
    "negative location": lambda: wc.fit(
        wc.LifeData(stats.norm(100, 40).ppf(np.linspace(0.02, 0.9, 40))),
        "weibull_3p",
        {"location": -20},
        negative_location=True,
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", FITS)
def test_any_fit_has_an_age_and_bounds_on_its_saving(name):
    fit = FITS[name]()
    ages, rates = by_trapezoids(fit.distribution, 5, float(fit.distribution.isf(1e-12)))
    found = wc.replacement(fit, 1, 5)
    assert found.age == pytest.approx(ages[rates.argmin()], rel=1e-3)
    assert found.saving == pytest.approx(1 - rates.min() / rates[-1], abs=1e-5)
    assert found.saving_bounds[0] < found.saving < found.saving_bounds[1] < 1


def test_a_fit_with_nothing_estimated_says_that_it_has_no_bounds():
    found = wc.replacement(wc.fit(BEARINGS, fixed={"scale": 80, "shape": 2}), 1, 5)
    assert (found.saving_bounds, found.age_bounds, found.band) == (None, None, None)
    assert "no_bounds" in codes(found.notes)


@pytest.mark.parametrize(
    "arguments",
    [
        (BEARINGS, 1, 5),
        (wc.Distribution(wc.MODELS["weibull"], np.zeros((3, 2))), 1, 5),
        *((weibull(1, 2), bad, 5) for bad in (0, -1, math.nan, math.inf, "1", None, 1e-20)),
        (weibull(1, 2), 1, 0),
        (weibull(1, 2), 1, 5, 95),
    ],
)
def test_bad_input_is_refused(arguments):
    with pytest.raises(wc.DataError):
        wc.replacement(*arguments)
