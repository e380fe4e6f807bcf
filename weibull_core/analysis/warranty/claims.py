"""The returns of some cohorts in each of several periods, with prediction intervals."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.special import expit

from weibull_core import formatting
from weibull_core.analysis.advice import rivals
from weibull_core.analysis.modes import chances_by_mode
from weibull_core.analysis.predicting import extrapolation
from weibull_core.analysis.predicting import future_count as future
from weibull_core.analysis.progress import Progress
from weibull_core.analysis.warranty.cohorts import Cohorts
from weibull_core.arrays import Floats, chunks
from weibull_core.estimation.failure_modes import System
from weibull_core.estimation.result import Fit
from weibull_core.inference.profiler import Profiler
from weibull_core.inference.targets import Link, Target
from weibull_core.models.batches import hazard_between
from weibull_core.models.distribution import Distribution
from weibull_core.models.model import Model
from weibull_core.notes import Note

COLUMNS = ["expected", "lower", "upper"]
_COHORTS_FOR_SPREAD, _COHORTS_FOR_ROOTS, _SPANS_AT_ONCE = 24, 4, 12
# An expected count this small is as good as none.
_NEGLIGIBLE = 1e-9


@dataclass(frozen=True, eq=False)
class _ShareReturned(Target):
    """The share of the covered units that come back in a span, whose number is the argument."""

    cohorts: Cohorts
    starts: Floats
    ends: Floats

    def label(self, unit: str = "") -> str:
        return "Share that is returned"

    def link(self, model: Model) -> Link:
        return Link(lambda linked: expit(np.sinh(linked)))

    def span(self, number: Floats | float) -> tuple[Floats, Floats]:
        place = np.asarray(number).astype(np.intp) - 1
        return self.starts[place], self.ends[place]

    def covered(self, number: Floats | float) -> Floats:
        return self.cohorts.counts * self.cohorts.is_covered(*self.span(number))

    def log_counts(self, distribution: Distribution, number: Floats | float) -> list[Floats]:
        """Of the covered units that are expected back, and of the others."""
        totals, counts = [], self.covered(number)
        for chances in self.cohorts.log_chances(distribution, *self.span(number)):
            chances = np.where(counts > 0, chances, -np.inf)
            top = chances.max(axis=-1).clip(-1e300)
            totals.append(top + np.log((np.exp(chances - top[..., None]) * counts).sum(axis=-1)))
        return totals

    def linked(self, distribution: Distribution, argument: Floats | float) -> Floats:
        return np.arcsinh(np.subtract(*self.log_counts(distribution, argument)))


def by_period(
    fit: Fit, cohorts: Cohorts, ends: Floats, level: float, seed: int, progress: Progress | None
) -> pd.DataFrame:
    """The columns of a `Forecast`'s summary, for periods that end at these times from now."""
    starts = np.append(np.zeros(len(ends)), ends[:-1])
    found = in_spans(fit, cohorts, starts, np.append(ends, ends[1:]), level, seed, progress)
    within = found.iloc[[0, *range(len(ends), len(found))]].reset_index(drop=True)
    return found.iloc[: len(ends)].join(within.add_prefix("period_"))


@np.errstate(all="ignore")
def in_spans(
    fit: Fit,
    cohorts: Cohorts,
    starts: Floats,
    ends: Floats,
    level: float,
    seed: int,
    progress: Progress | None = None,
) -> pd.DataFrame:
    """The expected returns and their interval, between each two times from now."""
    rows = [(0.0, 0, 0)] * len(ends)
    fine, profiler = _ShareReturned(cohorts, starts, ends), Profiler(fit)
    numbers = np.arange(1.0, len(ends) + 1)
    numbers = numbers[fine.covered(numbers).any(axis=1)]
    if len(numbers):
        # The root's distribution changes slowly, so each span takes that of the time up to its end.
        last, which = np.unique(fine.span(numbers)[1], return_inverse=True)
        coarse = _ShareReturned(cohorts.pooled(_COHORTS_FOR_ROOTS), 0 * last, last)
        roots = future.signed_roots(profiler, coarse, np.arange(1.0, len(last) + 1), seed)[which]
        for part in chunks(len(numbers), _SPANS_AT_ONCE):
            if progress is not None:
                progress(part.start / len(numbers))
            found = _predict(profiler, fine, numbers[part], roots[part], level)
            for number, row in zip(numbers[part], found, strict=True):
                rows[int(number) - 1] = row
    return pd.DataFrame(rows, columns=COLUMNS)


def _predict(
    profiler: Profiler, fine: _ShareReturned, numbers: Floats, roots: Floats, level: float
) -> list[tuple[float, int, int]]:
    fitted = profiler.fit.distribution
    rough = replace(fine, cohorts=fine.cohorts.pooled(_COHORTS_FOR_SPREAD))
    units, counts = fine.covered(numbers).sum(axis=1), rough.covered(numbers)
    returned, kept = fine.log_counts(fitted, numbers)
    # Pooling covers some more units, and moves the expectation. The profile is moved back to it.
    exact = returned - np.logaddexp(kept, np.log((counts.sum(axis=1) - units).clip(0)))
    reach = np.log(units.max() / _NEGLIGIBLE)
    pooled, profiles = (
        np.sinh(linked).clip(-reach, reach)
        for linked in (
            rough.linked(fitted, numbers),
            future.profile(profiler, rough, numbers, roots),
        )
    )
    profiles += (exact.clip(-reach, reach) - pooled)[:, None]
    log_odds = np.subtract(*rough.cohorts.log_chances(fitted, *rough.span(numbers)))
    rows = []
    for row, covered in enumerate(counts > 0):
        ends = future.interval(counts[row, covered], log_odds[row, covered], profiles[row], level)
        lower, upper = (min(end, int(units[row])) for end in ends)
        rows.append((float(np.exp(returned[row])), lower, upper))
    return rows


def total(summary: pd.DataFrame) -> tuple[float, int, int]:
    """The prediction in the last row."""
    expected, lower, upper = (summary[name].iloc[-1] for name in COLUMNS)
    return float(expected), int(lower), int(upper)


def by_mode(fit: Fit, cohorts: Cohorts, horizon: float) -> dict[str, float]:
    """For a system, the returns to expect of each failure mode."""
    if not isinstance(fit, System) or not len(cohorts.counts):
        return {}
    pooled = cohorts.pooled(4 * _COHORTS_FOR_SPREAD)
    opens, closes = pooled.ages_between(0, horizon)
    lasting = pooled.counts * np.exp(-hazard_between(fit.distribution, pooled.seen, opens))
    with np.errstate(all="ignore"):
        split = chances_by_mode(fit, opens, closes) @ lasting
    split *= cohorts.expected(fit.distribution, 0, horizon) / (split.sum() or 1)
    return dict(zip(fit.acting, split.tolist(), strict=True))


def notes(fit: Fit, cohorts: Cohorts, horizon: float) -> tuple[Note, ...]:
    said = extrapolation.about_fit(fit)
    if not (covered := cohorts.is_covered(0, horizon)).any():
        return (*said, Note("none_covered", "No unit is under warranty in that time."))
    reach = float(cohorts.ages_between(0, horizon)[1][covered].max())
    last = np.maximum(cohorts.seen, fit.sample.last_time)
    watched = replace(cohorts, until=np.minimum(cohorts.until, last))
    seen, whole = (each.expected(fit.distribution, 0, horizon) for each in (watched, cohorts))
    said += extrapolation.about_reach(fit, reach, seen, whole)
    # Two forecasts of less than one return lead to the same decision.
    rival = rivals.other_answer(fit, lambda curve: max(cohorts.expected(curve, 0, horizon), 0.5))
    if rival is None:
        return said
    both = whole, cohorts.expected(rival.distribution, 0, horizon)
    ours, theirs = (formatting.number(each, 3) for each in both)
    return (*said, rivals.about_other_answer(rival, "the returns", ours, theirs))
