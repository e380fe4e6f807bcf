"""Regions and profiles where a parameter is a probability, may be "never", or is any number."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats
from scipy.special import expit

import weibull_core as wc
from tests.support.mixed import fitted, limited_loglik
from weibull_core.inference.regions.axis import Edge, Side
from weibull_core.inference.regions.result import outline
from weibull_core.inference.regions.solid import solid
from weibull_core.models import weibull
from weibull_core.models.model import Model
from weibull_core.models.parameter import Domain, Parameter

NAMES = ("scale", "shape", "fraction")


def profiled(fit, held):
    """The deviance with the third parameter at its best, by a plain search."""
    (other,) = set(NAMES) - set(held)
    to_value, centre = (expit, 0) if other == "fraction" else (np.exp, np.log(fit.params[other]))
    grid = centre + np.linspace(-1, 1, 401) * (20 if other == "fraction" else 6)

    def drop(x):
        return fit.loglik - limited_loglik(fit.data, **held, **{other: to_value(x)})

    with np.errstate(all="ignore"):
        best = grid[np.nanargmin(drop(grid))]
        return 2 * optimize.minimize_scalar(drop, bounds=(best - 0.1, best + 0.1)).fun


@pytest.mark.slow
@pytest.mark.parametrize("pair", list(combinations(NAMES, 2)), ids=" and ".join)
@pytest.mark.parametrize("data", ["circuits", "levelling", "bearings"])
def test_vertices_lie_on_the_threshold_of_the_plain_likelihood(data, pair):
    fit = fitted(data, "limited_weibull")
    region = wc.region(fit, pair)
    vertices = np.vstack([curve[1:-1] for curve in region.curves])[::12]
    deviances = [profiled(fit, dict(zip(pair, vertex, strict=True))) for vertex in vertices]
    assert len(vertices) > 5
    assert_allclose(deviances, stats.chi2.ppf(0.95, 2), atol=0.03)
    is_cut = Side("fraction", True, Edge.BOUND) in outline(region).sides
    assert is_cut == (data != "circuits" and "fraction" in pair)
    assert region.closed


def test_a_complete_sample_bounds_the_fraction_as_a_binomial_does():
    region = wc.region(fitted("bearings", "limited_weibull"), ("shape", "fraction"), df=1)
    low, high = expit(outline(region).window["fraction"])
    assert (low, high) == pytest.approx((np.exp(-stats.chi2.ppf(0.95, 1) / 2 / 23), 1), abs=1e-3)


def test_a_solid_is_cut_at_a_fraction_of_one():
    fit = fitted("levelling", "limited_weibull")
    found = solid(fit, NAMES)
    scale, shape, odds = found.rings[found.on_threshold][::40].T
    loglik = limited_loglik(fit.data, np.exp(scale), np.exp(shape), expit(odds))
    assert_allclose(2 * (fit.loglik - loglik), stats.chi2.ppf(0.95, 3), atol=0.03)
    assert Side("fraction", True, Edge.BOUND) in found.outline.sides


@pytest.mark.slow
@pytest.mark.parametrize(
    ("data", "model"), [("levelled", "weibull_mixture"), ("bearings", "competing_weibull")]
)
def test_a_component_that_may_never_fail_leaves_the_region_open(data, model):
    region = wc.region(fitted(data, model), ("scale2", "shape2"))
    assert not region.closed
    assert outline(region).runs_off("scale2", is_upper=True)
    assert not outline(region).arcs(Edge.BOUND)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("data", "model", "name"),
    [("mixed", "weibull_mixture", "fraction"), ("aarset", "competing_weibull", "shape1")],
)
def test_exchanged_components_make_no_second_peak(data, model, name):
    fit = fitted(data, model)
    curve = wc.profile_curve(fit, name)
    near_top = curve.values[curve.loglik > fit.loglik - 2]
    assert near_top.max() / near_top.min() < 2
    assert outline(wc.region(fit, (name, "scale1"))).pieces == 1


@pytest.mark.parametrize("data", ["levelling", "bearings"])
def test_the_profile_of_a_fraction_ends_on_the_weibull(data):
    curve = wc.profile_curve(fitted(data, "limited_weibull"), "fraction")
    assert curve.values[-1] == 1
    assert curve.loglik[-1] == pytest.approx(fitted(data, "weibull").loglik, abs=1e-4)


@pytest.mark.parametrize("unit", [1e-4, 1e4])
def test_a_real_parameter_has_the_same_region_and_profile_in_any_unit(unit):
    """A Weibull with ln(shape) = unit × slope."""
    family = replace(
        weibull.FAMILY,
        name="real",
        parameters=(weibull.SCALE, Parameter("slope", "b", "slope", (-1, 0, 1), Domain.REAL)),
        log_pdf=lambda log_t, scale, slope: weibull.log_pdf(log_t, scale, unit * slope),
        log_sf=lambda log_t, scale, slope: weibull.log_sf(log_t, scale, unit * slope),
        **dict.fromkeys(("log_quantile", "log_mean", "draw", "roles")),
        axes=(),
        sub_models=(),
    )
    plain, factors = fitted("bearings", "weibull"), np.array([1, 1 / unit])
    fit = replace(
        plain,
        distribution=wc.Distribution(Model.whole(family), plain.coordinates * factors),
        free=family.names,
        varied=family.names,
        coordinate_covariance=plain.coordinate_covariance * np.outer(factors, factors),
    )
    window = outline(wc.region(fit, family.names)).window["slope"]
    expected = outline(wc.region(plain, ("scale", "shape"))).window["shape"]
    assert_allclose(np.multiply(window, unit), expected, atol=2e-3)
    assert np.ptp(wc.profile_curve(fit, "slope").values) * unit == pytest.approx(
        np.ptp(wc.profile_curve(plain, "shape").coordinates), rel=0.3
    )
