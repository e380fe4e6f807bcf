"""The quantities of a regression that involve another condition than that of use."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.errors import DataError
from weibull_core.inference.targets import LOG, BLife, Link, Restated, Target
from weibull_core.models.distribution import Distribution
from weibull_core.models.model import Model
from weibull_core.models.regression import Scaling, scaling_of
from weibull_core.models.terms import Condition, as_columns, condition_text


def _scaling(model: Model) -> Scaling:
    if (scaling := scaling_of(model)) is None:
        raise DataError(f"The {model.title} model has no stress. Fit one with regress first.")
    return scaling


@dataclass(frozen=True)
class AccelerationFactor(Target):
    """Life in use divided by life at a condition: the hours of use that an hour there stands for.

    Parameters
    ----------
    condition
        A value for some of a regression's columns. The others stay as they are in use.

    Examples
    --------
    >>> import weibull_core as wc
    >>> fit = wc.regress(wc.example("capacitor_test"), {"celsius": "arrhenius", "volts": "power"})
    >>> print(f"{wc.AccelerationFactor({'volts': 350}).value(fit.distribution):.3g}")
    2.48
    """

    condition: Condition

    def __hash__(self) -> int:
        return hash(frozenset(self.condition.items()))

    def label(self, unit: str = "") -> str:
        return f"Acceleration factor at {condition_text(self.condition)}"

    def link(self, model: Model) -> Link:
        return LOG

    def design(self, model: Model) -> Floats:
        scaling = _scaling(model)
        condition = {**scaling.use, **scaling.relationship.condition(self.condition)}
        return scaling.design(as_columns(condition))[0]

    def linked(self, distribution: Distribution, argument: Floats | float) -> Floats:
        model = distribution.model
        return -_scaling(model).log_factor(self.design(model), distribution.coordinates)


@dataclass(frozen=True)
class LifeAlongStress(Restated):
    """A B-life whose argument is the value of one column, with the others as they are in use."""

    target: BLife
    column: str

    def link(self, model: Model) -> Link:
        return LOG

    def design(self, model: Model, argument: Floats | float) -> Floats:
        scaling, values = _scaling(model), np.ravel(argument)
        columns = {name: np.repeat(at, len(values)) for name, at in as_columns(scaling.use).items()}
        return scaling.design(columns | {self.column: values}).reshape(*np.shape(argument), -1)

    def linked(self, distribution: Distribution, argument: Floats | float) -> Floats:
        model, in_use = distribution.model, self.target.linked(distribution, self.target.argument)
        design = self.design(model, argument)
        return in_use + _scaling(model).log_factor(design, distribution.coordinates)
