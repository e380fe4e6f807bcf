"""The HTML report hides no part of a table, on screen or on paper."""

import io

import pypdf
import pytest

from tests.support.reports import chart, long_table, report_of
from weibull_core.reports import web_page
from weibull_core.reports.blocks import Lead, Number, Table, Text


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    row = ("Generalized linear failure rate", *[-272.41] * 9, "Recommended")
    wide = Table("Models", ("Model", *["AICc"] * 9, "Note"), (row,))
    named = Table("Groups", ("Group", "Units", "Failed"), (("x" * 120, 6, 2),))
    errors = Table("Errors", ("Bias",) * 10, ((Number(0.1, "0.00349 ± 0.00088"),) * 10,))
    trials = [
        [long_table(rows), Lead("Answer"), Text("Reason " + "and more " * 20), chart()]
        for rows in (4, 9, 14, 40)
    ]
    report = report_of([Lead("First")], [[wide, named, errors], *trials], notes="A line.\n" * 40)
    path = tmp_path_factory.mktemp("page") / "report.html"
    path.write_bytes(web_page.write(report))
    return path


@pytest.mark.parametrize("width", [820, 1366])
def test_the_answer_is_in_sight_and_no_table_scrolls(page, path, width):
    page.set_viewport_size({"width": width, "height": 700})
    page.goto(path.as_uri())
    assert page.get_by_text("First").bounding_box()["y"] < 300
    hidden = "all => all.map(e => e.scrollWidth - e.clientWidth + e.scrollHeight - e.clientHeight)"
    assert page.locator(".wb-table").evaluate_all(hidden) == [0] * 7


def test_in_print_the_words_that_lead_to_a_chart_are_on_its_page(page, path):
    page.goto(path.as_uri())
    page.locator(".chart .scatterlayer").nth(3).wait_for(state="attached")
    printed = pypdf.PdfReader(io.BytesIO(page.pdf(format="A4"))).pages
    texts = [sheet.extract_text() for sheet in printed]
    assert "".join(texts).count("Across") == 4
    assert all(t.count("Answer") == t.count("Reason") == t.count("Across") for t in texts)
