"""The quantities that an interval, a posterior or a forecast can be about."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, ClassVar, NamedTuple

import numpy as np
from scipy.special import expit

from weibull_core.arrays import Floats
from weibull_core.errors import DataError
from weibull_core.models.distribution import Distribution
from weibull_core.models.model import Model


class Link(NamedTuple):
    """Turns an unbounded scale back into the quantity. It always rises."""

    to_value: Callable[[Floats], Floats]


IDENTITY = Link(lambda linked: linked)
LOG = Link(np.exp)
LOGIT = Link(expit)
# -ln(-ln R): a straight line on Weibull paper, and inside (0, 1) at any height.
SURVIVAL = Link(lambda linked: np.exp(-np.exp(-linked)))
FAILURE = Link(lambda linked: -np.expm1(-np.exp(linked)))


class Target(ABC):
    """A function of a distribution. It is computed on a linked scale, where no tail is lost.

    `argument` is the time or percentage that a curve of this target runs along.
    """

    is_life: ClassVar[bool] = False

    @property
    def argument(self) -> float:
        return 0.0

    @property
    def is_array(self) -> bool:
        return False

    def each(self) -> list[Target]:
        """One target for each time or percentage that this one holds."""
        return [self]

    @abstractmethod
    def label(self, unit: str = "") -> str:
        """The quantity's name in a sentence or table."""

    @abstractmethod
    def link(self, model: Model) -> Link: ...

    @abstractmethod
    def linked(self, distribution: Distribution, argument: Floats | float) -> Floats:
        """The linked value, for a batch too. Callers silence NumPy's warnings."""

    @np.errstate(all="ignore")
    def value(self, distribution: Distribution) -> Floats:
        """The quantity for one distribution or a batch."""
        return self.link(distribution.model).to_value(self.linked(distribution, self.argument))


def _check_age(age: float, what: str, zero_allowed: bool = False) -> None:
    is_number = isinstance(age, int | float | np.integer | np.floating) and math.isfinite(age)
    if not (is_number and (age > 0 or (zero_allowed and age == 0))):
        least = "zero or more" if zero_allowed else "above zero"
        raise DataError(f"The {what} is {age!r}. Give a finite number, {least}.")


class Along(Target):
    """A target whose field `along` is its argument: one number, or an array for `estimate`."""

    along: ClassVar[str]

    def _checked(self, what: str, zero_allowed: bool = False) -> tuple[float, ...]:
        values = given = getattr(self, self.along)
        if np.ndim(given) == 1 and len(given):
            values = tuple(np.asarray(given).tolist())
            object.__setattr__(self, self.along, values)
        for value in values if self.is_array else [given]:
            _check_age(value, what, zero_allowed)
        return values if self.is_array else (given,)

    @property
    def is_array(self) -> bool:
        values = getattr(self, self.along)
        return isinstance(values, tuple) and bool(values)

    @property
    def argument(self) -> float:
        if self.is_array:
            raise DataError(
                f"This needs one {self.along}, and the target holds several. "
                "Give one, or tabulate them all with estimate(...)."
            )
        return getattr(self, self.along)

    def each(self) -> list[Target]:
        if not self.is_array:
            return [self]
        whole: Any = self
        return [replace(whole, **{self.along: value}) for value in getattr(self, self.along)]


def _with_unit(time: float, unit: str) -> str:
    return f"{time:,.10g} {unit}".strip()


@dataclass(frozen=True)
class ParameterValue(Target):
    name: str

    def label(self, unit: str = "") -> str:
        return self.name

    def link(self, model: Model) -> Link:
        parameter = model.parameter(self.name)
        if parameter.is_probability:
            return LOGIT
        return LOG if parameter.is_logged else IDENTITY

    def linked(self, distribution: Distribution, argument: Floats | float) -> Floats:
        return distribution.coordinates[..., distribution.model.index(self.name)]


class _Life(Target):
    """A length of life. A negative location can make it negative, and then it has no logarithm."""

    is_life = True

    @abstractmethod
    def life(self, distribution: Distribution, argument: Floats | float) -> Floats: ...

    def link(self, model: Model) -> Link:
        return LOG

    def linked(self, distribution: Distribution, argument: Floats | float) -> Floats:
        return np.log(self.life(distribution, argument))

    def value(self, distribution: Distribution) -> Floats:
        return self.life(distribution, self.argument)


@dataclass(frozen=True)
class Restated(Target):
    """Another target under the same name, but measured differently."""

    target: Target

    @property
    def argument(self) -> float:
        return self.target.argument

    def label(self, unit: str = "") -> str:
        return self.target.label(unit)


class Signed(Restated):
    """A life on its own scale, for fits whose location may be negative."""

    target: _Life

    def link(self, model: Model) -> Link:
        return IDENTITY

    def linked(self, distribution: Distribution, argument: Floats | float) -> Floats:
        return self.target.life(distribution, argument)


@dataclass(frozen=True)
class BLife(Along, _Life):
    """The age by which a share of the units have failed.

    Parameters
    ----------
    percent
        That share, above 0 and below 100.

    Examples
    --------
    >>> import weibull_core as wc
    >>> life = wc.distribution("weibull", scale=1000, shape=2)
    >>> print(f"{wc.BLife(10).value(life):.4g}")
    324.6
    """

    percent: float
    along = "percent"

    def __post_init__(self) -> None:
        if (most := max(self._checked("percentage of a B-life"))) >= 100:
            raise DataError(f"The percentage is {most:g}. Give one below 100.")

    def label(self, unit: str = "") -> str:
        return f"B{self.percent:g} life"

    def life(self, distribution: Distribution, argument: Floats | float) -> Floats:
        return distribution.ppf(np.divide(argument, 100))


@dataclass(frozen=True)
class MeanLife(_Life):
    """The mean life of a new unit.

    Examples
    --------
    >>> import weibull_core as wc
    >>> life = wc.distribution("weibull", scale=1000, shape=2)
    >>> print(f"{wc.MeanLife().value(life):.4g}")
    886.2
    """

    def label(self, unit: str = "") -> str:
        return "Mean life"

    def life(self, distribution: Distribution, argument: Floats | float) -> Floats:
        return distribution.mean()


@dataclass(frozen=True)
class MeanResidualLife(Along, _Life):
    """The mean life left to a unit that is still running.

    Parameters
    ----------
    age
        Its age, zero or more.

    Examples
    --------
    >>> import weibull_core as wc
    >>> life = wc.distribution("weibull", scale=1000, shape=2)
    >>> print(f"{wc.MeanResidualLife(500).value(life):.4g}")
    545.6
    """

    age: float
    along = "age"

    def __post_init__(self) -> None:
        self._checked("age", zero_allowed=True)

    def label(self, unit: str = "") -> str:
        return f"Mean residual life at {_with_unit(self.age, unit)}"

    def life(self, distribution: Distribution, argument: Floats | float) -> Floats:
        return distribution.mean_residual_life(argument)


@dataclass(frozen=True)
class _AtTime(Along):
    time: float
    title: ClassVar[str]
    scale: ClassVar[Link] = LOG
    along = "time"

    def __post_init__(self) -> None:
        self._checked("time")

    def label(self, unit: str = "") -> str:
        return f"{self.title} at {_with_unit(self.time, unit)}"

    def link(self, model: Model) -> Link:
        return self.scale


class Reliability(_AtTime):
    """The chance that a new unit is still working at an age.

    Parameters
    ----------
    time
        An age above zero, in the data's time unit.

    Examples
    --------
    >>> import weibull_core as wc
    >>> life = wc.distribution("weibull", scale=1000, shape=2)
    >>> print(f"{wc.Reliability(500).value(life):.4g}")
    0.7788
    """

    title, scale = "Reliability", SURVIVAL

    def linked(self, distribution: Distribution, argument: Floats | float) -> Floats:
        return -np.log(distribution.cumulative_hazard(argument))


class CumulativeHazard(_AtTime):
    """The hazard summed up to an age, which is -ln of the reliability.

    Parameters
    ----------
    time
        An age above zero, in the data's time unit.

    Examples
    --------
    >>> import weibull_core as wc
    >>> life = wc.distribution("weibull", scale=1000, shape=2)
    >>> print(f"{wc.CumulativeHazard(500).value(life):.4g}")
    0.25
    """

    title = "Cumulative hazard"

    def linked(self, distribution: Distribution, argument: Floats | float) -> Floats:
        return np.log(distribution.cumulative_hazard(argument))


class Unreliability(CumulativeHazard):
    """The chance that a new unit has failed by an age.

    Parameters
    ----------
    time
        An age above zero, in the data's time unit.

    Examples
    --------
    >>> import weibull_core as wc
    >>> life = wc.distribution("weibull", scale=1000, shape=2)
    >>> print(f"{wc.Unreliability(500).value(life):.4g}")
    0.2212
    """

    title, scale = "Probability of failure", FAILURE


class Hazard(_AtTime):
    """The failure rate of the units that reach an age.

    Parameters
    ----------
    time
        An age above zero, in the data's time unit.

    Examples
    --------
    >>> import weibull_core as wc
    >>> life = wc.distribution("weibull", scale=1000, shape=2)
    >>> print(f"{wc.Hazard(500).value(life):.4g}")
    0.001
    """

    title = "Hazard"

    def linked(self, distribution: Distribution, argument: Floats | float) -> Floats:
        return np.log(distribution.hazard(argument))


class Density(_AtTime):
    """The probability density of failing at an age.

    Parameters
    ----------
    time
        An age above zero, in the data's time unit.

    Examples
    --------
    >>> import weibull_core as wc
    >>> life = wc.distribution("weibull", scale=1000, shape=2)
    >>> print(f"{wc.Density(500).value(life):.4g}")
    0.0007788
    """

    title = "Density"

    def linked(self, distribution: Distribution, argument: Floats | float) -> Floats:
        return distribution.logpdf(argument)


@dataclass(frozen=True)
class ConditionalReliability(_AtTime):
    """The chance that a running unit works for a further time.

    Parameters
    ----------
    time
        That further time, above zero.
    age
        The unit's age now, zero or more.

    Examples
    --------
    >>> import weibull_core as wc
    >>> life = wc.distribution("weibull", scale=1000, shape=2)
    >>> print(f"{wc.ConditionalReliability(100, age=500).value(life):.4g}")
    0.8958
    """

    age: float
    scale = SURVIVAL

    def __post_init__(self) -> None:
        super().__post_init__()
        _check_age(self.age, "age", zero_allowed=True)

    def label(self, unit: str = "") -> str:
        further, age = _with_unit(self.time, unit), _with_unit(self.age, unit)
        return f"Reliability for a further {further} at age {age}"

    def linked(self, distribution: Distribution, argument: Floats | float) -> Floats:
        return -np.log(distribution.logsf(self.age) - distribution.logsf(self.age + argument))


def as_target(target: str | Target, model: Model, negative_location: bool = False) -> Target:
    """A target from a parameter's name, checked against the model."""
    if isinstance(target, str):
        model.index(target)
        return ParameterValue(target)
    if not isinstance(target, Target):
        raise DataError(
            f"{target!r} is not a target. Give a parameter's name, or one such as BLife(10)."
        )
    return Signed(target) if negative_location and isinstance(target, _Life) else target
