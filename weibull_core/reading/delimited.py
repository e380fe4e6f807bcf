"""Text -> table."""

import csv
import io
import re
from collections.abc import Sequence
from itertools import islice, pairwise, zip_longest

import numpy as np
import pyarrow as pa
import pyarrow.csv as arrow_csv

from weibull_core.errors import DataError
from weibull_core.reading import cells, limits
from weibull_core.reading.aligned import split_aligned
from weibull_core.reading.findings import Findings
from weibull_core.reading.header import ROWS_SEARCHED, Header, Row, find_header, note_preamble
from weibull_core.reading.options import SEPARATORS, ReadOptions
from weibull_core.reading.separators import guess_separator
from weibull_core.reading.table import Table, named_columns, texts

_HEAD = 1_000_000
_FENCE = re.compile(r"^```\w*[ \t]*$", re.M)
_EXCEL_SEPARATOR = re.compile(r'"?sep=(.)"?[,;\t]*(?=\n)', re.I)
# A file with one column is parsed with a separator that text does not have.
_NO_DELIMITER = "\x1f"


def read_text(text: str, options: ReadOptions, findings: Findings) -> Table:
    if "```" in text[:_HEAD]:
        text = _FENCE.sub("", text)
    if declared := _EXCEL_SEPARATOR.match(text):
        text = text[declared.end() :]
    text = text.rstrip("\n")
    limits.check_shape(text.count("\n"), 1)
    head = text[:_HEAD].split("\n", ROWS_SEARCHED)[:ROWS_SEARCHED]
    if options.separator is None and (listing := _as_list(text, head, findings)):
        return listing
    named = {mark: name for name, mark in SEPARATORS.items()}
    separator = (
        options.separator
        or (named.get(declared[1]) if declared else None)
        or guess_separator(head, options, findings)
    )
    if separator == "spaces":
        header, rows = split_aligned(text.split("\n"), options.header_row, findings)
        return from_rows(header, rows, separator=separator)
    delimiter = SEPARATORS[separator] or _NO_DELIMITER
    stream = io.StringIO(text[:_HEAD])
    top = [[cell.strip() for cell in row] for row in _records(stream, delimiter, ROWS_SEARCHED)]
    limits.check_shape(text.count("\n") + 1, max(map(len, top), default=0))
    header = find_header(top, options.header_row, findings)
    stream.seek(0)
    _records(stream, delimiter, header.start)
    body = text[stream.tell() :]
    width = len(header.names) or max(map(len, top[header.start :]), default=1)
    if arrays := _regular_columns(body, delimiter, width):
        numbers = np.arange(len(arrays[0])) + header.start + 1
        return Table(named_columns(arrays, header.names, header.units), numbers, False, separator)
    return from_rows(header, _all_records(body, delimiter, header.start), separator=separator)


def from_rows(header: Header, rows: Sequence[Row], separator: str = "") -> Table:
    """A table from rows of any lengths."""
    width = max(len(header.names), max(map(len, rows), default=0))
    limits.check_shape(len(rows), width)
    arrays = [texts(column) for column in zip_longest(*rows, fillvalue="")]
    arrays += [texts([""] * len(rows))] * (width - len(arrays))
    names = list(header.names)
    if len(names) == width - 1 > 0 and _are_row_names(rows, width):
        names.insert(0, "")
    overfull = tuple(
        number
        for number, row in enumerate(rows, header.start + 1)
        if len(row) > len(names) > 0 and _has_split_number(row, len(names))
    )
    numbers = np.arange(len(rows)) + header.start + 1
    columns = named_columns(arrays, names, header.units)
    return Table(columns, numbers, not separator, separator, overfull=overfull)


def _are_row_names(rows: Sequence[Row], width: int) -> bool:
    """R writes row numbers first, and no name above them."""
    numbered = enumerate(filter(None, rows), 1)
    return all(len(row) == width and row[-1] and row[0] == str(number) for number, row in numbered)


def _has_split_number(row: Row, named: int) -> bool:
    """Whether the extra cells may come from a number with the separator in it."""
    return any(map(str.strip, row[named:])) and any(
        cells.is_number(one.strip()) and other[:1].isdigit() for one, other in pairwise(row)
    )


def _as_list(text: str, head: list[str], findings: Findings) -> Table | None:
    """Numbers that run along one line, or wrap over several lines, as one column."""
    if len(head) >= ROWS_SEARCHED:
        return None
    lines = [line.strip() for line in text.split("\n")]
    rows = [_items(line) for line in lines]
    numeric = [
        bool(row) and 4 * sum(map(cells.is_number, row[:40])) >= 3 * len(row[:40]) for row in rows
    ]
    if not any(numeric):
        return None
    start = numeric.index(True)
    body = [row for row in rows[start:] if row]
    above = [line for line in lines[:start] if line and not cells.is_rule(line)]
    heading = above[-1] if above else ""
    if len(body[0]) < 3 or sum(numeric) < len(body) or "\t\t" in text:
        return None
    if len(body) == 1:
        if len(re.split(r"[,;\t]", heading)) == len(body[0]) or len(heading.split()) == len(
            body[0]
        ):
            return None
    elif len(re.split(r"[,;\t]| {2,}", heading)) > 1 or not _wraps(body, heading):
        return None
    note_preamble([[line] for line in lines[: lines.index(heading)]] if heading else [], findings)
    if len(body) > 1:
        findings.assume("The numbers are one list that runs on from line to line.")
    limits.check_shape(sum(map(len, body)), 1)
    items = [item for row in body for item in row]
    findings.assume("The values of the list are numbered as rows, from 1.")
    return Table(named_columns([texts(items)], [heading]), np.arange(len(items)) + 1, False, "none")


def _items(line: str) -> list[str]:
    line = re.sub(r"(?<=\d) \+(?!\d)", "+", line.strip("[](){} ")).replace("< ", "<")
    items = re.split(r"\s*;\s*|,?[ \t]+", line.rstrip(",;."))
    if len(items) == 1 or not all(cells.is_number(item) for item in items[:40] if "," in item):
        items = [part for item in items for part in item.split(",")]
    return [item.strip('"') for item in items] if line else []


def _wraps(body: list[list[str]], heading: str) -> bool:
    """Whether lines of numbers are a list: their lengths differ, and no column holds codes."""
    if len(heading.split()) == len(body[0]) or not all(map(all, body)):
        return False
    columns = [[cell for cell in column if cell] for column in zip_longest(*body)]
    if any(len(column) > 2 and set(column) <= {"0", "1", "2"} for column in columns):
        return False
    marked = sum(any(cell.endswith("+") for cell in column) for column in columns)
    return marked > 1 or (len(body[0]) > 3 and len({len(row) for row in body}) > 1)


def _records(
    stream: io.StringIO, delimiter: str, most: int | None, strict: bool = False
) -> list[Row]:
    reader = csv.reader(
        iter(stream.readline, ""), delimiter=delimiter, skipinitialspace=True, strict=strict
    )
    try:
        return list(islice(reader, most))
    except csv.Error:
        if strict:
            raise
        raise DataError(
            f"A cell near line {reader.line_num:,} is too long to be data. "
            "Look above it for a quotation mark that is never closed."
        ) from None


def _all_records(body: str, delimiter: str, start: int) -> list[Row]:
    try:
        return _records(io.StringIO(body), delimiter, None, strict=True)
    except csv.Error:
        rows = _records(io.StringIO(body), delimiter, None)
    for number, row in enumerate(rows, start + 1):
        if any("\n" in cell for cell in row):
            raise DataError(
                f"Row {number} opens a quotation mark that swallows the rows below it. "
                "Close or remove the mark."
            )
    return rows


def _regular_columns(body: str, delimiter: str, width: int) -> list[pa.Array] | None:
    """The fast way, for text in which every line is one row with the same number of cells."""
    if '"' in body and f'{delimiter} "' in body:
        return None
    names = [str(index) for index in range(width)]
    try:
        parsed = arrow_csv.read_csv(
            pa.BufferReader(body.encode() + b"\n"),
            arrow_csv.ReadOptions(column_names=names, use_threads=False),
            arrow_csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False),
            arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid:
        return None
    if parsed.num_rows != body.count("\n") + 1:
        return None
    return [column.combine_chunks() for column in parsed.columns]
