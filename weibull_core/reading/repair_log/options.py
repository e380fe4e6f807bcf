"""What a user can tell the reader of a repair log."""

import difflib
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from weibull_core.errors import DataError
from weibull_core.reading.options import ReadOptions, _option
from weibull_core.reading.sources import FILE_OPTIONS

LAYOUT = "repairs"
LAST_ROW, LAST_REPAIR, FIRST_ROW, NEW = "last_row", "last_repair", "first_row", "new"
CLOCKS = {"age": "Ages since new", "gap": "Times since the system's previous row"}
ROLES = ("system", "time", "event", "count", "cost", "group", "start_date", "since", "until")
_SHARED = (
    *FILE_OPTIONS,
    *("decimal", "last_row", "date_order", "unit", "skip_rows", "skip_bad_rows"),
    *("time", "count", "group", "start_date"),
)


@dataclass(frozen=True, kw_only=True)
class LogOptions(ReadOptions):
    """Of the options that it inherits, only those in `NAMES` apply."""

    system: str | None = _option("The column that names the system.")
    event: str | None = _option("The column that says whether a row is a repair or an end.")
    cost: str | None = _option("The column with the cost of each row's repairs.")
    until: str | None = _option(
        "When watching ended, for systems with no end row: an age, a date, a column, "
        f"{LAST_ROW} or {LAST_REPAIR}."
    )
    since: str | None = _option(
        f"When the log begins: an age, a date, a column, {FIRST_ROW} or {NEW}."
    )
    clock: str | None = _option("What the times measure.", choices=CLOCKS)
    repairs: tuple[str, ...] | None = _option("Events that count as repairs.", many=True)
    ends: tuple[str, ...] | None = _option("Events that end the watching.", many=True)
    starts: tuple[str, ...] | None = _option("Events that begin the watching.", many=True)
    ignore: tuple[str, ...] | None = _option("Events that are not counted.", many=True)

    @classmethod
    def of(cls, keywords: Mapping[str, Any]) -> "LogOptions":
        for name in keywords.keys() - set(NAMES):
            near = difflib.get_close_matches(name, NAMES, 3) or NAMES
            choices = ["until"] if name in ("end", "cutoff") else near
            raise DataError(
                f"A repair log has no option {name!r}. Choose from: {', '.join(choices)}."
            )
        return cls(**keywords)


OWN = tuple(option.name for option in fields(LogOptions)[len(fields(ReadOptions)) :])
NAMES = (*OWN, *_SHARED)
HELP = {each.name: each.metadata["help"] for each in fields(LogOptions) if each.name in NAMES} | {
    "time": "The column with the system's age, or the date, at each event.",
    "count": "The column with the number of repairs in each row.",
}
