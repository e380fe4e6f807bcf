"""Error cells of ods and xls workbooks, which the parser would give as empty: "still running"."""

import io
import re
import zipfile

import xlrd

_ODS_CONTENT = "content.xml"
_ODS_ERROR = re.compile(rb'<table:table-cell [^<>]*?calcext:value-type="error"[^<>]*?(?=/?>)')
_REPEATS = re.compile(rb' table:number-columns-repeated="\d+"')


def ods_with_errors_as_text(archive: zipfile.ZipFile) -> bytes | None:
    """A copy in which each error cell holds its message. None if there is no such cell."""
    if _ODS_CONTENT not in archive.namelist():
        return None
    content, errors = _ODS_ERROR.subn(_as_text_cell, archive.read(_ODS_CONTENT))
    if not errors:
        return None
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as written:
        for name in archive.namelist():
            written.writestr(name, content if name == _ODS_CONTENT else archive.read(name))
    return copy.getvalue()


def _as_text_cell(tag: re.Match[bytes]) -> bytes:
    return b'<table:table-cell office:value-type="string"' + b"".join(_REPEATS.findall(tag[0]))


def xls_errors(content: bytes, sheet_name: str) -> dict[tuple[int, int], str]:
    """The message of each error cell, by row and column from 0."""
    with xlrd.open_workbook(
        file_contents=content, logfile=io.StringIO(), on_demand=True, ragged_rows=True
    ) as book:
        sheet = book.sheet_by_name(sheet_name)
        return {
            (row, column): xlrd.error_text_from_code.get(sheet.cell_value(row, column), "#ERROR")
            for row in range(sheet.nrows)
            for column, kind in enumerate(sheet.row_types(row))
            if kind == xlrd.XL_CELL_ERROR
        }
