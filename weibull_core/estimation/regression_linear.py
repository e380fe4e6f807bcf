"""A Weibull, lognormal or loglogistic regression of one data set, in standardised form."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from weibull_core.arrays import Floats, Mask
from weibull_core.data.life_data import LifeData
from weibull_core.data.tally import Tally
from weibull_core.errors import DataError
from weibull_core.estimation.regression_rows import coordinates_of, shape_sign
from weibull_core.estimation.regression_solver import FLAT, Solver
from weibull_core.formatting import listed
from weibull_core.models.axes import Span
from weibull_core.models.family import Guess
from weibull_core.models.model import Model
from weibull_core.models.regression import Anchor
from weibull_core.models.terms import Columns, Relationship

_COLLINEAR = 1e-11
# Lives that agree to a millionth have no spread.
_STEEPEST = 1e6
# A direction of unit length that changes something by less than this leaves it alone.
_UNMOVED = 1e-3


class LinearFit:
    """`shape` holds the value of a, and `held` some coefficients by their labels.

    `ridges` has a column for each direction of θ in which the likelihood has levelled off.
    """

    def __init__(
        self,
        data: LifeData,
        model: Model,
        relationship: Relationship,
        columns: Columns,
        shape: float | None = None,
        held: Mapping[str, float] | None = None,
    ) -> None:
        self.data, self.model, self.relationship = data, model, relationship
        x, self._offset = relationship.matrix(columns), relationship.offset(columns)
        self._centre = x.mean(axis=1)
        x -= self._centre[:, None]
        self._spread = _spread(x, relationship.labels)
        self._whitener = np.linalg.inv(self._spread)
        self._x = self._whitener @ x
        ages = data.last_ages
        self._y = (
            np.log(ages if ages.all() else np.where(ages, ages, data.last_time)) - self._offset
        )
        self._middle = float(self._y.mean())
        self._y -= self._middle
        self._count = data.count.astype(float)
        self._failed = self._count * ~data.is_running
        design = np.empty((len(data), len(x) + 1))
        design[:, :-1], design[:, -1] = self._x.T, self._offset + self._middle
        rows = data.lower, data.upper, self._count, data.entry
        self._solver = Solver(model, Tally.of_rows(*rows, design, merge=False))
        self._solve(self._solver.shape or shape, held or {})

    def _solve(self, shape: float | None, held: Mapping[str, float]) -> None:
        labels = self.relationship.labels
        self.start = self._start(shape, {labels.index(k): value for k, value in held.items()})
        moves = np.eye(len(self.start))
        if held:
            free = self._spread[[label not in held for label in labels]]
            moves[1:-1, 1 : len(free) + 1] = np.linalg.qr(free.T)[0]
            moves = np.delete(moves, range(len(free) + 1, len(labels) + 1), axis=1)
        # The first direction changes the shape alone.
        moves[:, 0] = self.start
        allowed = moves[:, 1:] if shape else moves if held else None
        (self.theta,), (loglik,), (finished,) = self._solver.climb(self.start[None], allowed)
        self.loglik, moves[:, 0] = float(loglik), self.theta
        moves = moves[:, 1:] if shape else moves
        self.has_shape = bool(finished and self.theta[0] < _STEEPEST)
        if not self.has_shape:
            return
        information = moves.T @ self._solver.information(self.theta[None])[0] @ moves
        stiffness, directions = np.linalg.eigh(information)
        directions, flat = moves @ directions, stiffness < FLAT
        self.ridges = directions[:, flat]
        self._root = directions[:, ~flat] / np.sqrt(stiffness[~flat])
        self.has_shape = not (np.abs(self.ridges[0]) > _UNMOVED * self.theta[0]).any()

    def _start(self, shape: float | None, held: Mapping[int, float]) -> Floats:
        """Least squares through all the ages, raised to expect as many failures as there were."""
        slopes = self._x @ self._y / len(self._y)
        if held:
            coefficients = slopes @ self._whitener
            coefficients[list(held)] = list(held.values())
            slopes = coefficients @ self._spread
        residuals = self._y - slopes @ self._x
        failures, highest = self._failed.sum(), residuals.max()
        if shape is None:
            scatter = np.sqrt(self._failed @ residuals**2 / failures)
            shape = 1 / max(scatter, highest / 4, 1e-3)
        exposure = self._count @ np.exp(shape * (residuals - highest)) + 1e-300
        level = shape * highest + np.log(exposure / failures)
        return np.concatenate([[shape], shape * slopes, [level]])

    @property
    def coefficients(self) -> Floats:
        return self.theta[1:-1] @ self._whitener / self.theta[0]

    @property
    def ridge_coefficients(self) -> Floats:
        """How each coefficient (first axis) changes along each ridge, in spreads of its x."""
        sizes = np.linalg.norm(self._spread, axis=1, keepdims=True)
        changes = sizes * (self._whitener.T @ self.ridges[1:-1])
        return np.where(np.abs(changes) > _UNMOVED, changes, 0)

    def _location_rows(self, columns: Columns) -> Floats:
        """What multiplies θ to give a·(location) at each condition, less the known part."""
        x = self._whitener @ (self.relationship.matrix(columns) - self._centre[:, None])
        rows = np.ones((x.shape[1], len(self.theta)))
        rows[:, 0], rows[:, 1:-1] = 0, x.T
        return rows

    def is_estimable(self, columns: Columns) -> Mask:
        """Whether life at each condition stays put along the ridges."""
        return np.asarray((np.abs(self._location_rows(columns) @ self.ridges) < _UNMOVED).all(1))

    def at(self, condition: Columns) -> tuple[Floats, Floats]:
        """The coordinates with this as the use condition, and their covariance."""
        a, parameters = self.theta[0], self.model.parameters
        rows = np.zeros((len(self.theta) - 1, len(self.theta)))
        rows[0], rows[1:, 1:-1] = self._location_rows(condition)[0], self._whitener.T
        values = rows @ self.theta / a
        rows[:, 0] = -values
        location = values[0] + self._middle + np.sum(self.relationship.offset(condition))
        shape = np.zeros(len(self.theta))
        shape[0] = shape_sign(self.model)
        own = [int(p.time_power) * rows[0] if p.time_power else shape for p in parameters]
        root = np.concatenate([own, rows[1:]]) @ self._root / a
        return np.append(coordinates_of(self.model, location, a), values[1:]), root @ root.T

    def anchor(self) -> Anchor:
        """At the middle of the failures, where the level and the coefficients are least related."""
        theta = self.theta if self.has_shape else self.start
        slopes, centre = theta[1:-1] / theta[0], self._x @ self._failed / self._failed.sum()
        carried = self._y - slopes @ self._x
        first, last = carried[self._failed > 0].min(), carried.max()
        log_first = min(float(first - last), -1e-3)
        guess = Guess(
            float(theta[-1] / theta[0] - last),
            float(np.log(theta[0])),
            Span(log_first, float(np.exp(log_first))),
        )
        unit = np.log(self.data.lower.max() or self.data.last_time)
        lift = float(unit - self._middle - last - slopes @ centre)
        return Anchor(
            self._centre + self._spread @ centre, self._spread, slopes @ self._whitener, lift, guess
        )


def _spread(centred: Floats, labels: tuple[str, ...]) -> Floats:
    """The triangular root of the covariance of x, which collinear terms do not have."""
    covariance = centred @ centred.T / centred.shape[1]
    sizes = np.sqrt(covariance.diagonal())
    if not sizes.all():
        raise DataError(
            f"The term {labels[sizes.argmin()]} is the same in every row, so the data cannot show "
            "its effect. Leave it out, or add units that were tested at other values."
        )
    if len(sizes) == 1:
        return sizes[:, None]
    variances, directions = np.linalg.eigh(covariance / np.outer(sizes, sizes))
    if variances[0] < _COLLINEAR:
        tied = [label for label, w in zip(labels, directions[:, 0], strict=True) if abs(w) > 1e-6]
        raise DataError(
            f"The terms {listed(tied)} are collinear: in these data, one is fixed by the "
            f"{'other' if len(tied) == 2 else 'others'}, so their effects cannot be told apart. "
            "Leave one out, or add units that were tested at another combination."
        )
    return np.linalg.cholesky(covariance)
