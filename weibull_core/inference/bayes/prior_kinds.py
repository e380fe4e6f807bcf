"""The priors that the dashboard offers, as plain numbers that can be typed and saved."""

from __future__ import annotations

import math
from typing import NamedTuple

from weibull_core import formatting
from weibull_core.errors import DataError
from weibull_core.inference.bayes.priors import Frozen, is_signed
from weibull_core.models.parameter import Parameter

KINDS = {
    "vague": (),
    "triangular": ("low", "peak", "high"),
    "uniform": ("low", "high"),
    "gamma": ("shape", "mean"),
    "lognormal": ("median", "sigma"),
}
"""The numbers that each kind takes. A lognormal's `sigma` is the standard deviation of ln x."""


def vague_density(parameter: Parameter) -> str:
    if parameter.is_probability:
        return "flat from 0 to 1"
    return "flat" if is_signed(parameter) else f"1/{parameter.symbol}"


class PriorChoice(NamedTuple):
    kind: str = "vague"
    numbers: tuple[float, ...] = ()

    def describe(self, parameter: Parameter) -> str:
        shown = [formatting.number(number) for number in self.numbers]
        templates = {
            "vague": f"Vague: {vague_density(parameter)}",
            "triangular": "Triangular from {0} to {2}, with its peak at {1}",
            "uniform": "Uniform from {0} to {1}",
            "gamma": "Gamma with shape {0} and mean {1}",
            "lognormal": "Lognormal with median {0} and sigma {1}",
        }
        return templates[self.kind].format(*shown)

    def frozen(self, parameter: Parameter) -> Frozen:
        """The SciPy distribution, or None for the vague prior."""
        from scipy import stats  # Slow to import, and only posteriors need it.

        if problem := self._problem(parameter):
            raise DataError(f"The {self.kind} prior of {parameter.name} {problem}.")
        match self.kind, self.numbers:
            case "triangular", (low, peak, high):
                return stats.triang((peak - low) / (high - low), low, high - low)
            case "uniform", (low, high):
                return stats.uniform(low, high - low)
            case "gamma", (shape, mean):
                return stats.gamma(shape, scale=mean / shape)
            case "lognormal", (median, sigma):
                return stats.lognorm(sigma, scale=median)
        return None

    def _problem(self, parameter: Parameter) -> str:
        if self.kind not in KINDS:
            return f"is of no known kind. Choose from: {', '.join(KINDS)}"
        names, numbers = KINDS[self.kind], self.numbers
        if len(numbers) != len(names) or not all(math.isfinite(number) for number in numbers):
            return f"needs a finite number for each of: {', '.join(names) or 'nothing'}"
        if "low" not in names:
            positive = all(number > 0 for number in numbers)
            return (
                "" if positive else f"needs its {formatting.listed(names)} above zero. Raise them"
            )
        if numbers[0] >= numbers[-1]:
            return "has no width. Make its high end greater than its low end"
        if numbers[-1] > 1 and parameter.is_probability:
            return "ends above 1, where no share can be. End it at 1 or below: 5% is 0.05"
        if numbers[0] < 0 and (parameter.is_logged or parameter.is_probability):
            return f"starts below zero, where {parameter.name} cannot be. Start it at 0 or above"
        if list(numbers) != sorted(numbers):
            return "has its peak outside its range. Put the peak between the low and high ends"
        return ""
