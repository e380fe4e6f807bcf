"""On awkward data, the sections that compare and predict answer, or say why they cannot."""

import numpy as np
import pytest

import weibull_core as wc
from weibull_core.features.compare import content_groups, content_models
from weibull_core.features.compare.settings import CompareSettings
from weibull_core.features.predict.feature import FEATURE as PREDICT
from weibull_core.features.predict.settings import ForecastSettings, LifeSettings, SparesSettings
from weibull_core.reports.blocks import Chart, Lead, Notice, Table, cell_text
from weibull_core.workspace.current_fit import BoundSettings
from weibull_core.workspace.workspace import Origin, Workspace

WALD = BoundSettings(method="wald")
AWKWARD = {
    "no failures": wc.LifeData([5, 6], np.inf, group=["a", "b"]),
    "one failure": wc.LifeData([5, 6, 9], [5, np.inf, np.inf], group=["a", "a", ""]),
    "late entries": wc.LifeData(
        [6, 7, 9, 8, 12, 13], [6, 7, 9, 8, 12, np.inf], entry=5, group=["<b>"] * 3 + ["%{x}"] * 3
    ),
    "intervals": wc.LifeData(
        [0, 1, 2, 3] * 2,
        [1, 2, 3, np.inf] * 2,
        [3, 9, 8, 5, 1, 4, 9, 10**9],
        group=list("aaaabbbb"),
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", AWKWARD)
def test_sections_answer_or_explain(name):
    workspace = Workspace(AWKWARD[name], Origin(name))
    asked = CompareSettings(("weibull", "exponential"), bootstrapped=("exponential",))
    for settings in (asked, WALD, LifeSettings(), ForecastSettings(periods=2), SparesSettings()):
        workspace = workspace.put(settings)
    questions = [
        part.build for part in PREDICT.parts if part.key in ("predict", "forecast", "spares")
    ]
    for section in (content_models.section, content_groups.section, *questions):
        blocks = section(workspace).blocks
        assert isinstance(blocks[0], Notice if name == "no failures" else Lead)
        for block in blocks:
            if isinstance(block, Table):
                assert all(len(row) == len(block.columns) for row in block.rows)
                texts = [cell_text(cell) for row in block.rows for cell in row]
                assert not {"nan", "None", "inf"} & set(" ".join(texts).split())
            if isinstance(block, Chart):
                assert {trace.type for trace in block.figure.data} <= {"scatter", "bar"}
                assert not {"<b>", "%{x}"} & {trace.name for trace in block.figure.data}
