"""Report blocks on the screen."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import plotly.graph_objects as go
import streamlit as st

from weibull_core.analysis.progress import Progress
from weibull_core.charts.style import CONFIG
from weibull_core.errors import DataError, FitError
from weibull_core.notes import Note
from weibull_core.reports.blocks import Block, Chart, Code, Formula, Lead, Notice, Table, Text
from weibull_core.ui.aids import table_with_tools
from weibull_core.ui.offers import offer_button
from weibull_core.ui.text import file_stem, literal

_ROWS_IN_VIEW = 19


def show(blocks: Block | Iterable[Block]) -> None:
    for block in [blocks] if isinstance(blocks, Block) else blocks:
        _draw(block)


def _draw(block: Block) -> None:
    match block:
        case Lead(text):
            st.subheader(literal(text), anchor=False)
        case Text(text, small):
            (st.caption if small else st.markdown)(literal(text))
        case Notice(text, level):
            getattr(st, level)(literal(text))
            if isinstance(text, Note) and text.offer:
                offer_button(text.offer)
        case Formula(_, latex):
            st.latex(latex, width="content")
        case Table():
            st.html(table_with_tools(block))
            if len(block.rows) > _ROWS_IN_VIEW:
                st.caption(f"The table has {len(block.rows):,} rows. Scroll it for the rest.")
        case Chart(title, figure, caption):
            if title:
                st.markdown(f"**{literal(title)}**")
            picture = {"filename": file_stem(title, "chart"), "scale": 2}
            tools = {"toImageButtonOptions": picture, "modeBarButtons": [_tools(figure)]}
            st.plotly_chart(figure, config=CONFIG | tools)
            if caption:
                st.caption(literal(caption))
        case Code(text):
            st.code(text, language="python")


def _tools(figure: go.Figure) -> list[str]:
    """With its export of data switched off, Streamlit drops the camera from any list but ours."""
    if any("scene" in trace for trace in figure.data):
        return ["toImage", "zoom3d", "pan3d", "tableRotation", "resetCameraLastSave3d"]
    return ["toImage", "zoom2d", "pan2d", "resetScale2d"]


@contextmanager
def guarded(working: str = "") -> Iterator[None]:
    """Show a `DataError` or `FitError` in place and go on. With `working`, show a spinner too."""
    try:
        if working:
            with st.spinner(working, show_time=True):
                yield
        else:
            yield
    except (DataError, FitError) as error:
        show(Notice(str(error), "error"))


@contextmanager
def progress_bar(working: str) -> Iterator[Progress]:
    """Gives a callback that takes the fraction done. The bar appears at its first call."""
    place = st.empty()

    def report(done: float) -> None:
        place.progress(min(max(done, 0.0), 1.0), working)

    try:
        yield report
    finally:
        place.empty()
