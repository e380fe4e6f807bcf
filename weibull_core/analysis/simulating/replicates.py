"""A study's design, and the independently seeded chunks that it is run in."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtri

from weibull_core.analysis.batch.fitting import Estimates, Route, fit_batch, route
from weibull_core.analysis.batch.scaled import ScaledBatch
from weibull_core.analysis.simulating import sampling, study_targets
from weibull_core.arrays import Counts, Floats, Indices, Mask, chunks
from weibull_core.data.checks import check_level, whole_number
from weibull_core.data.plans import Grouped, Plan
from weibull_core.data.tally import Tally
from weibull_core.errors import DataError
from weibull_core.estimation import newton
from weibull_core.estimation.likelihood import likelihood_of
from weibull_core.estimation.maximise import maximise
from weibull_core.inference.targets import Target
from weibull_core.models.distribution import Distribution
from weibull_core.models.parameter import Parameter

INTERVALS = ("profile", "wald", "symmetric")
_MOST_REPLICATES = 10**8
# These decide which samples a seed gives, so a change to them changes every study.
_CHUNK = {Route.CLIMB: 1000, Route.SEARCH: 100, Route.ONE_BY_ONE: 5}
_LIFETIMES_IN_A_CHUNK = 200_000
_MEASURED_AT_TRUTH = 250


@dataclass(frozen=True, eq=False)
class Design:
    """`replicates` runs of a test plan on lifetimes from `truth`, fitted with some `known`."""

    truth: Distribution
    plan: Plan
    known: tuple[str, ...]
    replicates: int
    seed: int
    level: float
    targets: tuple[Target, ...] = ()

    @classmethod
    def checked(
        cls,
        truth: Distribution,
        plan: Plan,
        known: str | Iterable[str] = (),
        replicates: int = 1000,
        seed: int = 0,
        level: float = 0.95,
        targets: study_targets.Targets = (),
    ) -> Design:
        sampling.lifetimes(truth, plan)
        check_level(level)
        model = truth.model
        places = {model.index(name) for name in ([known] if isinstance(known, str) else known)}
        if len(places) == len(model.names):
            raise DataError("Every parameter is known, so nothing is estimated. Leave one unknown.")
        replicates = whole_number(replicates, "number of replicates", least=2)
        if replicates > _MOST_REPLICATES:
            raise DataError(
                f"{replicates:,} replicates are too many. Choose at most {_MOST_REPLICATES:,}."
            )
        names = tuple(model.names[place] for place in sorted(places))
        if endless := [n for n, at in truth.params.items() if at == np.inf and n not in names]:
            raise DataError(
                f"The true {endless[0]} is “never”, from which no error can be measured. "
                "Give it a finite value, or choose a simpler model."
            )
        seed, asked = whole_number(seed, "seed", least=0), study_targets.checked(targets, truth)
        return cls(truth, plan, names, replicates, seed, level, asked)

    @cached_property
    def free(self) -> tuple[str, ...]:
        return tuple(name for name in self.truth.model.names if name not in self.known)

    @cached_property
    def parameters(self) -> tuple[Parameter, ...]:
        return tuple(map(self.truth.model.parameter, self.free))

    @cached_property
    def columns(self) -> list[int]:
        return [self.truth.model.index(name) for name in self.free]

    @cached_property
    def lifetimes(self) -> float:
        return sampling.lifetimes(self.truth, self.plan)

    @cached_property
    def route(self) -> Route:
        rows = len(self.plan.inspections) if isinstance(self.plan, Grouped) else self.lifetimes
        return route(self.truth.model, self.free, rows)

    def chunks(self) -> list[Chunk]:
        size = min(_CHUNK[self.route], int(_LIFETIMES_IN_A_CHUNK / self.lifetimes))
        parts = enumerate(chunks(self.replicates, size))
        return [Chunk(self, number, part.stop - part.start) for number, part in parts]


@dataclass(frozen=True, eq=False)
class Replicates:
    """All that is kept of each replicate. Columns follow the design's free parameters."""

    outcome: Counts
    coordinates: Floats
    covariance: Floats
    covered: Mask
    """Whether each kind of interval held the truth: (replicates, INTERVALS, quantities).

    The quantities are the parameters, and then the targets."""
    information: Floats
    """The observed information at the truth, for the first few samples of each chunk."""
    targets: Floats
    """The estimate of each of the design's targets."""

    @classmethod
    def joined(cls, parts: Iterable[Replicates]) -> Replicates:
        fields = zip(*(vars(part).values() for part in parts), strict=True)
        return cls(*(np.concatenate(field) for field in fields))


@dataclass(frozen=True, eq=False)
class Chunk:
    """A job whose result depends only on its design and its number."""

    design: Design
    number: int
    size: int

    def samples(self) -> Tally:
        design = self.design
        rng = sampling.generator(design.seed, design.plan, self.number)
        return sampling.draw(design.truth, design.plan, self.size, rng)

    @np.errstate(all="ignore")
    def __call__(self, pulse: Callable[[], None] = lambda: None) -> Replicates:
        design, samples = self.design, self.samples()
        found = fit_batch(design.truth, samples, design.free, pulse, design.route)
        covered = [_profile_covers(design, samples, found), *_wald_covers(design, found)]
        hits, values = [np.stack(covered, axis=1)], np.empty((self.size, len(design.targets)))
        for place, target in enumerate(design.targets):
            pulse()
            truth, free = design.truth, design.free
            values[:, place] = study_targets.values(
                target, truth.model, found.coordinates, found.sound
            )
            hits.append(study_targets.covers(target, truth, free, design.level, samples, found))
        return Replicates(
            found.outcome,
            found.coordinates[:, design.columns],
            found.covariance,
            np.dstack(hits),
            _information_at_truth(design, samples.take(slice(_MEASURED_AT_TRUTH))),
            values,
        )


def _information_at_truth(design: Design, samples: Tally) -> Floats:
    """Its mean is the Fisher information. NaN where the large-sample theory does not hold."""
    truth, width = design.truth, len(design.free)
    likelihood, steps = likelihood_of(truth.model, samples), np.full((samples.size, width), 1e-4)
    if "location" in design.free:
        is_regular = truth.params["shape"] > 2 and truth.start > 0
        steps[:, -1] *= 0.1 * truth.params["scale"] if is_regular else np.nan
    lift, everyone = np.eye(len(truth.coordinates))[design.columns], np.arange(samples.size)

    def objective(offsets: Floats, which: Indices) -> Floats:
        return likelihood(truth.coordinates + offsets @ lift, which)

    origin = np.zeros(steps.shape)
    value = objective(origin[:, None], everyone)[:, 0]
    return newton.derivatives(objective, origin, value, steps, everyone)[1]


def _wald_covers(design: Design, found: Estimates) -> tuple[Mask, Mask]:
    """On the scale of the coordinates, and as estimate ± z·se."""
    reach = ndtri((1 + design.level) / 2) * np.sqrt(np.einsum("bii->bi", found.covariance))
    estimates = found.coordinates[:, design.columns]
    gap = design.truth.coordinates[design.columns] - estimates
    # The value's gap, in units of its slope at the estimate.
    plain = np.where([p.is_logged for p in design.parameters], np.expm1(gap), gap)
    for at, parameter in enumerate(design.parameters):
        if parameter.is_probability:
            apart = design.truth.params[parameter.name] - parameter.value(estimates[:, at])
            plain[:, at] = apart / np.exp(parameter.log_slope(estimates[:, at]))
    return np.abs(gap) <= reach, np.abs(plain) <= reach


def _profile_covers(design: Design, samples: Tally, found: Estimates) -> Mask:
    """A profile interval holds the truth when the likelihood-ratio test accepts it."""
    truth, covered = design.truth.coordinates, np.zeros((samples.size, len(design.free)), bool)
    sound = np.flatnonzero(found.sound)
    if not len(sound):
        return covered
    samples, everyone = samples.take(sound), np.arange(len(sound))
    floor = found.loglik[sound] - ndtri((1 + design.level) / 2) ** 2 / 2
    covariance, estimates = np.nan_to_num(found.covariance[sound]), found.coordinates[sound]
    for place, column in enumerate(design.columns):
        others = design.free[:place] + design.free[place + 1 :]
        scaled = ScaledBatch(design.truth.model, samples, others)
        # The others' regression on this parameter is close to the profile's path. Any point
        # above the floor settles the matter, so only the few samples left need a climb.
        shift = (truth[column] - estimates[:, column]) / covariance[:, place, place]
        guess = estimates.copy()
        guess[:, design.columns] += np.nan_to_num(
            covariance[:, place] * shift[:, None], posinf=0, neginf=0
        )
        guess[:, column] = truth[column]
        if "location" in others:
            guess[:, -1] = np.maximum(guess[:, -1], 0)
        holds = scaled.likelihood(scaled.inward(guess, everyone)) + scaled.offset >= floor
        unsure = ~holds
        for start in (guess, np.broadcast_to(truth, guess.shape)):
            if len(rest := np.flatnonzero(unsure)):
                starts = scaled.inward(start[rest], rest)
                ends = maximise(scaled.likelihood, starts, others, datasets=rest, tolerance=1e-4)
                holds[rest] = ends.loglik + scaled.offset[rest] >= floor[rest]
                unsure[rest] = ~holds[rest] & ~(ends.settled & (design.route is Route.CLIMB))
        covered[sound, place] = holds
    return covered
