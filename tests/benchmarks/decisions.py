"""How a user fares who follows the advice on replacement, and whether planned tests deliver.

Run `python -m tests.benchmarks.decisions [SAMPLES]`.
"""

import sys

import numpy as np
import pandas as pd
from scipy import integrate, optimize, stats

import weibull_core as wc
from tests.benchmarks.timing import print_table
from weibull_core.analysis.deciding.replacement_notes import about_acting
from weibull_core.notes import codes

NEAR, WORSE = 1.05, 1.01
SURE = (0.6, 0.7, 0.8, 0.9, 0.975)
COLUMNS = {
    "replace": "Replace",
    "warned": "With a warning",
    "wait": "Not yet",
    "advice near": "Near",
    "advice worse": "Worse",
    "unwarned": "Worse, unwarned",
    "advice excess": "Mean excess cost",
}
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


def trial(data, truth, cost, best, with_age_bounds):
    found = wc.replacement(wc.fit(data), 1, cost)
    never, least, at_age = (true_rate(truth, cost, age) for age in (np.inf, best, found.age))
    acts = {"advice": found.advice == "replace", "fitted": True} | dict.fromkeys(SURE, False)
    row = {"replace": acts["advice"], "wait": found.advice == "beyond_data"}
    if found.saving_bounds is not None:
        row["saving"] = found.saving_bounds[0] <= 1 - at_age / never <= found.saving_bounds[1]
    if found.advice != "run_to_failure" and found.age <= 1.5 * data.last_time:
        acts |= dict(
            zip(SURE, found._bounds.saving(found.age, 1 - np.array(SURE)) > 0, strict=True)
        )
    for rule, act in acts.items():
        rate = at_age if act else never
        row |= {f"{rule} near": rate <= NEAR * least, f"{rule} worse": rate > WORSE * never}
        row[f"{rule} excess"] = rate / least - 1
    doubts = about_acting(found.fit, found.curve, found.saving_bounds) if acts["advice"] else ()
    is_warned = bool(codes(doubts) & {"may_lose", "rests_on_model"})
    row |= {"warned": is_warned, "unwarned": row["advice worse"] and not is_warned}
    if with_age_bounds and found.age_bounds is not None:
        row["age"] = found.age_bounds[0] <= best <= found.age_bounds[1]
    return row


def trials(truth, units, share, cost, samples):
    rng, best, rows = np.random.default_rng(0), true_best(truth, cost), []
    while len(rows) < samples:
        data = stopped(truth.rvs(units, rng), truth.ppf(share))
        if data.failures >= 2:
            # The bounds on the age cost twice the rest, so only every third sample has them.
            rows.append(trial(data, truth, cost, best, len(rows) % 3 == 0))
    saving = 1 - true_rate(truth, cost, best) / true_rate(truth, cost, np.inf)
    return pd.DataFrame(rows).astype(float), saving


def advice(samples):
    rows, of_weibulls = [], []
    for name, truth, units, share, cost in CASES:
        found, saving = trials(truth, units, share, cost, samples)
        shares = (f"{found[key].mean():.0%}" for key in COLUMNS)
        rows.append([name, f"{units * share:.0f} of {units}", cost, f"{saving:.0%}", *shares])
        of_weibulls += [found] if name.startswith("Weibull") else []
    print_table(["Truth", "Failures", "Cost ratio", "Best saving", *COLUMNS.values()], rows)
    pooled = pd.concat(of_weibulls)
    print_table(
        ["Confidence asked", "Near", "Worse", "Mean excess cost"],
        [
            [
                rule,
                *(f"{pooled[f'{rule} {key}'].mean():.1%}" for key in ("near", "worse", "excess")),
            ]
            for rule in ("fitted", *SURE)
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


def main(samples="120"):
    advice(int(samples))
    plans(10 * int(samples))


if __name__ == "__main__":
    main(*sys.argv[1:])
