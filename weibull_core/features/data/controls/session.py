"""The visitor's draft. It becomes the data of every page only once it reads without a fault."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from weibull_core.errors import DataError
from weibull_core.features.data.draft import Draft
from weibull_core.features.papers.results import without_papers_model
from weibull_core.reports.blocks import Notice
from weibull_core.ui import state
from weibull_core.ui.display import show
from weibull_core.workspace.current_fit import FitSettings

_SHOWN, _IN_USE, _FAILURE = "data.shown", "data.in_use", "data.failure"
_EARLIER = "data.earlier"


def draft() -> Draft:
    session, workspace = st.session_state, state.workspace()
    if _IN_USE not in session or session[_IN_USE].loaded is not workspace.loaded:
        log, origin = workspace.log, workspace.origin
        made = Draft.of_data(workspace.data, origin) if log is None else Draft.of_log(log, origin)
        session[_SHOWN] = session[_IN_USE] = made
    shown: Draft = session[_SHOWN]
    return shown


def change(make: Callable[[Draft], Draft], about: str = "") -> None:
    """Show the changed draft. If there is none, say why and keep everything as it was."""
    try:
        changed = make(draft())
    except DataError as error:
        st.session_state[_FAILURE] = f"{about} {error} Your data and settings are unchanged."
        return
    st.session_state[_SHOWN] = changed
    if changed.loaded is not None:
        before, source = state.workspace(), st.session_state[_IN_USE].source
        st.session_state[_IN_USE] = changed
        origin = replace(changed.origin, notes=changed.notes)
        if changed.source is not source:
            state.store(without_papers_model(before))
        state.set_data(changed.loaded, origin, is_correction=changed.source is source)
        if changed.source is not source and not (before.origin.is_example or origin.is_example):
            st.session_state[_EARLIER] = changed.source, before.settings, state.workspace().settings


def offer_earlier_settings() -> None:
    """Only the user knows whether a new upload or paste corrects the one before."""
    source, earlier, carried = st.session_state.get(_EARLIER, (None, {}, {}))
    if source is not draft().source:
        return
    now = state.workspace()
    at_first = replace(now, settings=carried)
    cleared = [old for old in earlier.values() if old != at_first.get(type(old))]
    # Not over what has been chosen since, which includes another model.
    kinds = (FitSettings, *map(type, cleared))
    if not cleared or any(now.get(kind) != at_first.get(kind) for kind in kinds):
        return

    def restore() -> None:
        for old in cleared:
            state.store(state.workspace().put(old))

    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption("Choices for the last data, such as fixed values and notes, were cleared.")
        st.button("This is a correction: keep them", on_click=restore, key="data.is_correction")


def tell(**changes: Any) -> None:
    change(lambda shown: shown.told(**changes))


def go_back() -> None:
    st.session_state[_SHOWN] = st.session_state[_IN_USE]


def show_failure() -> None:
    if _FAILURE in st.session_state:
        show(Notice(st.session_state.pop(_FAILURE), "error"))


def option(name: str, place: str = "option", default: Any = None) -> dict[str, Any]:
    """Keywords that tie a widget to one of the reader's options."""
    value = draft().settings.get(name)
    return state.view(
        f"data.{place}.{name}",
        default if value is None else value,
        lambda entered: tell(**{name: None if entered == "" else entered}),
    )


def waiting() -> str | None:
    """The name of a table that the Data page shows, but that cannot be used yet."""
    shown, in_use = st.session_state.get(_SHOWN), st.session_state.get(_IN_USE)
    if shown is in_use or in_use is None or in_use.loaded is not state.workspace().loaded:
        return None
    return draft().origin.name
