"""Returns on the Predict page, in reports and saved analyses, and from the command."""

import json

import pytest

import weibull_core as wc
from tests.support import warranty
from tests.support.app import notice_codes, open_page, ran, shown, table_rows
from weibull_core.cli import main
from weibull_core.features import saving
from weibull_core.features.report.content import build
from weibull_core.features.report.reproduce import script
from weibull_core.features.warranty import part, results
from weibull_core.features.warranty.settings import WarrantySettings
from weibull_core.reading.examples import EXAMPLES
from weibull_core.reports.blocks import Chart, Notice, Table
from weibull_core.reports.drawing.chart import redraw
from weibull_core.workspace import saved
from weibull_core.workspace.workspace import Origin, Workspace

ASKED = WarrantySettings(2, 0.9, 12.0, "900, 1200", 80.0, back_test=True, hidden=2)


@pytest.mark.slow
def test_predict_opens_on_the_returns_and_explains_a_bad_entry():
    app = open_page("predict", "simulated_warranty", ASKED)
    fit = wc.fit(wc.example("simulated_warranty"))
    wanted = wc.forecast(fit, 2, 2, 0.9, warranty=12, shipments=[900, 1200]).summary.iloc[1]
    month, new, expected, *_, upper, cost = table_rows(app)[1]
    assert (month, new, upper) == ("Mar 2026", 1200, wanted["upper"])
    assert (expected, cost / 80) == pytest.approx([wanted["period_expected"]] * 2)
    assert "bad_batch" in notice_codes(app)
    for box, wrong, right in (
        ("shipments", "900, many", ""),
        ("cost", -1.0, None),
        ("warranty", 0.0, 9.0),
    ):
        kind = "text_input" if box == "shipments" else "number_input"
        ran(getattr(app, kind)(f"warranty.{box}").set_value(wrong))
        assert len(app.error) == 1 and len(shown(app, Chart)) == 2
        assert getattr(app, kind)(f"warranty.{box}").value == wrong
        getattr(app, kind)(f"warranty.{box}").set_value(right)
    assert len(shown(ran(app), Chart)) == 3


@pytest.mark.slow
@pytest.mark.parametrize("is_table", [True, False])
def test_the_calendar_and_the_answers_outlive_saving(is_table, tmp_path, monkeypatch):
    data = warranty.simulated(0) if is_table else wc.read(warranty.dated(0), cutoff="2025-01-10")
    workspace = Workspace(data, Origin("Returns")).put(ASKED)
    (tmp_path / "analysis.json").write_bytes(saved.save(workspace))
    opened = saving.load_file(tmp_path / "analysis.json")
    before, after = part.blocks(workspace), part.blocks(opened)
    assert [b for b in before if isinstance(b, Table)] == [b for b in after if isinstance(b, Table)]
    assert len([redraw(block.figure) for block in after if isinstance(block, Chart)]) == 3
    assert (part.TITLE in [section.title for section in build(opened).sections]) == is_table
    monkeypatch.chdir(tmp_path)
    exec(script(opened, [], "wald"), names := {})
    assert names["data"].in_service.tolist() == data.in_service.tolist()


def test_planned_shipments_follow_the_last_one_in_the_table():
    table = b"Month,Shipped,2024-02,2024-03\n2024-01,900,13,23\n2024-02,940,,12\n2024-03,700,,"
    workspace = Workspace(wc.read(table), Origin("")).put(WarrantySettings(3, shipments="500"))
    assert results.current_returns(workspace).summary["shipped"].tolist() == [0, 500, 500]


def test_a_table_with_no_returns_yet_says_so():
    table = b"Month,Shipped,2024-02,2024-03\n2024-01,900,0,0\n2024-02,940,,0"
    assert isinstance(part.blocks(Workspace(wc.read(table), Origin("")))[0], Notice)


@pytest.mark.slow
def test_the_command(tmp_path, capsys):
    (path := tmp_path / "returns.csv").write_bytes(EXAMPLES["simulated_warranty"].content)
    flags = ["--ahead", "3", "--cover", "12", "--planned", "900 900 1200", "--cost", "50"]
    assert main(["warranty", str(path), *flags, "--back-test", "2", "--json"]) == 0
    record = json.loads(capsys.readouterr().out)
    wanted = wc.forecast(wc.fit(wc.read(path)), 3, 3, warranty=12, shipments=[900, 900, 1200])
    assert [record["expected"], record["cost"]["upper"]] == pytest.approx(
        [wanted.expected, 50 * wanted.upper]
    )
    assert [row["shipment"] for row in record["shipments"] if row["flagged"]] == ["Aug 2024"]
    assert record["back_test"]["returned"] == 86 + 72
    assert main(["warranty", str(path), *flags]) == 0
    assert f"{wanted.lower} to {wanted.upper}" in capsys.readouterr().out
    assert main(["warranty", str(path), "--ahead", "0"]) == 1
    path.write_bytes(EXAMPLES["ball_bearings"].content)
    assert main(["warranty", str(path)]) == 1
