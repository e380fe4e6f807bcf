"""Targets that are lengths of life."""

from __future__ import annotations

from abc import abstractmethod
from dataclasses import dataclass

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.errors import DataError
from weibull_core.inference.targets.links import IDENTITY, LOG, Link
from weibull_core.inference.targets.target import (
    Along,
    Restated,
    Target,
    exact_time,
)
from weibull_core.models.distribution import Distribution
from weibull_core.models.model import Model


class Life(Target):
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


class Signed(Restated):
    """A life on its own scale, for fits whose location may be negative."""

    target: Life

    def link(self, model: Model) -> Link:
        return IDENTITY

    def linked(self, distribution: Distribution, argument: Floats | float) -> Floats:
        return self.target.life(distribution, argument)


@dataclass(frozen=True)
class BLife(Along, Life):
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
class MeanLife(Life):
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
class MeanResidualLife(Along, Life):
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
        return f"Mean residual life at {exact_time(self.age, unit)}"

    def life(self, distribution: Distribution, argument: Floats | float) -> Floats:
        return distribution.mean_residual_life(argument)
