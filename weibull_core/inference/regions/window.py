"""How much of an axis a region takes up, and where an open side is cut to be shown."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.inference.regions.axis import Axis, Edge

# An open side is shown for a factor of about 30 past everything else of interest.
_SHOWN, _SPARE = 3.5, 0.3
# On a logarithmic axis, a region that reaches zero is shown this far below its top.
_DEPTH, _COEFFICIENT_DEPTH = 7.0, 18.0


class Window:
    """`limits` are the positions that a search keeps within: the search range, or a cut."""

    def __init__(self, axis: Axis, seeds: Floats, covering: Floats | None = None) -> None:
        """No cut falls short of the points in `covering`."""
        self.axis = axis
        self._covered = np.empty(0) if covering is None else _finite(axis.position(covering))
        positions = _finite(axis.position(seeds))
        self.limits = [
            min([axis.search_range[0], *positions]),
            max([axis.search_range[1], *positions]),
        ]
        # A limit fit has been to the search range already.
        self.is_open = [self.limits[side] != axis.search_range[side] for side in (0, 1)]
        self.is_cut = [False, False]
        self.reaches_zero = False
        self.low, self.high = axis.centre - 1, axis.centre + 1

    def cut(self, taken: Floats, anchors: Floats) -> bool:
        """Cut any side that has turned out to be open. Says whether there was one."""
        taken, anchors, changed = _finite(taken), _finite(anchors), False
        for side, sign in enumerate((-1, 1)):
            if not self.is_open[side] or self.is_cut[side] or self.axis.edges[side] is Edge.BOUND:
                continue
            closed_end = [] if self.is_open[1 - side] or not len(taken) else [(sign * taken).min()]
            base = max([*sign * anchors, *closed_end], default=sign * self.axis.centre)
            body = base - min(closed_end, default=base)
            margin = max(_SHOWN, 0.3 * abs(base - sign * self.axis.centre))
            margin = max(margin, body if self.axis.is_coefficient else min(body, 2 * _SHOWN))
            farthest = (sign * self._covered).max(initial=base + margin - _SPARE) + _SPARE
            self.limits[side] = sign * min(farthest, sign * self.limits[side])
            self.is_cut[side] = changed = True
        return changed

    def floor(self, taken: Floats, anchors: Floats) -> float:
        depth = _COEFFICIENT_DEPTH if self.axis.is_coefficient else _DEPTH
        top = _finite(taken).max(initial=-np.inf)
        if self.axis.parameter.is_probability:
            # However small it can be, the way to 1 takes up most of a plain axis.
            top = min(top, 0)
        return float(min([top - depth, *_finite(anchors) - 1]))

    def fit_to(self, taken: Floats, anchors: Floats) -> None:
        """Take the range of the positions found so far as the measure of distance."""
        finite = _finite(taken)
        self.reaches_zero = len(finite) < len(taken)
        if len(finite):
            self.low = self.floor(taken, anchors) if self.reaches_zero else finite.min()
            self.high = max(finite.max(), self.low + 1e-9)

    def distance(self, first: Sequence[float], second: Sequence[float]) -> Floats:
        """As a share of the window, on a linear axis or a logarithmic one if that is more."""
        both = np.array([first, second, [self.low] * len(first), [self.high] * len(first)])
        logarithmic = np.maximum(both, self.low) if self.reaches_zero else both
        if self.axis.is_mirrored:
            views = [logarithmic]
            if self.axis.parameter.is_probability:
                views.append(self.axis.parameter.value(self.axis.coordinate(both)))
        elif self.axis.parameter.is_logged:
            views = [logarithmic, np.exp(both - self.high)]
        else:
            views = [self.axis.coordinate(both)]
        return np.max([np.abs((a - b) / (high - low)) for a, b, low, high in views], axis=0)

    @property
    def shown(self) -> tuple[float, float]:
        is_whole = self.reaches_zero and self.axis.parameter.is_probability
        ends = np.array([-np.inf if is_whole else self.low, self.high])
        low, high = np.sort(self.axis.coordinate(ends))
        return float(low), float(high)


def _finite(positions: Floats) -> Floats:
    return positions[np.isfinite(positions)]
