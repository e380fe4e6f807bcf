"""The quantities that an interval, a posterior or a forecast can be about."""

from weibull_core.errors import DataError
from weibull_core.inference.targets.curves import (
    ConditionalReliability,
    CumulativeHazard,
    Density,
    Hazard,
    Reliability,
    Unreliability,
)
from weibull_core.inference.targets.links import FAILURE, IDENTITY, LOG, LOGIT, SURVIVAL, Link
from weibull_core.inference.targets.lives import BLife, Life, MeanLife, MeanResidualLife, Signed
from weibull_core.inference.targets.target import Along, ParameterValue, Restated, Target
from weibull_core.models.model import Model

__all__ = [
    "FAILURE",
    "IDENTITY",
    "LOG",
    "LOGIT",
    "SURVIVAL",
    "Along",
    "BLife",
    "ConditionalReliability",
    "CumulativeHazard",
    "Density",
    "Hazard",
    "Link",
    "MeanLife",
    "MeanResidualLife",
    "ParameterValue",
    "Reliability",
    "Restated",
    "Signed",
    "Target",
    "Unreliability",
    "as_target",
]


def as_target(target: str | Target, model: Model, negative_location: bool = False) -> Target:
    """A target from a parameter's name, checked against the model."""
    if isinstance(target, str):
        model.index(target)
        return ParameterValue(target)
    if not isinstance(target, Target):
        raise DataError(
            f"{target!r} is not a target. Give a parameter's name, or one such as BLife(10)."
        )
    return Signed(target) if negative_location and isinstance(target, Life) else target
