"""What follows from my priors?"""

import streamlit as st

from weibull_core.ui import bayes_priors, bayes_results, shell

shell.enter()
priors, results = st.container(key="wb-answer-on-right").columns([2, 5], gap="medium")
with priors:
    bayes_priors.controls()
with results:
    if bayes_results.answer():
        bayes_results.tabs()
