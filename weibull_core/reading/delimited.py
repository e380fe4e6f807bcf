"""Text -> table."""

import csv
import io
import re
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv as arrow_csv

from weibull_core.errors import DataError
from weibull_core.reading import limits
from weibull_core.reading.aligned import split_aligned
from weibull_core.reading.findings import Findings
from weibull_core.reading.grid import from_rows
from weibull_core.reading.header import ROWS_SEARCHED, Header, Row, find_header
from weibull_core.reading.lists import as_list
from weibull_core.reading.options import SEPARATORS, ReadOptions
from weibull_core.reading.separators import guess_separator
from weibull_core.reading.strings import texts
from weibull_core.reading.table import Table, named_columns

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
    if not text.endswith("\n") or text.endswith("\n\n"):
        text = text.rstrip("\n") + "\n"
    raw = text.encode()
    lines = int(np.count_nonzero(np.frombuffer(raw, np.uint8) == ord("\n")))
    limits.check_shape(lines - 1, 1)
    if lines < ROWS_SEARCHED:
        # So few lines hold this much only as a list, whose every value is a row.
        limits.check_shape(_words(raw, b" \t\n,;"), 1)
    head = text[:_HEAD].split("\n", ROWS_SEARCHED)[:ROWS_SEARCHED]
    if options.separator is None and (listing := as_list(text, head, findings)):
        return listing
    named = {mark: name for name, mark in SEPARATORS.items()}
    separator = (
        options.separator
        or (named.get(declared[1]) if declared else None)
        or guess_separator(head, options, findings)
    )
    if separator == "spaces":
        limits.check_cells(_words(raw, b" \t\n") if len(raw) > limits.MOST_CELLS else 0)
        return _spaced(text, lines, options, findings)
    delimiter = SEPARATORS[separator] or _NO_DELIMITER
    stream = io.StringIO(text[:_HEAD])
    top = [[cell.strip() for cell in row] for row in _records(stream, delimiter, ROWS_SEARCHED)]
    limits.check_shape(lines - 1, max(map(len, top), default=0))
    header = find_header(top, options.header_row, findings)
    stream.seek(0)
    _records(stream, delimiter, header.start)
    above = text[: stream.tell()]
    body = pa.py_buffer(raw)[len(above.encode()) :]
    width = len(header.names) or max(map(len, top[header.start :]), default=1)
    spaced_quotes = '"' in text and f'{delimiter} "' in text
    arrays = None if spaced_quotes else _regular_columns(body, delimiter, width)
    if arrays and len(arrays[0]) == lines - above.count("\n"):
        return _from_columns(header, arrays, separator)
    limits.check_cells(text.count(delimiter) + lines)
    return from_rows(header, _all_records(text[len(above) :], delimiter, header.start), separator)


def _words(raw: bytes, gaps: bytes) -> int:
    """How many runs of other characters lie between the gaps. The text ends in one."""
    is_gap = np.zeros(256, bool)
    is_gap[list(gaps)] = True
    flags = is_gap[np.frombuffer(raw, np.uint8)]
    return int(np.count_nonzero(flags[1:] > flags[:-1]))


def _spaced(text: str, height: int, options: ReadOptions, findings: Findings) -> Table:
    lines = text[:-1].split("\n", ROWS_SEARCHED)
    header, rows = split_aligned(lines[:ROWS_SEARCHED], options.header_row, findings)
    if len(lines) <= ROWS_SEARCHED:
        return from_rows(header, rows, "spaces")
    width = max(map(len, rows), default=0)
    limits.check_shape(height - header.start, width)
    # The fast way serves if plain splitting gives every line the cells that the first ones have.
    body = pc.split_pattern(texts([text[:-1]]), "\n").values[header.start :]
    tokens = pc.ascii_split_whitespace(pc.ascii_trim_whitespace(body))
    alike = tokens[: len(rows)].to_pylist() == rows and '"' not in lines[-1]
    if alike and (pc.list_value_length(tokens).to_numpy() == width).all():
        arrays = [pc.list_element(tokens, index) for index in range(width)]
        return _from_columns(header, arrays, "spaces")
    return from_rows(*split_aligned(text.split("\n"), options.header_row, findings), "spaces")


def _from_columns(header: Header, arrays: list[pa.Array], separator: str) -> Table:
    numbers = np.arange(header.start + 1, header.start + 1 + len(arrays[0]))
    return Table(named_columns(arrays, header.names, header.units), numbers, False, separator)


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


def _regular_columns(body: pa.Buffer, delimiter: str, width: int) -> list[pa.Array] | None:
    """The fast way, for text in which every line is one row with the same number of cells."""
    names = [str(index) for index in range(width)]
    try:
        parsed = arrow_csv.read_csv(
            pa.BufferReader(body),
            arrow_csv.ReadOptions(column_names=names, use_threads=False),
            arrow_csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False),
            arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid:
        return None
    return [column.combine_chunks() for column in parsed.columns]
