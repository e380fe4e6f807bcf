"""A parameter as the axis of a chart, even where its values are too small for a float."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.charts import style
from weibull_core.charts.ticks import linear_ticks, log_ticks
from weibull_core.estimation.result import Fit
from weibull_core.inference.regions.result import Outline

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
        self._is_endless = self.parameter.may_be_never and any(
            outline.runs_off(name, is_upper=True) for outline in outlines
        )
        ends = np.array([low, high])
        low, high = self.parameter.log_value(ends)
        if log is None:
            spans_decades = self.parameter.time_power in fit.free or not self.reaches_zero
            log = bool(spans_decades and high - low > _WIDE)
        self.is_log = self.parameter.is_positive and (log or abs(high) > _LARGEST)
        self._is_spelled = self.is_log and max(abs(low), abs(high)) > _LARGEST / 10
        self._floor = (2 * low - high) / _LN_10
        # Stands for "never": off the chart, but near enough to draw a line toward.
        self._ceiling = 2 * ends[1] - ends[0] if self.parameter.may_be_never else np.inf
        self.low, self.high = self.of_coordinates(ends)
        if self.reaches_zero and not self.is_log:
            self.low = 0.0

    def of_coordinates(self, coordinates: Floats) -> Floats:
        coordinates = np.where(coordinates == np.inf, self._ceiling, coordinates)
        if self.is_log:
            return np.maximum(self.parameter.log_value(coordinates) / _LN_10, self._floor)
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
        symbol, spell = self.parameter.symbol, self.parameter.text
        return [f"{symbol} = {spell(value)}" for value in points[:, self.column].tolist()]

    def layout(self, spelled: bool = False) -> dict[str, Any]:
        """With `spelled`, a logarithmic axis takes heights, and only its labels show values."""
        room = _ROOM * (self.high - self.low)
        # Zero lies endlessly far down a logarithmic axis, so the region runs off that side.
        below = 0 if self.is_log and self.reaches_zero else room
        above = 0 if self._is_endless else room
        axis: dict[str, Any] = {"range": [self.low - below, self.high + above], "type": "linear"}
        axis["title"] = {"text": style.parameter_title(self.parameter, self._unit)}
        if not self.is_log:
            return axis | linear_ticks(*axis["range"])
        ticks, axis["ticktext"] = log_ticks(*axis["range"])
        is_plain = not (spelled or self._is_spelled)
        return axis | ({"tickvals": 10**ticks, "type": "log"} if is_plain else {"tickvals": ticks})
