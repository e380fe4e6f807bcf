"""How often do 95% bounds hold the truth? `python -m tests.benchmarks.coverage [TESTS]`"""

import sys
from concurrent.futures import ProcessPoolExecutor

import numpy as np

import weibull_core as wc
from tests.benchmarks.timing import print_table

TRUTH = wc.distribution("weibull", scale=1000, shape=2)
METHODS = ("wald", "profile", "calibrated")


def staggered(n, expected):
    """Units that entered service evenly, watched until `expected` failures are due."""
    ages = np.arange(0.5, n) / n
    lengths = np.geomspace(100, 1e5, 4000)
    due = TRUTH.cdf(lengths[:, None] * ages).sum(axis=1)
    return wc.TypeI(n, ages * np.interp(expected, due, lengths))


PLANS = {
    "Complete, 3 units": wc.Complete(3),
    "Complete, 20 units": wc.Complete(20),
    "Type II, 3 of 20": wc.TypeII(20, 3),
    "Type II, 5 of 20": wc.TypeII(20, 5),
    "Type II, 10 of 50": wc.TypeII(50, 10),
    "Type II, 50 of 100": wc.TypeII(100, 50),
    "Progressive, 5 of 20": wc.ProgressiveTypeII(20, [3] * 5),
    "Progressive, 20 of 40": wc.ProgressiveTypeII(40, [1] * 20),
    "Type I, 3 expected of 20": wc.TypeI(20, TRUTH.ppf(0.15)),
    "Type I, 5 expected of 20": wc.TypeI(20, TRUTH.ppf(0.25)),
    "Type I, 5 expected of 500": wc.TypeI(500, TRUTH.ppf(0.01)),
    "Type I, 20 expected of 50": wc.TypeI(50, TRUTH.ppf(0.4)),
    "Staggered, 3 expected of 40": staggered(40, 3),
    "Staggered, 5 expected of 40": staggered(40, 5),
    "Staggered, 10 expected of 200": staggered(200, 10),
    "Staggered, 50 expected of 100": staggered(100, 50),
}


def covers(name, tests, methods=METHODS):
    """The share of intervals that hold the true B10 life, by method, and how many were made."""
    plan, rng = PLANS[name], np.random.default_rng(list(PLANS).index(name))
    samples = plan.run(lambda size: TRUTH.rvs(size, rng), tests, rng)
    hits = []
    # The data come without their plan, as they do from a file. One failure gives no shape.
    for index in np.flatnonzero(samples.failures >= 2):
        known = plan if isinstance(plan, wc.ProgressiveTypeII) else None
        fit = wc.fit(wc.LifeData(*samples.to_rows(index), plan=known))
        found = (wc.interval(fit, wc.BLife(10), method=method, seed=index) for method in methods)
        hits.append([lower <= TRUTH.ppf(0.1) <= upper for lower, upper in found])
    return np.mean(hits, axis=0), len(hits)


def main(tests):
    with ProcessPoolExecutor() as pool:
        results = list(pool.map(covers, PLANS, [tests] * len(PLANS)))
    rows = [
        [name, f"{made:,}", *(f"{share:.1%}" for share in shares)]
        for name, (shares, made) in zip(PLANS, results, strict=True)
    ]
    print_table(["Test", "Intervals", "Wald", "Profile", "Calibrated"], rows)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 4000)
