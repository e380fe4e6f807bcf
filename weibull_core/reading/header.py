"""Find the column names and the first row of data, below any titles and notes."""

from collections.abc import Sequence
from dataclasses import dataclass

from weibull_core.errors import DataError
from weibull_core.reading import cells, vocabulary
from weibull_core.reading.findings import Findings, rows_named
from weibull_core.reading.warranty.header import row_of_periods

Row = Sequence[str]
ROWS_SEARCHED = 400
_LONGEST_PREAMBLE = 40


@dataclass(frozen=True)
class Header:
    """`start` is the number of rows above the data."""

    start: int
    names: Row = ()
    units: Row = ()


def find_header(rows: Sequence[Row], header_row: int | None, findings: Findings) -> Header:
    if header_row is None:
        index = _guess(rows)
    elif header_row > len(rows):
        raise DataError(
            f"Row {header_row} cannot hold the column names. "
            f"Choose one of the first {len(rows)} rows."
        )
    else:
        index = header_row - 1 if header_row else None
    if index is None:
        start = 0 if header_row == 0 else _first_data(rows, _value_columns(rows))
        note_preamble(rows[:start], findings)
        return Header(start)
    note_preamble(rows[:index], findings)
    if index + 1 < len(rows) and _are_units(rows[index + 1]):
        findings.assume(f"Row {index + 2} holds units, not data.")
        return Header(index + 2, rows[index], rows[index + 1])
    return Header(index + 1, rows[index])


def note_preamble(rows: Sequence[Row], findings: Findings) -> None:
    if filled := [number for number, row in enumerate(rows, 1) if any(row)]:
        span = range(filled[0], filled[-1] + 1)
        findings.assume(f"{rows_named(span)}, above the table, {_is(span)} not data.")


def _is(rows: range) -> str:
    return "is" if len(rows) == 1 else "are"


def _value_columns(rows: Sequence[Row]) -> list[int]:
    """The columns that hold numbers or dates in the body of the table."""
    body = [row for row in rows if any(map(cells.is_value, row))]
    width = max(map(len, body), default=0)
    found = []
    for column in range(width):
        filled = [cell for row in body if not cells.is_blank(cell := _cell(row, column))]
        late = filled[len(filled) // 2 :]
        if late and 2 * sum(map(cells.is_value, late)) >= len(late):
            found.append(column)
    return found


def _cell(row: Row, column: int) -> str:
    return row[column] if column < len(row) else ""


def _names(row: Row, columns: list[int]) -> list[str]:
    return [cell for column in columns if cells.is_wordy(cell := _cell(row, column))]


def _first_data(rows: Sequence[Row], columns: list[int]) -> int:
    """The first row with a value, and any rows of spoilt values just above it."""
    valued = (any(cells.is_value(_cell(row, column)) for column in columns) for row in rows)
    first = next((index for index, found in enumerate(valued) if found), 0)
    while first and _is_spoilt(rows[first - 1], rows[first], columns):
        first -= 1
    return first


def _is_spoilt(row: Row, below: Row, columns: list[int]) -> bool:
    filled = sum(map(bool, row))
    return filled >= max(1, sum(map(bool, below)) - 1) and not _names(row, columns)


def _guess(rows: Sequence[Row]) -> int | None:
    if (periods := row_of_periods(rows)) is not None:
        return periods
    columns = _value_columns(rows)
    if not columns:
        return max(range(len(rows)), key=lambda index: sum(map(bool, rows[index])), default=None)
    clean = (
        index
        for index, row in enumerate(rows)
        if not _names(row, columns) and any(cells.is_value(_cell(row, at)) for at in columns)
    )
    first = next(clean, len(rows) - 1)
    candidates = [index for index in range(first) if _could_name(rows[index], columns)]
    # Lines such as "Units on test, 70" look like data, but stand above a fuller row of names.
    for index in range(first, min(first + _LONGEST_PREAMBLE, len(rows) - 1)):
        row = rows[index]
        if not any(map(cells.is_value, row)) and any(
            map(vocabulary.is_known, _names(row, columns))
        ):
            best = max((_merit(rows[above], columns) for above in candidates), default=(0,))
            if _merit(row, columns) > best and any(map(cells.is_value, _next_filled(rows, index))):
                return index
        if next(map(cells.is_value, filter(None, row)), False):
            break
    if not candidates:
        return None
    index = max(reversed(candidates), key=lambda index: _merit(rows[index], columns)[:2])
    if (
        index - 1 in candidates
        and _are_units(rows[index])
        and _is_full(rows[index - 1], rows[index])
    ):
        return index - 1
    if index - 1 in candidates and _is_stray(rows[index], rows[index - 1]):
        return index - 1
    return index if _is_full(rows[index], rows[first], slack=0.5) else None


def _could_name(row: Row, columns: list[int]) -> bool:
    names = _names(row, columns)
    if any(map(cells.is_value, row)):
        return any(not any(map(str.isdigit, name)) and vocabulary.is_known(name) for name in names)
    return bool(names) and not all(cells.is_rule(cell) for cell in row if cell)


def _merit(row: Row, columns: list[int]) -> tuple[int, bool, int]:
    names = _names(row, columns)
    filled = sum(bool(cell) and not cells.is_value(cell) for cell in row)
    return filled, not any(map(cells.is_value, row)), sum(map(vocabulary.is_known, names))


def _next_filled(rows: Sequence[Row], index: int) -> Row:
    return next((row for row in rows[index + 1 :] if any(map(cells.is_value, row))), ())


def _is_stray(row: Row, above: Row) -> bool:
    """Whether a row is a first row of data with words in it, such as "about 450"."""
    own, known_above = (sum(map(vocabulary.is_known, found)) for found in (row, above))
    numbered = any(cells.is_number(part) for cell in row for part in cell.split())
    return _is_full(above, row) and (known_above > own or (numbered and not own))


def _is_full(row: Row, other: Row, slack: float = 0.0) -> bool:
    filled, wanted = sum(map(bool, row)), sum(map(bool, other))
    return (
        filled >= wanted or filled > (1 - slack) * wanted or (slack > 0 and len(row) == len(other))
    )


def _are_units(row: Row) -> bool:
    filled = [cell for cell in row if cell]
    spoilt = any(cells.is_value(cell) or cells.is_rule(cell) or cell[0] in "?*" for cell in filled)
    return bool(filled) and not spoilt and all(map(vocabulary.is_unit, filled))
