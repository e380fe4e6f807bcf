"""A region as slices across one axis, and how their ends join into an outline."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.inference.regions.edges import End


@dataclass(eq=False)
class Chord:
    """An interval of a slice that lies in the region. `optimum` is the best point found in it."""

    optimum: Floats
    deviance: float
    ends: list[End]

    def holds(self, position: float) -> bool:
        return self.ends[0].position <= position <= self.ends[1].position


@dataclass(eq=False)
class Slice:
    position: float
    chords: list[Chord] = field(default_factory=list)
    lowest: float = np.inf
    """The least deviance found, inside the region or not."""

    @property
    def ends(self) -> list[End]:
        return [end for chord in self.chords for end in chord.ends]

    def merge(self) -> None:
        """Put the chords in order, and join those that overlap."""
        kept: list[Chord] = []
        for chord in sorted(self.chords, key=lambda s: s.ends[0].position):
            if not kept or not kept[-1].holds(chord.ends[0].position):
                kept.append(chord)
                continue
            last = kept[-1]
            last.ends[1] = max(last.ends[1], chord.ends[1], key=lambda end: end.position)
            if chord.deviance < last.deviance:
                last.optimum, last.deviance = chord.optimum, chord.deviance
        self.chords = kept


class Segment(NamedTuple):
    """A piece of the outline: from an end of one slice to an end of the next, or of itself."""

    first: Slice
    first_end: int
    second: Slice
    second_end: int

    @property
    def is_cap(self) -> bool:
        return self.first is self.second

    @property
    def ends(self) -> tuple[End, End]:
        return (
            self.first.chords[self.first_end // 2].ends[self.first_end % 2],
            self.second.chords[self.second_end // 2].ends[self.second_end % 2],
        )


def segments(left: Slice, right: Slice) -> list[Segment]:
    """Join the ends of neighbours in order. Spare ends pair off where a piece or a notch stops."""
    many, few = sorted((left, right), key=lambda s: -len(s.chords))
    kept, caps = list(range(2 * len(many.chords))), []
    if len(many.chords) > len(few.chords):
        here, there = (
            np.nan_to_num([e.position for e in s.ends], neginf=-1e7) for s in (many, few)
        )
        while len(kept) > len(there):
            options = [kept[:i] + kept[i + 2 :] for i in range(len(kept) - 1)]
            misfit = [
                np.abs(here[option, None] - there).min(axis=1, initial=1e9).sum()
                for option in options
            ]
            best = int(np.argmin(misfit))
            caps.append(Segment(many, kept[best], many, kept[best + 1]))
            kept = options[best]
    return caps + [Segment(many, end, few, other) for other, end in enumerate(kept)]


class DirectedSegment(NamedTuple):
    """A segment as an outline passes along it. `beyond` is the slice that a cap faces."""

    start: End
    segment: Segment
    beyond: Slice


def outlines(slices: list[Slice]) -> Iterator[list[DirectedSegment]]:
    """The closed loops around the region. The first and last slices must be empty."""
    joined: dict[tuple[Slice, int], list[tuple[Segment, Slice]]] = {}
    for left, right in pairwise(slices):
        for segment in segments(left, right):
            entry = segment, right if segment.first is left else left
            for key in (segment[:2], segment[2:]):
                joined.setdefault(key, []).append(entry)
    while joined:
        key, loop, arrived_by = next(iter(joined)), [], None
        while key in joined:
            arrived_by = next(entry for entry in joined.pop(key) if entry is not arrived_by)
            segment, beyond = arrived_by
            forward = segment[:2] == key
            loop.append(DirectedSegment(segment.ends[not forward], segment, beyond))
            key = segment[2:] if forward else segment[:2]
        yield loop
