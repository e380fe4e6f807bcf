"""Kaplan-Meier, Nelson-Aalen, Turnbull, plotting positions and total time on test."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.optimize import isotonic_regression

import weibull_core as wc
from weibull_core.estimation.nonparametric import histogram

INF = np.inf
LONG_LIVED = {"lower": 20, "upper": INF, "count": 3, "entry": 0}
seeds = st.integers(0, 10**6)


def ragged(seed, intervals=False, late=False, rows=25):
    """Whole-number times, so that every kind of tie occurs."""
    rng = np.random.default_rng(seed)
    lower = rng.integers(1, 12, rows).astype(float)
    kind = rng.integers(0, 4 if intervals else 2, rows)
    kind[:2] = 0, 2 * intervals
    upper = np.choose(kind, [lower, lower + INF, lower + rng.integers(1, 5, rows), lower])
    lower = np.where(kind == 3, 0, lower)
    entry = np.floor(lower * rng.random(rows)) * (rng.random(rows) < 0.5) * late
    return wc.LifeData(lower, upper, rng.integers(1, 4, rows), entry)


@given(seeds)
def test_kaplan_meier_matches_scipy(seed):
    data = ragged(seed)
    times, running = (np.repeat(column, data.count) for column in (data.lower, data.is_running))
    peer = stats.ecdf(stats.CensoredData.right_censored(times, running)).sf
    ages = np.arange(0, 13, 0.5)
    assert wc.nonparametric(data).sf(ages) == pytest.approx(peer.evaluate(ages))


@given(seeds)
def test_late_units_are_at_risk_only_from_entry(seed):
    data = ragged(seed, late=True)
    curve, survival, hazard = wc.nonparametric(data), 1.0, 0.0
    for time in np.unique(data.lower[data.is_exact]):
        failed = data.count[data.is_exact & (data.lower == time)].sum()
        share = failed / data.count[(data.entry < time) & (data.lower >= time)].sum()
        survival, hazard = survival * (1 - share), hazard + share
        assert (curve.sf(time), curve.cumulative_hazard(time)) == pytest.approx((survival, hazard))


def test_a_unit_that_fails_as_it_enters_is_at_risk():
    data = wc.LifeData([2, 3, 5], [2, 3, INF], entry=[2, 0, 0])
    assert wc.nonparametric(data).survival == pytest.approx([2 / 3, 1 / 3])


def test_an_emptied_risk_set_is_reported():
    curve = wc.nonparametric(wc.LifeData([1, 5, 6], entry=[0, 2, 2]))
    assert "before others entered" in curve.notes[0]


def test_current_status_data_give_the_isotonic_regression():
    rng = np.random.default_rng(1)
    looks = np.sort(rng.random(300)) * 2
    failed = rng.weibull(2, 300) < looks
    data = wc.LifeData(np.where(failed, 0, looks), np.where(failed, looks, INF))
    wanted = isotonic_regression(failed.astype(float)).x
    assert wc.nonparametric(data).cdf(looks) == pytest.approx(wanted, abs=1e-5)


@pytest.mark.slow
@given(seeds, st.booleans())
def test_turnbull_is_as_likely_as_plain_self_consistency_finds(seed, late):
    data = ragged(seed, intervals=True, late=late)
    # Units that outlast everything keep the risk set from emptying.
    data = wc.LifeData(*(np.append(data.to_frame()[c], v) for c, v in LONG_LIVED.items()))
    cells = np.arange(0.5, 21, 0.5)
    lower, upper, entry = (column[:, None] for column in (data.lower, data.upper, data.entry))
    inside = np.where(lower == upper, cells == lower, (cells > lower) & (cells <= upper))
    seen = cells > entry

    def loglik(mass):
        return data.count @ np.log((inside @ mass) / (seen @ mass))

    mass = np.full(len(cells), 1 / len(cells))
    for _ in range(400):
        mass *= (data.count / (inside @ mass)) @ inside + (data.count / (seen @ mass)) @ ~seen
        mass /= mass.sum()
    curve = wc.nonparametric(data)
    ours = np.diff(curve.cdf(cells[:-1]), prepend=0, append=1)
    assert not curve.notes
    assert loglik(mass) - 1e-7 <= loglik(ours) <= loglik(mass) + 0.05


def test_grouped_data_give_the_running_share_and_a_histogram_of_it():
    curve = wc.nonparametric(wc.LifeData.grouped([1, 2, 4], [10, 20, 30], survivors=40))
    edges, density, hazard = histogram(curve)
    assert curve.cdf([1, 2, 4]) == pytest.approx([0.1, 0.3, 0.6])
    assert (edges.tolist(), density) == ([0, 1, 2, 4], pytest.approx([0.1, 0.2, 0.15]))
    assert hazard[-1] == pytest.approx(np.log(0.7 / 0.4) / 2)


@given(seeds)
def test_positions_follow_johnsons_rule_unit_by_unit(seed):
    data = ragged(seed)
    units = sorted(
        zip(*(np.repeat(c, data.count) for c in (data.lower, data.is_running)), strict=True)
    )
    n, ranks = len(units), [0.0]
    for place, (_, running) in enumerate(units):
        if not running:
            ranks.append(ranks[-1] + (n + 1 - ranks[-1]) / (1 + n - place))
    ranks = np.array(ranks[1:])
    wanted = {
        "mean": ranks / (n + 1),
        "benard": (ranks - 0.3) / (n + 0.4),
        "median": stats.beta.median(ranks, n + 1 - ranks),
    }
    for name, probability in wanted.items():
        assert wc.plotting_positions(data, name).probability == pytest.approx(probability)


def test_a_billion_failures_need_few_points():
    points = wc.plotting_positions(wc.LifeData([1, 2, 3], count=[10**9] * 3))
    assert len(points.time) < 10_000
    assert points.weight.sum() == 3e9
    assert points.probability[0] == pytest.approx(np.log(2) / 3e9, rel=1e-6)
    assert (np.diff(points.probability) > 0).all()


def test_time_on_test_matches_its_definition():
    times = np.sort(wc.example("ball_bearings").lower)
    total = times.cumsum() + times * np.arange(len(times))[::-1]
    found = wc.total_time_on_test(wc.example("ball_bearings"))
    assert found.time_on_test[1:] == pytest.approx(np.unique((total / total[-1]).round(12)))


def test_time_on_test_counts_only_the_time_watched():
    data = wc.LifeData([2, 4, 5, 6], [2, 4, INF, 6], entry=[0, 1, 3, 0])
    assert wc.total_time_on_test(data).time_on_test == pytest.approx(np.array([0, 5, 10, 13]) / 13)


@pytest.mark.parametrize(
    ("lives", "shape"),
    [
        (wc.example("aarset_devices").lower, "bathtub"),
        (wc.example("ball_bearings").lower, "rising"),
        (stats.weibull_min(0.5).rvs(60, 1), "falling"),
        (stats.lognorm(1).rvs(2000, 1), "upside-down bathtub"),
    ],
)
def test_time_on_test_reads_the_hazard(lives, shape):
    assert wc.total_time_on_test(wc.LifeData(lives)).shape == shape


@pytest.mark.parametrize("n", [8, 50, 500])
def test_a_constant_hazard_is_misread_about_one_time_in_ten(n):
    samples = np.random.default_rng(0).exponential(size=(400, n))
    misread = np.mean([wc.total_time_on_test(wc.LifeData(s)).shape != "constant" for s in samples])
    assert 0.05 < misread < 0.15
