"""Targets that are the height of a curve at an age."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.inference.targets.links import FAILURE, LOG, SURVIVAL, Link
from weibull_core.inference.targets.target import (
    Along,
    check_age,
    exact_time,
)
from weibull_core.models.distribution import Distribution
from weibull_core.models.model import Model


@dataclass(frozen=True)
class _AtTime(Along):
    time: float
    title: ClassVar[str]
    scale: ClassVar[Link] = LOG
    along = "time"

    def __post_init__(self) -> None:
        self._checked("time")

    def label(self, unit: str = "") -> str:
        return f"{self.title} at {exact_time(self.time, unit)}"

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
        check_age(self.age, "age", zero_allowed=True)

    def label(self, unit: str = "") -> str:
        further, age = exact_time(self.time, unit), exact_time(self.age, unit)
        return f"Reliability for a further {further} at age {age}"

    def linked(self, distribution: Distribution, argument: Floats | float) -> Floats:
        return -np.log(distribution.logsf(self.age) - distribution.logsf(self.age + argument))
