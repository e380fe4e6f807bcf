"""Rows sorted by kind, for one data set or a batch of them: what the likelihood reads."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from weibull_core.arrays import Floats, Indices, Mask


@dataclass(frozen=True, eq=False)
class Rows:
    """Rows of one kind. Every array is (data sets, rows); only intervals have an `upper`.

    A batch pads its shorter data sets with rows of count 0. `design` has a last axis besides, for
    what a model needs of each row's mode or covariates.
    """

    time: Floats
    count: Floats
    upper: Floats | None = None
    design: Floats | None = None

    @classmethod
    def empty(cls) -> Rows:
        return cls(np.empty((1, 0)), np.empty((1, 0)))

    @classmethod
    def merged(
        cls, time: Floats, count: Floats, upper: Floats | None = None, design: Floats | None = None
    ) -> Rows:
        """One data set's rows in order, with ties added up."""
        if not len(time):
            return cls.empty()
        keys = [*(() if design is None else design.T), time, *(() if upper is None else [upper])]
        order = np.argsort(time) if len(keys) == 1 else np.lexsort(keys)
        differs = np.zeros(len(time), bool)
        differs[0] = True
        for key in keys:
            key = key[order]
            differs[1:] |= key[1:] != key[:-1]
        first = np.flatnonzero(differs)
        totals = np.add.reduceat(count[order], first)
        kept = np.newaxis, order[first]
        upper, design = (None if column is None else column[kept] for column in (upper, design))
        return cls(time[kept], totals[None], upper, design)

    @property
    def rows(self) -> int:
        return self.time.shape[1]

    def take(self, which: Any) -> Rows:
        """Some of the data sets, or with a pair of indices, some of their rows."""
        if not self.rows:
            return self
        columns = (self.upper, self.design)
        upper, design = (None if column is None else column[which] for column in columns)
        return Rows(self.time[which], self.count[which], upper, design)

    def alone(self, index: int) -> Rows:
        """One data set of a batch, as `merged` gives it."""
        if not self.rows:
            return self
        own = self.take((index, self.count[index] > 0))
        return Rows.merged(own.time, own.count, own.upper, own.design)


@dataclass(frozen=True, eq=False)
class Tally:
    """Exact failures, running units, failures within an interval, and late entries."""

    exact: Rows = field(default_factory=Rows.empty)
    running: Rows = field(default_factory=Rows.empty)
    interval: Rows = field(default_factory=Rows.empty)
    entered: Rows = field(default_factory=Rows.empty)

    @classmethod
    def of_rows(
        cls,
        lower: Floats,
        upper: Floats,
        count: Floats,
        entry: Floats,
        design: Floats | None = None,
        merge: bool = True,
    ) -> Tally:
        """The same tally whatever the order of the rows, and however their counts are split.

        Without `merge` the rows stay in their order, for a reader that is quicker than the sort.
        """
        lower = np.maximum(lower, entry)
        informative = (count > 0) & ~((upper == np.inf) & (lower == entry))
        exact = informative & (lower == upper)
        running = informative & (upper == np.inf)
        interval = informative & ~exact & ~running
        late = informative & (entry > 0)

        def merged(rows: Mask, time: Floats, end: Floats | None = None) -> Rows:
            if not len(places := rows.nonzero()[0]):
                return Rows.empty()
            at = places if merge else places[None]
            rest = (None if column is None else column.take(at, 0) for column in (end, design))
            return (Rows.merged if merge else Rows)(time[at], count[at], *rest)

        return cls(
            merged(exact, lower),
            merged(running, lower),
            merged(interval, lower, upper),
            merged(late, entry),
        )

    @classmethod
    def side_by_side(
        cls, parts: Sequence[Tally], included: Mask | None = None, designs: Floats | None = None
    ) -> Tally:
        """Batches of one size, joined so that each data set has the rows of all.

        `included` and `designs` are by part and data set. A part left out counts for nothing.
        """

        def joined(blocks: Sequence[Rows]) -> Rows:
            if not (some := [block for block in blocks if block.rows]):
                return Rows.empty()
            part = np.repeat(np.arange(len(blocks)), [block.rows for block in blocks])
            uppers = [block.upper for block in some if block.upper is not None]
            count = np.hstack([block.count for block in some])
            return Rows(
                np.hstack([block.time for block in some]),
                count if included is None else count * included[part].T,
                np.hstack(uppers) if uppers else None,
                None if designs is None else designs[part].swapaxes(0, 1),
            )

        return cls(*map(joined, zip(*(part.kinds for part in parts), strict=True)))

    @property
    def kinds(self) -> tuple[Rows, Rows, Rows, Rows]:
        return self.exact, self.running, self.interval, self.entered

    @property
    def size(self) -> int:
        """The number of data sets."""
        return max(len(kind.time) for kind in self.kinds)

    @property
    def rows(self) -> int:
        return sum(kind.rows for kind in self.kinds)

    @property
    def has_design(self) -> bool:
        return all(kind.design is not None for kind in self.kinds if kind.rows)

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
        return max(float(b.time[b.count > 0].max(initial=0)) for b in self.kinds[:3])

    def take(self, which: Indices | slice) -> Tally:
        """Some of the data sets of a batch."""
        return Tally(*(kind.take(which) for kind in self.kinds))

    def alone(self, index: int) -> Tally:
        """One data set of a batch, sorted and without its padding."""
        return Tally(*(kind.alone(index) for kind in self.kinds))

    def to_rows(self, index: int = 0) -> tuple[Floats, Floats, Floats]:
        """Lower, upper and count of one data set of a batch that has no late entries."""
        parts = []
        for kind, upper in (
            (self.exact, self.exact.time),
            (self.interval, self.interval.upper),
            (self.running, np.broadcast_to(np.inf, self.running.time.shape)),
        ):
            if kind.rows and upper is not None:
                rows = np.stack([kind.time[index], upper[index], kind.count[index]])
                parts.append(rows[:, kind.count[index] > 0])
        lower, upper, count = np.concatenate(parts, axis=1)
        return lower, upper, count
