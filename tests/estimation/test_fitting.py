"""Maximum likelihood: the right value, the right status, and the same answer every time."""

import pickle
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import optimize, stats

import weibull_core as wc
from tests.benchmarks import slow_search, stress
from tests.support.exact import TAILS, Exact
from tests.support.strategies import can_fail, mixed_data, typical, watched
from weibull_core.estimation import search
from weibull_core.estimation.compress import compress
from weibull_core.estimation.likelihood import Likelihood
from weibull_core.estimation.maximise import maximise
from weibull_core.estimation.starts import failures_of

INF = np.inf
FAMILIES = [name for name, model in wc.MODELS.items() if not model.pins]
FANS = wc.example("generator_fans")
every_family = pytest.mark.parametrize("model", FAMILIES)


@pytest.mark.parametrize("model", [n for n, m in wc.MODELS.items() if m.family.name in TAILS])
def test_the_likelihood_of_every_kind_of_row_matches_mpmath(model):
    truth = typical(model)
    data = mixed_data(truth, 16, seed=1)
    value = Likelihood(truth.model, data.tally)(truth.coordinates)
    assert value == pytest.approx(Exact(truth).loglik(data), rel=1e-10)


def test_a_unit_that_failed_before_its_first_look_failed_after_its_entry():
    truth = typical("weibull")
    data = wc.LifeData([0], [2], entry=[1])
    assert Likelihood(truth.model, data.tally)(truth.coordinates) == pytest.approx(
        np.log(1 - truth.sf(2) / truth.sf(1))
    )


@pytest.mark.parametrize(
    "plan",
    [
        wc.TypeI(15, 1.0),
        wc.TypeII(15, 9),
        wc.Renewal(6, 2.0),
        wc.Grouped(40, [0.4, 0.8, 1.2]),
        wc.ProgressiveTypeII(12, [2, 0, 0, 3, 0, 1]),
    ],
    ids=lambda plan: type(plan).__name__,
)
def test_a_batch_of_data_sets_equals_fitting_each(plan):
    truth, rng = typical("weibull"), np.random.default_rng(0)
    batch = plan.run(lambda size: truth.rvs(size, rng), 5, rng)
    ends = maximise(
        Likelihood(truth.model, batch), np.tile(truth.coordinates, (5, 1)), truth.model.names
    )
    each = [wc.fit(wc.LifeData(*batch.to_rows(index))) for index in range(5)]
    assert_allclose(ends.coordinates, [fit.coordinates for fit in each], atol=1e-5)
    assert_allclose(ends.loglik, [fit.loglik for fit in each], atol=1e-8)


def test_the_fans_match_scipy_and_the_criteria_their_formulas():
    lives = stats.CensoredData(FANS.lower[FANS.is_exact], right=FANS.lower[FANS.is_running])
    shape, _, scale = stats.weibull_min.fit(lives, floc=0)
    fit = wc.fit(FANS)
    assert fit.params == pytest.approx({"scale": scale, "shape": shape}, rel=1e-4)
    deviance = -2 * fit.loglik
    assert (fit.aic, fit.aicc, fit.bic) == pytest.approx(
        (deviance + 4, deviance + 4 + 12 / 67, deviance + 2 * np.log(70))
    )


@pytest.mark.parametrize(
    "model",
    [
        "weibull",
        "lognormal",
        "loglogistic",
        "length_biased_weibull",
        "exponentiated_weibull",
        "weibull_3p",
    ],
)
def test_the_information_is_the_hessian_in_the_parameters(model):
    data = wc.example("ball_bearings")
    fit = wc.fit(data, model)
    values = np.array(list(fit.params.values()))

    def loglik(at):
        return (
            wc.distribution(model, **dict(zip(fit.params, at, strict=True)))
            .logpdf(data.lower)
            .sum()
        )

    steps = np.diag(1e-4 * values)
    hessian = [
        [
            (
                loglik(values + a + b)
                - loglik(values + a - b)
                - loglik(values - a + b)
                + loglik(values - a - b)
            )
            / (4 * a.sum() * b.sum())
            for b in steps
        ]
        for a in steps
    ]
    size = np.sqrt(np.outer(np.diag(hessian), np.diag(hessian)))
    assert_allclose(fit.information / size, -np.array(hessian) / size, atol=1e-5)
    assert_allclose(
        fit.covariance @ fit.information * values / values[:, None], np.eye(len(values)), atol=1e-7
    )
    assert_allclose(np.diag(fit.correlation), 1)


@pytest.mark.slow
@every_family
def test_units_order_and_counts_change_nothing(model):
    data = mixed_data(stress.SHAPES["bathtub"], 40, seed=4)
    base = wc.fit(data, model)
    order = np.random.default_rng(0).permutation(np.repeat(np.arange(len(data)), data.count))
    expanded = wc.fit(
        wc.LifeData(data.lower[order], data.upper[order], entry=data.entry[order]), model
    )
    assert (expanded.params, expanded.loglik, expanded.notes) == (
        base.params,
        base.loglik,
        base.notes,
    )
    for factor in (1e-6, 1e6):
        fit = wc.fit(
            data.replace(
                lower=data.lower * factor, upper=data.upper * factor, entry=data.entry * factor
            ),
            model,
        )
        assert (fit.status, len(fit.notes)) == (base.status, len(base.notes))
        assert fit.loglik + data.count[data.is_exact].sum() * np.log(factor) == pytest.approx(
            base.loglik, abs=1e-4
        )
        assert fit.distribution.ppf(0.1) / factor == pytest.approx(
            base.distribution.ppf(0.1), rel=1e-3
        )


@pytest.mark.slow
@every_family
def test_fixing_parameters_at_their_estimates_keeps_the_maximum(model):
    truth = typical(model)
    data = watched(1000 * truth.rvs(80, random_state=3), 1000 * truth.ppf(0.9 * can_fail(truth)))
    fit = wc.fit(data, model)
    names = [name for name, value in fit.params.items() if 1e-300 < abs(value) < INF]
    for held in [*combinations(names, 1), *combinations(names, len(names) - 1), names]:
        again = wc.fit(data, model, fixed={name: fit.params[name] for name in held})
        assert again.loglik >= fit.loglik - 1e-4, held
        assert again.fixed == {name: fit.params[name] for name in held}


def test_a_fixed_value_far_from_the_data_still_gives_the_conditional_maximum():
    for fixed in ({"scale": 10.0}, {"scale": 1e9}, {"shape": 40.0}):
        fit = wc.fit(FANS, "loglogistic", fixed=fixed)
        (name,) = fit.free

        def cost(log, name=name, fixed=fixed):
            d = wc.distribution("loglogistic", **fixed, **{name: np.exp(log)})
            return (
                -d.logpdf(FANS.lower[FANS.is_exact]).sum()
                - d.logsf(FANS.lower[FANS.is_running]).sum()
            )

        assert fit.loglik == pytest.approx(
            -optimize.minimize_scalar(cost, bounds=(-9, 14)).fun, abs=1e-5
        )


def hard_data():
    rng = np.random.default_rng(8)
    rare = wc.LifeData(
        [30, 900, 2500, 4100, 7000, 5000, 9000],
        [30, 900, 2500, 4100, 7000, INF, INF],
        [1, 1, 1, 1, 1, 12_000, 10_911],
    )
    decades = 10.0 ** np.arange(-4, 7, 2)
    return {
        "five in 22,916": rare,
        "shape 0.2": wc.LifeData(1e4 * rng.weibull(0.2, 40)),
        "shape 200": wc.LifeData(1e6 * rng.weibull(200, 40)),
        "ties": wc.LifeData(np.ceil(3 * rng.weibull(2, 500))),
        "decades": wc.LifeData.grouped(decades, [2, 5, 11, 20, 14, 6], survivors=3),
        "a billion units": wc.LifeData.grouped(
            [1, 2, 3, 4, 5], [10**6 * k for k in (4, 11, 20, 26, 35)], 10**9
        ),
    }


@pytest.mark.slow
@pytest.mark.parametrize("name", hard_data())
def test_hard_data_fit_and_no_model_is_below_its_sub_models(name):
    data = hard_data()[name]
    fits = {model: wc.fit(data, model) for model in wc.MODELS}
    for model in FAMILIES:
        assert np.isfinite([fits[model].loglik, *fits[model].standard_errors.values()]).all()
        for sub in wc.MODELS[model].family.sub_models:
            assert fits[model].loglik > fits[sub.name].loglik - 1e-3, (model, sub.name)
    assert fits["weibull"].status == "converged"


@pytest.mark.slow
@pytest.mark.parametrize("model", slow_search.BOXES)
def test_the_search_matches_a_slow_independent_one(model):
    for index in (4, 9):
        data = stress.sample(index)
        slow = slow_search.best_loglik(model, data, starts=4)
        assert slow < wc.fit(data, model).loglik + 0.01
    assert slow > -INF


@pytest.mark.slow
@pytest.mark.parametrize(
    "last", [[10.0], [10.0, 10.001], [10.0] * 4], ids=["one", "close pair", "ties"]
)
@pytest.mark.parametrize("model", ["modified_weibull", "new_generalized_weibull", "beta_weibull"])
def test_a_spike_on_the_last_failures_is_never_chosen(model, last):
    fit = wc.fit(wc.LifeData([*stats.expon.ppf(np.arange(1, 25) / 25, scale=2), *last]), model)
    for each in (fit, *fit.other_maxima):
        assert each.distribution.pdf(10.0) < 0.5


def test_with_only_a_spike_the_best_sub_model_is_returned():
    data = wc.LifeData([500, 600, 700, 800])
    fit, weibull = wc.fit(data, "weibull_3p"), wc.fit(data)
    assert (fit.status, fit.pinned) == ("unbounded", ("location",))
    assert fit.params == pytest.approx({**weibull.params, "location": 0}, rel=1e-5)
    assert_allclose(fit.covariance, weibull.covariance, rtol=1e-4)
    assert "Weibull model (location = 0)" in fit.notes[0]


def test_a_negative_location_is_offered_and_matches_scipy():
    lives = stats.weibull_min(6, -30, 100).ppf(np.arange(0.5, 40) / 40)
    at_zero = wc.fit(wc.LifeData(lives), "weibull_3p")
    assert (at_zero.status, at_zero.params["location"]) == ("boundary", 0)
    assert any("negative location would fit better" in note for note in at_zero.notes)
    free = wc.fit(wc.LifeData(lives), "weibull_3p", negative_location=True)
    shape, location, scale = stats.weibull_min.fit(lives, 6, loc=-30, scale=100)
    assert free.params == pytest.approx(
        {"scale": scale, "shape": shape, "location": location}, rel=1e-3
    )


def test_a_limit_reaches_the_family_that_it_tends_to():
    lives = stats.invweibull(2, scale=5).rvs(60, random_state=1) ** 1.0
    lives[lives > np.median(lives)] **= 1.3
    fit = wc.fit(wc.LifeData(lives), "exponentiated_weibull")
    frechet = stats.invweibull.logpdf(lives, *stats.invweibull.fit(lives, floc=0)).sum()
    assert (fit.status, fit.covariance) == ("limit", None)
    assert frechet - 0.02 < fit.loglik <= frechet


@pytest.mark.parametrize(
    ("data", "model", "fixed", "message"),
    [
        (wc.LifeData([5, 6], INF), "exponential", None, "No unit has failed"),
        (wc.LifeData([10, 10, 10]), "weibull", None, "All 3 failures are at 10.*Fix the shape"),
        (wc.LifeData([10, 10]), "lognormal", None, "spread of lives"),
        (wc.LifeData([90, 40], [90, INF]), "weibull", None, "The only failure"),
        (wc.LifeData([1], [10]), "weibull", None, "spread of lives"),
        (wc.LifeData.grouped([5], [3], 7), "weibull", None, "spread of lives"),
        (wc.LifeData([0, 0], [3, 5]), "exponential", None, "first inspection"),
        (wc.LifeData([1, 2]), "beta_weibull", None, "at most 2 parameters"),
        (wc.LifeData.grouped([1, 2], [3, 4], 5), "modified_weibull", None, "at most 2 parameters"),
        (wc.LifeData([1, 2, 3]), "weibull_3p", {"location": 1}, "Fix it below"),
    ],
)
def test_impossible_fits_say_what_would_work(data, model, fixed, message):
    with pytest.raises(wc.FitError, match=message):
        wc.fit(data, model, fixed=fixed)


def test_a_fixed_shape_rescues_identical_failures():
    assert wc.fit(wc.LifeData([10, 10, 10]), fixed={"shape": 2}).params["scale"] == pytest.approx(
        10
    )


@pytest.mark.slow
@settings(max_examples=60)
@given(
    st.sampled_from(sorted(wc.MODELS)),
    st.lists(
        st.tuples(
            st.sampled_from([0.0, 1e-3, 1, 1.0001, 2, 3, 50, 1e5]),
            st.sampled_from([1, 1, 1, 1.5, INF]),
            st.sampled_from([0, 1, 2, 10**6]),
            st.booleans(),
        ),
        min_size=1,
        max_size=7,
    ),
)
def test_any_small_table_gives_a_true_likelihood_or_a_message(model, rows):
    lower = [time for time, *_ in rows]
    upper = [INF if factor == INF else time * factor or 2.0 for time, factor, *_ in rows]
    try:
        data = wc.LifeData(
            lower, upper, [row[2] for row in rows], [row[0] * row[3] / 2 for row in rows]
        )
        fit = wc.fit(data, model)
    except (wc.DataError, wc.FitError) as error:
        assert str(error).endswith(".")
        return
    assert fit.loglik == pytest.approx(fit.likelihood(fit.coordinates), rel=1e-6, abs=1e-3)
    assert (fit.covariance is None) == (fit.status == "limit") or fit.status == "unbounded"
    assert fit.status == "converged" or fit.notes


@pytest.mark.parametrize("model", ["lognormal", "modified_weibull", "weibull_3p"])
def test_large_data_are_finished_on_every_row(model, monkeypatch):
    data = mixed_data(
        typical("weibull_3p" if model == "weibull_3p" else "modified_weibull"), 4000, seed=2
    )
    assert compress(data.tally, 1024).rows < data.tally.rows
    fit = wc.fit(data, model)
    monkeypatch.setattr(search, "_MEDIUM_BINS", 10**6)
    plain = wc.fit(data, model)
    assert (fit.status, fit.loglik) == (plain.status, pytest.approx(plain.loglik, abs=1e-5))


def test_a_fit_is_immutable_and_can_be_sent_to_another_process():
    fit = wc.fit(FANS, "modified_weibull")
    fit.params["gamma"] = 9
    table = fit.covariance
    table.iloc[0, 0] = 9
    copy = pickle.loads(pickle.dumps(fit))
    assert copy.params["gamma"] == pytest.approx(1.058, abs=1e-3)
    assert copy.covariance.iloc[0, 0] < 1


@every_family
def test_with_everything_fixed_no_failure_is_needed(model):
    truth = typical(model)
    fit = wc.fit(wc.LifeData([1], INF, 22), model, fixed=truth.params)
    assert fit.loglik == pytest.approx(22 * truth.logsf(1))


@pytest.mark.parametrize("model", ["modified_weibull", "new_generalized_weibull"])
def test_a_shelf_with_an_idle_exponent_is_not_listed_as_a_maximum(model):
    assert all(other.coordinates[1] > -INF for other in wc.fit(FANS, model).other_maxima)


def test_a_wall_at_the_end_of_the_data_is_pointed_out_but_a_tight_weibull_is_not():
    def warns(data):
        return any("ends in a wall" in note for note in wc.fit(data, "modified_weibull").notes)

    assert warns(wc.example("glass_capacitors"))
    assert not warns(hard_data()["shape 200"])


@pytest.mark.parametrize("model", ["modified_weibull", "new_generalized_weibull", "beta_weibull"])
def test_a_spike_too_steep_for_floats_is_still_a_spike(model):
    fit = wc.fit(wc.example("ball_bearings"), model)
    (spike,) = fit.model.family.spikes
    points = np.tile(fit.coordinates, (4, 1))
    points[:, fit.model.index(spike.parameter)] = [30, 36, 45, 60]
    failures = failures_of(fit.likelihood)
    assert fit.model.family.is_spike(fit.model.to_point(points), failures, fit.model.names).all()
    assert fit.loglik < -112
