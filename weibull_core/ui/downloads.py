"""Downloads that hold what is on the screen.

Streamlit's own download button races with the box that the same click leaves: its file is from
the run before, or is gone. Here a click only asks. The next run, which has all that was typed,
makes the file and sends it to the browser. So do the runs that soon follow, in case that one was
cut short, and the browser saves it once. The browser sends no receipt: Streamlit would merge it
with a click of the same moment, and that click would be lost.
"""

import json
import secrets
import time
from collections.abc import Callable
from contextvars import ContextVar
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from weibull_core.ui.display import guarded

_ASKED, _SENT, _OUTBOX = "downloads.asked", "downloads.sent", "wb-downloads"
_RESENT_SECONDS = 60
_SCRIPT = """
export default function ({ data }) {
  const lineEnd = data.indexOf(10);
  const { id, name, type } = JSON.parse(new TextDecoder().decode(data.subarray(0, lineEnd)));
  const saved = (window.weibullWorkbenchDownloads ??= new Set());
  if (!saved.has(id)) {
    saved.add(id);
    const href = URL.createObjectURL(new Blob([data.subarray(lineEnd + 1)], { type }));
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }
}
"""
STYLE = f"div:has(> .st-key-{_OUTBOX}), .st-key-{_OUTBOX} {{ display: none; }}"
_outbox: ContextVar[DeltaGenerator] = ContextVar("outbox")


def begin_run() -> None:
    """Make the unseen place from which files leave, and send the recent ones again."""
    _outbox.set(st.container(key=_OUTBOX))
    sent = _sent()
    for ticket, (made_at, parcel) in list(sent.items()):
        if time.monotonic() - made_at < _RESENT_SECONDS:
            _send(ticket, parcel)
        else:
            sent.pop(ticket, None)


def end_run() -> None:
    """A run that was broken off leaves its requests to the next. A whole one has met them all."""
    st.session_state.pop(_ASKED, None)


def button(label: str, key: str, **look: Any) -> bool:
    """Draw a download's button, and say whether its file is wanted. Then call `send`.

    Use this pair where the file needs long work, so that the button is there all the while.
    `look` is passed to `st.button`.
    """
    look = {"icon": ":material/download:"} | look
    st.button(label, f"download.{key}", on_click=lambda: _asked().add(key), **look)
    return key in _asked()


def send(key: str, content: bytes | str, name: str, media_type: str) -> None:
    """Answer the request of the button with this key."""
    ticket = secrets.token_hex(8)
    heading = json.dumps({"id": ticket, "name": name, "type": media_type}) + "\n"
    body = content.encode() if isinstance(content, str) else content
    parcel = heading.encode() + body
    # A run can be stopped at any use of the session, so both are fetched before either changes.
    sent, asked = _sent(), _asked()
    sent[ticket] = time.monotonic(), parcel
    asked.discard(key)
    _send(ticket, parcel)


def offer(
    label: str, key: str, make: Callable[[], bytes | str], name: str, media_type: str, **look: Any
) -> None:
    """A button that downloads what `make` gives. It is called only after a click."""
    if button(label, key, **look):
        with guarded("Making the file"):
            send(key, make(), name, media_type)


def _asked() -> set[str]:
    asked: set[str] = st.session_state.setdefault(_ASKED, set())
    return asked


def _sent() -> dict[str, tuple[float, bytes]]:
    files: dict[str, tuple[float, bytes]] = st.session_state.setdefault(_SENT, {})
    return files


def _send(ticket: str, parcel: bytes) -> None:
    with _outbox.get():
        mount = st.components.v2.component("weibull_workbench_download", js=_SCRIPT)
        mount(key=ticket, data=parcel)
