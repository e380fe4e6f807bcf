"""Where the data come from: a file, pasted cells, an example or a template."""

import streamlit as st

from weibull_core.errors import DataError
from weibull_core.features.data.controls import session
from weibull_core.features.data.draft import Draft
from weibull_core.reading.examples import EXAMPLES_AND_LOG
from weibull_core.reading.findings import quoted
from weibull_core.reading.templates import TEMPLATES
from weibull_core.ui import downloads, state
from weibull_core.workspace.workspace import Origin

_UPLOADS, _PASTED = "data.uploads", "data.pasted"
_PASTE_BOX, _TEMPLATE_BOX = "data.paste_box", "data.template_box"


def welcome() -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(
            "**Weibull Workbench** tells you how long units last and how many will fail, from "
            "their failure and running times.",
            width="content",
        )
        st.page_link("pages/help.py", label="How it works", icon=":material/help:")


def choose_source() -> None:
    upload, others = st.container(key="wb-sources").columns([2, 3], gap="large")
    key = f"data.file.{st.session_state.get(_UPLOADS, 0)}"
    upload.file_uploader(
        "Upload your life data as it is: CSV, text, xlsx, xls or ods",
        key=key,
        on_change=_upload,
        args=(key,),
    )
    with others.container(horizontal=True, vertical_alignment="bottom"):
        _examples()
        with st.popover("Paste", key=_PASTE_BOX, on_change="rerun"):
            _paste()
        with st.popover("Templates", key=_TEMPLATE_BOX, on_change="rerun"):
            _templates()


def _open(name: str, content: bytes) -> None:
    def read(_: Draft) -> Draft:
        opened = Draft.of_file(Origin(name), content)
        if not len(opened.table) and len(opened.table.sheets) < 2:
            raise DataError(opened.refusal)
        return opened

    session.change(read, f"{quoted(name)} was not read.")


def _upload(key: str) -> None:
    if (upload := st.session_state[key]) is not None:
        # A new key empties the uploader, so that a corrected file of the same name is read again.
        st.session_state[_UPLOADS] = st.session_state.get(_UPLOADS, 0) + 1
        _open(upload.name, upload.getvalue())


def _examples() -> None:
    origin = session.draft().origin
    shown = (name for name, each in EXAMPLES_AND_LOG.items() if each.title == origin.name)
    st.selectbox(
        "Or choose an example",
        list(EXAMPLES_AND_LOG),
        index=None,
        format_func=lambda name: f"{EXAMPLES_AND_LOG[name].title} · {EXAMPLES_AND_LOG[name].shows}",
        placeholder="Examples",
        **state.view("data.example", next(shown, None) if origin.is_example else None, _example),
    )


def _example(name: str | None) -> None:
    if name:
        session.change(lambda _: Draft.of_example(name))


def _paste() -> None:
    def use() -> None:
        st.session_state[_PASTE_BOX] = False
        _open("Pasted data", st.session_state[_PASTED].encode(errors="replace"))

    st.text_area(
        "Cells from a spreadsheet, or a list of times. Write 120+ for a unit still running.",
        placeholder="450, 1150, 1600, 1850+, 2070, 3000+",
        height=220,
        width=480,
        key=_PASTED,
        persist_state="session",
    )
    st.button("Read the pasted data", type="primary", on_click=use, key="data.use_pasted")


def _templates() -> None:
    name = st.selectbox(
        "Kind of data",
        list(TEMPLATES),
        format_func=lambda name: TEMPLATES[name].title,
        key="data.template",
        width=420,
    )
    template = TEMPLATES[name]

    def use() -> None:
        st.session_state[_TEMPLATE_BOX] = False
        origin = Origin(f"Template: {template.title}")
        session.change(lambda _: Draft.of_file(origin, template.content, **template.options))

    st.caption(template.hint, width=420)
    st.code(template.content.decode().replace("\r", ""), language=None, width=420)
    with st.container(horizontal=True):
        downloads.offer("Download", "template", lambda: template.content, f"{name}.csv", "text/csv")
        st.button("Fill it in here", on_click=use, key="data.use_template")
