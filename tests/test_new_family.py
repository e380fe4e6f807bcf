"""The manual's new family needs one file and one line, in a copy of the project."""

import pytest

from tests.support import project
from tests.support.browser import ROOT
from tests.test_docs import examples

CHECK = """
import pathlib
import numpy as np
import pytest
from scipy import stats
import weibull_core as wc
from tests.support.app import open_page, page_text, ran
from weibull_core.workspace.current_fit import BoundSettings, FitSettings
from weibull_core.features.simulate.settings import SimulationSettings
from weibull_core.features.registry import FEATURES

assert pathlib.Path(wc.__file__).is_relative_to(pathlib.Path.cwd())
bearings = wc.example("ball_bearings")
centre, spread = stats.hypsecant.fit(np.log(bearings.lower.repeat(bearings.count)))
expected = dict(scale=np.exp(centre), shape=1 / spread)
assert wc.fit(bearings, "log_secant").params == pytest.approx(expected, rel=1e-3)
brief = BoundSettings(method="profile"), SimulationSettings(replicates=20)
app = open_page("data", "ball_bearings", FitSettings("log_secant"), *brief)
for stem in (feature.route for feature in FEATURES):
    text = page_text(ran(app.switch_page(f"pages/{stem}.py")))
    assert not app.error, (stem, app.error[0].value)
    assert stem != "bayes" or "the B10 life is between" in text
    assert stem != "compare" or "Log-secant" in text
"""


@pytest.mark.slow
def test_a_family_of_one_file_and_one_line_reaches_every_page(tmp_path):
    project.copy_to(tmp_path)
    (family,) = examples(ROOT / "docs/architecture.md")
    (tmp_path / "weibull_core/models/log_secant.py").write_text(family, encoding="utf-8")
    registry = tmp_path / "weibull_core/models/registry.py"
    registry.write_text(registry.read_text().replace("_FILES = (", '_FILES = (\n    "log_secant",'))
    project.run_in(tmp_path, CHECK)
