"""The box beside an answer that puts it into the report."""

from functools import partial
from typing import Literal

import streamlit as st

from weibull_core.features.report import parts
from weibull_core.ui import state


def add_to_report(key: str) -> None:
    """For the `Part` with this key. It takes the far end of a row of controls, or its own row."""
    if any(part.key == key for part in parts.optional_parts(state.workspace())):
        with st.container(horizontal=True, horizontal_alignment="right"):
            part_box("Add to the report", key)


def part_box(label: str, key: str, width: int | Literal["content"] = "content") -> None:
    is_included = any(part.key == key for part in parts.included_parts(state.workspace()))
    st.checkbox(
        label, width=width, **state.view(f"report.part.{key}", is_included, partial(_include, key))
    )


def _include(key: str, wanted: bool) -> None:
    state.store(parts.with_part(state.workspace(), key, wanted))
