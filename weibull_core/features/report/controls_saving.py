"""The popover in the frame that saves the analysis to a file, and opens one."""

import re

import streamlit as st

from weibull_core.errors import DataError
from weibull_core.features import saving
from weibull_core.features.report.settings import ReportSettings
from weibull_core.reports.blocks import Notice
from weibull_core.ui import downloads, reloads, state, text
from weibull_core.ui.display import guarded, show
from weibull_core.workspace import saved
from weibull_core.workspace.workspace import Workspace

_UPLOADS, _OUTCOME = "saving.uploads", "saving.outcome"


def file_stem(workspace: Workspace) -> str:
    source = re.sub(r"\.\w{2,4}$", "", workspace.origin.name)
    return text.file_stem(workspace.get(ReportSettings).title or source, "life-data")


def save_or_open() -> None:
    with st.popover("Save or open", key="saving.popover"):
        _controls()


def _controls() -> None:
    session = st.session_state
    if downloads.button("Save analysis", "analysis"):
        _save(state.workspace())
    reload = (
        "These data are too large to be kept through a reload."
        if reloads.is_too_large()
        else f"Reloading this tab keeps them too, for up to {reloads.KEPT_HOURS} hours."
    )
    st.caption(f"One file with the data as read, and every setting. {reload}", width=360)
    key = f"saving.file.{session.get(_UPLOADS, 0)}"
    st.file_uploader(
        "Open a saved analysis, in place of the current one",
        key=key,
        on_change=_open,
        args=(key,),
        width=360,
    )
    if _OUTCOME in session:
        with st.container(width=360):
            show(session.pop(_OUTCOME))


def _save(workspace: Workspace) -> None:
    with st.container(width=360), guarded("Saving"):
        content = saved.save(workspace)
        ending, media_type = saved.kind_of(content)
        downloads.send("analysis", content, f"{file_stem(workspace)}-analysis{ending}", media_type)


def _open(key: str) -> None:
    session = st.session_state
    if (upload := session[key]) is None:
        return
    # A new key empties the uploader, so that the same file can be opened again.
    session[_UPLOADS] = session.get(_UPLOADS, 0) + 1
    try:
        state.store(saving.load(upload.getvalue()))
        session[_OUTCOME] = Notice(f"Opened {upload.name}.", "info")
    except DataError as error:
        session[_OUTCOME] = Notice(f"{error} Your current work is unchanged.", "error")
