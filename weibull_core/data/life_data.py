"""The one shape that every censoring scheme becomes."""

from __future__ import annotations

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from weibull_core import formatting
from weibull_core.arrays import Counts, Floats, Indices, Mask, read_only
from weibull_core.data import checks, plans
from weibull_core.data.columns import EXTRA_COLUMNS, MASKED, Column, Labels
from weibull_core.data.tally import Tally
from weibull_core.display import Displayed, Table
from weibull_core.errors import DataError


@dataclass(frozen=True, eq=False, init=False, repr=False)
class LifeData(Displayed):
    """Rows of life data: `count` units failed between `lower` and `upper`.

    Parameters
    ----------
    lower, upper
        An exact failure has `lower == upper`, which is the default. A running unit has `upper =
        inf`, and one that failed before the first look has `lower = 0`.
    count
        The number of units in each row. By default, one.
    entry
        The age from which each was watched. By default, new.
    group
        A label for each row.
    mode
        The failure mode of each row: "" if running, and "unknown" if masked.
    covariates
        A DataFrame of the conditions of each row, such as its stresses.
    in_service
        When each row's units went into service: a date, as "2024-03-18", or their first period in
        service, as "2024-03", "2024-W12", "2024-Q1", "2024" or "period 7". Ages then count periods.
    batch
        The shipment that each row of a warranty table belongs to.
    unit
        The name of the time unit.
    plan
        The test plan, which is remembered for display and simulation.

    Examples
    --------
    >>> import weibull_core as wc
    >>> wc.LifeData([120, 300, 500], [120, 400, float("inf")], count=[1, 2, 7])
    LifeData(10 units: 3 failed, 7 running)
    >>> wc.LifeData.type_i([120, 340], n=10, end=500)
    LifeData(10 units: 2 failed, 8 running)
    """

    lower: Floats
    upper: Floats
    count: Counts
    entry: Floats
    group: Labels | None
    unit: str
    plan: plans.Plan | None
    mode: Labels | None
    covariates: pd.DataFrame | None
    in_service: Labels | None
    batch: Labels | None

    def __init__(
        self,
        lower: ArrayLike,
        upper: ArrayLike | None = None,
        count: ArrayLike | None = None,
        entry: ArrayLike | None = None,
        *,
        group: ArrayLike | None = None,
        unit: str = "",
        plan: plans.Plan | None = None,
        mode: ArrayLike | None = None,
        covariates: pd.DataFrame | Mapping[str, Any] | None = None,
        in_service: ArrayLike | None = None,
        batch: ArrayLike | None = None,
    ) -> None:
        lows = checks.numbers(lower, "times")
        rows = len(lows)
        ups = lows if upper is None else checks.numbers(upper, "upper bounds", rows)
        entries = None if entry is None else checks.numbers(entry, "entry ages", rows)
        checks.check_rows(lows, ups, entries)
        counts = (
            np.ones(rows, np.int64) if count is None else checks.whole_counts(count, "counts", rows)
        )
        if not counts.any():
            raise DataError("The data hold no units. Give at least one time.")
        self.__dict__.update(
            lower=read_only(lows),
            upper=read_only(ups),
            count=read_only(counts),
            entry=read_only(np.zeros(rows) if entries is None else entries),
            unit=unit,
            plan=plan,
        )
        extra = {"group": group, "mode": mode, "covariates": covariates}
        extra |= {"in_service": in_service, "batch": batch}
        for name, given in extra.items():
            tidy = EXTRA_COLUMNS[name]
            self.__dict__[name] = None if given is None else tidy(given, self.is_running)

    @classmethod
    def type_i(cls, failures: ArrayLike, n: int, end: float, *, unit: str = "") -> LifeData:
        """`n` units, not replaced, of which those that did not fail were running at `end`."""
        plan = plans.TypeI(n, end)
        if not isinstance(plan.end, float):
            raise DataError(
                "Give one end time. For an end that differs by unit, list each running unit "
                "as a row of LifeData with an infinite upper bound."
            )
        times = checks.positive_times(failures, "failure times")
        plans.check_enough_units(len(times), plan.n)
        checks.refuse(
            times > plan.end,
            times,
            f"the failure is after the end of the test, {plan.end:g}. Correct one of the two.",
        )
        return cls._stacked(times, times, 1, [plan.end], [plan.n - len(times)], unit, plan)

    @classmethod
    def type_ii(cls, failures: ArrayLike, n: int, *, unit: str = "") -> LifeData:
        """`n` units, of which those that did not fail were running at the last failure."""
        times = checks.positive_times(failures, "failure times")
        plan = plans.TypeII(n, len(times))
        return cls._stacked(times, times, 1, [times.max()], [plan.n - plan.r], unit, plan)

    @classmethod
    def progressive(cls, failures: ArrayLike, removals: ArrayLike, *, unit: str = "") -> LifeData:
        """Progressive Type II: `removals[i]` units were withdrawn at `failures[i]`."""
        times = checks.positive_times(failures, "failure times")
        withdrawn = checks.whole_counts(removals, "numbers withdrawn", len(times))
        order = np.argsort(times, kind="stable")
        plan = plans.ProgressiveTypeII(len(times) + int(withdrawn.sum()), withdrawn[order].tolist())
        return cls._stacked(times, times, 1, times, withdrawn, unit, plan)

    @classmethod
    def renewal(cls, gaps: Sequence[ArrayLike], end: float, *, unit: str = "") -> LifeData:
        """Type I with replacement, from each position's times between failures."""
        plan = plans.Renewal(len(gaps), end)
        lives = [checks.positive_times(times, "times between failures") for times in gaps]
        used = np.array([times.sum() for times in lives])
        # A sum of decimals can miss the end by a rounding error in either direction.
        remainder = np.where(np.isclose(used, plan.end, rtol=1e-12, atol=0), 0.0, plan.end - used)
        if (remainder < 0).any():
            position = int(np.argmax(remainder < 0))
            raise DataError(
                f"The times at position {position + 1} add up to {used[position]:g}, past the end "
                f"of the test, {plan.end:g}. Give times between failures, not clock times, "
                "or correct the end."
            )
        times = np.concatenate(lives)
        return cls._stacked(times, times, 1, remainder, remainder > 0, unit, plan)

    @classmethod
    def grouped(
        cls, inspections: ArrayLike, failures: ArrayLike, survivors: int = 0, *, unit: str = ""
    ) -> LifeData:
        """The failures found at each inspection, and the units still running at the last."""
        times = checks.positive_times(inspections, "inspection times")
        found = checks.whole_counts(failures, "numbers of failures", len(times))
        survivors = checks.whole_number(survivors, "number of survivors", least=0)
        plan = plans.Grouped(int(found.sum()) + survivors, times.tolist())
        previous = np.concatenate([[0.0], times[:-1]])
        return cls._stacked(previous, times, found, times[-1:], [survivors], unit, plan)

    @classmethod
    def _stacked(
        cls,
        lower: Floats,
        upper: Floats,
        failed: ArrayLike,
        running_at: ArrayLike,
        running: ArrayLike,
        unit: str,
        plan: plans.Plan,
    ) -> LifeData:
        some = np.asarray(running) > 0
        ages = np.asarray(running_at, float)[some]
        return cls(
            np.concatenate([lower, ages]),
            np.concatenate([upper, np.full(len(ages), np.inf)]),
            np.concatenate([np.broadcast_to(failed, lower.shape), np.asarray(running)[some]]),
            unit=unit,
            plan=plan,
        )

    @cached_property
    def is_exact(self) -> Mask:
        return read_only(self.lower == self.upper)

    @cached_property
    def is_running(self) -> Mask:
        return read_only(self.upper == np.inf)

    @cached_property
    def is_interval(self) -> Mask:
        """Rows known only to have failed between two times, or before one."""
        return read_only(~(self.is_exact | self.is_running))

    @property
    def has_failed(self) -> Mask:
        """Rows in which some unit failed. A row of no units says nothing."""
        return ~self.is_running & (self.count > 0)

    @property
    def last_ages(self) -> Floats:
        """The age by which each row had failed, or at which it was last seen running."""
        return np.where(self.is_running, self.lower, self.upper)

    @cached_property
    def units(self) -> int:
        return int(self.count.sum())

    @cached_property
    def running(self) -> int:
        return int(self.count @ self.is_running)

    @property
    def failures(self) -> int:
        """Units known to have failed: exactly, within an interval, or before the first look."""
        return self.units - self.running

    @cached_property
    def is_truncated(self) -> bool:
        return bool(self.entry.any())

    @cached_property
    def has_intervals(self) -> bool:
        return bool(self.count[self.is_interval].any())

    @cached_property
    def last_time(self) -> float:
        """The greatest age at which anything was seen."""
        return float(self.last_ages[self.count > 0].max())

    @cached_property
    def tally(self) -> Tally:
        return Tally.of_rows(self.lower, self.upper, self.count.astype(float), self.entry)

    @cached_property
    def digest(self) -> str:
        """SHA-256 of the four columns, as little-endian doubles, one column after another."""
        hashed = hashlib.sha256()
        for column in (self.lower, self.upper, self.count, self.entry):
            hashed.update(column.astype("<f8").tobytes())
        return hashed.hexdigest()

    def replace(self, **changes: Any) -> LifeData:
        """A copy with some of the constructor's arguments changed."""
        return LifeData(**({f.name: getattr(self, f.name) for f in fields(self)} | changes))

    @property
    def extra_columns(self) -> dict[str, Column]:
        """The columns that these data have beside their times, by argument name."""
        columns = {name: getattr(self, name) for name in EXTRA_COLUMNS}
        return {name: column for name, column in columns.items() if column is not None}

    def extra_columns_at(self, rows: Indices) -> dict[str, Any]:
        """The arguments that give new data the extra columns of some of these rows."""
        return {name: column.take(rows) for name, column in self.extra_columns.items()}

    @cached_property
    def modes(self) -> tuple[str, ...]:
        """The failure modes that occur, in order of first appearance, without the masked one."""
        if self.mode is None:
            return ()
        return tuple(m for m in pd.unique(self.mode[self.count > 0]) if m not in ("", MASKED))

    @cached_property
    def groups_are_modes(self) -> bool:
        """Whether the group column only repeats the modes, so that it cannot split the units."""
        if self.group is None or self.mode is None or len(self.modes) < 2:
            return False
        labelled = np.isin(self.mode, self.modes)
        own_running = np.isin(self.group[self.is_running], self.modes)
        return bool((self.group == self.mode)[labelled].all() and not own_running.any())

    def select(self, rows: ArrayLike) -> LifeData:
        """Some rows, by mask or position. They no longer follow the test plan."""
        rows = np.asarray(rows)
        times = self.lower[rows], self.upper[rows], self.count[rows], self.entry[rows]
        if self.extra_columns and rows.dtype == bool:
            rows = np.flatnonzero(rows)
        return LifeData(*times, **self.extra_columns_at(rows), unit=self.unit)

    def stretched(self, log_factors: Floats) -> LifeData:
        """With each row's ages times exp(its factor), and so no covariates, calendar or plan."""
        factors = np.exp(log_factors.clip(-600, 600))
        ages = {name: getattr(self, name) * factors for name in ("lower", "upper", "entry")}
        return self.replace(**ages, covariates=None, in_service=None, batch=None, plan=None)

    def by_group(self) -> dict[str, LifeData]:
        """The data of each group that has units, in order of first appearance."""
        if self.group is None:
            raise DataError("The data have no groups. Choose a group column first.")
        codes, labels = pd.factorize(self.group)
        members = np.split(np.argsort(codes, kind="stable"), np.bincount(codes).cumsum()[:-1])
        return {
            label: self.select(rows)
            for label, rows in zip(labels, members, strict=True)
            if self.count[rows].any()
        }

    def to_frame(self) -> pd.DataFrame:
        frame = pd.DataFrame(
            {"lower": self.lower, "upper": self.upper, "count": self.count, "entry": self.entry}
        )
        for name, column in self.extra_columns.items():
            for label, values in (
                column.items() if isinstance(column, pd.DataFrame) else [(name, column)]
            ):
                frame[f"{label} (covariate)" if label in frame else label] = values
        return frame

    def describe(self) -> str:
        """For example: 70 units: 12 failed, 58 still running."""
        units = formatting.counted(self.units, "unit")
        return f"{units}: {self.failures:,} failed, {self.running:,} still running"

    def __len__(self) -> int:
        return len(self.lower)

    def __repr__(self) -> str:
        return f"LifeData({self.units:,} units: {self.failures:,} failed, {self.running:,} running)"

    def _headline(self) -> str:
        return f"{self.describe()}; times in {self.unit}" if self.unit else self.describe()

    def _tables(self) -> list[Table]:
        return [self.to_frame()]


def check_life_data(data: object, remedy: str = "the result of read(...) or LifeData(...)") -> None:
    if not isinstance(data, LifeData):
        raise DataError(f"The data are a {type(data).__name__}. Pass {remedy}.")
