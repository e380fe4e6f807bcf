"""A test that demonstrates a reliability if few enough units fail, for a known Weibull shape."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import betaincc, betaincinv

from weibull_core import formatting
from weibull_core.arrays import Floats
from weibull_core.data.checks import fraction, positive_number, positive_times, whole_number
from weibull_core.display import Displayed, Table
from weibull_core.errors import DataError
from weibull_core.models.distribution import Distribution
from weibull_core.notes import Note

MOST_UNITS, MOST_FAILURES = 10**12, 10**6
_SHAPE_ERROR = 1.25
_SHAPE_FACTORS = np.array([0.5, 1 / _SHAPE_ERROR, 1, _SHAPE_ERROR, 2])
# A wrong shape is worth a warning once it multiplies the risk of passing a bad product by this.
_RISKIER = 1.5
_FEW_UNITS = 3


def _passes(units: ArrayLike, failures: int, hazard: Floats | float) -> Floats:
    """The chance of at most so many failures, where each unit meets a cumulative hazard."""
    return betaincc(failures + 1, np.subtract(units, failures), -np.expm1(-hazard))


def _hazard_for(units: ArrayLike, failures: int, failing: float) -> Floats:
    """The cumulative hazard at which the test is failed with a chance."""
    return -np.log1p(-betaincinv(failures + 1, np.subtract(units, failures), failing))


def _fewest_units(failures: int, hazard: float, level: float) -> int | None:
    # An exact tie must not cost a unit through rounding.
    risk, low, high = (1 - level) * (1 + 1e-12), failures, MOST_UNITS
    if not _passes(high, failures, hazard) <= risk:
        return None
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if _passes(middle, failures, hazard) <= risk else (middle, high)
    return high


@dataclass(frozen=True)
class Claim:
    """A `reliability` at an age, `time`, to be shown at a confidence `level`."""

    reliability: float
    time: float
    level: float

    @np.errstate(all="ignore")
    def hazard(self, test_time: float, shape: Floats | float) -> Floats:
        """Over the test, of a product that only just meets the claim."""
        return -np.log(self.reliability) * np.power(test_time / self.time, shape)

    def units(self, test_time: float, shape: float, failures: int) -> int | None:
        return _fewest_units(failures, float(self.hazard(test_time, shape)), self.level)

    @np.errstate(all="ignore")
    def test_time(self, units: ArrayLike, shape: float, failures: int) -> Floats:
        needed = _hazard_for(units, failures, self.level) / -np.log(self.reliability)
        return self.time * needed ** (1 / shape)


@dataclass(frozen=True, eq=False, repr=False)
class Demonstration(Displayed):
    """Run `units` for `test_time` each. The test is passed with at most `failures`.

    A product's life is the age at which its reliability falls to the claimed one, so a product
    that only just meets the claim has the life `claim.time`.
    """

    claim: Claim
    shape: float
    failures: int
    units: int
    test_time: float
    solved_for: str
    """Either "units" or "test_time", or "confidence" where both of those were given."""

    @property
    def confidence(self) -> float:
        """That which a pass gives. Whole units make it a little more than was asked."""
        return 1 - float(self.pass_chance(self.claim.time))

    @np.errstate(all="ignore")
    def pass_chance(self, life: ArrayLike | Distribution) -> Floats:
        """For a product of each true life and the assumed shape, or of any distribution."""
        if isinstance(life, Distribution):
            return _passes(self.units, self.failures, life.cumulative_hazard(self.test_time))
        lives = positive_times(life, "true lives").reshape(np.shape(life))
        hazard = -np.log(self.claim.reliability) * (self.test_time / lives) ** self.shape
        return _passes(self.units, self.failures, hazard)

    @np.errstate(all="ignore")
    def life_to_pass(self, chance: float) -> float:
        """The true life that passes with a chance."""
        hazard = _hazard_for(self.units, self.failures, 1 - fraction(chance, "chance of passing"))
        return float(
            self.test_time * (-np.log(self.claim.reliability) / hazard) ** (1 / self.shape)
        )

    def allowing(self, failures: int) -> Demonstration:
        """The plan for the same claim with another number of failures allowed."""
        claim, by_time = self.claim, self.solved_for == "test_time"
        return demonstration(
            claim.reliability,
            claim.time,
            claim.level,
            shape=self.shape,
            failures=failures,
            test_time=None if by_time else self.test_time,
            units=self.units if by_time else None,
        )

    def alternatives(self) -> list[Demonstration]:
        """The plans that allow 0 to 3 failures, where they exist, and this one."""
        found = {self.failures: self}
        for failures in {0, 1, 2, 3} - {self.failures}:
            with suppress(DataError):
                found[failures] = self.allowing(failures)
        return [found[failures] for failures in sorted(found)]

    @np.errstate(all="ignore")
    def wrong_shape(self, shapes: ArrayLike | None = None) -> pd.DataFrame:
        """What a pass shows if the true shape is each of these: by default, half to double.

        `confidence` is that in the claim, and `reliability` is what is shown at the claim's level.
        `units` at this test time, or `test_time` with these units, would show the claim.
        """
        true = self.shape * _SHAPE_FACTORS if shapes is None else positive_times(shapes, "shapes")
        claim, units, failures = self.claim, self.units, self.failures
        shown = _hazard_for(units, failures, claim.level) * (claim.time / self.test_time) ** true
        columns = {
            "confidence": 1 - _passes(units, failures, claim.hazard(self.test_time, true)),
            "reliability": np.exp(-shown),
            "units": [claim.units(self.test_time, shape, failures) or math.inf for shape in true],
            "test_time": [float(claim.test_time(units, shape, failures)) for shape in true],
        }
        return pd.DataFrame(columns, index=pd.Index(true, name="shape"))

    @property
    def notes(self) -> tuple[Note, ...]:
        said, claim = [], self.claim
        if self.confidence < claim.level - 1e-9:
            text = (
                f"A pass gives only {formatting.percent(self.confidence, 3)} confidence, short of "
                f"{formatting.percent(claim.level)}. Test more units, or for longer."
            )
            said.append(Note("falls_short", text))
        is_longer = self.test_time > claim.time
        worse = self.shape / _SHAPE_ERROR if is_longer else self.shape * _SHAPE_ERROR
        risk = float(_passes(self.units, self.failures, claim.hazard(self.test_time, worse)))
        if risk > _RISKIER * (1 - min(claim.level, self.confidence)):
            text = (
                f"This plan leans on the shape: were that {formatting.number(worse, 3)}, a pass "
                f"would give only {formatting.percent(1 - risk, 3)} confidence. For a test "
                f"{'longer' if is_longer else 'shorter'} than the claimed life, assume the "
                f"{'lowest' if is_longer else 'highest'} shape that is plausible."
            )
            said.append(Note("leans_on_shape", text))
        if self.units < _FEW_UNITS:
            text = (
                "So few units cannot show a fault that only some units have. "
                "Test more of them, for less time."
            )
            said.append(Note("few_units", text))
        return tuple(said)

    def _headline(self) -> str:
        return (
            f"test {formatting.counted(self.units, 'unit')} for "
            f"{formatting.number(self.test_time)}, allowing "
            f"{formatting.counted(self.failures, 'failure')}"
        )

    def _tables(self) -> list[Table]:
        names = "units", "test_time", "failures", "confidence"
        return [{name: getattr(self, name) for name in names}, self.wrong_shape()]


def demonstration(
    reliability: float,
    time: float,
    level: float = 0.95,
    *,
    shape: float,
    failures: int = 0,
    test_time: float | None = None,
    units: int | None = None,
) -> Demonstration:
    """The fewest units, or the shortest test, that a product short of a claim seldom passes.

    Parameters
    ----------
    reliability, time
        The claim: this share of units outlives this age.
    level
        The confidence in the claim that a pass must give.
    shape
        The Weibull shape, taken as known.
    failures
        The most that may fail in a test that is passed.
    test_time, units
        Give one to find the other, or both to find the `confidence`. With neither, the test lasts
        for `time`, and then the shape does not affect the units.

    Examples
    --------
    >>> import weibull_core as wc
    >>> wc.demonstration(0.9, 100, shape=1.5, test_time=48).units
    86
    >>> round(wc.demonstration(0.9, 100, shape=1.5, units=20).test_time, 1)
    126.4
    """
    claim = Claim(
        fraction(reliability, "reliability"),
        positive_number(time, "age of the claim"),
        fraction(level, "level"),
    )
    shape = positive_number(shape, "shape")
    failures = whole_number(failures, "number of failures allowed", least=0)
    if failures > MOST_FAILURES:
        raise DataError(f"{failures:,} failures are too many. Allow at most {MOST_FAILURES:,}.")
    if test_time is not None:
        test_time = positive_number(test_time, "test time")
    if units is None:
        test_time = test_time or claim.time
        if (needed := claim.units(test_time, shape, failures)) is None:
            raise DataError(
                f"A test of {formatting.number(test_time)} would need over 10¹² units. "
                "Test for longer, or claim less."
            )
        return Demonstration(claim, shape, failures, needed, test_time, "units")
    units = whole_number(units, "number of units")
    if units <= failures:
        raise DataError(
            f"A test of {formatting.counted(units, 'unit')} that allows "
            f"{formatting.counted(failures, 'failure')} cannot be failed. "
            "Test more units, or allow fewer failures."
        )
    if test_time is not None:
        return Demonstration(claim, shape, failures, units, test_time, "confidence")
    test_time = float(claim.test_time(units, shape, failures))
    if not 0 < test_time < math.inf:
        raise DataError(f"With a shape of {shape:g} no test time can be found. Check the shape.")
    return Demonstration(claim, shape, failures, units, test_time, "test_time")
