"""The periods of the calendar in which units go into service."""

from __future__ import annotations

import datetime
import re
from collections.abc import Sequence
from typing import NamedTuple

from weibull_core.errors import DataError

DAYS_IN = {"minutes": 1 / 1440, "hours": 1 / 24, "days": 1, "weeks": 7}
DAYS_IN |= {"months": 365.25 / 12, "years": 365.25}
IN_A_YEAR = {"weeks": 52, "months": 12, "quarters": 4, "years": 1}
NUMBERED = "periods"
FIRST_REAL_YEAR = 1000
"""A table that names months but no year begins in year 1."""

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_TEXT = re.compile(r"(\d{4})(?:-(?:(\d\d)(?:-(\d\d))?|Q([1-4])|W(\d\d)))?|period (\d{1,6})", re.A)


class Period(NamedTuple):
    """A day, week, month, quarter or year, or a numbered period. The next has the next `number`."""

    step: str
    number: int

    @classmethod
    def of(cls, text: str) -> Period:
        """The inverse of `text`."""
        try:
            if not (match := _TEXT.fullmatch(text)):
                raise ValueError
            year, month, day, quarter, week, number = (int(part) for part in match.groups("-1"))
            if number >= 0:
                return cls(NUMBERED, number)
            if week >= 0:
                return cls.at(datetime.date.fromisocalendar(year, week, 1), "weeks")
            if quarter >= 0:
                return cls("quarters", 4 * year + quarter - 1)
            step = "days" if day >= 0 else "months" if month >= 0 else "years"
            return cls.at(datetime.date(year, abs(month), abs(day)), step)
        except ValueError:
            raise DataError(
                f"{text!r} does not say when a unit went into service. "
                "Write it like 2024-03-18, 2024-W12, 2024-03, 2024-Q1, 2024 or period 7."
            ) from None

    @classmethod
    def at(cls, date: datetime.date, step: str) -> Period:
        if step in ("days", "weeks"):
            return cls(step, date.toordinal() if step == "days" else (date.toordinal() - 1) // 7)
        return cls(step, (12 * date.year + date.month - 1) * IN_A_YEAR[step] // 12)

    @property
    def first_day(self) -> datetime.date:
        if self.step in ("days", "weeks"):
            ordinal = self.number if self.step == "days" else 7 * self.number + 1
            return datetime.date.fromordinal(ordinal)
        year, month = divmod(self.number * 12 // IN_A_YEAR[self.step], 12)
        return datetime.date(year, month + 1, 1)

    @property
    def text(self) -> str:
        """As life data hold it."""
        if self.step == NUMBERED:
            return f"period {self.number}"
        day = self.first_day
        if self.step == "weeks":
            return "{:04}-W{:02}".format(*day.isocalendar())
        if self.step == "quarters":
            return f"{day.year:04}-Q{self.number % 4 + 1}"
        return day.isoformat()[: {"days": 10, "months": 7, "years": 4}[self.step]]

    def name(self, unit: str = "") -> str:
        """As people say it. A numbered period takes its name from the `unit`."""
        if self.step == NUMBERED:
            noun = unit if unit in IN_A_YEAR else NUMBERED
            return f"{noun[:-1].capitalize()} {self.number}"
        day = self.first_day
        month = _MONTHS[day.month - 1]
        if self.step == "days":
            return f"{day.day} {month} {day.year}"
        if self.step == "months":
            return f"{month}{', year' if day.year < FIRST_REAL_YEAR else ''} {day.year}"
        return " ".join(reversed(self.text.split("-")))

    def after(self, steps: int) -> Period:
        return Period(self.step, self.number + steps)


def periods_of(texts: Sequence[str]) -> list[Period]:
    """They must all be of one length."""
    periods = [Period.of(text) for text in texts]
    if len(steps := sorted({period.step for period in periods})) > 1:
        raise DataError(
            f"The in-service periods mix {steps[0]} and {steps[1]}. Write them all alike."
        )
    return periods


def days_in(unit: str) -> float | None:
    return DAYS_IN.get(unit.lower().removesuffix("s") + "s")
