"""Axes for charts that the browser redraws, which it knows only as fractions and labels."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from weibull_core import formatting
from weibull_core.arrays import Floats
from weibull_core.models.distribution import Distribution
from weibull_core.models.failing import failing_ppf

Outline = tuple[Floats, Floats]
# A curve whose lifetimes are this many times longer or shorter is left off the axes.
_UNRELATED = 30


@dataclass(frozen=True)
class Axis:
    """On a log axis, `low` and `high` are natural logarithms."""

    low: float
    high: float
    is_log: bool = False

    @np.errstate(all="ignore")
    def fraction(self, values: ArrayLike) -> Floats:
        placed = np.log(values) if self.is_log else np.asarray(values, float)
        return (placed - self.low) / (self.high - self.low)

    def value(self, fractions: Floats) -> Floats:
        placed = self.low + (self.high - self.low) * fractions
        return np.exp(placed) if self.is_log else placed

    def ticks(self, most: int = 5) -> list[tuple[float, str]]:
        """Round values, each as its fraction of the axis and its label."""
        span, decade = self.high - self.low, math.log(10)
        if not self.is_log:
            marks = _multiples(self.low, self.high, formatting.round_step(0.9 * span / most))
            labels = [formatting.number(mark, 10) for mark in marks]
        else:
            step = max(formatting.round_step(0.9 * span / decade / most), 1) * decade
            marks = _multiples(self.low, self.high, step)
            if span < most * decade / 2:
                marks = sorted(marks + _multiples(self.low, self.high, decade, math.log(3)))
            labels = [formatting.from_log(mark, 2).removeprefix("1×") for mark in marks]
        pairs = zip(marks, labels, strict=True)
        return [(round((mark - self.low) / span, 4), label) for mark, label in pairs]

    def described(self, title: str, most: int = 5) -> dict[str, Any]:
        return {"title": title, "ticks": self.ticks(most)}


def _multiples(low: float, high: float, step: float, offset: float = 0.0) -> list[float]:
    first, last = math.ceil((low - offset) / step - 1e-6), math.floor((high - offset) / step + 1e-6)
    return [offset + count * step for count in range(first, last + 1)]


def related(curves: Sequence[Distribution]) -> list[Distribution]:
    """The first curve, and those of the others that can share a time axis with it."""
    own = failing_ppf(curves[0], 0.5)
    return [c for c in curves if own / _UNRELATED <= failing_ppf(c, 0.5) <= own * _UNRELATED]


def time_axis(curves: Sequence[Distribution], last_time: float | None, is_log: bool) -> Axis:
    """Nearly every failure, short of a long tail; with data, not far past them."""
    ends = []
    for curve in curves:
        median, late = failing_ppf(curve, [0.5, 0.995])
        ends.append(late if is_log else min(late, median + 8 * (median - curve.start)))
    end = 1.1 * min(max(ends), 1e150)
    if last_time is not None:
        end = float(np.clip(end, 1.05 * last_time, 3 * last_time))
    if not is_log:
        return Axis(0.0, end)
    early = min(float(failing_ppf(curve, 0.005)) for curve in curves)
    return Axis(math.log(np.clip(early, end * 1e-9, end / 20)), math.log(end), is_log=True)


@np.errstate(all="ignore")
def height_axis(
    kind: str, curves: Sequence[Distribution], time: Axis, data: Outline | None, is_log: bool
) -> Axis:
    """Room for the data and for the curves to grow, but not for a run to infinity at either end.

    `kind` is the method of a distribution that gives the curve.
    """
    heights = [np.empty(0) if data is None else data[1]]
    for curve in curves:
        ages = np.append(
            time.value(np.linspace(0.02, 1, 100)), failing_ppf(curve, np.arange(1, 50) / 50)
        )
        ages = ages[(time.fraction(ages - curve.start) >= 0.02) & (time.fraction(ages) <= 1)]
        median = failing_ppf(curve, 0.5)
        ages = np.append(ages, median) if time.fraction(median) <= 1 else ages
        heights.append(getattr(curve, kind)(ages[curve.sf(ages) > 0.01]))
    own, seen = np.concatenate(heights[:2]), np.concatenate(heights)
    if kind == "sf":
        fall = 2 * (1 - np.nanmin(seen, initial=1))
        return Axis(1 - fall if 1e-6 < fall < 0.5 else 0.0, 1.0)
    seen = seen[(seen > 1e-200) & (seen < 1e200)]
    top, bottom = (seen.max(), seen.min()) if len(seen) else (1.0, 1.0)
    if is_log:
        return Axis(math.log(np.clip(bottom / 2, top * 1e-6, top / 10)), math.log(4 * top), True)
    # Other curves may not flatten the first one and the data.
    top = min(top, 3 * own[own < 1e200].max(initial=0)) or top
    return Axis(0.0, float(top * (1.4 if bottom < top / 2 else 2)))
