"""Regressions against SciPy's densities, the general optimiser and their own invariances."""

import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

import weibull_core as wc
from tests.support import accelerated as alt
from tests.support.accelerated import TERMS, USE
from weibull_core.analysis.comparing.groups import GROUP_MODELS
from weibull_core.estimation.regression_groups import common_shape
from weibull_core.estimation.regression_rows import LAWS
from weibull_core.inference.regression_roots import RegressionSamples
from weibull_core.inference.resampling import resample
from weibull_core.inference.simulated_roots import SimulatedRoots
from weibull_core.inference.stress_targets import LifeAlongStress
from weibull_core.inference.targets import ParameterValue
from weibull_core.models.usual_terms import temperature_unit, usual_terms
from weibull_core.notes import codes

DATA = alt.two_stresses()


def with_columns(data, **columns):
    return data.replace(covariates=data.covariates.assign(**columns))


@pytest.mark.parametrize("model", alt.SCIPY)
def test_every_kind_of_row_gives_the_maximum_of_scipys_likelihood(model):
    data = alt.every_kind_of_row()
    fit = wc.regress(data, TERMS, USE, model)
    function = alt.scipy_loglik(data, model, alt.x_of(data))
    assert function(fit.coordinates) == pytest.approx(fit.loglik, abs=1e-8)
    slope = optimize.approx_fprime(fit.coordinates, function, 1e-8)
    assert slope @ fit.coordinate_covariance @ slope < 1e-6


@pytest.mark.parametrize("model", LAWS)
@settings(max_examples=5)
@given(seed=st.integers(0, 10**6), held=st.booleans())
def test_the_fast_path_is_the_general_one(model, seed, held):
    data, fixed = alt.every_kind_of_row(seed), {"volts": -1.0} if held else {}
    fast = wc.regress(data, TERMS, USE, model, fixed=fixed)
    general = wc.fit(data, fast.model, fixed)
    assert (fast.status, fast.varied) == (general.status, general.varied)
    assert fast.loglik == pytest.approx(general.loglik, abs=1e-7)
    assert fast.coordinates == pytest.approx(general.coordinates, abs=1e-4)
    assert fast.coordinate_covariance == pytest.approx(general.coordinate_covariance, 1e-3, 1e-7)


@pytest.mark.parametrize("model, fixed", [("weibull", {"shape": 3}), ("lognormal", {"sigma": 2})])
def test_a_fixed_shape_is_held(model, fixed):
    fast = wc.regress(DATA, TERMS, USE, model, fixed=fixed)
    general = wc.fit(DATA, fast.model, fixed)
    assert fast.fixed == fixed
    assert fast.coordinates == pytest.approx(general.coordinates, abs=1e-4)
    assert fast.standard_errors == pytest.approx(general.standard_errors, 1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("model", [name for name in wc.MODELS if name not in LAWS])
def test_any_family_is_stretched_in_time_and_beats_the_stress_taken_as_known(model):
    fit = wc.regress(DATA, TERMS, USE, model)
    factors = fit.coordinates[-2:] @ alt.x_of(DATA)
    if model != "weibull_3p":
        life = wc.Distribution(wc.MODELS[model], fit.coordinates[:-2])
    else:
        scale, shape, threshold = np.exp(fit.coordinates[:3])
        life = stats.weibull_min(shape, threshold, scale)
    assert alt.loglik(DATA, life, factors) == pytest.approx(fit.loglik, abs=1e-5)
    assert fit.distribution.ppf(0.1) == pytest.approx(life.ppf(0.1))
    known = alt.log_life(DATA.covariates["celsius"], DATA.covariates["volts"]).to_numpy()
    plain = wc.fit(DATA.stretched(-known), model)
    # With coefficients to line the failures up, a steep term is rightly taken for a spike.
    is_steep = any(plain.params.get(spike.parameter, 0) > 20 for spike in fit.model.family.spikes)
    if plain.status == "converged" and not is_steep:
        assert fit.loglik > plain.loglik - known @ DATA.is_exact - 1e-6


def test_eyring_squared_and_product_terms_are_as_written_out():
    data = alt.every_kind_of_row(3)
    terms = {"celsius": "eyring", "volts": "power+squared", "celsius*volts": "product"}
    fit = wc.regress(data, terms, USE)

    def x(celsius, volts):
        heat, load = alt.arrhenius(celsius), np.log(volts)
        return np.array([heat, load, load**2, heat * load]).reshape(4, -1)

    celsius, volts = data.covariates.to_numpy().T
    offset = -np.log((celsius + 273.15) / 313.15)
    function = alt.scipy_loglik(data, "weibull", x(celsius, volts) - x(40, 10), offset)
    assert function(fit.coordinates) == pytest.approx(fit.loglik, abs=1e-7)
    assert wc.fit(data, fit.model).loglik == pytest.approx(fit.loglik, abs=1e-6)
    assert list(fit.coefficients.index) == ["celsius", "volts", "volts²", "celsius × volts"]


def test_a_factor_of_exponential_lives_has_the_ratios_of_their_means():
    data = wc.LifeData([1, 3, 10, 30, 5, 7], covariates={"lot": [10, 10, 2, 2, 9, 9]})
    table = wc.regress(data, {"lot": "factor"}, model="exponential").coefficient_table(
        method="wald"
    )
    assert table["estimate"].to_dict() == pytest.approx(
        {"lot=9": np.log(6 / 20), "lot=10": np.log(2 / 20)}
    )
    assert list(table["standard_error"]) == pytest.approx([1, 1])


@settings(max_examples=15)
@given(st.integers(0, 999), st.floats(-20, 20), st.floats(-8, 8))
def test_units_order_and_counts_change_nothing(seed, log_hour, log_volt):
    data = alt.every_kind_of_row(seed, 30)
    terms = {"celsius": "arrhenius", "volts": "linear"}
    fit = wc.regress(data, terms, USE)
    rows = np.random.default_rng(seed).permutation(np.repeat(np.arange(30), data.count))
    celsius, volts = data.covariates.to_numpy()[rows].T
    other = data.select(rows).stretched(np.full(len(rows), log_hour))
    columns = {"Temp (F)": celsius * 1.8 + 32, "shape": volts * np.exp(log_volt)}
    again = wc.regress(
        other.replace(count=None, covariates=columns),
        {"Temp (F)": "arrhenius", "shape": "linear"},
        {"Temp (F)": 104, "shape": 10 * np.exp(log_volt)},
    )
    assert again.distribution.ppf(0.1) == pytest.approx(
        fit.distribution.ppf(0.1) * np.exp(log_hour), 1e-5
    )
    assert again.params["Temp (F)"] == pytest.approx(fit.params["celsius"], 1e-5)
    assert again.params["shape"] == pytest.approx(fit.params["shape"], 1e-5)


def test_a_narrow_interval_is_an_exact_failure():
    narrow = DATA.replace(upper=DATA.upper * (1 + 1e-7))
    ours, exact = (wc.regress(data, TERMS, USE) for data in (narrow, DATA))
    assert ours.params == pytest.approx(exact.params, 1e-5)
    assert ours.standard_errors == pytest.approx(exact.standard_errors, 1e-4)


def test_use_is_by_default_the_mildest_condition_and_at_moves_it():
    fit = wc.regress(DATA, TERMS)
    assert fit.use == {"celsius": 80, "volts": 15}
    assert wc.regress(DATA, TERMS, {"volts": 5}).use == {"celsius": 80, "volts": 5}
    moved = fit.at({"celsius": 40})
    assert moved.use == {"celsius": 40, "volts": 15}
    factor = wc.AccelerationFactor({"celsius": 80})
    assert factor.value(moved.distribution) == pytest.approx(
        moved.params["scale"] / fit.params["scale"]
    )
    rise = alt.arrhenius(40) - alt.arrhenius(80)
    energies = np.array(wc.interval(moved, "celsius"))
    assert wc.interval(moved, factor) == pytest.approx(np.exp(rise * energies), 2e-3)


def test_a_profile_bound_is_where_the_held_fit_has_dropped():
    fit = wc.regress(DATA, TERMS, USE)
    for end in wc.interval(fit, "celsius"):
        held = wc.regress(DATA, TERMS, USE, fixed={"celsius": end})
        assert 2 * (fit.loglik - held.loglik) == pytest.approx(3.8415, abs=5e-3)


@pytest.mark.slow
def test_a_region_of_energy_and_shape_follows_the_held_fits():
    fit = wc.regress(DATA, TERMS, USE)
    for energy, shape in np.vstack(wc.region(fit, ("celsius", "shape")).curves)[::15]:
        held = wc.regress(DATA, TERMS, USE, fixed={"celsius": energy, "shape": shape})
        assert 2 * (fit.loglik - held.loglik) == pytest.approx(5.9915, abs=0.03)


def test_a_fit_crosses_to_another_process():
    fit = wc.regress(DATA, TERMS, USE)
    copy = pickle.loads(pickle.dumps(fit))
    assert (copy.use, copy.params) == (fit.use, fit.params)
    assert copy.likelihood(copy.coordinates) == pytest.approx(fit.loglik)


def test_residuals_are_cumulative_hazards_and_add_up_to_nothing():
    data = alt.every_kind_of_row()
    fit = wc.regress(data, TERMS, USE)
    residuals, factors = fit.residuals, np.exp(fit.coordinates[2:] @ alt.x_of(data))
    life = stats.weibull_min(fit.params["shape"], scale=fit.params["scale"] * factors)
    assert residuals["upper"].to_numpy() == pytest.approx(-life.logsf(data.upper))
    assert residuals["median"].to_numpy() == pytest.approx(life.median())
    # That is the Weibull's equation for its scale.
    assert residuals["martingale"] @ data.count == pytest.approx(0, abs=1e-4)


def test_nested_regressions_are_tested_and_others_refused():
    full, cooler = wc.regress(DATA, TERMS), wc.regress(DATA, {"celsius": "arrhenius"})
    assert wc.likelihood_ratio_test(cooler, full).statistic == pytest.approx(
        full.checks.terms["volts"].statistic
    )
    assert wc.likelihood_ratio_test(wc.fit(DATA, "exponential"), full).df == 3
    for simple in (wc.fit(DATA, "lognormal"), wc.regress(DATA, {"volts": "linear"}), full):
        with pytest.raises(wc.DataError, match="special case"):
            wc.likelihood_ratio_test(simple, full)


@pytest.mark.parametrize(
    "columns, terms, cause",
    [
        ({"celsius": np.tile([-300, 20], 30)}, TERMS, "absolute zero"),
        ({"volts": np.tile([0, 20], 30)}, TERMS, "above zero"),
        ({"volts": np.tile([np.nan, 20, 30], 20)}, TERMS, "missing in 20 rows"),
        ({"volts": 12}, TERMS, "12 in every row"),
        ({"volts": np.tile(["12", "high"], 30)}, TERMS, "'high'"),
        (
            {"amps": DATA.covariates["volts"] / 4},
            TERMS | {"amps": "power"},
            "volts and amps are coll",
        ),
        ({}, {"volts": "linear+squared"}, "collinear"),
        ({"oven": DATA.covariates["celsius"]}, {"oven": "arrhenius"}, "unit of the temperature"),
        ({}, {"watts": "power"}, "no covariate 'watts'"),
        ({}, {"volts": "cubic"}, "no term 'cubic'"),
        ({}, {"volts": "factor+squared"}, "no square"),
        ({}, {"volts": "power", ("volts", "celsius"): "product"}, "celsius has none"),
        ({}, {}, "No term"),
    ],
)
def test_a_term_that_cannot_be_used_is_explained(columns, terms, cause):
    with pytest.raises(wc.DataError, match=cause):
        wc.regress(with_columns(DATA, **columns), terms)


@pytest.mark.parametrize(
    "use", [{"celsius": -274}, {"volts": 0}, {"volts": "x"}, {"volts": np.nan}, {"amps": 1}, [40]]
)
def test_a_use_condition_is_checked(use):
    with pytest.raises(wc.DataError):
        wc.regress(DATA, TERMS, use)


def hot_failures_only():
    times, celsius = [200, 350, 420, 610, 800, 1000, 1000], [120] * 5 + [100, 80]
    upper, count = [*times[:5], np.inf, np.inf], [1] * 5 + [10, 10]
    return wc.LifeData(times, upper, count, covariates={"celsius": celsius})


def test_failures_at_one_level_give_a_one_sided_bound_and_no_life_elsewhere():
    data, terms = hot_failures_only(), {"celsius": "arrhenius"}
    with pytest.raises(wc.FitError, match=r"only at celsius = 120.*at least"):
        wc.regress(data, terms)
    there = wc.regress(data, terms, {"celsius": 120})
    alone = wc.fit(data.select(np.arange(5)))
    assert there.params == pytest.approx(alone.params | {"celsius": np.inf}, 1e-4)
    assert "no_estimate" in codes(there.notes)
    lower, upper = there.coefficients.loc["celsius", ["lower", "upper"]]
    held = wc.regress(data, terms, fixed={"celsius": lower})
    assert (2 * (alone.loglik - held.loglik), upper) == pytest.approx((2.7055, np.inf), abs=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("model", ["weibull", "lognormal", "exponential", "gamma"])
@pytest.mark.parametrize("idle", ["a", "c"])
def test_a_factor_level_without_failures_leaves_the_others_as_they_are(idle, model):
    lots = np.tile(["b", "d"], 30).astype(object)
    lots[np.flatnonzero(DATA.is_running)[:3]] = idle
    data, terms = with_columns(DATA, lot=lots), TERMS | {"lot": "factor"}
    fit = wc.regress(data, terms, USE, model)
    rest = wc.regress(data.select(lots != idle), terms, fit.use, model)
    assert (fit.status, fit.loglik) == ("boundary", pytest.approx(rest.loglik, abs=1e-3))
    for method in ("wald", "profile"):
        ours, theirs = (wc.interval(each, wc.BLife(10), method=method) for each in (fit, rest))
        assert ours == pytest.approx(theirs, 5e-3)
    with pytest.raises(wc.FitError, match=f"no unit failed at lot = {idle}"):
        fit.at({"lot": idle})


def test_failures_that_the_terms_pass_through_show_no_shape():
    data = wc.LifeData([100, 400], covariates={"volts": [20, 10]})
    with pytest.raises(wc.FitError, match="spread of lives"):
        wc.regress(data)
    assert wc.regress(data, fixed={"shape": 2}).params["volts"] == pytest.approx(-2)


@pytest.mark.slow
@settings(max_examples=60)
@given(
    st.lists(
        st.tuples(st.sampled_from([1, 2, 50]), st.integers(0, 3), st.sampled_from([1, 2, 3])),
        min_size=2,
        max_size=7,
    ),
    st.sampled_from(["weibull", "lognormal", "exponential"]),
)
def test_tiny_data_give_a_maximum_or_a_reason(rows, model):
    time, kind, volts = np.array(rows).T
    lower, upper = time * (kind != 3), time * np.choose(kind, [1, np.inf, 2, 1])
    data = wc.LifeData(lower, upper, covariates={"volts": volts})
    try:
        fit = wc.regress(data, {"volts": "power"}, model=model)
    except (wc.DataError, wc.FitError):
        return
    nearby = fit.coordinates + np.random.default_rng(0).normal(0, 0.3, (200, len(fit.coordinates)))
    assert fit.likelihood(nearby).max() < fit.loglik + 1e-6


@pytest.mark.parametrize(
    "name, unit",
    [
        *(("DegreesC", "C"), ("celsius", "C"), ("T (°C)", "C"), ("temp_c", "C"), ("℃", "C")),
        *(("Temp (K)", "K"), ("Kelvin", "K"), ("TempF", "F"), ("Oven temperature [F]", "F")),
        *(("Temperature", ""), ("Lot C", ""), ("Cycles (k)", ""), ("celsius or kelvin", "")),
    ],
)
def test_a_temperatures_unit_is_read_only_where_the_name_states_it(name, unit):
    assert temperature_unit(name) == unit


def test_names_suggest_their_usual_terms():
    expected = {
        "Temp (K)": "arrhenius",
        "Temperature": "arrhenius",
        "Volts": "power",
        "Stress (MPa)": "power",
        "Delta T (C)": "power",
        "Processing Temperature (F)": "linear",
        "Relative Humidity": "linear",
    }
    columns = dict.fromkeys([*expected, "Width"], (1, 2)) | {"Lot": ["a", "b"], "Load": [5, 5]}
    data = wc.LifeData([1, 2], covariates=pd.DataFrame(columns))
    assert usual_terms(data.covariates) == expected | {"Lot": "factor"}
    assert usual_terms(data.covariates[["Width"]]) == {"Width": "linear"}


def test_a_designed_test_keeps_its_other_settings_and_a_numbered_lot_is_a_factor():
    celsius, depth = np.repeat([30, 40, 50], 12), np.tile([40, 60, 80], 12)
    table = pd.DataFrame(
        {
            "celsius": celsius,
            "Depth": depth,
            "Lot no": np.repeat([7, 9, 7, 9, 7, 9], 6),
            "Batch size": np.tile([10, 10, 50, 50], 9),
            "Reciprocal": 1 / (celsius + 273.15),
            "Sum": depth + 2 * celsius - 20,
            "Replicate": np.tile([1, 2, 3, 4], 9),
            "Mass": np.linspace(1, 2, 36),
        }
    )
    linear = {"Depth": "linear", "Batch size": "linear"}
    assert usual_terms(table) == {"celsius": "arrhenius", "Lot no": "factor", **linear}
    assert usual_terms(table[["Lot no", "Mass"]]) == {"Lot no": "factor", "Mass": "linear"}


def complete_lognormal():
    celsius = np.repeat([80, 100, 120], 3)
    life = wc.distribution("lognormal", mu=10, sigma=0.5)
    return alt.run({"celsius": celsius}, alt.log_life(celsius), 4, life=life)


@pytest.mark.slow
def test_calibrated_bounds_on_complete_lognormal_lives_are_students():
    data = complete_lognormal()
    fit = wc.regress(data, use={"celsius": 40}, model="lognormal")
    x = alt.arrhenius(data.covariates["celsius"]) - alt.arrhenius(40)
    line = stats.linregress(x, np.log(data.lower))
    t = stats.t.ppf(0.975, 7)
    energy = (fit.coefficients.loc["celsius", ["lower", "upper"]] - line.slope) / line.stderr
    median = np.log(wc.interval(fit, wc.BLife(50), method="auto")) - line.intercept
    assert [*energy, *median / line.intercept_stderr] == pytest.approx([-t, t, -t, t], rel=0.08)


@pytest.mark.slow
@pytest.mark.parametrize(
    "model, fixed", [("weibull", {}), ("lognormal", {"volts": -1}), ("exponential", {})]
)
def test_the_fast_roots_of_simulated_tests_are_the_general_ones(model, fixed):
    data = alt.two_stresses(4, end=900)
    fit = wc.regress(data, TERMS, USE, model, fixed=fixed)
    samples = resample(data, fit.distribution, 12, np.random.default_rng(0))
    fast = RegressionSamples(fit, samples)
    targets = [*map(ParameterValue, fit.free), wc.BLife(1), wc.Reliability(9000)]
    targets += [wc.AccelerationFactor({"celsius": 90}), LifeAlongStress(wc.BLife(10), "celsius")]
    for target in targets:
        nodes = np.array([target.argument])
        general = SimulatedRoots(fit, samples, target, nodes).of(
            np.ones((len(nodes), samples.size), bool)
        )
        assert fast.signed_roots(target, nodes) == pytest.approx(general, abs=0.04)


def test_simulated_tests_keep_each_levels_stress_and_end():
    data = alt.two_stresses(end=600)
    fit = wc.regress(data, TERMS, USE)
    exact = resample(data, fit.distribution, 2000, np.random.default_rng(0)).exact
    mildest = np.isclose(exact.design[0, :, :2], alt.x_of(data)[:, 0]).all(axis=1)
    expected = 10 * fit.at({"celsius": 80, "volts": 15}).distribution.cdf(600)
    assert exact.count[:, mildest].sum(axis=1).mean() == pytest.approx(expected, abs=0.05)


@pytest.mark.parametrize("model", GROUP_MODELS)
def test_groups_of_one_shape_are_a_regression_on_a_factor(model):
    data = alt.every_kind_of_row(rows=40).replace(group=np.arange(40) // 10)
    data = data.replace(covariates={"lot": data.group})
    fit = wc.regress(data, {"lot": "factor"}, {"lot": "0"}, model)
    groups = [group.tally for group in data.by_group().values()]
    start, everyone = wc.fit(data.replace(entry=None), model).coordinates, np.ones((4, 1), bool)
    loglik, points = common_shape(wc.MODELS[model], groups, everyone, start)
    assert loglik[0] == pytest.approx(fit.loglik, abs=1e-5)
    assert points[0, 0] == pytest.approx(fit.coordinates[: len(start)], abs=5e-3)
