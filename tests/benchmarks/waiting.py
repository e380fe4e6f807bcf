"""What a user of the flexible models waits for, in SurPyval Weibull fits of the same run.

`python -m tests.benchmarks.waiting [reports] [questions] [large_data]`. Times are the processor's.
"""

import sys
import tempfile
import time
import warnings
from itertools import combinations
from pathlib import Path

import numpy as np
import surpyval

import weibull_core as wc
from tests.benchmarks.timing import milliseconds, print_table

EXAMPLES = (
    "generator_fans",
    "ball_bearings",
    "glass_capacitors",
    "cracked_parts",
    "aarset_devices",
    "three_parameter_sample",
)
PAPERS = (
    "modified_weibull",
    "length_biased_weibull",
    "weibull_3p",
    "beta_weibull",
    "new_generalized_weibull",
)
OTHERS = ("gamma", "beta_frechet", "limited_weibull", "weibull_mixture", "competing_weibull")


def seconds(work, *arguments):
    start = time.process_time()
    work(*arguments)
    return time.process_time() - start


def sample(rows):
    rng = np.random.default_rng(0)
    lives, ends = 100 * rng.weibull(1.5, rows), rng.uniform(0, 300, rows)
    return np.minimum(lives, ends), lives > ends


def peer_seconds(rows, rounds):
    times, running = sample(rows)
    return float(
        np.median([seconds(surpyval.Weibull.fit, times, running * 1) for _ in range(rounds)])
    )


def ratios(work, models):
    """Each case starts from a new fit, so that it finds nothing remembered."""
    found = {}
    for model in models:
        for example in EXAMPLES:
            unit = peer_seconds(50, 5)
            try:
                found[model, example] = work(wc.example(example), model) / unit
            except wc.FitError:
                continue
    return found


def summary(name, found):
    (model, example), worst = max(found.items(), key=lambda item: item[1])
    print(name, {case: round(ratio) for case, ratio in found.items()}, file=sys.stderr)
    return [name, f"{np.median([*found.values()]):.0f}", f"{worst:.0f}", f"{model}, {example}"]


def by_group(name, work):
    groups = {"the papers' families": PAPERS, "other families": OTHERS}
    return [summary(f"{name}, {group}", ratios(work, models)) for group, models in groups.items()]


def report(data, model):
    with tempfile.TemporaryDirectory() as folder:
        return seconds(lambda: wc.write_report(wc.fit(data, model), Path(folder, "r.json")))


def reports():
    report(wc.example(EXAMPLES[0]), "weibull")
    return by_group("Report", report)


def _fleet(data):
    """A fifth of the last time ahead, for the running units or else for 100 new ones."""
    return data.last_time / 5, {} if data.failures < data.units else {"counts": [100]}


def region(data, model):
    """The slowest pair."""
    fit = wc.fit(data, model)
    pairs = combinations([name for name in fit.free if name not in fit.pinned], 2)
    return max(seconds(wc.region, fit, pair) for pair in pairs)


def forecast(data, model):
    fit, (horizon, units) = wc.fit(data, model), _fleet(data)
    return seconds(lambda: wc.forecast(fit, horizon, **units))


def spares(data, model):
    fit, (horizon, units) = wc.fit(data, model), _fleet(data)
    return seconds(lambda: wc.spares(fit, horizon, **units))


def mean_life(data, model):
    return seconds(wc.estimate, wc.fit(data, model), [wc.MeanLife()])


def questions():
    works = {"Region": region, "Forecast": forecast, "Spares": spares, "Mean life": mean_life}
    return [row for name, work in works.items() for row in by_group(name, work)]


def large_data():
    rows = []
    works = [("Compare", 100_000, wc.compare_models)]
    works += [
        (wc.MODELS[model].title, 1_000_000, lambda data, model=model: wc.fit(data, model))
        for model in ("new_generalized_weibull", "beta_weibull", "competing_weibull")
    ]
    for name, size, work in works:
        times, running = sample(size)
        ours = seconds(lambda w=work, t=times, r=running: w(wc.LifeData(t, np.where(r, np.inf, t))))
        rows.append([f"{name}, {size:,} rows", f"{ours / peer_seconds(size, 3):.1f}", "", ""])
    return rows


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    parts = {part.__name__: part for part in (reports, questions, large_data)}
    rows = [row for name in sys.argv[1:] or parts for row in parts[name]()]
    print_table(["Work", "Median", "Worst", "The worst case"], rows)
    print("SurPyval's fit of 50 rows:", milliseconds(peer_seconds(50, 21)))
