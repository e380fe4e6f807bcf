"""A parameter as the axis of a chart, even where its values are too small for a float."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from weibull_core import formatting
from weibull_core.arrays import Floats
from weibull_core.charts import style
from weibull_core.estimation.result import Fit
from weibull_core.inference.regions.result import Outline
from weibull_core.models.parameter import Domain

_LN_10 = float(np.log(10))
# Past this ratio of its ends, in logarithms, a range reads better on a logarithmic axis.
_WIDE = 3.0
_LARGEST = 650.0
_ROOM = 0.06


class Scale:
    """Turns coordinates into heights, which are even along the axis: values, or their log10."""

    def __init__(
        self, fit: Fit, name: str, outlines: Sequence[Outline], unit: str, log: bool | None
    ) -> None:
        self.column, self.parameter = fit.model.index(name), fit.model.parameter(name)
        self._unit = unit
        windows = np.array([outline.window[name] for outline in outlines])
        low, high = windows[:, 0].min(), windows[:, 1].max()
        self.reaches_zero = any(outline.reaches_zero(name) for outline in outlines)
        if log is None:
            spans_decades = self.parameter.time_power in fit.free or not self.reaches_zero
            log = bool(spans_decades and high - low > _WIDE)
        self.is_log = self.parameter.is_logged and (log or abs(high) > _LARGEST)
        self._is_spelled = self.is_log and max(abs(low), abs(high)) > _LARGEST / 10
        self._floor = (2 * low - high) / _LN_10
        self.low, self.high = self.of_coordinates(np.array([low, high]))
        if self.reaches_zero and not self.is_log:
            self.low = 0.0

    def of_coordinates(self, coordinates: Floats) -> Floats:
        if self.is_log:
            return np.maximum(coordinates / _LN_10, self._floor)
        return np.minimum(self.parameter.value(coordinates), 1e300)

    def heights(self, points: Floats) -> Floats:
        return self.of_coordinates(points[..., self.column])

    def shares(self, heights: Floats) -> Floats:
        return (heights - self.low) / (self.high - self.low)

    def plotted(self, heights: Floats) -> Floats:
        return 10**heights if self.is_log and not self._is_spelled else heights

    def make_room(self, heights: Floats, most: float = 0.5) -> None:
        """Widen the axis toward some more heights, by at most a share of its length."""
        reach = most * (self.high - self.low)
        if not (self.is_log and self.reaches_zero):
            self.low = float(np.clip(heights.min(), self.low - reach, self.low))
        self.high = float(np.clip(heights.max(), self.high, self.high + reach))

    def texts(self, points: Floats) -> list[str]:
        spell = formatting.from_log if self.parameter.is_logged else formatting.number
        symbol = self.parameter.symbol
        return [f"{symbol} = {spell(value)}" for value in points[:, self.column].tolist()]

    @property
    def title(self) -> str:
        parameter = self.parameter
        name = parameter.name
        name += f" ({parameter.symbol})" * (parameter.symbol != name)
        if not self._unit or parameter.domain is Domain.LOG_TIME:
            return name
        unit = style.literal(self._unit)
        units: dict[int | str, str] = {1: f", {unit}", -1: f", 1/{unit}"}
        return name + units.get(parameter.time_power, "")

    def layout(self, spelled: bool = False) -> dict[str, Any]:
        """With `spelled`, a logarithmic axis takes heights, and only its labels show values."""
        room = _ROOM * (self.high - self.low)
        # Zero lies endlessly far down a logarithmic axis, so the region runs off that side.
        below = 0 if self.is_log and self.reaches_zero else room
        axis: dict[str, Any] = {"range": [self.low - below, self.high + room], "type": "linear"}
        axis["title"] = {"text": self.title}
        if not self.is_log and 1 < self.high < 1e7:
            axis["exponentformat"] = "none"
        if self.is_log:
            ticks = _ticks(*axis["range"])
            axis["ticktext"] = [_tick_text(tick) for tick in ticks.tolist()]
            is_plain = not (spelled or self._is_spelled)
            axis |= {"tickvals": 10**ticks, "type": "log"} if is_plain else {"tickvals": ticks}
        return axis


def _ticks(low: float, high: float) -> Floats:
    """log10 of some round values."""
    if high - low > 3:
        step = max(_round_step((high - low) / 7), 1)
        return np.arange(np.ceil(low / step), high / step) * step
    decade = np.floor(low)
    if high - low > 0.8:
        ticks = (decade + np.arange(5)[:, None] + np.log10([1, 2, 5])).ravel()
        return ticks[(ticks >= low) & (ticks <= high)]
    first, last = 10 ** (low - decade), 10 ** (high - decade)
    step = _round_step((last - first) / 7)
    return decade + np.log10(np.arange(np.ceil(first / step), last / step) * step)


def _round_step(least: float) -> float:
    steps = 10 ** np.floor(np.log10(least)) * np.array([1, 2, 5, 10])
    return float(steps[steps >= least][0])


def _tick_text(height: float) -> str:
    text = formatting.from_log(height * _LN_10, 7)
    return text.removeprefix("1×")
