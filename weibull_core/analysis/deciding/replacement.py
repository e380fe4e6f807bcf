"""The age at which to replace a unit before it fails, if there is one."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from weibull_core import formatting
from weibull_core.analysis.bands import Band
from weibull_core.analysis.deciding import replacement_notes
from weibull_core.analysis.deciding.cost_curve import CostCurve, Costs
from weibull_core.analysis.deciding.replacement_bounds import ReplacementBounds
from weibull_core.analysis.deciding.replacement_notes import WORTHWHILE
from weibull_core.analysis.predicting.future_count import check_level
from weibull_core.arrays import Floats
from weibull_core.data.checks import positive_number, positive_times, whole_number
from weibull_core.display import Displayed, Table
from weibull_core.errors import DataError, FitError
from weibull_core.estimation.fitting import as_maximum_likelihood
from weibull_core.estimation.result import Fit
from weibull_core.models.distribution import Distribution
from weibull_core.models.failing import failing_ppf
from weibull_core.notes import Note

Advice = Literal["replace", "run_to_failure", "unproven", "beyond_data"]
# The confidence in a saving that it takes to advise an age. Asking for more forgoes real savings
# more often than it avoids losses.
SURE_ENOUGH = 0.8
# No age is advised past this multiple of the greatest one seen.
_FAR = 1.5
NEAR_BEST = 0.02
_MOST_COST_RATIO = 1e12


@dataclass(frozen=True, eq=False, repr=False)
class Replacement(Displayed):
    """`age` has the least cost per unit of time on the fitted curve, and is infinite for never.

    `advice` says whether to act on it: "replace"; "run_to_failure" if it saves under 1%;
    "unproven" if the data leave a loss too likely; "beyond_data" if no unit came near that age.
    Bounds are None for a distribution, which is taken as known.
    """

    fit: Fit | None
    level: float
    curve: CostCurve = field(repr=False)
    _bounds: ReplacementBounds | None = field(repr=False)

    @property
    def age(self) -> float:
        return self.curve.best_age

    @property
    def cost_rate(self) -> float:
        return float(self.curve.rate(self.age))

    @property
    def run_to_failure_cost_rate(self) -> float:
        return self.curve.run_to_failure

    @property
    def saving(self) -> float:
        """As a share of the cost of running to failure."""
        return float(self.curve.saving(self.age))

    @property
    def unit(self) -> str:
        return "" if self.fit is None else self.fit.data.unit

    @property
    def last_seen(self) -> float:
        """The greatest age in the data. A regression carries it to the condition of use."""
        return math.inf if self.fit is None else self.fit.sample.last_time

    @property
    def method(self) -> str | None:
        """That of the bounds."""
        return None if self._bounds is None else self._bounds.method

    def cost_rate_at(self, ages: ArrayLike) -> Floats:
        """The cost per unit of time of replacing at each of some other ages."""
        return self.curve.rate(positive_times(ages, "ages")).reshape(np.shape(ages))[()]

    @cached_property
    def advice(self) -> Advice:
        if self.saving < WORTHWHILE:
            return "run_to_failure"
        if self._savings is not None and not self._savings[2] > 0:
            return "unproven"
        return "beyond_data" if self.age > _FAR * self.last_seen else "replace"

    @property
    def advised_age(self) -> float:
        """`age` if the advice is to replace, and otherwise infinite."""
        return self.age if self.advice == "replace" else math.inf

    @cached_property
    def _savings(self) -> Floats | None:
        if self._bounds is None or self.age == math.inf:
            return None
        chances = np.array([(1 - self.level) / 2, (1 + self.level) / 2, 1 - SURE_ENOUGH])
        return self._bounds.saving(self.age, chances)

    @property
    def saving_bounds(self) -> tuple[float, float] | None:
        """On what replacing at `age` truly saves. Below zero is a loss."""
        return None if self._savings is None else (float(self._savings[0]), float(self._savings[1]))

    @cached_property
    def age_bounds(self) -> tuple[float, float] | None:
        """On the true best age. Where the curve has several dips, on the place of this one."""
        if self._bounds is None or self.saving < WORTHWHILE:
            return None
        lower, upper = self._bounds.best_age(self.age)
        # The dip may be in its place, and yet not pay.
        is_sure = self.saving_bounds is not None and self.saving_bounds[0] > 0
        is_sure = is_sure or (self.band is not None and self.band.lower.max() > 0)
        return lower, upper if is_sure else math.inf

    @property
    def near_best(self) -> tuple[float, float] | None:
        """The ages between which the cost is within 2% of the least."""
        return None if self.age == math.inf else self.curve.around(self.age, NEAR_BEST)

    @cached_property
    def ages(self) -> Floats:
        """Those over which the curve is worth drawing."""
        late = float(failing_ppf(self.curve.life, 0.95))
        if self.saving >= WORTHWHILE:
            last = max(min(late, 4 * self.age), 1.5 * self.age)
            # By here, the planned replacements alone cost twice as much as running to failure.
            first = self.curve.costs.planned / (2 * self.run_to_failure_cost_rate)
            first = max(first, self.age / 100)
            early = np.geomspace(first, self.age, 60)
            return np.union1d(np.linspace(first, last, 200), early)
        last = min(late, 3 * self.last_seen)
        return np.linspace(last / 40, last, 240)

    @cached_property
    def band(self) -> Band | None:
        """Pointwise bounds on the saving at each of `ages`."""
        return None if self._bounds is None else self._bounds.band(self.ages)

    @cached_property
    def notes(self) -> tuple[Note, ...]:
        said = replacement_notes.about_curve(self.curve, self.unit)
        if self.fit is None:
            return said
        bounded = None if self._bounds is None else self._bounds.fit
        said += replacement_notes.about_fit(self.fit, bounded, self.curve)
        if self.advice == "replace":
            said += replacement_notes.about_acting(self.fit, self.curve, self.saving_bounds)
        return said

    def _headline(self) -> str:
        age, saving = formatting.number(self.age), formatting.percent(self.saving, 2)
        return {
            "replace": f"replace at {age}, to save {saving}",
            "run_to_failure": "do not replace by age",
            "unproven": f"do not replace by age: the saving of {saving} at {age} is unproven",
            "beyond_data": f"do not replace by age yet: the best age, {age}, is beyond the data",
        }[self.advice]

    def _tables(self) -> list[Table]:
        row = {
            "advice": self.advice,
            "age": formatting.life(self.age),
            "cost_rate": self.cost_rate,
            "run_to_failure_cost_rate": self.run_to_failure_cost_rate,
            "saving": self.saving,
        }
        if self.saving_bounds is not None:
            row["saving_lower"], row["saving_upper"] = self.saving_bounds
        return [row]


def replacement(
    life: Fit | Distribution,
    planned_cost: float,
    failure_cost: float,
    level: float = 0.95,
    *,
    seed: int = 0,
) -> Replacement:
    """The replacement age with the least long-run cost per unit of time, and whether to use it.

    Each unit is replaced by a new one at that age, or when it fails.

    Parameters
    ----------
    life
        Any fit, or a distribution that is taken as known.
    planned_cost
        The cost of replacing a unit that still works.
    failure_cost
        The whole cost of a failure, with its replacement.
    level
        The confidence level of the bounds. The advice does not depend on it.
    seed
        Fixes the simulation behind calibrated bounds.

    Examples
    --------
    >>> import weibull_core as wc
    >>> wc.replacement(wc.distribution("weibull", scale=1000, shape=2.5), 1, 5)
    Replacement(replace at 493, to save 39%)
    >>> wc.replacement(wc.fit(wc.example("generator_fans")), 1, 5).age
    inf
    """
    fit = life if isinstance(life, Fit) else None
    curve = life.distribution if isinstance(life, Fit) else life
    if not isinstance(curve, Distribution) or curve.coordinates.ndim != 1:
        raise DataError(
            f"A replacement age needs one fit or distribution, not a {type(life).__name__}. "
            "Call fit(...) or distribution(...) first."
        )
    costs = Costs(
        positive_number(planned_cost, "cost of a planned replacement"),
        positive_number(failure_cost, "cost of a failure"),
    )
    if not 1 / _MOST_COST_RATIO <= costs.failure / costs.planned <= _MOST_COST_RATIO:
        raise DataError("One cost is over 10¹² times the other. Give both in the same currency.")
    check_level(level, "level")
    found = CostCurve(curve, costs)
    if not 0 < float(failing_ppf(curve, 0.95)) < math.inf or not found.run_to_failure < math.inf:
        raise FitError(
            "This curve gives lives too short or too long to put a cost on. "
            "Choose a simpler model, or less extreme values."
        )
    return Replacement(fit, level, found, _bounds(fit, found, level, whole_number(seed, "seed", 0)))


def _bounds(fit: Fit | None, curve: CostCurve, level: float, seed: int) -> ReplacementBounds | None:
    """None if nothing was estimated, or if the costs settle the matter whatever the curve."""
    if fit is None or curve.costs.failure <= curve.costs.planned:
        return None
    try:
        maximum = as_maximum_likelihood(fit)
    except FitError:
        return None
    if not set(maximum.free) - set(maximum.pinned):
        return None
    return ReplacementBounds(maximum, curve.costs, curve.best_age, level, seed)
