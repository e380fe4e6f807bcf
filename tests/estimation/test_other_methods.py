"""Rank regression, spacings, Jiang-Murthy, the bias correction and Weibayes."""

import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

import weibull_core as wc
from weibull_core.cli import main
from weibull_core.estimation.fitting import METHODS, methods_for
from weibull_core.estimation.rank_regression import location_residuals

INF = np.inf
SAMPLE, FANS = wc.example("three_parameter_sample"), wc.example("generator_fans")


def first(r):
    return wc.LifeData.type_ii(np.sort(SAMPLE.lower)[:r], n=20)


@pytest.mark.parametrize(
    ("r", "location", "model_1", "model_2", "residual", "straightest"),
    [
        (20, 13, (32.30473, 2.5624), (32.32, 2.5568), 0.049544, 13.4515),
        (15, 12, (33.15941, 2.715554), (33.16613, 2.713966), 0.007170, 11.6389),
        (10, 9, (35.41811, 3.208661), (35.42264, 3.207618), None, 8.7403),
    ],
)
def test_ramakrishnan_and_viswanathans_tables(r, location, model_1, model_2, residual, straightest):
    table = wc.compare_three_parameter(SAMPLE, location).table
    assert table.loc[r, "rrx"].tolist() == pytest.approx([location, *model_1], rel=5e-5)
    assert table.loc[r, "rry"].tolist() == pytest.approx([location, *model_2], rel=5e-5)
    free = wc.fit(first(r), "weibull_3p", method="rrx", positions="mean")
    assert free.params["location"] == pytest.approx(straightest, abs=1e-4)
    if residual:
        points = wc.plotting_positions(first(r), "mean")
        assert location_residuals(points, [location]) == pytest.approx([residual], abs=1e-6)


def test_the_papers_reliability_falls_as_censoring_grows():
    comparison = wc.compare_three_parameter(SAMPLE, location=14)
    assert comparison.reliability([39.9]).loc[39.9, [20, 15]].tolist() == pytest.approx(
        [0.543, 0.5395], abs=2e-3
    )
    jiang_murthy = comparison.table.loc[20, "jiang_murthy"].tolist()
    assert jiang_murthy == pytest.approx([20.063, 25.044, 2.0478], rel=5e-5)
    assert "both sides" in comparison.stages[2].fits["jiang_murthy"]


@pytest.mark.parametrize("method", ["rrx", "rry"])
@pytest.mark.parametrize(
    ("model", "params"),
    [
        ("weibull", {"scale": 30, "shape": 1.7}),
        ("weibull_3p", {"scale": 30, "shape": 1.7, "location": 12}),
        ("lognormal", {"mu": -2, "sigma": 0.4}),
        ("loglogistic", {"scale": 3, "shape": 4}),
        ("exponential", {"rate": 0.02}),
        ("rayleigh", {"beta": 0.3}),
    ],
)
def test_points_on_a_line_give_that_line_whatever_is_fixed(model, params, method):
    data = wc.LifeData(wc.distribution(model, **params).ppf(np.arange(1, 16) / 16))
    for fixed in ({}, *({name: value} for name, value in params.items()), params):
        found = wc.fit(data, model, fixed, method=method, positions="mean")
        assert found.params == pytest.approx(params, rel=1e-5)
        assert found.fixed == fixed


def test_each_regression_minimises_its_own_direction():
    points = wc.plotting_positions(FANS)
    x, y = np.log(points.time), np.log(-np.log1p(-points.probability))
    on_x, on_y = (wc.fit(FANS, method=method).params["shape"] for method in ("rrx", "rry"))
    assert (1 / on_x, on_y) == pytest.approx((np.polyfit(y, x, 1)[0], np.polyfit(x, y, 1)[0]))


def test_large_counts_regress_as_if_every_unit_had_its_own_point():
    times, counts = [1, 2, 4, 7], [30_000, 90_000, 60_000, 20_000]
    x = np.log(np.repeat(times, counts))
    y = np.log(-np.log1p(-np.arange(1, len(x) + 1) / (len(x) + 1)))
    found = wc.fit(wc.LifeData(times, count=counts), method="rry", positions="mean")
    assert found.params["shape"] == pytest.approx(np.polyfit(x, y, 1)[0], rel=1e-5)


def test_a_location_that_wants_to_be_negative_stops_at_zero():
    lives = stats.weibull_min(4, -10, 40).ppf(np.arange(1, 16) / 16)
    options = {"model": "weibull_3p", "method": "rry", "positions": "mean"}
    held = wc.fit(wc.LifeData(lives), **options)
    assert (held.status, held.params["location"]) == ("boundary", 0)
    free = wc.fit(wc.LifeData(lives), **options, negative_location=True)
    assert free.params["location"] == pytest.approx(-10, rel=1e-5)


@pytest.mark.parametrize("data", [SAMPLE, FANS], ids=["complete", "ties and running units"])
def test_spacings_match_a_direct_maximisation(data):
    failures = np.sort(np.repeat(data.lower, data.count * data.is_exact))
    running = np.repeat(data.lower, data.count * data.is_running)

    def loss(logs):
        law = stats.weibull_min(np.exp(logs[1]), scale=np.exp(logs[0]))
        gaps = np.diff(law.cdf(failures), prepend=0)
        gaps = np.where(gaps > 0, gaps, law.pdf(failures))
        return -np.log(gaps).sum() - law.logsf(failures[-1]) - law.logsf(running).sum()

    start = wc.fit(data).coordinates
    best = optimize.minimize(loss, start, method="Nelder-Mead", options={"xatol": 1e-7})
    assert wc.fit(data, method="mps").coordinates == pytest.approx(best.x, abs=1e-4)


def test_spacings_find_a_location_where_the_likelihood_is_unbounded():
    data = wc.LifeData(stats.weibull_min(0.5, 10, 5).ppf(np.arange(1, 31) / 31))
    assert wc.fit(data, "weibull_3p").status == "unbounded"
    # Equal spacings are the best possible, and only the truth gives them.
    found = wc.fit(data, "weibull_3p", method="mps")
    assert found.params == pytest.approx({"scale": 5, "shape": 0.5, "location": 10}, rel=1e-3)
    assert found.status == "converged"


def test_spacings_of_dense_data_keep_their_digits():
    data = wc.LifeData(stats.weibull_min(2, scale=7).ppf(np.arange(1, 30_000) / 30_000))
    found = wc.fit(data, method="mps")
    assert found.params == pytest.approx({"scale": 7, "shape": 2}, rel=1e-5)
    assert found.status == "converged"


@pytest.mark.slow
@settings(max_examples=8)
@given(st.sampled_from([1e-6, 1e6]), st.integers(0, 1000))
def test_units_and_order_change_no_method(factor, seed):
    order = np.random.default_rng(seed).permutation(len(SAMPLE))
    scaled = wc.LifeData(SAMPLE.lower[order] * factor)
    for method in METHODS:
        model = "weibull_3p" if method in methods_for("weibull_3p") else "weibull"
        lives = (wc.fit(d, model, method=method).distribution.ppf(0.1) for d in (SAMPLE, scaled))
        assert next(lives) * factor == pytest.approx(next(lives), rel=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize(("n", "r"), [(10, 10), (30, 6), (500, 6)])
def test_the_corrected_shape_has_lost_most_of_its_bias(n, r):
    # The first r of n lives, from quasi-random gaps: 256 of them settle a mean.
    gaps = -np.log(stats.qmc.Sobol(r, rng=0).random(256)) / (n - np.arange(r))
    samples = np.sqrt(gaps.cumsum(axis=1))
    tests = [wc.LifeData.type_ii(lives, n) for lives in samples]
    plain, corrected = (
        np.mean([wc.fit(data, method=method).params["shape"] for data in tests]) / 2
        for method in ("mle", "bias_corrected")
    )
    assert plain > 1.12
    assert corrected == pytest.approx(1, abs=0.04)


def test_weibayes_with_no_failures_is_the_success_run_bound():
    found = wc.weibayes(wc.LifeData([1000], [INF], [22]), shape=2, level=0.9)
    assert found.estimate is None
    assert found.lower.sf(1000) == pytest.approx(0.1 ** (1 / 22))
    assert found.lower.sf(500) == pytest.approx(0.1 ** (1 / 88))


@pytest.mark.parametrize(
    ("data", "freedom"),
    [
        (wc.LifeData.type_i([3, 5, 8], n=10, end=9), 8),
        (wc.LifeData.type_ii([3, 5, 8], n=10), 6),
        (wc.LifeData([3, 5, 8], [3, 5, INF], entry=[1, 0, 6]), 6),
    ],
)
def test_weibayes_follows_the_chi_square(data, freedom):
    found = wc.weibayes(data, 1.5)
    exposure = data.count @ (data.lower**1.5 - data.entry**1.5)
    wanted = (2 * exposure / stats.chi2.ppf(0.95, freedom)) ** (1 / 1.5)
    assert found.lower.params["scale"] == pytest.approx(wanted)
    assert found.estimate.params == pytest.approx(wc.fit(data, fixed={"shape": 1.5}).params, 1e-5)


def test_weibayes_survives_a_steep_shape():
    scale = wc.weibayes(wc.LifeData([1e9], [INF], [10**9]), 200).lower.params["scale"]
    assert scale == pytest.approx(1e9 * (1e9 / np.log(20)) ** (1 / 200))


LATE = wc.LifeData([3, 5, 8, 9], entry=[1, 0, 6, 0])


@pytest.mark.parametrize(
    ("data", "model", "method", "cause"),
    [
        (wc.example("cracked_parts"), "weibull", "rrx", "have no order"),
        (wc.example("cracked_parts"), "weibull", "mps", "within intervals"),
        (LATE, "weibull", "rry", "entered late"),
        (LATE, "weibull", "mps", "entered late"),
        (LATE, "weibull", "bias_corrected", "from new"),
        (FANS, "beta_weibull", "rrx", "not a straight line"),
        (FANS, "weibull", "jiang_murthy", "three-parameter"),
        (FANS, "weibull_3p", "jiang_murthy", "both sides"),
        (FANS, "lognormal", "bias_corrected", "two-parameter Weibull"),
        (wc.LifeData([4, 4, 9], [4, 4, INF]), "weibull", "rrx", "2 different failure times"),
        (wc.LifeData([4, 5, 9], [4, 5, INF]), "weibull", "bias_corrected", "fewer than 3"),
        *((wc.LifeData([4], [INF]), "weibull", m, "has failed") for m in methods_for("weibull")),
    ],
)
def test_a_method_that_does_not_suit_says_why(data, model, method, cause):
    with pytest.raises(wc.FitError, match=cause):
        wc.fit(data, model, method=method)


@pytest.mark.parametrize("option", [{"method": "moments"}, {"positions": "hazen"}])
def test_an_unknown_name_lists_the_choices(option):
    with pytest.raises(wc.DataError, match="Choose from"):
        wc.fit(FANS, **option)


def test_the_command_takes_a_method_and_positions(tmp_path, capsys):
    path = tmp_path / "lives.csv"
    path.write_text("\n".join(["hours", *map(str, SAMPLE.lower)]))
    flags = ["--model", "weibull_3p", "--method", "rry", "--positions", "mean", "--json"]
    assert not main(["fit", str(path), *flags])
    record = json.loads(capsys.readouterr().out)
    assert (record["method"], record["params"]["location"]) == ("rry", pytest.approx(13.4515, 1e-5))
