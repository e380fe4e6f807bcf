"""The levels of a test: each distinct combination of the values of some covariates."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

import numpy as np

from weibull_core.arrays import Counts, Indices
from weibull_core.data.life_data import LifeData
from weibull_core.errors import DataError


class Levels:
    """In sorted order. `of_row` numbers each row's level, and `table` has each level's values."""

    def __init__(self, data: LifeData, columns: Sequence[str]) -> None:
        assert data.covariates is not None
        self.data, frame = data, data.covariates[list(columns)]
        numbered = frame.groupby(list(columns), dropna=False).ngroup()
        self.of_row: Indices = np.asarray(numbered, dtype=np.intp)
        self.first_row: Indices = np.unique(self.of_row, return_index=True)[1]
        self.table = frame.take(self.first_row).reset_index(drop=True)

    def __len__(self) -> int:
        return len(self.table)

    @cached_property
    def units(self) -> Counts:
        return np.bincount(self.of_row, self.data.count).astype(np.int64)

    @cached_property
    def failures(self) -> Counts:
        return np.bincount(self.of_row, self.data.count * ~self.data.is_running).astype(np.int64)

    def condition(self, level: int) -> dict[str, float | str]:
        return {name: self.table[name].to_numpy().item(level) for name in self.table.columns}

    def rows(self, level: int) -> LifeData:
        return self.data.select(self.of_row == level)


def without_levels(data: LifeData, levels: Iterable[Mapping[str, float | str]]) -> LifeData:
    """The rows that are at none of these conditions."""
    dropped = np.zeros(len(data), bool)
    for level in levels:
        assert data.covariates is not None
        dropped |= np.all([data.covariates[name] == at for name, at in level.items()], axis=0)
    if not data.count[~dropped].any():
        raise DataError("Every level is left out. Keep at least two.")
    return data.select(~dropped) if dropped.any() else data
