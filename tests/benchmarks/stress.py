"""Is the best maximum found? `python -m tests.benchmarks.stress [SAMPLES] [MODEL ...]`"""

import sys
import warnings
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from itertools import product

import numpy as np

import weibull_core as wc
from tests.benchmarks import slow_components, slow_search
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


def _two(model, *values):
    return wc.distribution(model, **dict(zip(wc.MODELS[model].names, values, strict=True)))


POPULATIONS = {
    "separate": _two("weibull_mixture", 100, 2, 1500, 4, 0.15),
    "overlapping": _two("weibull_mixture", 60, 3.5, 100, 1.2, 0.5),
    "few weak": _two("weibull_mixture", 5, 0.8, 400, 2.5, 0.05),
    "bathtub": _two("competing_weibull", 20_000, 0.7, 1200, 5),
    "gentle bend": _two("competing_weibull", 120, 1.1, 100, 3),
    "limited": _two("limited_weibull", 300, 2, 0.3),
    "limited infant": _two("limited_weibull", 30, 0.6, 0.7),
    "single": SHAPES["rising"],
    "single falling": SHAPES["falling"],
    "lognormal": SHAPES["upside-down"],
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


def sample(index, truths=SHAPES):
    """Sample number `index`. Each truth, size and scheme comes once, shuffled, before any twice."""
    cells = list(product(truths.values(), SIZES, SCHEMES))
    truth, n, scheme = cells[np.random.default_rng(0).permutation(len(cells))[index % len(cells)]]
    rng, share = np.random.default_rng(index), truth.cdf(np.inf)
    lower, upper, *rest = _rows(truth, n, scheme, rng)
    # Every test ends, though some units never fail.
    end = truth.ppf(0.999 * share)
    return wc.LifeData(np.where(lower < np.inf, lower, end), upper, *rest)


def _rows(truth, n, scheme, rng):
    def age_by(share_of_failures):
        return truth.ppf(share_of_failures * truth.cdf(np.inf))

    lives = truth.rvs(n, rng)
    if scheme == "mixed":
        seen = np.minimum(lives, truth.rvs(n, rng) * 2)
        kind = np.where((seen < lives) | (lives == np.inf), 3, rng.choice(3, n, p=[0.7, 0.2, 0.1]))
        spread = np.exp(rng.uniform(0.05, 0.6, (2, n)))
        lower = np.choose(kind, [seen, seen / spread[0], 0, seen])
        return lower, np.choose(kind, [seen, seen * spread[1], seen * spread[1], np.inf])
    if scheme == "truncated":
        entry = age_by(rng.uniform(0, 0.5, n)) * (rng.random(n) < 0.7)
        lives = truth.age_at(truth.cumulative_hazard(entry) + rng.standard_exponential(n))
        end = age_by(0.9)
        return np.minimum(lives, end), np.where(lives > end, np.inf, lives), None, entry
    plan = {
        "complete": wc.Complete(n),
        "type I": wc.TypeI(n, age_by(0.7)),
        "renewal": wc.Renewal(max(n // 2, 5), age_by(0.9)),
        "type II": wc.TypeII(n, round(0.7 * n)),
        "progressive": wc.ProgressiveTypeII(n, [1] * (3 * n // 10) + [0] * (4 * n // 10)),
        "grouped": wc.Grouped(n, age_by(np.linspace(0.1, 0.9, 9))),
    }[scheme]
    return plan.run(lambda size: truth.rvs(size, rng), 1, rng).to_rows()


def trial(model, index):
    """The status, and how far the fit is above the slow search."""
    is_composed = model in slow_components.MODELS
    data = sample(index, POPULATIONS if is_composed else SHAPES)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            fit = wc.fit(data, model)
    except wc.FitError:
        return "refused", np.nan
    except Exception as error:
        print(f"{model}, sample {index}: {error!r}", file=sys.stderr)
        return "crashed", -np.inf
    if is_composed:
        return fit.status, fit.loglik - slow_components.best_maximum(model, data, seed=index)[0]
    return fit.status, fit.loglik - slow_search.best_loglik(model, data, seed=index)


def main(samples, models):
    rows = []
    with ProcessPoolExecutor() as pool:
        for model in models or (*slow_search.BOXES, *slow_components.MODELS):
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
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 200, sys.argv[2:])
