"""How do I use this, and what do its terms mean?"""

import streamlit as st

from weibull_core.features import shell
from weibull_core.features.help import controls

shell.enter()
guide, terms = st.columns(2, gap="large")
with guide:
    controls.guide()
with terms:
    controls.glossary()
