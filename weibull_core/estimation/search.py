"""The search for every maximum that matters, with no starting value from the user.

A family's awkward parameters are scanned on a grid, with the others maximised at each node: that
inner problem has one peak. Climbs in all parameters then start from the grid's peaks and from the
sub-models' estimates. For one data set, the scan and the first climbs run on a compressed copy.
The samples of a batch take each step together.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from weibull_core.arrays import Floats, Indices, Mask
from weibull_core.estimation.likelihood import Likelihood, likelihood_of
from weibull_core.estimation.maximise import Maxima, maximise
from weibull_core.estimation.starts import failures_of, promising_nodes, rough_weibull, scan_grid

_SMALL_BINS, _MEDIUM_BINS, _FINE_BINS = 56, 1024, 8192
_MOST_FINISHED_ON_LARGE_DATA = 3
# Past this many rows, a copy that has the log-likelihood right to this much serves in their place.
_LARGE, _FAITHFUL = 12_000, 1e-3
_SAME_HEIGHT = 1e-5
# A spike's exponent is followed to e**9, and any other to e**19: no data resolve a steeper curve.
_STEEPEST_SPIKE, _STEEPEST = 9.0, 19.0
# A sub-model's maximum is never this far above the nearby nodes of the grid.
_GRID_ERROR = 3.0
# A climb that is past the limits of a spurious maximum by this factor does not come back.
_LEEWAY = 2.5

Held = Mapping[str, float | Floats]
"""Coordinates by name: one for all the data sets of a batch, or one for each."""
Pins = Mapping[str, float]


@dataclass(frozen=True, eq=False)
class Candidate:
    """A point that could be the estimate. `pins` marks one that is only a sub-model's maximum.

    `stand_in` is a compressed copy of the likelihood that is as good as all the rows here.
    """

    coordinates: Floats
    loglik: float
    settled: bool
    pins: Pins = field(default_factory=dict)
    stand_in: Likelihood | None = None


class Search:
    """Searches one family on one data set or a batch. Names are the whole family's."""

    def __init__(
        self, likelihood: Likelihood, negative_location: bool = False, starts: Floats | None = None
    ) -> None:
        self._given_starts = [] if starts is None else list(starts)
        self.likelihood, self.negative_location = likelihood.unpinned(), negative_location
        self.model, self.family = self.likelihood.model, self.likelihood.model.family
        self._medium = self.likelihood.compressed(_MEDIUM_BINS)
        self._small = self._medium.compressed(_SMALL_BINS)
        tally = self.likelihood.tally
        self._alone = [self._medium]
        if self.likelihood.is_batch:
            self._alone = [likelihood_of(self.model, tally.alone(i)) for i in range(tally.size)]
        self._failures = [failures_of(alone) for alone in self._alone]
        self._guesses = list(map(rough_weibull, self._alone, self._failures))
        self._found: dict[frozenset[tuple[str, bytes]], dict[int, list[Candidate]]] = {}

    def run(self, held: Held) -> list[Candidate]:
        """One data set's distinct maxima, highest first, with the coordinates in `held` fixed."""
        (found,) = self.survey(held)
        if self._medium is self.likelihood:
            return found
        contenders = [c for c in found if c.settled or c.loglik > found[0].loglik - _GRID_ERROR]
        return _distinct([self._finish(c, held) for c in contenders[:_MOST_FINISHED_ON_LARGE_DATA]])

    def _finish(self, candidate: Candidate, held: Held) -> Candidate:
        """On the smallest copy of the data that proves faithful, or else on every row."""
        if self.likelihood.tally.rows > _LARGE:
            if found := self._confirmed(candidate, self._medium):
                return found
            candidate = self._polished(candidate, held, self._fine)
            if found := self._confirmed(candidate, self._fine):
                return found
        return self._polished(candidate, held, self.likelihood)

    @cached_property
    def _fine(self) -> Likelihood:
        return self.likelihood.compressed(_FINE_BINS)

    def _confirmed(self, candidate: Candidate, copy: Likelihood) -> Candidate | None:
        loglik = float(self.likelihood(candidate.coordinates))
        is_faithful = abs(loglik - candidate.loglik) < _FAITHFUL
        return replace(candidate, loglik=loglik, stand_in=copy) if is_faithful else None

    def _polished(self, candidate: Candidate, held: Held, likelihood: Likelihood) -> Candidate:
        free = self._free({**held, **candidate.pins})
        # A peak is a step or two away. Along a ridge, more steps on so many rows gain nothing.
        steps = 12 if candidate.settled else 2
        start, owner = candidate.coordinates[None], np.zeros(1, np.intp)
        end = self._climb(likelihood, start, owner, free, steps, 1e-5)
        return replace(_candidate(end, 0), pins=candidate.pins)

    def survey(self, held: Held, datasets: Sequence[int] | None = None) -> list[list[Candidate]]:
        """As `run`, for each of some data sets, or all. Large data are left compressed."""
        datasets = range(len(self._alone)) if datasets is None else datasets
        key = frozenset((name, np.float64(value).tobytes()) for name, value in held.items())
        known = self._found.setdefault(key, {})
        if new := [dataset for dataset in datasets if dataset not in known]:
            known.update(self._search(held, new))
        return [known[dataset] for dataset in datasets]

    def scan(self, held: Held, datasets: Sequence[int] = (0,)) -> tuple[Maxima, tuple[int, ...]]:
        """The best point at each node of each data set's grid, roughly, and a grid's shape."""
        grids = []
        for dataset in datasets:
            alone, guess = self._alone[dataset], self._guesses[dataset]
            grid, scanned = scan_grid(alone, guess, _own(held, dataset), self.negative_location)
            grids.append(grid.reshape(-1, grid.shape[-1]))
        nodes = maximise(
            self._small,
            np.vstack(grids),
            [name for name in self._free(held) if name not in scanned],
            datasets=np.repeat(datasets, len(grids[0])),
            negative_location=self.negative_location,
            rough_starts=bool(set(held) - self.family.scanned) or not scanned,
            try_bounds=False,
            iterations=6 if scanned else 0,
            tolerance=1e-2,
        )
        return nodes, grid.shape[:-1] or (1,)

    def _free(self, held: Held) -> list[str]:
        return [name for name in self.family.names if name not in held]

    def _search(self, held: Held, datasets: list[int]) -> dict[int, list[Candidate]]:
        free, sub_models = self._free(held), self._sub_models(held)
        # The grid cannot follow the ridges of a sub-model that has lost a whole term.
        faces = [pins for pins in sub_models if len(pins) == 1 and np.isinf(sum(pins.values()))]
        on_faces = self._estimates(held, faces if len(free) > 2 else [], datasets)
        starts, owners = self._starts(held, sub_models, on_faces)
        found, spiked = self._ascend(starts, owners, free, roughly_first=True)
        for dataset, own in found.items():
            # A ridge at the height of such a sub-model is that sub-model, split between two terms.
            for part in on_faces[dataset] if own else ():
                slack = _SAME_HEIGHT / 100 if own[0].settled else _SAME_HEIGHT
                if part.settled and abs(part.loglik - own[0].loglik) < slack:
                    own[0] = replace(part, pins={})
        # Where a sound start led to a spike, a sub-model may stand higher than any maximum found.
        lost = np.flatnonzero(spiked)[~self._is_spike(starts[spiked], owners[spiked], free)]
        heights = self._medium(starts[lost], owners[lost])
        doubtful = [
            dataset
            for dataset, own in found.items()
            if not own or (heights[owners[lost] == dataset] > own[0].loglik - _GRID_ERROR).any()
        ]
        higher = {}
        for dataset, parts in self._estimates(held, sub_models, doubtful).items():
            best, own = max(parts, key=lambda part: part.loglik, default=None), found[dataset]
            if best is not None and not (own and best.loglik < own[0].loglik + 10 * _SAME_HEIGHT):
                higher[dataset] = best
        if higher:
            starts = np.array([part.coordinates for part in higher.values()])
            for dataset, ends in self._ascend(starts, np.array(list(higher)), free)[0].items():
                found[dataset] = _distinct([*found[dataset], *(ends or [higher[dataset]])])
        return found

    def _starts(
        self, held: Held, sub_models: list[Pins], on_faces: Mapping[int, list[Candidate]]
    ) -> tuple[Floats, Indices]:
        """The points to climb from, and the data set that each belongs to."""
        datasets = list(on_faces)
        nodes, shape = self.scan(held, datasets)
        points = nodes.coordinates.reshape(len(datasets), -1, len(self.family.names))
        starts, unheld = [], self._unheld_maxima(held, datasets)
        for dataset, grid, heights in zip(
            datasets, points, nodes.loglik.reshape(len(datasets), -1), strict=True
        ):
            picks = {*promising_nodes(heights.reshape(shape))}
            picks.update(n for pins in sub_models for n in self._best_node(grid, heights, pins))
            parts = [part.coordinates for part in on_faces[dataset]]
            parts += unheld.get(dataset, [])
            starts.append(np.vstack([grid[sorted(picks) or [0]], *parts, *self._given_starts]))
        return np.vstack(starts), np.repeat(datasets, [len(own) for own in starts])

    def _unheld_maxima(self, held: Held, datasets: list[int]) -> dict[int, list[Floats]]:
        """The whole family's maxima, moved onto values that the user holds.

        The scan probes with one component, which is enough only while the two can trade places.
        """
        pins = [self.model.to_coordinates(sub.pins) for sub in self.family.sub_models]
        is_pin = (any(np.all(each.get(n) == c) for each in pins) for n, c in held.items())
        if self.family.order is None or all(is_pin):
            return {}
        return {
            dataset: [
                self.model.from_point(self.model.to_point(one.coordinates) | _own(held, dataset))
                for one in found
            ]
            for dataset, found in zip(datasets, self.survey({}, datasets), strict=True)
        }

    def _sub_models(self, held: Held) -> list[Pins]:
        """What each sub-model that agrees with `held` holds besides."""
        every = (self.model.to_coordinates(sub.pins) for sub in self.family.sub_models)
        agreeing = (p for p in every if all(np.all(held.get(n, c) == c) for n, c in p.items()))
        added = ({n: c for n, c in pins.items() if n not in held} for pins in agreeing)
        return [pins for pins in added if pins]

    def _best_node(self, grid: Floats, heights: Floats, pins: Pins) -> Indices:
        """The best of the grid's nodes within a sub-model, if it has any."""
        columns = [self.model.index(name) for name in pins]
        inside = np.flatnonzero((grid[:, columns] == list(pins.values())).all(axis=1))
        return inside[np.argsort(-heights[inside])[:1]]

    def _estimates(
        self, held: Held, sub_models: list[Pins], datasets: list[int]
    ) -> dict[int, list[Candidate]]:
        """Each data set's best point in each sub-model."""
        found: dict[int, list[Candidate]] = {dataset: [] for dataset in datasets}
        for pins in sub_models:
            for dataset, own in zip(datasets, self.survey({**held, **pins}, datasets), strict=True):
                found[dataset] += [replace(best, pins={**pins, **best.pins}) for best in own[:1]]
        return found

    def _ascend(
        self, starts: Floats, owners: Indices, free: list[str], roughly_first: bool = False
    ) -> tuple[dict[int, list[Candidate]], Mask]:
        """Each data set's maxima from its starts, and the starts that lead to a spike instead."""
        points, alive = starts.copy(), np.arange(len(starts))
        if roughly_first and self._small is not self._medium and len(starts) > 1:
            rough = self._climb(self._small, starts, owners, free, 30, 1e-4)
            points = rough.coordinates
            order = np.argsort(-rough.loglik, kind="stable")
            with np.errstate(invalid="ignore"):
                alive = order[~(np.diff(rough.loglik[order], prepend=np.inf) > -2e-4)]
            alive = alive[~self._is_lost(points[alive], owners[alive], free)]
        ends = self._climb(self._medium, points[alive], owners[alive], free, 150, 1e-9)
        points[alive] = ends.coordinates
        spiked = self._is_rejected(points, owners, free)
        ends = replace(ends, coordinates=self._ordered(ends.coordinates, free))
        found: dict[int, list[Candidate]] = {dataset: [] for dataset in owners.tolist()}
        for row in np.flatnonzero(~spiked[alive] & (ends.loglik > -np.inf)).tolist():
            found[int(owners[alive[row]])].append(_candidate(ends, row))
        return {dataset: _distinct(own) for dataset, own in found.items()}, spiked

    def _climb(
        self,
        likelihood: Likelihood,
        starts: Floats,
        owners: Indices,
        free: list[str],
        steps: int,
        tolerance: float,
    ) -> Maxima:
        return maximise(
            likelihood,
            starts,
            free,
            datasets=owners,
            negative_location=self.negative_location,
            give_up=lambda coordinates, rows: self._is_lost(coordinates, owners[rows], free),
            rivals=lambda coordinates, rows: ~self._is_rejected(coordinates, owners[rows], free),
            iterations=steps,
            tolerance=tolerance,
        )

    def _ordered(self, coordinates: Floats, free: list[str]) -> Floats:
        """With the components in their proper order, where that moves no held parameter."""
        ordered = self.model.ordered(coordinates)
        held = [name not in free for name in self.family.names]
        is_allowed = (ordered == coordinates)[:, held].all(axis=1, keepdims=True)
        return np.where(is_allowed, ordered, coordinates)

    def _is_lost(self, coordinates: Floats, owners: Indices, free: list[str]) -> Mask:
        """Whether each point is so steep or spurious that to climb on would show nothing new."""
        exponents = [self.model.index(spike.parameter) for spike in self.family.spikes]
        if not exponents or self.family.is_shifted:
            return np.zeros(len(coordinates), bool)
        steepness = coordinates[:, exponents].max(axis=1)
        lost = steepness > _STEEPEST_SPIKE
        near = np.flatnonzero(lost & (steepness <= _STEEPEST))
        lost[near] = self._is_spike(coordinates[near], owners[near], free)
        return lost | self._is_spurious(coordinates, owners, free, _LEEWAY)

    def _is_spike(self, coordinates: Floats, owners: Indices, free: list[str]) -> Mask:
        found = np.zeros(len(coordinates), bool)
        for dataset in np.unique(owners) if self.family.spikes_in(free) else ():
            own = owners == dataset
            point = self.model.to_point(coordinates[own])
            found[own] = self.family.is_spike(point, self._failures[dataset], free)
        return found

    @np.errstate(all="ignore")
    def _is_spurious(
        self, coordinates: Floats, owners: Indices, free: list[str], leeway: float = 1.0
    ) -> Mask:
        found, spurious = np.zeros(len(coordinates), bool), self.family.spurious
        if spurious is not None:
            for dataset in np.unique(owners):
                own = owners == dataset
                point = self.model.to_point(coordinates[own])
                found[own] = spurious(point, self._failures[dataset], free, leeway)
        return found

    @np.errstate(all="ignore")
    def _is_rejected(self, coordinates: Floats, owners: Indices, free: list[str]) -> Mask:
        """Whether each point is a spike, is spurious, or is held with its components reversed."""
        found = self._is_spike(coordinates, owners, free)
        if self.family.order is not None:
            point = self.model.to_point(self._ordered(coordinates, free))
            found |= self.family.order.excess(point) > 0
        return found | self._is_spurious(coordinates, owners, free)


def _own(held: Held, dataset: int) -> dict[str, Any]:
    return {name: float(np.take(value, dataset, mode="clip")) for name, value in held.items()}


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
