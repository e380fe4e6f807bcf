"""Cover the region of a pair with slices, adding them until its outline is smooth.

Each slice holds one parameter, climbs to the crest in the other, and walks out to both edges. So
a thin or curved region is no harder than a round one, and every vertex is a root, not a guess.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby, pairwise

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.inference.regions.axis import Axis, Edge
from weibull_core.inference.regions.probes import Challenge, Probe, Prober, seed
from weibull_core.inference.regions.slices import Slice, Stretch, links
from weibull_core.inference.regions.terrain import Terrain
from weibull_core.inference.regions.walk import End
from weibull_core.inference.regions.window import Window

# Distances are shares of the window.
SPACING, _NARROWEST = 0.05, 3e-4
_LEAST_VERTICES = 48
_MOST_ROUNDS, _MOST_EFFORT = 30, 9000
_WIDEST_STRIDE = 0.7
_LADDER = np.array([0.28, 0.55, 0.78, 0.95, 1.15, 1.5])


class Sweep:
    def __init__(self, terrain: Terrain, across: Axis, along: Axis) -> None:
        profiler = terrain.profiler
        self.terrain, self.across, self.along = terrain, across, along
        rivals = np.vstack([profiler.coordinates, profiler.alternatives])
        # The other maxima of an unbounded fit need not lie within its sub-model.
        pinned = [profiler.model.index(name) for name in profiler.fit.pinned]
        self.rivals = rivals[np.isclose(rivals, rivals[0])[:, pinned].all(axis=1)]
        seeds = self.rivals[terrain.deviance(self.rivals) < terrain.threshold]
        maxima = [profiler.fit, *(() if pinned else profiler.fit.other_maxima)]
        self._peaks = [
            peak.coordinates
            for peak in maxima
            if peak.status != "limit" and 2 * (maxima[0].loglik - peak.loglik) < terrain.threshold
        ]
        self.x, self.y = Window(across, seeds), Window(along, seeds)
        self._prober = Prober(terrain, across, along, self.y.limits)
        self._slices: dict[float, Slice] = {}
        self._tried: set[tuple[Stretch, Slice]] = set()
        self._spacing = SPACING
        if profiler.fit.status == "limit":
            seeds = seeds[np.argsort(self._strangeness(seeds), kind="stable")]
        anchors = np.vstack([seeds[:1], *self._peaks])
        for window in (self.x, self.y):
            window.cut(np.empty(0), window.axis.position(anchors))
        self._explore(seeds)
        self._refine()

    @property
    def slices(self) -> list[Slice]:
        return [self._slices[position] for position in sorted(self._slices)]

    def _at(self, position: float) -> Slice:
        if position > -np.inf:
            position = float(min(max(position, self.x.limits[0]), self.x.limits[1]))
        return self._slices.setdefault(position, Slice(position))

    def _from(self, stretches: list[Stretch], positions: Floats) -> list[Probe]:
        targets = dict.fromkeys(self._at(position) for position in positions)
        return [Probe(target, stretch, stretch) for target in targets for stretch in stretches]

    def _explore(self, seeds: Floats) -> None:
        """Spread coarse slices from the seeds, until the region ends or meets the horizon."""
        across, probes = self.across, []
        if across.may_vanish:
            self._prober.probe([Probe(self._at(-np.inf), seed(p), seed(p)) for p in seeds])
            at_zero = np.array([s.core for s in self._at(-np.inf).stretches])
            seeds = seeds[across.position(seeds) > -np.inf]
            if len(at_zero):
                seeds = np.vstack([seeds, self.terrain.lifted(at_zero, across)])
                self._lowest_seed = across.position(seeds[-len(at_zero) :]).min()
        for point in seeds:
            probes += self._from([seed(point)], across.position(point[None]))
        steps = _LADDER * across.first_step() * np.sqrt(self.terrain.threshold)
        middle = across.squeeze(across.position(seeds[0]))
        probes += self._from([seed(seeds[0])], across.unsqueeze(middle + np.r_[-steps, steps]))
        for _ in range(_MOST_ROUNDS // 3):
            if not probes:
                break
            self._prober.probe(probes)
            self._note_open_sides()
            probes = [*self._outward(), *self._across_wide_gaps()]

    def _outward(self) -> Iterator[Probe]:
        finite = [piece for piece in self.slices if piece.position > -np.inf]
        for side, sign in enumerate((-1, 1)):
            last, *inner = finite[::-sign]
            if not last.stretches or last.position == self.x.limits[side] or self.x.is_open[side]:
                continue
            here = self.across.squeeze(last.position)
            recent = abs(here - self.across.squeeze(inner[:3][-1].position)) if inner else 1
            stride = min(max(recent / 2, self.across.first_step()), _WIDEST_STRIDE)
            steps = sign * stride * np.arange(1, 5)
            yield from self._from(last.stretches, self.across.unsqueeze(here + steps))

    def _across_wide_gaps(self) -> Iterator[Probe]:
        for left, right in pairwise(self.slices):
            low, high = self.across.squeeze(np.array([left.position, right.position]))
            if 1.5 * _WIDEST_STRIDE < high - low < np.inf and left.stretches + right.stretches:
                parts = int(np.ceil((high - low) / _WIDEST_STRIDE))
                yield from self._between(left, right, np.arange(1, parts) / parts)

    def _between(self, left: Slice, right: Slice, shares: Floats) -> list[Probe]:
        low, high = self.across.squeeze(np.array([left.position, right.position]))
        positions = self.across.unsqueeze(low + shares * (high - low))
        if len(left.stretches) != len(right.stretches):
            return self._from(left.stretches + right.stretches, positions)
        return [
            Probe(self._at(position), first, second, share)
            for position, share in zip(positions.tolist(), shares.tolist(), strict=True)
            for first, second in zip(left.stretches, right.stretches, strict=True)
        ]

    def _note_open_sides(self) -> None:
        filled = [piece for piece in self.slices if piece.stretches]
        for side in (0, 1):
            self.x.is_open[side] |= any(piece.position == self.x.limits[side] for piece in filled)
            ends = (stretch.ends[side] for piece in filled for stretch in piece.stretches)
            self.y.is_open[side] |= any(end.edge is Edge.OPEN for end in ends)
        cores = np.array([stretch.core for piece in filled for stretch in piece.stretches])
        for position in self.across.position(cores[self.terrain.pressed(cores, [self.across])]):
            self.x.is_open[int(position > self.across.centre)] = True
        if filled and filled[0].position == -np.inf and not self.x.is_cut[0]:
            taken = np.array([piece.position for piece in filled])
            floor = min(
                self.x.floor(taken, self.across.position(self.anchors())), self._lowest_seed
            )
            if (taken[1:] <= floor).any():
                self.x.is_open[0] = True

    def _strangeness(self, points: Floats) -> Floats:
        squeezed = np.array([a.squeeze(a.position(points)) for a in (self.across, self.along)])
        return (np.where(np.isfinite(squeezed), squeezed, 0) ** 2).sum(axis=0)

    def anchors(self) -> Floats:
        """What the window must show: the peaks, and the most ordinary point of each piece."""
        anchors = list(self._peaks)
        for is_filled, run in groupby(self.slices, lambda piece: bool(piece.stretches)):
            pieces = [piece for piece in run if piece.position > -np.inf]
            if is_filled and pieces:
                points = np.array([end.point for piece in pieces for end in piece.ends])
                anchors.append(points[self._strangeness(points).argmin()])
        return np.array(anchors).reshape(-1, self.rivals.shape[1])

    def _frame(self) -> list[Probe]:
        """Cut the open sides, drop what lies beyond the cuts, and measure what is left."""
        self._note_open_sides()
        anchors, probes = self.anchors(), []
        x_anchors, y_anchors = self.across.position(anchors), self.along.position(anchors)
        x_taken, _ = self._taken()
        if x_taken[0] == -np.inf and self.x.is_open[0] and not self.x.is_cut[0]:
            self.x.limits[0] = min(self.x.floor(x_taken, x_anchors), self._lowest_seed)
            self.x.is_cut[0] = True
        self.x.cut(x_taken, x_anchors)
        for side, sign in enumerate((-1, 1)):
            limit = self.x.limits[side]
            beyond = [p for p in self.slices if 0 < sign * (p.position - limit) < np.inf]
            for piece in beyond:
                del self._slices[piece.position]
            if beyond:
                near = min(self.slices, key=lambda piece: abs(piece.position - limit))
                probes += self._from(
                    near.stretches + beyond[-1 + side].stretches, np.array([limit])
                )
        if self.y.cut(self._taken()[1], y_anchors):
            probes += self._clip()
        x_taken, y_taken = self._taken()
        self.x.fit_to(x_taken, x_anchors)
        if self.along.is_coefficient:
            cores = np.array([s.core for piece in self.slices for s in piece.stretches])
            y_anchors = np.r_[y_anchors, self.along.natural(cores) - 3]
        self.y.fit_to(y_taken, y_anchors)
        return probes

    def _clip(self) -> Iterator[Probe]:
        low, high = self.y.limits
        for piece in self.slices:
            if any(
                end.position > -np.inf and not low <= end.position <= high for end in piece.ends
            ):
                old, piece.stretches, piece.lowest = piece.stretches, [], np.inf
                for stretch in old:
                    if stretch.ends[0].position < high and stretch.ends[1].position > low:
                        inner = [end.point for end in stretch.ends if low < end.position < high]
                        if inner and not low <= self.along.position(stretch.core) <= high:
                            stretch.core = inner[0]
                        yield Probe(piece, stretch, stretch)

    def _taken(self) -> tuple[Floats, Floats]:
        filled = [piece for piece in self.slices if piece.stretches]
        ends = [end.position for piece in filled for end in piece.ends]
        return np.array([piece.position for piece in filled]), np.array(ends)

    def _refine(self) -> None:
        winners: list[Challenge] | None = None
        for _ in range(_MOST_ROUNDS):
            is_spent = self.terrain.effort > _MOST_EFFORT
            probes = self._frame() or ([] if is_spent else [*self._outward(), *self._finer()])
            if probes:
                self._prober.probe(probes)
                continue
            vertices = sum(e.edge is Edge.THRESHOLD for piece in self.slices for e in piece.ends)
            if 0 < vertices < _LEAST_VERTICES and self._spacing > SPACING / 8:
                self._spacing /= 2
                continue
            winners = self._prober.challenge(list(self._challenges(winners)))
            if not winners or self.terrain.effort > 1.5 * _MOST_EFFORT:
                break

    def _finer(self) -> Iterator[Probe]:
        slices = self.slices
        gaps = list(pairwise(slices))
        joins = [(gap, link) for gap, pair in enumerate(gaps) for link in links(*pair)]
        ends = [link.ends for _, link in joins]
        rises = self.y.distance([a.position for a, _ in ends], [b.position for _, b in ends])
        widths = self.x.distance(*zip(*((a.position, b.position) for a, b in gaps), strict=True))
        longest = np.full(len(gaps), -1.0)
        for (gap, _), (a, b), rise in zip(joins, ends, rises.tolist(), strict=True):
            # Corners, where the threshold meets another kind of edge, are placed more finely.
            if a.edge is not b.edge:
                rise = max(rise, 4 * min(widths[gap], self._spacing))
            longest[gap] = max(longest[gap], rise)
        for gap, (left, right) in enumerate(gaps):
            width, rise = widths[gap], longest[gap]
            if rise < 0 or left.position == -np.inf:
                continue
            is_uneven = len(left.stretches) != len(right.stretches)
            is_apart = width > _NARROWEST * (1 if is_uneven else 8) or (
                self.across.is_location and right.position - left.position > 1
            )
            jumps = not is_apart and rise > 3 * SPACING
            if is_uneven or jumps:
                yield from self._again(left, slices[gap + 1 : gap + 4], jumps)
                yield from self._again(right, slices[max(gap - 2, 0) : gap + 1], jumps)
            parts = np.ceil(max(rise, width * (4 if is_uneven else 1)) / self._spacing)
            if parts < 2 or not is_apart:
                continue
            parts = min(parts, 8)
            yield from self._between(left, right, self._shares(left, right, parts))

    def _shares(self, left: Slice, right: Slice, parts: float) -> Floats:
        """Even shares of a gap, or shares that crowd toward the tip if the region ends in it."""
        even = np.arange(1, parts) / parts
        low, high = np.sqrt(np.maximum([left.lowest, right.lowest], 0))
        tip = (np.sqrt(self.terrain.threshold) - low) / (high - low)
        if bool(left.stretches) == bool(right.stretches) or not 0.02 < tip < 0.98:
            return even
        outside = float(bool(left.stretches))
        inward = np.r_[even[:-1] ** 2, even[-1] ** 2, 0.002] * (1 - outside - tip)
        return tip + np.r_[inward, 0.03 * (outside - tip), 0.4 * (outside - tip)]

    def _again(self, source: Slice, targets: list[Slice], jumps: bool) -> Iterator[Probe]:
        """Try slices that disagree with a neighbour from that neighbour's points, once."""
        targets = [target for target in targets if target.position > -np.inf]
        for stretch in source.stretches:
            for target in targets:
                if (stretch, target) in self._tried:
                    continue
                self._tried.add((stretch, target))
                if len(target.stretches) < len(source.stretches):
                    yield Probe(target, stretch, stretch)
                elif jumps:
                    yield from (Probe(target, *[seed(end.point)] * 2) for end in stretch.ends)

    def _challenges(self, winners: list[Challenge] | None) -> Iterator[Challenge]:
        """Ends against their neighbours and far-off rivals; later, against those that won."""
        if not self.terrain.free_of([self.across, self.along]):
            return
        slices = [piece for piece in self.slices if piece.stretches]
        won = {(w.target, w.side): w.rival for w in winners or ()}
        for number, piece in enumerate(slices):
            for stretch in piece.stretches:
                for side, end in enumerate(stretch.ends):
                    if end.edge not in (Edge.THRESHOLD, Edge.UNKNOWN):
                        continue
                    if winners is None:
                        near = [slices[i] for i in (number - 1, number + 1) if 0 <= i < len(slices)]
                        rivals = [_nearest(other, side, end).point for other in near]
                        rivals += list(self.rivals[number % 8 :: 8])
                    else:
                        spread = [
                            (abs(i - number), won.get((p, side))) for i, p in enumerate(slices)
                        ]
                        found = [(far, rival) for far, rival in spread if rival is not None]
                        far, rival = min(found, key=lambda pair: pair[0], default=(0, None))
                        rivals = [rival] if 0 < far <= 12 else []
                    yield from (Challenge(piece, stretch, side, rival) for rival in rivals)


def _nearest(piece: Slice, side: int, end: End) -> End:
    ends = (stretch.ends[side] for stretch in piece.stretches)
    return min(ends, key=lambda other: abs(other.position - end.position))
