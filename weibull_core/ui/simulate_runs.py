"""Running a study from the page, with progress and a stop, and laying out its results."""

from __future__ import annotations

import time

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from weibull_core.analysis.chosen.simulation import SimulationSettings
from weibull_core.analysis.chosen.study_run import Run, runs
from weibull_core.errors import DataError, FitError
from weibull_core.reports.sections.simulate import unfinished
from weibull_core.reports.sections.simulate_study import CHARTED, View
from weibull_core.ui import state
from weibull_core.ui.display import show
from weibull_core.ui.simulate_controls import bind, chosen

_KEY = "simulate.runs"


def kept() -> dict[str, Run]:
    """This visitor's runs by name. They outlive a page switch, and a change of data."""
    mine: dict[str, Run] = st.session_state.setdefault(_KEY, {})
    return mine


def start(name: str, run: Run) -> None:
    kept()[name], run.is_stopped = run, False


def _set_stopped(run: Run, stopped: bool) -> None:
    run.is_stopped = stopped


def work_on(name: str) -> Run | None:
    """Carry a run on until it ends or is stopped. Gives it, if it has any results."""
    # One place for every state, so that what follows keeps its position, and its open tab.
    place = st.empty()
    if (run := kept().get(name)) is None:
        return None
    if not (run.is_finished or run.is_stopped):
        try:
            _work(run, place)
        except (DataError, FitError):
            del kept()[name]
            place.empty()
            raise
        place.empty()
    runs(state.workspace()).update(kept())
    state.update(SimulationSettings, fits_done=sum(each.done for each in kept().values()))
    if not run.is_finished:
        with place.container(horizontal=True, vertical_alignment="center"):
            st.button("Continue", on_click=_set_stopped, args=(run, False))
            show(unfinished(run))
    return run if run.done else None


def _work(run: Run, place: DeltaGenerator) -> None:
    # A click makes Streamlit break off this script at its next redraw. The run lives in the
    # session, so whatever was done by then is kept.
    began, before = time.monotonic(), run.done
    with place.container(horizontal=True, vertical_alignment="center"):
        st.button("Stop", on_click=_set_stopped, args=(run, True))
        bar = st.container().empty()

    def redraw() -> None:
        done, text = run.done, ""
        if done > before and (spent := time.monotonic() - began) > 3:
            left = spent * (run.total - done) / (done - before)
            text = f", about {left / 60:.0f} min left" if left > 90 else f", {left:.0f} s left"
        bar.progress(done / run.total, f"{done:,} of {run.total:,} fits{text}")

    while not (run.is_finished or run.is_stopped):
        redraw()
        run.advance(redraw)


def statistic_choice() -> None:
    shown = chosen().statistic if chosen().statistic in CHARTED else "relative_rmse"
    st.selectbox(
        "Charts show",
        list(CHARTED),
        format_func=CHARTED.__getitem__,
        width=280,
        **bind("statistic", shown),
    )


def download(run: Run, name: str) -> None:
    def table() -> str:
        return str(run.results().to_frame().to_csv(index=False))

    st.download_button("Download CSV", table, f"{name}.csv", "text/csv", on_click="ignore")


def show_view(view: View) -> None:
    show(view.opening)
    across = 2 if len(view.charts) in (1, 2, 4) else 3
    for first in range(0, len(view.charts), across):
        for column, chart in zip(st.columns(across), view.charts[first:], strict=False):
            with column:
                show(chart)
    parts = view.details
    places = st.tabs(list(parts)) if len(parts) > 1 else [st.container()]
    for place, blocks in zip(places, parts.values(), strict=True):
        with place:
            for column, block in zip(st.columns(len(blocks)), blocks, strict=True):
                with column:
                    show(block)
