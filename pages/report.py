"""What do I send to my colleagues?"""

from functools import partial

import streamlit as st

from weibull_core.features import shell
from weibull_core.features.report import controls_saving, parts
from weibull_core.features.report.content import build, default_title, first_page
from weibull_core.features.report.settings import ReportSettings
from weibull_core.reports import pdf
from weibull_core.reports.blocks import Lead, Text
from weibull_core.reports.formats import FORMATS
from weibull_core.ui import downloads, state
from weibull_core.ui.display import guarded, progress_bar, show

shell.enter()


def include(key: str, wanted: bool) -> None:
    state.store(parts.with_part(state.workspace(), key, wanted))


workspace = state.workspace()
controls, sheet = st.columns([2, 3], gap="large")

with controls:
    show(Lead("A report to send on"))
    st.text_input(
        "Title",
        placeholder=default_title(workspace),
        **state.bind(ReportSettings, "title"),
    )
    st.text_area(
        "Notes",
        placeholder="Your own words: the purpose, the source of the data, the decision.",
        height=110,
        **state.bind(ReportSettings, "notes"),
    )
    st.markdown("**Sections**")
    with st.container(gap="xsmall"):
        for part in parts.optional_parts(workspace):
            st.checkbox(
                part.title,
                **state.view(
                    f"report.part.{part.key}",
                    part in parts.included_parts(workspace),
                    partial(include, part.key),
                ),
            )
    show(
        Text(
            "Each section follows the settings on its own page. The first page, the data summary "
            "and the record of methods are always included.",
            small=True,
        )
    )
    st.markdown("**Download**")
    wanted = {}
    with st.container(gap="xsmall"):
        for ending, kind in FORMATS.items():
            with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
                look = "primary" if ending == ".pdf" else "secondary"
                if downloads.button(kind.label, f"report{ending}", type=look, width=110):
                    wanted[ending] = kind
                st.caption(kind.purpose)
    working = st.container()

with sheet, st.spinner("Setting the first page", show_time=True):
    first = first_page(workspace)
    with st.container(border=True, width=760):
        st.image(pdf.preview(first), width="stretch", output_format="PNG")
    show(Text("The first page of the PDF.", small=True))

with working:
    for part in parts.included_parts(workspace):
        part.prepare()
    with progress_bar("Working out the sections") as progress:
        whole = build(workspace, progress)
    for ending, kind in wanted.items():
        with guarded(f"Writing the {kind.label} file"):
            name = f"{controls_saving.file_stem(workspace)}-report{ending}"
            downloads.send(f"report{ending}", kind.write(whole), name, kind.media_type)
