"""Fill in slices: find the chords in them, and test their ends against other branches."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.inference.regions.axis import Axis, Edge
from weibull_core.inference.regions.deviance import DevianceSurface, Optima, WarmStart, beyond
from weibull_core.inference.regions.edges import EdgeGuess, End, find_edges
from weibull_core.inference.regions.slices import Chord, Slice

_BRANCH_GAIN = 0.008
_BRANCH_ITERATIONS = 12
# In slices: how often each far-off branch is tried, and how far one that wins is carried.
_BRANCH_STRIDE, _WINNER_REACH = 8, 12


class Probe(NamedTuple):
    """Look in a slice for the chord that lies `share` of the way between two known ones."""

    target: Slice
    first: Chord
    second: Chord
    share: float = 0.0


class BranchTrial(NamedTuple):
    """Test whether a climb from `branch` gets past one end of a chord."""

    target: Slice
    chord: Chord
    side: int
    branch: Floats


def seed(point: Floats) -> Chord:
    """A point to start from, where no chord is known."""
    return Chord(point, np.inf, [End(point, np.nan, np.nan, Edge.UNKNOWN)] * 2)


class ChordFinder:
    """Slices hold `across`, and chords run `along`, within `limits`."""

    def __init__(
        self, surface: DevianceSurface, across: Axis, along: Axis, limits: list[float]
    ) -> None:
        self.surface, self.across, self.along, self.limits = surface, across, along, limits

    def probe(self, probes: Sequence[Probe]) -> None:
        positions = np.array([probe.target.position for probe in probes])
        known = WarmStart(
            np.array([probe.first.optimum for probe in probes]),
            np.array([probe.second.optimum for probe in probes]),
            np.array([probe.share for probe in probes]),
        )
        optima, deviance, _ = best_along(
            self.surface, self.along, self.limits, known, {self.across: positions}
        )
        middles, fresh = self.along.position(optima), []
        taken: dict[Slice, list[int]] = {}
        for row in np.argsort(deviance, kind="stable").tolist():
            target, middle = probes[row].target, middles[row]
            target.lowest = min(target.lowest, deviance[row])
            others = taken.setdefault(target, [])
            repeats = any(deviance[row] - deviance[other] < 1e-3 for other in others)
            is_known = repeats or any(chord.holds(middle) for chord in target.chords)
            if deviance[row] < self.surface.threshold and not is_known:
                others.append(row)
                fresh.append(row)
        if not fresh:
            return
        chosen = [probes[row] for row in fresh]
        ends = find_edges(
            self.surface,
            self.along,
            self.limits,
            {self.across: positions[fresh].repeat(2)},
            optima[fresh].repeat(2, axis=0),
            np.tile([0, 1], len(fresh)),
            _edge_guess(chosen, middles[fresh]),
        )
        for number, (row, probe) in enumerate(zip(fresh, chosen, strict=True)):
            both = ends[2 * number : 2 * number + 2]
            probe.target.chords.append(Chord(optima[row], deviance[row], both))
            probe.target.merge()

    def try_branches(self, trials: Sequence[BranchTrial]) -> list[BranchTrial]:
        """Move the ends that a branch gets past. Gives the winners, each with its new end point."""
        if not trials:
            return []
        across = np.array([c.target.position for c in trials])
        along = np.array([c.chord.ends[c.side].position for c in trials])
        branches = WarmStart.at(np.array([c.branch for c in trials]))
        points, deviance, _ = self.surface.climb(
            branches, {self.across: across, self.along: along}, iterations=_BRANCH_ITERATIONS
        )
        best: dict[tuple[Chord, int], int] = {}
        for row in np.argsort(deviance, kind="stable").tolist():
            _, chord, side, _ = trials[row]
            if deviance[row] < chord.ends[side].deviance - _BRANCH_GAIN:
                best.setdefault((chord, side), row)
        rows = list(best.values())
        if not rows:
            return []
        sides = np.array([trials[row].side for row in rows])
        held = {self.across: across[rows]}
        ends = find_edges(self.surface, self.along, self.limits, held, points[rows], sides)
        for (chord, side), end in zip(best, ends, strict=True):
            chord.ends[side] = end
        for row in rows:
            trials[row].target.merge()
        return [trials[r]._replace(branch=e.point) for r, e in zip(rows, ends, strict=True)]


def best_along(
    surface: DevianceSurface,
    axis: Axis,
    limits: Sequence[float],
    known: WarmStart,
    held: dict[Axis, Floats],
) -> Optima:
    """The best point along an axis, within its limits, with some other axes held."""
    found = surface.climb(known, held, within=(axis, limits))
    position = axis.position(found.points)
    rows = np.flatnonzero(beyond(position, limits))
    if len(rows):
        low, high = limits
        there = {a: p[rows] for a, p in held.items()} | {axis: np.clip(position[rows], low, high)}
        was = axis.position(known.first[rows])
        share = np.nan_to_num((there[axis] - was) / (position[rows] - was))
        again = surface.climb(WarmStart(known.first[rows], found.points[rows], share), there)
        for whole, part in zip(found, again, strict=True):
            whole[rows] = part
    return found


def _edge_guess(probes: Sequence[Probe], middles: Floats) -> EdgeGuess:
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
    return EdgeGuess(
        np.where(np.isfinite(expected), expected, np.nan), WarmStart(start, stop, share)
    )


def branch_trials(
    slices: list[Slice], branches: Floats, winners: list[BranchTrial] | None
) -> Iterator[BranchTrial]:
    """Ends against their neighbours and some `branches`; later, against the nearest that won."""
    filled = [piece for piece in slices if piece.chords]
    numbers = {piece: number for number, piece in enumerate(filled)}
    for number, piece in enumerate(filled):
        for chord, side in product(piece.chords, (0, 1)):
            end = chord.ends[side]
            if end.edge not in (Edge.THRESHOLD, Edge.UNKNOWN):
                continue
            if winners is None:
                near = (filled[i] for i in (number - 1, number + 1) if 0 <= i < len(filled))
                starts = [_nearest(other, side, end).point for other in near]
                starts += list(branches[number % _BRANCH_STRIDE :: _BRANCH_STRIDE])
            else:
                won = {
                    abs(numbers[winner.target] - number): winner.branch
                    for winner in winners
                    if winner.side == side and winner.target in numbers
                }
                starts = [won[min(won)]] if 0 < min(won, default=0) <= _WINNER_REACH else []
            yield from (BranchTrial(piece, chord, side, start) for start in starts)


def _nearest(piece: Slice, side: int, end: End) -> End:
    ends = (chord.ends[side] for chord in piece.chords)
    return min(ends, key=lambda other: abs(other.position - end.position))
