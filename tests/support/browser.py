"""A real dashboard on loopback, and Chromium to drive it."""

import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
QUIET_FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
]


def chromium_path():
    names = ("chromium", "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium_path(), args=QUIET_FLAGS)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def serve(command=(sys.executable, "-m", "streamlit", "run", "app.py"), cwd=ROOT, env=None):
    """Start the dashboard on a free port, and give its address."""
    port = free_port()
    flags = ["--server.port", str(port), "--server.headless", "true"]
    flags += ["--runner.postScriptGC", "false"]  # It does not live long enough to need that.
    with tempfile.TemporaryFile("w+") as log:
        process = subprocess.Popen([*command, *flags], cwd=cwd, env=env, stdout=log, stderr=log)
        try:
            _wait_for(port, process)
            yield f"http://127.0.0.1:{port}"
        finally:
            process.kill()
            process.wait()
            log.seek(0)
            print(log.read(), file=sys.stderr)


def _wait_for(port, process):
    for _ in range(1200):
        assert process.poll() is None, "The dashboard stopped while starting."
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                return
        time.sleep(0.1)
    raise TimeoutError("The dashboard did not start.")


def settle(page):
    """Wait until the script has run and the page has stayed drawn for a moment.

    A session's first run only asks the tab for its earlier work, so the frame must be there too.
    """
    page.evaluate("window.busyAt = performance.now()")
    page.wait_for_function(
        """() => {
            const pending = '[data-testid="stSkeleton"], [data-stale="true"]';
            const idle = document.querySelector('[data-test-script-state="notRunning"]')
                && document.querySelector('.st-key-wb-summary b')
                && ![...document.querySelectorAll(pending)].some(part => part.checkVisibility());
            if (!idle) window.busyAt = performance.now();
            return performance.now() - window.busyAt > 500;
        }""",
        polling=50,
        timeout=180_000,
    )


def go_to(page, title):
    """Switch page by the navigation bar, which keeps the session."""
    page.get_by_test_id("stTopNavLink").filter(has_text=title, visible=True).last.click()
    settle(page)


def option(page, words):
    """An option of the open select box, by its words up to any " · "."""
    start = re.compile(f"^{re.escape(words)} · ".replace("/", r"\/"))
    named = page.get_by_role("option", name=words, exact=True)
    return named.or_(page.get_by_role("option", name=start))


def choose(page, label, words):
    box = page.get_by_role("combobox", name=label)
    box.click()
    box.fill(words)
    option(page, words).click()
    settle(page)


def screenshot(page, path):
    """The whole page, which scrolls inside Streamlit's frame and not in the window."""
    size = page.viewport_size
    height = page.get_by_test_id("stMainBlockContainer").evaluate("block => block.scrollHeight")
    page.set_viewport_size({"width": size["width"], "height": max(height, size["height"])})
    settle(page)
    page.screenshot(path=path)
    page.set_viewport_size(size)
