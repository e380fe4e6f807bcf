"""The whole mixture search beside SurPyval's fit. `python -m tests.benchmarks.mixture_speed`"""

import time
import warnings

import numpy as np
import surpyval

import weibull_core as wc
from tests.benchmarks.timing import milliseconds, print_table

UNITS = 3000
# Each truth, and the age to which the oldest unit has been in service.
CASES = {
    "6% weak, seen young": ((17_000, 2.5, 3e5, 1, 0.06), 20_000),
    "15% weak, seen to wear-out": ((100, 2, 1500, 4, 0.15), 2500),
}


def timed(work):
    """In CPU seconds, which a busy machine does not stretch."""
    start = time.process_time()
    return work(), time.process_time() - start


def mixture(values):
    names = wc.MODELS["weibull_mixture"].names
    return wc.distribution("weibull_mixture", **dict(zip(names, values, strict=True)))


def with_surpyval(times, failed):
    model = surpyval.MixtureModel(dist=surpyval.Weibull, m=2)
    model = model.fit(x=times, c=(~failed).astype(int)) or model
    return mixture([*model.params.ravel(), model.w[0]])


def row(name, values, oldest):
    rng = np.random.default_rng(0)
    lives, ages = mixture(values).rvs(UNITS, rng), rng.uniform(0, oldest, UNITS)
    times, failed = np.minimum(lives, ages), lives <= ages
    upper = np.where(failed, times, np.inf)
    fit, ours = timed(lambda: wc.fit(wc.LifeData(times, upper), "weibull_mixture"))
    peer, theirs = timed(lambda: with_surpyval(times, failed))
    gap = fit.loglik - peer.logpdf(times[failed]).sum() - peer.logsf(times[~failed]).sum()
    peer_time = f"{milliseconds(theirs)} ({theirs / ours:.0f}x)"
    return [name, failed.sum(), milliseconds(ours), peer_time, f"{gap:.2f}"]


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    columns = [f"{UNITS:,} units", "Failures", "Ours", "SurPyval", "Our lead in log-likelihood"]
    print_table(columns, [row(name, *case) for name, case in CASES.items()])
