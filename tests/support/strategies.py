"""Random distributions and data sets, from what each model declares."""

import numpy as np
from hypothesis import strategies as st

import weibull_core as wc


def distributions(model):
    """Any values within the sliders' ranges."""

    def values(parameter):
        low, _, high = parameter.slider
        if not parameter.is_logged and not parameter.is_probability:
            return st.floats(low, high, allow_subnormal=False)
        return st.floats(np.log(max(low, 0.02)), np.log(high)).map(np.exp)

    params = {parameter.name: values(parameter) for parameter in wc.MODELS[model].parameters}
    return st.fixed_dictionaries(params).map(lambda given: wc.distribution(model, **given))


def typical(model):
    """The model at its sliders' starting values."""
    return wc.distribution(model, **{p.name: p.slider[1] for p in wc.MODELS[model].parameters})


def can_fail(distribution):
    """The share of the units that ever fail, from the parameters alone."""
    params = distribution.params
    is_limited = distribution.model.name == "limited_weibull" or params.get("scale2") == np.inf
    return params.get("fraction", 1.0) if is_limited else 1.0


def watched(lives, end=None):
    """The lives as data. Those past `end`, by default those that never fail, are running."""
    end = 2 * lives[lives < np.inf].max() if end is None else end
    return wc.LifeData(np.minimum(lives, end), np.where(lives > end, np.inf, lives))


def mixed_data(truth, n, seed):
    """Exact, right, left and interval rows with counts, some of them entered late."""
    rng = np.random.default_rng(seed)
    lives = truth.rvs(n, rng)
    kind = rng.choice(4, n, p=[0.55, 0.2, 0.1, 0.15])
    kind, lives = np.where(lives < np.inf, kind, 1), watched(lives).lower
    lower = np.choose(kind, [lives, 0.8 * lives, 0, 0.8 * lives])
    upper = np.choose(kind, [lives, np.inf, 1.3 * lives, 1.3 * lives])
    entry = np.where(rng.random(n) < 0.2, 0.2 * lower, 0)
    return wc.LifeData(lower, upper, rng.integers(1, 4, n), entry)
