"""A model with values for its parameters."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from weibull_core.arrays import Floats, read_only
from weibull_core.display import Displayed, Table
from weibull_core.errors import DataError
from weibull_core.formatting import NO_EFFECT, life
from weibull_core.models import numerics
from weibull_core.models.model import Model
from weibull_core.models.registry import get_model

# Stands for ln 0: far enough out that every curve has reached its limit.
_LOG_ZERO = -1e6


@dataclass(frozen=True, eq=False, repr=False)
class Distribution(Displayed):
    """A lifetime distribution, with the methods of a frozen SciPy one.

    Get one from `distribution`, or from a fit.

    Parameters
    ----------
    model
        One of `MODELS`.
    coordinates
        The parameters as they are stored: logarithms, mostly. Leading axes make a batch of
        distributions, and each method broadcasts its argument against those.
    given
        Values by name, kept exactly as they were typed.

    Examples
    --------
    >>> import weibull_core as wc
    >>> life = wc.distribution("weibull", scale=1000, shape=2)
    >>> print(f"{life.sf(500):.4f} {life.median():.1f}")
    0.7788 832.6
    """

    model: Model
    coordinates: Floats
    given: Mapping[str, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        object.__setattr__(self, "coordinates", read_only(np.array(self.coordinates, float)))

    @property
    def params(self) -> dict[str, float]:
        """The values of a single distribution. One below 1e-308 reads 0; see `coordinates`."""
        return {
            parameter.name: float(self.given.get(parameter.name, parameter.value(coordinate)))
            for parameter, coordinate in zip(self.model.parameters, self.coordinates, strict=True)
        }

    @cached_property
    def _columns(self) -> list[Floats]:
        columns = list(self.model.to_point(self.coordinates).values())
        return columns[:-1] if self.model.family.is_shifted else columns

    @property
    def start(self) -> Floats:
        """The age before which nothing fails."""
        return self.coordinates[..., -1] if self.model.family.is_shifted else np.array(0.0)

    @property
    def _log_never(self) -> Floats:
        return self.model.family.log_never(*self._columns)

    def _age(self, t: ArrayLike) -> tuple[Floats, Floats]:
        age = np.asarray(t, float) - self.start
        return age, np.where(age <= 0, _LOG_ZERO, np.minimum(np.log(age), -_LOG_ZERO))

    @np.errstate(all="ignore")
    def logpdf(self, t: ArrayLike) -> Floats:
        age, log_age = self._age(t)
        values = self.model.family.log_pdf(log_age, *self._columns)
        return np.where((age < 0) | (age == np.inf), -np.inf, values)[()]

    @np.errstate(all="ignore")
    def logsf(self, t: ArrayLike) -> Floats:
        age, log_age = self._age(t)
        values = self.model.family.log_sf(log_age, *self._columns)
        return np.where(age <= 0, 0.0, np.where(age == np.inf, self._log_never, values))[()]

    @np.errstate(all="ignore")
    def pdf(self, t: ArrayLike) -> Floats:
        return np.exp(self.logpdf(t))

    @np.errstate(all="ignore")
    def sf(self, t: ArrayLike) -> Floats:
        return np.exp(self.logsf(t))

    @np.errstate(all="ignore")
    def cdf(self, t: ArrayLike) -> Floats:
        return 0.0 - np.expm1(self.logsf(t))

    def cumulative_hazard(self, t: ArrayLike) -> Floats:
        return 0.0 - self.logsf(t)

    @np.errstate(all="ignore")
    def hazard(self, t: ArrayLike) -> Floats:
        age, log_age = self._age(t)
        values = np.exp(numerics.log_hazard(self.model.family, log_age, self._columns))
        return np.where(age < 0, 0.0, values)[()]

    @np.errstate(all="ignore")
    def age_at(self, cumulative_hazard: ArrayLike) -> Floats:
        """The age at which the cumulative hazard reaches a value."""
        log_h = np.log(np.asarray(cumulative_hazard, float))
        log_age = numerics.log_quantile(self.model.family, log_h, self._columns)
        return (self.start + np.exp(log_age))[()]

    @np.errstate(all="ignore")
    def ppf(self, q: ArrayLike) -> Floats:
        return self.age_at(-np.log1p(-np.asarray(q, float)))

    @np.errstate(all="ignore")
    def isf(self, q: ArrayLike) -> Floats:
        return self.age_at(-np.log(np.asarray(q, float)))

    def median(self) -> Floats:
        return self.ppf(0.5)

    @np.errstate(all="ignore")
    def mean(self) -> Floats:
        """Infinite where the tail is too heavy to have one."""
        closed_form = self.model.family.log_mean
        if closed_form is None:
            return self.start + self.mean_residual_life(self.start)
        return (self.start + np.exp(closed_form(*self._columns)))[()]

    @np.errstate(all="ignore")
    def mean_residual_life(self, t: ArrayLike) -> Floats:
        """The mean life left to a unit that is running at age `t`."""
        age, log_age = self._age(t)
        log_age = np.where(age <= 0, -np.inf, log_age)
        remaining = numerics.mean_residual_life(self.model.family, log_age, self._columns)
        return np.where(self._log_never > -np.inf, np.inf, remaining + np.maximum(-age, 0))[()]

    @np.errstate(all="ignore")
    def rvs(
        self,
        size: int | tuple[int, ...] | None = None,
        random_state: int | np.random.Generator | None = None,
    ) -> Floats:
        rng = np.random.default_rng(random_state)
        shape = self.coordinates.shape[:-1] if size is None else np.broadcast_shapes(size)
        draw = self.model.family.draw
        if draw is None:
            return self.age_at(rng.standard_exponential(shape))
        return (self.start + np.exp(draw(rng, shape, *self._columns)))[()]

    def __repr__(self) -> str:
        if self.coordinates.ndim > 1:
            return f"{self.model.name}(a batch of shape {self.coordinates.shape[:-1]})"
        values = ", ".join(f"{name}={value:.6g}" for name, value in self.params.items())
        return f"{self.model.name}({values})"

    def formatted_params(self) -> dict[str, str]:
        """The values as text, which can show those that are too small for a float."""
        idle = self.model.idle(self.coordinates)
        return {
            p.name: NO_EFFECT if p.name in idle else p.text(at)
            for p, at in zip(self.model.parameters, self.coordinates, strict=True)
        }

    def _headline(self) -> str:
        is_batch = self.coordinates.ndim > 1
        return repr(self) if is_batch else f"{self.model.title}: {self.model.formula}"

    def _tables(self) -> list[Table]:
        if self.coordinates.ndim > 1:
            return []
        lives = {"B10 life": self.ppf(0.1), "median": self.median(), "mean": self.mean()}
        if self._log_never > -np.inf:
            return [
                self.formatted_params(),
                {name: life(float(age)) for name, age in lives.items()},
            ]
        return [self.formatted_params(), lives]


def distribution(model: str | Model, /, **params: float) -> Distribution:
    """The distribution of a model with a value for each of its parameters.

    Parameters
    ----------
    model
        A name from `MODELS`, or a model.
    **params
        The value of each of the model's parameters.

    Examples
    --------
    >>> import weibull_core as wc
    >>> wc.distribution("weibull", scale=1000, shape=2)
    weibull(scale=1000, shape=2)
    """
    chosen = get_model(model)
    coordinates = chosen.to_coordinates(params)
    if missing := [name for name in chosen.names if name not in params]:
        raise DataError(f"The {chosen.name} model also needs a value for: {', '.join(missing)}.")
    given = {name: float(value) for name, value in params.items()}
    return Distribution(chosen, np.array([coordinates[name] for name in chosen.names]), given)
