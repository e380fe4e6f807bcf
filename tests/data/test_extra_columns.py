"""Groups, modes and covariates stay with their rows."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import weibull_core as wc

LIVES = np.round(np.random.default_rng(1).weibull(1.5, 40) * 20 + 1)
PLANS = [
    wc.Complete(40),
    wc.TypeI(40, 15),
    wc.TypeI(40, list(np.linspace(5, 30, 40))),
    wc.TypeII(40, 17),
    wc.ProgressiveTypeII(40, [3] * 10),
    wc.Grouped(40, [5, 10, 20]),
    wc.Renewal(6, 30),
]


def labelled():
    return wc.LifeData(
        LIVES,
        group=[f"g{life:g}" for life in LIVES],
        mode=[f"m{life:g}" for life in LIVES],
        covariates={"life": LIVES, "serial": [f"s{row}" for row in range(40)]},
    )


def test_modes_are_blank_for_running_units_and_unknown_where_missing():
    data = wc.LifeData([1, 2, 3, 4], [1, np.inf, 3, 4], mode=["wear", "wear", None, ""])
    assert data.mode.tolist() == ["wear", "", "unknown", "unknown"]
    assert data.modes == ("wear",)


def test_covariates_are_numbers_or_text_whatever_the_index():
    table = pd.DataFrame({"volts": [1, None, 3], "maker": ["a", None, "b"]}, index=[7, 5, 6])
    found = wc.LifeData([1, 2, 3], covariates=table).covariates
    np.testing.assert_array_equal(found["volts"], [1, np.nan, 3])
    assert found["maker"].tolist() == ["a", None, "b"]


@pytest.mark.parametrize(
    "extra",
    [{"mode": ["a"]}, {"covariates": {"v": [1]}}, {"covariates": [1, 2]}, {"group": ["a"]}],
)
def test_a_column_of_the_wrong_shape_is_refused(extra):
    with pytest.raises(wc.DataError):
        wc.LifeData([1, 2], **extra)


def test_extra_columns_leave_the_digest_alone():
    assert labelled().digest == wc.LifeData(LIVES).digest


@given(st.lists(st.integers(-40, 39), min_size=1))
def test_selecting_keeps_each_row_whole(rows):
    mask = np.isin(np.arange(40), np.mod(rows, 40))
    for picked in (labelled().select(rows), labelled().select(mask).replace(unit="h")):
        assert picked.covariates["life"].tolist() == picked.lower.tolist()
        assert picked.mode.tolist() == [f"m{life:g}" for life in picked.lower]
        assert picked.group.tolist() == [f"g{life:g}" for life in picked.lower]


@pytest.mark.slow
@pytest.mark.parametrize("plan", PLANS, ids=lambda plan: type(plan).__name__)
@given(seed=st.integers(0, 1000))
def test_imposing_keeps_each_unit_whole(plan, seed):
    seen, plain = (wc.impose(data, plan, seed) for data in (labelled(), wc.LifeData(LIVES)))
    life = seen.covariates["life"].to_numpy()
    assert ((seen.lower <= life) & (life <= seen.upper)).all()
    assert seen.covariates["serial"].is_unique
    assert seen.group.tolist() == [f"g{value:g}" for value in life]
    assert ((seen.mode == "") == seen.is_running).all()
    for ours, theirs in zip(seen.tally.kinds, plain.tally.kinds, strict=True):
        np.testing.assert_array_equal([ours.time, ours.count], [theirs.time, theirs.count])
