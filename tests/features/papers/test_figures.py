"""Our side of each comparison, against figures recomputed by quadrature and plain optimisers."""

from functools import cache

import pytest
from pytest import approx
from scipy import stats

import weibull_core as wc
from weibull_core.features.papers.paper import printed
from weibull_core.features.papers.results import analysis
from weibull_core.features.papers.settings import PAPERS
from weibull_core.reports.blocks import cell_value


@cache
def tables(name):
    return [table for table, _ in PAPERS[name].compare(analysis(PAPERS[name]))]


def cells(table, heading):
    return [row[table.columns.index(heading)] for row in table.rows]


def column(table, heading):
    return list(map(cell_value, cells(table, heading)))


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("gasmi_berzig", wc.impose(wc.example("aarset_devices"), wc.TypeI(50, 26.4))),
        ("shaban_boudrissa", wc.example("ball_bearings")),
        ("ramakrishnan_viswanathan", wc.example("three_parameter_sample")),
        ("zaindin", wc.example("cracked_parts")),
    ],
)
def test_a_papers_data_are_those_of_the_example(name, data):
    opened = analysis(PAPERS[name]).data
    assert (opened.digest, opened.plan, opened.unit) == (data.digest, data.plan, data.unit)


def test_a_printed_figure_keeps_its_digits():
    shown = [printed(text).text for text in ("0.4110", "-8.058e-4", "1.250e-3")]
    assert shown == ["0.4110", "−8.058×10⁻⁴", "0.001250"]


@pytest.mark.slow
def test_gasmi_and_berzig():
    estimates, quality, samples = tables("gasmi_berzig")
    weibull, rate = [0.0775102, 0.557333], 0.0194732
    right = [0, *weibull, *weibull, rate, 0, rate, 7.9052e-4]
    assert column(estimates, "Ours") == approx(right, rel=1e-5)
    heights = [-89.3193, -89.3193, -93.8356, -93.8356, -117.5472]
    assert column(quality, "ln L at ours") == approx(heights, abs=1e-4)
    assert column(quality, "ln L at printed")[0] == approx(-91.0986, abs=1e-4)
    assert column(quality, "MSD, ours")[3] == approx(0.007825, abs=1e-6)
    assert column(quality, "Ours, their way")[3] == approx(0.2265, abs=1e-4)
    right = [0.448569, 0.451924, 0.575016, 2.59333, 1.15078, 1.39198]
    assert column(samples, "Ours") == approx(right, rel=1e-5)


@pytest.mark.slow
def test_shaban_and_boudrissa():
    reliability, variances, estimates, ordinary = tables("shaban_boudrissa")
    right = {
        "MLE": ([0.99286, 0.69965, 0.20826], [3.513e-5, 6.195e-3, 4.625e-3]),
        "Bayes": ([0.99011, 0.69776, 0.22206], [7.57e-5, 5.93e-3, 4.77e-3]),
        "Lindley": ([0.99036, 0.69756, 0.22234], [2.889e-5, 6.191e-3, 4.426e-3]),
    }
    for method, (values, spreads) in right.items():
        found = [column(table, f"{method}, ours") for table in (reliability, variances)]
        assert [found[0][row] for row in (0, 3, 5)] == approx(values, abs=1e-4)
        assert [found[1][row] for row in (0, 3, 5)] == approx(spreads, rel=5e-3)
        for table in (reliability, ordinary):
            theirs = approx(column(table, f"{method}, printed"), abs=0.006)
            assert (column(table, f"{method}, ours") == theirs) == (method != "Bayes")
    right = [1.562329e-3, 1.597147, 5.4798e-6, 0.097414, -7.2626e-4, 0.13815]
    assert column(estimates, "Ours") == approx(right, rel=2e-4)


def test_ramakrishnan_and_viswanathan():
    likelihood, trials, jiang_murthy, reliability = tables("ramakrishnan_viswanathan")
    for table in (likelihood, trials):
        for name in ("Scale", "Shape"):
            theirs = column(table, f"{name}, printed")
            assert column(table, f"{name}, ours") == approx(theirs, abs=0.01)
    assert list(map(cell_value, likelihood.rows[0][-3:])) == approx(
        [19.2837, 25.0878, 2.16963], rel=1e-5
    )
    assert column(trials, "Location, ours") == approx([13.4515, 11.6389, 8.7403] * 2, abs=1e-4)
    assert column(jiang_murthy, "Ours") == approx([20.063, 25.044, 2.0478], rel=2e-5)
    for first in ("First 20", "First 15"):
        theirs = column(reliability, f"{first}, printed")
        assert column(reliability, f"{first}, ours") == approx(theirs, abs=5e-4)
    for whose, scale in (("printed", 27.17), ("ours", 29.178)):
        curve = stats.weibull_min(3.1253, 14, scale).sf(column(reliability, "t"))
        assert column(reliability, f"First 10, {whose}") == approx(curve, abs=1e-4)


@pytest.mark.slow
def test_mahmoud_and_mandouh_agree_within_simulation_error_but_for_one_slip():
    mse, bias, covariance = tables("mahmoud_mandouh")
    apart = [
        (table.title, *map(cell_value, row[:2]), theirs.value)
        for table in (mse, bias, covariance)
        for row in table.rows
        for theirs, ours in zip(row[2::2], row[3::2], strict=True)
        # Their error is that of five times as many samples, and they print four decimals.
        if abs(theirs.value - ours.value) > 3 * ours.error * 1.2**0.5 + 5e-5
    ]
    assert apart == [(mse.title, 30, 0.9, 0.4110)]
    assert [len(table.rows) for table in (mse, bias, covariance)] == [10] * 3
    found = list(map(cell_value, covariance.rows[3]))
    assert found[:2] == [100, 0.8]
    assert found[3::2] == approx([0.0117, 0.0341, -0.0025], rel=0.03)


@pytest.mark.slow
def test_zaindin():
    bayes, generalized, modified = tables("zaindin")
    right = {
        "Mean, ours": [0.017299, 0.03373, 0.04861, 1.5179],
        "Risk, ours": [3.053e-6, 3.077e-4, 4.156e-4, 0.01104],
        "Our 95% lower": [0.01388, 0.00554, 0.01042, 1.2758],
        "Our 95% upper": [0.02074, 0.07151, 0.08798, 1.6724],
    }
    for heading, share in (("Mean, ours", 2e-3), ("Risk, ours", 0.015)):
        assert column(bayes, heading) == approx(right[heading], rel=share)
    # A limit's numerical error goes with the posterior's spread, not with the limit's own size.
    for heading in ("Our 95% lower", "Our 95% upper"):
        rows = zip(column(bayes, heading), right[heading], right["Risk, ours"], strict=True)
        assert max(abs(found - value) / risk**0.5 for found, value, risk in rows) < 0.03
    assert column(generalized, "Ours")[:4] == approx([0.023574, 0.16536, 0, 2.6835], rel=1e-3)
    assert column(modified, "Ours")[:3] == approx([1.2929e-3, 1.1286e-3, 1.5672], rel=1e-4)
    assert column(generalized, "Ours")[-3:] == approx([-309.223, 0.0749, 0.0668], abs=2e-4)
    assert column(modified, "Ours")[-3:] == approx([-309.6512, 0.0747, 0.0749], abs=1e-4)
