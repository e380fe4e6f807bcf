"""Columns of dates -> days."""

import datetime
import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from weibull_core.arrays import Floats, Mask
from weibull_core.data.calendar import Period
from weibull_core.data.columns import Labels
from weibull_core.errors import DataError
from weibull_core.reading import cells, vocabulary
from weibull_core.reading.findings import Choice, quoted
from weibull_core.reading.job import Job
from weibull_core.reading.options import DATE_ORDERS
from weibull_core.reading.table import Column

_MONTHS = (
    "jan ene|feb fev|mar mrz|apr avr abr|may mai|jun juin|jul juil|aug aou ago|sep|oct okt|nov|"
    "dec dez dic"
)
_MONTH = {
    name: number for number, names in enumerate(_MONTHS.split("|"), 1) for name in names.split()
}
_CLOCK = re.compile(
    r",?[ T]+(\d{1,2}):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([ap]m)? ?(?:Z|UTC|([+-])(\d\d):?(\d\d)?)?$",
    re.I | re.A,
)
_NUMERIC = re.compile(r"(\d{1,4})[-/.](\d{1,2})[-/.](\d{1,4})|([12]\d{3})(\d\d)(\d\d)", re.A)
_SERIAL = re.compile(r"[1-7]\d{4}(\.\d+)?", re.A)
_SERIAL_ZERO = datetime.date(1899, 12, 30).toordinal()


def is_serial(cell: str) -> bool:
    """Whether a number could be a date: a spreadsheet's day number, or 20241231."""
    return bool(_SERIAL.fullmatch(cell)) or (cell.isdigit() and not np.isnan(day_of(cell, "ymd")))


def day_of(cell: str, order: str) -> float:
    """Days since year 1, or NaN. `order` settles only what the spelling leaves open."""
    cell, fraction = cells.plain(cell[:60]), 0.0
    if _SERIAL.fullmatch(cell):
        return _SERIAL_ZERO + float(cell)
    if clock := _CLOCK.search(cell):
        cell, fraction = cell[: clock.start()], _part_of_day(clock)
    try:
        year, month, day = _year_month_day(cell, order)
        if year < 100:
            year += 2000 if year < 69 else 1900
        return datetime.date(year, month, day).toordinal() + fraction if year > 1800 else np.nan
    except (ValueError, KeyError, OverflowError):
        return np.nan


def _part_of_day(clock: re.Match[str]) -> float:
    hour, minute, second, half, sign, zone_hours, zone_minutes = clock.groups("")
    hours = int(hour) % 12 + 12 * (half.lower() == "pm") if half else int(hour)
    offset = int(zone_hours or 0) + int(zone_minutes or 0) / 60
    local = hours + int(minute) / 60 + float(second or 0) / 3600
    return (local - (-offset if sign == "-" else offset)) / 24


def _year_month_day(cell: str, order: str) -> tuple[int, int, int]:
    if match := _NUMERIC.fullmatch(cell):
        parts = [part for part in match.groups() if part]
        if len(parts[0]) == 4:
            order = "ymd"
        elif len(parts[2]) == 4 and order == "ymd":
            raise ValueError
        found = dict(zip(order, map(int, parts), strict=True))
        return found["y"], found["m"], found["d"]
    words = [word for word in vocabulary.words(cell) if word not in ("st", "nd", "rd", "th")]
    (name,) = (word for word in words if not word.isdigit())
    day, year = (int(word) for word in words if word.isdigit())
    month = _MONTH.get(name[:4]) or _MONTH[name[:3]]
    return (day, month, year) if day > 31 else (year, month, day)


def date_order(job: Job, columns: Iterable[Column]) -> str:
    """The order of day and month that these columns allow, asking if they allow several."""
    if job.options.date_order:
        return job.options.date_order
    written = {cell.split(" ")[0] for column in columns for cell in column.encoded[1]}
    open_ = sorted(cell for cell in written if re.match(r"\d{1,2}[-/.]\d{1,2}[-/.]\d", cell))
    if not open_:
        return "ymd"
    orders = [order for order in DATE_ORDERS if order != "ymd" or "-" in open_[0]]
    days = {order: np.array([day_of(cell, order) for cell in open_]) for order in DATE_ORDERS}
    read = {order: int(np.isfinite(found).sum()) for order, found in days.items()}
    best = [order for order in DATE_ORDERS if read[order] == max(read.values())]
    best = [order for order in best if order in orders] or best
    if "dmy" in best and "." in open_[0]:
        best = ["dmy"]
    differs = np.any([np.abs(days[order] - days[best[0]]) > 0 for order in best], axis=0)
    if differs.any():
        cell = open_[int(differs.argmax())]
        job.findings.ask(
            f"Which date is {quoted(cell)}?",
            "date_order",
            *(Choice(spelt(day_of(cell, order)), {"date_order": order}) for order in best),
        )
    else:
        job.findings.assume(f"Dates such as {open_[0]} have the {DATE_ORDERS[best[0]].lower()}.")
    return best[0]


def spelt(day: float) -> str:
    if np.isnan(day):
        return "not a date"
    date = datetime.date.fromordinal(int(day))
    return f"{date.day} {date:%B %Y}"


def days(job: Job, column: Column, order: str) -> tuple[Floats, Mask]:
    """Each row's day, and the rows that are blank."""
    codes, labels = column.encoded
    values = np.array([day_of(label, order) for label in labels])[codes]
    blank = np.array([cells.is_blank(label) for label in labels])[codes]
    if any(map(_SERIAL.fullmatch, column.sample)):
        job.findings.assume(f"The numbers in {quoted(column.name)} are a spreadsheet's dates.")
    job.flag(
        np.isnan(values) & ~blank,
        column,
        "this is not a date. Put the year first, like 2024-12-31.",
    )
    return values, blank


def as_text(days: Floats) -> Labels:
    """Each day as 2024-12-31, or "" for NaN."""
    codes, found = pd.factorize(np.floor(days))
    return np.array([*(Period("days", int(day)).text for day in found), ""], object)[codes]


def typed_day(text: str, order: str | None) -> float:
    """A date that the user typed, which must not be open to two readings."""
    readings = {day_of(text.strip(), each) for each in ([order] if order else ("dmy", "mdy"))}
    found = {day for day in readings if not np.isnan(day)}
    if len(found) != 1:
        raise DataError(
            f"The cut-off {quoted(text)} is not a clear date. Put the year first, like 2024-12-31."
        )
    return found.pop()
