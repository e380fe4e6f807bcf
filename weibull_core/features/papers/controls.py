"""The row that opens a paper, and the panel that sets its figures beside ours."""

from dataclasses import replace

import streamlit as st

from weibull_core.features.data.controls import session
from weibull_core.features.papers import content
from weibull_core.features.papers.paper import Paper
from weibull_core.features.papers.results import analysis, has_own_work, restored
from weibull_core.features.papers.settings import PAPERS, PaperSettings, current_paper
from weibull_core.notes import Note
from weibull_core.reports.blocks import Notice, Text
from weibull_core.ui import state
from weibull_core.ui.display import guarded, show

_ASKED = "papers.asked"


def choose_paper() -> None:
    """One click opens a paper, unless that would replace the user's own work."""
    with st.container(horizontal=True, vertical_alignment="center", gap="small", key="wb-papers"):
        st.caption("Or reproduce a published paper:", width="content")
        clicked = [
            paper
            for name, paper in PAPERS.items()
            if st.button(
                f":small[:primary[{paper.authors}]]",
                key=f"papers.open.{name}",
                help=paper.about,
                type="tertiary",
            )
        ]
    workspace = state.workspace()
    for paper in clicked:
        if not (session.waiting() or has_own_work(workspace)):
            _open(paper)
        st.session_state[_ASKED] = paper.name, workspace.origin
    name, origin = st.session_state.get(_ASKED, ("", None))
    with st.container():
        if origin == workspace.origin:
            _ask(PAPERS[name])


def _ask(paper: Paper) -> None:
    text = (
        f"Opening {paper.authors} replaces {session.waiting() or state.workspace().origin.name} "
        "and every choice that you have made. To keep them, first save the analysis, under "
        "“Save or open” at the top."
    )
    show(Notice(Note("replaces_work", text)))
    with st.container(horizontal=True):
        if st.button("Replace my work with the paper", key="papers.replace"):
            _open(paper)
        st.button("Cancel", key="papers.cancel", on_click=st.session_state.pop, args=(_ASKED, None))


def _open(paper: Paper) -> None:
    st.session_state.pop(_ASKED, None)
    state.store(analysis(paper))
    if paper.tab:
        key, title = paper.tab
        st.session_state[key] = title
    st.switch_page(f"pages/{paper.route}.py")


def comparison(route: str) -> None:
    """Draws nothing unless a paper is open whose result is on this page."""
    if (paper := current_paper(state.workspace())) and paper.route == route:
        _panel(paper)


def _panel(paper: Paper) -> None:
    workspace = state.workspace()
    if notice := content.departure(workspace, paper):
        show(notice)
        with st.container(horizontal=True):
            st.button("Undo those changes", key="papers.restore", on_click=_restore, args=(paper,))
            st.button("Stop comparing", key="papers.close", on_click=_close)
        return
    title = f"**{paper.authors}:** the printed figures beside ours"
    with st.expander(title, expanded=True), guarded():
        show(content.introduction(paper))
        with st.spinner("Working through the paper", show_time=True):
            found = paper.compare(workspace)
        places = st.tabs([table.title for table, _ in found])
        for place, (table, remarks) in zip(places, found, strict=True):
            row = place.container(horizontal=True, gap="large")
            with row.container(width="content"):
                show(replace(table, title=""))
            with row.container(width=380 if len(table.columns) > 4 else 600):
                show(map(Text, remarks))


def _restore(paper: Paper) -> None:
    state.store(restored(state.workspace(), paper))


def _close() -> None:
    state.update(PaperSettings, name="")
