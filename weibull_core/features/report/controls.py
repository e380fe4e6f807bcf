"""The Report page's choices and downloads."""

import streamlit as st

from weibull_core.features.report import controls_saving, parts
from weibull_core.features.report.content import build, default_title
from weibull_core.features.report.controls_adding import part_box
from weibull_core.features.report.settings import ReportSettings
from weibull_core.reports.blocks import Text
from weibull_core.reports.formats import FORMATS, Format
from weibull_core.ui import downloads, state
from weibull_core.ui.display import guarded, progress_bar, show


def choices() -> None:
    workspace = state.workspace()
    st.text_input(
        "Title",
        placeholder=default_title(workspace),
        **state.bind(ReportSettings, "title"),
    )
    st.text_area(
        "Notes",
        placeholder="Your own words: the purpose, the source of the data, the decision.",
        height=80,
        **state.bind(ReportSettings, "notes"),
    )
    st.markdown("**Sections**")
    with st.container(horizontal=True, gap="xsmall"):
        for part in parts.listed_parts(workspace):
            part_box(part.title, part.key, width=210)
    show(Text("Each section follows the settings on its own page.", small=True))


def download_buttons() -> dict[str, Format]:
    """Gives the formats that the user just asked for, by their endings."""
    st.markdown("**Download**")
    wanted = {}
    with st.container(gap="xsmall"):
        for ending, kind in FORMATS.items():
            with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
                look = "primary" if ending == ".pdf" else "secondary"
                if downloads.button(kind.label, f"report{ending}", type=look, width=110):
                    wanted[ending] = kind
                st.caption(kind.purpose)
    return wanted


def deliver(wanted: dict[str, Format]) -> None:
    """Work out every section, so that a later click is quick, and send the wanted files."""
    workspace = state.workspace()
    for part in parts.included_parts(workspace):
        part.prepare()
    with progress_bar("Working out the sections") as progress:
        whole = build(workspace, progress)
    for ending, kind in wanted.items():
        with guarded(f"Writing the {kind.label} file"):
            name = f"{controls_saving.file_stem(workspace)}-report{ending}"
            downloads.send(f"report{ending}", kind.write(whole), name, kind.media_type)
