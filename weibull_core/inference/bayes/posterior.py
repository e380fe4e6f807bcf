"""The posterior distribution of a model's parameters, and of anything that follows from them."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from weibull_core import formatting
from weibull_core.arrays import Floats
from weibull_core.data.checks import check_level
from weibull_core.data.life_data import LifeData, check_life_data
from weibull_core.display import Displayed, Table
from weibull_core.errors import FitError
from weibull_core.estimation.likelihood import tally_for
from weibull_core.inference.bayes.density import PosteriorDensity
from weibull_core.inference.bayes.notes import caution, posterior_notes
from weibull_core.inference.bayes.prior_kinds import Frozen, defaults_note
from weibull_core.inference.bayes.priors import Prior, resolve
from weibull_core.inference.bayes.propriety import ImproperPosterior, check_proper
from weibull_core.inference.bayes.sampler import WeightedSample, sample_posterior
from weibull_core.inference.bayes.summary import Summary, quantiles, summarise
from weibull_core.inference.bayes.tails import Existence, TailPoints
from weibull_core.inference.targets import (
    FAILURE,
    LOG,
    SURVIVAL,
    MeanLife,
    MeanResidualLife,
    ParameterValue,
    Signed,
    Target,
    as_target,
)
from weibull_core.models.distribution import Distribution
from weibull_core.models.failing import failing_ppf, failing_share
from weibull_core.models.model import Model
from weibull_core.models.registry import get_model
from weibull_core.notes import Note

# A mean life without a closed form is an integral at each point, so it gets fewer of them.
_FEW_POINTS = 6000
_MOST_REMEMBERED = 256


@dataclass(frozen=True, eq=False, repr=False)
class Posterior(Displayed):
    """A posterior distribution. Get one from `posterior`.

    A target is a parameter's name, or one such as `Reliability(t)`. `mean`, `variance` and
    `interval` warn when their result does not exist or is imprecise; `summary` never warns.

    Parameters
    ----------
    data, model, fixed
        As they were given to `posterior`.
    notes
        Sentences on how far it can be trusted, each with a `code`.

    Examples
    --------
    >>> import weibull_core as wc
    >>> post = wc.posterior(wc.example("ball_bearings"))
    >>> print(f"{post.mean(wc.Reliability(50)):.2f}")
    0.69
    """

    data: LifeData
    model: Model
    fixed: Mapping[str, float]
    notes: tuple[Note, ...]
    _priors: Mapping[str, Prior]
    _sample: WeightedSample
    _tail_points: TailPoints
    _remembered: dict[tuple[Target, float], tuple[Summary, float]] = field(default_factory=dict)

    @property
    def free(self) -> tuple[str, ...]:
        return tuple(self._priors)

    @property
    def effective_draws(self) -> int:
        """The number of independent draws that would be about as informative as the sample."""
        return round(self._sample.effective_size)

    def mean(self, target: str | Target) -> float:
        """The Bayes estimate under squared error. Infinite where it does not exist."""
        return self._checked(target, "mean").mean

    def variance(self, target: str | Target) -> float:
        """The posterior risk of `mean`. Infinite where it does not exist."""
        return self._checked(target, "variance").variance

    def interval(self, target: str | Target, level: float = 0.95) -> tuple[float, float]:
        """The equal-tailed credible interval."""
        found = self._checked(target, "interval", level)
        return found.lower, found.upper

    @np.errstate(all="ignore")
    def summary(self, target: str | Target, level: float = 0.95) -> Summary:
        """The mean, variance, median and interval, with their numerical errors."""
        summary, log_unit = scaled_summary(self, target, level)
        return summary.scaled(log_unit) if log_unit else summary

    def _checked(self, target: str | Target, result: str, level: float = 0.95) -> Summary:
        summary, log_unit = scaled_summary(self, target, level)
        found = self.summary(target, level)
        label = as_target(target, self.model).label()
        if problem := caution(label, summary if log_unit else found, result):
            warnings.warn(problem, stacklevel=3)
        elif doubts := [note for note in self.notes if note.code == "imprecise"]:
            warnings.warn(doubts[0], stacklevel=3)
        return found

    @cached_property
    @np.errstate(all="ignore")
    def _few(self) -> WeightedSample:
        late_life = failing_ppf(Distribution(self.model, self._sample.coordinates), 0.8)
        return self._sample.thinned(_FEW_POINTS, late_life)

    def _headline(self) -> str:
        known = f", with {formatting.assigned(self.fixed.items())}" if self.fixed else ""
        return f"{self.model.title} posterior of {formatting.listed(self.free)}{known}"

    def _tables(self) -> list[Table]:
        rows = {}
        for name in self.free:
            found = self.summary(name)
            rows[name] = {"median": found.median, "2.5%": found.lower, "97.5%": found.upper}
            rows[name]["mean"] = found.mean
        return [pd.DataFrame.from_dict(rows, orient="index")]


@np.errstate(all="ignore")
def scaled_summary(post: Posterior, target: str | Target, level: float) -> tuple[Summary, float]:
    """A summary in units of exp(the second result), which is 0 unless doubles would not do."""
    check_level(level)
    lowest_location = post._priors["location"].low if "location" in post._priors else 0
    below_zero = min(lowest_location, post.fixed.get("location", 0)) < 0
    wanted = as_target(target, post.model, below_zero)
    if (known := post._remembered.get((wanted, level))) is not None:
        return known
    plain = wanted.target if isinstance(wanted, Signed) else wanted
    is_integral = isinstance(plain, MeanResidualLife) or (
        isinstance(plain, MeanLife) and post.model.family.log_mean is None
    )
    sample = post._few if is_integral else post._sample
    batch, link = Distribution(post.model, sample.coordinates), wanted.link(post.model)
    log_unit = 0.0
    if isinstance(wanted, ParameterValue) and link is LOG and wanted.name in post.free:
        log_sizes = wanted.linked(batch, 0)
        middle = float(log_sizes[sample.weights.argmax()])
        log_unit = middle if abs(middle) > 100 else 0
        values = np.exp(log_sizes - log_unit)
    else:
        values = wanted.value(batch)
        log_sizes = np.minimum(np.log(np.abs(values)), 709)
    if sample.weights[np.isnan(values)].sum() > 1e-6:
        raise FitError(
            f"{wanted.label()} cannot be computed over part of the posterior. "
            "Ask for an earlier age, or narrow the priors."
        )
    values = np.where(np.isnan(values), values[sample.weights.argmax()], values)
    verdicts = Existence.FINITE, Existence.FINITE
    if link not in (SURVIVAL, FAILURE):
        verdicts = post._tail_points.moments_exist(wanted, sample, log_sizes)
    if ((values == np.inf) & (failing_share(batch) < 1)).any():
        verdicts = Existence.INFINITE, Existence.INFINITE
    found = summarise(sample, values, level, verdicts), log_unit
    if len(post._remembered) < _MOST_REMEMBERED:
        post._remembered[wanted, level] = found
    return found


class CredibleBand(NamedTuple):
    times: Floats
    mean: Floats
    lower: Floats
    upper: Floats


def reliability_band(post: Posterior, times: Floats, level: float) -> CredibleBand:
    """The posterior mean of R(t), with pointwise limits, to the accuracy that a chart needs."""
    few = post._few
    curves = Distribution(post.model, few.coordinates).sf(times[:, None])
    chances = np.array([1 - level, 1 + level]) / 2
    lower, upper = np.transpose([quantiles(curve, few.weights, chances) for curve in curves])
    return CredibleBand(times, curves @ few.weights, lower, upper)


def weighted_draws(post: Posterior) -> tuple[Floats, Floats]:
    """The sample's coordinates, and weights that add up to 1."""
    return post._sample.coordinates, post._sample.weights


def checked_priors(
    data: LifeData, model: Model, priors: Mapping[str, Frozen] | None, fixed: Mapping[str, float]
) -> dict[str, Prior]:
    """A prior for each free parameter, or the reason why these give no posterior."""
    held = model.to_coordinates(fixed)
    free = tuple(name for name in model.names if name not in held)
    if not free:
        raise FitError("Every parameter is fixed, so there is no posterior. Free at least one.")
    if not data.tally.rows:
        raise FitError(
            "No unit has been seen to fail or to run, so the data add nothing to a prior."
        )
    resolved = resolve(model, free, priors, data.tally)
    check_proper(model, held, resolved, data.tally)
    return resolved


@np.errstate(all="ignore")
def posterior(
    data: LifeData,
    model: str | Model = "weibull",
    priors: Mapping[str, Frozen] | None = None,
    fixed: Mapping[str, float] | None = None,
) -> Posterior:
    """The posterior under independent priors. The same arguments always give the same result.

    Raises `FitError` if the posterior is improper.

    Parameters
    ----------
    data
        The life data.
    model
        A name from `MODELS`, or a model.
    priors
        By name, a `Between` or a frozen `scipy.stats` distribution. Any other parameter has the
        vague prior 1/x, which for the lognormal's `mu` is flat. A fraction has the uniform prior,
        and the components of a mixture or competing Weibull have wide proper ones, which `notes`
        state.
    fixed
        Values of the parameters that are known, by name.

    Examples
    --------
    >>> import weibull_core as wc
    >>> from scipy import stats
    >>> bearings = wc.example("ball_bearings")
    >>> post = wc.posterior(bearings, priors={"shape": stats.gamma(4, scale=0.5)})
    >>> [round(end, 1) for end in post.interval("shape")]
    [1.5, 2.7]
    """
    check_life_data(data)
    chosen, fixed = get_model(model), dict(fixed or {})
    resolved = checked_priors(data, chosen, priors, fixed)
    density = PosteriorDensity(
        chosen, tally_for(chosen, data), chosen.to_coordinates(fixed), resolved
    )
    sample = sample_posterior(density)
    tail_points = TailPoints(density, sample)
    if tail_points.show_infinite_mass(sample):
        raise ImproperPosterior(
            "The posterior is improper (its total is infinite): it stays level however far the "
            "parameters go. Give each of them a prior with a limited range."
        )
    notes = tuple(posterior_notes(density, sample, priors or {}))
    unset = [name for name in resolved if (priors or {}).get(name) is None]
    if defaults := defaults_note(chosen, unset, data.tally):
        notes += (defaults,)
    return Posterior(data, chosen, fixed, notes, resolved, sample, tail_points)
