"""The Explorer's four panels, with curves as fractions of their axes."""

from __future__ import annotations

import base64
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from weibull_core import formatting
from weibull_core.analysis.hazard_shape import subdivided
from weibull_core.arrays import Floats
from weibull_core.charts.curves import CURVES, data_trace
from weibull_core.estimation.nonparametric import Nonparametric
from weibull_core.features.explorer.charts_axes import Axis, height_axis, related, time_axis
from weibull_core.models.distribution import Distribution
from weibull_core.models.failing import failing_age_at

PANELS = ("hazard", "pdf", "sf", "cumulative_hazard")
# A fraction travels as a 16-bit integer: this many to an axis, and the lowest for "no value".
PER_AXIS, GAP = 8000, -32768
_EVEN = np.append(np.geomspace(1e-4, 0.01, 8), np.linspace(0, 1, 65)[1:])
_CUMULATIVE_HAZARDS = np.array([1e-4, 2e-3, 0.015, 0.06, 0.18, 0.4, 0.8, 1.4, 2.3, 3.6, 5.5, 9])


@np.errstate(all="ignore")
def packed(fractions: Floats) -> str:
    whole = np.where(np.isnan(fractions), GAP, np.rint(fractions.clip(-4, 4) * PER_AXIS))
    return base64.b64encode(whole.astype("<i2").tobytes()).decode()


@dataclass(frozen=True)
class Panels:
    """`heights` and `observed` follow `PANELS`."""

    time: Axis
    heights: tuple[Axis, ...]
    observed: tuple[tuple[str, Floats, Floats] | None, ...]

    @classmethod
    def around(
        cls,
        curves: Sequence[Distribution],
        steps: Nonparametric | None,
        log_time: bool = False,
        log_hazard: bool = False,
    ) -> Panels:
        """Axes that suit the first curve, the data and, where they can, the other curves."""
        curves = related(curves)
        time = time_axis(curves, None if steps is None else steps.end, log_time)
        observed = tuple(None if steps is None else data_trace(kind, steps) for kind in PANELS)
        heights = (
            height_axis(kind, curves, time, data and data[1:], log_hazard and "hazard" in kind)
            for kind, data in zip(PANELS, observed, strict=True)
        )
        return cls(time, tuple(heights), observed)

    @np.errstate(all="ignore")
    def sampled(self, batch: Distribution) -> Floats:
        """For each row of a batch: ages, and then each panel's curve at those ages.

        Some ages follow the failures, so that a narrow peak is drawn whole wherever it lies.
        """
        by_failures = subdivided(failing_age_at(batch, _CUMULATIVE_HAZARDS), 5)
        first, last = self.time.value(np.array([1e-5, 1.0]))
        corner = batch.start + np.array([-1e-7, 1e-7]) * last
        parts = (by_failures, self.time.value(_EVEN), corner)
        ages = np.hstack([np.broadcast_to(p, (len(by_failures), p.shape[-1])) for p in parts])
        ages = np.sort(np.nan_to_num(ages, nan=last).clip(first, last), axis=1)
        spent = batch.cumulative_hazard(ages)
        curves = [batch.hazard(ages), batch.pdf(ages), np.exp(-spent), spent]
        return np.stack([ages, *curves], axis=1)

    def placed(self, sampled: Floats) -> str:
        axes = (self.time, *self.heights)
        return packed(np.stack([a.fraction(sampled[:, at]) for at, a in enumerate(axes)], axis=1))

    def described(self, unit: str) -> list[dict[str, Any]]:
        """Each panel's axes and data. The unit is plain text, as the browser shows it."""
        described = []
        for kind, axis, data in zip(PANELS, self.heights, self.observed, strict=True):
            is_rate = kind in ("hazard", "pdf")
            title = formatting.titled(CURVES[kind], unit if is_rate else "", per=True)
            time_title = formatting.titled("Time", unit)
            panel: dict[str, Any] = {
                "x": self.time.described(time_title, 7 if kind == "hazard" else 4),
                "y": axis.described(title),
            }
            if data is not None:
                outline = np.stack([self.time.fraction(data[1]), axis.fraction(data[2])])
                panel["data"] = {"name": data[0], "outline": packed(outline), "bars": is_rate}
            described.append(panel)
        return described


def readings(sampled: Floats) -> list[list[str]]:
    """One distribution's ages and curves in words, for the pointer to read off."""
    return [[formatting.number(value) for value in row] for row in sampled[0].tolist()]
