"""The slices found so far, and the window that they are kept within."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.errors import FitError
from weibull_core.inference.regions.axis import Axis, Edge
from weibull_core.inference.regions.chords import ChordFinder, Probe
from weibull_core.inference.regions.deviance import DevianceSurface
from weibull_core.inference.regions.slices import Chord, Slice
from weibull_core.inference.regions.window import Window


class SliceSet:
    """`x` is the window across the slices, and `y` the one along them.

    `branches` are points on the likelihood's other branches. `seeds` are those that lie inside.
    """

    def __init__(
        self, surface: DevianceSurface, across: Axis, along: Axis, covering: Floats | None = None
    ) -> None:
        profiler, fit = surface.profiler, surface.profiler.fit
        self.surface, self.across, self.along = surface, across, along
        self.branches = np.vstack([profiler.coordinates, profiler.alternatives])
        if not fit.fixed:
            self.branches = fit.model.ordered(self.branches)
        self.seeds = self.branches[surface.deviance(self.branches) < surface.threshold]
        if fit.status == "limit":
            self.seeds = self.seeds[
                np.argsort(self._distance_from_centre(self.seeds), kind="stable")
            ]
        self._peaks = [
            peak.coordinates
            for peak in (fit, *(() if fit.pinned else fit.other_maxima))
            if peak.status != "limit" and 2 * (fit.loglik - peak.loglik) < surface.threshold
        ]
        self.x, self.y = (Window(axis, self.seeds, covering) for axis in (across, along))
        anchors = np.vstack([self.seeds[:1], *self._peaks])
        for window in (self.x, self.y):
            window.cut(np.empty(0), window.axis.position(anchors))
        self._finder = ChordFinder(surface, across, along, self.y.limits)
        self._slices: dict[float, Slice] = {}
        self._lowest_seed = np.inf

    @property
    def slices(self) -> list[Slice]:
        return [self._slices[position] for position in sorted(self._slices)]

    def _at(self, position: float) -> Slice:
        if position > -np.inf:
            position = float(min(max(position, self.x.limits[0]), self.x.limits[1]))
        return self._slices.setdefault(position, Slice(position))

    def _from(self, chords: list[Chord], positions: Floats) -> list[Probe]:
        targets = dict.fromkeys(self._at(position) for position in positions)
        return [Probe(target, chord, chord) for target in targets for chord in chords]

    def _between(self, left: Slice, right: Slice, shares: Floats) -> list[Probe]:
        low, high = self.across.to_asinh(np.array([left.position, right.position]))
        positions = self.across.from_asinh(low + shares * (high - low))
        if len(left.chords) != len(right.chords):
            return self._from(left.chords + right.chords, positions)
        return [
            Probe(self._at(position), first, second, share)
            for position, share in zip(positions.tolist(), shares.tolist(), strict=True)
            for first, second in zip(left.chords, right.chords, strict=True)
        ]

    def _note_open_sides(self) -> None:
        filled = [piece for piece in self.slices if piece.chords]
        if not filled:
            raise FitError(
                "The likelihood is too irregular here for this region to be traced. "
                "Hold another parameter, or choose a simpler model."
            )
        for side in (0, 1):
            self.x.is_open[side] |= any(piece.position == self.x.limits[side] for piece in filled)
            ends = (chord.ends[side] for piece in filled for chord in piece.chords)
            self.y.is_open[side] |= any(end.edge is Edge.OPEN for end in ends)
        optima = np.array([chord.optimum for piece in filled for chord in piece.chords])
        for position in self.across.position(
            optima[self.surface.at_search_limit(optima, [self.across])]
        ):
            self.x.is_open[int(position > self.across.centre)] = True
        for side in (0, 1):
            # Where the climbs give out, the region does not end. So no tip is sought there.
            last = np.array([chord.optimum for chord in filled[-side].chords])
            ends_early = self.x.is_cut[side] and filled[-side] is not self.slices[-side]
            if ends_early and self.surface.is_on_thin_ridge(last).any():
                self.x.limits[side] = filled[-side].position
        if filled[0].position == -np.inf and filled[1:] and not self.x.is_cut[0]:
            self.x.is_open[0] |= filled[1].position <= self._floor()

    def _distance_from_centre(self, points: Floats) -> Floats:
        scaled = np.array([a.to_asinh(a.position(points)) for a in (self.across, self.along)])
        return (np.where(np.isfinite(scaled), scaled, 0) ** 2).sum(axis=0)

    def anchors(self) -> Floats:
        """What the window must show: the peaks, and the most ordinary point of each piece."""
        anchors = list(self._peaks)
        for is_filled, run in groupby(self.slices, lambda piece: bool(piece.chords)):
            pieces = [piece for piece in run if piece.position > -np.inf]
            if is_filled and pieces:
                points = np.array([end.point for piece in pieces for end in piece.ends])
                anchors.append(points[self._distance_from_centre(points).argmin()])
        return np.array(anchors).reshape(-1, self.branches.shape[1])

    def _frame(self) -> None:
        """Cut the open sides, drop what lies beyond the cuts, and measure what is left."""
        while probes := self._cut():
            self._finder.probe(probes)
        (x_taken, y_taken), anchors = self._taken(), self.anchors()
        self.x.fit_to(x_taken, self.across.position(anchors))
        y_anchors = self.along.position(anchors)
        if self.along.is_coefficient:
            optima = np.array([s.optimum for piece in self.slices for s in piece.chords])
            y_anchors = np.r_[y_anchors, self.along.natural(optima) - 3]
        self.y.fit_to(y_taken, y_anchors)

    def _cut(self) -> list[Probe]:
        """Gives the probes that put slices and ends on the new cuts."""
        self._note_open_sides()
        (x_taken, _), anchors, probes = self._taken(), self.anchors(), []
        if x_taken[0] == -np.inf and self.x.is_open[0] and not self.x.is_cut[0]:
            self.x.limits[0], self.x.is_cut[0] = self._floor(), True
        self.x.cut(x_taken, self.across.position(anchors))
        for side, sign in enumerate((-1, 1)):
            limit = self.x.limits[side]
            beyond = [p for p in self.slices if 0 < sign * (p.position - limit) < np.inf]
            if beyond:
                near = min(self.slices, key=lambda p: (p in beyond, abs(p.position - limit)))
                probes += self._from(near.chords + beyond[side - 1].chords, np.array([limit]))
            for piece in beyond:
                del self._slices[piece.position]
        if not probes and self.y.cut(self._taken()[1], self.along.position(anchors)):
            probes += self._clip()
        return probes

    def _floor(self) -> float:
        """Where slices stop, on the way down to a region that reaches zero."""
        anchors = self.across.position(self.anchors())
        return min(self.x.floor(self._taken()[0], anchors), self._lowest_seed)

    def _clip(self) -> Iterator[Probe]:
        low, high = self.y.limits
        for piece in self.slices:
            if any(
                end.position > -np.inf and not low <= end.position <= high for end in piece.ends
            ):
                old, piece.chords, piece.lowest = piece.chords, [], np.inf
                for chord in old:
                    if chord.ends[0].position < high and chord.ends[1].position > low:
                        inner = [end.point for end in chord.ends if low < end.position < high]
                        if inner and not low <= self.along.position(chord.optimum) <= high:
                            chord.optimum = inner[0]
                        yield Probe(piece, chord, chord)

    def _taken(self) -> tuple[Floats, Floats]:
        filled = [piece for piece in self.slices if piece.chords]
        ends = [end.position for piece in filled for end in piece.ends]
        return np.array([piece.position for piece in filled]), np.array(ends)
