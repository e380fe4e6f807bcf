"""Small tables in, plain rows out: for the reader's tests."""

import io
import math

import pandas as pd
import pytest
import xlwt

import weibull_core as wc

INF = math.inf


def text(lines):
    """A file from lines that are parted by a bar."""
    return lines.replace("|", "\n").encode()


def rows(data):
    """(lower, upper, count) of each row, in order."""
    return sorted(zip(data.lower.tolist(), data.upper.tolist(), data.count.tolist(), strict=True))


def read(lines, **options):
    return rows(wc.read(text(lines), **options))


def refusal(source, **options):
    with pytest.raises(wc.DataError) as caught:
        wc.read(text(source) if isinstance(source, str) else source, **options)
    return str(caught.value)


def workbook(kind, **sheets):
    """An xlsx, ods or xls file with these lists of rows as its sheets."""
    file = io.BytesIO()
    if kind == "xls":
        book = xlwt.Workbook()
        for name, table in sheets.items():
            sheet = book.add_sheet(name)
            for row, cells in enumerate(table):
                for column, cell in enumerate(cells):
                    sheet.write(row, column, cell)
        book.save(file)
    else:
        with pd.ExcelWriter(file, engine={"xlsx": "openpyxl", "ods": "odf"}[kind]) as writer:
            for name, table in sheets.items():
                frame = pd.DataFrame([dict(enumerate(row)) for row in table], dtype=object)
                frame.to_excel(writer, sheet_name=name, header=False, index=False)
    return file.getvalue()
