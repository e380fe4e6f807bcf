"""Shaban and Boudrissa: three estimates of the length-biased Weibull's reliability."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from weibull_core.analysis.batch.fitting import fit_batch
from weibull_core.analysis.simulating import monte_carlo
from weibull_core.analysis.simulating.replicates import Chunk, Design
from weibull_core.arrays import Floats, chunks
from weibull_core.data.plans import Complete
from weibull_core.estimation.likelihood import likelihood_of
from weibull_core.inference.bayes.batch import posterior_moments
from weibull_core.inference.bayes.lindley import lindley_moments
from weibull_core.inference.targets import Reliability
from weibull_core.models.distribution import Distribution, distribution

ESTIMATORS = ("MLE", "Bayes", "Lindley")
RELIABILITIES = np.array([0.99, 0.95, 0.85, 0.75, 0.5, 0.25, 0.05])
# The paper does not print its values. These are the fit to its ball bearings, and a case of the
# kind that it singles out, with both parameters below 1.
_THETA_AND_BETA = {"Rising hazard": (1.562e-3, 1.597), "Hazard that rises, then falls": (0.5, 0.5)}
_STATISTICS = ("mean", "bias", "bias_se", "variance", "variance_se", "mse", "mse_se")
_CHUNK = 250


@dataclass(frozen=True, eq=False)
class Comparison:
    """A job that gives R(t) by replicate, estimator and time; NaN where there is no estimate."""

    chunk: Chunk

    @property
    def size(self) -> int:
        return self.chunk.size

    @np.errstate(all="ignore")
    def __call__(self, pulse: Callable[[], None] = lambda: None) -> Floats:
        truth, free = self.chunk.design.truth, self.chunk.design.free
        samples, times = self.chunk.samples(), truth.isf(RELIABILITIES)
        found = fit_batch(truth, samples, free, pulse)
        values = np.full((self.size, len(ESTIMATORS), len(times)), np.nan)
        if len(sound := np.flatnonzero(found.sound)):
            likelihood, peaks = (
                likelihood_of(truth.model, samples.take(sound)),
                found.coordinates[sound],
            )
            targets = [Reliability(time) for time in times]
            values[sound, 0] = Distribution(truth.model, peaks[:, None]).sf(times)
            values[sound, 1] = posterior_moments(likelihood, peaks, free, targets).mean
            values[sound, 2] = lindley_moments(likelihood, peaks, free, targets).mean
        return values


@dataclass(frozen=True, eq=False)
class LengthBiasedResults:
    truths: Mapping[str, Distribution]
    values: Mapping[tuple[str, int], Floats]

    @cached_property
    @np.errstate(all="ignore")
    def _table(self) -> pd.DataFrame:
        rows = []
        for (case, n), values in self.values.items():
            truth = self.truths[case]
            for at, reliability in enumerate(RELIABILITIES.tolist()):
                for estimator, every in zip(ESTIMATORS, values[:, :, at].T, strict=True):
                    found = every[~np.isnan(every)]
                    accuracy = monte_carlo.accuracy(found, reliability)
                    rows.append(
                        {"case": case, **truth.params, "n": n, "reliability": reliability}
                        | {"time": float(truth.isf(reliability)), "estimator": estimator}
                        | {name: accuracy[name] for name in _STATISTICS}
                        | {"replicates": len(every), "no_estimate": len(every) - len(found)}
                        | {"outside_0_1": int(((found < 0) | (found > 1)).sum())}
                    )
        return pd.DataFrame(rows)

    def to_frame(self) -> pd.DataFrame:
        return self._table


class LengthBiasedPaper:
    title = "Length-biased Weibull: MLE, Bayes and Lindley"
    about = (
        "Shaban and Boudrissa compare three estimates of the reliability R(t), from complete "
        "samples of 10 to 100 units and with the prior 1/(θβ), where the true R is 0.99 to 0.05."
    )
    effort = "10,000 posteriors: some seconds."
    replicates = 1000

    def __init__(self, seed: int = 0, replicates: int | None = None) -> None:
        count = self.replicates if replicates is None else replicates
        self.seed = seed
        self.truths = {
            case: distribution("length_biased_weibull", theta=theta, beta=beta)
            for case, (theta, beta) in _THETA_AND_BETA.items()
        }
        self._cells = {
            Design.checked(truth, Complete(n), replicates=count, seed=seed): (case, n)
            for case, truth in self.truths.items()
            for n in (10, 20, 30, 50, 100)
        }

    def jobs(self) -> list[Comparison]:
        every = (
            Comparison(Chunk(design, number, part.stop - part.start))
            for design in self._cells
            for number, part in enumerate(chunks(design.replicates, _CHUNK))
        )
        return sorted(every, key=lambda job: job.chunk.number)

    def collect(self, jobs: Sequence[Comparison], results: Sequence[Floats]) -> LengthBiasedResults:
        parts: dict[tuple[str, int], list[Floats]] = {}
        for job, result in zip(jobs, results, strict=False):
            parts.setdefault(self._cells[job.chunk.design], []).append(result)
        values = {cell: np.concatenate(found) for cell, found in parts.items()}
        return LengthBiasedResults(self.truths, values)
