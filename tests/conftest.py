import gc
import os

# Test workers share the cores, and the matrices here are too small to gain from threads.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("OMP_NUM_THREADS", "1")

import pytest
from hypothesis import settings

from tests.support import browser

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption(
        "--everything",
        action="store_true",
        help="take every pair of an example and a model through the pages, not a covering set",
    )


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "chromium" in item.fixturenames:
            item.add_marker(pytest.mark.browser)
    # Workers begin with a half each and take from the end of the other's. So only one of them
    # starts Chromium and a server, and neither is left with the longest tests.
    items.sort(key=lambda item: "chromium" not in item.fixturenames)
    gc.freeze()  # Modules and tests live to the end, so the collector can pass them by.


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("FAIL_ON_SKIP"):
        report.outcome = "failed"
        report.longrepr = f"Skipped, which FAIL_ON_SKIP forbids: {report.longrepr}"
    return report


@pytest.fixture(scope="session")
def chromium():
    if browser.chromium_path() is None:
        pytest.skip("No Chromium on PATH. Install it (apt-get install chromium) to run this test.")
    with browser.chromium() as running:
        yield running


@pytest.fixture(scope="session")
def server(chromium):
    """The address of a dashboard that the browser tests share."""
    with browser.serve() as address:
        yield address


@pytest.fixture
def page(chromium):
    """A new visitor, with no cookies or storage."""
    with chromium.new_context(viewport={"width": 1366, "height": 900}) as context:
        context.set_default_timeout(60_000)
        yield context.new_page()
