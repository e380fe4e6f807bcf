"""A prior given as a range and a probability: "the shape is between 1.5 and 3"."""

from __future__ import annotations

import math
from dataclasses import dataclass
from numbers import Real
from typing import Any

from scipy.special import logit, ndtri

from weibull_core import formatting
from weibull_core.errors import DataError
from weibull_core.models.parameter import Domain, Parameter


@dataclass(frozen=True)
class Between:
    """A prior that puts a parameter between two values, with a stated probability.

    The rest lies half below and half above, so the data can still overrule the range. The prior is
    normal in the logarithm of a positive parameter, in the log odds of a fraction, and otherwise in
    the value. Where one end is the parameter's own limit, all the rest lies beyond the other.

    Parameters
    ----------
    low, high
        The ends of the range, in the data's time unit.
    probability
        How sure you were of it before seeing the data. With 1, nothing outside is possible.

    Examples
    --------
    >>> import weibull_core as wc
    >>> post = wc.posterior(wc.example("ball_bearings"), priors={"shape": wc.Between(1.5, 3, 0.9)})
    >>> [round(end, 1) for end in post.interval("shape")]
    [1.6, 2.6]
    """

    low: float
    high: float
    probability: float = 0.95

    def describe(self) -> str:
        low, high = formatting.number(self.low), formatting.number(self.high)
        return f"Between {low} and {high}, with {formatting.percent(self.probability)} probability"

    def frozen(self, parameter: Parameter) -> Any:
        """The SciPy distribution that says this of one parameter."""
        from scipy import stats  # Slow to import, and only posteriors need it.

        if problem := self._problem(parameter):
            raise DataError(f"The prior of {parameter.name} {problem}.")
        low, high, inside = self.low, self.high, self.probability
        # A location is negative only if its prior says so.
        is_positive = parameter.is_logged or (parameter.domain is Domain.LOCATION and low >= 0)
        if inside == 1:
            in_logs = parameter.is_logged and low > 0
            return stats.loguniform(low, high) if in_logs else stats.uniform(low, high - low)
        z = -float(ndtri((1 - inside) / 2))

        def normal(start: float, end: float) -> tuple[float, float]:
            return (start + end) / 2, (end - start) / (2 * z)

        if parameter.is_probability:
            if low == 0:
                return stats.beta(1, math.log1p(-inside) / math.log1p(-high))
            if high == 1:
                return stats.beta(math.log1p(-inside) / math.log(low), 1)
            mean, sigma = normal(logit(low), logit(high))
            return stats.johnsonsb(-mean / sigma, 1 / sigma)
        if not is_positive:
            return stats.norm(*normal(low, high))
        if low == 0:
            return stats.halfnorm(scale=high / z)
        mean, sigma = normal(math.log(low), math.log(high))
        return stats.lognorm(sigma, scale=math.exp(mean))

    def _problem(self, parameter: Parameter) -> str:
        low, high, inside = numbers = self.low, self.high, self.probability
        if not all(isinstance(number, Real) and math.isfinite(number) for number in numbers):
            return "needs a finite number for each of: low, high, probability"
        if not 1e-6 < inside <= 1:
            return (
                f"has a probability of {formatting.percent(inside)}. "
                "Give one above 0 and up to 100%, which in Python is 1"
            )
        if problem := range_problem(low, high, parameter):
            return problem
        if parameter.is_probability and (low, high) == (0, 1) and inside < 1:
            return "covers every share there is. Narrow it, or make its probability 100%"
        return ""


def range_problem(low: float, high: float, parameter: Parameter) -> str:
    """What is wrong with the ends of a prior, as the rest of a sentence about it."""
    if low >= high:
        return "has no width. Make its high end greater than its low end"
    if high > 1 and parameter.is_probability:
        return "ends above 1, where no share can be. End it at 1 or below: 5% is 0.05"
    if low < 0 and parameter.is_positive:
        return f"starts below zero, where {parameter.name} cannot be. Start it at 0 or above"
    return ""
