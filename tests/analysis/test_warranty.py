"""Returns by period, bad batches and back-tests, against closed forms and known truths."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import weibull_core as wc
from tests.support import warranty
from tests.support.tables import text
from weibull_core.analysis.advice.unreported import about_unreported
from weibull_core.analysis.warranty.cohorts import Cohorts
from weibull_core.notes import codes

DATA = warranty.simulated(0)
FIT = wc.fit(DATA)
KNOWN = {"scale": 100, "shape": 1.5}


def life_of(fit):
    return stats.weibull_min(fit.params["shape"], scale=fit.params["scale"])


def by_hand(life, ages, counts, edges, cover=np.inf):
    surviving = life.sf(np.minimum(np.add.outer(edges, ages), cover)) / life.sf(ages)
    return -np.diff(surviving, axis=0) @ counts


@pytest.mark.slow
@pytest.mark.parametrize("cover", [4, 7.5, 100])
def test_expected_returns_are_those_of_the_closed_form(cover):
    running, edges = DATA.is_running, np.arange(5.0)
    ages = np.append(DATA.lower[running], [0, -1, -2])
    counts = np.append(DATA.count[running], [900, 0, 1200])
    wanted = by_hand(life_of(FIT), ages, counts, edges, cover)
    asked = {"warranty": cover, "shipments": [900, 0, 1200]}
    for found in (wc.forecast(FIT, 4, periods=4, **asked), wc.forecast_returns(FIT, 4, **asked)):
        table = found.summary
        assert table["period_expected"].to_numpy() == pytest.approx(wanted)
        assert table["expected"].to_numpy() == pytest.approx(wanted.cumsum())
        assert (table["period_lower"] < wanted).all() and (wanted < table["period_upper"]).all()


def test_with_known_parameters_the_interval_is_the_binomial_of_the_covered_units():
    fit = wc.fit(DATA, fixed=KNOWN)
    found = wc.forecast(fit, 6, ages=[10, 12, 30], counts=[900, 10**6, 10**6], warranty=12)
    chance = 1 - life_of(fit).sf(12) / life_of(fit).sf(10)
    assert (found.units, found.lower, found.upper) == (
        900,
        *stats.binom.interval(0.95, 900, chance),
    )


@pytest.mark.slow
@pytest.mark.parametrize("name", ["generator_fans", "simulated_pumps"])
def test_an_endless_warranty_changes_nothing(name):
    data = wc.example(name)
    fit = wc.fit_modes(data) if data.modes else wc.fit(data)
    plain, covered = (wc.forecast(fit, 3000, 2, **more) for more in ({}, {"warranty": np.inf}))
    assert covered.summary.to_numpy() == pytest.approx(plain.summary.to_numpy(), abs=1)
    assert covered.expected == pytest.approx(plain.expected)
    assert covered.by_mode == pytest.approx(plain.by_mode, rel=0.02)


def test_units_past_the_warranty_bring_nothing_and_keep_their_true_age():
    data = warranty.simulated(1, warranty=6)
    fit, running = wc.fit(data), data.is_running
    found = wc.forecast_returns(fit, 8)
    assert (found.warranty, found.units) == (6, data.count[running][-5:].sum())
    assert not found.summary.iloc[5:][["period_expected", "period_upper"]].to_numpy().any()
    assert found.outstanding == pytest.approx((found.expected, found.lower, found.upper))
    life, ages = life_of(fit), np.arange(12, 0, -1)
    chances = (life.sf(ages) - life.sf(ages + 1)) / life.sf(data.lower[running])
    longer = wc.forecast_returns(fit, 1, warranty=24)
    assert longer.expected == pytest.approx(chances @ data.count[running])
    assert "warranty_ended" in codes(wc.forecast(fit, 1).notes)
    assert "none_covered" in codes(wc.forecast_returns(fit, 1, warranty=1).notes)


def test_the_past_is_the_tables_own_and_the_future_follows_it():
    table = "Month,Shipped,2024-11,2024-12,2025-01|2024-10,900,13,23,25|2024-11,940,,12,24"
    fit = wc.fit(wc.read(text(table)))
    found = wc.forecast_returns(fit, 2, shipments=50)
    assert found.past["returned"].to_dict() == {"Nov 2024": 13, "Dec 2024": 35, "Jan 2025": 49}
    wanted = by_hand(life_of(fit), np.array([0, -1]), [900, 940], np.arange(4))
    assert found.past["fitted"].to_numpy() == pytest.approx(wanted)
    assert found.summary["shipped"].to_dict() == {"Feb 2025": 50, "Mar 2025": 50}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("cutoff", "unit", "days", "names", "edges"),
    [
        ("2024-12-31", "days", 1, ["Jan 2025", "Feb 2025"], [0, 31, 59]),
        ("2024-02-10", "months", 30.4375, ["Rest of Feb 2024", "Mar 2024"], [0, 19, 50]),
    ],
)
def test_dated_units_are_forecast_by_calendar_month(cutoff, unit, days, names, edges):
    table = warranty.dated(0, cutoff=cutoff, removed=60)
    fit = wc.fit(wc.read(table, cutoff="Last seen", unit=unit))
    found = wc.forecast_returns(fit, 2, warranty=12)
    in_use = table[table["Failed on"].isna() & (table["Last seen"] == cutoff)]
    ages = (pd.Timestamp(cutoff) - in_use["In service"]).dt.days.to_numpy() / days
    wanted = by_hand(life_of(fit), ages, np.ones(len(ages)), np.divide(edges, days), 365.25 / days)
    assert found.summary["period_expected"].to_dict() == pytest.approx(
        dict(zip(names, wanted, strict=True))
    )
    months = table["Failed on"].dt.strftime("%b %Y").value_counts().to_dict()
    assert {name[:8]: count for name, count in found.past["returned"].items() if count} == months
    assert "withdrawn_left_out" in codes(found.notes)
    shipments = wc.check_batches(fit.data).summary
    assert (
        shipments["units"].to_dict()
        == table["In service"].dt.strftime("%b %Y").value_counts().to_dict()
    )
    assert shipments["expected"].sum() == pytest.approx(fit.data.failures)
    tested = wc.back_test(fit, 4)
    assert tested.returned == found.past["returned"].iloc[-4:].sum()
    assert tested.fit.data.failures == fit.data.failures - tested.returned


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.integers(0, 999), st.floats(0, 20), st.floats(0.1, 20))
def test_pooling_keeps_every_unit_and_all_cover(seed, start, length):
    rng = np.random.default_rng(seed)
    ages = rng.uniform(-10, 30, 90)
    fine = Cohorts.of(ages, ages.clip(0), rng.uniform(5, 40, 90), rng.integers(1, 99, 90))
    pooled = fine.pooled(4)
    assert len(pooled.age) <= 8 and pooled.counts.sum() == fine.counts.sum()
    covered = [each.is_covered(start, start + length) @ each.counts for each in (fine, pooled)]
    assert covered[0] <= covered[1]


def test_two_shipments_are_compared_by_the_binomial_test():
    data = wc.read(text("Month,Shipped,2024-02,2024-03|2024-01,1000,9,40|2024-02,500,,15"))
    found = wc.check_batches(data).summary
    assert found["p_value"].iloc[1] == pytest.approx(2 * stats.binom.sf(14, 24, 1 / 3))
    assert found["flagged"].tolist() == [False, True]
    assert found["expected"].tolist() == pytest.approx([49, 4.5])


def test_bad_batches_are_found_and_clean_tables_seldom_flagged():
    factors = np.ones(12)
    factors[[2, 5]] = 20, 3
    assert wc.check_batches(warranty.simulated(0, factors=factors)).flagged == [
        "period 3",
        "period 6",
    ]
    clean = [wc.check_batches(warranty.simulated(seed)).flagged for seed in range(100)]
    assert sum(map(bool, clean)) <= 10


def test_alike_dated_units_pass_both_checks():
    data = wc.read(warranty.dated(1, 30_000), cutoff="2024-12-31")
    assert not wc.check_batches(data).flagged
    assert wc.back_test(wc.fit(data)).holds


def test_products_are_not_held_against_each_other():
    table = "Product,Month,Shipped,2024-02,2024-03|A,2024-01,900,1,2|A,2024-02,900,,1"
    data = wc.read(text(table + "|B,2024-01,900,50,45|B,2024-02,900,,52"))
    assert not wc.check_batches(data).flagged
    assert wc.check_batches(data.replace(group=None, batch=data.group + data.batch)).flagged


def test_a_back_test_is_the_forecast_from_the_shorter_table():
    shipped = [1000, 900, 1200, 800, 1000, 1100, 950, 1050, 1000, 700]
    by_age = warranty.returns_by_age(np.random.default_rng(2), shipped, 10, 60, 1.4)
    whole, shorter = (warranty.as_life_data(shipped[:n], by_age, 5) for n in (10, 7))
    tested = wc.back_test(wc.fit(whole), 3)
    then = wc.forecast_returns(wc.fit(shorter), 3, shipments=shipped[7:])
    assert tested.fit.params == pytest.approx(wc.fit(shorter).params)
    pd.testing.assert_frame_equal(tested.summary.iloc[:, :6], then.summary.iloc[:, :6], rtol=1e-5)
    assert (tested.returned, tested.notes) == (whole.failures - shorter.failures, ())
    by_age[:, 4] *= np.arange(10) // 3 * 4 + 1
    surprised = wc.back_test(wc.fit(warranty.as_life_data(shipped, by_age, 5)), 3)
    assert codes(surprised.notes) == {"back_test_missed"}


@pytest.mark.parametrize(
    "call",
    [
        lambda: wc.forecast(FIT, 3, warranty=0),
        lambda: wc.forecast(FIT, 3, warranty=float("nan")),
        lambda: wc.forecast(FIT, 3, warranty="a year"),
        lambda: wc.forecast(FIT, 3, shipments=[900, -1]),
        lambda: wc.forecast_returns(FIT, 0),
        lambda: wc.forecast_returns(FIT, 500),
        lambda: wc.forecast_returns(FIT, shipments=[0.5]),
        lambda: wc.forecast_returns(DATA),
        lambda: wc.forecast_returns(wc.fit(wc.example("ball_bearings"))),
        lambda: wc.check_batches(FIT),
        lambda: wc.check_batches(wc.LifeData([5, 9], in_service=["2024-01"] * 2, unit="km")),
        lambda: wc.back_test(FIT, 12),
        lambda: wc.back_test(FIT, 11),
    ],
)
def test_what_cannot_be_answered_is_refused(call):
    with pytest.raises((wc.DataError, wc.FitError)):
        call()


def claims_only(units=3000):
    """Dated units whose failures after their first year were never reported."""
    table = warranty.dated(5, units)
    age = (table["Failed on"] - table["In service"]).dt.days
    return table, table.assign(**{"Failed on": table["Failed on"].where(age <= 365)})


@pytest.mark.slow
@pytest.mark.parametrize("unit", ["days", "months", "years"])
def test_dated_units_count_only_up_to_the_warrantys_end(unit):
    every, claimed = (
        wc.read(table, cutoff="2024-12-31", warranty=12, unit=unit) for table in claims_only()
    )
    assert every.digest == claimed.digest
    fit = wc.fit(claimed)
    ahead = wc.forecast_returns(fit, 2)
    year = claimed.last_ages.max()
    young = claimed.lower[claimed.is_running & (claimed.lower < year)]
    truth = stats.weibull_min(1.5, scale=1200 / 365.25 * year)
    expected = (1 - truth.sf(year) / truth.sf(young)).sum()
    assert (ahead.warranty, ahead.units) == (12, len(young))
    assert ahead.outstanding[1] < expected < ahead.outstanding[2]
    assert not {"unreported", "withdrawn_left_out"} & set(codes(ahead.notes))
    assert "warranty_ended" in codes(wc.forecast(fit, year / 10).notes)


def test_failures_that_stop_while_units_run_on_get_a_caution():
    every, claimed = (wc.fit(wc.read(table, cutoff="2024-12-31")) for table in claims_only())
    assert "unreported" in codes(wc.cautions(claimed))
    assert "unreported" not in codes(wc.cautions(every))


@pytest.mark.parametrize("shape", [0.5, 1, 3])
def test_fully_reported_failures_seldom_get_that_caution(shape):
    rng, said = np.random.default_rng(0), 0
    for _ in range(100):
        lives, ages = 900 * rng.weibull(shape, 300), rng.uniform(1, 900, 300)
        upper = np.where(lives < ages, lives, np.inf)
        data = wc.LifeData(np.minimum(lives, ages), upper, in_service=["2024-01-01"] * 300)
        said += len(about_unreported(data))
    assert said <= 1
