"""A list of times that runs along a line, such as "6, 6+, 7", and not down a column."""

import re
from itertools import zip_longest

import numpy as np

from weibull_core.reading import cells, limits
from weibull_core.reading.findings import Findings
from weibull_core.reading.header import ROWS_SEARCHED, note_preamble
from weibull_core.reading.strings import texts
from weibull_core.reading.table import Table, named_columns
from weibull_core.reading.warranty.header import row_of_periods


def as_list(text: str, head: list[str], findings: Findings) -> Table | None:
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
    if '"' in "".join(lines[start:]) or any(map(cells.is_value, re.split(r"[,;\t]", heading))):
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
    return items if line else []


def _wraps(body: list[list[str]], heading: str) -> bool:
    """Whether lines of numbers are a list: their lengths differ, and no column holds codes."""
    if len(heading.split()) == len(body[0]) or not all(map(all, body)):
        return False
    if not any(cells.is_value(row[0]) for row in body[:2]) or row_of_periods(body) is not None:
        return False
    columns = [[cell for cell in column if cell] for column in zip_longest(*body)]
    if any(len(column) > 2 and set(column) <= {"0", "1", "2"} for column in columns):
        return False
    marked = sum(any(cell.endswith("+") for cell in column) for column in columns)
    return marked > 1 or (len(body[0]) > 3 and len({len(row) for row in body}) > 1)
