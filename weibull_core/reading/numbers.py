"""Columns of text -> numbers, with their decimal marks, censoring marks and gaps."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from weibull_core.arrays import Floats, Indices, Mask
from weibull_core.reading import cells
from weibull_core.reading.findings import Choice, quoted
from weibull_core.reading.job import Job
from weibull_core.reading.strings import are_empty, joined, mask, matches, texts, with_points
from weibull_core.reading.table import Column

_EITHER = r"^[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}$"
_NO_TEXT = pa.scalar(None, pa.string())


@dataclass(frozen=True, eq=False)
class Numbers:
    """NaN stands for a blank or a bad cell. `after` marks 120+, and `before` marks <5."""

    values: Floats
    blank: Mask
    after: Mask
    before: Mask
    unit: str = ""


def times(job: Job, column: Column, *, blanks: bool = False, marks: bool = False) -> Numbers:
    """Times, zero or more. Anything else is recorded as a problem and becomes NaN."""
    found = _parse(job, column, whole=False)
    if not marks:
        cause = "a mark such as + or < has no meaning in this column. Remove it."
        job.flag(found.after | found.before, column, cause)
    _check(job, column, found, "time", blanks)
    return found


def counts(job: Job, column: Column, *, blanks: bool = False) -> Floats:
    """Whole numbers, zero or more. With `blanks`, an empty cell is 0."""
    found = _parse(job, column, whole=True)
    _check(job, column, found, "count", blanks)
    values = found.values
    fractional = (values > np.floor(values)) | found.after | found.before
    job.flag(fractional, column, "a count must be a whole number. Correct it.")
    if blanks and found.blank.any():
        job.findings.assume(f"An empty cell in {quoted(column.name)} counts as 0.")
    return np.where(found.blank & blanks, 0.0, values)


def measures(job: Job, column: Column) -> Floats:
    """Numbers of any sign, such as temperatures. Any other cell, a marked one too, is NaN."""
    found = _parse(job, column, whole=False)
    return np.where(np.isfinite(found.values) & ~found.after & ~found.before, found.values, np.nan)


def rough(column: Column, rows: Indices) -> Floats:
    """Some rows as numbers, with NaN for other cells: to judge a column by, never to fit."""
    text = column.cells.take(rows)
    # Numbers such as 12.500 beside 900, or all like 15.000, have points between their thousands.
    grouped = b"." in joined(text) and matches(text, r"[0-9]{0,3}|[1-9][0-9]{0,2}\.[0-9]{2}0").all()
    if not grouped and (values := _plain_floats(text, are_empty(text))) is not None:
        return values
    text = pc.replace_substring_regex(text, r"^[<>]=? ?| ?(?:[+*%]|\pL+)$", "")
    return _floats(text, "comma" if grouped or _votes(text, False) < 0 else "point", False)


def _check(job: Job, column: Column, found: Numbers, what: str, blanks: bool) -> None:
    values, blank = found.values, found.blank
    if (good := (values >= 0) & (values < np.inf)).all():
        return
    if not blanks:
        job.flag(blank, column, f"the {what} is missing. Fill it in.")
    job.flag(np.isnan(values) & ~blank, column, f"the {what} is not a number. Correct it.")
    job.flag(values < 0, column, f"a {what} cannot be negative. Correct it.")
    job.flag((values == np.inf) & ~blank, column, f"a {what} cannot be infinite. Correct it.")
    values[~good] = np.nan


def _parse(job: Job, column: Column, whole: bool) -> Numbers:
    text, none = column.cells, np.zeros(len(column.cells), bool)
    after, before, unit = none, none, ""
    simple = all(re.fullmatch(cells.PLAIN_NUMBER, cell) for cell in column.sample)
    values = _plain_floats(text, column.empty) if simple else None
    if values is None and joined(text).translate(None, b"0123456789.,"):
        text, after, before, unit = _bare(column)
    mark = _decimal_mark(job, column, text, whole, plain=values is not None)
    if values is None or (mark == "comma" and not job.table.typed):
        values = _floats(text, mark, job.table.typed)
    blank = column.empty
    if (odd := ~np.isfinite(values) & ~blank).any():
        lowered = pc.utf8_lower(column.cells)
        blank = blank | odd & mask(pc.is_in(lowered, texts(cells.BLANKS)))
        infinite = mask(pc.is_in(lowered, texts(cells.INFINITIES)))
        values[infinite] = np.inf
        if column is job.roles.get("upper"):
            blank = blank | infinite
    return Numbers(values, blank, after, before, unit)


def _plain_floats(text: pa.Array, empty: Mask) -> Floats | None:
    try:
        filled = pc.if_else(empty, _NO_TEXT, text) if empty.any() else text
        return np.array(filled.cast(pa.float64()).to_numpy(zero_copy_only=False))
    except pa.ArrowInvalid:
        return None


def _bare(column: Column) -> tuple[pa.Array, Mask, Mask, str]:
    """The cells without their marks, and without a unit that they share."""
    text = column.cells
    if (foreign := ~mask(pc.string_is_ascii(text))).any():
        changed = texts(map(cells.plain, text.filter(foreign).to_pylist()))
        text = pc.replace_with_mask(text, foreign, changed)
    plus, star = mask(pc.ends_with(text, "+")), mask(pc.ends_with(text, "*"))
    long = mask(pc.greater(pc.binary_length(text), 1))
    after = (plus | star | mask(pc.starts_with(text, ">"))) & long
    before = mask(pc.starts_with(text, "<"))
    if (after | before).any():
        text = pc.replace_substring_regex(text, r"^[<>]=? ?| ?[+*]$", "")
        text = pc.if_else(after & before, "?", text)
    units = [unit for cell in column.sample if (unit := cells.unit_after(cell))]
    unit = max(units, key=units.count) if 2 * len(units) > len(column.sample) else ""
    if unit:
        text = pc.replace_substring_regex(text, rf" ?{unit}\.?$", "")
    return text, after, before, unit


def _floats(text: pa.Array, mark: str, typed: bool) -> Floats:
    bare = mark == "comma" and not joined(text).translate(None, b"0123456789,")
    if bare and (values := _plain_floats(with_points(text), are_empty(text))) is not None:
        return values
    digits = text
    for gap in (" ", "'", "," if mark == "point" else "."):
        digits = pc.replace_substring(digits, gap, "")
    if mark == "comma":
        digits = pc.replace_substring(digits, ",", ".")
    digits = pc.if_else(matches(text, cells.NUMBER[mark]), digits, _NO_TEXT)
    if typed:
        digits = pc.if_else(matches(text, cells.PLAIN_NUMBER), text, digits)
    return np.array(digits.cast(pa.float64()).to_numpy(zero_copy_only=False))


def _votes(text: pa.Array, typed: bool) -> int:
    """Above 0 if more cells need a decimal point than need a decimal comma."""
    if typed:
        text = text.filter(~matches(text, cells.PLAIN_NUMBER))
    point, comma = (matches(text, cells.NUMBER[mark]) for mark in ("point", "comma"))
    return int((point & ~comma).sum()) - int((comma & ~point).sum())


def _decimal_mark(job: Job, column: Column, text: pa.Array, whole: bool, plain: bool) -> str:
    table, name = job.table, quoted(column.name)
    if job.options.decimal or (plain and table.typed):
        return job.options.decimal or "point"
    characters = joined(text)
    if b"." not in characters and b"," not in characters:
        return "point"
    votes = _votes(text[:1000], table.typed) or _votes(text, table.typed)
    if not votes:
        unclear = text.filter(mask(pc.match_substring_regex(text, _EITHER)))
        if table.typed:
            unclear = unclear.filter(pc.match_substring(unclear, ","))
        if not len(unclear):
            return "point"
        cell = str(unclear[0].as_py())
        if whole:
            return "point" if "," in cell or (cell.endswith(".000") and _all_end(text)) else "comma"
        votes = sum(
            _votes(texts(other.sample), table.typed)
            for other in (*job.roles.values(), *job.samples)
        )
        if not votes and ("," in cell or _may_group_thousands(job, column)):
            as_point = cell.replace(",", "")
            as_comma = cell.replace(".", "").replace(",", ".")
            job.findings.ask(
                f"Does {quoted(cell)} in {name} mean {as_point} or {as_comma}?",
                "decimal",
                Choice(as_point, {"decimal": "point"}),
                Choice(as_comma, {"decimal": "comma"}),
            )
        elif not votes and table.separator != "comma":
            job.findings.assume(f"The point in {name}, as in {cell}, is a decimal point.")
    if votes < 0:
        job.findings.assume(f"The numbers in {name} have a decimal comma.")
    return "comma" if votes < 0 else "point"


def _all_end(text: pa.Array) -> bool:
    """Whether whole numbers were all written with three decimals, as 1.000 and 12.000."""
    return bool(matches(text, r"[0-9]+\.000|").all())


def _may_group_thousands(job: Job, column: Column) -> bool:
    """Whether 1.150 could be 1150: among semicolons, or beside numbers such as 450."""
    pointed = [cell for cell in column.sample if re.match(_EITHER, cell)]
    hundreds = [int(cell) for cell in column.sample if re.fullmatch(r"[0-9]{3}", cell)]
    if job.table.separator == "semicolon" or not pointed or not hundreds:
        return job.table.separator == "semicolon"
    above = min(hundreds) > np.median([float(cell.replace(",", ".")) for cell in pointed]) * 5
    return bool(above) or any(cell.endswith("0") for cell in pointed)
