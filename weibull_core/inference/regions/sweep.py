"""Cover the region of a pair with slices, adding them until its outline is smooth.

Each slice holds one parameter, climbs to the optimum in the other, and walks out to both edges. So
a thin or curved region is no harder than a round one, and every vertex is a root, not a guess.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.inference.regions.axis import Axis, Edge
from weibull_core.inference.regions.chords import BranchTrial, Probe, branch_trials, seed
from weibull_core.inference.regions.deviance import DevianceSurface
from weibull_core.inference.regions.slice_set import SliceSet
from weibull_core.inference.regions.slices import Chord, Slice, segments

# Distances are shares of the window.
SPACING, _NARROWEST = 0.05, 3e-4
_EXTREME_DETAIL, _TIP_DETAIL = 50, 32
_LEAST_VERTICES = 48
_MOST_ROUNDS, _MOST_EFFORT = 30, 9000
_WIDEST_STRIDE = 0.7
_LADDER = np.array([0.28, 0.55, 0.78, 0.95, 1.15, 1.5])


class Sweep(SliceSet):
    def __init__(
        self, surface: DevianceSurface, across: Axis, along: Axis, covering: Floats | None = None
    ) -> None:
        super().__init__(surface, across, along, covering)
        self._tried: set[tuple[Chord, Slice]] = set()
        self._spacing = SPACING
        self._explore(self.seeds)
        self._refine()

    def _explore(self, seeds: Floats) -> None:
        """Spread coarse slices from the seeds, until the region ends or meets the search range."""
        across, probes = self.across, []
        if across.may_vanish:
            self._finder.probe([Probe(self._at(-np.inf), seed(p), seed(p)) for p in seeds])
            at_zero = np.array([s.optimum for s in self._at(-np.inf).chords])
            seeds = seeds[across.position(seeds) > -np.inf]
            if len(at_zero):
                seeds = np.vstack([seeds, self.surface.moved_off_zero(at_zero, across)])
                self._lowest_seed = across.position(seeds[-len(at_zero) :]).min()
        for point in seeds:
            probes += self._from([seed(point)], across.position(point[None]))
        steps = _LADDER * across.first_step() * np.sqrt(self.surface.threshold)
        middle = across.to_asinh(across.position(seeds[0]))
        probes += self._from([seed(seeds[0])], across.from_asinh(middle + np.r_[-steps, steps]))
        for _ in range(_MOST_ROUNDS // 3):
            if not probes:
                break
            self._finder.probe(probes)
            self._note_open_sides()
            probes = [*self._outward(), *self._across_wide_gaps()]

    def _outward(self) -> Iterator[Probe]:
        finite = [piece for piece in self.slices if piece.position > -np.inf]
        for side, sign in enumerate((-1, 1)):
            last, *inner = finite[::-sign]
            awaits_cut = self.x.is_open[side] and not self.x.is_cut[side]
            if not last.chords or last.position == self.x.limits[side] or awaits_cut:
                continue
            here = self.across.to_asinh(last.position)
            recent = abs(here - self.across.to_asinh(inner[:3][-1].position)) if inner else 1
            stride = min(max(recent / 2, self.across.first_step()), _WIDEST_STRIDE)
            steps = sign * stride * np.arange(1, 5)
            yield from self._from(last.chords, self.across.from_asinh(here + steps))

    def _across_wide_gaps(self) -> Iterator[Probe]:
        for left, right in pairwise(self.slices):
            low, high = self.across.to_asinh(np.array([left.position, right.position]))
            if 1.5 * _WIDEST_STRIDE < high - low < np.inf and left.chords + right.chords:
                parts = int(np.ceil((high - low) / _WIDEST_STRIDE))
                yield from self._between(left, right, np.arange(1, parts) / parts)

    def _refine(self) -> None:
        winners: list[BranchTrial] | None = None
        for _ in range(_MOST_ROUNDS):
            self._frame()
            is_spent = self.surface.effort > _MOST_EFFORT
            probes = [] if is_spent else [*self._outward(), *self._finer()]
            if probes:
                self._finder.probe(probes)
                continue
            vertices = sum(e.edge is Edge.THRESHOLD for piece in self.slices for e in piece.ends)
            if 0 < vertices < _LEAST_VERTICES and self._spacing > SPACING / 8:
                self._spacing /= 2
                continue
            if not self.surface.free_of([self.across, self.along]):
                return
            winners = self._finder.try_branches(
                list(branch_trials(self.slices, self.branches, winners))
            )
            if not winners or self.surface.effort > 1.5 * _MOST_EFFORT:
                break
        self._frame()

    def _finer(self) -> Iterator[Probe]:
        slices = self.slices
        gaps = list(pairwise(slices))
        joins = [(gap, segment) for gap, pair in enumerate(gaps) for segment in segments(*pair)]
        ends = [segment.ends for _, segment in joins]
        rises = self.y.distance([a.position for a, _ in ends], [b.position for _, b in ends])
        widths = self.x.distance(*zip(*((a.position, b.position) for a, b in gaps), strict=True))
        longest, narrowest = np.full(len(gaps), -1.0), np.full(len(gaps), 8 * _NARROWEST)
        extremes = self.y.low, self.y.high
        for (gap, segment), (a, b), rise in zip(joins, ends, rises.tolist(), strict=True):
            # Corners, where the threshold meets another kind of edge, are placed more finely.
            if a.edge is not b.edge:
                rise = max(rise, 4 * min(widths[gap], self._spacing))
            elif a.edge is Edge.THRESHOLD and (a.position in extremes or b.position in extremes):
                # The extremes are reported as numbers.
                rise *= _EXTREME_DETAIL
            if segment.is_cap or (a.edge is not b.edge and rise > 3 * SPACING):
                narrowest[gap] = _NARROWEST
            longest[gap] = max(longest[gap], rise)
        for gap, (left, right) in enumerate(gaps):
            width, rise = widths[gap], longest[gap]
            if rise < 0 or left.position == -np.inf:
                continue
            is_uneven = len(left.chords) != len(right.chords)
            is_apart = width > narrowest[gap] or (
                self.across.is_location and right.position - left.position > 1
            )
            jumps = not is_apart and rise > 3 * SPACING
            if is_uneven or jumps:
                yield from self._again(left, slices[gap + 1 : gap + 4], jumps)
                yield from self._again(right, slices[max(gap - 2, 0) : gap + 1], jumps)
            parts = np.ceil(max(rise, width * (_TIP_DETAIL if is_uneven else 1)) / self._spacing)
            if parts < 2 or not is_apart:
                continue
            parts = min(parts, 8)
            yield from self._between(left, right, self._shares(left, right, parts))

    def _shares(self, left: Slice, right: Slice, parts: float) -> Floats:
        """Even shares of a gap, or shares that crowd toward the tip if the region ends in it."""
        even = np.arange(1, parts) / parts
        low, high = np.sqrt(np.maximum([left.lowest, right.lowest], 0))
        tip = (np.sqrt(self.surface.threshold) - low) / (high - low)
        if bool(left.chords) == bool(right.chords) or not 0.02 < tip < 0.98:
            return even
        outside = float(bool(left.chords))
        inward = np.r_[even[:-1] ** 2, even[-1] ** 2, 0.002] * (1 - outside - tip)
        return tip + np.r_[inward, 0.03 * (outside - tip), 0.4 * (outside - tip)]

    def _again(self, source: Slice, targets: list[Slice], jumps: bool) -> Iterator[Probe]:
        """Try slices that disagree with a neighbour from that neighbour's points, once."""
        targets = [target for target in targets if target.position > -np.inf]
        for chord in source.chords:
            for target in targets:
                if (chord, target) in self._tried:
                    continue
                self._tried.add((chord, target))
                if len(target.chords) < len(source.chords):
                    yield Probe(target, chord, chord)
                elif jumps:
                    seeds = (seed(end.point) for end in chord.ends)
                    yield from (Probe(target, start, start) for start in seeds)
