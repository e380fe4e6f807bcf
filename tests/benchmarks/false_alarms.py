"""How often a true Weibull is said to have a far better rival.

Run `python -m tests.benchmarks.false_alarms [SAMPLES]`.
"""

import sys

import numpy as np

import weibull_core as wc
from tests.benchmarks.timing import print_table
from weibull_core.features.fit.misfit import misfit_warnings
from weibull_core.workspace.current_fit import mle_or_none
from weibull_core.workspace.workspace import Origin, Workspace


def alarms(units, samples, rng):
    """One for each sample that has a fit. Half of the samples are censored at random."""
    for number in range(samples):
        lives = rng.weibull(rng.choice([0.7, 1.5, 3]), units)
        ends = rng.uniform(0, 3, units) if number % 2 else lives
        data = wc.LifeData(np.minimum(lives, ends), np.where(lives <= ends, lives, np.inf))
        workspace = Workspace(data, Origin(""))
        if (fit := mle_or_none(workspace)) is not None:
            yield any("far better" in warning for warning in misfit_warnings(workspace, fit))


def main(samples="500"):
    rng = np.random.default_rng(0)
    found = {units: list(alarms(units, int(samples), rng)) for units in (10, 20, 50, 200)}
    rows = [[units, len(each), sum(each)] for units, each in found.items()]
    print_table(["Units", "Samples", "False alarms"], rows)


if __name__ == "__main__":
    main(*sys.argv[1:])
