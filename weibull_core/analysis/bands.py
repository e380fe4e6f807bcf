"""Pointwise bounds along a whole curve, from exact bounds at a few of its points."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.estimation.result import Fit
from weibull_core.inference.intervals import Bounds
from weibull_core.inference.targets import BLife, Density, Hazard, Target, as_target


@dataclass(frozen=True, eq=False)
class Band:
    """Bounds at each of `along`: times, or percentages for a life. Infinite where there is none.

    For a side that was not asked for, the band ends at the estimate, and `sides` is False.
    """

    along: Floats
    lower: Floats
    upper: Floats
    sides: tuple[bool, bool] = (True, True)
    along_time: bool = False


@np.errstate(all="ignore")
def band_through(
    fit: Fit, target: Target, nodes: Floats, found: Bounds, along: Floats, side: str = "both"
) -> Band:
    """Interpolate the bounds `found` at `nodes` on the linked scale, so that they stay in range."""
    is_life = isinstance(target, BLife)
    target = as_target(target, fit.model, fit.negative_location)
    along = np.union1d(along[(along > nodes[0]) & (along < nodes[-1])], nodes)
    x, node_x = (np.log(-np.log1p(-v / 100) if is_life else v) for v in (along, nodes))
    left = np.clip(np.searchsorted(node_x, x, side="right") - 1, 0, len(nodes) - 2)
    share = (x - node_x[left]) / np.diff(node_x)[left]

    def between(values: Floats) -> Floats:
        before, after = values[:, left], values[:, left + 1]
        mixed = (1 - share) * before + share * after
        return np.where(share == 0, before, np.where(share == 1, after, mixed))

    estimate = target.linked(fit.distribution, along)
    offsets = found.linked - target.linked(fit.distribution, nodes)
    # A narrow band bends with the curve. A wide one has a course of its own.
    is_narrow = np.maximum(np.abs(offsets[:, left]), np.abs(offsets[:, left + 1])) < 1
    linked = np.where(is_narrow, estimate + between(offsets), between(found.linked))
    if not isinstance(target, Hazard | Density):
        # The bounds of a curve that only rises, or only falls, do the same.
        ends = found.linked[:, left], found.linked[:, left + 1]
        linked = linked.clip(np.minimum(*ends), np.maximum(*ends))
    linked = np.where(np.isnan(linked), [[-np.inf], [np.inf]], linked)
    sides = side != "upper", side != "lower"
    lower = np.fmin(linked[0], estimate) if sides[0] else estimate
    upper = np.fmax(linked[1], estimate) if sides[1] else estimate
    to_value = target.link(fit.model).to_value
    return Band(along, to_value(lower), to_value(upper), sides, not is_life)
