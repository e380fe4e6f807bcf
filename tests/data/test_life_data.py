import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import weibull_core as wc
from tests.support.browser import ROOT
from tests.support.tables import rows

INF = np.inf
TWENTY = wc.LifeData(np.arange(1.0, 21), unit="hours")


def test_each_scheme_becomes_its_rows():
    assert rows(wc.LifeData.type_i([1, 2], n=5, end=3)) == [(1, 1, 1), (2, 2, 1), (3, INF, 3)]
    assert rows(wc.LifeData.type_ii([2, 1], n=5)) == [(1, 1, 1), (2, 2, 1), (2, INF, 3)]
    assert rows(wc.LifeData.progressive([1, 2], [4, 0])) == [(1, 1, 1), (1, INF, 4), (2, 2, 1)]
    assert rows(wc.LifeData.grouped([1, 3], [2, 4], survivors=7)) == [
        (0, 1, 2),
        (1, 3, 4),
        (3, INF, 7),
    ]
    renewal = wc.LifeData.renewal([[1, 2], [], [4]], end=4)
    assert rows(renewal) == [(1, 1, 1), (1, INF, 1), (2, 2, 1), (4, 4, 1), (4, INF, 1)]


def test_a_position_that_ends_on_a_failure_has_no_remainder_from_rounding():
    assert wc.LifeData.renewal([[0.1, 0.2]], end=0.3).running == 0


def test_failures_count_exact_left_and_interval_rows():
    data = wc.LifeData([1, 0, 2, 5], [1, 3, 4, INF], count=[1, 2, 3, 10**12])
    assert (data.units, data.failures, data.running) == (10**12 + 6, 6, 10**12)


def test_data_cannot_be_changed_from_outside():
    times = np.array([1.0, 2.0])
    data = wc.LifeData(times)
    times[0] = 9
    assert data.lower[0] == 1
    with pytest.raises(ValueError, match="read-only"):
        data.lower[0] = 9


def test_groups_keep_their_order_and_labels():
    groups = wc.LifeData([1, 2, 3, 4], group=["b", 7, "b", None]).by_group()
    assert {label: part.lower.tolist() for label, part in groups.items()} == {
        "b": [1, 3],
        "7": [2],
        "": [4],
    }


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: wc.LifeData([1, -2]), r"Row 2 \(-2\).*zero or more"),
        (lambda: wc.LifeData([1, np.nan]), r"Row 2 \(empty\)"),
        (lambda: wc.LifeData([INF], [INF]), "finite"),
        (lambda: wc.LifeData([0, 1]), "exactly 0"),
        (lambda: wc.LifeData([3], [2]), "below the lower"),
        (lambda: wc.LifeData(["x"]), "must be numbers"),
        (lambda: wc.LifeData([1, 2], [1]), "1 upper bounds for 2 rows"),
        (lambda: wc.LifeData([1], count=[1.5]), "whole numbers"),
        (lambda: wc.LifeData([1], count=[0]), "no units"),
        (lambda: wc.LifeData([]), "no units"),
        (lambda: wc.LifeData([1], entry=[2]), "entry age is after"),
        (lambda: wc.LifeData.type_i([5], n=3, end=4), "after the end"),
        (lambda: wc.LifeData.type_ii([1, 2, 3], n=2), "only 2 units"),
        (lambda: wc.LifeData.renewal([[2, 3]], end=4), "position 1"),
        (lambda: wc.LifeData.grouped([2, 1], [1, 1]), "must rise"),
        (lambda: wc.ProgressiveTypeII(10, [1, 1]), "do not add up"),
        (lambda: wc.impose(wc.example("generator_fans"), wc.TypeII(70, 5)), "only on complete"),
        (lambda: wc.impose(TWENTY, wc.TypeII(10, 5)), "Make them equal"),
        (lambda: wc.impose(TWENTY, wc.Renewal(10, 100)), "run out"),
    ],
)
def test_bad_data_name_the_cause(make, message):
    with pytest.raises(wc.DataError, match=message):
        make()


def test_imposed_schemes_equal_declared_ones():
    assert rows(wc.impose(TWENTY, wc.TypeI(20, 3.5))) == rows(
        wc.LifeData.type_i([1, 2, 3], 20, 3.5)
    )
    assert rows(wc.impose(TWENTY, wc.TypeII(20, 3))) == rows(wc.LifeData.type_ii([1, 2, 3], 20))
    assert rows(wc.impose(TWENTY, wc.Grouped(20, [3, 9]))) == rows(
        wc.LifeData.grouped([3, 9], [3, 6], 11)
    )
    assert wc.impose(TWENTY, wc.TypeII(20, 3)).unit == "hours"


def test_each_unit_can_have_its_own_end():
    data = wc.impose(wc.LifeData([1, 5, 9]), wc.TypeI(3, [2, 4, 10]))
    assert rows(data) == [(1, 1, 1), (4, INF, 1), (9, 9, 1)]


def run(plan, replicates=4000):
    rng = np.random.default_rng(3)
    return plan.run(rng.standard_exponential, replicates, rng)


def test_progressive_spacings_are_independent_exponentials():
    spacings = np.diff(run(wc.ProgressiveTypeII(10, [3, 0, 4])).exact.time, prepend=0) * [10, 6, 5]
    assert all(stats.kstest(column, "expon").pvalue > 1e-3 for column in spacings.T)


def test_replacement_of_exponential_units_is_a_poisson_process():
    tally = run(wc.Renewal(3, 2.0))
    exposure = sum((block.time * block.count).sum(axis=1) for block in (tally.exact, tally.running))
    assert_allclose(exposure, 6)
    assert tally.failures.mean() == pytest.approx(6, abs=0.15)
    assert tally.failures.var() == pytest.approx(6, abs=0.5)


@pytest.mark.slow
def test_importing_the_package_loads_no_dashboard_library():
    code = "import sys, weibull_core; print({'streamlit', 'plotly'} & set(sys.modules))"
    assert (
        subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).strip()
        == "set()"
    )
