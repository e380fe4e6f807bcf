"""A simulation study: how well a test plan would estimate the parameters, or any target."""

from __future__ import annotations

from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from weibull_core import formatting
from weibull_core.analysis.batch.fitting import Outcome
from weibull_core.analysis.executors import run_jobs
from weibull_core.analysis.simulating import monte_carlo
from weibull_core.analysis.simulating.replicates import INTERVALS, Design, Replicates
from weibull_core.analysis.simulating.study_targets import Targets
from weibull_core.arrays import Floats
from weibull_core.data.checks import positive_times
from weibull_core.data.plans import Plan
from weibull_core.display import Displayed, Table
from weibull_core.inference.targets import Target
from weibull_core.models.distribution import Distribution
from weibull_core.notes import Note

OUTCOMES = tuple(outcome.name.lower() for outcome in Outcome)
COVARIANCES = ("empirical", "asymptotic", "fisher")
_WHAT_HAPPENED = {
    "boundary": "lay on a bound. The statistics include each finite estimate from those",
    "limit": "ran to a limit outside the family. The statistics leave those out",
    "unbounded": "had only a spike for a maximum. The statistics leave those out",
    "no_estimate": "had no estimate. The statistics leave those out",
}


@dataclass(frozen=True, eq=False, repr=False)
class Study(Displayed):
    """The statistics cover the replicates whose fit converged or lay on a bound.

    `outcomes` counts them and all the others. A name that ends in `_se` is the simulation's
    standard error of the figure that it is named after.
    """

    _design: Design
    _replicates: Replicates

    @property
    def truth(self) -> Distribution:
        return self._design.truth

    @property
    def plan(self) -> Plan:
        return self._design.plan

    @property
    def seed(self) -> int:
        return self._design.seed

    @property
    def level(self) -> float:
        return self._design.level

    @property
    def parameters(self) -> tuple[str, ...]:
        """Those that are estimated."""
        return self._design.free

    @property
    def targets(self) -> dict[str, Target]:
        """The other quantities that are reported, by the names of their rows."""
        return {target.label(): target for target in self._design.targets}

    @cached_property
    def true_values(self) -> dict[str, float]:
        """Of the estimated parameters, and then of the targets."""
        of_targets = {name: float(each.value(self.truth)) for name, each in self.targets.items()}
        return {name: self.truth.params[name] for name in self.parameters} | of_targets

    @property
    def replicates(self) -> int:
        return len(self._replicates.outcome)

    @property
    def outcomes(self) -> dict[str, int]:
        """The number of replicates with each status of a fit, and with `no_estimate`."""
        counts = np.bincount(self._replicates.outcome, minlength=len(OUTCOMES))
        return dict(zip(OUTCOMES, counts.tolist(), strict=True))

    @property
    def estimates(self) -> pd.DataFrame:
        """Every replicate's estimates and status."""
        status = pd.Categorical(np.array(OUTCOMES)[self._replicates.outcome], OUTCOMES)
        return pd.DataFrame(self._values(), columns=list(self.true_values)).assign(status=status)

    def _values(self) -> Floats:
        model, free, found = self.truth.model, self._design.free, self._replicates.coordinates
        values = np.stack([model.parameter(n).value(found[:, i]) for i, n in enumerate(free)], 1)
        # A parameter that another's bound leaves idle has no estimate.
        for place, parameter in enumerate(self._design.parameters):
            for name in set(parameter.idle_at_bound).intersection(free):
                values[found[:, place] == parameter.bound, free.index(name)] = np.nan
        return np.hstack([values, self._replicates.targets])

    def _used(self) -> Floats:
        """An estimate of "never" has no error to average."""
        values = self._values()[self._replicates.outcome <= Outcome.BOUNDARY]
        may_be_never = [p.may_be_never for p in self._design.parameters]
        return np.where(
            np.isinf(values) & (may_be_never + [True] * len(self.targets)), np.nan, values
        )

    def _slopes(self, coordinates: Floats) -> Floats:
        """The derivative of each estimated parameter by its coordinate."""
        columns = zip(self._design.parameters, coordinates.T, strict=True)
        return np.exp(np.stack([parameter.log_slope(at) for parameter, at in columns], axis=-1))

    @cached_property
    @np.errstate(all="ignore")
    def summary(self) -> pd.DataFrame:
        """One row for each estimated parameter, and then for each target."""
        covered = self._replicates.covered[self._replicates.outcome <= Outcome.BOUNDARY]
        rows = {}
        for place, (name, values) in enumerate(zip(self.true_values, self._used().T, strict=True)):
            row = monte_carlo.accuracy(values[~np.isnan(values)], self.true_values[name])
            for kind, hits in zip(INTERVALS, covered[:, :, place].T, strict=True):
                row[f"{kind}_coverage"], row[f"{kind}_coverage_se"] = monte_carlo.share(hits)
            rows[name] = row
        return pd.DataFrame.from_dict(rows, orient="index").rename_axis("parameter")

    @cached_property
    @np.errstate(all="ignore")
    def covariances(self) -> pd.DataFrame:
        """One row for each pair of parameters: `empirical`, `asymptotic` and `fisher`.

        `asymptotic` inverts the mean observed information at the converged estimates, and
        `fisher` the expected information at the truth.
        """
        free, used = self.parameters, self._used()[:, : len(self.parameters)]
        inside = self._replicates.outcome == Outcome.CONVERGED
        slopes = self._slopes(self._replicates.coordinates[inside])
        information = np.linalg.inv(self._replicates.covariance[inside])
        information /= slopes[:, :, None] * slopes[:, None, :]
        true_slopes = self._slopes(self.truth.coordinates[self._design.columns])
        at_truth = monte_carlo.inverse_of_mean(self._replicates.information)
        matrices = (
            *monte_carlo.covariance(used[~np.isnan(used).any(axis=1)]),
            *monte_carlo.inverse_of_mean(information),
            *(matrix * np.outer(true_slopes, true_slopes) for matrix in at_truth),
        )
        names = [kind + suffix for kind in COVARIANCES for suffix in ("", "_se")]
        return pd.DataFrame(
            {name: matrix.ravel() for name, matrix in zip(names, matrices, strict=True)},
            index=pd.MultiIndex.from_product([free, free], names=["parameter", "with"]),
        )

    @np.errstate(all="ignore")
    def hazard(self, times: ArrayLike) -> pd.DataFrame:
        """The true hazard at some times, and the hazard with each parameter at its mean."""
        ages = positive_times(times, "times")
        of_parameters = self.summary.iloc[: len(self.parameters)]
        mean = of_parameters["mean"].to_numpy(float)
        # The delta method, by moving the means one standard error along each principal axis.
        errors = of_parameters["bias_se"].to_numpy(float)
        spread = self.covariances["empirical"].to_numpy(float).reshape(len(mean), -1)
        correlation = np.nan_to_num(spread / np.sqrt(np.outer(*[np.diag(spread)] * 2)))
        variances, axes = np.linalg.eigh(correlation)
        nudges = 1e-4 * (axes * np.sqrt(np.abs(variances))).T * errors
        ahead, behind = (self._at(mean + s * nudges).hazard(ages[:, None]) for s in (1, -1))
        columns = {
            "truth": self.truth.hazard(ages),
            "at_mean": self._at(mean).hazard(ages),
            "at_mean_se": np.linalg.norm(ahead - behind, axis=1) / 2e-4,
        }
        return pd.DataFrame(columns, index=pd.Index(ages, name="time"))

    def _at(self, values: Floats) -> Distribution:
        model, design = self.truth.model, self._design
        coordinates = np.tile(self.truth.coordinates, (*values.shape[:-1], 1))
        for place, parameter in enumerate(design.parameters):
            coordinates[..., design.columns[place]] = parameter.coordinates(values[..., place])
        return Distribution(model, coordinates)

    @cached_property
    @np.errstate(all="ignore")
    def ruled_by_outliers(self) -> tuple[str, ...]:
        """The parameters and targets whose MSE is mostly owed to a few huge estimates."""
        return tuple(
            name
            for name, values in zip(self.true_values, self._used().T, strict=True)
            if monte_carlo.is_ruled_by_outliers(values[~np.isnan(values)] - self.true_values[name])
        )

    @property
    def endless(self) -> tuple[str, ...]:
        """The targets that some replicates put at infinity."""
        columns = zip(self.targets, self._replicates.targets.T, strict=True)
        return tuple(name for name, values in columns if np.isinf(values).any())

    @property
    def notes(self) -> tuple[Note, ...]:
        return notes_on(self.outcomes, self.ruled_by_outliers, self.endless)

    def _headline(self) -> str:
        return f"{self.replicates:,} replicates of {self.truth!r}; {self.plan.describe()}"

    def _tables(self) -> list[Table]:
        return [main_columns(self.summary)]


def main_columns(summary: pd.DataFrame) -> pd.DataFrame:
    """Without the simulation's errors."""
    return summary.drop(columns=summary.filter(regex="_se$").columns)


def notes_on(
    outcomes: dict[str, int], unruly: Iterable[str], endless: Iterable[str] = ()
) -> tuple[Note, ...]:
    total = sum(outcomes.values())
    notes = [
        Note(f"{name}_replicates", f"{outcomes[name]:,} of {total:,} replicates {what}.")
        for name, what in _WHAT_HAPPENED.items()
        if outcomes[name]
    ]
    if names := list(unruly):
        notes.append(
            Note(
                "ruled_by_outliers",
                f"A few huge estimates rule the MSE of {formatting.listed(names)}. It will change "
                "with the seed by more than its simulation error, and the median is a safer guide "
                "than the mean.",
            )
        )
    if names := list(endless):
        text = (
            f"Some replicates put {formatting.listed(names)} at infinity. Only the coverage counts "
            "those, so the other statistics understate the error."
        )
        notes.append(Note("endless_estimates", text))
    return tuple(notes)


def study(
    truth: Distribution,
    plan: Plan,
    known: str | Iterable[str] = (),
    replicates: int = 1000,
    seed: int = 0,
    *,
    level: float = 0.95,
    targets: Targets = (),
    executor: Executor | None = None,
) -> Study:
    """Run a test plan many times on simulated lifetimes, and fit the true model to each sample.

    Parameters
    ----------
    truth
        The distribution of the lifetimes.
    plan
        A test plan, such as `TypeII(n, r)`.
    known
        The parameters to hold at their true values.
    replicates
        The number of samples.
    seed
        Fixes the simulation, so that the same call gives the same answer.
    level
        The level of the intervals whose coverage is counted.
    targets
        Quantities to report beside the parameters, such as `BLife(10)` or the text "B10, R(500)".
    executor
        A `concurrent.futures` executor to share out the work. The results do not depend on it.

    Examples
    --------
    >>> import weibull_core as wc
    >>> life = wc.distribution("weibull", scale=1000, shape=2)
    >>> found = wc.study(life, wc.TypeII(20, 10), replicates=200)
    >>> print(found.summary.loc["shape", "bias"] > 0)
    True
    """
    design = Design.checked(truth, plan, known, replicates, seed, level, targets)
    return Study(design, Replicates.joined(run_jobs(design.chunks(), executor)))
