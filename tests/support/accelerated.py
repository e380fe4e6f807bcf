"""Accelerated tests with a known truth, and their likelihood written out with SciPy."""

import numpy as np
from scipy import stats

import weibull_core as wc

TERMS = {"celsius": "arrhenius", "volts": "power"}
USE = {"celsius": 40, "volts": 10}
ENERGY, EXPONENT = 0.6, -1.5


def arrhenius(celsius):
    return 11604.518 / (np.asarray(celsius, float) + 273.15)


def log_life(celsius, volts=10):
    """ln of life over that in use."""
    return ENERGY * (arrhenius(celsius) - arrhenius(40)) + EXPONENT * np.log(np.divide(volts, 10))


def run(covariates, log_factor, seed=0, end=np.inf, life=None):
    """Lives that are Weibull(50,000, 2) in use, unless `life` says otherwise, watched to `end`."""
    life = life or wc.distribution("weibull", scale=50_000, shape=2)
    lives = life.rvs(len(log_factor), seed) * np.exp(log_factor)
    upper = np.where(lives > end, np.inf, lives)
    return wc.LifeData(np.minimum(lives, end), upper, covariates=covariates, unit="hours")


def two_stresses(each=10, seed=0, end=4000, life=None):
    celsius, volts = np.repeat([80, 100, 120], 2 * each), np.tile(np.repeat([15, 25], each), 3)
    return run({"celsius": celsius, "volts": volts}, log_life(celsius, volts), seed, end, life)


def every_kind_of_row(seed=0, rows=60):
    """Exact, running, interval and left-censored rows, some late, each at its own stress."""
    rng = np.random.default_rng(seed)
    celsius, volts = rng.uniform(70, 130, rows), rng.uniform(12, 30, rows)
    data = run({"celsius": celsius, "volts": volts}, log_life(celsius, volts), seed)
    kind, lives = np.arange(rows) % 5, data.lower
    lower = lives * np.choose(kind, [1, 1, 0.7, 0.6, 0])
    upper = lives * np.choose(kind, [1, 1, np.inf, 1.3, 1.5])
    entry = np.where(np.arange(rows) % 4 == 0, 0.3 * lower, 0)
    return data.replace(lower=lower, upper=upper, entry=entry, count=rng.integers(1, 4, rows))


SCIPY = {
    "weibull": lambda scale, shape: stats.weibull_min(np.exp(shape), scale=np.exp(scale)),
    "lognormal": lambda mu, sigma: stats.lognorm(np.exp(sigma), scale=np.exp(mu)),
    "loglogistic": lambda scale, shape: stats.fisk(np.exp(shape), scale=np.exp(scale)),
    "exponential": lambda rate: stats.expon(scale=np.exp(-rate)),
}


@np.errstate(all="ignore")
def loglik(data, life, log_factor):
    """For any `life` with SciPy's methods, stretched by exp(log_factor) in each row."""
    lower, upper, entry = (t / np.exp(log_factor) for t in (data.lower, data.upper, data.entry))
    rows = np.where(
        data.is_exact, life.logpdf(lower) - log_factor, np.log(life.sf(lower) - life.sf(upper))
    )
    return float(data.count @ (rows - life.logsf(entry)))


def scipy_loglik(data, model, x, offset=0.0):
    """A function of the logged parameters and then the coefficients of the rows of `x`."""
    own = len(wc.MODELS[model].names)
    return lambda at: loglik(data, SCIPY[model](*at[:own]), at[own:] @ x + offset)


def x_of(data):
    celsius, volts = data.covariates["celsius"], data.covariates["volts"]
    return np.array([arrhenius(celsius) - arrhenius(40), np.log(volts / 10)])
