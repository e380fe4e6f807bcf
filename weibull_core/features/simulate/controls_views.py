"""The three things that the simulation page does: a study, a sample, and the papers' studies."""

from __future__ import annotations

import streamlit as st

from weibull_core.analysis.simulating.presets import PRESETS
from weibull_core.analysis.simulating.sampling import sample
from weibull_core.data.life_data import LifeData
from weibull_core.features.simulate import content, content_papers, content_study, controls
from weibull_core.features.simulate import controls_runs as running
from weibull_core.features.simulate.controls import settings
from weibull_core.features.simulate.results import (
    asked_study,
    current_truth,
    sample_plan,
    sample_table,
)
from weibull_core.features.simulate.settings import SimulationSettings
from weibull_core.features.simulate.studies import (
    OwnStudy,
    PaperStudy,
    Studies,
    share_of_limit,
    stated_limit,
)
from weibull_core.models.distribution import Distribution
from weibull_core.ui import downloads, state
from weibull_core.ui.display import guarded, show
from weibull_core.workspace.allowed import HIGHEST_SEED
from weibull_core.workspace.workspace import Origin

# A first study that takes under this share of the page's limit starts without being asked.
_QUICK = 0.01
_NEAR_LIMIT = 0.2
_ROWS_SHOWN = 1000


def study() -> None:
    controls.truth()
    controls.study_plan()
    with st.container(), guarded():
        _offer_study()
    if (run := running.work_on(OwnStudy.name)) is None:
        return
    grid = run.results()
    names = [content_study.cell_text(grid, cell, run.unit) for cell in grid.studies]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        running.statistic_choice()
        _pick("Headline and hazard for", names, "cell", len(names) - 1)
        running.download(run, "study")
    running.show_view(content.study_view(run, settings()))


def _offer_study() -> None:
    recipe = asked_study(state.workspace())
    design, last = recipe.design(), state.workspace().get(Studies).recipe(recipe.name)
    with st.container(horizontal=True, vertical_alignment="center"):
        # No callback: it would miss an edit that arrives together with the click.
        asked = st.button("Run the study", type="primary")
        limit = stated_limit(design) if share_of_limit(design) > _NEAR_LIMIT else ""
        st.caption(f"{len(design.designs) * recipe.replicates:,} fits. {limit}")
    if asked or (last is None and share_of_limit(design) <= _QUICK):
        running.start(recipe)
    elif last not in (None, recipe):
        st.info("The results below are for earlier choices. Run the study to replace them.")


def _pick(label: str, names: list[str], field: str, default: int) -> int:
    place = getattr(settings(), field)
    place = place if 0 <= place < len(names) else default
    st.selectbox(
        label,
        names,
        width=300,
        **state.view(
            f"simulate.{field}",
            names[place],
            lambda name: state.update(SimulationSettings, **{field: names.index(name)}),
        ),
    )
    return int(place)


def one_sample() -> None:
    controls.truth()
    controls.sample_plan()
    workspace = state.workspace()
    truth = current_truth(workspace)
    plan = sample_plan(truth, settings())
    data = sample(truth, plan, settings().seed, workspace.data.unit)
    answer = content.sample_answer(data, truth)
    show([answer.lead, answer.source])
    table = sample_table(data)
    in_use = data.digest == workspace.data.digest
    with st.container(horizontal=True, vertical_alignment="center"):
        if st.button("Make it the current data", type="primary"):
            _adopt(data, truth, answer.source.text)
            st.rerun()
        st.button("Draw another", on_click=_next_seed)
        downloads.offer(
            "Download CSV", "sample", lambda: table.to_csv(index=False), "sample.csv", "text/csv"
        )
        st.caption(
            "Every page now works on this sample."
            if in_use
            else "This replaces the data on every page. Save your analysis first to keep it."
        )
    left, right = st.columns([3, 2])
    with left:
        show(answer.chart)
    with right:
        show(content.sample_rows(table, _ROWS_SHOWN))


def _next_seed() -> None:
    state.update(SimulationSettings, seed=(settings().seed + 1) % HIGHEST_SEED)


def _adopt(data: LifeData, truth: Distribution, about: str) -> None:
    # Otherwise the truth would follow the fit to the sample that was drawn from it.
    state.update(SimulationSettings, truth=tuple(truth.params.items()))
    name = f"Simulated sample {data.digest[:6]}"
    state.set_data(data, Origin(name, f"Simulated with seed {settings().seed}: {about}"))


def papers() -> None:
    for column, (name, preset) in zip(
        st.columns(len(PRESETS), border=True), PRESETS.items(), strict=True
    ):
        with column:
            st.markdown(f"**{preset.title}**")
            st.caption(f"{preset.about} {preset.effort}")
            st.button(
                "Run",
                key=f"simulate.run.{name}",
                type="primary" if name == settings().preset else "secondary",
                on_click=_open_preset,
                args=(name,),
            )
    name = settings().preset
    if (run := running.work_on(name)) is None:
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        case = _pick("Case", content_papers.cases(run.results()), "case", 0)
        if name == "beta_weibull":
            running.statistic_choice()
        st.number_input(
            "Seed",
            min_value=0,
            max_value=HIGHEST_SEED,
            width=130,
            **state.view("simulate.preset_seed", run.design.seed, lambda s: _open_preset(name, s)),
        )
        running.download(run, name)
    running.show_view(content_papers.view(run.results(), case, settings().statistic))


def _open_preset(name: str, seed: int | None = None) -> None:
    """Start a paper's study, or return to it if it has been started."""
    last = state.workspace().get(Studies).recipe(name) if seed is None else None
    running.start(last or PaperStudy(name, seed or 0))
    state.update(SimulationSettings, preset=name, case=0 if seed is None else settings().case)
