"""Is maximum spacings better advice than a location of 0, when the likelihood is unbounded?

`python -m tests.benchmarks.threshold_advice [SAMPLES]`
"""

import sys

import numpy as np

import weibull_core as wc
from tests.benchmarks.timing import print_table
from weibull_core.notes import codes

# Location, shape and units, with a scale of 1,000.
CASES = ((500, 0.8, 30), (500, 1.5, 8), (0, 0.8, 30), (0, 1.5, 8))


def row(location, shape, units, samples):
    truth = wc.distribution("weibull_3p", scale=1000, shape=shape, location=location)
    right_way, misses = [], []
    for seed in range(samples):
        data = wc.LifeData(truth.rvs(units, seed))
        fallback = wc.fit(data, "weibull_3p")
        if "spacings_estimate" in codes(fallback.notes):
            fits = fallback, wc.fit(data, "weibull_3p", method="mps")
            right_way.append([(fit.params["shape"] > 1) == (shape > 1) for fit in fits])
            misses.append([np.log(fit.distribution.ppf(0.1) / truth.ppf(0.1)) for fit in fits])
    return [
        f"{location}, {shape}, {units}",
        f"{len(misses) / samples:.0%}",
        " / ".join(f"{share:.0%}" for share in np.mean(right_way, axis=0)),
        " / ".join(f"{factor:.2f}" for factor in np.exp(np.median(np.abs(misses), axis=0))),
    ]


if __name__ == "__main__":
    samples = int(sys.argv[1]) if len(sys.argv) > 1 else 100
    columns = ["Location, shape, units", "Offered", "Hazard's direction right", "B10 off by"]
    print_table(columns, [row(*case, samples) for case in CASES])
