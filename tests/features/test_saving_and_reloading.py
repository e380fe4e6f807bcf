"""Saving, opening and reloading, in a real browser."""

from pathlib import Path

import pytest

import weibull_core as wc
from tests.support.browser import choose, settle
from weibull_core.features import saving
from weibull_core.workspace import saved
from weibull_core.workspace.current_fit import FitSettings
from weibull_core.workspace.workspace import Origin, Workspace

PUMPS = Workspace(wc.LifeData.type_ii([12, 30, 41, 77], n=9), Origin("secret pumps.csv"))
PUMPS_SHOWN = "secret pumps.csv · 9 units: 4 failed"


def visit(page, address):
    page.goto(address)
    settle(page)
    return page


def open_file(page, content):
    popover = page.get_by_test_id("stPopoverBody")
    if not popover.is_visible():
        page.get_by_role("button", name="Save or open").click()
    upload = {"name": "work.json", "mimeType": "application/json", "buffer": content}
    popover.locator("input[type=file]").set_input_files(upload)
    popover.get_by_test_id("stAlert").wait_for()
    settle(page)
    return popover.inner_text()


def saved_work(page):
    if not page.get_by_test_id("stPopoverBody").is_visible():
        page.get_by_role("button", name="Save or open").click()
    with page.expect_download() as download:
        page.get_by_role("button", name="Save analysis").click()
    return saving.load(Path(download.value.path()).read_bytes())


def shown(page):
    return page.get_by_test_id("stMainBlockContainer").inner_text()


@pytest.fixture
def working(page, server):
    """A visitor on the Data page who has opened an analysis and chosen a model."""
    assert "Opened work.json" in open_file(visit(page, server), saved.save(PUMPS))
    page.keyboard.press("Escape")
    choose(page, "Model", "Lognormal")
    return page


def test_a_reload_keeps_the_work_and_a_damaged_file_leaves_it_in_place(working):
    for _ in range(2):
        working.reload()
        settle(working)
        assert PUMPS_SHOWN in shown(working)
    message = open_file(working, saved.save(Workspace.of_example("ball_bearings"))[:-40])
    assert "damaged" in message and "Your current work is unchanged" in message
    kept = saved_work(working)
    assert (kept.data.digest, kept.data.plan) == (PUMPS.data.digest, PUMPS.data.plan)
    assert kept.get(FitSettings).model == "lognormal"


def test_a_shared_address_carries_no_work(page, server, chromium):
    working = visit(page, f"{server}/explorer")
    open_file(working, saved.save(PUMPS))
    token = working.evaluate("sessionStorage.getItem('weibull-workbench')")
    assert len(token) >= 40
    assert token not in working.url + str(working.context.cookies())
    with chromium.new_context() as elsewhere:
        other = visit(elsewhere.new_page(), working.url)
        assert "Generator fans" in shown(other) and "secret" not in other.content()
        open_file(other, saved.save(Workspace.of_example("ball_bearings")))
        for visitor, own in ((working, PUMPS_SHOWN), (other, "Ball bearings")):
            visitor.reload()
            settle(visitor)
            assert own in shown(visitor)


def test_a_duplicated_tab_starts_from_the_same_work_and_goes_its_own_way(working):
    with working.expect_popup() as popup:
        working.evaluate("window.open(location.href)")
    copy = popup.value
    copy.get_by_text("secret pumps.csv").first.wait_for()
    open_file(copy, saved.save(Workspace.of_example("ball_bearings")))
    working.reload()
    settle(working)
    assert PUMPS_SHOWN in shown(working)


def test_a_tab_whose_work_is_gone_is_told(page, server):
    page.add_init_script("sessionStorage.setItem('weibull-workbench', 'from before a restart')")
    page.goto(f"{server}/data")
    page.get_by_text("no longer kept").wait_for()
    settle(page)
    assert "Generator fans" in shown(page)
