"""The dashboard under Streamlit's AppTest."""

import html
import re

from streamlit.testing.v1 import AppTest

from tests.support.browser import ROOT
from weibull_core.workspace.workspace import Origin, Workspace


def open_page(stem, data="generator_fans", *settings):
    """Run one page on an example's name or a `LifeData`, with some settings chosen."""
    is_example = isinstance(data, str)
    workspace = Workspace.of_example(data) if is_example else Workspace(data, Origin("Test data"))
    for chosen in settings:
        workspace = workspace.put(chosen)
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=180)
    app.session_state["workspace"] = workspace
    return ran(app.switch_page(f"pages/{stem}.py"))


def ran(app_or_widget):
    """Run, and fail on an exception."""
    app = app_or_widget.run()
    assert not app.exception, "\n".join([app.exception[0].message, *app.exception[0].stack_trace])
    return app


def page_text(app):
    """What a reader sees in headings, text, alerts and tables."""
    kinds = ("subheader", "markdown", "caption", "text", "info", "success", "warning", "error")
    markdown = " ".join(element.value for kind in kinds for element in getattr(app, kind))
    tables = " ".join(element.proto.body for element in app.get("html"))
    tables = html.unescape(re.sub(r"<style>.*?</style>|<[^>]+>", " ", tables, flags=re.DOTALL))
    return " ".join(
        (re.sub(r"\\(.)", r"\1", markdown) + " " + tables).replace("\u2060", "").split()
    )
