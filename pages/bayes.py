"""What follows from my priors?"""

import streamlit as st

from weibull_core.features import shell
from weibull_core.features.bayes import controls_priors, controls_results
from weibull_core.features.papers import controls as papers

shell.enter()
papers.comparison("bayes")
priors, results = st.container(key="wb-answer-on-right").columns([2, 5], gap="medium")
with priors:
    controls_priors.controls()
with results:
    if controls_results.answer():
        controls_results.tabs()
