"""Everything that a user can tell the reader. What is left as None is guessed or asked."""

import difflib
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple

from weibull_core.errors import DataError


class Layout(NamedTuple):
    """A way to lay life data out, with the column roles that it needs and those it may have."""

    title: str
    needs: tuple[str, ...]
    takes: tuple[str, ...] = ()
    has_covariates: bool = True

    @property
    def roles(self) -> tuple[str, ...]:
        return self.needs + self.takes


_EXTRAS = ("count", "entry", "group", "mode")
LAYOUTS = {
    "times": Layout("A time for each unit", ("time",), ("status", *_EXTRAS)),
    "intervals": Layout(
        "Lower and upper bounds", ("lower", "upper"), ("status", *_EXTRAS, "suspensions")
    ),
    "states": Layout("Last inspected, state and end time", ("lower", "upper", "status"), _EXTRAS),
    "inspections": Layout(
        "Failures found at each inspection", ("time", "failures"), ("suspensions", "group")
    ),
    "counts": Layout(
        "Numbers failed and withdrawn at each time", ("time",), ("failures", "suspensions", "group")
    ),
    "current_status": Layout(
        "Numbers inspected and failed at each age", ("time", "inspected", "failures"), ("group",)
    ),
    "two_columns": Layout(
        "Failure times and suspension times apart", ("failures", "suspensions"), ("group",)
    ),
    "samples": Layout("One sample in each column", (), has_covariates=False),
    "renewal": Layout(
        "Position and time between failures", ("position", "time"), has_covariates=False
    ),
    "dates": Layout(
        "In-service and failure dates",
        ("start_date", "end_date"),
        ("status", "count", "group", "mode"),
    ),
    "warranty": Layout("Warranty: shipments and returns", (), ("group",), has_covariates=False),
}
ROLES = tuple(dict.fromkeys(role for layout in LAYOUTS.values() for role in layout.roles))
SHARED_ROLES = ({"status", "mode"}, {"group", "mode"}, {"group", "covariates"})
"""The roles that one column may have together."""
SCHEMES = {
    "type_i": "Type I: stopped at a set time",
    "renewal": "Type I with replacement",
    "type_ii": "Type II: stopped at a set failure",
    "progressive": "Progressive Type II",
    "grouped": "Grouped: counted at inspections",
}
SEPARATORS = {
    "comma": ",",
    "semicolon": ";",
    "tab": "\t",
    "bar": "|",
    "spaces": " ",
    "none": "",
}
DECIMALS = {"point": ".", "comma": ","}
RUNOUTS = {"running": "Still running", "failed": "Failed"}
RETURNS_AT = {"interval": "Within its period (Minitab)", "end": "At its period's end (Weibull++)"}
RETURNS_BY = {"calendar": "Calendar period", "service": "Time in service"}
RETURNS_ARE = {"separate": "Each period's own", "cumulative": "Running totals"}
DATE_ORDERS = {"dmy": "Day first", "mdy": "Month first", "ymd": "Year first"}


def _whole(value: Any) -> int:
    if float(value) < 0 or not float(value).is_integer():
        raise ValueError
    return int(float(value))


def _positive(value: Any) -> float:
    if not 0 < float(value) < math.inf:
        raise ValueError
    return float(value)


def _switch(value: Any) -> bool:
    if value not in (True, False):
        raise ValueError
    return bool(value)


_WANTED = {_whole: "a whole number", _positive: "a number above zero", _switch: "True or False"}


def _option(
    text: str,
    kind: Callable[[Any], Any] = str,
    choices: Mapping[str, Any] | None = None,
    many: bool = False,
) -> Any:
    metadata = {"help": text, "kind": kind, "choices": choices, "many": many}
    return field(default=False if kind is _switch else None, metadata=metadata)


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """A column is given by its name or its number from 1; an empty name means that there is none.

    Each field's metadata holds its `help`, its `choices`, and whether it takes `many` values.
    """

    sheet: str | None = _option("The workbook's sheet, by name or number from 1.")
    encoding: str | None = _option("The text encoding, such as cp1251.")
    separator: str | None = _option("What separates the columns.", choices=SEPARATORS)
    decimal: str | None = _option("The decimal mark.", choices=DECIMALS)
    header_row: int | None = _option("The row with the column names; 0 if there is none.", _whole)
    last_row: int | None = _option("The last row of the data.", _whole)

    layout: str | None = _option("How the table is laid out.", choices=LAYOUTS)
    lifetimes: bool = _option(
        "Read the rows as lifetimes of separate units, whatever the table seems to be.", _switch
    )
    time: str | None = _option("The column of times or ages.")
    status: str | None = _option("The column that says whether a unit failed.")
    count: str | None = _option("The column with the number of units in each row.")
    lower: str | None = _option("The column with the last age at which a unit was seen working.")
    upper: str | None = _option("The column with the age by which a unit had failed.")
    entry: str | None = _option("The column with the age from which a unit was watched.")
    group: str | None = _option("The column of group labels.")
    mode: str | None = _option("The column of failure modes.")
    covariates: tuple[str, ...] | None = _option(
        "The columns of stresses and other conditions.", many=True
    )
    failures: str | None = _option("The column with the numbers failed, or the failure times.")
    suspensions: str | None = _option("The column with the numbers withdrawn, or their times.")
    inspected: str | None = _option("The column with the number inspected at each age.")
    position: str | None = _option("The column that names the test position.")
    start_date: str | None = _option("The column of in-service dates.")
    end_date: str | None = _option("The column of failure dates.")
    samples: tuple[str, ...] | None = _option("The columns that each hold a sample.", many=True)
    in_service: str | None = _option(
        "Beside ages, the column that says when each unit went into service, as 2024-03-18."
    )

    shipped: str | None = _option("The column of a warranty table with the numbers shipped.")
    shipment: str | None = _option("The column with the month or the name of each shipment.")
    returns_at: str | None = _option("When in its period a return failed.", choices=RETURNS_AT)
    returns_by: str | None = _option("What the periods of the returns are.", choices=RETURNS_BY)
    returns_are: str | None = _option("What each count of returns covers.", choices=RETURNS_ARE)
    warranty: int | None = _option(
        "The periods in service, or months for dated units, after which returns are not reported.",
        _whole,
    )

    failed: tuple[str, ...] | None = _option("Status values that mean failed.", many=True)
    running: tuple[str, ...] | None = _option("Status values that mean still running.", many=True)
    left: tuple[str, ...] | None = _option(
        "Status values that mean failed before the time given.", many=True
    )
    runouts: str | None = _option(
        "Without a status, what the units tied at the greatest time are.", choices=RUNOUTS
    )
    date_order: str | None = _option("The order of day, month and year.", choices=DATE_ORDERS)
    cutoff: str | None = _option(
        "The date, as 2024-12-31, on which units without a failure date were still running, "
        "or a column of such dates."
    )
    unit: str | None = _option("The name of the time unit.")

    scheme: str | None = _option("The censoring scheme of the test.", choices=SCHEMES)
    n: int | None = _option("The number of units, or positions, on test.", _whole)
    end: float | None = _option("The time at which the test ended.", _positive)
    survivors: int | None = _option("Units still running at the last inspection.", _whole)
    removals: tuple[int, ...] | None = _option(
        "The number withdrawn at each failure of a progressive test.", _whole, many=True
    )

    zero_before: float | None = _option(
        "Treat a failure at 0 as failed before this time.", _positive
    )
    skip_rows: tuple[int, ...] | None = _option("Rows to leave out.", _whole, many=True)
    skip_bad_rows: bool = _option("Leave out every row that has a problem.", _switch)

    def __post_init__(self) -> None:
        for option in fields(self):
            value = getattr(self, option.name)
            if value is not None:
                object.__setattr__(self, option.name, _checked(option.name, value, option.metadata))

    @classmethod
    def of(cls, keywords: Mapping[str, Any]) -> "ReadOptions":
        """Options from keywords, with a helpful message for a misspelt one."""
        for name in keywords.keys() - HELP.keys():
            near = difflib.get_close_matches(name, HELP, 3) or list(HELP)
            raise DataError(f"There is no option {name!r}. Choose from: {', '.join(near)}.")
        return cls(**keywords)


HELP: dict[str, str] = {option.name: option.metadata["help"] for option in fields(ReadOptions)}


def _checked(name: str, value: Any, about: Mapping[str, Any]) -> Any:
    if choices := about["choices"]:
        for key, spelling in choices.items():
            if isinstance(value, str) and value in (key, spelling):
                return key
        raise DataError(f"The {name} cannot be {value!r}. Choose from: {', '.join(choices)}.")
    several = isinstance(value, Iterable) and not isinstance(value, str)
    try:
        if about["many"]:
            return tuple(map(about["kind"], value if several else [value]))
        if several:
            raise ValueError
        return about["kind"](value)
    except (TypeError, ValueError, OverflowError):
        wanted = _WANTED.get(about["kind"], "one value")
        raise DataError(f"The option {name} is {value!r}. Give {wanted}.") from None
