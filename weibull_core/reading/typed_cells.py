"""Cells that hold numbers, dates or durations, as those of workbooks and data frames do."""

import datetime
from typing import Any


def cell_text(value: Any) -> str:
    """A typed cell as text that reads back to the same value."""
    if isinstance(value, float):
        return repr(float(value)).removesuffix(".0")
    if isinstance(value, datetime.timedelta):
        return f"{cell_text(value.total_seconds() / 3600)} hours"
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    return str(value)
