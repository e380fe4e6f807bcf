"""Tests between groups against R's survreg, closed forms and simulation."""

import numpy as np
import pytest
from scipy import stats

import weibull_core as wc
from weibull_core.analysis.comparing import group_tests

CAPACITORS = wc.example("glass_capacitors")


def grouped(times, end=np.inf):
    """One row of lifetimes for each group, watched until `end`."""
    labels, flat = np.repeat(np.arange(len(times)), list(map(len, times))), np.concatenate(times)
    return wc.LifeData(np.minimum(flat, end), np.where(flat > end, np.inf, flat), group=labels)


@pytest.mark.parametrize(
    ("model", "statistics"),
    [
        ("weibull", [6.720117, 24.989147, 18.269031]),
        ("lognormal", [3.544596, 21.270008, 17.725412]),
    ],
)
def test_the_capacitors_match_survreg(model, statistics):
    # From survreg's log-likelihoods for ~1, ~group and ~group + strata(group).
    tests = wc.compare_groups(CAPACITORS, model).tests
    assert list(tests) == ["common_shape", "common_distribution", "common_scale"]
    assert [test.statistic for test in tests.values()] == pytest.approx(statistics, abs=1e-4)
    assert [test.df for test in tests.values()] == [3, 6, 3]


def test_small_exponential_groups_get_bartletts_correction():
    times = np.random.default_rng(0).exponential([[1], [1], [2], [1], [1], [3]], (6, 2))
    (test,) = wc.compare_groups(grouped(times), "exponential").tests.values()
    statistic = 4 * np.log(times.mean() / times.mean(axis=1)).sum()
    assert test.statistic == pytest.approx(statistic)
    assert test.p_value == pytest.approx(stats.chi2.sf(statistic / (1 + 7 / 72), 5), rel=0.15)


@pytest.mark.slow
def test_hundreds_of_small_like_groups_are_not_called_different():
    found = wc.compare_groups(grouped(np.random.default_rng(1).weibull(2, (300, 4))))
    for test in found.tests.values():
        assert stats.chi2.sf(test.statistic, test.df) < 0.05
        assert 0.02 < test.p_value < 0.98


def test_large_groups_of_intervals_need_no_correction():
    edges, lives = np.array([0, 1, 2, 3, np.inf]), stats.weibull_min([[1.5], [1.52]], scale=2)
    counts = np.round(1e5 * np.diff(lives.cdf(edges))).ravel()
    data = wc.LifeData(
        np.tile(edges[:-1], 2), np.tile(edges[1:], 2), counts, group=list("aaaabbbb")
    )
    found = wc.compare_groups(data)
    a, b = found.fits.values()
    wald = (a.params["shape"] - b.params["shape"]) ** 2 / (
        a.standard_errors["shape"] ** 2 + b.standard_errors["shape"] ** 2
    )
    assert found.tests["common_shape"].method.code == "chi_square"
    assert found.tests["common_shape"].statistic == pytest.approx(wald, rel=1e-3)


def test_a_group_with_no_failure_counts_as_evidence():
    times = np.random.default_rng(2).weibull(2, (3, 30)) * [[1], [1], [1e3]]
    found = wc.compare_groups(grouped(times, end=1.0))
    assert list(found.errors) == ["2"]
    assert found.tests["common_distribution"].p_value > 0.05
    assert (found.tests["common_scale"].df, round(found.tests["common_scale"].p_value, 5)) == (2, 0)
    with pytest.raises(wc.FitError, match="No unit has failed"):
        found.outlasts("0", "2")


@pytest.mark.slow
def test_tiny_groups_that_enter_late_are_corrected_too():
    lives = np.sqrt(0.01 + np.random.default_rng(3).exponential(1, (40, 3)))
    test = wc.compare_groups(grouped(lives).replace(entry=0.1)).tests["common_shape"]
    assert test.method.code == "bartlett"
    assert stats.chi2.sf(test.statistic, test.df) < test.p_value / 10
    assert test.p_value > 0.02


def with_a_third(first, second, rows, n=40):
    """Two Weibull groups, each given as (shape, scale), and a third of (lower, upper, entry)."""
    chances = (np.arange(n) + 0.5) / n
    times = [stats.weibull_min(k, scale=scale).ppf(chances) for k, scale in (first, second)]
    lower, upper, entry = np.array([*((t, t, 0) for t in np.concatenate(times)), *rows]).T
    return wc.LifeData(lower, upper, None, entry, group=["a"] * n + ["b"] * n + ["c"] * len(rows))


THIRD_GROUPS = {
    "one failure": [(900, 900, 0)],
    "two failures": [(500, 500, 0), (900, 900, 0)],
    "no failure": [(900, np.inf, 0)] * 3,
    "failed before a look": [(0, 900, 0)],
    "entered late": [(900, 900, 800)],
    "overlapping": [(900, 900, 0), (100, 1200, 0)],
}


@pytest.mark.slow
@pytest.mark.parametrize("third", THIRD_GROUPS)
@pytest.mark.parametrize("second", [(5, 1200), (1, 6000)], ids=["shapes", "scales"])
def test_a_tiny_group_does_not_hide_a_difference_between_the_others(second, third):
    found = wc.compare_groups(with_a_third((1, 1000), second, THIRD_GROUPS[third]))
    assert found.p_value < 1e-6
    assert all(test.p_value is not None for test in found.tests.values())


def test_a_tiny_group_makes_no_difference_between_like_groups():
    found = wc.compare_groups(with_a_third((2, 1000), (2, 1000), THIRD_GROUPS["one failure"]))
    assert found.p_value > 0.9


def test_a_tiny_group_beside_groups_too_large_to_simulate_keeps_its_p_value(monkeypatch):
    monkeypatch.setattr(group_tests, "_SIMULATED_ROWS", 3000)
    data = with_a_third((2, 1000), (2, 1100), THIRD_GROUPS["one failure"], n=4000)
    test = wc.compare_groups(data).tests["common_scale"]
    assert (test.method.code, test.p_value < 1e-6) == ("bartlett", True)


@pytest.mark.parametrize("spread", [0.01, 1, 30])
def test_lognormal_groups_outlast_by_the_normal_formula(spread):
    logs = stats.norm.ppf((np.arange(200) + 0.5) / 200)
    found = wc.compare_groups(grouped(np.exp([0.5 + 0.5 * logs, spread * logs])), "lognormal")
    (mu_a, sigma_a), (mu_b, sigma_b) = (fit.params.values() for fit in found.fits.values())
    chance, lower, upper = found.outlasts("0", "1")
    assert chance == pytest.approx(stats.norm.cdf((mu_a - mu_b) / np.hypot(sigma_a, sigma_b)))
    assert found.outlasts("1", "0") == pytest.approx((1 - chance, 1 - upper, 1 - lower))


def test_exponential_groups_outlast_by_their_rates():
    times = [np.linspace(1, 9, 200), np.linspace(1, 3, 100)]
    found = wc.compare_groups(grouped(times), "exponential")
    odds = 2.5 * np.exp(np.array([0, -1, 1]) * 1.959964 * np.sqrt(1 / 200 + 1 / 100))
    assert found.outlasts("0", "1") == pytest.approx(odds / (1 + odds), rel=1e-5)


@pytest.mark.parametrize(
    ("data", "model", "words"),
    [
        (wc.LifeData([1, 2, 3]), "weibull", "no groups"),
        (grouped([[1.0, 2, 3]]), "weibull", "same group"),
        (grouped(np.arange(1.0, 3000)[:, None]), "weibull", "serial number"),
        (CAPACITORS, "beta_weibull", "Choose from: weibull, lognormal"),
    ],
)
def test_bad_requests_name_the_remedy(data, model, words):
    with pytest.raises(wc.DataError, match=words):
        wc.compare_groups(data, model)


@pytest.mark.parametrize(
    ("groups", "named"),
    [(("North", "South"), True), (("1", "2"), True), (("80", "120"), False)],
)
def test_a_stress_that_could_explain_the_difference_is_named(groups, named):
    lives = [110, 140, 170, 190, 23, 41, 52, 60]
    celsius = {"celsius": [80] * 4 + [120] * 4}
    found = wc.compare_groups(wc.LifeData(lives, group=np.repeat(groups, 4), covariates=celsius))
    assert [note.code for note in found.notes if "celsius" in note] == ["pooled"] * named


def test_a_stress_is_named_when_the_groups_are_failure_modes():
    lives, modes = [110, 140, 170, 190, 23, 41, 52, 60], ["seal", "shaft"] * 4
    celsius = {"celsius": [80] * 4 + [120] * 4}
    found = wc.compare_groups(wc.LifeData(lives, group=modes, mode=modes, covariates=celsius))
    assert [note.code for note in found.notes if "celsius" in note] == ["pooled"]
    assert all(
        list(units.covariates.celsius) == celsius["celsius"] for units in found.groups.values()
    )
