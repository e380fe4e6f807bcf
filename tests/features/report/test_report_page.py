"""The Report page."""

import io
from pathlib import Path

import pypdf
import pytest

import weibull_core as wc
from tests.support.app import open_page, ran
from tests.support.browser import go_to, settle
from weibull_core.features.report.settings import ReportSettings
from weibull_core.reading.examples import EXAMPLES
from weibull_core.workspace.current_fit import BoundSettings


def ticked(app):
    return {box.label: box.value for box in app.checkbox}


@pytest.mark.slow
def test_the_choices_go_into_the_workspace():
    quick = BoundSettings(method="wald"), ReportSettings(left_out=("regions",))
    app = open_page("report", "ball_bearings", *quick)
    assert ticked(app)["Covariance and curves"] and not ticked(app)["Failures ahead"]
    assert "Comparison of groups" not in ticked(app)
    app.text_input(key="report.title").set_value("Bearings")
    app.text_area(key="report.notes").set_value("Lot 7")
    app.checkbox(key="report.part.fit").uncheck()
    app = ran(app.checkbox(key="report.part.predict").check())
    assert app.session_state["workspace"].get(ReportSettings) == ReportSettings(
        "Bearings", "Lot 7", added=("predict",), left_out=("fit", "regions")
    )


def test_data_with_no_fit_still_have_downloads():
    app = open_page("report", wc.LifeData([5, 5, 5]))
    assert {"PDF", "HTML", "Excel", "JSON"} <= {button.label for button in app.button}


def test_an_uploaded_file_leaves_as_a_report_with_the_same_numbers(page, server):
    page.goto(f"{server}/data")
    settle(page)
    content = EXAMPLES["generator_fans"].content
    upload = {"name": "ours.csv", "mimeType": "text/csv", "buffer": content}
    page.get_by_test_id("stMain").locator("input[type=file]").first.set_input_files(upload)
    page.get_by_text("ours.csv · 70 units").wait_for()
    settle(page)
    go_to(page, "Report")
    page.get_by_label("Title").fill("Fans **now**")
    page.keyboard.press("Enter")
    settle(page)
    assert page.get_by_test_id("stImage").locator("img").evaluate("i => i.naturalWidth") > 700
    with page.expect_download() as download:
        page.get_by_role("button", name="PDF").click()
    assert download.value.suggested_filename == "fans-now-report.pdf"
    document = pypdf.PdfReader(io.BytesIO(Path(download.value.path()).read_bytes()))
    first = "".join(document.pages[0].extract_text().split())
    for expected in ("Fans**now**", "ours.csv", "70units,12failed", "26,300", "1.058"):
        assert expected in first
