"""A study's cost per replicate against one SurPyval fit, and its memory.

python -m tests.benchmarks.study
"""

import time
import tracemalloc

import numpy as np
import surpyval

import weibull_core as wc
from tests.benchmarks.timing import milliseconds, print_table, race
from weibull_core.analysis.executors import run_jobs
from weibull_core.analysis.simulating.presets import PRESETS

PLAN, KNOWN = wc.TypeII(50, 40), ("b", "lam")


def beta_weibull(c, a):
    return wc.distribution("beta_weibull", a=a, b=0.5, c=c, lam=0.5)


def speed():
    times = np.sort(wc.distribution("weibull", scale=2, shape=1.5).rvs(50, 0))
    times, running = np.minimum(times, times[39]), (np.arange(50) >= 40).astype(int)
    modified = wc.distribution("modified_weibull", alpha=0.5, beta=1.1, gamma=2.5)
    studies = {
        "Beta-Weibull, bathtub hazard": (beta_weibull(1.5, 0.5), KNOWN, 1000),
        "Beta-Weibull, increasing hazard": (beta_weibull(1.5, 1.5), KNOWN, 1000),
        "Beta-Weibull, decreasing hazard": (beta_weibull(0.5, 1.5), KNOWN, 1000),
        "Weibull": (wc.distribution("weibull", scale=2, shape=1.5), (), 1000),
        "Modified Weibull, three unknowns": (modified, (), 100),
    }
    rivals = {"SurPyval": lambda: surpyval.Weibull.fit(times, running)}
    for name, (truth, known, count) in studies.items():
        rivals[name] = lambda t=truth, k=known, c=count: wc.study(t, PLAN, k, c).summary
    best = race(rivals, seconds=10)
    rows = [("One SurPyval Weibull fit", milliseconds(best["SurPyval"]), "1")]
    for name, (_, _, count) in studies.items():
        each = best[name] / count
        rows.append((name, milliseconds(each), f"1/{best['SurPyval'] / each:.0f}"))
    print_table(("50 units, 40 failures", "Time per replicate", "Share of SurPyval's"), rows)


def memory():
    rows = []
    for count in (2000, 12_000):
        tracemalloc.start()
        wc.study(beta_weibull(1.5, 1.5), PLAN, KNOWN, count)
        rows.append((f"{count:,}", f"{tracemalloc.get_traced_memory()[1] / 1e6:.1f} MB"))
        tracemalloc.stop()
    print_table(("Replicates", "Peak memory"), rows)


def paper():
    preset, start = PRESETS["beta_weibull"](replicates=1000), time.process_time()
    jobs = preset.jobs()
    preset.collect(jobs, run_jobs(jobs)).to_frame()
    print(f"A tenth of the paper's 600,000 fits: {time.process_time() - start:.0f} s on one core")


if __name__ == "__main__":
    speed()
    memory()
    paper()
