"""Quantities of the population from which a length-biased sample was drawn."""

from __future__ import annotations

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.inference.targets import LOG, Link, Restated
from weibull_core.models.distribution import Distribution
from weibull_core.models.model import Model
from weibull_core.models.registry import MODELS


class OfPopulation(Restated):
    """A positive quantity of the sampled Weibull, as a target of the length-biased fit."""

    def link(self, model: Model) -> Link:
        return LOG

    def linked(self, distribution: Distribution, argument: Floats | float) -> Floats:
        population = distribution.model.family.population
        assert population is not None
        columns = population(*np.moveaxis(distribution.coordinates, -1, 0))
        sampled = Distribution(MODELS["weibull"], np.stack(columns, axis=-1))
        return self.target.linked(sampled, argument)
