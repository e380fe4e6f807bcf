"""The frame around every page: navigation, and the current data set and model."""

from contextvars import ContextVar
from html import escape
from pathlib import Path

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from weibull_core import formatting
from weibull_core.analysis.simulating.sampling import SCHEMES
from weibull_core.data import plans
from weibull_core.features.data.controls import session
from weibull_core.features.registry import FEATURES
from weibull_core.features.repairs import controls as repairs_controls
from weibull_core.features.report import controls_saving
from weibull_core.notes import Note
from weibull_core.reports import html_table
from weibull_core.reports.blocks import Notice
from weibull_core.ui import aids, choices, downloads, layout, offers, reloads, state
from weibull_core.ui.display import guarded, show
from weibull_core.workspace.current_fit import FitSettings, current_structure
from weibull_core.workspace.stress import StressSettings, use_text

_ICON = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32"><rect width="32" height="32" '
    'rx="7" fill="#0b6aa8"/><path d="M6 7c1 13 3 17 10 17s9-4 10-17" fill="none" stroke="#fff" '
    'stroke-width="3" stroke-linecap="round"/></svg>'
)
_STYLE = f"""<style>
[data-testid="stMainBlockContainer"] {{ max-width: 88rem; padding: 4.5rem 2.5rem 4rem; }}
.wb-glossary p {{ margin: 0 0 .5rem; font-size: .93rem; }}
@media (min-width: 1180px) {{
  [data-testid="stHeader"] :has(> [data-testid="stHeaderLogo"]) {{ display: flex; gap: .5rem;
    align-items: center; color: inherit; }}
  [data-testid="stHeader"] :has(> [data-testid="stHeaderLogo"])::after {{
    content: "Weibull Workbench"; font-weight: 600; white-space: nowrap; }}
}}
.st-key-wb-papers {{ row-gap: 0; }}
.wb-fact {{ display: inline-block; }}
/* Beside a chart, a table on a tablet would lose its last columns. */
@media (max-width: 1100px) {{
  [data-testid="stHorizontalBlock"]:has(.wb-table, [data-testid="stDataFrame"])
    > [data-testid="stColumn"] {{ min-width: 100%; }}
  [data-testid="stTopNavLink"] {{ padding-inline: .2rem; }}
  .st-key-wb-sources [data-testid="stHorizontalBlock"] {{ row-gap: .5rem; }}
  .st-key-wb-sources [data-testid="stColumn"],
  div:has(> .st-key-wb-summary) {{ min-width: 100%; }}
  .st-key-wb-answer-on-right > div > [data-testid="stHorizontalBlock"] {{ flex-wrap: wrap-reverse;
    align-items: flex-end; }}
}}
.wb-example {{ border: 1px solid rgba(132, 141, 150, .6); border-radius: .6rem; font-size: .8em;
  padding: .05rem .5rem; margin-right: .5rem; }}
{aids.STYLE}
{layout.STYLE}
{reloads.STYLE}
{downloads.STYLE}
{html_table.STYLE}</style>"""
_SCHEMES = {
    plans.Complete: SCHEMES["complete"],
    plans.TypeI: SCHEMES["type_i"],
    plans.Renewal: SCHEMES["renewal"],
    plans.TypeII: SCHEMES["type_ii"],
    plans.ProgressiveTypeII: SCHEMES["progressive"],
    plans.Grouped: SCHEMES["grouped"],
}
_ABOUT_MODELS = ("explorer", "simulate")
_STRUCTURES = {"modes": "by failure mode", "stress": "against stress"}
_inside = ContextVar("inside_shell", default=False)


def run() -> None:
    st.set_page_config(page_title="Weibull Workbench", page_icon=_ICON, layout="wide")
    listed = _listed_routes()
    pages = [
        st.Page(
            Path("pages", f"{feature.route}.py"),
            title=feature.title,
            url_path=feature.route,
            visibility="visible" if feature.route in listed else "hidden",
        )
        for feature in FEATURES
    ]
    # A default page loses its own address, so the root is a hidden page that leads to the first.
    root = st.Page(
        lambda: st.switch_page(pages[0]), title="Start", default=True, visibility="hidden"
    )
    page = st.navigation([root, *pages], position="top")
    st.html(_STYLE)
    st.logo(_ICON)
    state.resume()
    if _listed_routes() != listed:  # The work that a reload brought back has other pages.
        st.rerun()
    offers.begin_run()
    downloads.begin_run()
    aids.begin_run()
    with st.container(horizontal=True, vertical_alignment="center"):
        summary = st.container(key="wb-summary").empty()
        if state.workspace().has_lifetimes or page.url_path in _ABOUT_MODELS:
            st.markdown("Model", width="content")
            choices.model_choice()
        controls_saving.save_or_open()
    shown = state.workspace()
    _summarise(summary)
    with st.container():
        if page.url_path != "data" and (name := session.waiting()):
            in_use = "its last usable version" if name == shown.origin.name else shown.origin.name
            show(
                Notice(
                    Note(
                        "data_waiting",
                        f"{name} needs your attention on the Data page. This page uses {in_use}.",
                    )
                )
            )
        needs_lifetimes = any(f.needs_lifetimes for f in FEATURES if f.route == page.url_path)
        if needs_lifetimes:
            repairs_controls.above_a_lifetime_page()
    token = _inside.set(True)
    try:
        with guarded():
            if needs_lifetimes and not shown.has_lifetimes:
                repairs_controls.in_place_of_a_lifetime_page()
            elif _can_use_fit(page.url_path):
                page.run()
    finally:
        _inside.reset(token)
    downloads.end_run()
    if state.workspace().data is not shown.data:
        _summarise(summary)


def enter() -> None:
    """Every page calls this first.

    Because its folder is named `pages`, Streamlit runs a page on its own, skipping app.py, when
    a link to it is the first thing that a fresh server is asked for.
    """
    if not _inside.get():
        run()
        st.stop()


def _can_use_fit(route: str) -> bool:
    """Says why not, and offers the way on, rather than pool the rows quietly."""
    workspace = state.workspace()
    if all(feature.can_use_fit(workspace) for feature in FEATURES if feature.route == route):
        return True
    text = (
        "This page works with one curve through all the rows, and the current fit is "
        f"{_STRUCTURES[current_structure(workspace)]}."
    )
    show(Notice(Note("needs_single_curve", text, offer=workspace.get(FitSettings).model), "info"))
    return False


def _listed_routes() -> set[str]:
    workspace = state.workspace()
    usable = (each for each in FEATURES if workspace.has_lifetimes or not each.needs_lifetimes)
    return {feature.route for feature in usable if feature.is_listed(workspace)}


def _summarise(place: DeltaGenerator) -> None:
    current = state.workspace()
    data, origin = current.data, current.origin
    badge = '<span class="wb-example">Example</span>' if origin.is_example else ""
    name = f"{badge}<b>{escape(origin.name)}</b>"
    facts = [current.loaded.describe()]
    if current.log is not None and current.has_lifetimes:
        facts.append(f"As lifetimes, {data.describe()}")
    if data.plan is not None:
        facts.append(_SCHEMES[type(data.plan)])
    if structure := _STRUCTURES.get(current_structure(current)):
        facts.append(f"Fitted {structure}")
    if current_structure(current) == "stress":
        facts.append(f"At {current.cached(use_text, data, current.get(StressSettings))}")
    if fixed := current.get(FitSettings).fixed:
        facts.append(f"Fixed: {formatting.assigned(fixed)}")
    spans = "".join(f' · <span class="wb-fact">{escape(fact)}</span>' for fact in facts)
    place.html(f"<div>{name}{spans}</div>")
