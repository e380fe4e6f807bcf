"""Rows sorted by kind, for one data set or a batch of them: what the likelihood reads."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from weibull_core.arrays import Floats, Indices


@dataclass(frozen=True, eq=False)
class Block:
    """Rows of one kind. Every array is (data sets, rows); only intervals have an `upper`.

    A batch pads its shorter data sets with rows of count 0.
    """

    time: Floats
    count: Floats
    upper: Floats | None = None

    @classmethod
    def empty(cls) -> Block:
        return cls(np.empty((1, 0)), np.empty((1, 0)))

    @classmethod
    def merged(cls, time: Floats, count: Floats, upper: Floats | None = None) -> Block:
        """One data set's rows in order, with ties added up."""
        if not len(time):
            return cls.empty()
        order = np.argsort(time) if upper is None else np.lexsort((time, upper))
        time = time[order]
        differs = time[1:] != time[:-1]
        if upper is not None:
            upper = upper[order]
            differs |= upper[1:] != upper[:-1]
        first = np.flatnonzero(np.concatenate([[True], differs]))
        totals = np.add.reduceat(count[order], first)
        return cls(time[None, first], totals[None], None if upper is None else upper[None, first])

    @property
    def rows(self) -> int:
        return self.time.shape[1]

    def take(self, which: Indices | slice) -> Block:
        if not self.rows:
            return self
        upper = None if self.upper is None else self.upper[which]
        return Block(self.time[which], self.count[which], upper)


@dataclass(frozen=True, eq=False)
class Tally:
    """Exact failures, running units, failures within an interval, and late entries."""

    exact: Block = field(default_factory=Block.empty)
    running: Block = field(default_factory=Block.empty)
    interval: Block = field(default_factory=Block.empty)
    entered: Block = field(default_factory=Block.empty)

    @classmethod
    def of_rows(cls, lower: Floats, upper: Floats, count: Floats, entry: Floats) -> Tally:
        """The same tally whatever the order of the rows, and however their counts are split."""
        lower = np.maximum(lower, entry)
        informative = (count > 0) & ~((upper == np.inf) & (lower == entry))
        exact = informative & (lower == upper)
        running = informative & (upper == np.inf)
        interval = informative & ~exact & ~running
        late = informative & (entry > 0)
        return cls(
            Block.merged(lower[exact], count[exact]),
            Block.merged(lower[running], count[running]),
            Block.merged(lower[interval], count[interval], upper[interval]),
            Block.merged(entry[late], count[late]),
        )

    @property
    def blocks(self) -> tuple[Block, Block, Block, Block]:
        return self.exact, self.running, self.interval, self.entered

    @property
    def size(self) -> int:
        """The number of data sets."""
        return max(len(block.time) for block in self.blocks)

    @property
    def rows(self) -> int:
        return sum(block.rows for block in self.blocks)

    @property
    def failures(self) -> Floats:
        """The number of failures in each data set."""
        return self.exact.count.sum(axis=1) + self.interval.count.sum(axis=1)

    @property
    def first_failure(self) -> float:
        """The age by which some unit had certainly failed: a location must stay below it."""
        ends = (self.exact.time, self.exact.count), (self.interval.upper, self.interval.count)
        return min(float(t[count > 0].min(initial=np.inf)) for t, count in ends if t is not None)

    @property
    def last_alive(self) -> float:
        """The greatest age that some unit is known to have reached."""
        return max(float(b.time[b.count > 0].max(initial=0)) for b in self.blocks[:3])

    def take(self, which: Indices | slice) -> Tally:
        """Some of the data sets of a batch."""
        return Tally(*(block.take(which) for block in self.blocks))

    def to_rows(self, index: int = 0) -> tuple[Floats, Floats, Floats]:
        """Lower, upper and count of one data set of a batch that has no late entries."""
        parts = []
        for block, upper in (
            (self.exact, self.exact.time),
            (self.interval, self.interval.upper),
            (self.running, np.broadcast_to(np.inf, self.running.time.shape)),
        ):
            if block.rows and upper is not None:
                rows = np.stack([block.time[index], upper[index], block.count[index]])
                parts.append(rows[:, block.count[index] > 0])
        lower, upper, count = np.concatenate(parts, axis=1)
        return lower, upper, count
