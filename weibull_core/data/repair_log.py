"""Repeated repairs to the same systems: the one kind of data that is not lifetimes."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from weibull_core import formatting
from weibull_core.arrays import Counts, Floats, Indices, Mask, read_only
from weibull_core.data import checks
from weibull_core.data.columns import Labels
from weibull_core.display import Displayed, Table
from weibull_core.errors import DataError


@dataclass(frozen=True, eq=False, init=False, repr=False)
class RepairLog(Displayed):
    """Systems, each watched from its `entry` age to its `end` age, and their repairs.

    `end`, `entry`, `names` and `group` have a value for each system. `system` (a position in
    those), `age`, `count` and `cost` have one for each age at which a system was repaired, in
    order of system and age. `cost` is that of all the row's repairs together.
    """

    system: Indices
    age: Floats
    end: Floats
    count: Counts
    cost: Floats | None
    entry: Floats
    names: Labels
    group: Labels | None
    unit: str
    cost_name: str

    def __init__(
        self,
        system: ArrayLike,
        age: ArrayLike,
        end: ArrayLike,
        count: ArrayLike = 1,
        cost: ArrayLike | None = None,
        *,
        entry: ArrayLike = 0,
        names: ArrayLike | None = None,
        group: ArrayLike | None = None,
        unit: str = "",
        cost_name: str = "Cost",
    ) -> None:
        ends = _amounts(end, "end ages")
        entries = _amounts(entry, "entry ages", len(ends))
        checks.refuse(entries > ends, entries, "watching begins after it ends. Correct the ages.")
        if not (ends > entries).any():
            raise DataError("No system was watched for any time. Give the age at which each ends.")
        ages = _amounts(age, "ages")
        owners = checks.whole_counts(system, "systems", len(ages))
        checks.refuse(owners >= len(ends), ages, "the system has no end age. Give one for each.")
        unwatched = (ages < entries[owners]) | (ages > ends[owners])
        checks.refuse(unwatched, ages, "the system was not watched at this age. Correct it.")
        counts = checks.whole_counts(count, "counts", len(ages))
        costs = None if cost is None else _amounts(cost, "costs", len(ages))

        order = np.lexsort((ages, owners))
        order = order[counts[order] > 0]
        owners, ages = owners[order], ages[order]
        first = np.flatnonzero((np.diff(owners, prepend=-1) != 0) | (np.diff(ages, prepend=0) != 0))
        self.__dict__.update(
            system=read_only(owners[first]),
            age=read_only(ages[first]),
            end=read_only(ends),
            count=read_only(np.add.reduceat(counts[order], first)),
            cost=None if costs is None else read_only(np.add.reduceat(costs[order], first)),
            entry=read_only(entries),
            names=_labels(np.arange(len(ends)) + 1 if names is None else names, len(ends)),
            group=None if group is None else _labels(group, len(ends)),
            unit=unit,
            cost_name=cost_name,
        )

    @property
    def systems(self) -> int:
        return len(self.end)

    @cached_property
    def events(self) -> int:
        """The number of repairs."""
        return int(self.count.sum())

    @cached_property
    def is_first(self) -> Mask:
        """The row of each repaired system's first repair."""
        return read_only(np.diff(self.system, prepend=-1) != 0)

    @cached_property
    def is_last(self) -> Mask:
        return read_only(np.diff(self.system, append=-1) != 0)

    @cached_property
    def ends_at_repairs(self) -> bool:
        """Whether watching stopped at each system's last repair, and not at an age of its own."""
        last = self.is_last
        return bool(self.events and (self.age[last] == self.end[self.system[last]]).all())

    @cached_property
    def age_step(self) -> float:
        """The step to which the ages of repairs were rounded, such as a whole month; or 0."""
        ages = np.unique(np.append(self.age, 0.0))
        if len(ages) < 3:
            return 0.0
        if (ages % 1 == 0).all() and ages[-1] < 2**53:
            return float(np.gcd.reduce(ages.astype(np.int64)))
        step = np.diff(ages).min()
        is_grid = step > 1e-6 * ages[-1] and np.allclose(ages / step, np.rint(ages / step), 0, 1e-4)
        return float(step) if is_grid else 0.0

    @cached_property
    def digest(self) -> str:
        """SHA-256 of the numbers, as little-endian doubles, one column after another."""
        hashed = hashlib.sha256()
        for column in (self.entry, self.end, self.system, self.age, self.count, self.cost):
            hashed.update(b"" if column is None else column.astype("<f8").tobytes())
        return hashed.hexdigest()

    def by_system(self, values: ArrayLike) -> Floats:
        """The sum over each system's rows."""
        return np.bincount(self.system, np.asarray(values, float), self.systems).astype(float)

    def amounts(self, cost: bool) -> Floats:
        """What each row adds: its number of repairs, or their cost."""
        if not cost:
            return self.count.astype(float)
        if self.cost is None:
            raise DataError("The log has no costs. Choose a cost column, or count the repairs.")
        return self.cost

    def select(self, systems: Mask) -> RepairLog:
        rows = systems[self.system]
        return RepairLog(
            (np.cumsum(systems) - 1)[self.system[rows]],
            self.age[rows],
            self.end[systems],
            self.count[rows],
            None if self.cost is None else self.cost[rows],
            entry=self.entry[systems],
            names=self.names[systems],
            group=None if self.group is None else self.group[systems],
            unit=self.unit,
            cost_name=self.cost_name,
        )

    @cached_property
    def groups(self) -> tuple[str, ...]:
        """The groups that were watched for some time, in order of first appearance."""
        if self.group is None:
            return ()
        return tuple(pd.unique(self.group[self.end > self.entry]))

    def by_group(self) -> dict[str, RepairLog]:
        if self.group is None:
            raise DataError("The log has no groups. Choose a group column first.")
        return {label: self.select(self.group == label) for label in self.groups}

    def to_frame(self) -> pd.DataFrame:
        """A row for each system."""
        columns = {
            "system": self.names,
            "group": self.group,
            "entry": self.entry if self.entry.any() else None,
            "end": self.end,
            "repairs": self.by_system(self.count).astype(np.int64),
            "cost": None if self.cost is None else self.by_system(self.cost),
        }
        return pd.DataFrame({name: held for name, held in columns.items() if held is not None})

    def to_rows(self) -> pd.DataFrame:
        """As people keep a log: a row for each late start, each repair and each end."""
        late, everyone = np.flatnonzero(self.entry), np.arange(self.systems)
        system = np.concatenate([late, self.system, everyone])
        sizes = [len(late), len(self.age), self.systems]
        around = len(late), self.systems
        columns = {
            "system": self.names[system],
            "age": np.concatenate([self.entry[late], self.age, self.end]),
            "event": np.array(["Start", "Repair", "End"], object).repeat(sizes),
            "count": np.pad(self.count, around),
            "cost": None if self.cost is None else np.pad(self.cost, around),
            "group": None if self.group is None else self.group[system],
        }
        frame = pd.DataFrame({name: held for name, held in columns.items() if held is not None})
        return frame.take(np.argsort(system, kind="stable")).reset_index(drop=True)

    def describe(self) -> str:
        """For example: 41 systems, 48 repairs."""
        systems = formatting.counted(self.systems, "system")
        return f"{systems}, {formatting.counted(self.events, 'repair')}"

    def _headline(self) -> str:
        return self.describe()

    def _tables(self) -> list[Table]:
        return [self.to_frame()]


def check_repair_log(log: object) -> None:
    if not isinstance(log, RepairLog):
        raise DataError(f"The log is a {type(log).__name__}. Pass the result of read_repairs(...).")


def _amounts(values: ArrayLike, what: str, length: int | None = None) -> Floats:
    found = checks.numbers(values, what, length)
    good = (found >= 0) & (found < np.inf)
    checks.refuse(~good, found, f"the {what} must be finite, zero or more. Correct them.")
    return found


def _labels(given: ArrayLike, systems: int) -> Labels:
    labels = np.asarray(given, object)
    if labels.shape != (systems,):
        raise DataError(f"There are {labels.size} labels for {systems} systems. Give one for each.")
    return read_only(np.array(list(map(str, labels)), object))
