"""Which model fits best? Do these groups differ?"""

import streamlit as st

from weibull_core.ui import compare_tabs, shell
from weibull_core.ui.display import guarded

shell.enter()
models, groups = st.tabs(["Models", "Groups"], key="compare.tab", on_change="rerun")
if models.open:
    with models, guarded():
        compare_tabs.models()
if groups.open:
    with groups, guarded():
        compare_tabs.between_groups()
