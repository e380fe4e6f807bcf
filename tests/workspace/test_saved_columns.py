"""Groups, modes and covariates come back from a saved analysis, and from a report's script."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import weibull_core as wc
from weibull_core.features.report.reproduce import script
from weibull_core.workspace.saved import save
from weibull_core.workspace.saved_data import decode_data, encode_data
from weibull_core.workspace.typed_json import Mismatch
from weibull_core.workspace.workspace import Origin, Workspace

TEXT = st.text(st.characters(exclude_categories=["Cs", "Cc"]), max_size=4)
NUMBERS = st.none() | st.floats(allow_nan=False, allow_infinity=False)


def three(values):
    return st.lists(values, min_size=3, max_size=3)


@given(
    st.none() | three(TEXT),
    st.none() | three(TEXT),
    st.dictionaries(TEXT, three(NUMBERS) | three(st.none() | TEXT), max_size=3),
)
def test_every_column_comes_back(group, mode, covariates):
    data = wc.LifeData([1, 2, 3], [1, np.inf, 4], group=group, mode=mode, covariates=covariates)
    again = decode_data(json.loads(json.dumps(encode_data(data), allow_nan=False)))
    assert again.extra_columns.keys() == data.extra_columns.keys()
    assert again.to_frame().equals(data.to_frame())


@pytest.mark.parametrize(
    "damage",
    [
        {"mode": [1, 2]},
        {"mode": {"a": ["x", "y"]}},
        {"covariates": {"v": [1, "x"]}},
        {"covariates": {"v": {"w": [1, 2]}}},
        {"covariates": {"v": [1, 10**400]}},
        {"covariates": [1, 2]},
    ],
)
def test_a_damaged_column_is_refused(damage):
    with pytest.raises((Mismatch, wc.DataError)):
        decode_data(encode_data(wc.LifeData([1, 2])) | damage)


def test_the_reports_script_rebuilds_every_column(tmp_path, monkeypatch):
    extra = {"group": list("aabb"), "mode": list("xyxy"), "covariates": {"v": [1, None, 3, 4]}}
    workspace = Workspace(wc.LifeData([3, 5, 9, 14], **extra), Origin("Mine"))
    monkeypatch.chdir(tmp_path)
    (tmp_path / "analysis.json").write_bytes(save(workspace))
    names = {}
    exec(script(workspace, [], ""), names)
    assert names["data"].to_frame().equals(workspace.data.to_frame())
