"""Random distributions and data sets, from what each model declares."""

import numpy as np
from hypothesis import strategies as st

import weibull_core as wc


def distributions(model):
    """Any values within the sliders' ranges."""

    def values(parameter):
        low, _, high = parameter.slider
        if not parameter.is_logged:
            return st.floats(low, high, allow_subnormal=False)
        return st.floats(np.log(max(low, 0.02)), np.log(high)).map(np.exp)

    params = {parameter.name: values(parameter) for parameter in wc.MODELS[model].parameters}
    return st.fixed_dictionaries(params).map(lambda given: wc.distribution(model, **given))


def typical(model):
    """The model at its sliders' starting values."""
    return wc.distribution(model, **{p.name: p.slider[1] for p in wc.MODELS[model].parameters})


def mixed_data(truth, n, seed):
    """Exact, right, left and interval rows with counts, some of them entered late."""
    rng = np.random.default_rng(seed)
    lives = truth.rvs(n, rng)
    kind = rng.choice(4, n, p=[0.55, 0.2, 0.1, 0.15])
    lower = np.choose(kind, [lives, 0.8 * lives, 0, 0.8 * lives])
    upper = np.choose(kind, [lives, np.inf, 1.3 * lives, 1.3 * lives])
    entry = np.where(rng.random(n) < 0.2, 0.2 * lower, 0)
    return wc.LifeData(lower, upper, rng.integers(1, 4, n), entry)
