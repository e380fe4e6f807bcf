"""The priors that the dashboard offers, as plain numbers that can be typed and saved."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

from weibull_core import formatting
from weibull_core.data.tally import Tally
from weibull_core.errors import DataError
from weibull_core.inference.bayes.between import Between, range_problem
from weibull_core.models.component import Composed
from weibull_core.models.model import Model
from weibull_core.models.parameter import Domain, Parameter
from weibull_core.notes import Note

Frozen = Any
"""A frozen continuous distribution of `scipy.stats`."""

KINDS = {
    "vague": (),
    "between": ("low", "high", "probability"),
    "triangular": ("low", "peak", "high"),
    "uniform": ("low", "high"),
    "gamma": ("shape", "mean"),
    "lognormal": ("median", "sigma"),
}
"""The numbers that each kind takes. A lognormal's `sigma` is the standard deviation of ln x."""


def is_signed(parameter: Parameter) -> bool:
    """Whether any real number will do, so that the vague prior is flat."""
    return parameter.domain in (Domain.LOG_TIME, Domain.REAL)


def vague_density(parameter: Parameter) -> str:
    return "flat" if is_signed(parameter) else f"1/{parameter.symbol}"


class PriorChoice(NamedTuple):
    kind: str = "vague"
    numbers: tuple[float, ...] = ()

    def describe(self, parameter: Parameter) -> str:
        if self.kind == "between":
            return Between(*self.numbers).describe()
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
            case "between", (low, high, probability):
                return Between(low, high, probability).frozen(parameter)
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
        if self.kind == "between":
            return ""
        if "low" not in names:
            positive = all(number > 0 for number in numbers)
            return (
                "" if positive else f"needs its {formatting.listed(names)} above zero. Raise them"
            )
        if problem := range_problem(numbers[0], numbers[-1], parameter):
            return problem
        if list(numbers) != sorted(numbers):
            return "has its peak outside its range. Put the peak between the low and high ends"
        return ""


def wide_default(model: Model, name: str, tally: Tally) -> PriorChoice | None:
    """The prior of a parameter for which no data can make the vague one proper.

    Either of two unlabelled components can fade out while the other explains every failure. The
    defaults take only the time's order of magnitude from the data.
    """
    parameter, family = model.parameter(name), model.family
    if parameter.is_probability:
        return PriorChoice("uniform", (0.0, 1.0))
    if not isinstance(family, Composed) or len(family.components) < 2 or family.row_curves:
        return None
    if parameter.time_power:
        return PriorChoice(
            "lognormal", (float(f"{tally.last_alive or tally.first_failure:.1g}"), 3.0)
        )
    # A tail this light keeps a component from piling on a few tied failures.
    return PriorChoice("gamma", (1.0, 8.0))


def defaults_note(model: Model, names: Iterable[str], tally: Tally) -> Note | None:
    """Says which of the parameters that were given no prior have a default one."""
    said = [
        f"{name}: {default.describe(model.parameter(name)).lower()}"
        for name in names
        if (default := wide_default(model, name, tally))
    ]
    if not said:
        return None
    return Note(
        "default_priors",
        f"Where the vague prior would give an improper posterior, a wide default stands in "
        f"({'; '.join(said)}). What the data leave open rests on it, so give your own if you can.",
    )
