"""The list of features is whole, and only their controls need Streamlit."""

import re

import pytest

from tests.support import project
from tests.support.browser import ROOT
from weibull_core.features.registry import FEATURES, PARTS

FOLDER = ROOT / "weibull_core/features"


def test_each_page_and_each_folder_is_one_registered_feature():
    routes = sorted(feature.route for feature in FEATURES)
    assert routes == sorted(page.stem for page in ROOT.glob("pages/*.py"))
    assert routes == sorted(file.parent.name for file in FOLDER.glob("*/feature.py"))


def test_each_part_of_the_report_has_a_key_of_its_own():
    assert len({part.key for part in PARTS}) == len(PARTS)


def test_only_controls_and_the_shell_import_streamlit():
    importers = [
        file.relative_to(FOLDER).as_posix()
        for file in FOLDER.rglob("*.py")
        if re.search(r"^(import|from) streamlit", file.read_text(encoding="utf-8"), re.M)
    ]
    assert [name for name in importers if "/controls" not in name] == ["shell.py"]


@pytest.mark.slow
def test_the_command_its_reports_and_plot_load_no_streamlit(tmp_path):
    (tmp_path / "lives.csv").write_text("time\n3\n5\n9\n14\n")
    arguments = ["fit", str(tmp_path / "lives.csv"), "--report", str(tmp_path / "report.html")]
    code = f"""
import sys
import weibull_core as wc
from weibull_core.cli import main
assert "plotly" not in sys.modules
assert main({arguments!r}) == 0
wc.plot(wc.distribution("exponential", rate=1))
assert "streamlit" not in sys.modules
"""
    project.run_in(ROOT, code)
