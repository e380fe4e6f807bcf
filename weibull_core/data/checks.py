"""Checks on the numbers that life data and test plans are made of."""

from typing import TypeGuard

import numpy as np
from numpy.typing import ArrayLike

from weibull_core.arrays import Counts, Floats, Mask
from weibull_core.errors import DataError

# Counts pass through floats in the likelihood, which hold whole numbers exactly up to 9e15.
MOST_UNITS = 10**15
MOST_PERIODS = 120
_ROWS_NAMED = 5


def numbers(values: ArrayLike, what: str, length: int | None = None) -> Floats:
    """A fresh one-dimensional array. With `length`, a single value stands for every row."""
    try:
        given = np.asarray(values)
        if given.dtype.kind in "mMc":
            raise TypeError(f"found values of type {given.dtype}")
        array = given.astype(float)
    except (TypeError, ValueError, OverflowError) as error:
        raise DataError(f"The {what} must be numbers ({error}). Correct or convert them.") from None
    if array.ndim > 1:
        raise DataError(f"The {what} form a table of shape {array.shape}. Give one flat list.")
    if array.ndim == 0:
        return np.full(1 if length is None else length, array)
    if length is not None and len(array) != length:
        raise DataError(f"There are {len(array)} {what} for {length} rows. Give one for each row.")
    return array


def refuse(bad: Mask, values: Floats, problem: str) -> None:
    """Raise a `DataError` that names the first bad rows, counted from 1, and their values."""
    if not bad.any():
        return
    rows = np.flatnonzero(bad)
    named = ", ".join(
        f"{row + 1} ({'empty' if np.isnan(values[row]) else format(values[row], 'g')})"
        for row in rows[:_ROWS_NAMED]
    )
    more = f" and {len(rows) - _ROWS_NAMED:,} more" if len(rows) > _ROWS_NAMED else ""
    raise DataError(f"{'Rows' if len(rows) > 1 else 'Row'} {named}{more}: {problem}")


def whole_counts(values: ArrayLike, what: str, length: int | None = None) -> Counts:
    counts = numbers(values, what, length)
    refuse(
        ~((counts >= 0) & (counts == np.floor(counts)) & (counts < np.inf)),
        counts,
        f"the {what} must be whole numbers, zero or more. Correct them.",
    )
    if counts.sum() > MOST_UNITS:
        raise DataError(f"The {what} add up to more than {MOST_UNITS:.0e} units. Check them.")
    return counts.astype(np.int64)


def is_number(value: object) -> TypeGuard[float]:
    return isinstance(value, int | float | np.integer | np.floating)


def whole_number(value: object, what: str, least: int = 1) -> int:
    if is_number(value):
        number = float(value)
        if least <= number <= MOST_UNITS and number.is_integer():
            return int(number)
    raise DataError(f"The {what} is {value}. Give a whole number, {least} or more.")


def period_count(value: object) -> int:
    periods = whole_number(value, "number of periods")
    if periods > MOST_PERIODS:
        raise DataError(f"There are {periods:,} periods. Choose at most {MOST_PERIODS}.")
    return periods


def positive_number(value: object, what: str) -> float:
    if is_number(value) and 0 < value < 1e300:
        return float(value)
    raise DataError(f"The {what} is {value}. Give a finite number above zero.")


def fraction(value: object, what: str) -> float:
    if is_number(value) and 0 < value < 1:
        return float(value)
    raise DataError(f"The {what} is {value}. Give a fraction between 0 and 1, such as 0.9.")


def check_level(level: float) -> None:
    if not 0 < level < 1:
        raise DataError(f"The level is {level:g}. Give a fraction between 0 and 1, such as 0.95.")


def positive_times(values: ArrayLike, what: str, length: int | None = None) -> Floats:
    times = numbers(values, what, length)
    refuse(
        ~((times > 0) & (times < np.inf)),
        times,
        f"the {what} must be finite and above zero. Correct them.",
    )
    return times


def check_rows(lower: Floats, upper: Floats, entry: Floats | None) -> None:
    refuse(
        ~((lower >= 0) & (lower < np.inf)),
        lower,
        "a time must be a finite number, zero or more. Correct or remove the row.",
    )
    refuse(
        ~(upper >= lower),
        upper,
        "the upper bound is missing or below the lower bound. Correct it, "
        "or give infinity for a unit that is still running.",
    )
    refuse(
        upper == 0,
        upper,
        "a failure at exactly 0 has no density. Leave it out, "
        "or record it as failed before a small time.",
    )
    if entry is None:
        return
    refuse(
        ~((entry >= 0) & (entry < np.inf)),
        entry,
        "an entry age must be a finite number, zero or more. Give 0 for a unit watched from new.",
    )
    failed_before_first_look = (lower == 0) & (upper < np.inf) & (entry < upper)
    refuse(
        (entry > lower) & ~failed_before_first_look,
        entry,
        "the entry age is after the unit's time. Give both as ages since the unit was new.",
    )
