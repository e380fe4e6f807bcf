"""The dashboard: `streamlit run app.py`."""

from weibull_core.ui import shell

shell.run()
