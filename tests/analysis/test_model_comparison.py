"""Ranking, distances, goodness of fit and tests between nested models."""

import numpy as np
import pytest
from scipy import integrate, stats

import weibull_core as wc
from tests.benchmarks import coverage
from weibull_core.analysis import attempt
from weibull_core.analysis.comparing.distances import Steps, distances
from weibull_core.inference.resampling import resample
from weibull_core.models.nesting import restriction
from weibull_core.notes import codes

BEARINGS, FANS, PARTS = map(wc.example, ("ball_bearings", "generator_fans", "cracked_parts"))
LIFE = wc.distribution("weibull", scale=3, shape=1.5)
SCHEMES = {
    "right-censored": wc.LifeData([1, 2, 4, 1.5, 3], [1, 2, 4, np.inf, np.inf], [1, 1, 1, 9, 8]),
    "withdrawals": wc.LifeData([0, 1, 2, 1, 4], [1, 2, 4, np.inf, np.inf], [9, 9, 9, 20, 8]),
    "seen once": wc.LifeData([0, 0, 0, 1, 2, 4], [1, 2, 4, *[np.inf] * 3], [2, 4, 7, 8, 6, 3]),
}


def distance(data, fitted):
    return {name: value[0] for name, value in distances(Steps.of_data(data), fitted).items()}


def test_distances_of_complete_data_match_scipy():
    life, times = stats.weibull_min(1.5, scale=3), LIFE.rvs(30, 1)
    found = distance(wc.LifeData(times), LIFE)
    known = {"c": 1.5, "loc": 0, "scale": 3}
    theirs = stats.goodness_of_fit(stats.weibull_min, times, known_params=known, n_mc_samples=1)
    assert found["kolmogorov_smirnov"] == pytest.approx(stats.kstest(times, life.cdf).statistic)
    assert found["anderson_darling"] == pytest.approx(theirs.statistic)


def test_censored_anderson_darling_is_its_integral():
    fitted = wc.fit(FANS).distribution
    curve = stats.ecdf(stats.CensoredData.right_censored(FANS.lower, FANS.is_running)).cdf

    def gap(u):
        return (curve.evaluate(fitted.ppf(u)) - u) ** 2 / (u * (1 - u))

    breaks = fitted.cdf(np.unique(FANS.lower[FANS.is_exact]))
    exact = 70 * integrate.quad(gap, 0, fitted.cdf(11_500), points=breaks)[0]
    assert distance(FANS, fitted)["anderson_darling"] == pytest.approx(exact, rel=1e-7)


def test_late_entries_are_measured_from_the_first_entry():
    times, late = 2 + LIFE.rvs(25, 2), stats.truncweibull_min(1.5, 2 / 3, np.inf, scale=3)
    found = distance(wc.LifeData(times, entry=2), LIFE)["kolmogorov_smirnov"]
    assert found == pytest.approx(stats.kstest(times, late.cdf).statistic)


def test_distances_match_the_papers():
    biased = wc.compare_models(BEARINGS, "length_biased_weibull").summary.iloc[0]
    assert biased["kolmogorov_smirnov"] == pytest.approx(0.13815, abs=1e-5)
    aarset = wc.impose(wc.example("aarset_devices"), wc.TypeI(50, 26.4))
    msd = wc.compare_models(aarset, "exponential").summary["msd"].item()
    assert msd == pytest.approx(0.007825, abs=1e-6)
    printed = {
        0.0749: wc.distribution("modified_weibull", alpha=1.281e-3, beta=1.134e-3, gamma=1.566),
        0.0668: wc.distribution(
            "new_generalized_weibull", alpha=0.024, beta=0.165, gamma=0.002, lam=2.683
        ),
    }
    for value, fitted in printed.items():
        assert distance(PARTS, fitted) == {"kolmogorov_smirnov": pytest.approx(value, abs=5e-5)}


@pytest.mark.parametrize("scheme", SCHEMES)
def test_simulated_data_are_measured_as_real_data_are(scheme):
    samples = resample(SCHEMES[scheme], LIFE, 8, np.random.default_rng(3))
    together = distances(Steps.of_batch(samples), LIFE)
    for row in range(8):
        alone = distance(wc.LifeData(*samples.to_rows(row)), LIFE)
        assert {name: values[row] for name, values in together.items()} == pytest.approx(
            alone, abs=1e-5
        )


@pytest.mark.parametrize("scheme", ["withdrawals", "seen once"])
def test_repeated_inspections_keep_the_units_and_follow_the_model(scheme):
    data = SCHEMES[scheme]
    samples = resample(data, LIFE, 4000, np.random.default_rng(4))
    assert (samples.failures + samples.running.count.sum(axis=1) == data.units).all()
    if scheme == "seen once":
        expected = 10 * LIFE.cdf([1, 2, 4])
    else:
        expected = 55 * np.diff(LIFE.cdf([0, 1, 2, 4])) * [1, 26 / 46, 26 / 46]
    assert samples.interval.count.mean(axis=0) == pytest.approx(expected, rel=0.03)


def test_the_bootstrap_matches_scipys_where_the_table_for_known_parameters_does_not():
    times = stats.weibull_min(3).rvs(40, random_state=8)
    found = wc.goodness_of_fit(wc.fit(wc.LifeData(times), "lognormal"), 3999)
    theirs = stats.goodness_of_fit(stats.norm, np.log(times), n_mc_samples=3999, rng=0)
    assert found.p_values["anderson_darling"] == pytest.approx(theirs.pvalue, rel=0.35)
    table = stats.kstest(np.log(times), stats.norm(*stats.norm.fit(np.log(times))).cdf).pvalue
    assert table > 3 * found.p_values["kolmogorov_smirnov"]


@pytest.mark.slow
@pytest.mark.parametrize("plan", [wc.TypeI(40, 3.0), wc.Grouped(80, [1, 2, 3, 4, 6])], ids=str)
def test_p_values_are_uniform_under_the_true_model(plan):
    rng = np.random.default_rng(5)
    samples = (wc.impose(wc.LifeData(LIFE.rvs(plan.n, rng)), plan) for _ in range(40))
    p_values = [
        wc.goodness_of_fit(wc.fit(data), 49, seed=seed).p_values["kolmogorov_smirnov"]
        for seed, data in enumerate(samples)
    ]
    assert stats.kstest(p_values, "uniform").pvalue > 0.02


def test_a_bathtub_rejects_the_weibull_and_its_ties_are_noted():
    found = wc.goodness_of_fit(wc.fit(wc.example("aarset_devices")), 199)
    assert set(found.p_values.values()) == {1 / 200}
    assert codes(found.notes) == {"tied_times"}


@pytest.mark.slow
@pytest.mark.parametrize(
    "draw", [coverage.late(25, 500, 900), coverage.own_schedules], ids=["late", "own schedules"]
)
def test_p_values_are_uniform_with_late_entries_and_overlapping_intervals(draw):
    rng = np.random.default_rng(6)
    p_values = [
        wc.goodness_of_fit(wc.fit(draw(rng)), 19, seed=seed).p_values["kolmogorov_smirnov"]
        for seed in range(40)
    ]
    assert np.mean(p_values) == pytest.approx(0.525, abs=3 * np.sqrt(1 / 12 / 40))


@pytest.mark.parametrize("rows", ["late", "overlapping", "mixed", "daily"])
def test_two_clusters_reject_the_weibull_however_they_were_watched(rows):
    times = np.append(np.linspace(90, 110, 15), np.linspace(900, 1100, 15))
    data = {
        "late": wc.LifeData(times, entry=np.tile([0, 40, 80], 10)),
        "overlapping": wc.LifeData(times - 5, times + 5),
        "mixed": wc.LifeData(times, times + np.tile([0, 9], 15)),
        "daily": wc.LifeData(np.floor(times), np.floor(times) + 1),
    }[rows]
    assert wc.goodness_of_fit(wc.fit(data), 39).p_values["kolmogorov_smirnov"] == 1 / 40


NESTED = [
    (simple, full)
    for simple in wc.MODELS.values()
    for full in wc.MODELS.values()
    if restriction(simple, full)
]


@pytest.fixture(scope="module")
def bearings():
    return wc.compare_models(BEARINGS)


@pytest.mark.slow
def test_each_restriction_gives_the_simpler_models_maximum(bearings):
    assert len(NESTED) == 58
    for simple, full in NESTED:
        cut = restriction(simple, full)
        if len(simple.names) < 3:
            names = {theirs: ours for ours, theirs in full.family_names.items()}
            held = {names[n]: v for n, v in (dict.fromkeys(cut.unidentified, 1) | cut.pins).items()}
            loglik = wc.fit(BEARINGS, full, held).loglik
            assert loglik == pytest.approx(bearings.fits[simple.name].loglik, abs=1e-5), (
                simple,
                full,
            )


@pytest.mark.parametrize(
    ("pair", "tails"),
    [
        (("exponential", "weibull"), [1]),
        (("rayleigh", "exponentiated_weibull"), [2]),
        (("exponential", "linear_failure_rate"), [0, 1]),
        (("rayleigh", "modified_weibull"), [1, 2]),
    ],
)
def test_p_values_come_from_chi_square_or_its_mixture(bearings, pair, tails):
    statistic = 2 * (bearings.fits[pair[1]].loglik - bearings.fits[pair[0]].loglik)
    expected = np.mean([stats.chi2.sf(statistic, df) if df else 0 for df in tails])
    assert bearings.tests[pair].p_value == pytest.approx(expected)


@pytest.mark.parametrize(
    "pair",
    [("exponential", "modified_weibull"), ("weibull", "beta_weibull"), ("weibull", "weibull_3p")],
)
def test_irregular_pairs_get_no_chi_square(bearings, pair):
    assert bearings.tests[pair].p_value is None
    assert bearings.tests[pair].method.code == "not_chi_square"


@pytest.mark.slow
def test_simulation_agrees_with_the_mixture_and_not_with_plain_chi_square():
    data = wc.LifeData(stats.weibull_min(1.1).ppf((np.arange(200) + 0.5) / 200))
    simple, full = wc.fit(data, "exponential"), wc.fit(data, "linear_failure_rate")
    mixture = wc.likelihood_ratio_test(simple, full)
    simulated = wc.likelihood_ratio_test(simple, full, 999)
    assert simulated.p_value == pytest.approx(mixture.p_value, rel=0.4)
    assert simulated.p_value < 0.75 * stats.chi2.sf(mixture.statistic, 1)


def test_an_irregular_pair_can_be_simulated(bearings):
    simple, full = bearings.fits["exponential"], bearings.fits["modified_weibull"]
    assert wc.likelihood_ratio_test(simple, full, 19).p_value == 1 / 20


def test_a_fixed_value_is_tested_at_the_end_of_its_profile_interval():
    full = wc.fit(FANS)
    simple = wc.fit(FANS, fixed={"shape": wc.interval(full, "shape")[1]})
    assert wc.likelihood_ratio_test(simple, full).p_value == pytest.approx(0.05, rel=0.01)
    with pytest.raises(wc.DataError, match="simpler one first"):
        wc.likelihood_ratio_test(full, simple)
    with pytest.raises(wc.DataError, match="different data"):
        wc.likelihood_ratio_test(simple, wc.fit(BEARINGS))


def test_sound_fits_are_ranked_by_aicc_ahead_of_the_rest(bearings):
    table = bearings.summary
    sound, k = table["status"].isin(["converged", "boundary"]), table["parameters"]
    assert sound.is_monotonic_decreasing and not sound.all()
    assert table["aicc"][sound].is_monotonic_increasing
    assert table["aicc"].tolist() == pytest.approx(
        (2 * k * 23 / (22 - k) - 2 * table["loglik"]).tolist()
    )


def test_an_unsound_fit_is_never_recommended():
    found = wc.compare_models(FANS, ["exponentiated_weibull", "rayleigh"])
    assert found.fits["exponentiated_weibull"].aicc < found.fits["rayleigh"].aicc - 2
    assert found.recommended.model.name == "rayleigh"
    assert wc.compare_models(FANS, "exponentiated_weibull").recommended is None


def test_a_model_that_fails_never_stops_the_rest(monkeypatch):
    def fit(data, model, fixed):
        return 1 / 0 if model.name == "rayleigh" else wc.fit(data, model, fixed)

    monkeypatch.setattr(attempt, "fit", fit)
    done = []
    models = ["beta_weibull", "rayleigh", "weibull", "exponential"]
    found = wc.compare_models(wc.LifeData([3, 7]), models, progress=done.append)
    assert list(found.errors) == ["beta_weibull", "rayleigh"]
    assert found.recommended.model.name == "weibull"
    assert found.summary["kolmogorov_smirnov"].notna().all()
    assert done == [0, 0.25, 0.5, 0.75]
