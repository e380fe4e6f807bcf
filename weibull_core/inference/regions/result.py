"""The region of a pair of parameters."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from weibull_core import formatting
from weibull_core.arrays import Floats
from weibull_core.display import Displayed, Table
from weibull_core.estimation.result import Fit
from weibull_core.inference.regions.axis import Edge, Side
from weibull_core.models.parameter import Parameter


class Arc(NamedTuple):
    """A run of the outline that is one kind of edge, as rows of the model's coordinates."""

    edge: Edge
    points: Floats


@dataclass(frozen=True, eq=False, repr=False)
class Outline:
    """A region in coordinates, which hold values that are too small for a float.

    Each loop is a closed chain of arcs. `window` is the range of each coordinate worth showing.
    """

    loops: tuple[tuple[Arc, ...], ...]
    window: dict[str, tuple[float, float]]
    sides: tuple[Side, ...]
    pieces: int

    def arcs(self, edge: Edge) -> list[Floats]:
        return [arc.points for loop in self.loops for arc in loop if arc.edge is edge]

    def reaches_zero(self, name: str) -> bool:
        return Side(name, False, Edge.BOUND) in self.sides and name != "location"

    def runs_off(self, name: str, is_upper: bool) -> bool:
        return Side(name, is_upper, Edge.OPEN) in self.sides

    @property
    def is_closed(self) -> bool:
        return not (any(side.edge is Edge.OPEN for side in self.sides) or self.arcs(Edge.UNKNOWN))


@dataclass(frozen=True, eq=False, repr=False)
class Region(Displayed):
    """The pairs of values whose deviance, twice the drop in log-likelihood, is below `threshold`.

    `fit` is the maximum that the drop is measured from, with any held parameters fixed.
    """

    fit: Fit
    pair: tuple[str, str]
    level: float
    df: int
    threshold: float
    _outline: Outline = field(kw_only=True)

    @property
    def curves(self) -> list[Floats]:
        """Where the deviance equals the threshold: arrays of k × 2 values, in the pair's order.

        A curve that goes all the way round ends on its first vertex. The others end at a bound, or
        where an open region leaves the window.
        """
        return [
            np.column_stack([p.value(c) for p, c in zip(parameters(self), log.T, strict=True)])
            for log in (of_pair(self, arc) for arc in self._outline.arcs(Edge.THRESHOLD))
        ]

    @property
    def closed(self) -> bool:
        """False if the region runs off without end. One that a bound cuts short is closed."""
        return self._outline.is_closed

    def __repr__(self) -> str:
        return f"Region({self.pair!r}, level={self.level:g}, df={self.df}, closed={self.closed})"

    def _headline(self) -> str:
        kind = "closed" if self.closed else "open"
        level, pair = formatting.percent(self.level), formatting.listed(self.pair)
        return f"{level} likelihood-ratio region of {pair}, with {self.df} df: {kind}"

    def _tables(self) -> list[Table]:
        estimates = self.fit.distribution.formatted_params()
        rows = {
            p.name: {
                "estimate": estimates[p.name],
                "from": self._extreme(p, is_upper=False),
                "to": self._extreme(p, is_upper=True),
            }
            for p in parameters(self)
        }
        return [pd.DataFrame.from_dict(rows, orient="index")]

    def _extreme(self, parameter: Parameter, is_upper: bool) -> str:
        if self._outline.runs_off(parameter.name, is_upper):
            return "no bound"
        if not is_upper and self._outline.reaches_zero(parameter.name):
            return "0"
        at = self._outline.window[parameter.name][is_upper]
        # An open region goes on past the part that was traced, perhaps along this axis too.
        further = "" if self.closed else " or beyond"
        return parameter.text(at) + further

    def _shown_notes(self) -> tuple[str, ...]:
        return self.fit.notes


def outline(region: Region) -> Outline:
    """For charts and reports. It is no attribute, since its form is not promised to users."""
    return region._outline


def parameters(region: Region) -> list[Parameter]:
    return [region.fit.model.parameter(name) for name in region.pair]


def of_pair(region: Region, points: Floats) -> Floats:
    return points[..., [region.fit.model.index(name) for name in region.pair]]


def wald_ellipse(region: Region) -> Floats | None:
    """The region that the covariance predicts, as rows of coordinates, if it covers both."""
    fit = region.fit
    if fit.coordinate_covariance is None or not set(region.pair) <= set(fit.varied):
        return None
    at = [fit.varied.index(name) for name in region.pair]
    covariance = fit.coordinate_covariance[np.ix_(at, at)]
    errors = np.sqrt(np.diag(covariance))
    lag = np.arccos(np.clip(covariance[0, 1] / errors.prod(), -1, 1))
    angles = np.linspace(0, 2 * np.pi, 181)[:, None] + [0, lag]
    points = np.tile(fit.coordinates, (len(angles), 1))
    columns = [fit.model.index(name) for name in region.pair]
    points[:, columns] += np.sqrt(region.threshold) * errors * np.cos(angles)
    return points
