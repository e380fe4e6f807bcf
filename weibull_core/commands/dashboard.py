"""Open the dashboard, from a checkout or an installed wheel."""

import os
import runpy
import secrets
import sys
from collections.abc import Sequence
from pathlib import Path


def app_path() -> Path:
    """Streamlit reads the .streamlit/config.toml that lies beside this file."""
    package = Path(__file__).resolve().parents[1]
    in_checkout = package.parent / "app.py"
    is_checkout = in_checkout.exists() and (package.parent / "pyproject.toml").exists()
    return in_checkout if is_checkout else package / "_app" / "app.py"


def launch(streamlit_flags: Sequence[str]) -> int:
    # The key behind the XSRF cookie cannot stand in config.toml, and the environment outranks it.
    os.environ.setdefault("STREAMLIT_SERVER_COOKIE_SECRET", secrets.token_hex())
    # In this process, so that stopping the command stops the server.
    sys.argv = ["streamlit", "run", str(app_path()), *streamlit_flags]
    runpy.run_module("streamlit", run_name="__main__")
    return 0
