"""Joins the browser's half of the Explorer to the workspace."""

from contextlib import nullcontext
from functools import cache
from importlib.resources import files

import streamlit as st

from weibull_core.errors import DataError, FitError
from weibull_core.features.explorer.content import scene_of
from weibull_core.features.explorer.view import follow_link, view_of
from weibull_core.reports.blocks import Notice
from weibull_core.ui import state
from weibull_core.ui.display import show

_KEY, _HANDLED, _PROBLEM = "explorer", "explorer.handled", "explorer.problem"
_ACTED = "explorer.acted"
_LINK_READ, _LINK_PROBLEM = "explorer.link_read", "explorer.link_problem"
# Inline modules cannot import each other, so these are joined into one.
_SCRIPTS = ("plot.js", "curves.js", "map.js", "controls.js", "picture.js", "explorer.js")
_ACTIONS = (
    *("move", "enter", "preset", "start_from_fit", "rescale", "pin", "unpin"),
    *("show_data", "log_time", "log_hazard", "plane"),
)
# Streamlit fades an element while it awaits new content, which would flicker at each release.
_NO_FADE = f"<style>.st-key-{_KEY} {{ opacity: 1 !important; }}</style>"


def read_link() -> None:
    """Take up the address's values, once. From then on the browser keeps it in step."""
    if st.session_state.get(_LINK_READ):
        return
    st.session_state[_LINK_READ] = True
    if fields := st.query_params.to_dict():
        try:
            state.store(follow_link(state.workspace(), fields))
        except DataError as error:
            st.session_state[_LINK_PROBLEM] = f"This link cannot be used. {error}"
        else:
            # The choice of model above the page is already drawn.
            st.rerun()


def explorer() -> None:
    # One container for all that comes and goes, so that the component keeps its place.
    with st.container():
        st.html(_NO_FADE)
        if problem := st.session_state.get(_LINK_PROBLEM):
            show(Notice(problem))
        # Even an unseen spinner takes room for a moment, and would jolt the charts at a release.
        with nullcontext() if st.session_state.get(_ACTED) else st.spinner("Fitting"):
            view = view_of(state.workspace())
    progress = {
        "handled": st.session_state.get(_HANDLED, 0),
        "problem": st.session_state.pop(_PROBLEM, None),
    }
    mount = st.components.v2.component(
        "explorer", html=_read("explorer.html"), css=_read("explorer.css"), js=_read(*_SCRIPTS)
    )
    mount(key=_KEY, data=scene_of(view) | progress, on_actions_change=_act)
    st.session_state[_ACTED] = False


def _act() -> None:
    """Do each new action in turn. The browser repeats one until it hears that it was handled."""
    st.session_state[_ACTED] = True
    st.session_state.pop(_LINK_PROBLEM, None)
    for action in st.session_state[_KEY].get("actions") or []:
        if action["id"] <= st.session_state.get(_HANDLED, 0):
            continue
        view = view_of(state.workspace())
        # An action can be overtaken by a change of model, and then means nothing.
        if action["model"] == view.values.model.name and action["name"] in _ACTIONS:
            try:
                settings = getattr(view, action["name"])(*action["given"])
                state.store(state.workspace().put(settings))
            except (DataError, FitError) as error:
                st.session_state[_PROBLEM] = {"text": str(error), "action": action}
        st.session_state[_HANDLED] = action["id"]


@cache
def _read(*names: str) -> str:
    folder = files(__package__) / "browser"
    return "\n".join((folder / name).read_text(encoding="utf-8") for name in names)
