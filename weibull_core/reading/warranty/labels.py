"""The names that people give to periods: "Mar-24", "2024 Q1", "01/03/2024" and "Month 3"."""

from __future__ import annotations

import datetime
import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from weibull_core.data.calendar import FIRST_REAL_YEAR, NUMBERED, Period
from weibull_core.errors import DataError
from weibull_core.reading import cells, dates, vocabulary
from weibull_core.reading.job import Job
from weibull_core.reading.options import DATE_ORDERS
from weibull_core.reading.recognition.shipments import SHIPPED

_MONTHS = (
    "january januar janvier enero|february februar fevrier febrero|march marz mrz mars marzo|"
    "april avril abril|may mai mayo|june juni juin junio|july juli juillet julio|"
    "august aout agosto|september septembre septiembre|october oktober octobre octubre|"
    "november novembre noviembre|december dezember decembre diciembre"
)
_MONTH = {
    name[:length]: number
    for number, names in enumerate(_MONTHS.split("|"))
    for name in names.split()
    for length in (3, 4, None)
}
STEP_WORDS = {
    word: step
    for step, words in {
        "months": "m mo mon mth month months mis mos monat monate mois mes",
        "quarters": "q qtr quarter quarters quartal",
        "weeks": "w wk cw kw week weeks woche",
        "years": "y yr year years jahr",
    }.items()
    for word in words.split()
}
QUANTITIES = vocabulary.word_set("qty quantity units sales volume size menge")
_DATE = re.compile(r"\d{1,4}([-/.])\d{1,2}\1\d{1,4}|^([34]\d|5[0-4])\d{3}$|^(19|20)\d{6}$", re.A)
_YEAR = re.compile(r"(19|20|00)\d\d", re.A)
_YEAR_AND_MONTH = re.compile(r"\b((?:19|20)\d\d)(\d\d)\b", re.A)
_YEARLESS = "month names"
_SHORTEST_MONTH = 28


def period_of(label: str, order: str = "") -> Period | None:
    """`order` is that of a full date's parts; without one, any will do."""
    text = cells.plain(label[:60])
    if cells.is_date(text) or (found := _DATE.search(text)):
        written = text if cells.is_date(text) or not found else found[0]
        days = [dates.day_of(written, each) for each in ([order] if order else DATE_ORDERS)]
        if valid := [day for day in days if not np.isnan(day)]:
            return Period("days", int(valid[0]))
        if _DATE.search(text):
            return None
    words = vocabulary.words(_YEAR_AND_MONTH.sub(r"\1 \2", text))
    digits = [word for word in words if word.isascii() and word.isdigit()]
    if month := [_MONTH[word] for word in words if word in _MONTH]:
        if not digits:
            return Period(_YEARLESS, month[0])
        year = int(digits[0]) if "year" in words else _year(digits[0])
        is_clear = len(digits) == len(month) == 1 and 0 < year < 3000
        return Period("months", 12 * year + month[0]) if is_clear else None
    if len(digits) == 1:
        if _YEAR.fullmatch(digits[0]) and int(digits[0]) > FIRST_REAL_YEAR:
            return Period("years", int(digits[0]))
        return Period(NUMBERED, int(digits[0])) if len(digits[0]) < 4 else None
    return _of_two_numbers(text, digits, step_named(label)) if len(digits) == 2 else None


def _year(digits: str) -> int:
    """0 for what is no year."""
    if len(digits) == 2:
        return int(digits) + (2000 if int(digits) < 69 else 1900)
    return int(digits) if _YEAR.fullmatch(digits) else 0


def _of_two_numbers(text: str, digits: list[str], step: str) -> Period | None:
    first, second = digits
    if max(map(len, digits)) < 4 and re.search(r"\b(0|[1-9]\d*) ?(-|–|to) ?\d", text):
        return Period(NUMBERED, int(second)) if int(second) == int(first) + 1 else None
    year_first = len(first) == 4 or (step == "quarters" and len(second) == 1)
    year, part = (_year(first), int(second)) if year_first else (_year(second), int(first))
    mark = {"quarters": f"Q{part}", "weeks": f"W{part:02}"}.get(step, f"{part:02}")
    try:
        return Period.of(f"{year:04}-{mark}") if year else None
    except DataError:
        return None


def names_shipments(label: str) -> bool:
    return not (SHIPPED | QUANTITIES).isdisjoint(vocabulary.words(label))


def step_named(label: str) -> str:
    return next((STEP_WORDS[word] for word in vocabulary.words(label) if word in STEP_WORDS), "")


def _alike(labels: Sequence[str], order: str) -> list[Period]:
    """A period for each label, if they are all of one kind. Otherwise none."""
    found = [period_of(label, order) for label in labels]
    periods = [period for period in found if period]
    return periods if len(periods) == len(found) and len({p.step for p in periods}) == 1 else []


class Margins(NamedTuple):
    """The periods of the shipments and of the returns. Either is empty if its labels name none."""

    shipments: list[Period]
    returns: list[Period]


def margins(job: Job, shipments: Sequence[str], returns: Sequence[str], titles: str) -> Margins:
    """Dates and months become the periods that they stand for, and month names get a year."""
    both = _with_years(job, shipments, returns)
    if not _are_quarterly(both.shipments):
        return both
    is_by_age = bool(both.returns) and both.returns[0].step == NUMBERED
    named = (step_named(returns[0]) or step_named(titles)) if is_by_age else ""
    if named != "quarters" and not _are_quarterly(both.returns):
        return both
    return Margins(*([_as_quarter(each) for each in periods] for periods in both))


def _are_quarterly(periods: list[Period]) -> bool:
    """Whether months such as Mar 2024 and Jun 2024 may each name a quarter."""
    if not periods or periods[0].step != "months" or min(periods).number < 12 * FIRST_REAL_YEAR:
        return False
    return bool(np.gcd.reduce([each.number - periods[0].number for each in periods]) == 3)


def _as_quarter(period: Period) -> Period:
    return Period.at(period.first_day, "quarters") if period.step == "months" else period


def _with_years(job: Job, shipments: Sequence[str], returns: Sequence[str]) -> Margins:
    both = _with_dates(job, shipments, returns)
    kinds = [periods[0].step if periods else "" for periods in both]
    if "days" in kinds:
        named = [kind for kind in kinds if kind not in ("", "days", NUMBERED)]
        step = named[0] if named else step_named(returns[0]) if kinds[1] == NUMBERED else ""
        step = step or _spacing(both.returns if kinds[1] == "days" else both.shipments)
        step = "months" if step == _YEARLESS else step
        both = Margins(*([_containing(each, step) for each in periods] for periods in both))
    if _YEARLESS not in kinds:
        return both
    shipped, returned = (_in_years(periods) for periods in both)
    if shipped and returned and shipped[0].step == returned[0].step:
        # The first returns come within a year of the first shipment.
        years = (min(returned).number - min(shipped).number) // 12
        if kinds[1] == _YEARLESS:
            returned = [period.after(-12 * years) for period in returned]
        else:
            shipped = [period.after(12 * years) for period in shipped]
    return Margins(shipped, returned)


def _with_dates(job: Job, shipments: Sequence[str], returns: Sequence[str]) -> Margins:
    """01/02/2024 and 01/03/2024 are a month apart, not a day: the widest spacing wins."""

    def merit(order: str) -> tuple[int, int]:
        days = [[p.number for p in periods if p.step == "days"] for periods in readings[order]]
        gaps = np.concatenate([np.diff(np.unique(each)) for each in days])
        return sum(map(len, days)), min(gaps, default=0)

    orders = [job.options.date_order] if job.options.date_order else list(DATE_ORDERS)
    unclear = [each for each in (*returns, *shipments) if re.search(r"\b\d\d?([-/.])\d+\1\d", each)]
    readings = {
        order: Margins(_alike(shipments, order), _alike(returns, order))
        for order in (orders if unclear else orders[:1])
    }
    # Year first also spaces such dates widely, and is the rarest.
    order = max(readings, key=lambda each: (merit(each)[0], each != "ymd", merit(each)[1]))
    if unclear and merit(order)[0]:
        job.findings.assume(f"Dates such as {unclear[0]} have the {DATE_ORDERS[order].lower()}.")
    return readings[order]


def _spacing(days: list[Period]) -> str:
    gaps = np.diff(np.unique([day.number for day in days]))
    if not len(gaps):
        return "months"
    if gaps.min() < _SHORTEST_MONTH:
        return "months" if (gaps % 7).any() else "weeks"
    return "years" if gaps.min() > 360 else "quarters" if 88 < gaps.min() < 93 else "months"


def _containing(period: Period, step: str) -> Period:
    if period.step != "days":
        return period
    return Period.at(datetime.date.fromordinal(period.number), step)


def _in_years(periods: list[Period]) -> list[Period]:
    """Month names in their order, forwards or backwards, from year 1."""
    if not periods or periods[0].step != _YEARLESS:
        return periods
    moves = [(later.number - earlier.number + 5) % 12 - 5 for earlier, later in pairwise(periods)]
    numbers = np.cumsum([periods[0].number, *moves])
    numbers += 12 * (1 - numbers.min() // 12)
    return [Period("months", int(number)) for number in numbers]
