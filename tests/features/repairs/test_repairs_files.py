"""A repair log in saved analyses, reports and the command."""

import io
import json

import numpy as np
import openpyxl
import pytest

import weibull_core as wc
from tests.support.repair_logs import simulated
from weibull_core.cli import main
from weibull_core.data.repair_log import RepairLog
from weibull_core.features import saving
from weibull_core.features.repairs import results
from weibull_core.features.repairs.settings import RepairSettings
from weibull_core.features.report.content import build
from weibull_core.reading.examples import VALVE_SEATS
from weibull_core.reports.blocks import Notice
from weibull_core.reports.formats import FORMATS
from weibull_core.workspace import packing, saved
from weibull_core.workspace.reload_store import ReloadStore
from weibull_core.workspace.workspace import Origin, Workspace

LOG = RepairLog(
    [0, 0, 1, 1, 2],
    [3, 5.5, 4, 7, 1],
    [9, 8, 7],
    [1, 2, 1, 1, 1],
    [5, 7, 9, 0, 2],
    entry=[0, 2, 0],
    names=["=A1", "B", "C"],
    group=["x", "y", "x"],
    unit="weeks",
    cost_name="Labour",
)
WORK = Workspace.of(LOG, Origin("log.csv")).put(RepairSettings("x", True, 3.0, 2))


def through_a_reload(workspace):
    store = ReloadStore(10**9, 60)
    store.put("token", workspace)
    return store.get("token")


@pytest.mark.parametrize("keep", [lambda work: saving.load(saved.save(work)), through_a_reload])
@pytest.mark.parametrize("workspace", [WORK, results.with_lifetimes(WORK)])
def test_a_log_is_kept_whole_and_stays_what_it_was_used_as(workspace, keep):
    again = keep(workspace)
    assert again.log.to_rows().equals(LOG.to_rows())
    assert (again.log.unit, again.log.cost_name) == ("weeks", "Labour")
    assert again.has_lifetimes == workspace.has_lifetimes
    assert (again.data.digest, again.settings) == (workspace.data.digest, workspace.settings)


def test_a_large_log_is_packed(monkeypatch):
    monkeypatch.setattr(packing, "MOST_JSON_BYTES", 5000)
    log = simulated(np.random.default_rng(0), 300, 3)
    content = saved.save(Workspace.of(log, Origin("")))
    assert saved.kind_of(content)[0] == ".zip" and saving.load(content).log.digest == log.digest


@pytest.mark.parametrize("name", json.loads(saved.save(WORK))["log"])
def test_a_damaged_log_is_refused(name):
    document = json.loads(saved.save(WORK))
    for odd in (None, {"a": 1}, [[]], [True], [-1], [1e300] * 5):
        with pytest.raises(wc.DataError, match="damaged"):
            saving.load(json.dumps(document | {"log": document["log"] | {name: odd}}).encode())


@pytest.mark.slow
def test_the_report_of_a_log_has_no_lifetime_fit():
    report = build(WORK)
    titles = [section.title for section in report.sections]
    assert titles == ["The log", "Repairs", "Repairs ahead", "Groups of systems", "Record"]
    written = {ending: kind.write(report) for ending, kind in FORMATS.items()}
    document = json.loads(written[".json"])
    assert document["fit"] is None and "data" not in document
    assert document["log"]["digest"] == LOG.digest
    rows = openpyxl.load_workbook(io.BytesIO(written[".xlsx"]))["Rows of the log"]
    assert (rows["A2"].value, rows["A2"].data_type) == ("=A1", "s")
    assert wc.read_repairs(written[".xlsx"], sheet="Rows of the log").digest == LOG.digest


@pytest.mark.slow
def test_the_report_of_a_logs_lifetimes_warns_on_its_first_page():
    report = build(results.with_lifetimes(Workspace.of_example("valve_seats")))
    said = {getattr(b.text, "code", "") for b in report.summary.blocks if isinstance(b, Notice)}
    assert "trend" in said
    assert {"Fit", "Repairs"} <= {section.title for section in report.sections}


def test_the_command_analyses_a_log_or_says_how_to(tmp_path, capsys):
    path, kept = tmp_path / "seats.csv", tmp_path / "kept.json"
    path.write_bytes(VALVE_SEATS.content)
    kept.write_bytes(saved.save(Workspace.of_example("valve_seats")))
    for source in (path, kept):
        assert main(["repairs", str(source), "--json", "--ahead", "100"]) == 0
        record = json.loads(capsys.readouterr().out)
        assert record["trend"]["direction"] == "worse"
        assert record["power_law"]["params"]["shape"] == pytest.approx(1.3996, 1e-4)
        assert record["forecast"]["expected"] == pytest.approx(11.2, abs=0.05)
        assert main(["fit", str(source)]) == 1
        assert "subcommand repairs" in capsys.readouterr().err


def test_the_command_names_the_flag_that_answers_a_question(tmp_path, capsys):
    path, report = tmp_path / "pumps.csv", tmp_path / "report.json"
    path.write_text("Pump,Hours,Event\nA,10,Repair\nA,20,PM\nA,26,Repair\nB,32,Repair\n")
    assert main(["repairs", str(path)]) == 1
    assert "--ignore PM" in (said := capsys.readouterr().err) and "--ignore ''" in said
    flags = ["--ignore", "", "--until", "50", "--report", str(report)]
    assert main(["repairs", str(path), *flags]) == 0
    assert "2 systems, 4 repairs" in capsys.readouterr().out
    assert json.loads(report.read_bytes())["log"]["end"] == [50, 50]
