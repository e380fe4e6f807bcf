"""How a user fares who follows the advice on replacement, and whether planned tests deliver.

Run `python -m tests.benchmarks.decisions [SAMPLES]`.
"""

import sys

import numpy as np
import pandas as pd
from scipy import integrate, optimize, stats

import weibull_core as wc
from tests.benchmarks.timing import print_table

NEAR, WORSE = 1.05, 1.01
# The truth, the units, the share of them that is seen to fail, and the cost of a failure.
CASES = [
    ("Weibull 0.8", stats.weibull_min(0.8), 20, 0.5, 10),
    ("Weibull 1", stats.weibull_min(1), 20, 0.25, 10),
    ("Weibull 1", stats.weibull_min(1), 70, 0.17, 10),
    ("Weibull 1.3", stats.weibull_min(1.3), 30, 0.5, 5),
    ("Weibull 1.5", stats.weibull_min(1.5), 70, 0.17, 10),
    ("Weibull 2", stats.weibull_min(2), 10, 0.5, 5),
    ("Weibull 2", stats.weibull_min(2), 30, 0.5, 5),
    ("Weibull 2", stats.weibull_min(2), 500, 0.04, 5),
    ("Weibull 3", stats.weibull_min(3), 20, 0.5, 5),
    ("Weibull 3", stats.weibull_min(3), 100, 0.5, 5),
    ("Lognormal 0.8", stats.lognorm(0.8), 100, 0.3, 5),
]
# The shape, the share that fails within the test, and the factor wanted for the B10 life.
PLANS = [(2, 1, 1.5), (2, 0.4, 1.5), (1, 0.2, 2), (3, 0.1, 1.5), (1.5, 0.05, 2), (2, 0.2, 3)]


def true_rate(truth, cost, age):
    """By SciPy alone."""
    if age == np.inf:
        return cost / truth.mean()
    return (1 + (cost - 1) * truth.cdf(age)) / integrate.quad(truth.sf, 0, age)[0]


def true_best(truth, cost):
    found = optimize.minimize_scalar(
        lambda age: true_rate(truth, cost, age), bounds=truth.ppf([1e-4, 0.99]), method="bounded"
    )
    return found.x if found.fun < true_rate(truth, cost, np.inf) else np.inf


def stopped(lives, end):
    return wc.LifeData(np.minimum(lives, end), np.where(lives < end, lives, np.inf))


def trials(truth, units, share, cost, samples):
    rng, best, rows = np.random.default_rng(0), true_best(truth, cost), []
    never, least = (true_rate(truth, cost, age) for age in (np.inf, best))
    while len(rows) < samples:
        data = stopped(truth.rvs(units, rng), truth.ppf(share))
        if data.failures < 2:
            continue
        found = wc.replacement(wc.fit(data), 1, cost)
        at_age, row = true_rate(truth, cost, found.age), {}
        is_sure = found.saving_bounds is not None and found.saving_bounds[0] > 0
        acts = found.advice == "replace"
        for rule, act in {"advice": acts, "fitted": True, "sure": acts and is_sure}.items():
            rate = at_age if act else never
            row |= {f"{rule} near": rate <= NEAR * least, f"{rule} worse": rate > WORSE * never}
            row[f"{rule} excess"] = rate / least - 1
        if found.saving_bounds is not None:
            row["saving"] = found.saving_bounds[0] <= 1 - at_age / never <= found.saving_bounds[1]
        # The bounds on the age cost twice the rest, so every third sample has them.
        if len(rows) % 3 == 0 and found.age_bounds is not None:
            row["age"] = found.age_bounds[0] <= best <= found.age_bounds[1]
        rows.append(row | {"acts": acts})
    return pd.DataFrame(rows).astype(float), 1 - least / never


def advice(samples):
    rows, every = [], []
    for name, truth, units, share, cost in CASES:
        found, saving = trials(truth, units, share, cost, samples)
        means = found.mean()
        shares = (f"{means[key]:.0%}" for key in ("acts", "advice near", "advice worse"))
        others = (f"{means[key]:.0%}" for key in ("fitted near", "fitted worse", "saving"))
        rows.append(
            [name, f"{units * share:.0f} of {units}", cost, f"{saving:.0%}", *shares, *others]
        )
        every.append(found.assign(is_weibull=name.startswith("Weibull")))
    columns = ["Truth", "Failures", "Cost ratio", "Best saving", "Told to replace", "Near", "Worse"]
    print_table([*columns, "Near, fitted age", "Worse, fitted age", "Saving covered"], rows)
    pooled = pd.concat(every).query("is_weibull")
    print_table(
        ["Rule, over the Weibull cases", "Near", "Worse", "Mean excess cost"],
        [
            [
                rule,
                *(f"{pooled[f'{rule} {key}'].mean():.1%}" for key in ("near", "worse", "excess")),
            ]
            for rule in ("advice", "fitted", "sure")
        ],
    )
    for key in ("saving", "age"):
        print(f"Bounds on the {key} cover {pooled[key].mean():.1%} of {pooled[key].count():,}")


def within(truth, units, end, factor, tests, rng):
    """The share of fresh tests that deliver, each fitted by `fit` itself."""
    hits = 0
    for lives in truth.rvs((tests, units), rng):
        try:
            estimate = wc.fit(stopped(lives, end)).distribution.ppf(0.1)
        except wc.FitError:
            continue
        hits += 1 / factor <= estimate / truth.ppf(0.1) <= factor
    return f"{hits / tests:.1%}"


def plans(tests):
    rows, rng = [], np.random.default_rng(1)
    for shape, share, factor in PLANS:
        truth = wc.distribution("weibull", scale=1, shape=shape)
        end = float(truth.ppf(share))
        found = wc.sample_size(truth, factor=factor, test_time=None if share == 1 else end)
        row = [shape, f"{share:.0%}", factor]
        delivered = {
            units: within(truth, units, end, factor, tests, rng)
            for units in sorted({found.formula_units, found.units})
        }
        for units in (found.formula_units, found.units):
            row += [units, delivered[units]]
        rows.append(row)
    print_table(["Shape", "Failing", "Factor", "Formula", "Within", "Advised", "Within"], rows)


def main(samples="150"):
    advice(int(samples))
    plans(10 * int(samples))


if __name__ == "__main__":
    main(*sys.argv[1:])
