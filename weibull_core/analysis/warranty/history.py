"""Life data on the calendar: when each row went into service, and what the date is now."""

from __future__ import annotations

import datetime
import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd

from weibull_core import formatting
from weibull_core.analysis.warranty.cohorts import Cohorts
from weibull_core.arrays import Floats, Mask
from weibull_core.data.calendar import DAYS_IN, IN_A_YEAR, NUMBERED, Period, days_in, periods_of
from weibull_core.data.life_data import LifeData
from weibull_core.errors import DataError
from weibull_core.notes import Note

# If this share of the running units was last seen today, the others have been taken out of service.
_SEEN_TODAY = 0.1
_LONGEST_PAST = 5000


@dataclass(frozen=True, eq=False)
class History:
    """Times are on the calendar, in the data's unit. Each row's age is 0 at its `start`.

    Periods are those of a warranty table, or months where the data have dates. `tick` is the
    shortest time that the data tell apart: a period, or a day. `now` falls in the period `last`.
    """

    data: LifeData
    start: Floats
    now: float
    last: Period
    tick: float
    is_dated: bool

    @classmethod
    def of(cls, data: LifeData) -> History:
        if (obstacle := why_no_calendar(data)) or data.in_service is None:
            raise DataError(obstacle)
        codes, texts = pd.factorize(data.in_service)
        periods = periods_of(texts.tolist())
        step, numbers = periods[0].step, np.array([each.number for each in periods], float)[codes]
        tick = 1 / (days_in(data.unit) or 1) if step == "days" else 1.0
        ages = data.last_ages / tick
        end = float((numbers + (ages.round() if step == "days" else np.ceil(ages))).max())
        if end - numbers.min() > _LONGEST_PAST * (30 if step == "days" else 1):
            raise DataError("The ages span too long a time for a calendar. Check their unit.")
        if step != "days":
            return cls(data, numbers, end, Period(step, int(end) - 1), tick, False)
        last = Period.at(_date(end), "months")
        return cls(data, numbers * tick, end * tick, last, tick, True)

    @property
    def noun(self) -> str:
        """What a period is called."""
        is_named = self.last.step == NUMBERED and self.data.unit in IN_A_YEAR
        return (self.data.unit if is_named else self.last.step)[:-1]

    @property
    def period_length(self) -> float:
        return self.tick * DAYS_IN["months"] if self.is_dated else 1.0

    def end_of(self, period: Period) -> float:
        if not self.is_dated:
            return period.number + 1.0
        return (period.after(1).first_day.toordinal() - 1) * self.tick

    def ends_of(self, periods: list[Period]) -> Floats:
        return np.array([self.end_of(period) for period in periods])

    @property
    def is_mid_period(self) -> bool:
        return self.end_of(self.last) - self.now > self.tick / 2

    @property
    def past(self) -> list[Period]:
        """From the first in which a unit was watched."""
        opens = float((self.start + self.data.entry).min()) / self.tick
        first = Period.at(_date(opens), "months").number if self.is_dated else int(opens)
        return [Period(self.last.step, n) for n in range(first, self.last.number + 1)]

    def periods_of_start(self) -> Floats:
        """The number of the period in which each row went into service."""
        if not self.is_dated:
            return self.start
        codes, times = pd.factorize(self.start)
        return np.array([Period.at(_date(t / self.tick), "months").number for t in times])[codes]

    def ahead(self, count: int) -> list[Period]:
        """They begin with what is left of the present one."""
        return [self.last.after(step + (not self.is_mid_period)) for step in range(count)]

    def names(self, periods: list[Period], partial: str) -> list[str]:
        """`partial` words a period of which only a part is meant, as in "Rest of {}"."""
        patterns = {self.last: partial} if self.is_mid_period else {}
        return [patterns.get(each, "{}").format(each.name(self.data.unit)) for each in periods]

    @property
    def ends(self) -> Floats:
        """When on the calendar each row failed or was last seen running. Never after `now`."""
        ticks = (self.start + self.data.last_ages) / self.tick
        return (ticks.round() if self.is_dated else np.ceil(ticks)) * self.tick

    @property
    def is_out_of_sight(self) -> Mask:
        """The running rows that were last seen before today."""
        # In-service dates are kept without their time of day.
        slack = self.tick * (1.5 if self.is_dated else 0.5)
        return self.data.is_running & (self.ends < self.now - slack)

    @property
    def warranty(self) -> float:
        """The age at which returns stop being reported, or infinity."""
        oldest = float(self.data.last_ages.max())
        stopped = self.is_out_of_sight & (self.data.last_ages == oldest)
        if self.data.batch is None:
            # The reader stops dated units at whole months, whenever they went into service.
            months = round(oldest / self.period_length, 9)
            if not self.is_dated or months % 1 or len(np.unique(self.start[stopped])) < 2:
                return math.inf
        return oldest if stopped.any() else math.inf

    @property
    def is_unexplained(self) -> Mask:
        """The rows that are out of sight, though their warranty had not ended."""
        return self.is_out_of_sight & (self.data.lower < self.warranty)

    @property
    def is_withdrawn(self) -> Mask:
        """The rows that left service unfailed. A table's units only leave their warranty."""
        unseen, data = self.is_unexplained, self.data
        today = data.count[data.is_running & ~unseen].sum()
        return unseen & (data.batch is None and today >= max(_SEEN_TODAY * data.running, 2))

    def in_service(self, until: float) -> Cohorts:
        data, rows = self.data, self.data.is_running & ~self.is_withdrawn
        ages = np.where(self.is_out_of_sight, self.now - self.start, data.lower)
        return Cohorts.of(ages[rows], data.lower[rows], until, data.count[rows])

    def as_watched(self, since: float) -> Cohorts:
        """The units that had not failed by a past time, covered while they were watched."""
        data, ages = self.data, since - self.start
        until = np.where(self.is_out_of_sight, data.lower, self.warranty)
        counts = data.count * (self.ends > since + self.tick / 2)
        return Cohorts.of(ages, np.maximum(ages, data.entry), until, counts)

    def returns_in(self, periods: list[Period]) -> Floats:
        """They must run on to the present one."""
        edges = self.ends_of([periods[0].after(-1), *periods]) + self.tick / 2
        return np.histogram(self.ends, edges, weights=self.data.count * ~self.data.is_running)[0]

    def notes(self) -> tuple[Note, ...]:
        unseen = int(self.data.count[self.is_unexplained].sum())
        if not unseen or self.data.batch is not None:
            return ()
        units = formatting.counted(unseen, "running unit")
        if self.is_withdrawn.any():
            text = f"Left out as no longer in service: {units} last seen before the cut-off date."
            return (Note("withdrawn_left_out", text),)
        text = f"Taken as still in service: {units} last seen before the latest date in the data."
        return (Note("unseen_in_service", text),)


def is_table(data: LifeData) -> bool:
    """Whether the data are those of a table of shipments and returns."""
    return data.batch is not None and not why_no_calendar(data)


def warranty_of(data: LifeData) -> float:
    """The age at which returns stop being reported, or infinity. Any data may be asked."""
    with suppress(DataError):
        return History.of(data).warranty
    return math.inf


def why_no_calendar(data: LifeData) -> str:
    """Empty if the data have one."""
    if data.in_service is None:
        return (
            "These data do not say when each unit went into service. "
            "Read a table of shipments and returns, or one of in-service and failure dates."
        )
    step = Period.of(data.in_service[0]).step
    unit = data.unit.lower().removesuffix("s") + "s"
    if step == NUMBERED or unit in ("s", step) or (step == "days" and days_in(unit)):
        return ""
    return (
        f"The ages are in {data.unit}, and the calendar is in {step}. "
        f"Give the ages in {step}, to place them on it."
    )


def _date(ordinal: float) -> datetime.date:
    return datetime.date.fromordinal(min(round(ordinal), datetime.date(9900, 1, 1).toordinal()))
