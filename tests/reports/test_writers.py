"""The four formats say the same, and keep users' text as text."""

import html
import io
import json
import re
import zipfile
from dataclasses import replace

import numpy as np
import openpyxl
import plotly.graph_objects as go
import pypdf
import pytest

import weibull_core as wc
from weibull_core.features.report.content import build
from weibull_core.features.report.settings import ReportSettings
from weibull_core.reports import workbook
from weibull_core.reports.blocks import Chart, Number, Section, Table, cell_text
from weibull_core.reports.formats import FORMATS
from weibull_core.workspace.current_fit import BoundSettings
from weibull_core.workspace.workspace import Origin, Workspace

TITLE = '=1+1 #pagebreak() *a* $5 "q" <b>x</b>'
NOTES = ("</script><img src=x onerror=alert(1)>", "{=SUM(A1)}", "<r><t>x</t></r>", "@ref // Срок")
UNIT, GROUP, FILE = "<i>$h$</i>", "=cmd|a!b", "+a_<u>.csv"


@pytest.fixture(scope="module")
def fans():
    life = wc.example("generator_fans").replace(unit=UNIT, group=[GROUP, "b\x00"] * 35)
    workspace = Workspace(life, Origin(FILE, notes=("-2+3 is left out.",)))
    chosen = ReportSettings(TITLE, "\n".join(NOTES), left_out=("regions",))
    return build(workspace.put(chosen).put(BoundSettings(method="wald")))


@pytest.fixture(scope="module")
def written(fans):
    return {ending: kind.write(fans) for ending, kind in FORMATS.items()}


def tables(built):
    sections = (built.summary, *built.sections)
    return [block for each in sections for block in each.blocks if isinstance(block, Table)]


def pdf_pages(content):
    return [page.extract_text() for page in pypdf.PdfReader(io.BytesIO(content)).pages]


def cells(content):
    book = openpyxl.load_workbook(io.BytesIO(content))
    return [cell for sheet in book for row in sheet.rows for cell in row if cell.value is not None]


def text_of(ending, content):
    if ending == ".pdf":
        return " ".join(pdf_pages(content))
    if ending == ".html":
        page = re.sub(r"<script>.*?</script>", "", content.decode(), flags=re.DOTALL)
        return html.unescape(re.sub(r"<[^>]*>", " ", page))
    if ending == ".xlsx":
        return " ".join(str(cell.value) for cell in cells(content))
    return json.dumps(json.loads(content), ensure_ascii=False).replace('\\"', '"')


def squeezed(text):
    return "".join(text.split()).translate(str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "−0123456789"))


def with_only(built, *blocks):
    return replace(built, summary=Section("Summary", blocks), sections=())


@pytest.mark.slow
@pytest.mark.parametrize("ending", FORMATS)
def test_users_text_is_shown_as_typed(written, ending):
    shown = squeezed(text_of(ending, written[ending]))
    for text in (TITLE, *NOTES, UNIT, GROUP, FILE, "-2+3 is left out."):
        assert squeezed(text) in shown


@pytest.mark.parametrize("ending", [".pdf", ".html"])
def test_every_row_of_every_table_is_printed(fans, written, ending):
    shown = squeezed(text_of(ending, written[ending])).replace("\x00", "")
    for table in tables(fans):
        for row in table.rows:
            assert squeezed("".join(map(cell_text, row))).replace("\x00", "") in shown


def test_the_first_page_holds_the_answer_the_plot_and_the_estimates(written):
    pages = pdf_pages(written[".pdf"])
    for expected in (
        "70 units, 12 failed",
        "10% of units fail by",
        "Failed (%)",
        "26,300",
        "1.058",
    ):
        assert squeezed(expected) in squeezed(pages[0])
    for number, page in enumerate(pages, 1):
        assert squeezed(page).endswith(f"{number}/{len(pages)}")


def test_the_charts_in_the_pdf_are_vectors(written):
    assert not any(page.images for page in pypdf.PdfReader(io.BytesIO(written[".pdf"])).pages)


def test_long_notes_leave_the_first_page_to_the_answer(fans):
    notes = "A line.\n" * 80 + "x" * 400
    first, *rest = pdf_pages(FORMATS[".pdf"].write(replace(fans, notes=notes, sections=())))
    assert "26,300" in first
    assert "".join(rest).count("A line.") == 80


def test_the_workbook_holds_numbers_and_no_formula_or_link(fans, written):
    found = cells(written[".xlsx"])
    assert {cell.data_type for cell in found} == {"n", "s"}
    with zipfile.ZipFile(io.BytesIO(written[".xlsx"])) as parts:
        sheets = [parts.read(name) for name in parts.namelist() if "worksheets/sheet" in name]
    assert not any(re.search(rb"<f[ >]|<hyperlink", sheet) for sheet in sheets)
    numbers = np.array([cell.value for cell in found if cell.data_type == "n"])
    for table in tables(fans):
        for cell in (cell for row in table.rows for cell in row):
            value = cell.value if isinstance(cell, Number) else cell
            if isinstance(value, int | float):
                assert np.isclose(numbers, value, rtol=1e-14, atol=0).any()


def test_the_workbook_shows_numbers_with_their_printed_digits(fans):
    row = (Number(0.951, "95.1%"), 2.098e-5, 26296.8, -1.05845, np.inf, None, Number(None, "fixed"))
    content = FORMATS[".xlsx"].write(with_only(fans, Table("", ("",) * 7, (row,))))
    sheet = openpyxl.load_workbook(io.BytesIO(content)).worksheets[0]
    last = list(sheet.rows)[-1][: len(row)]
    assert [cell.number_format for cell in last[:4]] == [
        "#,##0.0%",
        "0.000E+00",
        "#,##0",
        "#,##0.000",
    ]
    assert [cell.value or None for cell in last] == [0.951, *row[1:4], "∞", None, "fixed"]


def test_the_workbooks_rows_can_be_read_again(fans, written):
    again = wc.read(written[".xlsx"], sheet="Rows")
    assert again.digest == fans.workspace.data.digest


def test_too_many_rows_are_left_out_whole_and_with_a_word(fans, monkeypatch):
    monkeypatch.setattr(workbook, "MOST_DATA_ROWS", 69)
    assert "The data have 70 rows" in text_of(".xlsx", FORMATS[".xlsx"].write(with_only(fans)))


def test_the_json_is_strict_and_holds_the_numbers_in_full(fans, written):
    document = json.loads(written[".json"], parse_constant=pytest.fail)
    assert document["fit"]["params"] == wc.fit(wc.example("generator_fans")).params
    assert document["data"]["digest"] == fans.workspace.data.digest
    blocks = [block for section in document["sections"] for block in section["blocks"]]
    assert [block["shown"] for block in blocks if block["kind"] == "table"] == [
        [list(map(cell_text, row)) for row in table.rows] for table in tables(fans)
    ]
    plot = go.Figure(next(block["figure"] for block in blocks if block["kind"] == "chart"))
    assert plot.data[-1].x[0] == 450


@pytest.mark.parametrize("ending", [".pdf", ".xlsx"])
def test_a_chart_that_cannot_be_drawn_is_named(fans, ending):
    content = FORMATS[ending].write(with_only(fans, Chart("Pie", go.Figure(go.Pie(values=[1])))))
    assert "“Pie” is in the HTML report only" in text_of(ending, content)


def test_the_html_draws_every_chart_offline_and_asks_for_nothing(fans, written, page, tmp_path):
    (path := tmp_path / "report.html").write_bytes(written[".html"])
    events = []
    page.context.set_offline(True)
    page.on("request", lambda request: events.append(request.url))
    page.on("pageerror", events.append)
    page.on("console", lambda message: message.type == "error" and events.append(message.text))
    page.goto(path.as_uri())
    sections = (fans.summary, *fans.sections)
    charts = sum(isinstance(block, Chart) for each in sections for block in each.blocks)
    page.locator(".chart .scatterlayer").nth(charts - 1).wait_for(state="attached")
    assert page.locator(".chart:has(.scatterlayer path)").count() == charts
    assert events == [path.as_uri()]
    assert page.locator("h1").inner_text() == TITLE
    assert page.locator(".xtitle").first.text_content() == f"Time ({UNIT})"
    assert not page.locator(
        '.modebar-btn[data-title*="loud"], .modebar-btn[data-title*="hare"]'
    ).count()
