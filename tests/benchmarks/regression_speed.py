"""From arrays to a regression's coefficients and covariance, beside the peers, in CPU time.

Run it as `python -m tests.benchmarks.regression_speed`. R's survreg joins if Rscript is on PATH.
"""

import shutil
import subprocess
import tempfile
import time
import tracemalloc
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import weibull_core as wc
from tests.benchmarks.timing import milliseconds, print_table

SURVREG = """
d <- read.csv(commandArgs(TRUE)[1]); library(survival); best <- Inf
repeats <- max(1, 20000 %/% nrow(d))
for (round in 1:3) {
  used <- system.time(for (i in 1:repeats) vcov(fit <- survreg(Surv(time, failed) ~ x0, d)))
  best <- min(best, (used[["user.self"]] + used[["sys.self"]]) / repeats)
}
cat(best, coef(fit)[["x0"]])
"""


def sample(rows, columns=1):
    """Weibull lives, about 30% of them running. A small test has three levels of its stress."""
    rng = np.random.default_rng(0)
    x = rng.normal(size=(columns, rows)) if rows > 1000 else np.repeat([[-1.0, 0, 1]], rows // 3, 1)
    lives = 100 * rng.weibull(1.5, rows) * np.exp(-0.8 * x.sum(axis=0))
    end = np.quantile(lives, 0.7)
    return np.minimum(lives, end), lives <= end, {f"x{k}": each for k, each in enumerate(x)}


def ours(times, failed, x):
    data = wc.LifeData(times, np.where(failed, times, np.inf), covariates=x)
    fit = wc.regress(data, dict.fromkeys(x, "linear"))
    assert fit.covariance is not None
    return fit.coefficients.iat[0, 0]


def by_surpyval(times, failed, x):
    from surpyval import WeibullAFT

    fit = WeibullAFT.fit(x=times, Z=x["x0"][:, None], c=1 - failed)
    fit.covariance()
    # Its covariates speed the clock up, so their sign is the other one.
    return -fit.params[-1]


def by_lifelines(times, failed, x):
    from lifelines import WeibullAFTFitter

    table = pd.DataFrame({"time": times, "failed": failed, **x})
    return WeibullAFTFitter().fit(table, "time", "failed").params_["lambda_", "x0"]


def timed(work, *arguments):
    """The least CPU time of one call, and its answer."""
    best, spent, calls = np.inf, 0.0, 0
    while calls < 3 or spent < 1:
        start = time.process_time()
        answer = work(*arguments)
        took = time.process_time() - start
        best, spent, calls = min(best, took), spent + took * (calls > 0), calls + 1
    return best, answer


def by_survreg(times, failed, x):
    with tempfile.TemporaryDirectory() as folder:
        script, table = Path(folder, "fit.R"), Path(folder, "rows.csv")
        script.write_text(SURVREG)
        pd.DataFrame({"time": times, "failed": 1 * failed, **x}).to_csv(table, index=False)
        printed = subprocess.run(["Rscript", script, table], capture_output=True, check=True)
    return tuple(map(float, printed.stdout.split()))


def against_peers():
    for rows in (150, 100_000):
        data = sample(rows)
        own, answer = timed(ours, *data)
        peers = {"SurPyval": timed(by_surpyval, *data), "lifelines": timed(by_lifelines, *data)}
        if shutil.which("Rscript"):
            peers["survreg"] = by_survreg(*data)
        for name, (theirs, found) in peers.items():
            assert abs(found / answer - 1) < 1e-3, name
            yield f"{rows:,}", name, milliseconds(theirs), milliseconds(own), f"{theirs / own:.1f}"


def growth():
    for rows in (100_000, 1_000_000):
        data = sample(rows, 3)
        took, _ = timed(ours, *data)
        tracemalloc.start()
        ours(*data)
        yield f"{rows:,}", milliseconds(took), f"{tracemalloc.get_traced_memory()[1] / 1e6:.0f} MB"
        tracemalloc.stop()


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    print_table(("Rows", "Peer", "Its time", "Ours", "Ratio"), against_peers())
    print_table(("Rows, three covariates", "Time", "Peak memory"), growth())
