"""P-values from data sets simulated under a fit, with the censoring of the real ones."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from weibull_core import formatting
from weibull_core.analysis.batch.fitting import Estimates, fit_batch
from weibull_core.analysis.comparing.distances import DISTANCES, Steps, batch_distances, distances
from weibull_core.analysis.progress import Progress
from weibull_core.arrays import Floats
from weibull_core.data.checks import whole_number
from weibull_core.data.tally import Tally
from weibull_core.display import Displayed, Table
from weibull_core.errors import FitError
from weibull_core.estimation.result import Fit, check_fit
from weibull_core.inference.resampling import resample, sample_rows
from weibull_core.models.distribution import Distribution
from weibull_core.models.regression import scaling_of
from weibull_core.notes import Note

# Besag and Clifford's rule: stop once this many reach the observed value. P is then good to 15%.
_ENOUGH_BEYOND = 50
_FIRST_BATCH, _VALUES_AT_ONCE = 64, 200_000
_MOST_FAILURES = 20_000
_MANY_TIES = 0.2


@dataclass(frozen=True, eq=False, repr=False)
class GoodnessOfFit(Displayed):
    """`statistics` and `p_values` by name, from as many `replicates` as the answer needed."""

    statistics: Mapping[str, float]
    p_values: Mapping[str, float]
    replicates: int
    notes: tuple[Note, ...]

    def _headline(self) -> str:
        tests = (f"{DISTANCES[name]} {formatting.p_value(p)}" for name, p in self.p_values.items())
        return ", ".join(tests)

    def _tables(self) -> list[Table]:
        return [pd.DataFrame({"statistic": self.statistics, "p_value": self.p_values})]


def goodness_of_fit(
    fit: Fit, replicates: int = 999, *, seed: int = 0, progress: Progress | None = None
) -> GoodnessOfFit:
    """Test whether the data could have come from the fitted model, by a parametric bootstrap.

    The statistics are "kolmogorov_smirnov" and, where failure times are exact, "anderson_darling"
    and "msd".

    Parameters
    ----------
    fit
        A maximum likelihood fit.
    replicates
        The most data sets to simulate and fit afresh. It stops sooner once the answer is clear.
    seed
        Fixes the simulation, so that the same call gives the same answer.
    progress
        Is called now and then with the share of the work that is done.

    Examples
    --------
    >>> import weibull_core as wc
    >>> fit = wc.fit(wc.example("aarset_devices"))
    >>> wc.goodness_of_fit(fit, replicates=99).p_values["anderson_darling"]
    0.01
    """
    check_likelihood_fit(fit)
    if not fit.data.failures:
        raise FitError("No unit has failed, so there is no curve to set the model against.")
    if scaling_of(fit.model):
        raise FitError(
            "These distances are those of one sample from one curve, and a regression's rows are "
            "at many stresses. Use its tests and residuals instead."
        )
    found = distances(Steps.of_data(fit.data), fit.distribution)
    observed = {name: float(value[0]) for name, value in found.items()}

    def measure(samples: Tally, pulse: Callable[[], None]) -> Floats:
        coordinates = refit(fit, samples, pulse).coordinates
        usable = np.flatnonzero(~np.isnan(coordinates).any(axis=1) & (samples.failures > 0))
        if not len(usable):
            return np.empty((0, len(observed)))
        refitted = Distribution(fit.model, coordinates[usable])
        return batch_distances(samples.take(usable), refitted, list(observed))

    p_values, used = simulate(fit, measure, list(observed.values()), replicates, seed, progress)
    return GoodnessOfFit(observed, dict(zip(observed, p_values, strict=True)), used, _ties(fit))


def check_likelihood_fit(fit: Fit) -> None:
    check_fit(fit)
    if fit.method != "mle":
        raise FitError("This test belongs to a maximum likelihood fit. Fit with that method first.")


def refit(fit: Fit, samples: Tally, pulse: Callable[[], None]) -> Estimates:
    """The fit's model on each sample, with the same parameters free."""
    return fit_batch(fit.distribution, samples, fit.free, pulse)


@np.errstate(all="ignore")
def simulate(
    truth: Fit,
    measure: Callable[[Tally, Callable[[], None]], Floats],
    observed: list[float],
    replicates: int,
    seed: int,
    progress: Progress | None,
) -> tuple[list[float], int]:
    """The p-value of each observed statistic, and the number of data sets behind them.

    `measure` gives a row of statistics for each sample that has an estimate, as the real one had.
    """
    replicates, data = whole_number(replicates, "number of replicates", least=19), truth.data
    if scaling_of(truth.model):
        raise FitError("A regression's test has no simulated p-value. Leave out the replicates.")
    if truth.negative_location and "location" in truth.free:
        raise FitError("Negative lives cannot be simulated. Keep the location at 0 or more.")
    rows = sample_rows(data)
    if min(rows, data.failures) > _MOST_FAILURES:
        raise FitError(
            f"Over {_MOST_FAILURES:,} failures are too many to simulate, and would reject any "
            "model for faults too small to matter. Judge by the size of the distances."
        )
    rng, statistics, drawn = np.random.default_rng(seed), np.empty((0, len(observed))), 0
    most = max(_VALUES_AT_ONCE // rows, 2)
    least = np.array(observed) * (1 - 1e-7)
    pulses = 0

    def pulse() -> None:
        nonlocal pulses
        pulses += 1
        if progress is not None:
            progress((drawn + min(pulses, size)) / replicates)

    while drawn < replicates and ((statistics >= least).sum(axis=0) < _ENOUGH_BEYOND).any():
        size, pulses = min(max(drawn, _FIRST_BATCH), most, replicates - drawn), 0
        pulse()
        measured = measure(resample(data, truth.distribution, size, rng, pooled=False), pulse)
        statistics = np.vstack([statistics, measured[~np.isnan(measured).any(axis=1)]])
        drawn += size
    if len(statistics) < drawn / 4:
        raise FitError(
            "Most simulated data sets had too few failures for an estimate, so there is no "
            "p-value. Choose a simpler model, or collect more failures."
        )
    beyond = (statistics >= least).sum(axis=0)
    return ((beyond + 1) / (len(statistics) + 1)).tolist(), len(statistics)


def _ties(fit: Fit) -> tuple[Note, ...]:
    exact = fit.data.tally.exact
    if exact.rows >= (1 - _MANY_TIES) * exact.count.sum():
        return ()
    text = (
        "Many failure times are tied, which no continuous model expects, so the p-values may be "
        "too small. If the times were rounded or found at inspections, enter them as intervals."
    )
    return (Note("tied_times", text),)
