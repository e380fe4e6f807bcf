"""Whatever is saved can be opened, however many rows there are."""

import copy
import io
import json
import tracemalloc
import zipfile

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import weibull_core as wc
from weibull_core.cli import main
from weibull_core.features import saving
from weibull_core.reading import limits
from weibull_core.workspace import packing, saved
from weibull_core.workspace.current_fit import FitSettings
from weibull_core.workspace.workspace import Origin, Workspace


def fleet(rows):
    rng = np.random.default_rng(0)
    hours = (1000 * rng.weibull(1.5, rows) + 1).round(2)
    upper = np.where(rng.random(rows) < 0.7, hours, np.inf)
    sites = rng.choice(["Nord", "Süd", ""], rows)
    mode = np.where(upper == hours, rng.choice(["seal", "unknown"], rows), "")
    covariates = {"volts": rng.choice([3.3, 5, np.nan], rows), "site": sites}
    data = wc.LifeData(hours, upper, group=sites, unit="hours", mode=mode, covariates=covariates)
    return Workspace(data, Origin("fleet.csv")).put(FitSettings("lognormal"))


@pytest.fixture
def packed(monkeypatch):
    monkeypatch.setattr(packing, "_MOST_JSON_VALUES", 0)
    return saved.save(fleet(300))


def changed(content, method=zipfile.ZIP_DEFLATED, **parts):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(file, "w", method) as new:
        for name, part in ({name: old.read(name) for name in old.namelist()} | parts).items():
            new.writestr(name, part)
    return file.getvalue()


@pytest.mark.slow
def test_many_rows_are_saved_smaller_than_their_table():
    workspace = fleet(210_000)
    content = saved.save(workspace)
    assert saved.kind_of(content)[0] == ".zip"
    assert len(content) < len(workspace.data.to_frame().to_csv(index=False)) / 2
    opened = saving.load(content)
    assert opened.data.to_frame().equals(workspace.data.to_frame())
    assert (opened.settings, opened.origin) == (workspace.settings, workspace.origin)


def test_a_few_rows_with_long_labels_are_packed_too(monkeypatch):
    monkeypatch.setattr(packing, "MOST_JSON_BYTES", 10**5)
    data = wc.LifeData(np.arange(1, 501), group=["x" * 1000] * 500)
    content = saved.save(Workspace(data, Origin("labels.xlsx")))
    assert len(content) < 10**4
    assert saving.load(content).data.group.tolist() == data.group.tolist()


@given(
    st.one_of(
        st.lists(each, min_size=1, max_size=5)
        for each in (
            st.none() | st.floats(allow_nan=False, allow_infinity=False),
            st.none() | st.text(),
            st.integers(),
            st.booleans(),
            st.booleans() | st.text(),
        )
    )
)
def test_any_list_comes_back_as_it_was(values):
    document = {"data": {"more": [{"name": "columns", "values": values * 200}]}, "short": values}
    assert json.dumps(packing.unpack(packing.pack(copy.deepcopy(document)))) == json.dumps(document)


@given(st.text(min_size=1) | st.just('Bore (")\\'))
def test_a_column_of_any_name_is_opened_again(name):
    data = wc.LifeData([1, 2], covariates={name: [3, 4]})
    assert list(saving.load(saved.save(Workspace(data, Origin("a.csv")))).data.covariates) == [name]


def test_the_command_opens_a_packed_analysis(packed, tmp_path, capsys):
    (path := tmp_path / "fleet-analysis.zip").write_bytes(packed)
    assert main(["fit", str(path), "--json"]) == 0
    record = json.loads(capsys.readouterr().out)
    assert (record["model"], record["units"]) == ("lognormal", 300)


@pytest.mark.parametrize(
    ("module", "limit"),
    [(packing, "MOST_BYTES"), (packing, "MOST_JSON_BYTES"), (limits, "MOST_UNPACKED_BYTES")],
)
def test_what_could_not_be_opened_is_not_saved(packed, monkeypatch, module, limit):
    monkeypatch.setattr(module, limit, 100)
    with pytest.raises(wc.DataError, match="too large"):
        saved.save(fleet(300))


@pytest.mark.parametrize(
    "parts",
    [
        {"0": bytes(8 * 300)},
        {"0": b"odd"},
        {"4": b"\x07" * 1200},
        {"4.labels": b"\xfe"},
        {"analysis.json": "[]"},
        {"analysis.json": '{"columns": [{"at": [], "kind": "number"}]}'},
        {"method": zipfile.ZIP_BZIP2},
    ],
    ids=lambda parts: next(iter(parts)),
)
def test_a_damaged_part_is_refused(packed, parts):
    with pytest.raises(wc.DataError, match="damaged"):
        saving.load(changed(packed, **parts))


@pytest.mark.slow
@pytest.mark.parametrize("part", ["analysis.json", "0", "4.labels"])
@pytest.mark.parametrize("is_declared", [True, False])
def test_a_small_file_cannot_unpack_without_bound(packed, monkeypatch, part, is_declared):
    size = 25_000_000
    monkeypatch.setattr(limits, "MOST_UNPACKED_BYTES", size)
    content = changed(packed, **{part: b" " * size})
    if not is_declared:
        content = content.replace(size.to_bytes(4, "little"), (2400).to_bytes(4, "little"))
    tracemalloc.start()
    try:
        with pytest.raises(wc.DataError, match="damaged"):
            saving.load(content)
        assert tracemalloc.get_traced_memory()[1] < size / 10
    finally:
        tracemalloc.stop()
