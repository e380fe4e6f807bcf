"""Steps toward the highest point of a set, from quadratic models of the height and of the slack.

The slack is the log-likelihood above the set's floor. A step has two parts: Newton's move along
the edge of the set, and a move across it, whose length is chosen to leave no slack.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from weibull_core.arrays import Floats, Indices, Mask

# The trials, as multiples of the step: a cautious one, Newton's own, and one for a fading ridge.
_TRIALS = np.array([0.25, 1.0, 2.5])
_NEWTON = 1
# The longest trial does not stretch moves below this share of the longest, which keep the ridge.
_STIFF_SHARE = 0.3
# A flat direction counts as if the log-likelihood fell by half of this over the trust radius.
_LEAST_FALL = 1e-2
# Curvature added across the edge, where the Lagrangian may have none, in the set's own widths.
_ACROSS = 5.0
_LONGEST = 1e4


class Quadratic(NamedTuple):
    """A function near each row's point. `curvature` is its Hessian with the sign changed."""

    value: Floats
    slope: Floats
    curvature: Floats

    def holding(self, axes: Mask, shift: Floats) -> Quadratic:
        """Near the point that a shift along some axes leads to, with no way to move along them."""
        bent = (shift[:, None] @ self.curvature)[:, 0]
        return Quadratic(
            self.value + (shift * (self.slope - bent / 2)).sum(axis=1),
            np.where(axes, 0, self.slope - bent),
            np.where(axes[:, None] | axes[:, :, None], 0, self.curvature),
        )

    def along(self, moves: Floats, direction: Floats) -> tuple[Floats, Floats, Floats]:
        """The rise, slope and curvature along a direction, after each of a row's moves."""
        slope, bent = self.slope[:, None], moves @ self.curvature
        return (
            (moves * (slope - bent / 2)).sum(axis=2),
            (direction * (slope - bent)).sum(axis=2),
            (direction * (direction @ self.curvature)).sum(axis=2),
        )


def _multiplier(height: Quadratic, slack: Quadratic, radius: Floats) -> tuple[Floats, Floats]:
    """The height that a unit of slack buys, and the squared radius of the set in standard errors.

    It is exact for a straight height in an ellipsoid, and at any solution.
    """
    stiffness, directions = np.linalg.eigh(slack.curvature)
    stiffness = np.maximum(np.abs(stiffness), _LEAST_FALL / radius[:, None] ** 2)
    rise, fall = (
        ((each.slope[:, None] @ directions)[:, 0] ** 2 / stiffness).sum(axis=1)
        for each in (height, slack)
    )
    size = fall + 2 * np.maximum(slack.value, 0) + 1e-300
    return np.sqrt(rise / size), size


class Steps:
    """A few trial steps for each row, of shape (rows, trials, axes)."""

    def __init__(self, height: Quadratic, slack: Quadratic, radius: Floats) -> None:
        self.multiplier, size = _multiplier(height, slack, radius)
        weight = self.multiplier[:, None]
        across = height.slope * np.sqrt(_ACROSS / (weight * size[:, None] + 1e-300))
        curvature = height.curvature + weight[..., None] * slack.curvature
        curvature = np.nan_to_num(curvature + across[:, None] * across[:, :, None])
        stiffness, directions = np.linalg.eigh(curvature)
        rise = (height.slope[:, None] @ directions)[:, 0]
        pull = rise + weight * (slack.slope[:, None] @ directions)[:, 0]

        # Each eigendirection gets its own step, so a cut along a ridge spoils none across it.
        stiffness = np.abs(stiffness) + 1e-300
        newton = np.clip(pull / stiffness, -radius[:, None], radius[:, None])
        longest = np.abs(newton).max(axis=1, keepdims=True)
        reach = (longest * _TRIALS)[..., None]
        is_soft = np.abs(newton) >= _STIFF_SHARE * longest
        stretch = np.where(is_soft[:, None], np.maximum(_TRIALS, 1)[:, None], 1)
        along = np.clip(newton[:, None] * stretch, -reach, reach)
        outward = rise[:, None] / np.maximum(
            stiffness[:, None], np.abs(pull[:, None]) / (reach + 1e-300)
        )
        outward /= np.abs(outward).max(axis=2, keepdims=True) + 1e-300
        back = directions.transpose(0, 2, 1)
        self._along, self._outward = along @ back, outward @ back

        gain, gain_slope, gain_curvature = height.along(self._along, self._outward)
        change, self._slope, self._curvature = slack.along(self._along, self._outward)
        self._slack = slack.value[:, None] + change
        self._radius = radius[:, None] * _TRIALS
        peak = np.where(gain_curvature > 0, gain_slope / gain_curvature, np.inf)
        self._farthest = np.clip(peak, -self._radius, self._radius)
        self._across = self._to_floor()
        self._before: tuple[Floats, Floats] | None = None

        gain += self._across * (gain_slope - self._across * gain_curvature / 2)
        self.promised = gain[:, _NEWTON] - 2 * self.multiplier * np.minimum(slack.value, 0)
        self._lengths = np.maximum(reach[..., 0], np.abs(self._across))
        self.is_cut = self._lengths[:, _NEWTON] >= radius

    @property
    def moves(self) -> Floats:
        return self._along + self._across[..., None] * self._outward

    def _to_floor(self) -> Floats:
        """The move outward at which the model's slack runs out, or is nearest to doing so."""
        slack, slope, curvature = self._slack, self._slope, self._curvature
        spread = np.sqrt(slope**2 + 2 * curvature * slack)
        root = np.where(slope < 0, 2 * slack / (spread - slope), (spread + slope) / curvature)
        is_open = (slack > 0) & ~(root > 0)
        root = np.where(is_open, np.inf, np.where(np.isnan(root), slope / curvature, root))
        return np.minimum(np.maximum(np.nan_to_num(root), -2 * self._radius), self._farthest)

    def correct(self, found: Floats) -> Mask:
        """Mend the model by the slacks that the moves really gave. Says which moves changed."""
        at = self._across
        # What is left once the model's bend is taken out is a line, through the last two results.
        straight = found + at**2 * self._curvature / 2
        if self._before is not None:
            was_at, was = self._before
            secant = (straight - was) / (at - was_at)
            self._slope = np.where(np.isfinite(secant), secant, self._slope)
        self._before, self._slack = (at, straight), straight - at * self._slope
        self._across = np.where(np.isfinite(found), self._to_floor(), at)
        return np.asarray(self._across != at)

    def next_radius(self, taken: Indices, has_moved: Mask) -> Floats:
        length = self._lengths[np.arange(len(taken)), taken]
        grown = np.where(
            taken < _NEWTON, 1.5 * length, np.maximum(self._radius[:, _NEWTON], 1.5 * length)
        )
        shrunk = _TRIALS[0] ** 2 * self._lengths[:, _NEWTON]
        return np.minimum(np.where(has_moved, grown, shrunk), _LONGEST)
