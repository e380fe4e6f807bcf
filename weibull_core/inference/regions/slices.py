"""A region as slices across one axis, and how their ends join into an outline."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.inference.regions.walk import End


@dataclass(eq=False)
class Stretch:
    """An interval of a slice that lies in the region. `core` is the best point found in it."""

    core: Floats
    deviance: float
    ends: list[End]

    def holds(self, position: float) -> bool:
        return self.ends[0].position <= position <= self.ends[1].position


@dataclass(eq=False)
class Slice:
    position: float
    stretches: list[Stretch] = field(default_factory=list)
    lowest: float = np.inf
    """The least deviance found, inside the region or not."""

    @property
    def ends(self) -> list[End]:
        return [end for stretch in self.stretches for end in stretch.ends]

    def merge(self) -> None:
        """Put the stretches in order, and join those that overlap."""
        kept: list[Stretch] = []
        for stretch in sorted(self.stretches, key=lambda s: s.ends[0].position):
            if not kept or not kept[-1].holds(stretch.ends[0].position):
                kept.append(stretch)
                continue
            last = kept[-1]
            last.ends[1] = max(last.ends[1], stretch.ends[1], key=lambda end: end.position)
            if stretch.deviance < last.deviance:
                last.core, last.deviance = stretch.core, stretch.deviance
        self.stretches = kept


class Link(NamedTuple):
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
            self.first.stretches[self.first_end // 2].ends[self.first_end % 2],
            self.second.stretches[self.second_end // 2].ends[self.second_end % 2],
        )


def links(left: Slice, right: Slice) -> list[Link]:
    """Join the ends of neighbours in order. Spare ends pair off where a piece or a notch stops."""
    many, few = sorted((left, right), key=lambda s: -len(s.stretches))
    kept, caps = list(range(2 * len(many.stretches))), []
    if len(many.stretches) > len(few.stretches):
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
            caps.append(Link(many, kept[best], many, kept[best + 1]))
            kept = options[best]
    return caps + [Link(many, end, few, other) for other, end in enumerate(kept)]


class Step(NamedTuple):
    """A link as an outline passes along it. `beyond` is the slice that a cap faces."""

    start: End
    link: Link
    beyond: Slice


def outlines(slices: list[Slice]) -> Iterator[list[Step]]:
    """The closed loops around the region. The first and last slices must be empty."""
    joined: dict[tuple[Slice, int], list[tuple[Link, Slice]]] = {}
    for left, right in pairwise(slices):
        for link in links(left, right):
            entry = link, right if link.first is left else left
            for key in (link[:2], link[2:]):
                joined.setdefault(key, []).append(entry)
    while joined:
        key, loop, arrived_by = next(iter(joined)), [], None
        while key in joined:
            arrived_by = next(entry for entry in joined.pop(key) if entry is not arrived_by)
            link, beyond = arrived_by
            forward = link[:2] == key
            loop.append(Step(link.ends[not forward], link, beyond))
            key = link[2:] if forward else link[:2]
        yield loop
