"""The tests of a regression, and the doubts that they raise."""

import numpy as np
import pytest
from scipy import stats

import weibull_core as wc
from tests.support import accelerated as alt
from tests.support.accelerated import TERMS, USE
from weibull_core.notes import codes

HEAT = {"celsius": "arrhenius"}


def oven(levels, each=15, bend=None, seed=1, **options):
    celsius = np.repeat(levels, each)
    extra = 0 if bend is None else np.repeat(np.log(bend), each)
    return alt.run({"celsius": celsius}, alt.log_life(celsius) + extra, seed, **options)


@pytest.mark.slow
def test_complete_lognormal_lives_give_the_analysis_of_variance():
    data = oven([60, 80, 100, 120], 5, life=wc.distribution("lognormal", mu=10, sigma=0.5))
    tests, y = wc.regress(data, HEAT, model="lognormal").tests, np.log(data.lower)
    line = stats.linregress(alt.arrhenius(data.covariates["celsius"]), y)
    assert tests["celsius"].p_value == pytest.approx(line.pvalue, 1e-5)
    about_line, within = (1 - line.rvalue**2) * y.var(), y.reshape(4, 5).var(axis=1)
    ratio = (about_line / within.mean() - 1) * 16 / 2
    assert tests["relationship"].p_value == pytest.approx(stats.f.sf(ratio, 2, 16), 1e-5)
    apart = 5 * np.log(within.mean() / within).sum()
    assert (tests["common_shape"].statistic, tests["common_shape"].df) == pytest.approx(
        (apart, 3), abs=1e-3
    )


def test_a_level_without_failures_counts_against_the_relationship():
    data = oven([60, 80, 100, 120], bend=[1, 1, 1e4, 1], end=30_000)
    fit = wc.regress(data, HEAT)
    assert fit.checks.relationship.df == 2
    assert fit.checks.departure.condition == {"celsius": 100}
    assert fit.checks.departure.ratio == np.inf


@pytest.mark.slow
@pytest.mark.parametrize("odd", range(5))
def test_the_level_that_departs_is_named(odd):
    levels = [60, 75, 90, 105, 120]
    fit = wc.regress(oven(levels, bend=np.where(np.arange(5) == odd, 0.2, 1)), HEAT)
    assert fit.checks.departure.condition == {"celsius": levels[odd]}
    assert fit.checks.departure.ratio == pytest.approx(0.2, rel=0.4)
    assert "departing_level" in codes(fit.notes)


def test_among_three_levels_none_can_be_singled_out():
    found = wc.regress(oven([60, 90, 120], bend=[1, 4, 1]), HEAT).checks.departure
    assert (found.condition, found.is_singled_out) == ({"celsius": 120}, False)


def test_two_levels_cannot_test_a_relationship():
    test = wc.regress(oven([60, 120]), HEAT).checks.relationship
    assert (test.p_value, test.method.code) == (None, "too_few_levels")


@pytest.mark.slow
def test_without_levels_a_bend_and_a_changing_shape_are_still_found():
    celsius = np.linspace(60, 140, 200)
    straight = alt.run({"celsius": celsius}, alt.log_life(celsius), 2)
    assert not codes(wc.regress(straight, HEAT).notes)
    bent = alt.run({"celsius": celsius}, alt.log_life(celsius) - ((celsius - 100) / 40) ** 2, 2)
    assert "relationship" in codes(wc.regress(bent, HEAT).notes)
    noise = np.random.default_rng(0).normal(0, 1.5, 200) * (celsius > 110)
    spread = alt.run({"celsius": celsius}, alt.log_life(celsius) + noise, 2)
    assert "common_shape" in codes(wc.regress(spread, HEAT).notes)


@pytest.mark.slow
def test_a_family_with_several_shapes_is_tested_too():
    tests = wc.regress(oven([60, 90, 120], 60), HEAT, model="exponentiated_weibull").tests
    assert (tests["common_shape"].df, tests["relationship"].df) == (4, 1)
    assert tests["celsius"].p_value < 1e-9 < 0.01 < tests["common_shape"].p_value


def test_the_reach_is_measured_on_the_terms_own_scale():
    fit = wc.regress(alt.two_stresses(), TERMS, USE)
    heat = (alt.arrhenius(40) - alt.arrhenius(80)) / (alt.arrhenius(80) - alt.arrhenius(120))
    assert fit.reach.widths == pytest.approx(
        {"celsius": heat, "volts": np.log(1.5) / np.log(5 / 3)}
    )
    mildest = wc.AccelerationFactor({"celsius": 80, "volts": 15}).value(fit.distribution)
    assert (fit.reach.factor, fit.reach.is_far) == (pytest.approx(mildest), True)
    within = fit.at({"celsius": 90, "volts": 20}).reach
    assert (within.outside, within.factor, within.is_far) == ([], 1, False)


@pytest.mark.slow
def test_life_that_grows_with_heat_is_doubted():
    celsius = np.repeat([60, 120], 10)
    fit = wc.regress(alt.run({"celsius": celsius}, -alt.log_life(celsius)), HEAT)
    assert "negative_energy" in codes(fit.notes)
