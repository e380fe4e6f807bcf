"""Every mean and mean residual life, against the survival curve, as far as a search can go."""

import numpy as np
import pytest
from scipy import special

import weibull_core as wc

POINTS = 8
# Wider than the estimates that occur: the limits of the search itself.
SHAPES = 18.0
POWERS = {
    "exponentiated_weibull": "power",
    "new_generalized_weibull": "lam",
    "beta_weibull": "a",
    "beta_frechet": "b",
}


def far_and_near(model, count, seed=0):
    """Distributions with their first failures near age 1, and shapes of any size."""
    rng = np.random.default_rng(seed)
    while count:
        reach = rng.choice([2, 7, SHAPES], len(model.names))
        point = dict(zip(model.names, reach * rng.uniform(-1, 1, len(reach)), strict=True))
        if model.name in POWERS and rng.random() < 0.2:
            point[POWERS[model.name]] = rng.uniform(0, 640)
        point |= {name: 0.3 for name in ("location",) if name in point}
        point |= {p.name: p.bound for p in model.parameters if p.bound == np.inf and count % 4 == 0}
        life = wc.Distribution(model, list(point.values()))
        age = life.ppf(0.3 * life.cdf(np.inf)) - life.start
        order = model.family.log_order
        # Past this size, a gamma function leaves the curve itself with too few digits.
        if 1e-100 < age < 1e100 and (order is None or order(model.to_point(life.coordinates)) < 12):
            count -= 1
            yield life


@np.errstate(all="ignore")
def bracket(life, age):
    """ln of a lower and an upper sum of S past an age. S never rises, so the integral is between.

    The cells that leave most room between the sums are halved, again and again.
    """
    columns = list(life.model.to_point(life.coordinates).values())
    columns = columns[:-1] if life.model.family.is_shifted else columns
    first = np.log(age - life.start) if age > life.start else -800.0
    x = first + np.append(0, np.geomspace(1e-13, 1e12, 400))
    log_sf = life.model.family.log_sf(x, *columns)
    for _ in range(90):
        log_width = x[1:] + np.log(-np.expm1(-np.diff(x)))
        low, high = (special.logsumexp(log_width + s) for s in (log_sf[1:], log_sf[:-1]))
        room = np.nan_to_num(np.exp(log_width + log_sf[:-1] - high) * -np.expm1(np.diff(log_sf)))
        if room.max() < 2e-7 or low - life.logsf(age) > 720 or len(x) > 30_000:
            break
        cut = np.flatnonzero(room >= min(room.max(), 2e-7))
        middles = (x[cut] + x[cut + 1]) / 2
        x = np.insert(x, cut + 1, middles)
        log_sf = np.insert(log_sf, cut + 1, life.model.family.log_sf(middles, *columns))
    return low - life.logsf(age), high - life.logsf(age)


def errors(life):
    """How far the mean and two residual lives are from their brackets' middles, in logarithms."""
    ages = [float(life.start), *life.ppf(life.cdf(np.inf) * np.array([0.3, 0.99]))]
    found = [life.mean() - life.start, *life.mean_residual_life(ages)]
    for age, value in zip([ages[0], *ages], found, strict=True):
        if age < 1e300 and life.logsf(age) > -50 and (value > 1e-9 * age or np.isnan(value)):
            low, high = bracket(life, age)
            yield 0 if value == np.inf and low > 705 else abs(np.log(value) - (low + high) / 2)


@pytest.mark.slow
@pytest.mark.parametrize("model", [name for name, model in wc.MODELS.items() if not model.pins])
def test_means_are_the_area_under_the_survival_curve(model):
    for life in far_and_near(wc.MODELS[model], POINTS):
        assert all(error < 2e-5 for error in errors(life)), life.coordinates


@pytest.mark.parametrize(("a", "b"), [(1e-4, 1e-6), (1e-7, 1e-7), (1e-3, 1e-8)])
def test_tiny_weights_split_the_beta_weibull_into_no_life_and_a_weibull(a, b):
    life = wc.distribution("beta_weibull", a=a, b=b, c=4, lam=0.003)
    late = wc.distribution("weibull", scale=b**-0.25 / 0.003, shape=4)
    assert life.mean() == pytest.approx(a / (a + b) * late.mean(), rel=1e-3)


@pytest.mark.parametrize(("b", "shape"), [(0.5, 2), (0.3, 3), (40, 0.02), (1e-4, 9000)])
def test_the_beta_frechet_has_a_mean_only_if_its_tail_falls_faster_than_one_over_age(b, shape):
    none = wc.distribution("beta_frechet", a=2, b=b, scale=1, shape=shape)
    assert none.mean() == none.mean_residual_life(3) == np.inf
    assert (
        wc.distribution("beta_frechet", a=2, b=1.01 / shape, scale=1, shape=shape).mean() < np.inf
    )
