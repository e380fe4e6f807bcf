"""Data that are more than one population, and their likelihoods written out with SciPy."""

from functools import cache

import numpy as np
from scipy import stats

import weibull_core as wc

MIXTURE = {"scale1": 100, "shape1": 2, "scale2": 1500, "shape2": 4, "fraction": 0.15}
LIMITED = {"scale": 300, "shape": 2, "fraction": 0.3}


def seen_until(end, units, model, seed=0, **params):
    lives = wc.distribution(model, **params).rvs(units, random_state=seed)
    return wc.LifeData(np.minimum(lives, end), np.where(lives < end, lives, np.inf), unit="hours")


DATA = {
    "circuits": lambda: wc.example("integrated_circuits"),
    "aarset": lambda: wc.example("aarset_devices"),
    "bearings": lambda: wc.example("ball_bearings"),
    "fans": lambda: wc.example("generator_fans"),
    "mixed": lambda: seen_until(1300, 400, "weibull_mixture", **MIXTURE),
    "levelling": lambda: seen_until(400, 120, "limited_weibull", **LIMITED),
    "levelled": lambda: seen_until(900, 300, "limited_weibull", **LIMITED),
}


@cache
def fitted(data, model):
    return wc.fit(DATA[data](), model)


def limited_loglik(data, scale, shape, fraction):
    """Broadcasts over the parameters."""
    scale, shape, fraction = (np.asarray(value)[..., None] for value in (scale, shape, fraction))
    times, row = np.unique(np.c_[data.lower, data.is_running], axis=0, return_inverse=True)
    weak = stats.weibull_min(shape, scale=scale)
    failed = np.log(fraction) + weak.logpdf(times[:, 0])
    running = np.log1p(-fraction * weak.cdf(times[:, 0]))
    return np.where(times[:, 1], running, failed) @ np.bincount(row.ravel(), data.count)
