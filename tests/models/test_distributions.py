"""One set of properties over every model."""

import pickle
from dataclasses import replace
from itertools import pairwise
from types import SimpleNamespace

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import integrate, stats

import weibull_core as wc
from tests.support.exact import TAILS, Exact
from tests.support.strategies import can_fail, distributions, typical, watched
from weibull_core.models import numerics
from weibull_core.models.nesting import simplest_equivalent

every_model = pytest.mark.parametrize("model", wc.MODELS)
few = settings(max_examples=8)


def integral(function, distribution, edges):
    """Gauss-Legendre in ln(t - start), on many panels between each pair of edges."""
    logs = np.log(np.asarray(edges) - distribution.start)
    panels = np.concatenate([np.linspace(a, b, 40)[:-1] for a, b in pairwise(logs)] + [logs[-1:]])
    nodes, weights = np.polynomial.legendre.leggauss(10)
    half = np.diff(panels)[:, None] / 2
    age = np.exp(panels[:-1, None] + half * (nodes + 1))
    return float((function(distribution.start + age) * age * half * weights).sum())


@every_model
@few
@given(st.data())
def test_density_integrates_to_the_cdf(model, data):
    d = data.draw(distributions(model))
    edges = d.ppf(can_fail(d) * np.array([0.1, 0.3, 0.6, 0.9, 0.99]))
    assert integral(d.pdf, d, edges) / can_fail(d) == pytest.approx(0.89, abs=1e-7)


@every_model
@few
@given(st.data())
def test_quantiles_invert_the_cdf_in_both_tails(model, data):
    d = data.draw(distributions(model))
    small = np.array([1e-100, 1e-12, 1e-3, 0.3, 0.5])
    share, never = can_fail(d), 1 - can_fail(d)
    early, late = d.ppf(share * small), d.isf(never + share * small)
    resolved = early - d.start > max(1e-290, 1e-6 * d.start)
    assert_allclose(d.cdf(early)[resolved], share * small[resolved], rtol=1e-7)
    assert_allclose(d.sf(late)[late < 1e300], never + share * small[late < 1e300], rtol=1e-7)
    assert d.isf(0.999 * never) == np.inf


@pytest.mark.slow
@pytest.mark.parametrize("model", [n for n, m in wc.MODELS.items() if m.family.name in TAILS])
@settings(max_examples=4)
@given(st.data())
def test_tails_match_mpmath(model, data):
    d = data.draw(distributions(model))
    exact = Exact(d)
    hazards = np.array([1e-60, 1e-9, 0.05, 1, 30, 2000, 1e9])
    share = can_fail(d)
    for t in d.age_at(hazards) if share == 1 else d.ppf(-share * np.expm1(-hazards)):
        if not max(1e-290, 1e-4 * d.start) < t - d.start < 1e290:
            continue
        (cdf, sf), pdf = exact.tails(t), exact.pdf(t)
        assert d.cdf(t) == pytest.approx(float(cdf), rel=1e-9, abs=0)
        assert d.logpdf(t) == pytest.approx(float(mp.log(pdf)), rel=1e-9, abs=1e-9)
        assert d.hazard(t) == pytest.approx(float(pdf / sf), rel=1e-7, abs=1e-300)
        if cdf > 1e-20:
            assert d.cumulative_hazard(t) == pytest.approx(float(-mp.log(sf)), rel=1e-7, abs=1e-15)


@pytest.mark.parametrize(
    ("model", "params"),
    [
        ("beta_weibull", {"a": 1e200, "b": 1e-4, "c": 0.7, "lam": 20}),
        ("beta_weibull", {"a": 1e-5, "b": 1e-4, "c": 1e5, "lam": 1}),
        ("beta_weibull", {"a": 0.4, "b": 1e6, "c": 2, "lam": 1e-3}),
        ("beta_weibull", {"a": 1e200, "b": 3, "c": 2, "lam": 20}),
        ("beta_frechet", {"a": 3, "b": 1e200, "scale": 20, "shape": 2}),
        ("beta_frechet", {"a": 1e6, "b": 0.4, "scale": 1e-3, "shape": 2}),
        ("exponentiated_weibull", {"scale": 1, "shape": 1e5, "power": 1e-5}),
        ("exponentiated_weibull", {"scale": 1e-100, "shape": 0.02, "power": 1e40}),
        ("new_generalized_weibull", {"alpha": 0.01, "beta": 1e-166, "gamma": 86, "lam": 0.6}),
        ("length_biased_weibull", {"theta": 50, "beta": 0.02}),
    ],
)
def test_the_edges_of_a_family_stay_consistent(model, params):
    d = wc.distribution(model, **params)
    levels = np.array([0.05, 0.2, 0.4, 0.6, 0.8, 0.9, 0.95, 0.99, 0.999])
    assert_allclose(d.cdf(d.ppf(levels)), levels, rtol=1e-8)
    # Extra panels resolve the knee of the second case, which is 1e-5 wide.
    edges = d.ppf(np.union1d(levels, np.linspace(0.9, 0.92, 400)))
    assert integral(d.pdf, d, edges) == pytest.approx(0.949, abs=1e-6)


@every_model
def test_mean_and_residual_life_match_quadrature(model):
    d = typical(model)
    if can_fail(d) < 1:
        assert d.mean() == d.mean_residual_life(0) == d.mean_residual_life(1) == np.inf
        d = wc.distribution(model, **d.params | {"fraction": 1})
    age = float(d.ppf(0.7))

    def tail(start):
        return integrate.quad(d.sf, start, np.inf, epsabs=0, epsrel=1e-9)[0]

    assert d.mean() == pytest.approx(d.start + tail(float(d.start)), rel=1e-7)
    assert d.mean_residual_life(age) == pytest.approx(tail(age) / 0.3, rel=1e-7)
    assert d.mean_residual_life(0) == pytest.approx(d.mean(), rel=1e-7)


def test_the_mean_follows_a_sharp_knee_and_a_heavy_tail():
    knee = wc.distribution("modified_weibull", alpha=0.0165, beta=1.244e-168, gamma=87.03)
    assert knee.mean() == pytest.approx(
        integrate.quad(knee.sf, 0, 100, points=[80, 86])[0], rel=1e-5
    )
    heavy = wc.distribution("loglogistic", scale=3, shape=1.01)
    assert heavy.mean_residual_life(0) == pytest.approx(stats.fisk(1.01, scale=3).mean(), rel=1e-6)
    none = wc.distribution("loglogistic", scale=3, shape=0.9)
    assert none.mean() == none.mean_residual_life(2) == np.inf


@every_model
def test_samples_follow_the_cdf(model):
    d = typical(model)
    lives, share = d.rvs(4000, random_state=1), can_fail(d)
    failed = lives[lives < np.inf]
    assert stats.binomtest(len(failed), len(lives), share).pvalue > 1e-3
    assert stats.kstest(failed, lambda t: d.cdf(t) / share).pvalue > 1e-3
    assert (d.rvs((2, 3), random_state=5) == d.rvs((2, 3), random_state=5)).all()


@every_model
def test_the_ends_of_the_range(model):
    d = typical(model)
    assert d.cdf([-1, 0]).tolist() == [0, 0]
    assert d.sf(np.inf) == pytest.approx(1 - can_fail(d), rel=1e-14, abs=0)
    assert d.pdf([-1, np.inf]).tolist() == [0, 0]
    assert d.ppf([0, 1]).tolist() == [d.start, np.inf]
    assert np.isnan(d.ppf([-0.1, 1.1])).all()
    assert not np.isnan([d.pdf(0), d.hazard(0), d.hazard(1e300)]).any()
    assert isinstance(d.cdf(1.0), float)


@every_model
def test_a_batch_equals_its_members(model):
    d = typical(model)
    batch = wc.Distribution(d.model, d.coordinates + np.array([[0.0], [0.1]]))
    second = wc.Distribution(d.model, batch.coordinates[1])
    at = can_fail(d) * np.array([0.7, 0.9])
    for method in ("pdf", "sf", "hazard", "ppf", "mean_residual_life"):
        both = getattr(batch, method)(at[:, None])
        assert_allclose(both[:, 1], getattr(second, method)(at), rtol=1e-10)


@every_model
def test_the_declared_units_stretch_time(model):
    d = typical(model)
    point = d.model.family.stretch(d.model.to_point(d.coordinates), np.log(1000))
    stretched = wc.Distribution(d.model, d.model.from_point(point))
    shares = can_fail(d) * np.array([0.1, 0.9])
    assert_allclose(stretched.ppf(shares), 1000 * d.ppf(shares), rtol=1e-9)


@every_model
def test_bisection_finds_the_closed_form_quantile(model):
    d, log_h = typical(model), np.log([1e-8, 0.5, 20])
    family = replace(d.model.family, log_quantile=None)
    columns = list(d.model.to_point(d.coordinates).values())[: -1 if family.is_shifted else None]
    with np.errstate(all="ignore"):
        found = d.start + np.exp(numerics.log_quantile(family, log_h, columns))
    assert_allclose(found, d.age_at(np.exp(log_h)), rtol=1e-9)


def mixed(fraction, *parts):
    laws = [scale * stats.make_distribution(stats.weibull_min)(c=shape) for scale, shape in parts]
    law = stats.Mixture(laws, weights=[fraction, 1 - fraction])
    return SimpleNamespace(pdf=law.pdf, cdf=law.cdf, sf=law.ccdf, mean=law.mean)


def limited(fraction, weak):
    return SimpleNamespace(
        pdf=lambda t: fraction * weak.pdf(t),
        cdf=lambda t: fraction * weak.cdf(t),
        sf=lambda t: 1 - fraction * weak.cdf(t),
        mean=lambda: np.inf,
    )


def first_of(one, other):
    def sf(t):
        return one.sf(t) * other.sf(t)

    return SimpleNamespace(
        pdf=lambda t: one.pdf(t) * other.sf(t) + other.pdf(t) * one.sf(t),
        cdf=lambda t: 1 - sf(t),
        sf=sf,
        mean=lambda: integrate.quad(sf, 0, np.inf)[0],
    )


TWO = {"scale1": 1, "shape1": 0.7, "scale2": 3, "shape2": 4}
EARLY, LATE = stats.weibull_min(0.7), stats.weibull_min(4, scale=3)


@pytest.mark.parametrize(
    ("model", "params", "peer"),
    [
        ("gamma", {"scale": 2, "shape": 0.4}, stats.gamma(0.4, scale=2)),
        ("gamma", {"scale": 0.05, "shape": 30}, stats.gamma(30, scale=0.05)),
        ("frechet", {"scale": 2, "shape": 3}, stats.invweibull(3, scale=2)),
        ("frechet", {"scale": 2, "shape": 1}, stats.invweibull(1, scale=2)),
        ("beta_frechet", {"a": 8, "b": 1, "scale": 1, "shape": 3}, stats.invweibull(3, scale=2)),
        ("limited_weibull", {"scale": 1, "shape": 0.7, "fraction": 0.02}, limited(0.02, EARLY)),
        ("limited_weibull", {"scale": 3, "shape": 4, "fraction": 1}, LATE),
        ("weibull_mixture", TWO | {"fraction": 0.3}, mixed(0.3, (1, 0.7), (3, 4))),
        ("weibull_mixture", TWO | {"fraction": 0.3, "scale2": np.inf}, limited(0.3, EARLY)),
        ("weibull_mixture", TWO | {"fraction": 1}, EARLY),
        ("competing_weibull", TWO, first_of(EARLY, LATE)),
        ("competing_weibull", TWO | {"scale2": np.inf}, EARLY),
        ("weibull", {"scale": 3, "shape": 0.7}, stats.weibull_min(0.7, scale=3)),
        ("weibull_3p", {"scale": 3, "shape": 2, "location": -1}, stats.weibull_min(2, -1, 3)),
        ("exponential", {"rate": 0.25}, stats.expon(scale=4)),
        ("rayleigh", {"beta": 0.125}, stats.rayleigh(scale=2)),
        ("lognormal", {"mu": 1, "sigma": 0.5}, stats.lognorm(0.5, scale=np.e)),
        ("loglogistic", {"scale": 2, "shape": 3}, stats.fisk(3, scale=2)),
        (
            "exponentiated_weibull",
            {"scale": 2, "shape": 3, "power": 0.4},
            stats.exponweib(0.4, 3, scale=2),
        ),
        ("generalized_exponential", {"scale": 2, "power": 3}, stats.exponweib(3, 1, scale=2)),
        ("generalized_rayleigh", {"scale": 2, "power": 3}, stats.exponweib(3, 2, scale=2)),
        ("length_biased_weibull", {"theta": 0.25, "beta": 2}, stats.gengamma(1.5, 2, scale=2)),
        (
            "modified_weibull",
            {"alpha": 0, "beta": 0.125, "gamma": 3},
            stats.weibull_min(3, scale=2),
        ),
        ("beta_weibull", {"a": 0.4, "b": 1, "c": 3, "lam": 0.5}, stats.exponweib(0.4, 3, scale=2)),
        ("weighted_weibull", {"b": 1, "c": 3, "lam": 0.5}, stats.exponweib(2, 3, scale=2)),
        ("beta_exponential", {"a": 1, "b": 3, "lam": 0.5}, stats.expon(scale=2 / 3)),
        ("beta_rayleigh", {"a": 1, "b": 4, "lam": 0.5}, stats.weibull_min(2)),
    ],
)
def test_matches_scipy(model, params, peer):
    d, t = wc.distribution(model, **params), np.array([0.2, 1, 4])
    assert_allclose(
        [d.pdf(t), d.cdf(t), d.sf(t)], [peer.pdf(t), peer.cdf(t), peer.sf(t)], rtol=1e-9
    )
    assert d.mean() == pytest.approx(peer.mean(), rel=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("parent", "sub"),
    [(m, sub) for m in wc.MODELS.values() if not m.pins for sub in m.family.sub_models],
    ids=lambda item: item.name,
)
def test_a_sub_model_is_its_parent_with_values_fixed(parent, sub):
    pinned = wc.distribution(parent.name, **(typical(parent.name).params | dict(sub.pins)))
    data = watched(pinned.rvs(40, random_state=2))
    own, within = wc.fit(data, sub.name), wc.fit(data, parent.name, fixed=sub.pins)
    assert own.loglik == pytest.approx(within.loglik, abs=1e-4)
    assert_allclose(
        own.distribution.cdf(data.lower), within.distribution.cdf(data.lower), atol=1e-4
    )
    assert simplest_equivalent(parent, sub.pins).name == sub.name


def test_the_simplest_equivalent_is_followed_through_families():
    values = {"alpha": 0, "gamma": 2, "lam": 1}
    assert simplest_equivalent(wc.MODELS["new_generalized_weibull"], values).name == "rayleigh"
    assert simplest_equivalent(wc.MODELS["linear_failure_rate"], {"beta": 0}).name == "exponential"


@every_model
def test_a_distribution_survives_pickling(model):
    assert pickle.loads(pickle.dumps(typical(model))).params == typical(model).params


@pytest.mark.parametrize(
    ("model", "params", "message"),
    [
        ("weibul", {}, "Choose from: weibull"),
        ("weibull", {"scale": 1}, "needs a value for: shape"),
        ("weibull", {"scale": 1, "shape": 0}, "above zero"),
        ("weibull", {"scale": np.nan, "shape": 1}, "finite"),
        ("weibull", {"scale": 1, "shape": 1, "eta": 2}, "no parameter 'eta'"),
        ("modified_weibull", {"alpha": 0, "beta": 0, "gamma": 1}, "nothing ever fails"),
    ],
)
def test_bad_values_are_named(model, params, message):
    with pytest.raises(wc.DataError, match=message):
        wc.distribution(model, **params)


@pytest.mark.parametrize(("a", "b"), [(1.1e5, 1.1e5), (2e5, 3e6), (4e6, 1.5e5), (2e5, 1e30)])
def test_the_beta_tail_at_huge_weights_is_scipys(a, b):
    mean = a / (a + b)
    share = mean + np.sqrt(mean * (1 - mean) / (a + b)) * np.linspace(-9, 9, 19)
    life = wc.distribution("beta_weibull", a=a, b=b, c=1, lam=1)
    assert life.sf(-np.log1p(-share)) == pytest.approx(stats.beta.sf(share, a, b), rel=1e-7, abs=0)
