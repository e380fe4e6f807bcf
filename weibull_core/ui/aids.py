"""What every page has: tables that can be taken away, and terms that explain themselves."""

import base64
from dataclasses import asdict
from functools import cache
from importlib.resources import files
from urllib.parse import quote

import streamlit as st

from weibull_core.reports import single_table
from weibull_core.reports.blocks import Table
from weibull_core.reports.html_table import table_html
from weibull_core.ui.glossary import TERMS
from weibull_core.ui.text import file_stem

_KEY = "wb-aids"
STYLE = f"""
.st-key-{_KEY} {{ display: none; }}
::highlight(wb-term) {{ text-decoration: underline dotted #848d96; text-underline-offset: 3px; }}
.wb-tip {{ position: fixed; z-index: 1000100; width: max-content; max-width: min(23rem, 94vw);
  padding: .5rem .75rem; border: 1px solid #56616d; border-radius: .4rem; font-size: .9rem;
  line-height: 1.4; color: #f1f4f7; background: #26313c; pointer-events: none; }}
.wb-takeable {{ position: relative; width: fit-content; max-width: 100%; }}
.wb-tools {{ position: absolute; top: -1.1rem; right: 0; display: flex; gap: .7rem; opacity: 0; }}
.wb-takeable:hover .wb-tools, .wb-tools:focus-within {{ opacity: 1; }}
@media (hover: none) {{ .wb-tools {{ opacity: 1; }} }}
.wb-tools button {{ padding: 0; border: 0; background: none; color: #2f86c4; font-size: .85rem; }}
.wb-tools button:hover {{ text-decoration: underline; }}
.wb-tools button::before {{ content: attr(data-label); }}
"""


def begin_run() -> None:
    if st.context.url is not None:  # There is a browser, as there is not under AppTest.
        mount = st.components.v2.component("weibull_workbench_aids", js=_script())
        mount(key=_KEY, data=[asdict(term) for term in TERMS])


def table_with_tools(table: Table) -> str:
    """Its buttons hold what they give, so a click needs no run of the page."""
    text = quote(single_table.clipboard_text(table))
    file = base64.b64encode(single_table.workbook(table)).decode()
    return (
        '<div class="wb-takeable"><div class="wb-tools">'
        f'<button aria-label="Copy the table" data-label="Copy" data-text="{text}"></button>'
        f'<button aria-label="Save the table" data-label="Save" data-file="{file}" '
        f'data-name="{file_stem(table.title, "table")}.xlsx"></button></div>'
        f"{table_html(table)}</div>"
    )


@cache
def _script() -> str:
    return (files(__package__) / "aids.js").read_text(encoding="utf-8")
