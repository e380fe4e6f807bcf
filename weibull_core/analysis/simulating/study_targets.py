"""The quantities that a study reports beside the parameters, such as a B10 life."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Sequence

import numpy as np
from scipy.special import ndtri

from weibull_core.analysis.batch.fitting import Estimates
from weibull_core.analysis.batch.scaled import ScaledBatch
from weibull_core.arrays import Floats, Indices, Mask
from weibull_core.data.tally import Tally
from weibull_core.errors import DataError
from weibull_core.estimation.maximise import maximise
from weibull_core.inference import targets as kinds
from weibull_core.inference.targets import ParameterValue, Target, as_target
from weibull_core.models.distribution import Distribution
from weibull_core.models.model import Model

Targets = str | Target | Iterable[str | Target]
NOTATION = (
    "B10 for a B-life, mean, R(500) or F(500) for the chance of surviving or failing by an age, "
    "h(500) for the hazard, H(500) for the cumulative hazard, or MRL(500) for the mean life left"
)
_WRITTEN: dict[str, Callable[[float], Target]] = {
    "B": kinds.BLife,
    "R": kinds.Reliability,
    "F": kinds.Unreliability,
    "h": kinds.Hazard,
    "H": kinds.CumulativeHazard,
    "MRL": kinds.MeanResidualLife,
}
_MOST_TARGETS = 50
_STEP, _STIFFNESS = 1e-5, 100.0


def parsed(text: str) -> tuple[Target, ...]:
    """Targets as they are typed, with commas or spaces between. The brackets are optional."""
    found: list[Target] = []
    for word in re.findall(r"[^\s,;(]+\s*\([^)]*\)|[^\s,;]+", text):
        parts = re.fullmatch(r"([A-Za-z]+)\s*\(?\s*(\d*\.?\d+(?:[eE][-+]?\d+)?)\s*\)?", word)
        # A small f would be the density, and the case of h matters.
        name = "" if parts is None else parts[1] if parts[1] in "fh" else parts[1].upper()
        if word.lower() in ("mean", "mttf"):
            found.append(kinds.MeanLife())
        elif parts is not None and name in _WRITTEN:
            found.append(_WRITTEN[name](float(parts[2])))
        else:
            raise DataError(f"{word!r} is not a quantity to report. Write {NOTATION}.")
    return tuple(found)


def checked(asked: Targets, truth: Distribution) -> tuple[Target, ...]:
    """Each one once. A parameter's name adds nothing, since a study reports those anyway."""
    found: dict[str, Target] = {}
    for each in asked if isinstance(asked, Iterable) and not isinstance(asked, str) else [asked]:
        is_typed = isinstance(each, str) and each not in truth.model.names
        for target in parsed(str(each)) if is_typed else as_target(each, truth.model).each():
            if not isinstance(target, ParameterValue):
                found.setdefault(target.label(), target)
    if len(found) > _MOST_TARGETS:
        raise DataError(f"There are {len(found):,} targets. Choose at most {_MOST_TARGETS}.")
    for label, target in found.items():
        if not math.isfinite(_linked(target, truth.model, truth.coordinates)):
            raise DataError(
                f"“{label}” is truly {float(target.value(truth)):g}, the end of its range, from "
                "which no error can be measured. Leave it out, or choose another age or percentage."
            )
    return tuple(found.values())


@np.errstate(all="ignore")
def _linked(target: Target, model: Model, coordinates: Floats) -> Floats:
    return target.linked(Distribution(model, coordinates), target.argument)


def values(target: Target, model: Model, coordinates: Floats, sound: Mask) -> Floats:
    """NaN for a replicate without a sound estimate."""
    found = np.full(len(coordinates), np.nan)
    if sound.any():
        found[sound] = target.value(Distribution(model, coordinates[sound]))
    return found


def linked_errors(
    target: Target, model: Model, coordinates: Floats, covariance: Floats, free: Sequence[str]
) -> Floats:
    """The delta method for each of a batch. A parameter on its bound counts as known."""
    nudges = _STEP * np.eye(len(model.names))[[model.index(name) for name in free]]
    ahead, behind = (_linked(target, model, coordinates[:, None] + s * nudges) for s in (1, -1))
    slopes = (ahead - behind) / (2 * _STEP)
    return np.sqrt(np.einsum("bi,bij,bj->b", slopes, np.nan_to_num(covariance), slopes))


@np.errstate(all="ignore")
def covers(
    target: Target,
    truth: Distribution,
    free: Sequence[str],
    level: float,
    samples: Tally,
    found: Estimates,
) -> Mask:
    """Whether each sample's profile, Wald and symmetric intervals hold the truth."""
    model, covered = truth.model, np.zeros((samples.size, 3), bool)
    if not len(sound := np.flatnonzero(found.sound)):
        return covered
    estimates, score = found.coordinates[sound], ndtri((1 + level) / 2)
    linked, true = _linked(target, model, estimates), _linked(target, model, truth.coordinates)
    errors = linked_errors(target, model, estimates, found.covariance[sound], free)
    to_value = target.link(model).to_value
    slope = (to_value(linked + 1e-6) - to_value(linked - 1e-6)) / 2e-6
    floor = found.loglik[sound] - score**2 / 2
    scaled = ScaledBatch(model, samples.take(sound), free)
    covered[sound, 0] = _profile_holds(target, truth, scaled, estimates, errors, floor)
    covered[sound, 1] = np.abs(linked - true) <= score * errors
    covered[sound, 2] = np.abs(to_value(linked) - to_value(true)) <= score * errors * slope
    covered[sound[~np.isfinite(linked + errors)], 1:] = False
    return covered


def _profile_holds(
    target: Target,
    truth: Distribution,
    scaled: ScaledBatch,
    estimates: Floats,
    errors: Floats,
    floor: Floats,
) -> Mask:
    """Whether some point with the true value of the target has a likelihood above the floor."""
    model, everyone = truth.model, np.arange(len(floor))
    true = _linked(target, model, truth.coordinates)
    stiffness = _STIFFNESS / np.where(errors > 0, np.minimum(errors, 1), 0.2) ** 2
    holds = scaled.likelihood(scaled.inward(truth.coordinates, everyone)) + scaled.offset >= floor
    unsure = ~holds
    for start in (np.broadcast_to(truth.coordinates, estimates.shape), estimates):
        if not len(rest := np.flatnonzero(unsure)):
            break

        def penalty(coordinates: Floats, which: Indices, rest: Indices = rest) -> Floats:
            rows = rest[which, None]
            gap = _linked(target, model, scaled.outward(coordinates, rows)) - true
            return stiffness[rows] / 2 * gap**2

        starts = scaled.inward(start[rest], rest)
        ends = maximise(
            scaled.likelihood, starts, scaled.free, datasets=rest, penalty=penalty, tolerance=1e-4
        )
        # The penalty's slope is the profile's, so the rest of the way costs twice the penalty.
        short = 2 * penalty(ends.coordinates[:, None], np.arange(len(rest)))[:, 0]
        holds[rest] = ends.loglik + scaled.offset[rest] - short >= floor[rest]
        unsure[rest] = ~holds[rest] & ~(ends.settled & (len(scaled.free) <= 2))
    return holds
