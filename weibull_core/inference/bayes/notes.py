"""What a user should know before trusting a posterior."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping

import numpy as np

from weibull_core import formatting
from weibull_core.arrays import Floats
from weibull_core.inference.bayes.between import Between
from weibull_core.inference.bayes.density import PosteriorDensity
from weibull_core.inference.bayes.priors import Prior
from weibull_core.inference.bayes.sampler import WeightedSample
from weibull_core.inference.bayes.summary import Summary, quantiles
from weibull_core.models.parameter import Domain
from weibull_core.notes import Note

_FEWEST_DRAWS = 3000
_LARGEST_BINNING_ERROR = 0.02
# The likelihood at an edge, as a fraction of that in the middle, above which the edge matters.
_PRESSING = 0.3
# Beyond this on its axis, a location cannot be told from the first failure.
_TOUCHING = 30.0


def posterior_notes(
    density: PosteriorDensity, sample: WeightedSample, given: Mapping[str, object]
) -> Iterator[Note]:
    """`given` has the priors as the user stated them."""
    if sample.effective_size < _FEWEST_DRAWS or sample.binning_error > _LARGEST_BINNING_ERROR:
        yield Note(
            "imprecise",
            "The numerical error is too large, and may be understated: the posterior is too "
            f"irregular to integrate well ({sample.effective_size:,.0f} effective draws). "
            "Narrow the priors, fix a parameter, or choose a simpler model.",
        )
    first_failed = density.likelihood.tally.first_failure
    for axis, (name, prior) in enumerate(density.priors.items()):
        if prior.is_vague:
            continue
        coordinates = sample.coordinates[:, density.columns[axis]]
        if edges := list(_pressed_edges(prior, coordinates, sample.weights, first_failed)):
            yield Note(
                "prior_edge",
                f"The posterior of {name} presses on its prior's {formatting.listed(edges)}. The "
                "data would allow values beyond, so the result depends on where the prior ends. "
                "Widen it unless you are sure of that limit.",
            )
        elif _conflicts(prior, coordinates, sample.weights):
            yield Note(
                "prior_conflict",
                f"The data pull {name} far into the tail of its prior, so the two disagree. "
                "Check the prior, and that it is in the data's time unit.",
            )
        elif isinstance(stated := given.get(name), Between) and stated.probability > 0.5:
            middle = quantiles(coordinates, sample.weights, np.array([0.5]))
            median = float(prior.parameter.value(middle)[0])
            if not stated.low <= median <= stated.high:
                yield Note(
                    "outside_range",
                    f"The data pull {name} {'below' if median < stated.low else 'above'} the "
                    f"range that you gave, to a median of {formatting.number(median)}. The answer "
                    "is a compromise between the two, so check that the range applies here.",
                )
        if name == "location" and sample.weights[sample.u[:, axis] > _TOUCHING].sum() > 5e-4:
            yield Note(
                "imprecise",
                "The numerical error is too large: part of the posterior lies closer to the first "
                "failure than the arithmetic can resolve. End the location's prior below it.",
            )


def _pressed_edges(
    prior: Prior, coordinates: Floats, weights: Floats, first_failed: float
) -> Iterator[str]:
    """The edges near which the likelihood, the posterior's mass over the prior's, is still high."""
    first, third = quantiles(coordinates, weights, np.array([0.25, 0.75]))

    def likelihood(start: float, end: float) -> float:
        mass = np.diff(prior.frozen.cdf(prior.parameter.value(np.array([start, end]))))[0]
        return weights[(coordinates >= start) & (coordinates <= end)].sum() / mass

    middle, strip = likelihood(first, third), (third - first) / 2
    low, high = prior.coordinate(np.array([-np.inf, np.inf]))
    # Zero and the first failure are limits of the model, and not the prior's doing.
    is_location = prior.parameter.domain is Domain.LOCATION
    own_low = math.isfinite(low) and not (is_location and low == 0)
    own_high = math.isfinite(high) and prior.high < 0.98 * (first_failed if is_location else np.inf)
    if own_low and likelihood(low, low + strip) > _PRESSING * middle:
        yield f"lower edge ({formatting.number(prior.low)})"
    if own_high and likelihood(high - strip, high) > _PRESSING * middle:
        yield f"upper edge ({formatting.number(prior.high)})"


def _conflicts(prior: Prior, coordinates: Floats, weights: Floats) -> bool:
    """Whether the posterior lies in the prior's far tail, where the prior pulls it back hard."""
    below, median, above = quantiles(coordinates, weights, np.array([0.16, 0.5, 0.84]))
    chance = prior.frozen.cdf(prior.parameter.value(median))
    pull = np.abs(np.diff(prior.log_density(np.array([below, above])))[0]) / 2
    return bool(min(chance, 1 - chance) < 0.002 and pull > 1.5)


def caution(label: str, summary: Summary, result: str) -> Note | None:
    """What is wrong with the "mean", "variance" or "interval" of a target, if anything."""
    remedy = "Use the median and interval, or give priors with limited ranges, clear of zero."
    value = {"mean": summary.mean, "variance": summary.variance}.get(result, 0.0)
    if math.isinf(value):
        return Note(
            "infinite_moment",
            f"The posterior {result} of {label} does not exist: it is infinite. {remedy}",
        )
    if math.isnan(value):
        return Note(
            "tail_dominated_moment",
            f"The posterior {result} of {label} cannot be given: if it exists at all, values with "
            f"next to no probability decide it. {remedy}",
        )
    if result in summary.imprecise:
        error = getattr(summary, f"{result}_error")
        return Note(
            "imprecise",
            f"The numerical error of the posterior {result} of {label} is too large to ignore "
            f"(±{formatting.number(error, 2)}). Narrower priors would reduce it.",
        )
    return None
