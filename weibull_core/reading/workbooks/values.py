"""A spreadsheet's numbers, dates and durations as text that reads back to the same value."""

import datetime
import re
from enum import Enum, auto

from weibull_core.reading.typed_cells import cell_text
from weibull_core.reading.workbooks.sheet import Sheet


class Shown(Enum):
    """What a cell's format makes of its number."""

    NUMBER = auto()
    DATE = auto()
    ELAPSED = auto()
    CLOCK = auto()
    AM_PM = auto()


BUILT_IN = {
    **dict.fromkeys([*range(14, 18), 22, *range(27, 32), 36, *range(50, 59)], Shown.DATE),
    **dict.fromkeys([18, 19, 34, 35], Shown.AM_PM),
    **dict.fromkeys([20, 21, 32, 33], Shown.CLOCK),
    **dict.fromkeys([45, 46, 47], Shown.ELAPSED),
}
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\[\]]*\]|general|standard')
_MILLISECONDS_A_DAY = 86_400_000
# A greater number that shows only its clock is a moment since 1927, not a duration.
_LONGEST_DAYS = 10_000


def shown_by(format_code: str) -> Shown:
    code = _LITERAL.sub("", format_code[:255].lower()).partition(";")[0]
    if "[" in code:
        return Shown.ELAPSED
    if set(re.sub(r"s[.,]0+", "s", code)) & set("0#?"):
        return Shown.NUMBER
    if "d" in code or "y" in code:
        return Shown.DATE
    if "h" in code:
        return Shown.AM_PM if "am/pm" in code or "a/p" in code else Shown.CLOCK
    if "s" in code:
        return Shown.ELAPSED
    return Shown.DATE if "m" in code else Shown.NUMBER


def dated_text(sheet: Sheet, column: int, days: float, shown: Shown, from_1904: bool) -> str:
    """The text of a number of days whose format is that of a date or a time."""
    try:
        span = datetime.timedelta(milliseconds=round(days * _MILLISECONDS_A_DAY))
        if shown is Shown.ELAPSED or days < (1 if shown is Shown.DATE else _LONGEST_DAYS):
            return duration_text(sheet, column, span, shown)
        if from_1904:
            return cell_text(datetime.datetime(1904, 1, 1) + span)
        # Spreadsheets count a 29 February 1900.
        return cell_text(datetime.datetime(1899, 12, 31 if days < 60 else 30) + span)
    except (OverflowError, ValueError):
        return cell_text(days)


def duration_text(sheet: Sheet, column: int, span: datetime.timedelta, shown: Shown) -> str:
    if shown is Shown.DATE:
        # As when a formula copies an empty cell into a column of dates.
        return str(span)
    if shown is not Shown.ELAPSED:
        sheet.clocks[column] = sheet.clocks.get(column, False) or shown is Shown.AM_PM
    return cell_text(span)
