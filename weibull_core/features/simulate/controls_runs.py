"""Running a study from the page, with progress and a stop, and laying out its results."""

from __future__ import annotations

import time

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from weibull_core.errors import DataError, FitError
from weibull_core.features.report.controls_adding import add_to_report
from weibull_core.features.simulate.content import unfinished
from weibull_core.features.simulate.content_study import CHARTED, View
from weibull_core.features.simulate.controls import bind
from weibull_core.features.simulate.run import Run
from weibull_core.features.simulate.studies import Recipe, Studies, runs, with_study
from weibull_core.ui import downloads, state
from weibull_core.ui.display import show
from weibull_core.ui.layout import side_by_side


def start(recipe: Recipe) -> None:
    state.store(with_study(state.workspace(), recipe))


def _stop(recipe: Recipe) -> None:
    state.store(with_study(state.workspace(), recipe, stopped=True))


def work_on(name: str) -> Run | None:
    """Carry a study on until it ends or is stopped. Gives it, if it has any results."""
    # One place for every state, so that what follows keeps its position, and its open tab.
    place, begun = st.empty(), state.workspace().get(Studies)
    if (recipe := begun.recipe(name)) is None:
        return None
    run = runs(state.workspace())[name]
    try:
        _work(recipe, run, place)
    except (DataError, FitError):
        state.store(state.workspace().put(begun.without(name)))
        place.empty()
        raise
    if run.is_finished:
        place.empty()
    else:
        with place.container(horizontal=True, vertical_alignment="center"):
            st.button("Continue", on_click=start, args=(recipe,), key=f"simulate.continue.{name}")
            show(unfinished(run))
    return run if run.done else None


def catch_up() -> None:
    """Run every study that is due, as after opening a saved analysis."""
    for name, run in runs(state.workspace()).items():
        if run.is_due:
            work_on(name)


def _work(recipe: Recipe, run: Run, place: DeltaGenerator) -> None:
    if not run.is_due:
        return
    # A click makes Streamlit break off this script at its next redraw. The run lives in the
    # workspace, so whatever was done by then is kept.
    began, before = time.monotonic(), run.done
    with place.container(horizontal=True, vertical_alignment="center"):
        st.button("Stop", on_click=_stop, args=(recipe,), key=f"simulate.stop.{recipe.name}")
        bar = st.container().empty()

    def redraw() -> None:
        done, text = run.done, ""
        if done > before and (spent := time.monotonic() - began) > 3:
            left = spent * (run.goal - done) / (done - before)
            text = f", about {left / 60:.0f} min left" if left > 90 else f", {left:.0f} s left"
        goal = max(run.goal, done, 1)
        bar.progress(done / goal, f"{done:,} of {goal:,} fits{text}")

    while run.is_due:
        redraw()
        run.advance(redraw)


def statistic_choice() -> None:
    st.selectbox(
        "Charts show",
        list(CHARTED),
        format_func=CHARTED.__getitem__,
        width=280,
        **bind("statistic"),
    )


def download(run: Run, name: str) -> None:
    """The ways to take the results away: as a file, or in the report."""

    def table() -> str:
        return str(run.results().to_frame().to_csv(index=False))

    downloads.offer("Download CSV", f"study.{name}", table, f"{name}.csv", "text/csv")
    add_to_report("simulate")


def show_view(view: View) -> None:
    show([view.lead, *view.remarks])
    side_by_side(view.charts, across=2 if len(view.charts) in (1, 2, 4) else 3)
    parts = view.details
    places = st.tabs(list(parts)) if len(parts) > 1 else [st.container()]
    for place, blocks in zip(places, parts.values(), strict=True):
        with place:
            side_by_side(blocks)
