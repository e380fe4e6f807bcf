"""The posterior's density on the priors' unbounded axes, and on axes that straighten its ridge."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from weibull_core.arrays import Floats, Mask
from weibull_core.data.tally import Tally
from weibull_core.estimation.likelihood import likelihood_of
from weibull_core.inference.bayes.priors import Prior
from weibull_core.models.axes import Axes, Point, unchanged
from weibull_core.models.model import Model

_FIRST_BINS, _MOST_BINS = 128, 2048
_CLOSE_ENOUGH = 0.004
_LARGEST_ORDER = 26.0


class Parametrisations(NamedTuple):
    """Points in each parametrisation, (parametrisations, points, axes), and ln of the Jacobians."""

    x: Floats
    log_jacobian: Floats


class _Correction(NamedTuple):
    """A quadratic for what binning the data takes from the log-likelihood."""

    centre: Floats
    whiten: Floats
    coefficients: Floats

    def features(self, x: Floats) -> Floats:
        z = np.nan_to_num((x - self.centre) @ self.whiten).clip(-8, 8)
        z = np.column_stack([np.ones(len(z)), z])
        first, second = np.triu_indices(z.shape[1])
        return z[:, first] * z[:, second]


class PosteriorDensity:
    """Points `u` have one column for each free parameter. Callers silence NumPy's warnings.

    Parametrisation 0 is `u` itself. The second, where the family has one, swaps the time scale for
    the height of the curve at the data, which the data pin down whatever the other parameters do.
    """

    def __init__(
        self, model: Model, tally: Tally, held: Mapping[str, float], priors: Mapping[str, Prior]
    ) -> None:
        self.model, self.held, self.priors = model, held, priors
        self.columns = [model.index(name) for name in priors]
        self._tally, self._bins = tally, _FIRST_BINS
        self.likelihood = likelihood_of(model, tally, self._bins)
        self._correction: _Correction | None = None
        self._axes = self._straightening()
        self.parametrisation_count = 1 if self._axes is None else 2

    def _straightening(self) -> Axes | None:
        family = self.model.family
        free = [self.model.family_names[name] for name in self.priors]
        carriers = {p.name: p.time_power for p in family.parameters if p.time_power}
        if len(free) > 1:
            for axes in family.axes:
                if set(axes.replaces) <= set(free) and axes.replaces[0] in carriers:
                    return axes
        for name, power in carriers.items():
            if name in free and power in free:
                # For a coefficient, the working time unit alone takes the bend out of the ridge.
                return unchanged(name)
        return None

    def coordinates(self, u: Floats) -> Floats:
        coordinates = np.empty((len(u), len(self.model.names)))
        for name, value in self.held.items():
            coordinates[:, self.model.index(name)] = value
        for axis, prior in enumerate(self.priors.values()):
            coordinates[:, self.columns[axis]] = prior.coordinate(u[:, axis])
        return coordinates

    def axes_of(self, coordinates: Floats) -> Floats:
        pairs = zip(self.priors.values(), self.columns, strict=True)
        return np.column_stack([prior.axis(coordinates[:, column]) for prior, column in pairs])

    def __call__(self, u: Floats) -> Floats:
        """ln of the prior times the likelihood, per unit of `u`."""
        coordinates, total = self.coordinates(u), np.zeros(len(u))
        for axis, prior in enumerate(self.priors.values()):
            total += prior.log_density(coordinates[:, self.columns[axis]])
            total += prior.log_stretch(u[:, axis])
        possible = np.isfinite(total) & np.isfinite(u).all(axis=1)
        possible &= ~self._is_rounding_noise(coordinates)
        # The priors are cut to the components' order, unless a known value tells them apart.
        if not self.held:
            possible &= self.model.is_ordered(coordinates)
        total[possible] += self.likelihood(coordinates[possible])
        if self._correction is not None:
            total += (
                self._correction.features(self.parametrisations(u).x[-1])
                @ self._correction.coefficients
            )
        return np.where(possible, total, -np.inf)

    def _is_rounding_noise(self, coordinates: Floats) -> Mask:
        """Where a gamma or beta function is so large that the density has no digit left."""
        if (log_order := self.model.family.log_order) is None:
            return np.zeros(len(coordinates), bool)
        return log_order(self.model.to_point(coordinates)) > _LARGEST_ORDER

    @property
    def is_binned(self) -> bool:
        return self.likelihood.tally is not self._tally

    def correct_binning(self, draws: Floats) -> float:
        """Match the binned likelihood to the whole one at some draws. Gives the error left."""
        coordinates, x = self.coordinates(draws), self.parametrisations(draws).x[-1]
        whole = likelihood_of(self.model, self._tally)(coordinates)
        spread = x.std(axis=0)
        variances, directions = np.linalg.eigh(np.atleast_2d(np.corrcoef(x.T)))
        whiten = directions / np.sqrt(variances.clip(1e-14)) / spread[:, None]
        correction = _Correction(x.mean(axis=0), whiten, np.empty(0))
        features = correction.features(x)
        while True:
            gap = np.nan_to_num(whole - self.likelihood(coordinates), posinf=1e3, neginf=-1e3)
            coefficients = np.linalg.lstsq(features, gap)[0].astype(float)
            left = np.linalg.norm(gap - features @ coefficients)
            binning_error = float(left / np.sqrt(len(gap) - len(coefficients)))
            if (binning_error < _CLOSE_ENOUGH and gap.std() < 1) or self._bins >= _MOST_BINS:
                self._correction = correction._replace(coefficients=coefficients)
                return binning_error
            self._bins *= 4
            self.likelihood = likelihood_of(self.model, self._tally, self._bins)

    def _working_point(self, u: Floats) -> Point:
        point = self.model.to_point(self.coordinates(u))
        return self.model.family.stretch(point, -self.likelihood.log_time_scale)

    def _replaced(self, axes: Axes) -> list[int]:
        free = [self.model.family_names[name] for name in self.priors]
        return [free.index(name) for name in axes.replaces]

    def parametrisations(self, u: Floats) -> Parametrisations:
        axes, span = self._axes, self.likelihood.span
        if axes is None:
            return Parametrisations(u[None], np.zeros((1, len(u))))
        point, replaced, x = self._working_point(u), self._replaced(axes), u.copy()
        x[:, replaced] = np.column_stack(axes.encode(point, span))
        slopes = []
        for name in axes.replaces:
            step = 1e-7 * (1 + np.abs(point[name]))
            nudged = np.column_stack(axes.encode(point | {name: point[name] + step}, span))
            slopes.append((nudged - x[:, replaced]) / step[:, None])
        log_jacobian = np.linalg.slogdet(np.stack(slopes, axis=1))[1]
        priors = list(self.priors.values())
        log_jacobian += sum(priors[axis].log_stretch(u[:, axis]) for axis in replaced)
        lost = ~(np.isfinite(log_jacobian) & np.isfinite(x).all(axis=1))
        x[lost], log_jacobian[lost] = 0, -np.inf
        return Parametrisations(np.stack([u, x]), np.stack([np.zeros(len(u)), log_jacobian]))

    def from_parametrisation(self, parametrisation: int, x: Floats) -> Floats:
        """NaN where a point lies outside a prior."""
        axes = self._axes
        if axes is None or not parametrisation:
            return x
        replaced, u = self._replaced(axes), x.copy()
        point = self._working_point(x) | dict(zip(axes.replaces, x[:, replaced].T, strict=True))
        point.update(zip(axes.replaces, axes.decode(point, self.likelihood.span), strict=True))
        point = self.model.family.stretch(point, self.likelihood.log_time_scale)
        u[:, replaced] = self.axes_of(self.model.from_point(point))[:, replaced]
        return u
