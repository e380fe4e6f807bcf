"""Rows sorted by kind, for one data set or a batch of them: what the likelihood reads."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from weibull_core.arrays import Floats, Indices


@dataclass(frozen=True, eq=False)
class Rows:
    """Rows of one kind. Every array is (data sets, rows); only intervals have an `upper`.

    A batch pads its shorter data sets with rows of count 0.
    """

    time: Floats
    count: Floats
    upper: Floats | None = None

    @classmethod
    def empty(cls) -> Rows:
        return cls(np.empty((1, 0)), np.empty((1, 0)))

    @classmethod
    def merged(cls, time: Floats, count: Floats, upper: Floats | None = None) -> Rows:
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

    def take(self, which: Indices | slice) -> Rows:
        if not self.rows:
            return self
        upper = None if self.upper is None else self.upper[which]
        return Rows(self.time[which], self.count[which], upper)


@dataclass(frozen=True, eq=False)
class Tally:
    """Exact failures, running units, failures within an interval, and late entries."""

    exact: Rows = field(default_factory=Rows.empty)
    running: Rows = field(default_factory=Rows.empty)
    interval: Rows = field(default_factory=Rows.empty)
    entered: Rows = field(default_factory=Rows.empty)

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
            Rows.merged(lower[exact], count[exact]),
            Rows.merged(lower[running], count[running]),
            Rows.merged(lower[interval], count[interval], upper[interval]),
            Rows.merged(entry[late], count[late]),
        )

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
