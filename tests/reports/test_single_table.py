"""A table that is copied or saved keeps its numbers whole, and its text as text."""

import csv
import io

import openpyxl
import pandas as pd
import pytest

from weibull_core.reports import single_table
from weibull_core.reports.blocks import Number, Table

FORMULAS = ["=1+1", " +A1", "-A1", "@SUM(A1)", "\t=1"]
OTHERS = ['"quoted\tand\nbroken', "007", "3-4", "200 V", "http://localhost", "насос"]


def table_of(text):
    return Table("", (text, "Life", "Share"), ((text, 1 / 3, Number(0.95, "95%")),))


@pytest.mark.parametrize("text", [*FORMULAS, *OTHERS])
def test_a_workbook_holds_text_as_it_is(text):
    sheet = openpyxl.load_workbook(io.BytesIO(single_table.workbook(table_of(text)))).active
    assert list(sheet.values) == [(text, "Life", "Share"), (text, pytest.approx(1 / 3), 0.95)]
    assert [cell.data_type for cell in sheet[2]] == ["s", "n", "n"]
    assert sheet["A2"].hyperlink is None


@pytest.mark.parametrize("text", [*FORMULAS, *OTHERS])
def test_copied_text_stays_in_its_cell_and_is_not_worked_out(text):
    head, row = csv.reader(io.StringIO(single_table.clipboard_text(table_of(text))), "excel-tab")
    mark = "'" if text in [*FORMULAS, "007", "3-4"] else ""
    assert head[0] == row[0] == mark + " ".join(text.split())
    assert [float(cell) for cell in row[1:]] == [1 / 3, 0.95]


def test_rows_of_data_begin_no_formula_and_keep_their_negative_numbers():
    frame = pd.DataFrame({"=name": [*FORMULAS, "-40", "-1.5e3"], "volts": -3.0})
    rows = list(csv.reader(io.StringIO(single_table.frame_csv(frame).decode("utf-8-sig"))))
    expected = ["'=name", *(f"'{text}" for text in FORMULAS), "-40", "-1.5e3"]
    assert [row[0] for row in rows] == expected
    assert rows[1][1] == "-3.0"
