"""Which model is advised, and which cautions come with a fit."""

import gc
import pickle
import weakref

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import weibull_core as wc
from tests.support.strategies import typical
from weibull_core.analysis.advice import covariates
from weibull_core.analysis.advice.pooling import about_pooling
from weibull_core.analysis.advice.rule import Standing, advised
from weibull_core.analysis.advice.unwatched import unwatched
from weibull_core.notes import Note, codes

FEW = ["weibull", "exponential", "rayleigh", "lognormal", "limited_weibull", "weibull_mixture"]


def quantiles(life, n):
    return life.ppf((np.arange(n) + 0.5) / n)


def levelling(end=600):
    lives = quantiles(stats.weibull_min(2, scale=300), 50)
    return wc.LifeData.type_i(lives[lives < end], n=1000, end=end)


def standing(name, aic, objection=None):
    return Standing(typical(name), aic, len(wc.MODELS[name].names), objection)


@pytest.mark.parametrize(
    ("aics", "expected"),
    [
        ({"lognormal": 94.1}, "weibull"),
        ({"lognormal": 93.9, "loglogistic": 93}, "loglogistic"),
        ({"lognormal": 93, "weibull_mixture": 88}, "lognormal"),
        ({"lognormal": 93, "weibull_mixture": 86}, "weibull_mixture"),
        ({"lognormal": 95, "weibull_mixture": 93}, "weibull_mixture"),
        ({"lognormal": 93, "limited_weibull": 88, "weibull_mixture": 85}, "lognormal"),
        (
            {"modified_weibull": 60, "competing_weibull": 62, "beta_weibull": 58},
            "competing_weibull",
        ),
        ({"modified_weibull": 93, "competing_weibull": 95}, "modified_weibull"),
        ({"competing_weibull": 62, "beta_weibull": 55}, "beta_weibull"),
    ],
)
def test_a_rival_needs_a_clear_lead_over_each_simpler_choice(aics, expected):
    candidates = [standing(name, aic) for name, aic in ({"weibull": 100} | aics).items()]
    assert advised(candidates).model.name == expected


@given(st.dictionaries(st.sampled_from(FEW[1:]), st.tuples(st.floats(0, 200), st.booleans())))
def test_the_advice_is_the_weibull_or_clearly_better_and_never_objected_to(drawn):
    rivals = [
        standing(n, aic, Note("wall", "") if bad else None) for n, (aic, bad) in drawn.items()
    ]
    best = advised([*rivals, standing("weibull", 100)])
    assert best.objection is None
    assert best.model.name == "weibull" or best.aic < 94


@pytest.mark.parametrize("shape", [1, 2])
def test_a_fixed_shape_is_ranked_first_but_not_advised(shape):
    found = wc.compare_models(wc.LifeData(quantiles(stats.weibull_min(shape), 15)), FEW)
    first = next(iter(found.fits))
    assert found.objections[first].code == "fixed_shape"
    assert found.recommended is found.fits["weibull"] is found.contenders[0]


def test_a_wall_is_not_advised():
    found = wc.compare_models(wc.example("aarset_devices"), ["weibull", "modified_weibull"])
    assert next(iter(found.fits)) == "modified_weibull"
    assert found.objections["modified_weibull"].code == "wall"
    assert found.recommended.model.name == "weibull"


def test_with_only_fixed_shapes_the_best_comes_with_its_objection():
    found = wc.compare_models(wc.example("ball_bearings"), ["exponential", "rayleigh"])
    assert found.recommended is found.fits["rayleigh"]
    assert found.objections["rayleigh"][1:] in found.reason


def test_data_that_level_off_are_said_to_wherever_the_weibull_is_used():
    plain = wc.fit(levelling())
    assert wc.compare_models(plain.data, FEW).recommended.model.name == "limited_weibull"
    for notes in (wc.cautions(plain), wc.forecast(plain, 200).notes, wc.spares(plain, 200).notes):
        assert ("misfit", "limited_weibull") in {(note.code, note.offer) for note in notes}
    assert not wc.cautions(wc.fit(plain.data, "limited_weibull"))


def test_a_lead_too_small_to_advise_still_shows_both_forecasts():
    data = levelling(470)
    plain, limited = wc.fit(data), wc.fit(data, "limited_weibull")
    assert 2 < plain.aic - limited.aic < 6
    assert "misfit" not in codes(wc.cautions(plain))
    (note,) = (n for n in wc.forecast(plain, 300).notes if n.code == "other_answer")
    for fit in (plain, limited):
        expected = data.running * (1 - fit.distribution.sf(770) / fit.distribution.sf(470))
        assert f"{expected:.3g}" in note
    assert "never" in wc.estimate(plain, wc.BLife(10), method="wald")["note"].iloc[0]


@pytest.mark.parametrize(
    "options",
    [
        {"model": "exponential"},
        {"fixed": {"shape": 0.7}},
        {"model": "exponential", "method": "rrx"},
    ],
)
def test_a_wrong_fixed_shape_is_offered_the_weibull(options):
    fit = wc.fit(wc.LifeData(quantiles(stats.weibull_min(3), 30)), **options)
    assert [note.offer for note in wc.cautions(fit) if note.code == "misfit"] == ["weibull"]


def test_the_share_that_fails_unwatched_counts_the_start_and_every_gap():
    life = wc.distribution("weibull", scale=100, shape=1.5)
    data = wc.LifeData([30, 40, 90, 120], entry=[10, 20, 70, 80])
    peer = stats.weibull_min(1.5, scale=100)
    expected = peer.cdf(10) + peer.cdf(70) - peer.cdf(40)
    assert unwatched(data, life) == pytest.approx((expected, 40, 70))
    assert unwatched(data.replace(entry=None), life).share == 0


@pytest.mark.slow
def test_one_unit_watched_from_new_does_not_vouch_for_the_early_ages():
    lives = quantiles(stats.weibull_min(1.2, scale=100), 300)
    lives = lives[lives > 30]
    for first_entry in (30, 0):
        entry = np.append(np.full(len(lives) - 1, 30), first_entry)
        fit = wc.fit(wc.LifeData(lives, entry=entry))
        assert "unwatched" in codes(wc.cautions(fit))
    assert "unwatched" not in codes(wc.cautions(wc.fit(wc.LifeData(lives, entry=0.01))))


def test_late_entry_does_not_stop_a_rival_that_leans_on_it_no_more_than_the_weibull():
    lives = quantiles(stats.lognorm(0.9, scale=100), 3000)
    data = wc.LifeData(lives[lives > 30], entry=30)
    assert wc.compare_models(data, ["weibull", "lognormal"]).recommended.model.name == "lognormal"


@pytest.mark.parametrize(("second_scale", "expected"), [(1000, ["groups"]), (102, [])])
def test_only_groups_that_differ_bring_a_caution(second_scale, expected):
    lives = [quantiles(stats.weibull_min(5, scale=scale), 8) for scale in (100, second_scale)]
    data = wc.LifeData(np.concatenate(lives), group=np.repeat(["a", "b"], 8))
    assert [n.offer for n in wc.cautions(wc.fit(data)) if n.code == "pooled"] == expected
    assert [n.offer for n in wc.compare_models(data, ["weibull"]).notes] == expected


def test_modes_are_advised_until_they_are_used():
    data = wc.LifeData(quantiles(stats.weibull_min(2), 20), mode=["a", "b"] * 10)
    assert [(n.code, n.offer) for n in wc.cautions(wc.fit(data))] == [("pooled", "modes")]
    assert wc.cautions(wc.fit_modes(data)) == ()


@pytest.mark.slow
def test_a_mode_whose_own_failures_level_off_is_named():
    weak, wear = (
        quantiles(stats.weibull_min(3, scale=50), 30),
        quantiles(stats.weibull_min(4, scale=900), 70),
    )
    data = wc.LifeData([*weak, *wear], mode=["flaw"] * 30 + ["wear"] * 70)
    (note,) = wc.cautions(wc.fit_modes(data))
    assert (note.code, note.offer) == ("misfit", "modes")
    assert "flaw" in note
    assert wc.cautions(wc.fit_modes(data, {"flaw": "limited_weibull"})) == ()


def test_what_cautions_remember_does_not_keep_the_data_alive():
    data = wc.LifeData([3, 5, 9, 14], group=list("abab"))
    wc.cautions(wc.fit(data))
    reference = weakref.ref(data)
    del data
    gc.collect()
    assert reference() is None


def test_a_stress_is_advised_once_and_a_covariate_only_if_it_matters():
    lives = quantiles(stats.weibull_min(2), 40)
    halves = np.tile([1.0, 2.0], 20)

    def offers(lives, **extra):
        return [note.offer for note in about_pooling(wc.LifeData(lives, **extra))]

    assert offers(lives, covariates={"Volts": halves}) == ["stress"]
    assert offers(lives, covariates={"site": halves, "maker": ["a", "b"] * 20}) == []
    assert offers(lives * halves**2, covariates={"width": halves}, group=halves) == ["stress"]
    assert offers(lives * halves**2, covariates={"site": halves}, group=halves) == ["groups"]
    labels = ["a", "b"] * 20
    assert offers(lives * halves**2, covariates={"maker": labels}) == ["stress"]
    assert offers(lives * halves**2, covariates={"maker": labels}, group=labels) == ["groups"]


@pytest.mark.parametrize("is_text", [False, True])
def test_the_score_test_holds_its_level_when_censoring_follows_the_covariate(is_text):
    rng, truth = np.random.default_rng(0), wc.distribution("weibull", scale=1, shape=1.5)
    level = np.repeat([1.0, 2.0, 3.0], 30)
    values = pd.Series(level.astype(str), dtype=object) if is_text else pd.Series(level)
    p_values = []
    for _ in range(300):
        lives, ends = truth.rvs(90, rng), level / 2
        data = wc.LifeData(np.minimum(lives, ends), np.where(lives > ends, np.inf, lives))
        expected = covariates.exposures(data, wc.fit(data).distribution)
        p_values.append(covariates.p_value(values, 1.0 * ~data.is_running, expected))
    assert stats.kstest(p_values, "uniform").pvalue > 0.01


@pytest.mark.slow
@pytest.mark.parametrize(
    ("analysis", "options"),
    [(wc.posterior, {}), (wc.weibayes, {"shape": 2})],
    ids=["bayes", "weibayes"],
)
def test_an_analysis_of_one_sample_says_what_it_pools(analysis, options):
    def offers(example):
        notes = pickle.loads(pickle.dumps(analysis))(data=wc.example(example), **options).notes
        return [note.offer for note in notes if note.code == "pooled"]

    assert "stress" in offers("capacitor_test")
    assert offers("simulated_pumps") == ["modes"]
    assert offers("generator_fans") == []
