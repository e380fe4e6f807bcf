"""A copy of the project, to add to as a developer would."""

import shutil
import subprocess
import sys

from tests.support.browser import ROOT


def copy_to(folder):
    for name in ("weibull_core", "pages", "tests/support"):
        shutil.copytree(ROOT / name, folder / name)
    for name in ("app.py", "tests/__init__.py"):
        shutil.copy(ROOT / name, folder / name)


def run_in(folder, code):
    done = subprocess.run([sys.executable, "-c", code], cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr[-3000:]
