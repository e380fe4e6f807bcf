"""Every download holds what is on the screen, even what was typed a moment before the click."""

import io
import json
from pathlib import Path

import pandas as pd
import pypdf
import pytest

from tests.support.browser import ROOT, choose, settle


def visit(page, address):
    page.goto(address)
    settle(page)
    page.arrivals = []
    page.on("download", lambda download: page.arrivals.append(download.suggested_filename))


def click(page, label, held=0):
    """The file, after a click that is held for some milliseconds."""
    with page.expect_download() as download:
        page.get_by_role("button").filter(has_text=label).click(delay=held)
    return Path(download.value.path()).read_bytes()


def test_no_page_uses_the_button_that_races():
    sources = [*(ROOT / "weibull_core").rglob("*.py"), *(ROOT / "pages").glob("*.py")]
    racing = [path.name for path in sources if ".download_button(" in path.read_text("utf-8")]
    assert not racing, "Use ui.downloads.offer."


@pytest.mark.browser
def test_a_report_has_the_note_that_was_just_typed(page, server):
    visit(page, f"{server}/report")
    for label, held in (("JSON", 0), ("HTML", 150), ("PDF", 700)):
        page.get_by_label("Notes").fill(f"Typed{label}")
        content = click(page, label, held)
        if label == "PDF":
            content = pypdf.PdfReader(io.BytesIO(content)).pages[0].extract_text().encode()
        assert f"Typed{label}".encode() in content
    page.get_by_label("Title").fill("Lot 7")
    click(page, "Excel")
    page.get_by_label("Notes").fill("Once more")
    page.get_by_role("button", name="Save or open").click()
    assert json.loads(click(page, "Save analysis"))["settings"]["report"]["notes"] == "Once more"
    settle(page)
    assert page.arrivals[3:] == ["lot-7-report.xlsx", "lot-7-analysis.json"]


@pytest.mark.browser
def test_two_quick_clicks_give_two_files_as_does_a_click_just_as_a_file_arrives(page, server):
    visit(page, f"{server}/report")
    html, record = (page.get_by_role("button", name=name) for name in ("HTML", "JSON"))
    with page.expect_download(lambda _: len(page.arrivals) == 2):
        html.click()
        record.click()
    settle(page)
    assert sorted(Path(name).suffix for name in page.arrivals) == [".html", ".json"]
    record.evaluate(
        """button => {
            const save = HTMLAnchorElement.prototype.click;
            HTMLAnchorElement.prototype.click = function () {
                HTMLAnchorElement.prototype.click = save;
                save.call(this);
                button.click();
            };
        }"""
    )
    with page.expect_download(lambda _: len(page.arrivals) == 4):
        html.click()
    settle(page)
    assert [Path(name).suffix for name in page.arrivals[2:]] == [".html", ".json"]


@pytest.mark.browser
def test_a_simulated_sample_has_the_size_that_was_just_typed(page, server):
    visit(page, f"{server}/simulate")
    page.get_by_text("Draw a sample").click()
    settle(page)
    for units, held in ((37, 0), (41, 150), (43, 700)):
        page.get_by_label("Units on test", exact=True).fill(str(units))
        table = pd.read_csv(io.BytesIO(click(page, "Download CSV", held)))
        assert table.filter(regex="(?i)count").to_numpy().sum() == units


@pytest.mark.browser
def test_a_template_is_the_one_that_is_shown(page, server):
    visit(page, f"{server}/data")
    page.get_by_role("button", name="Templates").click()
    choose(page, "Kind of data", "Type I with replacement")
    assert click(page, "Download").decode().split() == page.locator("code").inner_text().split()
