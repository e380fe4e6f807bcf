"""Regions against a likelihood written from the definitions, and a slow maximiser."""

from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.path import Path
from scipy import optimize, stats

import weibull_core as wc
from weibull_core.inference.likelihood_set import explore
from weibull_core.inference.profiler import Profiler
from weibull_core.inference.regions.axis import Edge
from weibull_core.inference.regions.result import of_pair, outline, wald_ellipse
from weibull_core.inference.regions.solid import solid

TEN_ON_TEST = wc.LifeData.type_i([0.001, 0.773, 0.668, 0.612, 0.330], n=10, end=0.8)


def modified(t, alpha, beta, gamma, lam=0.0):
    linear, power = np.exp(alpha) * t, np.exp(beta + np.exp(gamma) * np.log(t))
    base, lam = -np.expm1(-linear - power), np.exp(lam)
    density = (linear + np.exp(gamma) * power) / t * np.exp(-linear - power)
    return lam * base ** (lam - 1) * density, 1 - base**lam


def weibull(t, scale, shape, location=0.0, power=0.0):
    log_z = np.exp(shape) * (np.log(np.maximum(t - location, 0)) - scale)
    log_base = np.where(log_z < -40, log_z, np.log(-np.expm1(-np.exp(log_z))))
    log_density = power + shape + log_z - np.exp(log_z) + np.expm1(power) * log_base
    return np.exp(log_density) / (t - location), -np.expm1(np.exp(power) * log_base)


def from_scipy(law, arguments):
    return lambda t, **at: (law.pdf(t, *arguments(**at)), law.sf(t, *arguments(**at)))


# Each takes logarithms of the positive parameters, and gives the density and survival.
CURVES = {
    "weibull": weibull,
    "weibull_3p": weibull,
    "exponentiated_weibull": weibull,
    "modified_weibull": modified,
    "new_generalized_weibull": modified,
    "linear_failure_rate": lambda t, **at: modified(t, gamma=np.log(2), **at),
    "lognormal": from_scipy(stats.lognorm, lambda mu, sigma: (np.exp(sigma), 0, np.exp(mu))),
    "length_biased_weibull": from_scipy(
        stats.gengamma,
        lambda theta, beta: (1 + np.exp(-beta), np.exp(beta), 0, np.exp(-theta / np.exp(beta))),
    ),
}


@cache
def fitted(example, model):
    return wc.fit(wc.example(example), model)


@cache
def found(example, model, pair):
    return wc.region(fitted(example, model), pair)


@np.errstate(all="ignore")
def deviance(fit, point):
    data, at = fit.data, dict(zip(fit.model.names, point, strict=True))
    (density, early), (_, late) = (
        CURVES[fit.model.name](t, **at) for t in (data.lower, data.upper)
    )
    between = np.where(data.lower > 0, early, 1) - np.where(data.upper < np.inf, late, 0)
    total = data.count @ np.log(np.where(data.lower == data.upper, density, between))
    return 2 * (fit.loglik - total) if np.isfinite(total) else 1e12


def profiled(fit, names, point):
    """The least deviance that Nelder-Mead finds, from the vertex itself and from the estimate."""
    others = [fit.model.index(name) for name in fit.free if name not in (*names, *fit.pinned)]
    if not others:
        return deviance(fit, point)

    def cost(values):
        trial = point.copy()
        trial[others] = values
        return deviance(fit, trial)

    starts = (np.nan_to_num(start[others], neginf=-12) for start in (point, fit.coordinates))
    options = {"xatol": 1e-4, "fatol": 1e-4}
    ends = [optimize.minimize(cost, s, method="Nelder-Mead", options=options).fun for s in starts]
    return min(*ends, deviance(fit, point))


def vertices(region):
    points = np.vstack(outline(region).arcs(Edge.THRESHOLD))
    return points[np.isfinite(of_pair(region, points)).all(axis=1)]


def encloses(region, pairs):
    """The even-odd rule, in coordinates."""
    crossings = np.zeros(len(pairs), int)
    for loop in outline(region).loops:
        path = of_pair(region, np.vstack([arc.points for arc in loop])).clip(-1e6)
        (x0, y0), (x1, y1), (x, y) = path[:-1].T, path[1:].T, pairs.T[..., None]
        with np.errstate(all="ignore"):
            crossings += (((y0 > y) != (y1 > y)) & (x < x0 + (y - y0) / (y1 - y0) * (x1 - x0))).sum(
                1
            )
    return crossings % 2 == 1


CASES = [
    ("ball_bearings", "weibull", ("scale", "shape"), True),
    ("generator_fans", "lognormal", ("sigma", "mu"), True),
    ("cracked_parts", "length_biased_weibull", ("theta", "beta"), True),
    ("generator_fans", "linear_failure_rate", ("alpha", "beta"), True),
    ("ball_bearings", "modified_weibull", ("alpha", "gamma"), True),
    ("cracked_parts", "modified_weibull", ("alpha", "beta"), True),
    ("aarset_devices", "modified_weibull", ("beta", "gamma"), True),
    ("generator_fans", "modified_weibull", ("alpha", "gamma"), False),
    ("ball_bearings", "weibull_3p", ("shape", "location"), True),
    ("aarset_devices", "weibull_3p", ("scale", "shape"), True),
    ("ball_bearings", "exponentiated_weibull", ("scale", "shape"), False),
    ("aarset_devices", "exponentiated_weibull", ("scale", "power"), False),
    ("aarset_devices", "new_generalized_weibull", ("alpha", "lam"), True),
]


@pytest.mark.slow
@pytest.mark.parametrize(("example", "model", "pair", "closed"), CASES)
def test_vertices_lie_on_the_threshold(example, model, pair, closed):
    region = found(example, model, pair)
    points = vertices(region)
    assert region.closed == closed
    assert len(points) >= 40
    assert all(np.isfinite(curve).all() and curve.shape[1] == 2 for curve in region.curves)
    plain = [deviance(region.fit, point) for point in points]
    assert plain == pytest.approx([5.9915] * len(plain), abs=0.03)
    slow = [profiled(region.fit, pair, point) for point in points[:: len(points) // 8]]
    assert slow == pytest.approx([5.9915] * len(slow), abs=0.03)


@pytest.mark.parametrize("case", [CASES[0], CASES[3], CASES[7]])
def test_the_outline_parts_the_window_as_the_likelihood_does(case):
    region = found(*case[:3])
    low, high = np.array([outline(region).window[name] for name in region.pair]).T
    points = np.tile(region.fit.coordinates, (40, 1))
    pairs = np.random.default_rng(0).uniform(low, high, (40, 2))
    points[:, [region.fit.model.index(name) for name in region.pair]] = pairs
    if len(region.fit.free) == 3:
        points[:, 1] = -2 - np.exp(points[:, 2]) * np.log(11_500)
    drops = np.array([profiled(region.fit, region.pair, point) for point in points])
    clear = np.abs(drops - region.threshold) > 0.2
    assert 3 < (drops < region.threshold).sum() < 37
    assert (encloses(region, pairs) == (drops < region.threshold))[clear].all()


@settings(max_examples=6)
@given(st.integers(0, 10_000), st.integers(2, 30), st.sampled_from([1e-9, 1.0, 1e9]))
def test_one_df_shadows_are_the_profile_intervals(seed, failures, unit):
    times = np.sort(np.random.default_rng(seed).weibull(1.7, 30))[:failures] * unit
    fit = wc.fit(wc.LifeData.type_ii(times, n=30), "weibull")
    (curve,) = wc.region(fit, ("scale", "shape"), 0.9, df=1).curves
    assert (curve[0] == curve[-1]).all()
    for name, logs in zip(("scale", "shape"), np.log(curve).T, strict=True):
        expected = np.log(wc.interval(fit, name, 0.9))
        assert [logs.min(), logs.max()] == pytest.approx(expected, abs=0.001 * np.ptp(expected))


def test_held_parameters_are_taken_as_known():
    free = wc.fit(TEN_ON_TEST, "modified_weibull")
    region = wc.region(free, ("alpha", "beta"), held={"gamma": 2})
    assert region.fit.params == pytest.approx(
        {"alpha": 0.448569, "beta": 0.451924, "gamma": 2}, 1e-4
    )
    assert all(abs(deviance(region.fit, point) - 5.9915) < 0.03 for point in vertices(region))
    assert region.closed
    cuts = {(side.name, side.edge) for side in outline(region).sides}
    assert cuts == {("beta", Edge.BOUND)}
    assert all((curve[[0, -1]].min(axis=1) == 0).all() for curve in region.curves)


def test_an_open_region_has_no_curve_across_its_open_side():
    region = found("aarset_devices", "exponentiated_weibull", ("scale", "power"))
    (curve,) = region.curves
    assert region.fit.status == "limit"
    assert outline(region).runs_off("power", is_upper=False)
    assert curve[0, 1] == curve[-1, 1] == curve[:, 1].min()
    assert abs(curve[0, 0] - curve[-1, 0]) > 0.8 * np.ptp(curve[:, 0])


def test_a_second_maximum_gets_its_own_piece():
    data = wc.example("aarset_devices")
    fit = wc.fit(data, "modified_weibull")
    other = next(each for each in fit.other_maxima if each.params["gamma"] < 1)
    level = stats.chi2.cdf(2 * (fit.loglik - other.loglik) + 0.5, 2)
    region = wc.region(fit, ("alpha", "gamma"), level)
    assert outline(region).pieces == 2
    assert encloses(region, of_pair(region, np.array([fit.coordinates, other.coordinates]))).all()
    assert not encloses(region, np.log([[0.02, 1.0]])).any()


def test_an_unbounded_fit_keeps_to_its_sub_model():
    region = found("ball_bearings", "new_generalized_weibull", ("alpha", "lam"))
    assert region.fit.pinned == ("gamma",)
    assert np.exp(vertices(region)[:, 2]) == pytest.approx(2)


def test_the_edge_of_a_spike_is_not_passed_off_as_the_threshold():
    region = found("ball_bearings", "weibull_3p", ("scale", "shape"))
    (edge,) = outline(region).arcs(Edge.UNKNOWN)
    assert np.exp(edge[:, 1]) == pytest.approx(1, abs=0.02)
    assert not region.closed


@pytest.mark.parametrize("units", [3000, 40_000])
def test_a_large_sample_gives_the_wald_ellipse(units):
    times = np.random.default_rng(1).weibull(2.0, units) * 50
    fit = wc.fit(wc.LifeData(times), "weibull")
    region = wc.region(fit, ("shape", "scale"))
    points, ellipse = vertices(region), wald_ellipse(region)
    assert all(abs(deviance(fit, point) - 5.9915) < 0.03 for point in points[::5])
    # The likelihood's skew fades as the root of the sample's size.
    assert all(abs(deviance(fit, point) - 5.9915) < 20 / units**0.5 for point in ellipse[::10])
    assert np.ptp(points, axis=0) == pytest.approx(np.ptp(ellipse, axis=0), rel=0.01)


def test_the_surface_of_three_parameters_lies_on_the_threshold_and_has_the_right_volume():
    fit = fitted("aarset_devices", "modified_weibull")
    surface = solid(fit, fit.free)
    points = surface.rings.reshape(-1, 3)
    assert surface.threshold == pytest.approx(7.815, abs=1e-3)
    assert all(abs(deviance(fit, p) - 7.815) < 0.03 for p in points[np.unique(surface.triangles)])
    a, b, c = points[surface.triangles].swapaxes(0, 1)
    # Each triangle's shadow on (beta, gamma), times its height, signed by its sheet.
    shadow = np.abs(np.cross(b - a, c - a)[:, 0]) / 2
    sheet = 2 * (surface.triangles[:, 0] // surface.rings.shape[2] % 2) - 1
    volume = (sheet * shadow * (a + b + c)[:, 0] / 3).sum()
    ellipsoid = 4 / 3 * np.pi * 7.815**1.5 * np.sqrt(np.linalg.det(fit.coordinate_covariance))
    assert volume == pytest.approx(ellipsoid, rel=0.15)


@pytest.mark.parametrize(
    ("pair", "options", "error", "words"),
    [
        (("scale", "scale"), {}, wc.DataError, "2 different parameters"),
        ("scale", {}, wc.DataError, "2 different parameters"),
        (("scale", "eta"), {}, wc.DataError, "no parameter 'eta'"),
        (("scale", "shape"), {"level": 95}, wc.DataError, "between 0 and 1"),
        (("scale", "shape"), {"df": 0}, wc.DataError, "Give 2"),
        (("scale", "shape"), {"held": {"shape": 1}}, wc.FitError, "held fixed"),
        (("scale", "location"), {}, wc.FitError, "only a spike"),
    ],
)
def test_a_region_that_cannot_be_had_says_why(pair, options, error, words):
    with pytest.raises(error, match=words):
        wc.region(fitted("aarset_devices", "weibull_3p"), pair, **options)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("example", "model", "pair"),
    [
        ("glass_capacitors", "beta_weibull", ("c", "lam")),
        ("cracked_parts", "beta_weibull", ("a", "b")),
        ("cracked_parts", "beta_frechet", ("scale", "shape")),
    ],
)
def test_a_limit_fits_region_holds_every_point_that_its_bounds_reach(example, model, pair):
    fit = wc.fit(wc.example(example), model)
    region = wc.region(fit, pair)
    with np.errstate(all="ignore"):
        points = explore(Profiler(fit), (0.9 * region.threshold**0.5,)).coordinates
    low, high = np.array([outline(region).window[name] for name in pair]).T
    points = of_pair(region, points)
    points = points[((points > low) & (points < high)).all(axis=1)]
    loops = (np.vstack([arc.points for arc in loop]) for loop in outline(region).loops)
    crossings = sum(Path(of_pair(region, loop)).contains_points(points) for loop in loops)
    assert fit.status == "limit" and len(points) > 20
    assert np.mean(crossings % 2) > 0.97


@pytest.mark.slow
def test_a_region_that_runs_toward_the_lognormal_is_open_there():
    region = wc.region(wc.fit(wc.example("cracked_parts"), "beta_weibull"), ("c", "lam"))
    assert outline(region).runs_off("c", is_upper=False)
    assert not outline(region).arcs(Edge.UNKNOWN)


def test_lives_that_are_much_alike_have_a_closed_gamma_region():
    lives = 1000 + np.random.default_rng(0).normal(size=20)
    fit = wc.fit(wc.LifeData(lives), "gamma")
    assert fit.params["shape"] > 1e5
    assert wc.region(fit, fit.free).closed
