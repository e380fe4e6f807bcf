"""Is any profile bound inside what a slow, independent search finds?

`python -m tests.benchmarks.bound_width [SAMPLES] [MODEL ...]`
"""

import sys
import warnings

import numpy as np
from scipy import stats

import weibull_core as wc
from tests.benchmarks import slow_components, slow_search, stress
from tests.benchmarks.slow_bounds import LikelihoodSet
from tests.benchmarks.timing import print_table
from weibull_core.inference.intervals import bounds

DROP = stats.chi2.ppf(0.95, 1) / 2
EXAMPLES = ("generator_fans", "ball_bearings", "aarset_devices", "cracked_parts")
CURVES = {"H": wc.CumulativeHazard(1), "h": wc.Hazard(1), "f": wc.Density(1)}
AGES = {"H": [0.1, 0.8], "h": [0.05, 0.5], "f": [0.3]}
PERCENTS = [1, 10, 80]
# Where the slow search keeps the parameters that have no unit.
SHAPES = {
    "modified_weibull": {"gamma": 2},
    "new_generalized_weibull": {"gamma": 2, "lam": 3},
    "exponentiated_weibull": {"shape": 1, "power": 2},
    "beta_weibull": {"a": 0, "b": 1, "c": 2},
    "beta_frechet": {"a": 0, "b": 1, "shape": 2},
    "weibull_3p": {"shape": 1},
    "limited_weibull": {"shape": 1, "fraction": 2},
}


def each_bound(fit, target, along=None):
    """Its argument, its direction, the linked bound, and what 1% of it is on that scale."""
    found = bounds(fit, target, along)
    for sign, row in zip((-1, 1), found.linked, strict=True):
        for argument, limit, estimate in zip(along or [None], row, found.estimate, strict=True):
            if np.isfinite(limit):
                distance = np.nan_to_num(abs(limit - np.log(estimate)), posinf=0)
                yield argument, sign, limit, 0.01 * max(distance, 1)


def excesses(fit, seed):
    """How far the slow search gets past each bound, in units of 1%. Above 1 is a miss."""
    region = LikelihoodSet(fit.model.name, fit.data, fit.loglik - DROP, seed)
    if not len(region.points):
        return

    def farthest(kind, t, sign):
        return region.highest(lambda x: sign * region.log_curve(kind, t, x))

    for kind, shares in AGES.items():
        ages = [share * fit.data.last_time for share in shares]
        for t, sign, limit, percent in each_bound(fit, CURVES[kind], ages):
            yield f"{kind}({t:.3g}) {sign}", (farthest(kind, t, sign) - sign * limit) / percent
    for name, column in SHAPES.get(fit.model.name, {}).items():
        for _, sign, limit, percent in each_bound(fit, name):
            reached = region.highest(lambda x, sign=sign, column=column: sign * x[column])
            yield f"{name} {sign}", (reached - sign * limit) / percent
    for share, sign, limit, percent in each_bound(fit, wc.BLife(1), PERCENTS):
        # A life reaches 1% past its bound if the cumulative hazard there can be the life's own.
        reached = farthest("H", np.exp(limit + sign * percent), -sign)
        yield f"B{share} {sign}", 2.0 * (reached > -sign * np.log(-np.log1p(-share / 100)))


def row(model, samples):
    truths = stress.POPULATIONS if model in slow_components.MODELS else stress.SHAPES
    sets = {name: wc.example(name) for name in EXAMPLES}
    sets |= {index: stress.sample(index, truths) for index in range(samples)}
    statuses, found = [], []
    for seed, (name, data) in enumerate(sets.items()):
        try:
            fit = wc.fit(data, model)
        except wc.FitError:
            continue
        # An unbounded fit has the bounds of its sub-model.
        if fit.status != "unbounded":
            statuses.append(fit.status)
            for label, excess in excesses(fit, seed):
                found.append(excess)
                if excess > 1:
                    print(model, name, fit.status, label, f"{excess:.1f}", file=sys.stderr)
    misses = sum(excess > 1 for excess in found)
    return [wc.MODELS[model].title, len(statuses), statuses.count("limit"), len(found), misses]


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    samples = int(sys.argv[1]) if len(sys.argv) > 1 else 8
    models = sys.argv[2:] or [*slow_search.BOXES, *slow_components.MODELS]
    columns = ["Family", "Fits", "Of them `limit`", "Finite bounds", "Over 1% inside"]
    print_table(columns, [row(model, samples) for model in models])
