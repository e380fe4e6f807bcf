"""Bounds for the composed families, against SciPy's constrained search on another likelihood."""

import numpy as np
import pytest
from scipy import integrate, optimize, special, stats

import weibull_core as wc
from tests.benchmarks import slow_components, stress
from tests.support.strategies import watched

DROP = stats.chi2.ppf(0.95, 1) / 2
TENTH = wc.distribution("limited_weibull", scale=300, shape=2, fraction=0.1)
LIMITED = watched(TENTH.ppf(np.arange(0.5, 400) / 400), 600)
EARLY = watched(wc.distribution("weibull", scale=300, shape=2).rvs(40, 3), 250)
DATA = {
    "limited_weibull": LIMITED,
    "weibull_mixture": watched(stress.POPULATIONS["separate"].rvs(150, 1), 1300),
    "competing_weibull": watched(stress.POPULATIONS["bathtub"].rvs(150, 1), 1100),
}


class Region:
    """The points within the drop of a fit's maximum, in the unit in which the last time is 1."""

    def __init__(self, fit, model=None):
        self.problem = slow_components.Components(model or fit.model.name, fit.data)
        self.floor, size = fit.loglik - DROP, len(slow_components.BOXES[self.problem.model])
        x = fit.model.stretched(fit.coordinates, -np.log(self.problem.top))
        self.x = np.nan_to_num(x, posinf=3)[:size]
        self.edges = []

    @np.errstate(all="ignore")
    def extreme(self, function, sign):
        """From the maximum, and from the best point of the edge that is known so far."""

        def height(x):
            return sign * function(x)

        starts = [self.x, *sorted(self.edges, key=height)[-1:]]
        self.edges.append(max((self.climb(height, x) for x in starts), key=height))
        return function(self.edges[-1])

    @np.errstate(all="ignore")
    def climb(self, height, x):
        inside = {
            "type": "ineq",
            "fun": lambda x: -self.problem.cost(x)[0] - self.floor,
            "jac": lambda x: -self.problem.cost(x)[1],
        }
        # Within a moving box, since one long step can land where the likelihood is flat.
        for _ in range(60):
            box = np.column_stack([x - 0.25, x + 0.25])
            x = optimize.minimize(
                lambda x: -height(x), x, bounds=box, constraints=inside, tol=1e-7
            ).x
            if np.abs(x[:, None] - box).min() > 1e-3:
                break
        assert abs(inside["fun"](x)) < 1e-4
        return x

    def survival(self, t, x):
        return np.exp(self.problem.curve(np.array([t]), x)[0, 0])

    def log_b_life(self, percent, x):
        def excess(log_t):
            return self.survival(np.exp(log_t), x) - 1 + percent / 100

        return optimize.brentq(excess, -60, 60, xtol=1e-13) if excess(60) < 0 else 60

    def lives(self, function, signs=(-1, 1)):
        return [self.problem.top * np.exp(self.extreme(function, sign)) for sign in signs]


def profile(fit, target):
    return wc.interval(fit, target, method="profile")


@pytest.mark.slow
@pytest.mark.parametrize("model", DATA)
def test_profile_bounds_are_the_extremes_of_the_likelihood_region(model):
    fit = wc.fit(DATA[model], model)
    region = Region(fit)
    for column, name in enumerate(fit.model.names):
        ends = np.array([region.extreme(lambda x, k=column: x[k], sign) for sign in (-1, 1)])
        unit = region.problem.top if name.startswith("scale") else 1
        expected = special.expit(ends) if name == "fraction" else unit * np.exp(ends)
        assert profile(fit, name) == pytest.approx(expected, rel=3e-3), name
    expected = region.lives(lambda x: region.log_b_life(5, x))
    assert profile(fit, wc.BLife(5)) == pytest.approx(expected, rel=3e-3)


@pytest.mark.slow
@pytest.mark.parametrize("model", ["weibull_mixture", "competing_weibull"])
def test_the_mean_of_two_components_has_the_bounds_of_its_integral(model):
    fit = wc.fit(DATA[model], model)
    region, t = Region(fit), np.linspace(0, 2, 2001) ** 3

    def log_mean(x):
        return np.log(integrate.simpson(np.exp(region.problem.curve(t, x)[0]), x=t))

    assert profile(fit, wc.MeanLife()) == pytest.approx(region.lives(log_mean), rel=1e-3)


@pytest.mark.parametrize("method", ["profile", "wald"])
def test_an_upper_bound_is_never_exactly_when_the_fraction_may_be_below_the_percentage(method):
    fit = wc.fit(LIMITED, "limited_weibull")
    least = 100 * wc.interval(fit, "fraction", method=method)[0]
    below, above = (wc.interval(fit, wc.BLife(least * k), method=method) for k in (0.997, 1.003))
    assert below[1] < np.inf == above[1]


def test_an_infinite_life_has_a_lower_bound_while_the_fraction_may_reach_its_percentage():
    fit = wc.fit(LIMITED, "limited_weibull")
    most, region = 100 * profile(fit, "fraction")[1], Region(fit)
    region.x[-1] = special.logit(0.125)
    (expected,) = region.lives(lambda x: region.log_b_life(12, x), [-1])
    assert fit.distribution.ppf(0.12) == np.inf
    assert profile(fit, wc.BLife(12)) == pytest.approx((expected, np.inf), rel=3e-3)
    assert profile(fit, wc.BLife(0.997 * most))[0] < np.inf
    assert profile(fit, wc.BLife(1.003 * most)) == profile(fit, wc.MeanLife()) == (np.inf, np.inf)
    for method in ("wald", "symmetric"):
        assert wc.interval(fit, wc.BLife(12), method=method) == (0, np.inf)


@pytest.mark.parametrize(
    ("data", "status"),
    [
        (EARLY, "boundary"),
        (watched(stats.weibull_min(2, scale=300).ppf(np.arange(0.5, 40) / 40), 250), "converged"),
    ],
)
def test_where_all_units_may_fail_the_mean_runs_from_the_weibulls_bound_to_never(data, status):
    fit = wc.fit(data, "limited_weibull")
    region = Region(fit, "weibull")
    (least,) = region.lives(lambda x: x[0] + special.gammaln(1 + np.exp(-x[1])), [-1])
    assert fit.status == status
    assert profile(fit, wc.MeanLife()) == pytest.approx((least, np.inf), rel=2e-3)
    lowest = special.expit(Region(fit).extreme(lambda x: x[2], -1))
    assert profile(fit, "fraction") == pytest.approx((lowest, 1), rel=3e-3)


@pytest.mark.slow
def test_a_component_that_may_vanish_has_no_bounds():
    data = watched(wc.distribution("weibull", scale=300, shape=2).rvs(40, 3), 450)
    mixture, competing = wc.fit(data, "weibull_mixture"), wc.fit(EARLY, "competing_weibull")
    assert mixture.status == "converged"
    assert mixture.loglik - wc.fit(data).loglik < DROP
    assert profile(mixture, "fraction") == (0, 1)
    assert profile(mixture, "shape1") == profile(mixture, "shape2") == (0, np.inf)
    assert competing.loglik - wc.fit(EARLY).loglik < DROP
    for name in ("scale1", "scale2"):
        lower, upper = profile(competing, name)
        assert 0 < lower < wc.fit(EARLY).params["scale"] < upper == np.inf


def test_a_shape_that_reaches_a_spike_within_the_drop_has_no_upper_bound():
    data = watched(wc.distribution("weibull", scale=300, shape=2).rvs(40, 3), 450)
    fit = wc.fit(data, "competing_weibull")
    assert 20 < fit.params["shape2"] < 100
    assert profile(fit, "shape2")[1] == np.inf
