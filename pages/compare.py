"""Which model fits best? Do these groups differ?"""

import streamlit as st

from weibull_core.features import shell
from weibull_core.features.compare import controls
from weibull_core.ui.display import guarded

shell.enter()
models, groups = st.tabs(["Models", "Groups"], key="compare.tab", on_change="rerun")
if models.open:
    with models, guarded():
        controls.models()
if groups.open:
    with groups, guarded():
        controls.between_groups()
