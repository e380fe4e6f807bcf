"""Jiang and Murthy's graphical estimate of all three Weibull parameters at once.

The plot crosses 63.2% at x₀ = location + scale. With z = t − x₀, the cumulative hazard there is
1 + αz + βz² + ..., so a line through (H − 1)/z against z gives α and β, and those the parameters.
"""

from collections.abc import Mapping

import numpy as np

from weibull_core.data.life_data import LifeData
from weibull_core.errors import FitError, NegativeLocation
from weibull_core.estimation.other_methods import estimated
from weibull_core.estimation.rank_regression import ranked_points
from weibull_core.estimation.result import Fit
from weibull_core.formatting import number, percent
from weibull_core.models.distribution import Distribution
from weibull_core.models.model import Model

_INSTEAD = "Use rank regression or maximum likelihood."


def jiang_murthy(
    data: LifeData,
    model: Model,
    fixed: Mapping[str, float],
    positions: str,
    negative_location: bool = False,
) -> Fit:
    if model.name != "weibull_3p" or fixed:
        raise FitError(
            "The Jiang-Murthy method estimates all three parameters of the three-parameter "
            "Weibull together. Choose that model with nothing fixed, or another method."
        )
    points = ranked_points(data, positions, "The Jiang-Murthy method")
    hazard = -np.log1p(-points.probability)
    crossing = float(np.exp(np.interp(0, np.log(hazard), np.log(points.time))))
    apart = np.abs(points.time / crossing - 1) > 1e-12
    z = points.time[apart] / crossing - 1
    if not ((z < 0).any() and (z > 0).any()):
        low, high = (percent(p, 3) for p in points.probability[[0, -1]])
        raise FitError(
            "The Jiang-Murthy method needs failures on both sides of the age by which 63.2% "
            f"fail. These run from {low} to {high}. {_INSTEAD}"
        )
    rise = (hazard[apart] - 1) / z
    alpha, beta = np.polynomial.polynomial.polyfit(z, rise, 1, w=np.sqrt(points.weight[apart]))
    if alpha <= 0 or alpha**2 <= 2 * beta:
        raise FitError(
            f"The Jiang-Murthy line gives no positive shape and scale for these data. {_INSTEAD}"
        )
    shape = alpha**2 / (alpha**2 - 2 * beta)
    scale = crossing * shape / alpha
    location = crossing - scale
    if location >= points.time[0]:
        raise FitError(
            f"The Jiang-Murthy method puts the location at {number(location)}, after the first "
            f"failure at {number(points.time[0])}, which is impossible. {_INSTEAD}"
        )
    if location < 0 and not negative_location:
        raise NegativeLocation(
            f"The Jiang-Murthy method puts the location at {number(location)}. Allow a negative "
            "location to see that estimate, or use another method."
        )
    estimate = Distribution(model, np.array([np.log(scale), np.log(shape), location]))
    return estimated(data, estimate, model.names, "jiang_murthy", negative_location)
