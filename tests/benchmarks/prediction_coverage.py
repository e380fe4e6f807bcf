"""How often nominal 90% prediction intervals miss, beside ones that take the estimates as true.

Run `python -m tests.benchmarks.prediction_coverage [SAMPLES] [CASE...]`. The chance of a miss is
computed exactly for each simulated sample of Weibull lives with shape 2.
"""

import sys

import numpy as np
from scipy import stats

import weibull_core as wc
from tests.benchmarks.timing import print_table

LIFE = stats.weibull_min(2)
# The test plan, and the time ahead for the units that survive it.
CASES = {
    "type_i": (wc.TypeI(1000, float(LIFE.ppf(0.008))), 0.14),
    "type_ii": (wc.TypeII(50, 5), 0.5),
    "grouped": (wc.Grouped(400, [0.1, 0.2, 0.3]), 0.15),
}


def misses(plan, horizon, rng):
    """The chances of a count below and above the interval, then outside the plain one."""
    while (data := wc.impose(wc.LifeData(LIFE.rvs(plan.n, random_state=rng)), plan)).failures < 2:
        pass
    found, age = wc.forecast(wc.fit(data), horizon, level=0.9), data.last_time
    true = stats.binom(found.units, 1 - LIFE.sf(age + horizon) / LIFE.sf(age))
    low, high = stats.binom(found.units, found.expected / found.units).interval(0.9)
    return true.cdf(found.lower - 1), true.sf(found.upper), true.cdf(low - 1) + true.sf(high)


def main(samples="200", *names):
    rows = []
    for name in names or CASES:
        plan, horizon = CASES[name]
        rng = np.random.default_rng(0)
        found = np.array([misses(plan, horizon, rng) for _ in range(int(samples))])
        cells = zip(100 * found.mean(axis=0), 100 * stats.sem(found), strict=True)
        rows.append([plan.describe(), *(f"{mean:.1f} ± {error:.1f}%" for mean, error in cells)])
    print_table(["Test", "Count below", "Count above", "Outside, estimates taken as true"], rows)


if __name__ == "__main__":
    main(*sys.argv[1:])
