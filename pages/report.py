"""What do I send to my colleagues?"""

import streamlit as st

from weibull_core.features import shell
from weibull_core.features.fit.controls_structure import offer_structure
from weibull_core.features.report import controls
from weibull_core.features.report.content import first_page
from weibull_core.reports import pdf
from weibull_core.reports.blocks import Lead, Text
from weibull_core.ui import state
from weibull_core.ui.display import show

shell.enter()
left, sheet = st.columns([2, 3], gap="large")

with left:
    show(Lead("A report to send on"))
    controls.choices()
    wanted = controls.download_buttons()
    working = st.container()

with sheet, st.spinner("Setting the first page", show_time=True):
    offer_structure("The first page", is_next_step=False)
    first = first_page(state.workspace())
    with st.container(border=True, width=760):
        st.image(pdf.preview(first), width="stretch", output_format="PNG")
    show(Text("The first page of the PDF.", small=True))

with working:
    controls.deliver(wanted)
