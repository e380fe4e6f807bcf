"""Keep a visitor's work through a reload of the browser.

The server keeps each session's workspace under a random token, and the tab keeps that token in
its sessionStorage, never in the address. A new session asks the tab for the token, takes over the
work, and hands out a token of its own, so that a duplicated tab goes its own way.
"""

import secrets
from collections.abc import Callable

import streamlit as st

from weibull_core.workspace.reload_store import ReloadStore
from weibull_core.workspace.workspace import Workspace

KEPT_HOURS = 12
_STORE = ReloadStore(most_bytes=512 * 2**20, most_seconds=KEPT_HOURS * 3600)
_TOKEN, _QUESTION, _TAB = "reloads.token", "reloads.question", "wb-tab"
_GONE = "This tab's earlier work is no longer kept, so it starts afresh."
_SCRIPT = """
export default function ({ data, setStateValue }) {
  let token = "";
  try {
    if (data.token) sessionStorage.setItem("weibull-workbench", data.token);
    token = sessionStorage.getItem("weibull-workbench") ?? "";
  } catch {
    // Storage is switched off. The dashboard works, and a reload starts afresh.
  }
  if (!data.token) setStateValue("answer", { question: data.question, token });
}
"""
STYLE = f".st-key-{_TAB} {{ display: none; }}"


def recover(take_up: Callable[[Workspace], object]) -> None:
    """On a session's first run, pass on the work that its tab had. Stops until the tab answers."""
    if st.context.url is None:  # No browser, as under AppTest.
        return
    session = st.session_state
    # A tab that reconnects sends its old answers again, so each session's question differs.
    question = session.setdefault(_QUESTION, secrets.token_hex(8))
    answer = (session.get(_TAB) or {}).get("answer")
    if _TOKEN not in session and isinstance(answer, dict) and answer.get("question") == question:
        token, own = str(answer.get("token")), secrets.token_urlsafe(32)
        earlier = _STORE.get(token)
        if earlier is not None:
            take_up(earlier)
            _STORE.put(own, earlier)
        elif token:
            st.toast(_GONE, duration="infinite")
        # Last, so that if a click cuts this run short, the next one takes up the work.
        session[_TOKEN] = own
    tab = st.components.v2.component("weibull_workbench_tab", js=_SCRIPT)
    data = {"question": question, "token": session.get(_TOKEN)}
    tab(key=_TAB, data=data, on_answer_change=lambda: None)
    if _TOKEN not in session:
        st.skeleton(height=120)
        st.stop()


def keep(workspace: Workspace) -> None:
    if _TOKEN in st.session_state:
        _STORE.put(st.session_state[_TOKEN], workspace)


def is_too_large() -> bool:
    """Whether the work that was last passed to `keep` did not fit."""
    return _TOKEN in st.session_state and _STORE.get(st.session_state[_TOKEN]) is None
