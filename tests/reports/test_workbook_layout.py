"""The workbook's cells hold all of a table's numbers, have room for them, and print whole."""

import io
from dataclasses import replace
from pathlib import Path

import matplotlib
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import ImageFont

import weibull_core as wc
from tests.support.reports import chart, long_table, report_of
from weibull_core.features.simulate.content_tables import with_error
from weibull_core.reports import workbook
from weibull_core.reports.blocks import Lead, Number, Table
from weibull_core.reports.workbook_cells import columns_of
from weibull_core.reports.workbook_sheet import wrapped
from weibull_core.workspace.workspace import Origin, Workspace

# At 12 pixels, DejaVu Sans is about as wide as Arial at 10 points.
FONT = ImageFont.truetype(Path(matplotlib.get_data_path(), "fonts/ttf/DejaVuSans.ttf"), 12)


def opened(report):
    return openpyxl.load_workbook(io.BytesIO(workbook.write(report)))


def entries(cell):
    return [column.entries[0] for column in columns_of(Table("", ("x",), ((cell,),)))]


def widths(sheet):
    """In pixels, by column number."""
    spans = sheet.column_dimensions.values()
    return {n: 7 * span.width for span in spans for n in range(span.min, span.max + 1)}


@given(st.floats(-9, 9), st.floats(0.001, 5), st.integers(-30, 30), st.booleans())
def test_a_simulated_value_and_its_error_are_two_numbers(value, error, power, as_percent):
    value, error = value * 10.0**power, error * 10.0**power
    if value == 0 or abs(value) > 1e-300:
        figure, doubt = entries(with_error(value, error, as_percent))
        assert figure.value == value
        assert doubt.value == pytest.approx(error, rel=0.051, abs=0)
        assert "General" not in (figure.number_format, doubt.number_format)
        assert figure.number_format.endswith("%") == doubt.number_format.endswith("%") == as_percent


@pytest.mark.parametrize(
    ("cell", "value", "pattern"),
    [
        (Number(2e-7, "< 0.001"), 2e-7, '[<0.001]"< 0.001";General'),
        (Number(1.0, "> 99.99%"), 1.0, '[>0.9999]"> 99.99%";General'),
        (Number(1.5, "1.5 (yours)"), 1.5, '#,##0.0" (yours)"'),
        (9.69e-320, None, "General"),
    ],
)
def test_a_number_in_words_keeps_its_value_if_excel_can(cell, value, pattern):
    assert [(entry.value, entry.number_format) for entry in entries(cell)] == [(value, pattern)]


@given(st.text("ab W寿\n", max_size=200), st.integers(40, 400))
def test_wrapping_loses_nothing(text, width):
    assert "".join(wrapped(text, width)) == text


def test_every_cell_has_room_for_its_words():
    words = "Reliability for a further 1,000 hours at age 5,000 hours"
    tables = [
        Table("One", ("Quantity", words, "Note"), ((words, -1.234e-168, words * 4),), words * 9),
        Table("Two", tuple("abcde"), (("x", words.upper(), 1, 2, 3), (words * 3, "", 1, 2, 3))),
    ]
    sheet = opened(report_of([Lead(words * 5), *tables], title=words * 3)).worksheets[0]
    pixels = widths(sheet)
    last = {(span.min_row, span.min_col): span.max_col for span in sheet.merged_cells.ranges}
    for cell in (cell for row in sheet.rows for cell in row if isinstance(cell.value, str)):
        columns = range(cell.column, last.get((cell.row, cell.column), cell.column) + 1)
        lines = (sheet.row_dimensions[cell.row].height or 15) // (1.2 * cell.font.size)
        room = lines * sum(pixels[n] for n in columns)
        assert FONT.getlength(cell.value) * cell.font.size / 10 < room, cell.value
    assert pixels[3] < 100, "one table's notes have widened the other's numbers"


@pytest.mark.slow
@pytest.mark.parametrize("columns", [2, 12, 25])
def test_a_sheet_prints_one_page_wide_and_cuts_no_chart(columns):
    wide = Table("", ("Name",) * columns, ((1.5,) * columns,))
    plot = chart()
    sheet = opened(report_of([wide, plot, long_table(90), plot, plot])).worksheets[0]
    across, down = (8.27, 11.69)[:: -1 if sheet.page_setup.orientation == "landscape" else 1]
    margins, scale = sheet.page_margins, sheet.page_setup.scale / 100
    assert scale * sum(widths(sheet).values()) / 96 < across - margins.left - margins.right
    breaks = [each.id for each in sheet.row_breaks.brk]
    for start, end in zip([0, *breaks], [*breaks, sheet.max_row], strict=True):
        points = sum(sheet.row_dimensions[row + 1].height or 15 for row in range(start, end))
        assert scale * points / 72 < down - margins.top - margins.bottom
    assert len(sheet._images) == 3
    for image in sheet._images:
        assert not any(image.anchor._from.row <= row <= image.anchor.to.row for row in breaks)


def test_long_notes_get_a_sheet_after_the_answer():
    book = opened(report_of([Lead("Answer")], notes="A line.\n" * 30))
    assert book.sheetnames == ["Summary", "Notes", "Rows"]
    assert book["Summary"].max_row < 6


def test_the_rows_keep_every_column_with_gaps_where_a_value_is_missing():
    covariates = {"=maker": ["=1+1", None, "b"], "volts": [1, 2, None]}
    data = wc.LifeData([3, 5, 9], mode=["x", "x", "y"], covariates=covariates)
    report = replace(report_of(), workspace=Workspace(data, Origin("Mine")))
    rows = next(sheet for sheet in opened(report) if sheet["A1"].value == "lower")
    assert [row[4:7] for row in rows.values] == [
        ("mode", "=maker", "volts"),
        ("x", "=1+1", 1),
        ("x", None, 2),
        ("y", "b", None),
    ]
    assert {rows[name].data_type for name in ("F1", "F2")} == {"s"}
