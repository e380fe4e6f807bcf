"""Quantities of the population from which a length-biased sample was drawn."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.inference.targets import LOG, Link, Target
from weibull_core.models.distribution import Distribution
from weibull_core.models.length_biased_weibull import population
from weibull_core.models.model import Model
from weibull_core.models.registry import MODELS


@dataclass(frozen=True)
class OfPopulation(Target):
    """A positive quantity of the sampled Weibull, as a target of the length-biased fit."""

    target: Target

    @property
    def argument(self) -> float:
        return self.target.argument

    def label(self, unit: str = "") -> str:
        return self.target.label(unit)

    def link(self, model: Model) -> Link:
        return LOG

    def linked(self, distribution: Distribution, argument: Floats | float) -> Floats:
        columns = population(*np.moveaxis(distribution.coordinates, -1, 0))
        sampled = Distribution(MODELS["weibull"], np.stack(columns, axis=-1))
        return self.target.linked(sampled, argument)
