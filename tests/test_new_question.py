"""The manual's new question needs its own files and one line, in a copy of the project."""

import re

import pytest

from tests.support import project
from tests.support.browser import ROOT

CHECK = """
import json, math, pathlib, sys
import pytest
import weibull_core as wc
from weibull_core.features import saving
from weibull_core.features.burn_in.feature import BurnInSettings
from weibull_core.features.report.parts import with_part
from weibull_core.workspace import saved
from weibull_core.workspace.current_fit import BoundSettings
from weibull_core.workspace.workspace import Workspace

assert pathlib.Path(wc.__file__).is_relative_to(pathlib.Path.cwd())
fit = wc.fit(wc.example("generator_fans"))
lost = 1 - math.exp(-((5000 / fit.params["scale"]) ** fit.params["shape"]))
answer = f"{lost:.1%} of units fail in the burn-in."

def report(workspace):
    pathlib.Path("work.json").write_bytes(saved.save(workspace))
    wc.write_report("work.json", "report.json")
    sections = json.loads(pathlib.Path("report.json").read_bytes())["sections"]
    return {section["title"]: section["blocks"] for section in sections}

fans = Workspace.of_example("generator_fans").put(BoundSettings(method="wald"))
assert "Burn-in" not in report(fans.put(BurnInSettings(5000.0)))
sections = report(with_part(fans.put(BurnInSettings(5000.0)), "burn_in", True))
assert sections["Burn-in"][0]["text"] == answer
assert answer in [block.get("text") for block in sections["Summary"]]
assert ["Burn-in", "5000"] in sections["Record"][0]["rows"]
assert "streamlit" not in sys.modules

from unittest import mock
import streamlit as st
from tests.support.app import open_page, page_text, ran

def is_listed(data):
    with mock.patch.object(st, "Page", wraps=st.Page) as page:
        app = open_page("burn_in", data)
    calls = (call.kwargs for call in page.call_args_list)
    return app, next(c["visibility"] for c in calls if c["title"] == "Burn-in") == "visible"

app, listed = is_listed("generator_fans")
assert listed and answer in page_text(ran(app.number_input[0].set_value(5000.0)))
assert saving.load(saved.save(app.session_state["workspace"])).get(BurnInSettings).time == 5000
app, listed = is_listed(wc.LifeData([5], [math.inf]))
assert not listed and app.number_input and app.error
"""


@pytest.mark.slow
def test_a_question_reaches_the_top_bar_the_report_and_the_saved_file(tmp_path):
    project.copy_to(tmp_path)
    manual = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    for name, code in re.findall(r"^```py\n# (\S+)\n(.*?)^```", manual, re.M | re.S):
        assert not (tmp_path / name).exists()
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(code, encoding="utf-8")
    registry = tmp_path / "weibull_core/features/registry.py"
    registry.write_text(registry.read_text().replace('"bayes",', '"burn_in",\n    "bayes",'))
    project.run_in(tmp_path, CHECK)
