"""The dashboard under Streamlit's AppTest."""

import html
import re
from unittest import mock

from streamlit.components.v2.component_manager import BidiComponentManager
from streamlit.testing.v1 import AppTest, local_script_runner

from tests.support.browser import ROOT
from weibull_core.reports.blocks import Notice, Table, cell_value
from weibull_core.ui import display
from weibull_core.workspace.workspace import Origin, Workspace

_poll = local_script_runner.require_widgets_deltas


def _wait(runner, timeout):
    runner._script_thread.join(timeout)
    _poll(runner, 1)


# AppTest would interrupt the page every millisecond to see whether it has finished, and read
# every installed package's metadata for each app, in search of components. Ours are in no package.
local_script_runner.require_widgets_deltas = _wait
BidiComponentManager.discover_and_register_components = lambda *_, **__: None


def open_page(stem, data="generator_fans", *settings):
    """Run one page on an example's name or a `LifeData` or log, with some settings chosen."""
    is_example = isinstance(data, str)
    workspace = (
        Workspace.of_example(data) if is_example else Workspace.of(data, Origin("Test data"))
    )
    for chosen in settings:
        workspace = workspace.put(chosen)
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=180)
    app.session_state["workspace"] = workspace
    return ran(app.switch_page(f"pages/{stem}.py"))


def ran(app_or_widget):
    """Run, and fail on an exception. The app's `blocks` are then those that the run showed."""
    with mock.patch.object(display, "_draw", wraps=display._draw) as draw:
        app = app_or_widget.run()
    app.blocks = [call.args[0] for call in draw.call_args_list]
    assert not app.exception, "\n".join([app.exception[0].message, *app.exception[0].stack_trace])
    return app


def click(app, label):
    return ran(next(button for button in app.button if button.label == label).click())


def on_tab(app, key, title):
    app.session_state[key] = title
    return ran(app)


def shown(app, kind):
    return [block for block in app.blocks if isinstance(block, kind)]


def notice_codes(app):
    return {notice.code for notice in shown(app, Notice)}


def table_rows(app):
    """The values in every table, row by row."""
    return [list(map(cell_value, row)) for table in shown(app, Table) for row in table.rows]


def table_numbers(app):
    return [cell for row in table_rows(app) for cell in row if isinstance(cell, float)]


def page_text(app):
    """What a reader sees in headings, text, alerts and tables."""
    kinds = ("subheader", "markdown", "caption", "text", "info", "success", "warning", "error")
    markdown = " ".join(element.value for kind in kinds for element in getattr(app, kind))
    tables = " ".join(element.proto.body for element in app.get("html"))
    tables = html.unescape(re.sub(r"<style>.*?</style>|<[^>]+>", " ", tables, flags=re.DOTALL))
    return " ".join(
        (re.sub(r"\\(.)", r"\1", markdown) + " " + tables).replace("\u2060", "").split()
    )
