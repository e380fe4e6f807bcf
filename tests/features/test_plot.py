"""`plot` draws every kind of every result, and draws what the dashboard does."""

import numpy as np
import pytest

import weibull_core as wc
from tests.support.repair_logs import simulated
from weibull_core.features.explorer.results.presets import usual_values
from weibull_core.features.fit import content_curves, content_overview
from weibull_core.features.plotting import _kinds_of
from weibull_core.features.registry import FEATURES
from weibull_core.workspace.current_fit import FitSettings
from weibull_core.workspace.workspace import Origin, Workspace

LIVES = 100 * np.random.default_rng(3).weibull(2, 40)
DATA = wc.LifeData(LIVES, np.where(LIVES < 140, LIVES, np.inf), unit="hours", group=["a", "b"] * 20)
FIT = wc.fit(DATA)
TRUTH = wc.distribution("weibull", scale=100, shape=2)
SEATS = wc.example("valve_seats")
RETURNS = wc.example("simulated_warranty")
LOG = simulated(np.random.default_rng(0), 12, 4, group=["a", "b"] * 6)
CURVES = ["survival", "hazard", "density", "cumulative_hazard"]
STRESS_KINDS = ["levels", "life_stress", "residuals"]
RESULTS = {
    "data": (lambda: DATA, ["events"]),
    "fit": (lambda: FIT, ["probability", *CURVES]),
    "regression": (
        lambda: wc.regress(wc.example("capacitor_test")),
        [*STRESS_KINDS, "life_stress:celsius", "life_stress:volts", "probability", *CURVES],
    ),
    "system": (
        lambda: wc.fit_modes(DATA.replace(mode=np.where(DATA.is_running, "", DATA.group))),
        ["modes", "mode_hazards", "probability", *CURVES],
    ),
    "distribution": (lambda: TRUTH, [*CURVES, "probability"]),
    "steps": (lambda: wc.nonparametric(DATA), [*CURVES, "probability"]),
    "positions": (lambda: wc.plotting_positions(DATA), ["probability"]),
    "profile": (lambda: wc.profile_curve(FIT, "shape"), ["profile"]),
    "time on test": (lambda: wc.total_time_on_test(DATA), ["time_on_test"]),
    "weibayes": (lambda: wc.weibayes(DATA, 2), ["probability"]),
    "locations": (
        lambda: wc.compare_three_parameter(wc.example("three_parameter_sample")),
        ["residuals", "probability"],
    ),
    "region": (lambda: wc.region(FIT, ("scale", "shape")), ["region", "wald"]),
    "models": (lambda: wc.compare_models(DATA, ["weibull", "lognormal"]), ["probability", *CURVES]),
    "groups": (lambda: wc.compare_groups(DATA), ["probability", "regions"]),
    "forecast": (lambda: wc.forecast(FIT, 50, periods=2), ["cumulative", "periods"]),
    "returns": (lambda: wc.forecast_returns(wc.fit(RETURNS), 2), ["periods"]),
    "shipments": (lambda: wc.check_batches(RETURNS), ["shipments"]),
    "back-test": (lambda: wc.back_test(wc.fit(RETURNS), 1), ["periods"]),
    "spares": (lambda: wc.spares(FIT, 50), ["stock"]),
    "replacement": (lambda: wc.replacement(FIT, 1, 5), ["cost", "saving"]),
    "demonstration": (lambda: wc.demonstration(0.9, 50, shape=2, units=9), ["units", "pass"]),
    "sample size": (lambda: wc.sample_size(TRUTH, replicates=100), ["units", "estimates"]),
    "posterior": (lambda: wc.posterior(DATA), ["survival", "scale", "shape", "scale_and_shape"]),
    "log": (lambda: SEATS, ["events"]),
    "mean cumulative": (lambda: wc.mean_cumulative(SEATS), ["mean"]),
    "power law": (lambda: wc.fit_repairs(SEATS), ["mean", "region"]),
    "power law's region": (lambda: wc.fit_repairs(SEATS).region(), ["region"]),
    "repairs ahead": (lambda: wc.fit_repairs(SEATS).forecast(90, 3), ["cumulative", "periods"]),
    "groups of systems": (lambda: wc.compare_repairs(LOG), ["mean"]),
    "study": (
        lambda: wc.study(TRUTH, wc.Complete(20), replicates=50),
        ["scale", "shape", "hazard"],
    ),
    "grid": (
        lambda: wc.study_grid(TRUTH, "complete", [10, 20], replicates=20),
        ["scale", "shape"],
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", RESULTS)
def test_every_kind_is_drawn_with_named_axes_and_a_wrong_one_lists_them(name):
    make, kinds = RESULTS[name]
    result = make()
    assert list(_kinds_of(result)) == kinds
    figures = [wc.plot(result, kind) for kind in kinds]
    for figure in figures:
        assert any(np.isfinite(np.array(trace.y, float)).any() for trace in figure.data)
        assert figure.layout.xaxis.title.text
    assert wc.plot(result).to_json() == figures[0].to_json()
    with pytest.raises(wc.DataError) as refusal:
        wc.plot(result, "pie")
    assert all(f'"{kind}"' in str(refusal.value) for kind in kinds)


@pytest.mark.slow
def test_the_results_above_are_all_that_the_features_draw():
    drawn = {kind for feature in FEATURES for kind in feature.figures}
    assert {type(make()) for make, _ in RESULTS.values()} == drawn


@pytest.mark.parametrize("chosen", [{}, {"method": "rry", "positions": "mean"}], ids=["mle", "rry"])
def test_a_fit_is_drawn_as_on_the_fit_page(chosen):
    fit = wc.fit(DATA, "lognormal", **chosen)
    workspace = Workspace(DATA, Origin("")).put(FitSettings("lognormal", **chosen))
    assert wc.plot(fit).to_json() == content_overview.overview(workspace).plot.figure.to_json()
    hazard = content_curves.curve(workspace, "hazard").figure
    assert wc.plot(fit, "hazard").to_json() == hazard.to_json()


def test_the_survival_curve_and_its_band_hold_the_fit_and_its_bounds():
    traces = {trace.name: trace for trace in wc.plot(FIT, "survival").data}
    scale, shape = FIT.params["scale"], FIT.params["shape"]
    assert traces["Weibull"].y == pytest.approx(np.exp(-((traces["Weibull"].x / scale) ** shape)))
    band = [np.interp(80, traces[side].x, traces[side].y) for side in ("Lower", "Upper")]
    assert band == pytest.approx(wc.interval(FIT, wc.Reliability(80)), abs=2e-3)


@pytest.mark.parametrize("model", wc.MODELS)
def test_any_models_distribution_is_drawn_over_finite_times(model):
    figure = wc.plot(usual_values(wc.MODELS[model]).distribution)
    assert 0 < figure.layout.xaxis.range[1] < np.inf
    assert figure.data[0].y[-1] < figure.data[0].y[0]


@pytest.mark.parametrize(("result", "kind"), [([1, 2, 3], None), (None, None), (FIT, ["hazard"])])
def test_what_cannot_be_drawn_is_refused(result, kind):
    with pytest.raises(wc.DataError):
        wc.plot(result, kind)
