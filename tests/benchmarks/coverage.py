"""How often do 95% bounds hold the truth?

`python -m tests.benchmarks.coverage [TESTS]` for exact times, and with `inspected [TESTS]` for
inspections and late entries.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace

import numpy as np
from scipy.special import ndtri

import weibull_core as wc
from tests.benchmarks.timing import print_table
from weibull_core.analysis.attempt import fit_or_reason
from weibull_core.inference.calibration import critical_roots
from weibull_core.inference.intervals import calibration_notes, default_method
from weibull_core.inference.profiler import Profiler
from weibull_core.inference.weibull_roots import signed_roots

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


def inspect(lives, spacing, end=np.inf, first=0.0):
    """Rows for units that are looked at from `first` on, every `spacing`, until `end`."""
    upper = first + spacing * np.ceil((lives - first) / spacing)
    lower = np.maximum(upper - spacing, 0)
    return np.where(lives > end, end, lower), np.where(lives > end, np.inf, np.minimum(upper, end))


def shared(n, spacing, end=np.inf):
    return lambda rng: wc.LifeData(*inspect(TRUTH.rvs(n, rng), spacing, end))


def own_schedules(rng, n=15):
    spacing = rng.uniform(100, 400, n)
    return wc.LifeData(*inspect(TRUTH.rvs(n, rng), spacing, 1000, spacing * rng.random(n)))


def half_exact(rng, n=8):
    lives = TRUTH.rvs(n, rng)
    return wc.LifeData(*np.where(np.arange(n) % 2, lives, inspect(lives, 300)))


def one_look(rng, n=30):
    ages = rng.uniform(100, 1400, n)
    failed = TRUTH.rvs(n, rng) <= ages
    return wc.LifeData(np.where(failed, 0, ages), np.where(failed, ages, np.inf))


def late(n, latest, window=np.inf, spacing=None):
    def draw(rng):
        entry = rng.uniform(0, latest, n)
        lives = TRUTH.age_at(TRUTH.cumulative_hazard(entry) + rng.standard_exponential(n))
        end = entry + window
        if spacing is not None:
            lower, upper = inspect(lives, spacing, end, entry)
            return wc.LifeData(np.maximum(lower, entry), upper, entry=entry)
        return wc.LifeData(
            np.minimum(lives, end), np.where(lives > end, np.inf, lives), None, entry
        )

    return draw


SCHEMES = {
    "6 units, inspected every 24": shared(6, 24),
    "10 units, inspected every 400": shared(10, 400),
    "20 units, inspected every 150 until 600": shared(20, 150, 600),
    "500 units, inspected every 30 until 120": shared(500, 30, 120),
    "15 units, each on its own schedule until 1,000": own_schedules,
    "8 units, half exact and half inspected every 300": half_exact,
    "30 units, each seen once": one_look,
    "8 units that enter by 500": late(8, 500),
    "40 units that enter by 800, watched for 200": late(40, 800, 200),
    "15 units that enter by 500, inspected every 100 for 600": late(15, 500, 600, 100),
}


@np.errstate(all="ignore")
def misses(name, tests):
    """How often each one-sided 95% bound misses the true B10 life: the profile's, then the default.

    A bound misses when the signed root at the truth lies beyond its critical value, which saves
    finding the bound. Also gives the number of fits, and of those noted as uncalibrated.
    """
    rng, life, at = np.random.default_rng(list(SCHEMES).index(name)), wc.BLife(10), np.array([10.0])
    plain, missed, noted = ndtri([0.05, 0.95]), [], 0
    for index in range(tests):
        data = SCHEMES[name](rng)
        fit = fit_or_reason(data, TRUTH.model)
        if isinstance(fit, str) or data.failures < 2:
            continue
        root = signed_roots(replace(fit, distribution=TRUTH), data.tally, life, at).item()
        default = plain
        if default_method(fit) == "calibrated":
            default = critical_roots(Profiler(fit), life, at, 0.05, index)[:, 0]
        missed.append([[root < low, root > high] for low, high in (plain, default)])
        noted += len(calibration_notes(fit))
    return np.mean(missed, axis=0), len(missed), noted


def inspected(tests):
    print("| Test | Fits | Noted | Profile, lower | upper | Default, lower | upper |")
    print("| --- " * 7 + "|")
    for name in SCHEMES:
        shares, made, noted = misses(name, tests)
        cells = [name, f"{made:,}", f"{noted:,}", *(f"{share:.1%}" for share in shares.ravel())]
        print(f"| {' | '.join(cells)} |", flush=True)


def main(tests):
    with ProcessPoolExecutor() as pool:
        results = list(pool.map(covers, PLANS, [tests] * len(PLANS)))
    rows = [
        [name, f"{made:,}", *(f"{share:.1%}" for share in shares)]
        for name, (shares, made) in zip(PLANS, results, strict=True)
    ]
    print_table(["Test", "Intervals", "Wald", "Profile", "Calibrated"], rows)


if __name__ == "__main__":
    run = inspected if "inspected" in sys.argv else main
    run(int(sys.argv[-1]) if sys.argv[-1].isdigit() else 4000)
