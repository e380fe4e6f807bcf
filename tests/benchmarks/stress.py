"""Does the search find the best maximum? `python -m tests.benchmarks.stress [SAMPLES]`"""

import sys
import warnings
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from itertools import product

import numpy as np

import weibull_core as wc
from tests.benchmarks import slow_search
from tests.benchmarks.timing import print_table

SHAPES = {
    "rising": wc.distribution("weibull", scale=100, shape=2.5),
    "falling": wc.distribution("weibull", scale=1e4, shape=0.6),
    "constant": wc.distribution("exponential", rate=0.01),
    "bathtub": wc.distribution("new_generalized_weibull", alpha=0.3, beta=0.02, gamma=7, lam=0.6),
    "upside-down": wc.distribution("lognormal", mu=3, sigma=0.9),
    "late wear-out": wc.distribution("modified_weibull", alpha=0.5, beta=1, gamma=25),
    "failure-free period": wc.distribution("weibull_3p", scale=20, shape=1.8, location=15),
}
SIZES = (10, 20, 50, 100, 300, 1000)
SCHEMES = (
    "complete",
    "type I",
    "renewal",
    "type II",
    "progressive",
    "grouped",
    "mixed",
    "truncated",
)
CELLS = list(product(SHAPES, SIZES, SCHEMES))


def sample(index):
    """Sample number `index`. The first 336 cover each shape, size and scheme once, shuffled."""
    shape, n, scheme = CELLS[np.random.default_rng(0).permutation(len(CELLS))[index % len(CELLS)]]
    truth, rng = SHAPES[shape], np.random.default_rng(index)
    lives = truth.rvs(n, rng)
    if scheme == "mixed":
        seen = np.minimum(lives, truth.rvs(n, rng) * 2)
        kind = np.where(seen < lives, 3, rng.choice(3, n, p=[0.7, 0.2, 0.1]))
        spread = np.exp(rng.uniform(0.05, 0.6, (2, n)))
        lower = np.choose(kind, [seen, seen / spread[0], 0, seen])
        return wc.LifeData(
            lower, np.choose(kind, [seen, seen * spread[1], seen * spread[1], np.inf])
        )
    if scheme == "truncated":
        entry = truth.ppf(rng.uniform(0, 0.5, n)) * (rng.random(n) < 0.7)
        lives = truth.age_at(truth.cumulative_hazard(entry) + rng.standard_exponential(n))
        end = truth.ppf(0.9)
        return wc.LifeData(
            np.minimum(lives, end), np.where(lives > end, np.inf, lives), entry=entry
        )
    plan = {
        "complete": wc.Complete(n),
        "type I": wc.TypeI(n, truth.ppf(0.7)),
        "renewal": wc.Renewal(max(n // 2, 5), truth.ppf(0.9)),
        "type II": wc.TypeII(n, round(0.7 * n)),
        "progressive": wc.ProgressiveTypeII(n, [1] * (3 * n // 10) + [0] * (4 * n // 10)),
        "grouped": wc.Grouped(n, truth.ppf(np.linspace(0.1, 0.9, 9))),
    }[scheme]
    return wc.LifeData(*plan.run(lambda size: truth.rvs(size, rng), 1, rng).to_rows())


def trial(model, index):
    """The status, and how far the fit is above the slow search."""
    data = sample(index)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            fit = wc.fit(data, model)
    except wc.FitError:
        return "refused", np.nan
    except Exception as error:
        print(f"{model}, sample {index}: {error!r}", file=sys.stderr)
        return "crashed", -np.inf
    return fit.status, fit.loglik - slow_search.best_loglik(model, data, seed=index)


def main(samples):
    rows = []
    with ProcessPoolExecutor() as pool:
        for model in slow_search.BOXES:
            statuses, leads = zip(*pool.map(trial, [model] * samples, range(samples)), strict=True)
            counts, leads = Counter(statuses), np.array(leads)
            fitted = samples - counts["refused"]
            misses = np.flatnonzero(leads < -0.01)
            print(model, "misses:", {int(i): round(leads[i], 3) for i in misses}, file=sys.stderr)
            rows.append(
                [
                    wc.MODELS[model].title,
                    fitted,
                    f"{1 - len(misses) / fitted:.1%}",
                    int(((leads > 0.01) & (leads < np.inf)).sum()),
                    int((leads == np.inf).sum()),
                    counts["refused"],
                    counts["crashed"],
                ]
            )
    outcomes = ["Within 0.01 or higher", "Higher", "Slow search found only spikes"]
    print_table(["Family", "Fitted", *outcomes, "Refused", "Crashes"], rows)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else len(CELLS))
