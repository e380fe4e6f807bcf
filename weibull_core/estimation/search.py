"""The search for every maximum that matters, with no starting value from the user.

A family's awkward parameters are scanned on a grid, with the others maximised at each node: that
inner problem has one peak. Climbs in all parameters then start from the grid's peaks and from the
sub-models' estimates. The scan and the first climbs run on a compressed copy of the data.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from weibull_core.arrays import Floats, Indices, Mask
from weibull_core.data.tally import Tally
from weibull_core.estimation.compress import compress
from weibull_core.estimation.likelihood import Likelihood
from weibull_core.estimation.maximise import Maxima, maximise
from weibull_core.estimation.starts import failures_of, promising_nodes, rough_weibull, scan_grid
from weibull_core.models.model import Model

_SMALL_BINS, _MEDIUM_BINS = 56, 1024
_MOST_FINISHED_ON_LARGE_DATA = 3
_SAME_HEIGHT = 1e-5
# A spike's exponent is followed to e**9, and any other to e**19: no data resolve a steeper curve.
_STEEPEST_SPIKE, _STEEPEST = 9.0, 19.0
# A sub-model's maximum is never this far above the nearby nodes of the grid.
_GRID_ERROR = 3.0

Held = Mapping[str, float]


@dataclass(frozen=True, eq=False)
class Candidate:
    """A point that could be the estimate. `pins` marks one that is only a sub-model's maximum."""

    coordinates: Floats
    loglik: float
    settled: bool
    pins: Held = field(default_factory=dict)


class Search:
    """Searches one family on one data set. Coordinates and names are the whole family's."""

    def __init__(self, model: Model, tally: Tally, negative_location: bool = False) -> None:
        self.model, self.family, self.negative_location = model, model.family, negative_location
        self.likelihood = Likelihood(model, tally)
        self._medium = self._compressed(self.likelihood, _MEDIUM_BINS)
        self._small = self._compressed(self._medium, _SMALL_BINS)
        self._failures = failures_of(self._medium.tally)
        self._guess = rough_weibull(self._medium)
        self._found: dict[frozenset[tuple[str, float]], list[Candidate]] = {}

    def _compressed(self, likelihood: Likelihood, bins: int) -> Likelihood:
        tally = compress(likelihood.tally, bins)
        return likelihood if tally is likelihood.tally else Likelihood(self.model, tally)

    def run(self, held: Held) -> list[Candidate]:
        """The distinct maxima, highest first, with the coordinates in `held` fixed."""
        found = self.survey(held)
        if self._medium is self.likelihood:
            return found
        contenders = [c for c in found if c.settled or c.loglik > found[0].loglik - _GRID_ERROR]
        return _distinct([self._finish(c, held) for c in contenders[:_MOST_FINISHED_ON_LARGE_DATA]])

    def _finish(self, candidate: Candidate, held: Held) -> Candidate:
        free = self._free({**held, **candidate.pins})
        # A peak is a step or two away. Along a ridge, more steps on every row would gain nothing.
        steps = 12 if candidate.settled else 2
        end = self._climb(self.likelihood, candidate.coordinates, free, steps, 1e-5)
        return replace(_candidate(end, 0), pins=candidate.pins)

    def survey(self, held: Held) -> list[Candidate]:
        """As `run`, but large data are left compressed."""
        key = frozenset(held.items())
        if key not in self._found:
            self._found[key] = self._search(held)
        return self._found[key]

    def scan(self, held: Held) -> tuple[Maxima, tuple[int, ...]]:
        """The best point at each node of the family's grid, roughly, and the grid's shape."""
        grid, scanned = scan_grid(self._small, self._guess, held, self.negative_location)
        nodes = maximise(
            self._small,
            grid.reshape(-1, grid.shape[-1]),
            [name for name in self._free(held) if name not in scanned],
            negative_location=self.negative_location,
            rough_starts=bool(set(held) - set(self.family.scan(self._guess))) or not scanned,
            try_zero=False,
            iterations=6 if scanned else 0,
            tolerance=1e-2,
        )
        return nodes, grid.shape[:-1] or (1,)

    def _free(self, held: Held) -> list[str]:
        return [name for name in self.family.names if name not in held]

    def _search(self, held: Held) -> list[Candidate]:
        free, sub_models = self._free(held), self._sub_models(held)
        nodes, shape = self.scan(held)
        picks = [*promising_nodes(nodes.loglik.reshape(shape))]
        picks += [node for pins in sub_models for node in self._best_node(nodes, pins)]
        # The grid cannot follow the ridges of a sub-model that has lost a whole term.
        faces = [pins for pins in sub_models if list(pins.values()) == [-np.inf] and len(free) > 2]
        face_starts = [part.coordinates for part in self._estimates(held, faces)]
        starts = np.vstack([nodes.coordinates[sorted(set(picks)) or [0]], *face_starts])
        found, lost = self._ascend(starts, free)

        # Where a sound start led to a spike, a sub-model may stand higher than any maximum found.
        lost = lost[~self._is_spike(lost, free)]
        if found and not (self._medium(lost) > found[0].loglik - _GRID_ERROR).any():
            return found
        parts = self._estimates(held, sub_models)
        best = max(parts, key=lambda part: part.loglik, default=None)
        if best is None or (found and best.loglik < found[0].loglik + 10 * _SAME_HEIGHT):
            return found
        return _distinct(
            [*found, *(self._ascend(best.coordinates[None], free, False)[0] or [best])]
        )

    def _sub_models(self, held: Held) -> list[Held]:
        """What each sub-model that agrees with `held` holds besides."""
        every = (self.model.to_coordinates(sub.pins) for sub in self.family.sub_models)
        agreeing = (pins for pins in every if all(held.get(n, c) == c for n, c in pins.items()))
        added = ({n: c for n, c in pins.items() if n not in held} for pins in agreeing)
        return [pins for pins in added if pins]

    def _best_node(self, nodes: Maxima, pins: Held) -> Indices:
        """The best of the grid's nodes within a sub-model, if it has any."""
        columns = [self.model.index(name) for name in pins]
        inside = np.flatnonzero((nodes.coordinates[:, columns] == list(pins.values())).all(axis=1))
        return inside[np.argsort(-nodes.loglik[inside])[:1]]

    def _estimates(self, held: Held, sub_models: list[Held]) -> list[Candidate]:
        return [
            replace(best, pins={**pins, **best.pins})
            for pins in sub_models
            for best in self.survey({**held, **pins})[:1]
        ]

    def _ascend(
        self, starts: Floats, free: list[str], roughly_first: bool = True
    ) -> tuple[list[Candidate], Floats]:
        """The maxima that the starts lead to, and the starts that lead to a spike instead."""
        points, alive = starts.copy(), np.arange(len(starts))
        if roughly_first and self._small is not self._medium and len(starts) > 1:
            rough = self._climb(self._small, starts, free, 30, 1e-4)
            points = rough.coordinates
            order = np.argsort(-rough.loglik, kind="stable")
            with np.errstate(invalid="ignore"):
                alive = order[~(np.diff(rough.loglik[order], prepend=np.inf) > -2e-4)]
            alive = alive[~self._is_lost(points[alive], free)]
        ends = self._climb(self._medium, points[alive], free, 150, 1e-9)
        points[alive] = ends.coordinates
        spiked = self._is_spike(points, free)
        sound = np.flatnonzero(~spiked[alive] & (ends.loglik > -np.inf))
        return _distinct([_candidate(ends, row) for row in sound.tolist()]), starts[spiked]

    def _climb(
        self, likelihood: Likelihood, starts: Floats, free: list[str], steps: int, tolerance: float
    ) -> Maxima:
        return maximise(
            likelihood,
            starts,
            free,
            negative_location=self.negative_location,
            give_up=lambda coordinates, _: self._is_lost(coordinates, free),
            rivals=lambda coordinates: ~self._is_spike(coordinates, free),
            iterations=steps,
            tolerance=tolerance,
        )

    def _is_lost(self, coordinates: Floats, free: list[str]) -> Mask:
        """Whether each point is so steep that to climb on would show nothing new."""
        spike = self.family.spike
        if spike is None or self.family.is_shifted:
            return np.zeros(len(coordinates), bool)
        steepest = np.where(self._is_spike(coordinates, free), _STEEPEST_SPIKE, _STEEPEST)
        return coordinates[:, self.model.index(spike.parameter)] > steepest

    @np.errstate(all="ignore")
    def _is_spike(self, coordinates: Floats, free: list[str]) -> Mask:
        spike = self.family.spike
        if spike is None or spike.parameter not in free:
            return np.zeros(len(coordinates), bool)
        return spike.present(self.model.to_point(coordinates), self._failures)


def _candidate(ends: Maxima, row: int) -> Candidate:
    return Candidate(ends.coordinates[row], float(ends.loglik[row]), bool(ends.settled[row]))


def _distinct(candidates: list[Candidate]) -> list[Candidate]:
    """Highest first, with one of each height: a peak rather than a ridge that leads to it."""
    kept: list[Candidate] = []
    for candidate in sorted(candidates, key=lambda c: -c.loglik):
        if not kept or kept[-1].loglik - candidate.loglik > _SAME_HEIGHT:
            kept.append(candidate)
        elif candidate.settled and not kept[-1].settled:
            kept[-1] = candidate
    return kept
