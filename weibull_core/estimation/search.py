"""The search for every maximum that matters, with no starting value from the user.

A family's awkward parameters are scanned on a grid, with the others maximised at each node: that
inner problem has one peak. Climbs in all parameters then start from the grid's peaks and from the
estimates of the sub-models, which are searched the same way first.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from scipy.ndimage import maximum_filter

from weibull_core.arrays import Floats, Mask
from weibull_core.data.tally import Tally
from weibull_core.estimation.compress import compress
from weibull_core.estimation.likelihood import Likelihood
from weibull_core.estimation.maximise import Summits, maximise
from weibull_core.estimation.starts import failures_of, rough_weibull, scan_grid
from weibull_core.models.model import Model

_SCAN_BINS = 48
_CLIMB_BINS = 1024
_MOST_GRID_STARTS = 10
_MOST_FINISHED_ON_LARGE_DATA = 3
_SAME_HEIGHT = 1e-5
# No data set resolves a steeper curve than this exponent gives.
_STEEPEST = 19.0


@dataclass(frozen=True, eq=False)
class Candidate:
    """A point that could be the estimate. `pins` marks one that is only a sub-model's maximum."""

    coordinates: Floats
    loglik: float
    settled: bool
    pins: Mapping[str, float] = field(default_factory=dict)


class Search:
    """Searches one family on one data set. Coordinates and names are the whole family's."""

    def __init__(self, model: Model, tally: Tally, negative_location: bool = False) -> None:
        self.model, self.family, self.negative_location = model, model.family, negative_location
        self.likelihood = Likelihood(model, tally)
        self._medium = self._compressed(self.likelihood, _CLIMB_BINS)
        self._small = self._compressed(self._medium, _SCAN_BINS)
        self._failures = failures_of(self._medium.tally)
        self._guess = rough_weibull(self._medium)
        self._found: dict[frozenset[tuple[str, float]], list[Candidate]] = {}
        self.met_spike = False

    def _compressed(self, likelihood: Likelihood, bins: int) -> Likelihood:
        tally = compress(likelihood.tally, bins)
        return likelihood if tally is likelihood.tally else Likelihood(self.model, tally)

    def run(self, held: Mapping[str, float]) -> list[Candidate]:
        """The distinct maxima, highest first, with the coordinates in `held` fixed."""
        found = self.survey(held)
        if self._medium is self.likelihood:
            return found
        finished = [
            self._finish(candidate, held) for candidate in found[:_MOST_FINISHED_ON_LARGE_DATA]
        ]
        return _distinct(finished)

    def _finish(self, candidate: Candidate, held: Mapping[str, float]) -> Candidate:
        free = self._free({**held, **candidate.pins})
        end = self._climb(self.likelihood, candidate.coordinates, free, 25, 1e-7)
        return Candidate(
            end.coordinates[0], float(end.loglik[0]), bool(end.settled[0]), candidate.pins
        )

    def survey(self, held: Mapping[str, float]) -> list[Candidate]:
        """As `run`, but large data are left compressed."""
        key = frozenset(held.items())
        if key not in self._found:
            self._found[key] = self._search(held)
        return self._found[key]

    def _free(self, held: Mapping[str, float]) -> list[str]:
        return [name for name in self.family.names if name not in held]

    def _search(self, held: Mapping[str, float]) -> list[Candidate]:
        free = self._free(held)
        parts = self._sub_model_estimates(held)
        starts = np.vstack([*(part.coordinates for part in parts), self._grid_starts(held)])
        ends = self._climb(self._medium, starts, free, 150, 1e-9)
        spiked = self._is_spike(ends.coordinates, free)
        self.met_spike |= bool(spiked.any())
        found = [
            Candidate(ends.coordinates[i], float(ends.loglik[i]), bool(ends.settled[i]))
            for i in np.flatnonzero(~spiked & (ends.loglik > -np.inf))
        ]
        best_part = max(parts, key=lambda part: part.loglik, default=None)
        highest = max((candidate.loglik for candidate in found), default=-np.inf)
        if best_part is not None and best_part.loglik > highest + 10 * _SAME_HEIGHT:
            found.append(best_part)
        return _distinct(found)

    def _sub_model_estimates(self, held: Mapping[str, float]) -> list[Candidate]:
        free = self._free(held)
        if len(free) < 3 and not (self.family.spike and self.family.spike.parameter in free):
            return []
        parts = []
        for sub_model in self.family.sub_models:
            pins = self.model.to_coordinates(sub_model.pins)
            added = {name: value for name, value in pins.items() if name in free}
            if added and all(held.get(name, value) == value for name, value in pins.items()):
                for best in self.survey({**held, **added})[:1]:
                    parts.append(
                        Candidate(
                            best.coordinates, best.loglik, best.settled, {**added, **best.pins}
                        )
                    )
        return parts

    def scan(self, held: Mapping[str, float]) -> tuple[Summits, tuple[int, ...]]:
        """The best point at each node of the family's grid, roughly, and the grid's shape."""
        grid, scanned = scan_grid(self._small, self._guess, held, self.negative_location)
        inner = [name for name in self._free(held) if name not in scanned]
        nodes = maximise(
            self._small,
            grid.reshape(-1, grid.shape[-1]),
            inner,
            negative_location=self.negative_location,
            rough_starts=bool(set(held) - set(self.family.scan(self._guess))) or not scanned,
            iterations=7 if scanned else 0,
            tolerance=1e-3,
        )
        return nodes, grid.shape[:-1] or (1,)

    def _grid_starts(self, held: Mapping[str, float]) -> Floats:
        nodes, shape = self.scan(held)
        heights = nodes.loglik.reshape(shape)
        cross = np.abs(np.indices((3,) * heights.ndim) - 1).sum(axis=0) <= 1
        is_peak = (heights >= maximum_filter(heights, footprint=cross, mode="nearest")).ravel()
        order = np.argsort(-nodes.loglik, kind="stable")
        is_peak[order[:2]] = True
        return nodes.coordinates[order[is_peak[order]][:_MOST_GRID_STARTS]]

    def _climb(
        self, likelihood: Likelihood, starts: Floats, free: list[str], steps: int, tolerance: float
    ) -> Summits:
        spike = self.family.spike

        def give_up(coordinates: Floats, loglik: Floats) -> Mask:
            assert spike is not None
            return coordinates[:, self.model.index(spike.parameter)] > _STEEPEST

        return maximise(
            likelihood,
            starts,
            free,
            negative_location=self.negative_location,
            give_up=give_up if spike and not self.family.is_shifted else None,
            iterations=steps,
            tolerance=tolerance,
        )

    @np.errstate(all="ignore")
    def _is_spike(self, coordinates: Floats, free: list[str]) -> Mask:
        spike = self.family.spike
        if spike is None or spike.parameter not in free:
            return np.zeros(len(coordinates), bool)
        return spike.present(self.model.to_point(coordinates), self._failures)


def _distinct(candidates: list[Candidate]) -> list[Candidate]:
    """Highest first, with one of each height: a proper peak rather than a ridge that leads to it."""
    kept: list[Candidate] = []
    for candidate in sorted(candidates, key=lambda c: -c.loglik):
        if not kept or kept[-1].loglik - candidate.loglik > _SAME_HEIGHT:
            kept.append(candidate)
        elif candidate.settled and not kept[-1].settled:
            kept[-1] = candidate
    return kept
