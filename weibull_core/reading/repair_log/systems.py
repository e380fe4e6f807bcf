"""Which rows of a table belong to one system."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from weibull_core.arrays import Counts, Floats, Indices, Mask
from weibull_core.reading.table import Column


class Systems:
    """`codes` gives each row's place in `names`. With no column, all rows are one system's."""

    def __init__(self, column: Column | None, rows: int) -> None:
        self.codes: Indices = np.zeros(rows, np.intp)
        self.names = ["1"]
        if column is not None:
            codes, labels = column.encoded
            usual: dict[str, int] = {}
            # "Pump 7" and "PUMP 7" are one pump, but "a" and "A" may be two.
            same = [
                usual.setdefault(label.casefold() if len(label) > 2 else label, place)
                for place, label in enumerate(labels)
            ]
            kept, merged = np.unique(same, return_inverse=True)
            self.codes, self.names = merged[codes], [labels[place] for place in kept]

    def __len__(self) -> int:
        return len(self.names)

    @cached_property
    def order(self) -> Indices:
        """The rows, system by system and otherwise as in the file."""
        return np.argsort(self.codes, kind="stable")

    @cached_property
    def within(self) -> Mask:
        """For each step along `order`, whether it stays with one system."""
        return np.asarray(np.diff(self.codes[self.order]) == 0)

    @cached_property
    def is_last_row(self) -> Mask:
        found = np.zeros(len(self.codes), bool)
        found[self.order[np.append(~self.within, True)]] = True
        return found

    def count(self, rows: Mask) -> Counts:
        return np.bincount(self.codes[rows], minlength=len(self))

    def greatest(self, values: Floats, rows: Mask | bool = True) -> Floats:
        """NaN for a system with no value among these rows."""
        found = np.full(len(self), -np.inf)
        np.maximum.at(found, self.codes, np.where(rows & ~np.isnan(values), values, -np.inf))
        return np.where(found > -np.inf, found, np.nan)

    def least(self, values: Floats, rows: Mask | bool = True) -> Floats:
        return -self.greatest(-values, rows)

    def differs(self, values: Floats) -> Mask:
        """The rows whose value is not the least of their system's."""
        return np.asarray(values > self.least(values)[self.codes])

    def share_one_value(self, column: Column) -> bool:
        """Whether nine systems in ten have one value in a column, blanks aside."""
        codes = np.where(column.empty, np.nan, column.encoded[0])
        varied = np.count_nonzero(self.count(self.differs(codes)))
        return bool(varied <= np.count_nonzero(self.count(~column.empty) > 1) / 10)

    def steps(self, values: Floats) -> Floats:
        """The change from each row of a system to its next."""
        return np.diff(values[self.order])[self.within]
