"""From arrays to estimate and covariance, beside the peers. `python -m tests.benchmarks.speed`"""

import contextlib
import io
import shutil
import subprocess
import tempfile
import time
import tracemalloc
import warnings
from functools import partial
from pathlib import Path

import numpy as np
import surpyval
from lifelines import WeibullFitter
from reliability.Fitters import Fit_Weibull_2P
from scipy import stats

import weibull_core as wc
from tests.benchmarks.timing import milliseconds, print_table, race

SURVREG = """
d <- read.csv(commandArgs(TRUE)[1]); library(survival); best <- Inf
repeats <- max(1, 20000 %/% nrow(d))
for (round in 1:3) {
  start <- Sys.time()
  for (i in 1:repeats) vcov(survreg(Surv(d$time, d$failed) ~ 1))
  best <- min(best, as.numeric(Sys.time() - start, units = "secs") / repeats)
}
cat(best)
"""


def sample(rows, seed=0):
    """Weibull lives, about 30% of them censored at random."""
    rng = np.random.default_rng(seed)
    lives, ends = 100 * rng.weibull(1.5, rows), rng.uniform(0, 300, rows)
    return np.minimum(lives, ends), lives <= ends


def ours(times, failed, model="weibull"):
    fit = wc.fit(wc.LifeData(times, np.where(failed, times, np.inf)), model)
    return fit.params, fit.covariance


def with_surpyval(times, failed, model=surpyval.Weibull):
    return model.fit(times, (~failed).astype(int))


def with_reliability(times, failed):
    with contextlib.redirect_stdout(io.StringIO()):
        Fit_Weibull_2P(
            times[failed], times[~failed], show_probability_plot=False, print_results=False
        )


PEERS = {
    "SurPyval": with_surpyval,
    "lifelines": lambda times, failed: WeibullFitter().fit(times, failed),
    "reliability": with_reliability,
    "SciPy": lambda times, failed: stats.weibull_min.fit(
        stats.CensoredData.right_censored(times, ~failed), floc=0
    ),
}


def survreg_seconds(times, failed):
    if not shutil.which("Rscript"):
        return None
    with tempfile.TemporaryDirectory() as folder:
        script, table = Path(folder, "fit.R"), Path(folder, "data.csv")
        script.write_text(SURVREG)
        np.savetxt(table, np.c_[times, failed], "%.10g", ",", header="time,failed", comments="")
        done = subprocess.run(["Rscript", script, table], capture_output=True, text=True)
    return float(done.stdout) if done.returncode == 0 else None


def peak_megabytes(work):
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return f"{peak / 1e6:.0f} MB"


def weibull_table():
    rows = []
    for size in (50, 10_000, 1_000_000):
        arrays = sample(size)
        rivals = {name: partial(peer, *arrays) for name, peer in {"ours": ours, **PEERS}.items()}
        best = race(rivals, least_rounds=1 if size > 10_000 else 3) | {
            "survreg": survreg_seconds(*arrays)
        }
        own = best.pop("ours")
        cells = [
            f"{milliseconds(t)} ({t / own:,.0f}x)" if t else "not installed" for t in best.values()
        ]
        rows.append([f"{size:,}", milliseconds(own), *cells])
    print_table(["Weibull, rows", "Ours", *PEERS, "survreg"], rows)


def flexible_table(seeds=range(9)):
    models = ("exponentiated_weibull", "new_generalized_weibull", "beta_weibull")
    races = []
    for seed in seeds:
        arrays = sample(200, seed)
        rivals = {model: partial(ours, *arrays, model) for model in models}
        races.append(
            race(rivals | {"peer": partial(with_surpyval, *arrays, surpyval.ExpoWeibull)}, 1)
        )
    rows = []
    for model in (*models, "peer"):
        title = "SurPyval's exponentiated Weibull" if model == "peer" else wc.MODELS[model].title
        ratios = [best[model] / best["peer"] for best in races]
        median = milliseconds(np.median([best[model] for best in races]))
        rows.append([title, median, f"{np.median(ratios):.2f}", f"{max(ratios):.2f}"])
    print_table(["200 rows, whole search", "Median time", "Median ratio", "Worst ratio"], rows)


def growth_table():
    rows = []
    for model in (
        "weibull",
        "modified_weibull",
        "exponentiated_weibull",
        "new_generalized_weibull",
        "beta_weibull",
    ):
        cells = []
        for size in (10_000, 100_000, 1_000_000):
            work = partial(ours, *sample(size), model)
            start = time.perf_counter()
            work()
            cells.append(milliseconds(time.perf_counter() - start))
        rows.append([wc.MODELS[model].title, *cells, peak_megabytes(work)])
    print_table(["Rows", "10,000", "100,000", "1,000,000", "Peak memory"], rows)


def interval_table():
    times, failed = sample(20)
    fit = wc.fit(wc.LifeData(times, np.where(failed, times, np.inf)))
    rivals = {
        method: partial(wc.interval, fit, wc.BLife(10), method=method)
        for method in ("wald", "profile", "calibrated")
    }
    best = race(rivals | {"peer": partial(with_surpyval, times, failed)})
    rows = [[name, milliseconds(best[name]), f"{best[name] / best['peer']:.2f}"] for name in rivals]
    print_table(["B10 interval, 20 units", "Time", "In SurPyval fits"], rows)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for table in (weibull_table, flexible_table, interval_table, growth_table):
        table()
