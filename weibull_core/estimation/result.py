"""The result of a fit."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from weibull_core.arrays import Floats, read_only
from weibull_core.data.life_data import LifeData
from weibull_core.display import Displayed, Table
from weibull_core.errors import DataError
from weibull_core.estimation.likelihood import Likelihood, likelihood_of
from weibull_core.models.distribution import Distribution
from weibull_core.models.model import Model
from weibull_core.models.registry import MODELS
from weibull_core.models.regression import scaling_of
from weibull_core.notes import Note

Status = Literal["converged", "boundary", "limit", "unbounded"]


def carried_to_use(data: LifeData, fitted: Distribution) -> LifeData:
    """Each row at the ages that it stands for in use. A model with no stress changes nothing."""
    if (scaling := scaling_of(fitted.model)) is None:
        return data
    return data.stretched(-scaling.log_factors(data.extra_columns, fitted.coordinates))


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Displayed):
    """An estimate, with a `status` and `notes` that say how far it can be trusted.

    Get one from `fit`.

    Parameters
    ----------
    data, distribution, method
        What was fitted to, what came of it, and how.
    loglik
        The log-likelihood at the estimate.
    status
        "converged", "boundary" (a parameter is on its bound), "limit" (the likelihood rises toward
        a limit outside the family) or "unbounded" (it has only a spike).
    free
        The parameters that were not fixed.
    varied
        Those among them that the covariance covers: not one on a bound, and none at a limit.
    coordinate_covariance
        The covariance of their coordinates (logarithms, mostly). It stays finite where `covariance`
        underflows.
    notes
        Sentences, each with a `code`.
    other_maxima
        The likelihood's other peaks, as fits.
    pinned
        The parameters that an `unbounded` fit holds at its sub-model's values.
    negative_location, prefers_negative_location
        Whether a location below zero was allowed, and whether one that was not would fit better.

    Examples
    --------
    >>> import weibull_core as wc
    >>> fit = wc.fit(wc.example("generator_fans"))
    >>> fit.status, round(fit.params["shape"], 3), round(fit.standard_errors["shape"], 3)
    ('converged', 1.058, 0.268)
    """

    data: LifeData
    distribution: Distribution
    loglik: float
    status: Status
    free: tuple[str, ...]
    varied: tuple[str, ...] = ()
    coordinate_covariance: Floats | None = None
    notes: tuple[Note, ...] = ()
    other_maxima: tuple[Fit, ...] = ()
    pinned: tuple[str, ...] = field(default=(), kw_only=True)
    method: str = field(default="mle", kw_only=True)
    negative_location: bool = field(default=False, kw_only=True)
    prefers_negative_location: bool = field(default=False, kw_only=True)

    def __post_init__(self) -> None:
        if self.coordinate_covariance is not None:
            read_only(self.coordinate_covariance)

    @property
    def model(self) -> Model:
        return self.distribution.model

    @property
    def coordinates(self) -> Floats:
        return self.distribution.coordinates

    @property
    def params(self) -> dict[str, float]:
        return self.distribution.params

    @property
    def fixed(self) -> dict[str, float]:
        return {name: value for name, value in self.params.items() if name not in self.free}

    @property
    def is_sound(self) -> bool:
        """Whether the parameters are a true maximum of the model that was asked for."""
        return self.status in ("converged", "boundary")

    @property
    def describes_pooled_rows(self) -> bool:
        """Whether the data, taken as one sample, should follow the fitted curve.

        They should not for a system with a mode removed, or for life at another stress.
        """
        curves = self.model.family.row_curves
        return curves is None or curves.describe_pooled_rows

    @cached_property
    def sample(self) -> LifeData:
        """The rows to hold against the fitted curve. A regression carries each to use."""
        return carried_to_use(self.data, self.distribution)

    @cached_property
    def likelihood(self) -> Likelihood:
        return likelihood_of(self.model, self.data)

    @property
    def _slopes(self) -> Floats:
        """The derivative of each varied parameter by its coordinate."""
        at = dict(zip(self.model.names, self.coordinates, strict=True))
        return np.exp([self.model.parameter(name).log_slope(at[name]) for name in self.varied])

    def _table(self, matrix: Floats) -> pd.DataFrame:
        names = pd.Index(self.varied)
        return pd.DataFrame(matrix, index=names, columns=names)

    @property
    def covariance(self) -> pd.DataFrame | None:
        """The inverse of the observed information."""
        if self.coordinate_covariance is None:
            return None
        with np.errstate(all="ignore"):
            return self._table(self.coordinate_covariance * np.outer(self._slopes, self._slopes))

    @property
    def information(self) -> pd.DataFrame | None:
        """The observed information: minus the Hessian of the log-likelihood."""
        if self.coordinate_covariance is None:
            return None
        with np.errstate(all="ignore"):
            inverse = np.linalg.inv(self.coordinate_covariance)
            return self._table(inverse / np.outer(self._slopes, self._slopes))

    @property
    def correlation(self) -> pd.DataFrame | None:
        if self.coordinate_covariance is None:
            return None
        spread = np.sqrt(np.diag(self.coordinate_covariance))
        return self._table(self.coordinate_covariance / np.outer(spread, spread))

    @property
    def standard_errors(self) -> dict[str, float]:
        if self.coordinate_covariance is None:
            return {}
        with np.errstate(all="ignore"):
            errors = np.sqrt(np.diag(self.coordinate_covariance)) * self._slopes
        return dict(zip(self.varied, errors.tolist(), strict=True))

    @property
    def aic(self) -> float:
        return 2 * len(self.free) - 2 * self.loglik

    @property
    def aicc(self) -> float:
        """With n the number of units. Infinite if they are too few for the correction."""
        k = len(self.free)
        spare = self.data.units - k - 1
        return self.aic + 2 * k * (k + 1) / spare if spare > 0 else math.inf

    @property
    def bic(self) -> float:
        return len(self.free) * math.log(self.data.units) - 2 * self.loglik

    @property
    def population(self) -> Distribution | None:
        """For a length-biased fit, the Weibull of the population that was sampled."""
        if (population := self.model.family.population) is None:
            return None
        return Distribution(MODELS["weibull"], np.array(population(*self.coordinates)))

    def __repr__(self) -> str:
        return f"Fit({self.distribution!r}, loglik={self.loglik:.6g}, status={self.status!r})"

    def _headline(self) -> str:
        return f"{self.model.title} fit ({self.method}) to {self.data.describe()}"

    def _tables(self) -> list[Table]:
        errors = dict.fromkeys(self.fixed, "fixed") | self.standard_errors
        columns = {"estimate": self.distribution.formatted_params(), "standard_error": errors}
        return [
            pd.DataFrame(columns),
            {"status": self.status, "loglik": self.loglik, "aicc": self.aicc, "bic": self.bic},
        ]


def check_fit(fit: object) -> None:
    if not isinstance(fit, Fit):
        raise DataError(f"This needs a fit, not a {type(fit).__name__}. Call fit(...) first.")
