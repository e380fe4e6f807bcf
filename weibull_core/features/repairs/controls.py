"""The Repairs page's widgets, and what the lifetime pages show while a log is loaded."""

import streamlit as st

from weibull_core import formatting
from weibull_core.data.checks import MOST_PERIODS
from weibull_core.features.data.controls import session
from weibull_core.features.data.draft import Draft
from weibull_core.features.repairs import content, content_report, results
from weibull_core.features.repairs.settings import RepairSettings
from weibull_core.notes import Note
from weibull_core.reading.examples import VALVE_SEATS
from weibull_core.reports.blocks import Lead, Notice, Text
from weibull_core.ui import choices, state
from weibull_core.ui.display import show
from weibull_core.ui.text import literal
from weibull_core.workspace.current_fit import BoundSettings

_MOST_LISTED_GROUPS = 1000


def offer_example() -> None:
    show(Lead("This page needs a log of repairs to the same systems."))
    show(
        Text(
            "A log has a row for each repair, with the system and its age or the date, and says "
            "when the watching of each system ended. Upload one on the Data page. The current "
            "data have one lifetime for each unit."
        )
    )
    st.button(
        "Open an example, in place of the current data",
        on_click=lambda: session.change(lambda _: Draft.of_example(VALVE_SEATS.name)),
        key="repairs.example",
    )


def choices_row() -> None:
    workspace = state.workspace()
    log = results.whole_log(workspace)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if 2 <= len(log.groups) <= _MOST_LISTED_GROUPS:
            st.selectbox(
                "Systems",
                log.groups,
                index=None,
                format_func=formatting.group_name,
                placeholder="All groups, pooled",
                width=240,
                **state.bind(RepairSettings, "group", results.group(workspace)),
            )
        if log.cost is not None:
            st.selectbox(
                "Add up",
                [False, True],
                format_func=lambda cost: log.cost_name if cost else "Number of repairs",
                width=240,
                **state.bind(RepairSettings, "cost"),
            )
        choices.level_input("Confidence", BoundSettings, width=160)


def time_ahead() -> None:
    log = results.log(state.workspace())
    shown = state.workspace().get(RepairSettings).time_ahead(log)
    with st.container(horizontal=True):
        st.number_input(
            literal(formatting.titled("Time ahead", log.unit)),
            step=RepairSettings().time_ahead(log),
            format="%g",
            width=200,
            **state.bind(RepairSettings, "horizon", float(shown)),
        )
        st.number_input(
            "Periods", 1, MOST_PERIODS, width=130, **state.bind(RepairSettings, "periods")
        )


def as_lifetimes() -> None:
    """The one click, with all that speaks against it."""
    workspace = state.workspace()
    lives = results.lifetimes(workspace)
    show(
        Text(
            "If each repair makes the system as good as new, the times between repairs are "
            f"lifetimes, which the other pages can use. That gives {lives.data.describe()}."
        )
    )
    show(content.notices(lives.notes))
    if not workspace.has_lifetimes:
        st.button(
            "Use the times between repairs as lifetimes",
            on_click=lambda: state.store(results.with_lifetimes(state.workspace())),
            key="repairs.as_lifetimes",
        )
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.page_link("pages/fit.py", label="See their fit", icon=":material/arrow_forward:")
        st.button(
            "Stop using them as lifetimes",
            on_click=lambda: state.store(state.workspace().with_lifetimes(None)),
            key="repairs.as_log",
        )


def link() -> None:
    st.page_link("pages/repairs.py", label="See the repairs", icon=":material/arrow_forward:")


def in_place_of_a_lifetime_page() -> None:
    name = state.workspace().origin.name
    show(Lead(f"{name} is a log of repairs, and this page needs lifetimes."))
    link()
    as_lifetimes()


def above_a_lifetime_page() -> None:
    """In one box, so that the page's own answer stays in sight."""
    if notices := content_report.renewal_notices(state.workspace()):
        is_mild = all(notice.level == "info" for notice in notices)
        text = Note("from_log", " ".join(notice.text for notice in notices))
        show(Notice(text, "info" if is_mild else "warning"))
