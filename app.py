"""The dashboard: `streamlit run app.py`."""

from weibull_core.features import shell

shell.run()
