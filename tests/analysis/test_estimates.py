import numpy as np
import pytest
from scipy import stats

import weibull_core as wc

FANS = wc.fit(wc.example("generator_fans"))


def test_by_default_it_has_the_dashboards_bounds_on_the_parameters_and_b10():
    table = wc.estimate(FANS)
    assert list(table.columns) == ["estimate", "lower", "upper", "method", "note"]
    for target, (_, row) in zip(["scale", "shape", wc.BLife(10)], table.iterrows(), strict=True):
        assert (row["lower"], row["upper"]) == wc.interval(FANS, target, method="auto")
        assert row["method"] == "calibrated"


@pytest.mark.parametrize(
    "target",
    [
        wc.Reliability,
        wc.Hazard,
        wc.BLife,
        wc.MeanResidualLife,
        lambda t: wc.ConditionalReliability(t, 500),
    ],
)
@pytest.mark.parametrize("container", [list, np.array])
def test_an_array_gives_the_rows_of_its_members(target, container):
    values = [5, 20, 60]
    band = wc.estimate(FANS, target(container(values)), 0.9, "wald")
    singles = wc.estimate(FANS, map(target, values), 0.9, "wald")
    assert band["at"].tolist() == values
    assert band.index.tolist() == singles.index.tolist()
    numbers = ["estimate", "lower", "upper"]
    np.testing.assert_allclose(band[numbers], singles[numbers], rtol=1e-7)


def test_the_estimates_are_scipys():
    peer = stats.weibull_min(FANS.params["shape"], scale=FANS.params["scale"])
    table = wc.estimate(FANS, [wc.Reliability([100, 5000]), wc.MeanLife()], method="wald")
    np.testing.assert_allclose(table["estimate"], [*peer.sf([100, 5000]), peer.mean()])
    assert table["note"].iloc[-1]


def test_a_row_without_bounds_says_why_and_leaves_the_others():
    table = wc.estimate(wc.fit(FANS.data, fixed={"shape": 1.5}), method="profile")
    assert table.loc["shape", "estimate"] == 1.5
    assert (
        table["lower"].isna().tolist() == (table["method"] == "").tolist() == [False, True, False]
    )
    assert table.loc["shape", "note"]


def test_another_method_keeps_its_estimate_beside_the_likelihoods_bounds():
    line = wc.fit(FANS.data, method="rrx")
    row = wc.estimate(line, "shape", method="profile").iloc[0]
    assert row["estimate"] == line.params["shape"]
    assert (row["lower"], row["upper"]) == pytest.approx(wc.interval(FANS, "shape"))


@pytest.mark.parametrize(
    "call",
    [
        lambda: wc.estimate(FANS.data),
        lambda: wc.estimate(FANS, ["eta"]),
        lambda: wc.estimate(FANS, [10]),
        lambda: wc.estimate(FANS, level=95),
        lambda: wc.estimate(FANS, method="fisher"),
        lambda: wc.interval(FANS, wc.Reliability([1, 2])),
        lambda: wc.Reliability([1, -2]),
        lambda: wc.Reliability([]),
        lambda: wc.BLife([10, 100]),
        lambda: wc.cautions(FANS.data),
    ],
)
def test_bad_requests_are_refused(call):
    with pytest.raises(wc.DataError):
        call()


def test_an_age_of_zero_is_listed_and_a_parameter_has_none():
    table = wc.estimate(FANS, ["shape", wc.MeanResidualLife([0, 100])], method="wald")
    np.testing.assert_array_equal(table["at"], [np.nan, 0, 100])
