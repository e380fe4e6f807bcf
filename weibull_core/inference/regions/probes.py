"""Fill in slices: find the stretches in them, and test their ends against other branches."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.inference.regions.axis import Axis, Edge
from weibull_core.inference.regions.slices import Slice, Stretch
from weibull_core.inference.regions.terrain import Between, Heights, Terrain, beyond
from weibull_core.inference.regions.walk import End, Hint, walk

_RIVAL_GAIN = 0.008
_RIVAL_ITERATIONS = 12
# In slices: how often each far-off rival is tried, and how far one that wins is carried.
_RIVAL_STRIDE, _WINNER_REACH = 8, 12


class Probe(NamedTuple):
    """Look in a slice for the stretch that lies `share` of the way between two known ones."""

    target: Slice
    first: Stretch
    second: Stretch
    share: float = 0.0


class Challenge(NamedTuple):
    """Test whether a climb from `rival` gets past one end of a stretch."""

    target: Slice
    stretch: Stretch
    side: int
    rival: Floats


def seed(point: Floats) -> Stretch:
    """A point to start from, where no stretch is known."""
    return Stretch(point, np.inf, [End(point, np.nan, np.nan, Edge.UNKNOWN)] * 2)


class Prober:
    """Slices hold `across`, and stretches run `along`, within `limits`."""

    def __init__(self, terrain: Terrain, across: Axis, along: Axis, limits: list[float]) -> None:
        self.terrain, self.across, self.along, self.limits = terrain, across, along, limits

    def probe(self, probes: Sequence[Probe]) -> None:
        positions = np.array([probe.target.position for probe in probes])
        known = Between(
            np.array([probe.first.core for probe in probes]),
            np.array([probe.second.core for probe in probes]),
            np.array([probe.share for probe in probes]),
        )
        cores, deviance, _ = crest(
            self.terrain, self.along, self.limits, known, {self.across: positions}
        )
        middles, fresh = self.along.position(cores), []
        taken: dict[Slice, list[int]] = {}
        for row in np.argsort(deviance, kind="stable").tolist():
            target, middle = probes[row].target, middles[row]
            target.lowest = min(target.lowest, deviance[row])
            others = taken.setdefault(target, [])
            repeats = any(deviance[row] - deviance[other] < 1e-3 for other in others)
            is_known = repeats or any(stretch.holds(middle) for stretch in target.stretches)
            if deviance[row] < self.terrain.threshold and not is_known:
                others.append(row)
                fresh.append(row)
        if not fresh:
            return
        chosen = [probes[row] for row in fresh]
        ends = walk(
            self.terrain,
            self.along,
            self.limits,
            {self.across: positions[fresh].repeat(2)},
            cores[fresh].repeat(2, axis=0),
            np.tile([0, 1], len(fresh)),
            _hint(chosen, middles[fresh]),
        )
        for number, (row, probe) in enumerate(zip(fresh, chosen, strict=True)):
            both = ends[2 * number : 2 * number + 2]
            probe.target.stretches.append(Stretch(cores[row], deviance[row], both))
            probe.target.merge()

    def challenge(self, contests: Sequence[Challenge]) -> list[Challenge]:
        """Move the ends that a rival gets past. Gives the winners, each with its new end point."""
        if not contests:
            return []
        across = np.array([c.target.position for c in contests])
        along = np.array([c.stretch.ends[c.side].position for c in contests])
        rivals = Between.at(np.array([c.rival for c in contests]))
        points, deviance, _ = self.terrain.climb(
            rivals, {self.across: across, self.along: along}, iterations=_RIVAL_ITERATIONS
        )
        best: dict[tuple[Stretch, int], int] = {}
        for row in np.argsort(deviance, kind="stable").tolist():
            _, stretch, side, _ = contests[row]
            if deviance[row] < stretch.ends[side].deviance - _RIVAL_GAIN:
                best.setdefault((stretch, side), row)
        rows = list(best.values())
        if not rows:
            return []
        sides = np.array([contests[row].side for row in rows])
        held = {self.across: across[rows]}
        ends = walk(self.terrain, self.along, self.limits, held, points[rows], sides)
        for (stretch, side), end in zip(best, ends, strict=True):
            stretch.ends[side] = end
        for row in rows:
            contests[row].target.merge()
        return [contests[r]._replace(rival=e.point) for r, e in zip(rows, ends, strict=True)]


def crest(
    terrain: Terrain, axis: Axis, limits: Sequence[float], known: Between, held: dict[Axis, Floats]
) -> Heights:
    """The best point along an axis, within its limits, with some other axes held."""
    found = terrain.climb(known, held, fence=(axis, limits))
    position = axis.position(found.points)
    rows = np.flatnonzero(beyond(position, limits))
    if len(rows):
        low, high = limits
        there = {a: p[rows] for a, p in held.items()} | {axis: np.clip(position[rows], low, high)}
        was = axis.position(known.first[rows])
        share = np.nan_to_num((there[axis] - was) / (position[rows] - was))
        again = terrain.climb(Between(known.first[rows], found.points[rows], share), there)
        for whole, part in zip(found, again, strict=True):
            whole[rows] = part
    return found


def _hint(probes: Sequence[Probe], middles: Floats) -> Hint:
    first = [end for probe in probes for end in probe.first.ends]
    second = [end for probe in probes for end in probe.second.ends]
    share = np.repeat([probe.share for probe in probes], 2)
    one, other = (np.array([end.position for end in ends]) for ends in (first, second))
    between = one + share * (other - one)
    expected = np.where(np.isfinite(between), between, np.fmax(one, other)).reshape(-1, 2)
    # A thin ridge that curves away from the line between its neighbours still keeps its width.
    missed = (middles < expected[:, 0]) | (middles > expected[:, 1])
    centred = middles[:, None] + np.diff(expected) * [-0.5, 0.5]
    expected = np.where(missed[:, None], centred, expected).ravel()
    start, stop = (np.array([end.point for end in ends]) for ends in (first, second))
    return Hint(np.where(np.isfinite(expected), expected, np.nan), Between(start, stop, share))


def challenges(
    slices: list[Slice], rivals: Floats, winners: list[Challenge] | None
) -> Iterator[Challenge]:
    """Ends against their neighbours and some `rivals`; later, against the nearest that won."""
    filled = [piece for piece in slices if piece.stretches]
    numbers = {piece: number for number, piece in enumerate(filled)}
    for number, piece in enumerate(filled):
        for stretch, side in product(piece.stretches, (0, 1)):
            end = stretch.ends[side]
            if end.edge not in (Edge.THRESHOLD, Edge.UNKNOWN):
                continue
            if winners is None:
                near = (filled[i] for i in (number - 1, number + 1) if 0 <= i < len(filled))
                starts = [_nearest(other, side, end).point for other in near]
                starts += list(rivals[number % _RIVAL_STRIDE :: _RIVAL_STRIDE])
            else:
                won = {
                    abs(numbers[winner.target] - number): winner.rival
                    for winner in winners
                    if winner.side == side and winner.target in numbers
                }
                starts = [won[min(won)]] if 0 < min(won, default=0) <= _WINNER_REACH else []
            yield from (Challenge(piece, stretch, side, start) for start in starts)


def _nearest(piece: Slice, side: int, end: End) -> End:
    ends = (stretch.ends[side] for stretch in piece.stretches)
    return min(ends, key=lambda other: abs(other.position - end.position))
