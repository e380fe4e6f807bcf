"""How far the data pin down the saving from replacing at an age, and the best age itself."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.special import ndtri

from weibull_core.analysis.bands import Band
from weibull_core.analysis.deciding.cost_curve import Costs, mean_life, time_in_service
from weibull_core.analysis.predicting import future_count
from weibull_core.arrays import Floats
from weibull_core.estimation.result import Fit
from weibull_core.inference.intervals import default_method
from weibull_core.inference.profile_bounds import profile_limits
from weibull_core.inference.profiler import Profiler
from weibull_core.inference.targets import LOG, Link, Target
from weibull_core.inference.wald import wald_limits
from weibull_core.models.distribution import Distribution
from weibull_core.models.failing import failing_age_at, failing_ppf
from weibull_core.models.model import Model

_PANEL_HAZARDS = np.array([1e-4, 0.003, 0.03, 0.1, 0.25, 0.5, 1, 2, 4, 8, 16])
_BAND_NODES = 5
_AGE_STEPS = np.array([0.0, 0.1, 0.3, 0.7, 1.5, 3.0])
# Stands for an infinite logarithm between two ages.
_FAR = 50.0


@dataclass(frozen=True, eq=False)
class _AgainstRate(Target):
    """Some cost rate, divided by that of replacing at the age which is the argument."""

    costs: Costs
    edges: Floats

    def link(self, model: Model) -> Link:
        return LOG

    def over_rate(self, cost: Floats, life: Distribution, age: Floats | float) -> Floats:
        return np.log(
            cost * time_in_service(life, age, self.edges) / self.costs.of_cycle(life, age)
        )


class Gain(_AgainstRate):
    """Above 1 where replacing at the age beats running to failure."""

    def label(self, unit: str = "") -> str:
        return "Gain from replacing"

    def linked(self, distribution: Distribution, argument: Floats | float) -> Floats:
        running_on = self.costs.failure / mean_life(distribution, self.edges)
        return self.over_rate(running_on, distribution, argument)


class Lateness(_AgainstRate):
    """Above 1 where the cost rises with the age, and 1 at the best age."""

    def label(self, unit: str = "") -> str:
        return "Cost of waiting"

    def linked(self, distribution: Distribution, argument: Floats | float) -> Floats:
        waiting = (self.costs.failure - self.costs.planned) * distribution.hazard(argument)
        return self.over_rate(waiting, distribution, argument)


class ReplacementBounds:
    """Likelihood bounds for a maximum likelihood `fit`, calibrated near `age` for few failures."""

    def __init__(self, fit: Fit, costs: Costs, age: float, level: float, seed: int) -> None:
        self.fit, self.age, self.seed = fit, age, seed
        self.method = default_method(fit)
        self.scores = ndtri(np.array([1 - level, 1 + level]) / 2)
        edges = failing_age_at(fit.distribution, _PANEL_HAZARDS)
        edges = np.unique(np.append(edges, fit.distribution.start))
        edges = edges[(edges > 0) & (edges < np.inf)]
        self.gain, self.lateness = Gain(costs, edges), Lateness(costs, edges)
        self._roots: dict[Target, Floats] = {}

    @cached_property
    def _profiler(self) -> Profiler:
        return Profiler(self.fit)

    @np.errstate(all="ignore")
    def _limits(self, target: Target, ages: Floats, scores: Floats) -> Floats:
        """The linked bound at each normal score (rows) and age (columns)."""
        if target not in self._roots:
            # Far in the tail the gain is 1 whatever the parameters, which calibrates nothing.
            at = np.array([min(self.age, float(failing_ppf(self.fit.distribution, 0.8)))])
            self._roots[target] = future_count.signed_roots(self._profiler, target, at, self.seed)[
                0
            ]
        roots = np.repeat(np.interp(scores, future_count.NODES, self._roots[target]), len(ages))
        every = np.tile(ages, len(scores))
        if self.method == "wald":
            limits = wald_limits(self.fit, target, every, roots)
        else:
            limits = profile_limits(self._profiler, target, every, roots)
        return np.where(np.isnan(limits), roots * np.inf, limits).reshape(len(scores), -1)

    @np.errstate(all="ignore")
    def saving(self, age: float, chances: Floats) -> Floats:
        """The savings at an age that the true one is below with each of these confidences."""
        return -np.expm1(-self._limits(self.gain, np.array([age]), ndtri(chances))[:, 0])

    @np.errstate(all="ignore")
    def _between(self, target: Target, nodes: Floats, limits: Floats, ages: Floats) -> Floats:
        """Bounds keep their distance from the estimate, which changes more slowly than they do."""
        at_nodes, estimate = (
            np.clip(target.linked(self.fit.distribution, at), -_FAR, _FAR) for at in (nodes, ages)
        )
        offsets = np.nan_to_num(limits.clip(-_FAR, _FAR) - at_nodes)
        return estimate + PchipInterpolator(np.log(nodes), offsets, axis=1)(np.log(ages))

    @np.errstate(all="ignore")
    def band(self, ages: Floats) -> Band:
        """Pointwise bounds on the saving along some ages."""
        # Closer together at early ages, where the saving changes fastest.
        nodes = np.linspace(np.cbrt(ages[0]), np.cbrt(ages[-1]), _BAND_NODES) ** 3
        # And where the units fail, which may be within a narrow span.
        life = self.fit.distribution
        failing = life.ppf(np.interp([0.15, 0.4, 0.7, 0.95], [0, 1], life.cdf(ages[[0, -1]])))
        for age in (self.age, *failing):
            if ages[0] < age < ages[-1] and (
                age == self.age or np.abs(nodes / age - 1).min() > 0.02
            ):
                nodes = np.union1d(nodes, [age])
        limits = self._limits(self.gain, nodes, self.scores)
        linked = self._between(self.gain, nodes, limits, ages)
        lower, upper = -np.expm1(-np.where(linked < 1 - _FAR, -np.inf, linked))
        return Band(ages, lower, upper, along_time=True)

    def best_age(self, best: float) -> tuple[float, float]:
        """The nearest ages at which the cost surely still falls, and surely rises."""
        return self._crossing(best, -1), self._crossing(best, 1)

    @np.errstate(all="ignore")
    def _crossing(self, best: float, side: int) -> float:
        score = self.scores[[0 if side > 0 else 1]]
        nodes = best * np.exp(side * _AGE_STEPS)
        limits = side * self._limits(self.lateness, nodes, score)[0]
        if not len(sure := np.flatnonzero(limits > 0)):
            return math.inf if side > 0 else 0.0
        if sure[0] == 0:
            return best
        nodes = np.geomspace(nodes[sure[0] - 1], nodes[sure[0]], 5)
        inner = side * self._limits(self.lateness, nodes[1:-1], score)[0]
        limits = np.clip([limits[sure[0] - 1], *inner, limits[sure[0]]], -_FAR, _FAR)
        pair = slice((first := int(np.argmax(limits > 0))) - 1, first + 1)
        return float(np.exp(np.interp(0, limits[pair], np.log(nodes[pair]))))
