"""Bounds against closed forms, refits and simulation."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

import weibull_core as wc
from tests.benchmarks import coverage
from tests.support.strategies import mixed_data, typical
from weibull_core.analysis.bands import band_through
from weibull_core.inference import calibration, profiler, weibull_roots
from weibull_core.inference.intervals import bounds, default_method
from weibull_core.inference.resampling import resample
from weibull_core.inference.simulated_roots import SimulatedRoots
from weibull_core.inference.targets import ParameterValue
from weibull_core.notes import codes

INF, CHI2 = np.inf, stats.chi2.ppf(0.95, 1)
FANS, BEARINGS = wc.example("generator_fans"), wc.example("ball_bearings")
FIVE_OF_TWENTY = wc.LifeData.type_ii([110, 240, 290, 420, 510], n=20)
TARGETS = [
    wc.BLife(10),
    wc.MeanLife(),
    wc.MeanResidualLife(40),
    wc.Reliability(50),
    wc.Unreliability(50),
    wc.CumulativeHazard(50),
    wc.Hazard(50),
    wc.Density(50),
    wc.ConditionalReliability(20, age=40),
]


def test_targets_match_scipy():
    ours, theirs = wc.distribution("weibull", scale=80, shape=2), stats.weibull_min(2, scale=80)
    expected = [
        theirs.ppf(0.1),
        theirs.mean(),
        theirs.expect(lb=40, conditional=True) - 40,
        theirs.sf(50),
        theirs.cdf(50),
        -theirs.logsf(50),
        theirs.pdf(50) / theirs.sf(50),
        theirs.pdf(50),
        theirs.sf(60) / theirs.sf(40),
    ]
    assert_allclose([target.value(ours) for target in TARGETS], expected, rtol=1e-7)


def test_wald_bounds_of_an_exponential():
    fit = wc.fit(FANS, "exponential")
    rate, spread = fit.params["rate"], stats.norm.ppf(0.95) / np.sqrt(12) * np.array([-1, 1])
    assert_allclose(wc.interval(fit, "rate", 0.9, "wald"), rate * np.exp(spread), rtol=1e-6)
    assert_allclose(wc.interval(fit, "rate", 0.9, "symmetric"), rate * (1 + spread), rtol=1e-6)
    assert_allclose(
        wc.interval(fit, wc.Reliability(5000), 0.9, "wald"),
        np.exp(-5000 * rate * np.exp(-spread)),
        rtol=1e-6,
    )


@pytest.mark.parametrize("target", TARGETS, ids=lambda target: type(target).__name__)
def test_profile_bounds_are_the_extremes_of_the_target_on_the_contour(target):
    fit = wc.fit(BEARINGS)

    def excess(radius, direction):
        scale, shape = np.exp(fit.coordinates + radius * direction)
        return (
            2 * (fit.loglik - stats.weibull_min.logpdf(BEARINGS.lower, shape, 0, scale).sum())
            - CHI2
        )

    angles = np.linspace(0, 2 * np.pi, 60, endpoint=False)
    rays = np.stack([np.cos(angles), np.sin(angles)], axis=1) * [0.1, 0.15]
    radii = [optimize.brentq(excess, 1, 4, args=(ray,), xtol=1e-6) for ray in rays]
    fine = np.linspace(0, 2 * np.pi, 2000)
    radius = np.interp(fine, angles, radii, period=2 * np.pi)[:, None]
    contour = fit.coordinates + radius * np.stack([np.cos(fine), np.sin(fine)], axis=1) * [
        0.1,
        0.15,
    ]
    values = target.value(wc.Distribution(fit.model, contour))
    assert_allclose(wc.interval(fit, target), [values.min(), values.max()], rtol=5e-4)


@pytest.mark.slow
@pytest.mark.parametrize("model", [name for name, model in wc.MODELS.items() if not model.pins])
def test_a_refit_at_a_parameters_bound_drops_by_the_threshold(model):
    data = (
        wc.example("aarset_devices")
        if "modified" in model or "beta" in model or "new" in model
        else BEARINGS
    )
    if model == "weibull_mixture":
        lives = typical(model).rvs(150, random_state=1)
        data = wc.LifeData(lives, lives)
    fit = wc.fit(data, model)
    name = fit.model.names[0]
    finite = [bound for bound in wc.interval(fit, name) if 0 < bound < INF]
    drops = [2 * (fit.loglik - wc.fit(data, model, fixed={name: bound}).loglik) for bound in finite]
    assert finite
    if model == "weibull_3p":
        # Past the point where its maximum merges with the spike, the profile errs on the wide side.
        assert min(drops) > CHI2 - 0.01
    else:
        assert_allclose(drops, CHI2, atol=0.01)


def test_an_estimate_on_its_bound():
    fit = wc.fit(wc.impose(wc.example("aarset_devices"), wc.TypeI(50, 26.4)), "modified_weibull")
    lower, upper = wc.interval(fit, "alpha")
    assert lower == 0
    assert 2 * (fit.loglik - wc.fit(fit.data, fit.model, {"alpha": upper}).loglik) == pytest.approx(
        CHI2, abs=0.01
    )
    with pytest.raises(wc.FitError, match="on its bound"):
        wc.interval(fit, "alpha", method="wald")


def test_where_the_data_set_no_bound_there_is_none():
    fit = wc.fit(FANS, "exponentiated_weibull")
    assert wc.interval(fit, "shape") == wc.interval(fit, "power") == (0, INF)
    assert 1000 < wc.interval(fit, wc.BLife(10))[0] < 2000
    assert wc.interval(wc.fit(FANS, "loglogistic"), wc.MeanLife())[1] == INF


def test_a_location_stays_between_zero_and_the_first_failure():
    fit = wc.fit(BEARINGS, "weibull_3p")
    assert wc.interval(fit, "location") == (0, pytest.approx(17.88, abs=0.05))
    early = bounds(fit, wc.Unreliability(10), [5, 10, 30])
    assert (early.lower[:2] == 0).all()
    assert (early.upper > 1e-3).all()


@pytest.mark.parametrize("method", ["wald", "profile", "calibrated"])
def test_one_side_at_95_is_an_end_of_two_sides_at_90(method):
    fit, target = wc.fit(FIVE_OF_TWENTY), wc.Reliability(200)
    lower, upper = wc.interval(fit, target, 0.9, method)
    assert wc.interval(fit, target, 0.95, method, side="lower") == pytest.approx((lower, 1))
    assert wc.interval(fit, target, 0.95, method, side="upper") == pytest.approx((0, upper))


@pytest.mark.parametrize("method", ["wald", "profile", "calibrated"])
def test_bands_hold_the_estimate_and_stay_in_range(method):
    band = bounds(
        wc.fit(FIVE_OF_TWENTY), wc.Reliability(1), np.geomspace(1e-3, 1e5, 12), method=method
    )
    assert (
        np.diff([0 * band.lower, band.lower, band.estimate, band.upper, 1 + 0 * band.lower], axis=0)
        >= 0
    ).all()


@pytest.mark.parametrize("method", ["wald", "profile", "calibrated"])
def test_the_unit_changes_no_bound(method):
    small = FIVE_OF_TWENTY.replace(
        lower=FIVE_OF_TWENTY.lower * 1e-6, upper=FIVE_OF_TWENTY.upper * 1e-6
    )
    found = [
        wc.interval(wc.fit(d, "length_biased_weibull"), wc.BLife(10), method=method)
        for d in (FIVE_OF_TWENTY, small)
    ]
    assert_allclose(np.array(found[0]) * 1e-6, found[1], rtol=1e-3)


def test_calibrated_bounds_are_the_exact_ones_where_those_are_known(monkeypatch):
    monkeypatch.setattr(calibration, "_REPLICATES", 20_000)
    exposure = float(FIVE_OF_TWENTY.lower @ FIVE_OF_TWENTY.count)
    found = wc.interval(wc.fit(FIVE_OF_TWENTY, "exponential"), "rate", method="calibrated")
    assert_allclose(found, stats.chi2.ppf([0.025, 0.975], 10) / (2 * exposure), rtol=0.03)

    logs = np.log([11, 19, 40, 52])
    fit = wc.fit(wc.LifeData(np.exp(logs)), "lognormal")
    student = stats.t.interval(0.95, 3, logs.mean(), stats.sem(logs))
    assert_allclose(wc.interval(fit, "mu", method="calibrated"), student, atol=0.05)


@pytest.mark.parametrize(
    "data",
    [
        FIVE_OF_TWENTY,
        FANS,
        *(
            draw(np.random.default_rng(3))
            for draw in (coverage.half_exact, coverage.late(15, 500, 600, 100))
        ),
    ],
    ids=["type II", "fans", "half exact", "late and inspected"],
)
@pytest.mark.parametrize(
    "target",
    [
        ParameterValue("scale"),
        ParameterValue("shape"),
        wc.BLife(10),
        wc.Reliability(400),
        wc.Unreliability(400),
    ],
    ids=repr,
)
def test_the_weibull_shortcut_equals_the_general_engine(data, target):
    fit = wc.fit(data)
    samples = calibration._estimable(
        resample(data, fit.distribution, 150, np.random.default_rng(0)), fit
    )
    nodes = np.array([target.argument])
    with np.errstate(all="ignore"):
        quick = weibull_roots.signed_roots(fit, samples, target, nodes)
        general = SimulatedRoots(fit, samples, target, nodes).of(
            np.ones((len(nodes), samples.size), bool)
        )
    assert np.quantile(np.abs(quick - general), 0.97) < 0.02


def test_calibration_is_seeded_and_the_default_for_few_failures():
    fit = wc.fit(FANS)
    first, again, other = (
        wc.interval(fit, "shape", method="auto", seed=seed) for seed in (0, 0, 1)
    )
    assert first == again != other
    assert default_method(fit) == "calibrated"
    assert default_method(wc.fit(wc.example("aarset_devices"))) == "profile"
    assert default_method(wc.fit(wc.LifeData.grouped([1, 2, 3], [1, 2, 2], 9))) == "calibrated"


SIX = np.array([310.0, 520, 760, 900, 1180, 1500])


@pytest.mark.parametrize("model", ["weibull", pytest.param("lognormal", marks=pytest.mark.slow)])
@pytest.mark.parametrize(
    "data",
    [
        wc.LifeData(SIX - 1, SIX),
        wc.LifeData(SIX - [0, 0, 3, 0, 0, 0], SIX),
        wc.LifeData(SIX, entry=[0, 0, 0, 2, 0, 0]),
        wc.LifeData(SIX - 2, SIX + 1, entry=1),
    ],
    ids=["inspected", "one interval", "one late entry", "both"],
)
def test_a_slight_change_in_the_watch_keeps_the_calibrated_bounds(data, model, monkeypatch):
    monkeypatch.setattr(calibration, "_REPLICATES", 10_000)
    exact, found = (
        bounds(wc.fit(each, model), wc.BLife(10), level=0.9, method="auto")
        for each in (wc.LifeData(SIX), data)
    )
    assert (found.method, found.notes) == ("calibrated", ())
    assert_allclose([found.lower, found.upper], [exact.lower, exact.upper], rtol=0.1)


@pytest.mark.parametrize("model", ["weibull_3p", "modified_weibull"])
def test_bounds_that_cannot_be_calibrated_say_so_where_failures_are_few(model):
    few, many = (wc.fit(data, model) for data in (BEARINGS, wc.example("aarset_devices")))
    assert codes(bounds(few, wc.BLife(10), method="auto").notes) == {"uncalibrated"}
    assert not bounds(many, wc.BLife(10), method="auto").notes


def test_a_life_that_late_entries_leave_open_has_no_lower_bound():
    found = bounds(wc.fit(wc.LifeData(SIX, entry=SIX / 3)), wc.BLife(10), method="auto")
    assert (found.lower[0], found.linked[0, 0]) == (0, -INF)


def test_resampling_keeps_the_units_and_the_expected_failures():
    fit = wc.fit(FANS)
    samples = resample(FANS, fit.distribution, 3000, np.random.default_rng(1))
    assert (samples.failures + samples.running.count.sum(axis=1) == 70).all()
    assert samples.failures.mean() == pytest.approx(12, abs=0.4)
    fleet = wc.LifeData.type_i([10, 50, 70], n=10**9, end=100)
    samples = resample(fleet, wc.fit(fleet).distribution, 3000, np.random.default_rng(1))
    assert samples.failures.mean() == pytest.approx(3, abs=0.15)


def test_a_compressed_copy_gives_the_bounds_of_all_the_rows(monkeypatch):
    fit = wc.fit(mixed_data(typical("weibull"), 20_000, seed=0))
    assert fit.data.tally.rows > profiler._LARGE
    compressed = wc.interval(fit, "shape")
    monkeypatch.setattr(profiler, "_LARGE", INF)
    assert_allclose(compressed, wc.interval(fit, "shape"), atol=0.05 * fit.standard_errors["shape"])


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda fit: wc.interval(fit, "eta"), wc.DataError, "Choose from: scale, shape"),
        (lambda fit: wc.interval(fit, "shape", level=95), wc.DataError, "such as 0.95"),
        (lambda fit: wc.interval(fit, "shape", method="boot"), wc.DataError, "no method"),
        (lambda fit: wc.BLife(100), wc.DataError, "below 100"),
        (lambda fit: wc.Reliability(-1), wc.DataError, "above zero"),
        (
            lambda fit: wc.interval(wc.fit(FANS, fixed={"shape": 2}), "shape"),
            wc.FitError,
            "held fixed",
        ),
        (
            lambda fit: wc.interval(wc.fit(FANS, "weibull_3p"), "shape", method="calibrated"),
            wc.FitError,
            "Use profile bounds",
        ),
    ],
)
def test_bad_requests_name_the_remedy(call, error, message):
    with pytest.raises(error, match=message):
        call(wc.fit(FANS))


@pytest.mark.parametrize("failures", [[300], [300, 450], [200, 300, 450]])
@pytest.mark.parametrize("model", ["weibull", "lognormal"])
def test_few_failures_before_a_fixed_end_never_tighten_the_profile(model, failures):
    fit = wc.fit(wc.LifeData.type_i(failures, n=20, end=500), model)
    calibrated = wc.interval(fit, wc.BLife(10), method="calibrated")
    profile = wc.interval(fit, wc.BLife(10), method="profile")
    assert calibrated[0] <= profile[0] * 1.001
    assert calibrated[1] >= profile[1] * 0.999


def test_an_unbounded_fit_has_the_bounds_of_its_sub_model():
    fit = wc.fit(BEARINGS, "new_generalized_weibull")
    assert fit.status == "unbounded"
    within = wc.fit(BEARINGS, fit.model, fixed={name: fit.params[name] for name in fit.pinned})
    for target in ("alpha", wc.BLife(10)):
        assert_allclose(wc.interval(fit, target), wc.interval(within, target), rtol=1e-3)


@pytest.mark.parametrize(("model", "exponent"), [("exponential", 1), ("rayleigh", 2)])
@pytest.mark.parametrize("data", [FANS, BEARINGS, FIVE_OF_TWENTY])
def test_a_target_that_peaks_inside_the_region_is_bounded_by_its_peak(model, exponent, data):
    """The density at t is exponent·H·exp(−H)/t, which is highest at H = 1."""
    fit = wc.fit(data, model)
    times = fit.distribution.age_at([0.9, 1.0, 1.1])
    assert_allclose(bounds(fit, wc.Density(1), times).upper, exponent / np.e / times, rtol=1e-4)


def test_a_peak_bounds_a_target_of_several_parameters():
    """Before the wall only the constant hazard acts, so the peak is the exponential's."""
    fit, times = wc.fit(wc.example("aarset_devices"), "modified_weibull"), np.array([50, 55, 60])
    assert_allclose(bounds(fit, wc.Density(1), times).upper, 1 / np.e / times, rtol=1e-3)


def test_a_target_that_runs_off_within_the_region_keeps_no_bound():
    loglogistic = wc.fit(FANS, "loglogistic")
    assert wc.interval(loglogistic, "shape")[0] < 1
    assert wc.interval(loglogistic, wc.MeanLife())[1] == INF
    assert wc.interval(wc.fit(FANS, "modified_weibull"), "gamma") == (0, INF)


@pytest.mark.parametrize("model", ["modified_weibull", "weibull_3p"])
def test_a_band_on_a_monotone_curve_never_turns_back(model):
    fit = wc.fit(wc.example("aarset_devices"), model)
    for target, nodes in (
        (wc.BLife(10), np.array([10, 50, 70, 86, 96])),
        (wc.CumulativeHazard(1), np.array([20, 60, 72, 81, 85])),
    ):
        along = np.linspace(nodes[0], nodes[-1], 200)
        band = band_through(fit, target, nodes, bounds(fit, target, nodes), along)
        assert (np.diff([band.lower, band.upper]) > -1e-9).all()


@pytest.mark.slow
@pytest.mark.parametrize("model", ["modified_weibull", "new_generalized_weibull", "beta_weibull"])
@pytest.mark.parametrize("example", ["generator_fans", "cracked_parts"])
def test_a_late_life_is_not_bounded_below_the_age_that_most_units_reached(example, model):
    data = wc.example(example)
    found = bounds(wc.fit(data, model), wc.BLife(10), [10, 50, 80, 95])
    assert (np.diff([found.lower, found.upper]) > -1e-3 * data.last_time).all()
    assert found.lower[-1] > 0.999 * data.last_time
