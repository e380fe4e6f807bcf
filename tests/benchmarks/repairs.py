"""How often the answers from a repair log are right, and what a log of a million events costs.

Run `python -m tests.benchmarks.repairs [LOGS]`.
"""

import sys
import time
import tracemalloc

import numpy as np
import pandas as pd
from matplotlib.path import Path

import weibull_core as wc
from tests.benchmarks.timing import print_table
from tests.support.repair_logs import simulated, until

SHAPE, AHEAD, AGES = 1.5, 0.3, np.array([0.25, 0.5, 1.0])
# Systems, the repairs that each has had by age 1, and the variance of their own rates.
FLEETS = [(40, 5, 0), (40, 1, 1), (40, 5, 1), (40, 20, 1), (10, 5, 1), (1, 20, 0)]


def holds(bounds, truth):
    return (bounds[0] <= truth) & (truth <= bounds[1])


def without_a_model(rng, systems, each, unlike):
    curve = wc.mean_cumulative(simulated(rng, systems, each, SHAPE, unlike))
    watched = curve.log.end.max() >= AGES
    halves = np.arange(systems) % 2
    steady = simulated(rng, systems, each, 1, unlike, group=halves)
    alarm = systems > 1 and wc.compare_repairs(steady).p_value < 0.05
    return {
        "Mean cumulative": holds(curve.bounds(AGES), each * AGES**SHAPE)[watched].mean(),
        "False trend": wc.repair_trend(steady).direction != "unclear",
        "False group difference": alarm if systems > 1 else np.nan,
    }


def with_the_power_law(rng, systems, each, unlike):
    ends = rng.uniform(0.5, 1.5, systems)
    later = simulated(rng, systems, each, SHAPE, unlike, ends + AHEAD)
    fit, scale = wc.fit_repairs(until(later, ends)), each ** (-1 / SHAPE)
    ahead = fit.forecast(AHEAD)
    outline = Path(np.log(np.vstack(fit.region().curves)))
    return {
        "Shape": holds(fit.interval("shape"), SHAPE),
        "Scale": holds(fit.interval("scale"), scale),
        "Scale, as Poisson": holds(fit.interval("scale", robust=False), scale),
        "Region": outline.contains_point(np.log([scale, SHAPE])),
        "Forecast": holds((ahead.lower, ahead.upper), later.events - fit.log.events),
        "False misfit": any(note.code == "misfit" for note in fit.notes),
    }


def shares(trial, fleets, logs):
    rows = []
    for fleet in fleets:
        rng, found = np.random.default_rng(0), []
        while len(found) < logs:
            try:
                found.append(trial(rng, *fleet))
            except wc.FitError:
                continue
        means = pd.DataFrame(found).astype(float).mean()
        rows.append([*fleet, *("–" if np.isnan(share) else f"{share:.1%}" for share in means)])
    print_table(["Systems", "Repairs each", "Rate variance", *means.index], rows)


def analyse(log):
    curve, fit = wc.mean_cumulative(log), wc.fit_repairs(log)
    curve.bounds(np.linspace(0, log.end.max(), 2000))
    return wc.repair_trend(log), fit.interval("shape"), fit.region(), fit.forecast(300, 12)


def as_csv(log):
    repairs = pd.DataFrame({"machine": log.system, "hours": 1000 * log.age, "event": "Repair"})
    ends = pd.DataFrame({"machine": range(log.systems), "hours": 1000 * log.end, "event": "End"})
    return pd.concat([repairs, ends]).to_csv(index=False, float_format="%.4f").encode()


def cpu_seconds(work, *arguments):
    start = time.process_time()
    return work(*arguments), time.process_time() - start


def costs():
    rows = []
    for systems, each in ((10_000, 10), (100_000, 10), (100, 10_000)):
        content = as_csv(simulated(np.random.default_rng(0), systems, each, SHAPE, 0.5))
        log, reading = cpu_seconds(wc.read_repairs, content)
        _, analysis = cpu_seconds(analyse, log)
        log = wc.read_repairs(content)
        tracemalloc.start()
        analyse(log)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        times = f"{reading:.2f} s", f"{analysis:.2f} s", f"{analysis / reading:.1f}"
        rows.append([f"{log.events:,}", f"{systems:,}", *times, round(peak / log.events)])
    print_table(["Repairs", "Systems", "Reading", "Analysis", "Ratio", "Bytes a repair"], rows)


def main(logs="2000"):
    shares(without_a_model, FLEETS, int(logs))
    shares(with_the_power_law, FLEETS[2::3], int(logs) // 5)
    costs()


if __name__ == "__main__":
    main(*sys.argv[1:])
