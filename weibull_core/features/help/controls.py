"""The way through the pages, and the glossary."""

from html import escape

import streamlit as st

from weibull_core.features.registry import FEATURES
from weibull_core.reports.blocks import Lead, Text
from weibull_core.ui.display import show
from weibull_core.ui.glossary import TERMS
from weibull_core.version import __version__

STEPS = {
    "data": "Upload a table as it is, or paste it, and check that it was read as you meant.",
    "fit": "Read the lives and their bounds, and check the curve against the data.",
    "regions": "See which parameter values the data allow together.",
    "explorer": "Drag the parameters, to see what each does to the curves.",
    "report": "Download a PDF. To add an answer, tick “Add to the report” beside it.",
}
QUESTIONS = {
    "predict": "How many will fail, how many spares do I need, and when should I replace?",
    "compare": "Which model should I use? Do these groups differ?",
    "modes": "Which failure mode limits life, and what would removing it gain?",
    "stress": "How does life change with stress, and what is it in use?",
    "repairs": "Do these machines fail more often as they age?",
    "plan": "How many units must I test, and for how long?",
    "bayes": "What follows if I add what I knew before?",
    "simulate": "How well would a test like this estimate the parameters?",
}


def guide() -> None:
    show(Lead("From a table to a report"))
    _links(STEPS)
    show(Lead("Other questions"))
    _links(QUESTIONS)
    show(
        [
            Lead("Taking results with you"),
            Text(
                "Point at a table to copy it or save it for a spreadsheet, and at a chart to save "
                "it as a picture. “Save or open” keeps the data and every setting in one file."
            ),
            Text(f"Weibull Workbench {__version__}. It needs no network.", small=True),
        ]
    )


def _links(purposes: dict[str, str]) -> None:
    titles = {feature.route: feature.title for feature in FEATURES}
    with st.container(gap="xsmall"):
        for route in filter(titles.__contains__, purposes):
            with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
                st.page_link(f"pages/{route}.py", label=f":primary[{titles[route]}]", width=90)
                st.markdown(purposes[route], width="stretch")


def glossary() -> None:
    show([Lead("Terms"), Text("Point at a word with a dotted line to read these.", small=True)])
    entries = "".join(f"<p><b>{escape(t.name)}.</b> {escape(t.meaning)}</p>" for t in TERMS)
    st.html(f'<div class="wb-glossary">{entries}</div>')
