"""The search for the highest maximum, run on many samples at once.

It follows `estimation.search`: scan the family's grid, climb from the grid's peaks and from the
sub-models, and set spikes aside.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from weibull_core.analysis.batch.frame import Frame
from weibull_core.arrays import Floats, Indices, Mask
from weibull_core.data.tally import Tally
from weibull_core.estimation.likelihood import Likelihood
from weibull_core.estimation.maximise import maximise
from weibull_core.estimation.starts import failures_of, promising_nodes, rough_weibull, scan_grid
from weibull_core.models.axes import Span
from weibull_core.models.distribution import Distribution
from weibull_core.models.family import Guess
from weibull_core.models.model import Model
from weibull_core.models.registry import MODELS

_SAME_HEIGHT = 1e-4
_STEEPEST = 19.0


def scanned(model: Model, free: Sequence[str]) -> set[str]:
    """The free parameters that can give several maxima, by the family's names."""
    names = model.family.scan(Guess(0.0, 0.0, Span(-1.0, 0.5)))
    return {model.family_names[name] for name in free} & set(names)


def highest_maxima(truth: Distribution, tally: Tally, free: Sequence[str]) -> Floats:
    """The coordinates of each sample's highest maximum; NaN where a sub-model beats them all."""
    model, whole = truth.model, MODELS[truth.model.family.name]
    start = whole.from_point(model.to_point(truth.coordinates))
    frame = Frame(whole, tally, [model.family_names[name] for name in free])
    everyone = np.arange(tally.size)
    samples = [_alone(tally, row) for row in range(tally.size)]
    truths = frame.inward(start, everyone)

    parts, best_part = _sub_model_estimates(frame, start, truths)
    peaks, owners = _grid_peaks(frame, start, samples)
    owners = np.concatenate([np.tile(everyone, 1 + len(parts)), owners])
    spike = whole.family.spike

    def too_steep(coordinates: Floats, loglik: Floats) -> Mask:
        assert spike is not None
        return coordinates[:, whole.index(spike.parameter)] > _STEEPEST

    ends = maximise(
        frame.likelihood,
        np.vstack([truths, *parts, peaks]),
        frame.free,
        datasets=owners,
        give_up=too_steep if spike and not whole.family.is_shifted else None,
        iterations=150,
    )
    found = frame.outward(ends.coordinates, owners)
    best = np.full(truths.shape, np.nan)
    for row, sample in enumerate(samples):
        own = np.flatnonzero(owners == row)
        if spike is not None and spike.parameter in frame.free:
            own = own[~spike.present(whole.to_point(found[own]), failures_of(sample))]
        if len(own) and ends.loglik[own].max() > best_part[row] - _SAME_HEIGHT:
            # Of two at the same height, a peak is preferred to a ridge that leads to it.
            best[row] = found[own[np.argmax(ends.loglik[own] + 1e-5 * ends.settled[own])]]
    return model.from_point(whole.to_point(best))


def _alone(tally: Tally, row: int) -> Tally:
    lower, upper, count = tally.to_rows(row)
    return Tally.of_rows(lower, upper, count, np.zeros(len(lower)))


def _sub_model_estimates(
    frame: Frame, truth: Floats, starts: Floats
) -> tuple[list[Floats], Floats]:
    """Each sub-model's estimates, and the best log-likelihood among them for each sample."""
    model = frame.model
    parts, best = [], np.full(len(starts), -np.inf)
    for sub_model in model.family.sub_models:
        pins = model.to_coordinates(sub_model.pins)
        held = {name: value for name, value in pins.items() if name not in frame.free}
        if held == pins or any(truth[model.index(name)] != held[name] for name in held):
            continue
        pinned = starts.copy()
        pinned[:, [model.index(name) for name in pins]] = list(pins.values())
        rest = [name for name in frame.free if name not in pins]
        ends = maximise(frame.likelihood, pinned, rest, rough_starts=True, iterations=30)
        parts.append(ends.coordinates)
        best = np.maximum(best, ends.loglik)
    return parts, best


def _grid_peaks(frame: Frame, truth: Floats, samples: list[Tally]) -> tuple[Floats, Indices]:
    """The promising nodes of the family's grid, and the sample that each belongs to."""
    model = frame.model
    held = {n: float(c) for n, c in zip(model.names, truth, strict=True) if n not in frame.free}
    grids = []
    for sample in samples:
        alone = Likelihood(model, sample)
        grid, names = scan_grid(alone, rough_weibull(alone), held, False)
        grids.append(grid)
    stacked = np.array(grids)
    owners = np.repeat(np.arange(len(samples)), stacked[0, ..., 0].size)
    nodes = maximise(
        frame.likelihood,
        frame.inward(stacked.reshape(len(owners), -1), owners),
        [name for name in frame.free if name not in names],
        datasets=owners,
        rough_starts=bool(set(held) - scanned(model, model.names)),
        try_zero=False,
        iterations=6,
        tolerance=1e-2,
    )
    heights = nodes.loglik.reshape(stacked.shape[:-1])
    chosen = np.concatenate(
        [row * own.size + promising_nodes(own) for row, own in enumerate(heights)]
    )
    return nodes.coordinates[chosen], owners[chosen]
