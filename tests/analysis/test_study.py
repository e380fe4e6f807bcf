"""A study's statistics against closed forms and the beta-Weibull paper."""

import tracemalloc

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import weibull_core as wc
from weibull_core.analysis.simulating.sampling import SCHEMES, plan_for, sample
from weibull_core.features.simulate.results import sample_plan, sample_table
from weibull_core.features.simulate.settings import SimulationSettings
from weibull_core.notes import codes
from weibull_core.reading.typed import number_list

WEIBULL = wc.distribution("weibull", scale=100, shape=2)


def within(table, name, expected, errors=4):
    assert abs(table[name] - expected) < errors * table[f"{name}_se"]


@pytest.mark.parametrize("plan", [wc.TypeII(25, 12), wc.ProgressiveTypeII(24, [1] * 12)])
def test_exponential_rate_has_its_inverse_gamma_law(plan):
    rate, r, count = 0.02, 12, 4000
    study = wc.study(wc.distribution("exponential", rate=rate), plan, replicates=count)
    law, row = stats.invgamma(r, scale=r * rate), study.summary.loc["rate"]
    bias = law.mean() - rate
    mse = law.var() + bias**2
    for name, expected in {
        "bias": bias,
        "relative_bias": bias / rate,
        "variance": law.var(),
        "mse": mse,
        "relative_mse": mse / rate**2,
        "relative_rmse": mse**0.5 / rate,
    }.items():
        within(row, name, expected)
    assert row["bias_se"] == pytest.approx(law.std() / count**0.5, rel=0.1)
    reach = stats.norm.ppf(0.975) / r**0.5
    within(row, "wald_coverage", np.diff(law.cdf(rate * np.exp([-reach, reach])))[0])
    within(row, "symmetric_coverage", np.diff(law.cdf(rate / (1 + np.array([reach, -reach]))))[0])

    matrices = study.covariances.loc["rate", "rate"]
    within(matrices, "empirical", law.var())
    within(matrices, "asymptotic", rate**2 / (r + 1))
    within(matrices, "fisher", rate**2 / r)
    hazard = study.hazard([5.0]).iloc[0]
    assert list(hazard) == pytest.approx([rate, row["mean"], row["bias_se"]])


@pytest.mark.slow
def test_simulation_errors_match_the_spread_between_seeds():
    studies = [wc.study(WEIBULL, wc.Complete(25), replicates=150, seed=s) for s in range(40)]
    figures = pd.DataFrame(
        [
            {**s.summary.loc["shape"], **s.covariances.loc["shape", "scale"]}
            | dict(s.hazard([150]).iloc[0])
            for s in studies
        ]
    )
    for error in figures.filter(like="_se"):
        spread = figures[error.removesuffix("_se")].std()
        assert figures[error].mean() == pytest.approx(spread, rel=0.4), error


def test_weibull_fisher_information_has_its_closed_form():
    matrices = wc.study(WEIBULL, wc.Complete(40), replicates=1000).covariances
    shape = 6 / np.pi**2
    within(matrices.loc["shape", "shape"], "fisher", shape * 2**2 / 40)
    scale = 1 + shape * (1 - np.euler_gamma) ** 2
    within(matrices.loc["scale", "scale"], "fisher", scale * 50**2 / 40)


def test_a_cell_of_mahmoud_and_mandouh():
    truth = wc.distribution("beta_weibull", a=1.5, b=0.5, c=1.5, lam=0.5)
    study = wc.study(truth, wc.TypeII(100, 80), known=("b", "lam"), replicates=2000)
    within(study.summary.loc["c"], "mse", 0.0134)
    within(study.summary.loc["a"], "mse", 0.0384)
    printed = [0.0341, -0.0025, -0.0025, 0.0117]
    np.testing.assert_allclose(study.covariances["asymptotic"], printed, rtol=0.04)
    assert study.notes == ()


def test_replicates_without_an_estimate_are_counted():
    study = wc.study(WEIBULL, wc.TypeI(5, 40), known="shape", replicates=2000)
    none = study.outcomes["no_estimate"]
    assert stats.binomtest(none, 2000, WEIBULL.sf(40) ** 5).pvalue > 1e-3
    assert study.summary.loc["scale", "used"] == 2000 - none
    assert study.estimates["scale"].isna().sum() == none
    (note,) = (note for note in study.notes if note.code == "no_estimate_replicates")
    assert f"{none:,}" in note


def test_a_truth_on_its_bound_is_met_about_half_the_time():
    truth = wc.distribution("linear_failure_rate", alpha=1, beta=0)
    study = wc.study(truth, wc.Complete(200), replicates=200)
    assert 70 < study.outcomes["boundary"] < 120
    assert study.summary.loc["beta", "used"] == 200
    assert np.isnan(study.summary.loc["beta", "relative_bias"])


def test_a_study_with_no_estimate_at_all_still_reports():
    study = wc.study(WEIBULL, wc.TypeI(3, 1e-3), replicates=10)
    assert study.outcomes["no_estimate"] == 10
    assert study.summary["mse"].isna().all()
    assert study.covariances["empirical"].isna().all()
    assert study.hazard([1.0])["at_mean"].isna().all()


def test_a_heavy_tail_is_flagged():
    tiny = wc.study(WEIBULL, wc.Complete(3), replicates=500)
    assert "shape" in tiny.ruled_by_outliers
    assert "ruled_by_outliers" in codes(tiny.notes)


@pytest.mark.parametrize("model", wc.MODELS)
def test_every_model_can_be_studied(model):
    values = {p.name: p.slider[1] for p in wc.MODELS[model].parameters}
    truth = wc.distribution(model, **values)
    study = wc.study(
        truth, wc.TypeII(200, int(180 * truth.cdf(1e300) ** 1.4)), list(values)[1:], 20
    )
    within(study.summary.iloc[0], "bias", 0)


def test_a_cell_of_a_grid_is_the_study_of_its_plan():
    grid = wc.study_grid(WEIBULL, "type_ii", [30, 10], [0.5, 1], replicates=50, seed=3)
    alone = wc.study(WEIBULL, wc.TypeII(30, 15), replicates=50, seed=3)
    pd.testing.assert_frame_equal(grid.summary.loc[30, 0.5], alone.summary)
    assert list(grid.outcomes.index) == [(10, 0.5), (10, 1), (30, 0.5), (30, 1)]
    flat = grid.to_frame().set_index(["n", "observed", "parameter"])
    entry = alone.covariances.loc[("scale", "shape"), "empirical"]
    assert flat.loc[(30, 0.5, "scale"), "empirical_cov_shape"] == entry


def test_chunks_do_not_repeat_each_other_and_memory_stays_bounded():
    def peak(replicates):
        tracemalloc.start()
        study = wc.study(WEIBULL, wc.Complete(60), "shape", replicates)
        used = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert study.estimates["scale"].nunique() == replicates
        return used

    # One sample alone takes 480 bytes.
    assert (peak(6000) - peak(2000)) / 4000 < 100


@pytest.mark.parametrize("scheme", ["type_i", "type_ii", "progressive", "grouped"])
def test_a_plan_observes_the_share_that_was_asked_for(scheme):
    data = sample(WEIBULL, plan_for(WEIBULL, scheme, 2000, 0.3))
    assert data.units == 2000
    assert data.failures == pytest.approx(600, abs=80)


@pytest.mark.parametrize(
    ("choices", "plan"),
    [
        ({"scheme": "complete"}, wc.Complete(5)),
        ({"scheme": "type_ii"}, wc.TypeII(5, 4)),
        ({"scheme": "type_ii", "failures": 2}, wc.TypeII(5, 2)),
        ({"scheme": "type_i"}, wc.TypeI(5, 127)),
        ({"scheme": "renewal", "end": 300.0}, wc.Renewal(5, 300)),
        ({"scheme": "progressive", "removals": "2, 0, 0"}, wc.ProgressiveTypeII(5, [2, 0, 0])),
        ({"scheme": "grouped", "inspection_times": "50 75"}, wc.Grouped(5, [50, 75])),
    ],
)
def test_a_sample_follows_the_plan_that_was_typed(choices, plan):
    assert sample_plan(WEIBULL, SimulationSettings(units=5, **choices)) == plan


@settings(max_examples=20)
@given(st.sampled_from(list(SCHEMES)), st.integers(5, 60), st.floats(0.2, 0.95), st.integers(0, 99))
def test_a_downloaded_sample_reads_back(scheme, n, share, seed):
    plan = plan_for(WEIBULL, scheme, n, 1 if scheme == "complete" else share)
    data = sample(WEIBULL, plan, seed, "hours")
    again = wc.read(sample_table(data).to_csv(index=False).encode())
    np.testing.assert_allclose(again.to_frame(), data.to_frame(), rtol=1e-14)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"known": ("scale", "shape")}, "Every parameter is known"),
        ({"known": "rate"}, "no parameter 'rate'"),
        ({"replicates": 1}, "number of replicates"),
        ({"seed": -1}, "seed"),
        ({"level": 95}, "level"),
        ({"plan": 50}, "Pass a test plan"),
        ({"truth": "weibull"}, "Pass one distribution"),
        ({"executor": 4}, "concurrent.futures"),
        ({"plan": wc.Renewal(1000, 1e9)}, "earlier end"),
        ({"truth": wc.distribution("weibull", scale=1, shape=1e-3)}, "less extreme"),
        ({"truth": wc.distribution("weibull_3p", scale=1, shape=2, location=-1)}, "negative"),
    ],
)
def test_bad_input_names_its_cause(changes, message):
    with pytest.raises(wc.DataError, match=message):
        wc.study(**{"truth": WEIBULL, "plan": wc.Complete(10)} | changes)


@pytest.mark.parametrize("text", ["20, 50, 100", "20,50,100", "20 50;100", "20%, 50%, 1e2,"])
def test_lists_are_read_as_typed(text):
    assert number_list(text, "sizes") == [20, 50, 100]


@pytest.mark.parametrize("text", ["1,500", "1,500,000", "10, 2,5", "ten", "", "nan", "5, inf"])
def test_unclear_lists_are_refused(text):
    with pytest.raises(wc.DataError, match="sizes"):
        number_list(text, "sizes")
