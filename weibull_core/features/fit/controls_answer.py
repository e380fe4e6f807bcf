"""The top of the Fit page, drawn at once and drawn again when the slow bounds are known."""

import time
from collections.abc import Callable, Iterable
from contextlib import suppress

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from weibull_core.errors import DataError, FitError, NegativeLocation
from weibull_core.features.fit import content_overview, controls
from weibull_core.features.fit.controls_cautions import cautions
from weibull_core.reports.blocks import Block, Chart, Notice
from weibull_core.ui.display import show
from weibull_core.workspace.current_fit import current_fit, current_structure
from weibull_core.workspace.workspace import Workspace

# Seconds for the first plot to leave. Without them the server's sender waits on the work that
# follows, and for some models that plot takes twice as long to appear.
_HEAD_START = 0.08


def _fill(place: DeltaGenerator, blocks: Iterable[Block], is_draft: bool = False) -> None:
    """Put blocks where others may stand already."""
    blocks = tuple(blocks)
    for block in blocks:
        if is_draft and isinstance(block, Chart):
            # Streamlit refuses the same chart twice in a run, as when no band could be found.
            block.figure.update_layout(meta="draft")
    with place.container():
        show(blocks)


def answer(workspace: Workspace) -> Callable[[], None]:
    """Draw the fit. Gives the function that then adds whatever bounds are still missing."""
    with st.spinner("Fitting", show_time=True):
        fitted = current_fit(workspace)
    conclusion = st.empty()
    left, right = st.columns([3, 2], gap="large")
    plot, estimates = left.empty(), right.empty()

    def draw(with_bounds: bool) -> None:
        found = content_overview.overview(workspace, with_bounds)
        _fill(plot, [found.plot], is_draft=not with_bounds)
        notices = [block for block in found.conclusion if isinstance(block, Notice)]
        with conclusion.container():
            show(block for block in found.conclusion if not isinstance(block, Notice))
            cautions(workspace, notices, is_draft=not with_bounds)
        _fill(estimates, found.estimates)

    is_ready = content_overview.is_ready(workspace)
    draw(is_ready)
    if not is_ready:
        time.sleep(_HEAD_START)
    with right:
        show(content_overview.model_blocks(fitted))
    working = right.container()

    def finish() -> None:
        if not is_ready:
            with working, st.spinner("Finding the bounds", show_time=True):
                _fill(estimates, content_overview.estimates(workspace))
                draw(True)

    return finish


def refusal(workspace: Workspace, error: DataError | FitError) -> None:
    """Why there is no fit, above the data's points."""
    show(Notice(str(error), "error"))
    if isinstance(error, NegativeLocation):
        controls.negative_location_offer()
    if current_structure(workspace) == "stress":
        return
    with suppress(DataError):
        show(content_overview.data_plot(workspace) or [])
