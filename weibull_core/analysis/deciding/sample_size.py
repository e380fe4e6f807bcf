"""The number of units that a life test needs, to estimate a life to a wanted precision."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from weibull_core import formatting
from weibull_core.analysis.batch.fitting import fit_batch
from weibull_core.analysis.simulating import study_targets
from weibull_core.analysis.simulating.replicates import Design
from weibull_core.arrays import Floats, chunks
from weibull_core.data.checks import positive_number, positive_times
from weibull_core.data.plans import Complete
from weibull_core.data.tally import Rows, Tally
from weibull_core.display import Displayed, Table
from weibull_core.errors import DataError, FitError
from weibull_core.estimation.curvature import curvature
from weibull_core.estimation.likelihood import likelihood_of
from weibull_core.inference.targets import BLife, Target
from weibull_core.models.distribution import Distribution
from weibull_core.models.failing import failing_share
from weibull_core.notes import Note

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(80)
_LAST_HAZARD, _LOG_SPAN = 36.0, 24.0
_MOST_UNITS = 10**12
# The failures that one simulation draws in all, and at once.
_MOST_DRAWN, _DRAWN_AT_ONCE = 1_000_000, 100_000
_FEWEST_REPLICATES, _MOST_ROUNDS = 400, 14
_CLOSE_ENOUGH = 1.08
_FEW_FAILURES, _FAR = 10, 1.5
_B10 = BLife(10)


@dataclass(frozen=True, eq=False)
class _Test:
    design: Design
    target: Target
    end: float

    @property
    def failing(self) -> float:
        return float(self.design.truth.cdf(self.end))

    @np.errstate(all="ignore")
    def variance(self) -> float:
        """Of the life's logarithm, times the units: from the information that they can expect."""
        truth, free = self.design.truth, self.design.free
        top = min(float(truth.cumulative_hazard(self.end)), _LAST_HAZARD)
        hazards = top * np.exp(_LOG_SPAN * (_NODES - 1) / 2)
        weights = _LOG_SPAN / 2 * _WEIGHTS * hazards * np.exp(-hazards)
        # As many units as make the likelihood peak like that of an ordinary test.
        units = 1000 / self.failing
        expected = self._tally(truth.age_at(hazards)[None], units * weights[None], units)
        at = truth.coordinates[None]
        covariance, peaked = curvature(likelihood_of(truth.model, expected), at, free)
        error = study_targets.linked_errors(self.target, truth.model, at, covariance, free)
        return float(units * error[0] ** 2) if peaked[0] else math.nan

    def _tally(self, times: Floats, counts: Floats, units: float) -> Tally:
        if self.end == math.inf:
            return Tally(exact=Rows(times, counts))
        left = np.maximum(units - counts.sum(axis=1, keepdims=True), 0)
        return Tally(exact=Rows(times, counts), running=Rows(np.full(left.shape, self.end), left))

    @np.errstate(all="ignore")
    def errors(self, units: int) -> Floats:
        """ln(estimate/truth) in simulated tests, or NaN. Only the failures are drawn."""
        truth, expected = self.design.truth, max(units * self.failing, 1)
        replicates = min(self.design.replicates, int(_MOST_DRAWN / expected))
        rng, found = np.random.default_rng([self.design.seed, units]), []
        for part in chunks(replicates, max(int(_DRAWN_AT_ONCE / expected), 1)):
            failures = rng.binomial(units, self.failing, part.stop - part.start)
            seen = np.arange(max(failures.max(), 1)) < failures[:, None]
            times = truth.ppf(self.failing * rng.uniform(1e-16, 1, seen.shape))
            times = np.where(seen, times, self.end)
            fits = fit_batch(truth, self._tally(times, seen * 1.0, units), self.design.free)
            values = study_targets.values(self.target, truth.model, fits.coordinates, fits.sound)
            found.append(np.log(values / self.target.value(truth)))
        return np.concatenate(found)


@dataclass(frozen=True, eq=False, repr=False)
class SampleSize(Displayed):
    """With `units` on test, the estimate is within `factor` of the truth with the chance `level`.

    `formula_units` is the large-sample answer. `ratios` has each simulated test's estimate over the
    truth, NaN where it had none; it is empty for a test too large to need simulating.
    """

    units: int
    formula_units: int
    factor: float
    ratios: Floats
    _variance: float = field(repr=False)
    _test: _Test = field(repr=False)

    @property
    def level(self) -> float:
        return self._test.design.level

    @property
    def target(self) -> Target:
        return self._test.target

    @property
    def test_time(self) -> float:
        return self._test.end

    @property
    def expected_failures(self) -> float:
        return self.units * self._test.failing

    @property
    def achieved(self) -> float | None:
        """The share of the simulated tests whose estimate was within the factor."""
        is_within = np.abs(np.log(self.ratios)) <= math.log(self.factor)
        return float(is_within.mean()) if len(self.ratios) else None

    def formula_factor(self, units: ArrayLike) -> Floats:
        """The factor that each of some numbers of units gives, by the large-sample formula."""
        spread = np.sqrt(self._variance / positive_times(units, "numbers of units"))
        return np.exp(ndtri((1 + self.level) / 2) * spread)

    @property
    def notes(self) -> tuple[Note, ...]:
        said, truth = [], self._test.design.truth
        if not len(self.ratios):
            text = "So many units fail that the formula is accurate, and no test was simulated."
            said.append(Note("not_simulated", text))
        if self.expected_failures < _FEW_FAILURES:
            text = (
                f"Only about {formatting.number(self.expected_failures, 2)} units will fail, "
                "too few to check that the model is right."
            )
            said.append(Note("few_failures", text))
        if (life := float(self.target.value(truth))) > _FAR * self.test_time:
            text = (
                f"The life is {formatting.number(life / self.test_time, 2)} times the length of "
                "the test, so its estimate rests on the model's form. A longer test needs far "
                "fewer units."
            )
            said.append(Note("extrapolated", text))
        return tuple(said)

    def _headline(self) -> str:
        return (
            f"test {formatting.counted(self.units, 'unit')} to estimate the "
            f"{self.target.label()} within a factor of {formatting.number(self.factor)}"
        )

    def _tables(self) -> list[Table]:
        names = "units", "formula_units", "expected_failures", "level", "achieved"
        return [{name: getattr(self, name) for name in names}]


def sample_size(
    truth: Distribution,
    target: Target = _B10,
    factor: float = 1.5,
    level: float = 0.95,
    *,
    test_time: float | None = None,
    known: str | Iterable[str] = (),
    replicates: int = 4000,
    seed: int = 0,
) -> SampleSize:
    """The units to test so that a life's estimate is likely to be within a factor of the truth.

    The large-sample formula gives a first number, which is raised until simulated tests confirm it.

    Parameters
    ----------
    truth
        A guess at the distribution of the lifetimes, such as an earlier fit's.
    target
        The life to estimate, such as `BLife(10)` or `MeanLife()`.
    factor
        Above 1. With 1.5, the estimate should lie between the truth ÷ 1.5 and the truth × 1.5.
    level
        The chance that it does.
    test_time
        The age at which the test stops. By default, it runs until every unit has failed.
    known, replicates, seed
        As for `study`. A test with hundreds of failures gets fewer replicates.

    Examples
    --------
    >>> import weibull_core as wc
    >>> life = wc.distribution("weibull", scale=1000, shape=2)
    >>> found = wc.sample_size(life, wc.BLife(10), 1.5, test_time=800)
    >>> found.formula_units, found.achieved >= 0.95
    (42, True)
    """
    design = Design.checked(truth, Complete(1), known, replicates, seed, level, [target])
    if len(design.targets) != 1 or not design.targets[0].is_life:
        raise DataError(f"The target is {target!r}. Give one life, such as BLife(10).")
    if positive_number(factor, "factor") <= 1:
        raise DataError(f"The factor is {factor:g}. Give one above 1, such as 1.5.")
    end = math.inf if test_time is None else positive_number(test_time, "test time")
    if end == math.inf and failing_share(truth) < 1:
        raise DataError("Some of these units never fail, so the test needs an end. Give its time.")
    test = _Test(design, design.targets[0], end)
    if test.failing * _MOST_UNITS < 1:
        raise DataError("Almost no unit would fail in so short a test. Test for longer.")
    if not (variance := test.variance()) > 0:
        raise FitError(
            "Such a test could not tell this model's parameters apart. "
            "Test for longer, take some of them as known, or choose a simpler model."
        )
    needed = variance * (ndtri((1 + level) / 2) / math.log(factor)) ** 2
    if needed > _MOST_UNITS:
        raise DataError("That would take over 10¹² units. Allow a larger factor, or a longer test.")
    formula = max(math.ceil(needed), len(design.free))
    units, errors = _confirmed(test, formula, math.log(factor))
    return SampleSize(units, formula, factor, np.exp(errors), variance, test)


def _confirmed(test: _Test, units: int, wanted: float) -> tuple[int, Floats]:
    """The fewest units from these on, give or take a few percent, that pass in simulation."""
    level, too_few, enough = test.design.level, units - 1, None
    for attempt in range(_MOST_ROUNDS):
        if units * test.failing * _FEWEST_REPLICATES > _MOST_DRAWN:
            return enough or (units, np.empty(0))
        errors = test.errors(units)
        sizes = np.sort(np.where(np.isnan(errors), np.inf, np.abs(errors)))
        # The formula's answer stands unless it falls short by more than the simulation's error.
        slack = 0 if attempt else min(2 * math.sqrt(level * (1 - level) / len(sizes)), 0.01)
        reached = float(sizes[max(math.ceil((level - slack) * len(sizes)) - 1, 0)])
        if reached <= wanted:
            enough = units, errors
        else:
            too_few = units
        if enough is None:
            units = math.ceil(units * np.clip((reached / wanted) ** 2, 1.04, 2))
        elif enough[0] <= max(too_few * _CLOSE_ENOUGH, too_few + 1):
            break
        else:
            units = (too_few + enough[0]) // 2
    if enough is None:
        raise FitError(
            f"Even {too_few:,} units fell short in simulated tests. Plan a longer test, or "
            "choose a simpler model."
        )
    return enough
