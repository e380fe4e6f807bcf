"""Widgets for the reader's typed options, which questions and settings both use."""

import re

import streamlit as st

from weibull_core.features.data.controls import session
from weibull_core.ui import state

# Browsers hold whole numbers exactly up to about 9e15.
_MOST = 10**15
_WHOLE = {
    "n": "Number on test",
    "survivors": "Still running at the last inspection",
    "header_row": "Row of the column names (0 for none)",
    "last_row": "Last row of the data",
}
_TIMES = {"end": "End of the test", "zero_before": "Failures at 0 happened before"}
_WATCHING = {"since": "Watched from", "until": "Watched until"}


def _items(text: str) -> tuple[str, ...]:
    return tuple(filter(None, re.split(r"[,;\s]+", text)))


def typed_option(name: str, place: str = "option") -> None:
    draft = session.draft()
    if name in _WHOLE:
        st.number_input(_WHOLE[name], 0, _MOST, None, **session.option(name, place))
    elif name in _TIMES:
        keywords = session.option(name, place)
        if st.session_state[keywords["key"]] is not None:
            st.session_state[keywords["key"]] = float(draft.settings[name])
        st.number_input(_TIMES[name], 0.0, value=None, step=1.0, format="%g", **keywords)
    elif name in _WATCHING:
        hint = "An age, or a date as YYYY-MM-DD"
        st.text_input(_WATCHING[name], placeholder=hint, **session.option(name, place, ""))
    elif name == "cutoff":
        st.text_input("Cut-off date", placeholder="YYYY-MM-DD", **session.option(name, place, ""))
    else:
        st.text_input(
            "Number withdrawn at each failure",
            placeholder="2, 0, 0, 5",
            **state.view(
                f"data.{place}.{name}",
                ", ".join(draft.settings.get(name) or ()),
                lambda text: session.tell(**{name: _items(text) or None}),
            ),
        )
