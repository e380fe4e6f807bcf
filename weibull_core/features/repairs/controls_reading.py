"""The Data page, where the table is a log of repairs."""

from functools import partial

import streamlit as st

from weibull_core.data.repair_log import RepairLog
from weibull_core.features.data.controls import columns, session, summary
from weibull_core.features.data.draft import Draft
from weibull_core.features.repairs import charts, content, controls
from weibull_core.reading.findings import quoted
from weibull_core.reading.repair_log.events import OPTIONS, Event
from weibull_core.reading.repair_log.options import CLOCKS, HELP, ROLES
from weibull_core.reading.repair_log.reader import LogReading
from weibull_core.reports.blocks import Chart, Lead
from weibull_core.ui import state
from weibull_core.ui.display import show
from weibull_core.ui.text import literal

_LABELS = {"time": "Age or date", "start_date": "In-service date"}
_WATCHING = {"since": "Watched from", "until": "Watched until"}
_MEANINGS = {
    Event.REPAIR: "A repair",
    Event.END: "The end of watching",
    Event.START: "The start of watching",
    Event.IGNORED: "Nothing: leave it out",
}
_MOST_EVENTS = 24
_WIDTH = 185


def headline(draft: Draft, log: RepairLog) -> None:
    show(Lead(f"A repair log: {log.describe()}"))
    summary.about_example(draft)


def first_answer() -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(literal(content.verdict(state.workspace())), width="content")
        controls.link()


def events(log: RepairLog) -> None:
    show(Chart("", state.workspace().cached(charts.event_plot, log), charts.event_caption(log)))


def roles(draft: Draft, reading: LogReading) -> None:
    with st.container(horizontal=True):
        columns.sheet_and_layout(draft, reading.layout)
        unit = draft.log.unit if draft.log else draft.settings.get("unit") or ""
        st.text_input(
            "Time unit",
            placeholder="such as hours",
            width=_WIDTH,
            **state.view(
                "data.log.unit", unit, lambda text: session.tell(unit=text.strip() or None)
            ),
        )
        st.selectbox(
            "The times are",
            list(CLOCKS),
            index=None,
            format_func=CLOCKS.__getitem__,
            placeholder="Automatic",
            width=320,
            **session.option("clock"),
        )
    with st.container(horizontal=True):
        for role in ("system", "time", "event", "count", "cost", "group"):
            _column(draft, reading, role)
    with st.container(horizontal=True):
        _column(draft, reading, "start_date")
        for role, label in _WATCHING.items():
            shown = str(draft.settings.get(role) or reading.roles.get(role, ""))
            st.text_input(
                label,
                placeholder="An age, a date or a column",
                help=HELP[role],
                width=260,
                **state.view(f"data.log.{role}", shown, partial(_set_role, reading, role)),
            )
    _event_values(reading)


def _column(draft: Draft, reading: LogReading, role: str) -> None:
    names = draft.table.names if role == "time" else ["", *draft.table.names]
    shown = reading.roles.get(role, "")
    is_open = shown not in names or any(asked.option == role for asked in reading.questions)
    st.selectbox(
        _LABELS.get(role, role.capitalize()),
        names,
        format_func=lambda name: name or "(none)",
        placeholder="Choose",
        help=HELP[role],
        width=_WIDTH,
        **state.view(
            f"data.log.{role}", None if is_open else shown, partial(_set_role, reading, role)
        ),
    )


def _set_role(reading: LogReading, role: str, name: str) -> None:
    """A role that the user had given this column goes back to its guess."""
    settings = session.draft().settings
    changes = {each: None for each in ROLES if name and settings.get(each) == name}
    if role == "event" or name == reading.roles.get("event"):
        changes |= dict.fromkeys(OPTIONS.values())
    session.tell(**{**changes, role: name})


def _event_values(reading: LogReading) -> None:
    if not 0 < len(reading.events) <= _MOST_EVENTS:
        return
    with st.expander("Event values", expanded=bool(reading.problems)):
        places = st.columns(4)
        for index, (value, event) in enumerate(reading.events.items()):
            places[index % 4].selectbox(
                literal(f"{quoted(value) if value else 'An empty cell'} means"),
                list(_MEANINGS),
                format_func=_MEANINGS.__getitem__,
                **state.view(f"data.log.event.{index}", event, partial(_set_event, reading, value)),
            )


def _set_event(reading: LogReading, value: str, event: Event) -> None:
    said = {**reading.events, value: event}
    session.tell(
        **{option: [v for v in said if said[v] == each] for each, option in OPTIONS.items()}
    )
