"""A cell that shows 8:30 may be a duration or a time of day. Only the first can be a life."""

import datetime
from collections.abc import Mapping
from dataclasses import replace

from weibull_core.errors import DataError
from weibull_core.notes import Note
from weibull_core.reading import cells, strings, vocabulary
from weibull_core.reading.findings import Findings, listed, quoted
from weibull_core.reading.table import Column

_HOURS = " hours"
_OF_DAY = frozenset(("clock", "timestamp", "uhrzeit"))
_MOMENTS = frozenset(("start", "started", "begin", "end", "ended", "stop", "stopped", "finish"))
_BARE_NAMES = (frozenset(("time",)), frozenset(("zeit",)))


def with_clocks_read(
    columns: tuple[Column, ...], clocks: Mapping[Column, bool], findings: Findings
) -> tuple[Column, ...]:
    """The columns, in which `clocks` now hold hours, with the times of day put back as text."""
    of_day = [column for column in clocks if _is_time_of_day(column, columns, clocks)]
    if durations := [column for column in clocks if column not in of_day]:
        text = f"The clock times in {_named(durations)} are durations, and are read in hours."
        findings.assume(Note("clock_durations", text))
    if not of_day:
        return columns
    text = f"The clock times in {_named(of_day)} seem to be times of day, which are not lives."
    if not any(_holds_numbers(column) or _holds_dates(column) for column in {*columns} - {*of_day}):
        raise DataError(
            f"{text} Add a column with the time that each unit ran. If they are durations, show "
            'them without AM or PM, under the name "Duration", or "Lower" and "Upper".'
        )
    findings.assume(Note("times_of_day", text))
    return tuple(_as_clock(column) if column in of_day else column for column in columns)


def _is_time_of_day(
    column: Column, columns: tuple[Column, ...], clocks: Mapping[Column, bool]
) -> bool:
    if max(_hours(column), default=0) >= 24:
        return False
    if clocks[column] or column.words & _OF_DAY or {"of", "day"} <= column.words:
        return True
    rank, place = vocabulary.time_rank(column.heading), columns.index(column)
    if rank and column.words not in _BARE_NAMES and not column.words & _MOMENTS:
        return False
    beside_date = place > 0 and _holds_dates(columns[place - 1])
    life_elsewhere = any(
        other not in clocks and vocabulary.time_rank(other.heading) and _holds_numbers(other)
        for other in columns
    )
    # Inspections that are timed from the start of life begin at 0:00.
    moments = [other for other in clocks if other.words & _MOMENTS]
    shifts = column in moments and len(moments) > 1
    shifts = shifts and all(min(_hours(one), default=0) > 0 for one in moments)
    return beside_date or life_elsewhere or shifts


def _hours(column: Column) -> list[float]:
    return [hours for cell in column.encoded[1] if (hours := _hours_in(cell)) is not None]


def _hours_in(cell: str) -> float | None:
    try:
        return float(cell.removesuffix(_HOURS)) if cell.endswith(_HOURS) else None
    except ValueError:
        return None


def _as_clock(column: Column) -> Column:
    codes, labels = column.encoded
    shown = (label if (hours := _hours_in(label)) is None else _clock(hours) for label in labels)
    return replace(column, cells=strings.texts(shown).take(codes))


def _clock(hours: float) -> str:
    return str(datetime.timedelta(hours=hours % 24)).zfill(8)


def _holds_dates(column: Column) -> bool:
    return any(map(cells.is_date, column.sample))


def _holds_numbers(column: Column) -> bool:
    return any(cells.is_number(cell) or cells.unit_after(cell) for cell in column.sample)


def _named(columns: list[Column]) -> str:
    return listed(quoted(column.name) for column in columns)
