"""The reader's guesses, as controls: layout, column roles, status values and spelling."""

from functools import partial
from typing import Any

import streamlit as st

from weibull_core.data.calendar import DAYS_IN
from weibull_core.features.data.controls import inputs, session, warranty
from weibull_core.features.data.draft import LAYOUT_OPTIONS, SCHEME_OPTIONS, STATUS_OPTIONS, Draft
from weibull_core.features.stress.content_terms import terms_in_use
from weibull_core.reading.findings import quoted
from weibull_core.reading.meanings import Kind
from weibull_core.reading.options import (
    DATE_ORDERS,
    DECIMALS,
    HELP,
    LAYOUTS,
    ROLES,
    SEPARATORS,
    SHARED_ROLES,
)
from weibull_core.reading.repair_log.options import LAYOUT as LOG
from weibull_core.reports.blocks import Text
from weibull_core.ui import state
from weibull_core.ui.display import show
from weibull_core.ui.text import literal

_LABELS = {
    "lower": "Lower bound",
    "upper": "Upper bound",
    "entry": "Entry age",
    "mode": "Failure mode",
    "start_date": "In-service date",
    "end_date": "Failure date",
}
_LAYOUTS = {name: layout.title for name, layout in LAYOUTS.items()} | {
    LOG: "A log of repairs to the same systems"
}
_MEANINGS = {"failed": "Failed", "running": "Still running", "left": "Failed before the time given"}
_MOST_STATUS_VALUES = 24
_WIDTH = 190
_ENCODINGS = ("utf-8", "utf-16", "cp1252", "cp1250", "cp1251", "cp932", "gbk", "big5", "cp949")


def layout_and_roles(draft: Draft) -> None:
    reading, table = draft.reading, draft.table
    asked = {question.option for question in reading.questions}
    is_open = asked & {"layout", "lifetimes"}
    layout = None if is_open else draft.settings.get("layout") or reading.layout
    with st.container(horizontal=True):
        sheet_and_layout(draft, layout)
        if layout == "warranty":
            warranty.settings(draft)
            return
        _unit(draft, layout)
        if layout == "dates":
            with st.container(width=_WIDTH):
                inputs.typed_option("cutoff")
            warranty.length("Warranty (months)", "No limit")
    with st.container(horizontal=True):
        for role in LAYOUTS[layout].roles if layout else ():
            _role(draft, role, needed=role in LAYOUTS[layout or ""].needs, asked=role in asked)
        if layout == "samples":
            chosen = state.view(
                "data.samples", list(reading.samples), lambda names: session.tell(samples=names)
            )
            st.multiselect("Samples", table.names, **chosen)
    if layout and LAYOUTS[layout].has_covariates:
        _covariates(draft)


def sheet_and_layout(draft: Draft, layout: str | None) -> None:
    if len(draft.table.sheets) > 1:
        sheet = session.option("sheet", default=draft.table.sheet)
        st.selectbox("Sheet", draft.table.sheets, width=240, **sheet)
    st.selectbox(
        "Layout",
        list(_LAYOUTS),
        format_func=_LAYOUTS.__getitem__,
        placeholder="Choose",
        width=380,
        **state.view("data.layout", layout, _set_layout),
    )


def _covariates(draft: Draft) -> None:
    told = draft.settings.get("covariates")
    shown = list(draft.reading.covariates if told is None else told)
    taken = {name for role, name in draft.reading.roles.items() if role != "group"}
    if names := [name for name in draft.table.names if name not in taken or name in shown]:
        st.multiselect(
            "Covariates",
            names,
            placeholder="(none)",
            help=HELP["covariates"],
            **state.view("data.covariates", shown, lambda chosen: session.tell(covariates=chosen)),
        )
        if draft.reading.data is not None:
            show(terms_in_use(state.workspace()))


def _role(draft: Draft, role: str, needed: bool, asked: bool) -> None:
    names = draft.table.names
    shown = draft.reading.roles.get(role) or draft.settings.get(role) or (None if needed else "")
    st.selectbox(
        _LABELS.get(role, role.capitalize()),
        names if needed else ["", *names],
        format_func=lambda name: name or "(none)",
        placeholder="Choose",
        help=HELP[role],
        width=_WIDTH,
        **state.view(f"data.role.{role}", None if asked else shown, partial(_set_role, role)),
    )


def _set_layout(layout: str) -> None:
    cleared: dict[str, Any] = dict.fromkeys((*LAYOUT_OPTIONS, *SCHEME_OPTIONS))
    if layout == "dates":
        cleared["unit"] = None
    reading = session.draft().reading
    is_asked = any(asked.option == "lifetimes" for asked in reading.questions)
    if is_asked or reading.layout in (LOG, "warranty"):
        cleared["lifetimes"] = True
    session.tell(**cleared | {"layout": layout})


def _set_role(role: str, name: str) -> None:
    """The other roles stay as they are shown, but for one that cannot share this column."""
    reading = session.draft().reading
    asked = {question.option for question in reading.questions}
    shown = {each: column for each, column in reading.roles.items() if each not in asked}
    told = {each: session.draft().settings.get(each) for each in ROLES} | shown
    changes: dict[str, Any] = {
        each: None if name and column == name and {each, role} not in SHARED_ROLES else column
        for each, column in told.items()
    }
    if (covariates := session.draft().settings.get("covariates")) and role != "group":
        changes["covariates"] = [each for each in covariates if each != name]
    changes |= {role: name, "layout": reading.layout}
    if changes["status"] != shown.get("status"):
        changes |= dict.fromkeys((*STATUS_OPTIONS, "runouts"))
    session.tell(**changes)


def _unit(draft: Draft, layout: str | None) -> None:
    unit = draft.reading.data.unit if draft.reading.data else draft.settings.get("unit") or ""
    keywords = state.view("data.unit", unit, lambda text: session.tell(unit=text.strip()))
    if layout == "dates":
        st.session_state["data.unit"] = unit if unit in DAYS_IN else "days"
        st.selectbox("Time unit", list(DAYS_IN), width=_WIDTH, **keywords)
    else:
        st.text_input("Time unit", placeholder="such as hours", width=_WIDTH, **keywords)


def status_values(draft: Draft) -> None:
    meanings = draft.reading.meanings
    if not 0 < len(meanings) <= _MOST_STATUS_VALUES:
        return
    with st.expander("Status values", expanded=Kind.UNKNOWN in meanings.values()):
        places = st.columns(4)
        listed = [(value, kind) for value, kind in meanings.items() if kind != Kind.INTERVAL]
        for index, (value, kind) in enumerate(listed):
            places[index % 4].selectbox(
                literal(f"{quoted(value) if value else 'An empty cell'} means"),
                list(_MEANINGS),
                format_func=_MEANINGS.__getitem__,
                placeholder="Choose",
                **state.view(
                    f"data.status.{index}",
                    kind.name.lower() if kind else None,
                    partial(_set_meaning, value),
                ),
            )


def _set_meaning(value: str, meaning: str) -> None:
    said = {each: kind.name.lower() for each, kind in session.draft().reading.meanings.items()}
    said[value] = meaning
    session.tell(**{name: [v for v in said if said[v] == name] for name in STATUS_OPTIONS})


def file_settings(draft: Draft) -> None:
    with st.expander("More about the file: rows, separators, numbers and dates"):
        places = (column for _ in range(3) for column in st.columns(4))
        menus = {"decimal": ("Decimal mark", list(DECIMALS))}
        if draft.content is not None and not draft.table.typed:
            menus["separator"] = ("Separator", list(SEPARATORS))
            menus["encoding"] = ("Encoding", list(_ENCODINGS))
        typed = ["last_row"] if draft.content is None else ["header_row", "last_row"]
        if draft.reading.layout != LOG:
            typed.append("zero_before")
        if draft.reading.layout in ("dates", LOG):
            menus["date_order"] = ("Dates", list(DATE_ORDERS))
        for name, (label, choices) in menus.items():
            next(places).selectbox(
                label,
                choices,
                index=None,
                format_func=lambda choice: DATE_ORDERS.get(choice, choice),
                placeholder="Automatic",
                **session.option(name),
            )
        for name in typed:
            with next(places):
                inputs.typed_option(name)
        if draft.is_edited and draft.content is not None:
            text = "Another sheet, separator, encoding or row of names reads the file again, "
            show(Text(text + "without your edits.", small=True))
