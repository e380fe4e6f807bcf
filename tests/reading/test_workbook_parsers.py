"""The many spellings of a sheet, and sheets that are far larger than their files."""

import datetime
import io
import re
import struct
import tracemalloc

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from python_calamine import CalamineWorkbook

import weibull_core as wc
from tests.support.tables import INF, refusal, rows
from tests.support.workbooks import (
    KINDS,
    SHEET,
    ods,
    ods_cell,
    ods_row,
    rewritten,
    sheet,
    xlsx,
    zipped,
)
from weibull_core.reading import limits
from weibull_core.reading.findings import Findings
from weibull_core.reading.options import ReadOptions
from weibull_core.reading.typed_cells import cell_text
from weibull_core.reading.workbooks.book import read_workbook

CELLS = st.one_of(
    st.none(),
    st.integers(-(10**9), 10**9),
    st.floats(0.001, 1e12),
    st.dates(datetime.date(1901, 1, 1), datetime.date(2200, 1, 1)),
    st.text("aé<&β 1", min_size=1, max_size=5).map(lambda text: f"t{text}t"),
)


def columns_of(book):
    table = read_workbook(book, ReadOptions(header_row=0), Findings())
    return [column.cells.to_pylist() for column in table.columns]


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.lists(st.lists(CELLS, min_size=3, max_size=3), max_size=6))
def test_cells_agree_with_another_parser(kind, table):
    table = [[1, 2, 3], *table, [4, 5, 6]]
    book = sheet(kind, table)
    if kind != "ods":
        table = CalamineWorkbook.from_filelike(io.BytesIO(book)).get_sheet_by_index(0).to_python()
    wanted = [["" if cell is None else cell_text(cell) for cell in row] for row in table]
    assert [list(row) for row in zip(*columns_of(book), strict=True)] == wanted


def prefixed(xml):
    return re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace("xmlns=", "xmlns:x=")


RESPELLINGS = {
    "as written": lambda xml: xml,
    "a prefix": prefixed,
    "single quotes": lambda xml: xml.replace('"', "'"),
    "indented": lambda xml: re.sub(r">(?=<(?!/v))", ">\n  ", xml),
    "the address last": lambda xml: re.sub(r'<c (r="\w+")([^>/]*)', r"<c\2 \1", xml),
    "no addresses": lambda xml: re.sub(r' r="\w+"', "", xml),
    "no row numbers": lambda xml: re.sub(r'<row r="\d+"', "<row", xml),
    "true for 1": lambda xml: xml.replace('hidden="1"', 'hidden="true"'),
    "no height": lambda xml: xml.replace('hidden="1"', 'ht="0"'),
    "UTF-16": lambda xml: xml.encode("utf-16"),
    "a comment": lambda xml: xml.replace("<sheetData>", '<sheetData><!-- <c r="ZZ9" t="e"> -->'),
}


@pytest.mark.parametrize("respell", RESPELLINGS.values(), ids=RESPELLINGS)
def test_each_spelling_of_an_xlsx_sheet(respell):
    table = [["Lower", "Upper"], [1, 5], [2], [3, "=A4"], [4, "#N/A"], [6]]
    book = rewritten(sheet("xlsx", table, [(1, 1, 2, 1)], hidden=[2]), SHEET, respell)
    assert columns_of(book)[1] == ["Upper", "5", "5", "#FORMULA", "#N/A", ""]
    assert any(note.startswith("Row 3 is hidden") for note in wc.examine(book).assumptions)


@pytest.mark.parametrize(
    ("cell", "text"),
    [
        ('<c><f t="shared" si="0"/></c>', "#FORMULA"),
        ('<c t="str"><f>A1</f></c>', "#FORMULA"),
        ('<c t="n" cm="1"><f ca="1">A1</f><v> </v></c>', "#FORMULA"),
        ('<c t="str"><f>""</f><v/></c>', ""),
        ("<c><v>2.50</v><f>A1</f></c>", "2.5"),
        ('<c t="e"><f>1/0</f><v>#DIV/0!</v></c>', "#DIV/0!"),
        ("<c><v>0.10000000000000001</v></c>", "0.1"),
        ('<c t="b"><v>1</v></c>', "True"),
        ('<c t="d"><v>2024-03-01T06:00:00Z</v></c>', "2024-03-01 06:00:00"),
        ('<c t="d"><v>06:30:00</v></c>', "6.5 hours"),
        ('<c t="str"><v>a_x0020_b</v></c>', "a b"),
        (
            '<c t="inlineStr"><is><r><rPr><b/></rPr><t>Fai</t></r> <r><t>led</t></r>'
            "<rPh><t>x</t></rPh></is></c>",
            "Failed",
        ),
    ],
)
def test_each_spelling_of_an_xlsx_cell(cell, text):
    assert columns_of(xlsx(f"<row><c><v>30</v></c></row><row>{cell}</row>" * 2))[0][1] == text


def test_an_array_formula_without_results_covers_its_range():
    formula = '<c><f t="array" ref="B2:B3">A2:A3</f></c>'
    cells = ["<c><v>2</v></c>", formula, "", ""]
    book = xlsx("".join(f"<row><c><v>1</v></c>{cell}</row>" for cell in cells))
    assert columns_of(book)[1] == ["2", "#FORMULA", "#FORMULA", ""]


def test_dates_that_count_from_1904():
    book = sheet("xlsx", [[datetime.date(2020, 1, 1)]])
    mac = rewritten(
        book,
        "xl/workbook.xml",
        lambda xml: xml.replace("<workbookPr ", '<workbookPr date1904="1" '),
    )
    assert columns_of(mac) == [["2024-01-02"]]


@pytest.mark.parametrize(
    ("attributes", "inside", "text"),
    [
        ('table:formula="of:=1" office:value-type="float"', "", "#FORMULA"),
        ('table:formula="of:=1" office:value-type="string"', "", "#FORMULA"),
        ('table:formula="of:=T(1)"', "<text:p/>", ""),
        (
            'table:formula="of:=1/0" office:value-type="float" office:value="0"',
            "<text:p>#DIV/0!</text:p>",
            "#DIV/0!",
        ),
        ('calcext:value-type="error" office:string-value=""', "<text:p>Err:502</text:p>", "#ERROR"),
        ('office:value-type="time" office:time-value="PT36H30M00S"', "", "36.5 hours"),
        ('office:value-type="time" office:time-value="P1DT30M"', "", "24.5 hours"),
        ('office:value-type="boolean" office:boolean-value="false"', "", "False"),
        (
            'office:value-type="string"',
            "<office:annotation><text:p>Ask</text:p></office:annotation>\n"
            "<text:p>not<text:s/><text:span>failed</text:span></text:p>",
            "not failed",
        ),
    ],
)
@pytest.mark.parametrize("prefix", ["table", "t"])
def test_each_spelling_of_an_ods_cell(attributes, inside, text, prefix):
    cell = f"<table:table-cell {attributes}>{inside}</table:table-cell>"
    book = ods((ods_row(ods_cell(30)) + ods_row(cell)) * 2)
    book = rewritten(
        book,
        "content.xml",
        lambda xml: re.sub(r"(?<=[</ ])table(?=:)|(?<=:)table(?==)", prefix, xml),
    )
    assert columns_of(book)[0][1] == text


def test_repeated_rows_and_cells_of_an_ods_sheet_are_units():
    twice, thrice = 'table:number-columns-repeated="2"', 'table:number-rows-repeated="3"'
    padding = ods_cell(None, 'table:number-columns-repeated="16384"')
    book = ods(
        ods_row(ods_cell("Lower"), ods_cell("Upper"), padding)
        + ods_row(ods_cell(5, twice), more=f'{thrice} table:visibility="filter"')
        + ods_row(ods_cell(9))
        + ods_row(padding, more='table:number-rows-repeated="1048571"')
    )
    assert rows(wc.read(book)) == [(5, 5, 1)] * 3 + [(9, INF, 1)]
    assert any(note.startswith("Rows 2 to 4 are hidden") for note in wc.examine(book).assumptions)


def test_empty_text_is_a_result_in_an_xls_file_that_was_calculated():
    book = sheet("xls", [["Lower", "Upper"], [1, "=A2+1"], [3, '=""'], [4, 5]])
    calculated = book.replace(b"\x03\0\0\0\0\0\xff\xff", struct.pack("<d", 2), 1)
    assert rows(wc.read(calculated)) == [(1, 2, 1), (3, INF, 1), (4, 5, 1)]


TIMES = "".join(f"<row><c><v>{time}</v></c></row>" for time in (5, 6, 7))
ODS_TIMES = "".join(ods_row(ods_cell(time)) for time in (5, 6, 7))


def block(cell, rows, columns):
    across = f'table:number-columns-repeated="{columns}"'
    return ods_row(ods_cell(cell, across), more=f'table:number-rows-repeated="{rows}"')


def merged(*ranges):
    inside = "".join(f'<mergeCell ref="{cells}"/>' for cells in ranges)
    return xlsx(TIMES, f"<mergeCells>{inside}</mergeCells>")


def long_shared_text():
    book = xlsx('<row><c t="s"><v>0</v></c></row>' * 2000)
    strings = f"<sst><si><t>{'x' * 10**6}</t></si></sst>"
    return rewritten(book, "xl/sharedStrings.xml", lambda _: strings)


VAST = {
    "a far cell": (lambda: xlsx(f'{TIMES}<row><c r="XFD1048576"><v>1</v></c></row>'), "stray"),
    "a far row": (lambda: xlsx(f'{TIMES}<row r="99999999999"><c><v>1</v></c></row>'), "rows"),
    "a far ods cell": (lambda: ods(ODS_TIMES + block(None, 10**6, 1) + block(1, 1, 99)), "stray"),
    "repeated rows": (lambda: ods(block(1, 10**12, 1)), "rows"),
    "repeated columns": (lambda: ods(block(1, 1, 10**12)), "columns"),
    "repeated long text": (lambda: ods(block("x" * 30_000, 10**6, 1)), "characters"),
    "shared long text": (long_shared_text, "characters"),
    "a vast merge": (lambda: merged("A3:XFD1048576"), ""),
    "a vast ods merge": (
        lambda: sheet("ods", [[5], [6], [7]], merges=[(2, 0, 10**12, 10**12)]),
        "",
    ),
    "a vast other sheet": (lambda: ods(ODS_TIMES, block(1, 10**9, 10**4)), ""),
    "entities": (
        lambda: rewritten(xlsx(TIMES), SHEET, lambda xml: f'<!DOCTYPE a [<!ENTITY b "c">]>{xml}'),
        "damaged",
    ),
}


@pytest.mark.parametrize(("book", "says"), VAST.values(), ids=VAST)
def test_a_vast_sheet_in_a_small_file_costs_little_memory(book, says):
    content = book()
    tracemalloc.start()
    try:
        if says:
            assert says in refusal(content)
        else:
            assert wc.read(content).lower.tolist() == [5, 6, 7]
        assert tracemalloc.get_traced_memory()[1] < 50e6
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("kind", KINDS)
def test_a_stray_cell_within_the_limits_is_named_by_its_row(kind):
    table = [["Hours"], [5], [6], [7], *[[]] * 2995, [*[None] * 40, "x"]]
    assert "3000" in refusal(sheet(kind, table))


@pytest.mark.parametrize("line", ["5 6 7", "5  6  seven up", '5 6 "7"'])
@pytest.mark.parametrize("height", [100, 1000])
def test_spaced_text_obeys_the_limit_on_cells(monkeypatch, line, height):
    monkeypatch.setattr(limits, "MOST_CELLS", 2 * height)
    assert "cells" in refusal("hours  lot  site|" + f"{line}|" * height)


def test_spaced_text_obeys_the_limit_on_columns(monkeypatch):
    monkeypatch.setattr(limits, "MOST_COLUMNS", 2)
    assert "columns" in refusal("hours  lot  site|" + "5 6 7|" * 1000)


@pytest.mark.parametrize("kind", KINDS)
def test_a_damaged_file_gets_a_message(kind):
    book = sheet(kind, [[5], [6], [7]])
    assert "damaged" in refusal(book[: len(book) // 5])


def test_other_zipped_files_get_a_message():
    assert "another kind" in refusal(zipped({"data.csv": "5"}))
    link = '<a><Relationship Id="1" Type="a/officeDocument" Target="xl/workbook.bin"/></a>'
    assert "xlsb" in refusal(zipped({"_rels/.rels": link}))
