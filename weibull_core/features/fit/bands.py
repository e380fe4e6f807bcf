"""Bands along a fit's curves, and the points at which their bounds are found."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from weibull_core.analysis.bands import Band, band_through
from weibull_core.analysis.components import weak_share
from weibull_core.arrays import Floats
from weibull_core.charts.probability import component_series, percent_range, time_range
from weibull_core.charts.series import Series
from weibull_core.estimation.probability_paper import PAPERS
from weibull_core.estimation.ranks import Positions
from weibull_core.estimation.result import Fit
from weibull_core.inference.intervals import Bounds, Side
from weibull_core.inference.targets import BLife, Target, Unreliability
from weibull_core.models.distribution import Distribution
from weibull_core.workspace.current_fit import BoundSettings, current_bounds
from weibull_core.workspace.workspace import Workspace

_OTHER_SIDE: dict[Side, Side] = {"both": "both", "lower": "upper", "upper": "lower"}


def percent_nodes(low: float, high: float, count: int = 15) -> Floats:
    """Percentages at even heights on Weibull paper."""
    hazards = np.geomspace(-np.log1p(-low / 100), -np.log1p(-high / 100), count)
    return -100 * np.expm1(-hazards)


@np.errstate(all="ignore")
def time_nodes(fitted: Distribution, times: Floats) -> Floats:
    """Even times, and more where the failures are dense and at the start."""
    first, last = fitted.cdf(times[[0, -1]])
    by_share = fitted.ppf(first + (last - first) * np.array([0.01, 0.06, 0.2, 0.4, 0.6, 0.8, 0.95]))
    nodes = np.concatenate([np.linspace(times[0], times[-1], 11), by_share, [times[-1] / 50]])
    return np.unique(nodes[(nodes >= times[0]) & (nodes <= times[-1])])


def for_bands(workspace: Workspace) -> Workspace:
    """Symmetric bounds can leave a quantity's range, so a band takes Wald's in their place."""
    chosen = workspace.get(BoundSettings)
    if chosen.method != "symmetric":
        return workspace
    return workspace.put(replace(chosen, method="wald"))


def paper_band(
    workspace: Workspace, fitted: Fit, points: Positions
) -> tuple[Workspace, Target, Floats, Floats]:
    """How the probability plot's band is found: settings, target, nodes and places to draw it.

    A curve that levels off has lives that leap, so its band is found for the share failed instead.
    """
    ends, chosen = percent_range([points]), workspace.get(BoundSettings)
    if weak_share(fitted.distribution) is None:
        return workspace, BLife(10), percent_nodes(*ends), percent_nodes(*ends, 100)
    series = [Series("", fitted.distribution, points), *component_series(fitted.distribution)]
    first, last = time_range(series, np.array(ends), PAPERS["weibull"])
    # A lower bound on the life is an upper bound on the share failed.
    turned = workspace.put(replace(chosen, side=_OTHER_SIDE[chosen.side]))
    return turned, Unreliability(1), np.geomspace(first, last, 21), np.geomspace(first, last, 160)


def current_band(
    workspace: Workspace, fitted: Fit, target: Target, nodes: Floats, along: Floats
) -> tuple[Band, Bounds]:
    found = current_bounds(for_bands(workspace), fitted, target, tuple(nodes.tolist()))
    side = workspace.get(BoundSettings).side
    return band_through(fitted, target, nodes, found, along, side), found
