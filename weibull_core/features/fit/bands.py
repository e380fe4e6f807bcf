"""Bands along a fit's curves, and the points at which their bounds are found."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from weibull_core.analysis.bands import Band, band_through
from weibull_core.arrays import Floats
from weibull_core.estimation.result import Fit
from weibull_core.inference.intervals import Bounds
from weibull_core.inference.targets import Target
from weibull_core.models.distribution import Distribution
from weibull_core.workspace.current_fit import BoundSettings, current_bounds
from weibull_core.workspace.workspace import Workspace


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


def current_band(
    workspace: Workspace, fitted: Fit, target: Target, nodes: Floats, along: Floats
) -> tuple[Band, Bounds]:
    found = current_bounds(for_bands(workspace), fitted, target, tuple(nodes.tolist()))
    side = workspace.get(BoundSettings).side
    return band_through(fitted, target, nodes, found, along, side), found
