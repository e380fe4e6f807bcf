"""A table as spreadsheet cells: real numbers, shown with the digits that are printed."""

import re
import sys
from dataclasses import dataclass

from weibull_core.reports.blocks import Cell, Table, cell_error, cell_text, cell_value
from weibull_core.reports.layout import numeric_columns

_POWER = "×10([⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+)"
_FIGURE = re.compile(rf"[−+-]?[\d,]+(?:\.(\d+))?(?:{_POWER})?(%?)( [^\"]+)?")
_WITH_ERROR = re.compile(rf"\(?([−\d,.]+)(%?) ± ([\d,.]+)\)?(?:{_POWER})?(%?)")
_BEYOND = re.compile(r"([<>]) ([\d.]+)(%?)")


@dataclass(frozen=True)
class Entry:
    """One cell. It holds `value` if there is one, and otherwise `text`."""

    text: str
    value: float | None = None
    number_format: str = "General"


@dataclass(frozen=True)
class Column:
    name: str
    is_numeric: bool
    entries: tuple[Entry, ...]


def columns_of(table: Table) -> list[Column]:
    """A column of "value ± error" becomes two, so that both are numbers."""
    columns = []
    for at, (name, is_numeric) in enumerate(
        zip(table.columns, numeric_columns(table), strict=True)
    ):
        pairs = [_entry_and_error(row[at]) for row in table.rows]
        columns.append(Column(name, is_numeric, tuple(entry for entry, _ in pairs)))
        if any(error.text for _, error in pairs):
            columns.append(Column("±", True, tuple(error for _, error in pairs)))
    return columns


def _entry_and_error(cell: Cell) -> tuple[Entry, Entry]:
    value, text = cell_value(cell), cell_text(cell)
    # Excel reads a number below the normal range as zero.
    if value is None or isinstance(value, str) or 0 < abs(value) < sys.float_info.min:
        return Entry("" if cell is None else text), Entry("")
    error = cell_error(cell)
    if error is None or (found := _WITH_ERROR.fullmatch(text)) is None:
        return _number(value, text), Entry("")
    figure, sign, doubt, power, last_sign = found.groups("")
    ending = (f"×10{power}" if power else "") + sign + last_sign
    return _number(value, figure + ending), _number(error, doubt + ending)


def _number(value: float, text: str) -> Entry:
    if found := _BEYOND.fullmatch(text):
        limit = float(found[2]) / (100 if found[3] else 1)
        return Entry(text, value, f'[{found[1]}{limit:g}]"{text}";General')
    if (found := _FIGURE.fullmatch(text)) is None:
        return Entry(text, value)
    decimals, power, sign, words = found.groups("")
    places = ("." if decimals else "") + "0" * len(decimals)
    pattern = f"0{places}E+00" if power else f"#,##0{places}"
    return Entry(text, value, pattern + sign + (f'"{words}"' if words else ""))
