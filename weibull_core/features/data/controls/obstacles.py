"""The questions and problems that stand between a table and a fit."""

import numpy as np
import streamlit as st

from weibull_core import formatting
from weibull_core.features.data.controls import inputs, session
from weibull_core.features.data.draft import Draft
from weibull_core.reading.findings import Question, quoted
from weibull_core.reports.blocks import Lead, Notice, Text
from weibull_core.ui import state
from weibull_core.ui.display import show
from weibull_core.ui.text import literal


def headline(draft: Draft) -> None:
    reading, name = draft.reading, draft.origin.name
    if reading.questions:
        show(Lead(f"{name}: {formatting.counted(len(reading.questions), 'question')} to answer"))
    elif reading.problems:
        show(Lead(f"{name}: {formatting.counted(len(_bad_rows(draft)), 'row')} to correct"))
    else:
        show(Lead(f"{name} cannot be used as it is."))
    in_use = state.workspace().origin.name
    earlier = "the last version that could be read" if in_use == name else quoted(in_use)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(literal(f"Until then, the other pages use {earlier}."), width="content")
        st.button(
            "Go back to that",
            on_click=session.go_back,
            type="tertiary",
            key="data.back",
            icon=":material/undo:",
        )


def show_obstacles(draft: Draft) -> None:
    if draft.refusal:
        show(Notice(draft.refusal, "error"))
        if draft.reading.layout == "dates" and draft.settings.get("cutoff"):
            inputs.typed_option("cutoff", "answer")
    for question in draft.reading.questions:
        with st.container(border=True):
            _ask(question)
    if draft.reading.problems:
        _problems(draft)


def _ask(question: Question) -> None:
    st.markdown(f"**{literal(question.text)}**")
    for index, choice in enumerate(question.choices):
        st.button(
            literal(formatting.capitalised(choice.label)),
            key=f"data.answer.{question.option}.{index}",
            on_click=session.tell,
            kwargs=dict(choice.settings),
        )
    if question.option == "failed":
        show(Text("Or give each value its meaning under Status values, below.", small=True))
    elif not question.choices or question.option in ("since", "until"):
        inputs.typed_option(question.option, "answer")


def _bad_rows(draft: Draft) -> list[int]:
    rows = np.concatenate([problem.rows for problem in draft.reading.problems])
    return list(np.unique(rows).tolist())


def _problems(draft: Draft) -> None:
    problems, rows = draft.reading.problems, _bad_rows(draft)
    st.error("\n".join(f"- {literal(problem.text)}" for problem in problems))
    remedies = {option for problem in problems for option in problem.options}
    if "cutoff" in remedies:
        # Leaving these rows out would drop the latest failures, and keep their fellow units.
        show(Text("Correct the cut-off date here, or the cells in the table."))
        inputs.typed_option("cutoff", "answer")
        return
    hint = " Say what a status means under Status values, below." if "failed" in remedies else ""
    show(Text(f"Correct the cells in the table here, or upload the file again.{hint}"))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.button(
            "Leave this row out" if len(rows) == 1 else f"Leave these {len(rows):,} rows out",
            on_click=session.tell,
            kwargs={"skip_rows": (*(draft.settings.get("skip_rows") or ()), *rows)},
            key="data.skip",
        )
        if "zero_before" in remedies:
            inputs.typed_option("zero_before", "answer")
