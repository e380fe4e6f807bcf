"""How often a regression's bounds hold the truth, and its checks raise a false alarm.

Three temperatures with a 4:2:1 share of the units are stopped at one time, and use is far cooler.
Run it as `python -m tests.benchmarks.regression_coverage [TESTS]`.
"""

import sys
from collections import defaultdict

import numpy as np
from scipy.optimize import brentq

import weibull_core as wc
from tests.support import accelerated as alt

LIFE = wc.distribution("weibull", scale=50_000, shape=2)
PLANS = {15: (20, 10, 5), 40: (56, 28, 14)}


def measure(failures, tests):
    celsius = np.repeat([80, 100, 120], PLANS[failures])
    factors = alt.log_life(celsius)
    end = brentq(lambda t: LIFE.cdf(t / np.exp(factors)).sum() - failures, 1, 1e6)
    held = defaultdict(list)
    for seed in range(tests):
        data = alt.run({"celsius": celsius}, factors, seed, end)
        try:
            fit = wc.regress(data, use={"celsius": 40})
        except wc.FitError:
            held["refused"].append(True)
            continue
        held["refused"].append(False)
        for method in ("auto", "profile", "wald"):
            lower, upper = wc.interval(fit, wc.BLife(10), method=method, seed=seed)
            held[method].append(lower <= LIFE.ppf(0.1) <= upper)
        p_value = fit.checks.relationship.p_value
        held["relationship doubted"].append(p_value is not None and p_value < 0.05)
    return {name: f"{np.mean(each):.1%}" for name, each in held.items()}


if __name__ == "__main__":
    for failures in PLANS:
        print(f"{failures} failures:", measure(failures, int(sys.argv[1]) if sys.argv[1:] else 700))
