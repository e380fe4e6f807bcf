"""Downloads that hold what is on the screen.

Streamlit's own download button races with the box that the same click leaves: its file is from
the run before, or is gone. Here a click only asks. The next run, which has all that was typed,
makes the file and sends it to the browser, and sends it again until the browser says it has it.
"""

import json
import secrets
from collections.abc import Callable
from contextvars import ContextVar
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from weibull_core.ui.display import guarded

_ASKED, _UNDELIVERED, _OUTBOX = "downloads.asked", "downloads.undelivered", "wb-downloads"
_SCRIPT = """
export default function ({ data, setStateValue }) {
  const lineEnd = data.indexOf(10);
  const { id, name, type } = JSON.parse(new TextDecoder().decode(data.subarray(0, lineEnd)));
  const saved = (window.weibullWorkbenchDownloads ??= new Set());
  if (!saved.has(id)) {
    saved.add(id);
    const href = URL.createObjectURL(new Blob([data.subarray(lineEnd + 1)], { type }));
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }
  setStateValue("saved", true);
}
"""
STYLE = f"div:has(> .st-key-{_OUTBOX}), .st-key-{_OUTBOX} {{ display: none; }}"
_outbox: ContextVar[DeltaGenerator] = ContextVar("outbox")


def begin_run() -> None:
    """Make the unseen place from which files leave, and send those that have not arrived."""
    _outbox.set(st.container(key=_OUTBOX))
    for ticket in list(_undelivered()):
        _send(ticket)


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
    _undelivered()[ticket] = heading.encode() + body
    _asked().discard(key)
    _send(ticket)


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


def _undelivered() -> dict[str, bytes]:
    files: dict[str, bytes] = st.session_state.setdefault(_UNDELIVERED, {})
    return files


def _send(ticket: str) -> None:
    with _outbox.get():
        _courier(ticket)


@st.fragment
def _courier(ticket: str) -> None:
    """A fragment, so that the browser's answer does not run the page again."""

    def arrived() -> None:
        _undelivered().pop(ticket, None)

    if (parcel := _undelivered().get(ticket)) is not None:
        mount = st.components.v2.component("weibull_workbench_download", js=_SCRIPT)
        mount(key=ticket, data=parcel, on_saved_change=arrived)
