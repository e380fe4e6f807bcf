"""Reports from the command and from Python."""

import json
import subprocess
import sys

import pytest

import weibull_core as wc
from weibull_core.cli import main
from weibull_core.features.report.settings import ReportSettings
from weibull_core.reading.examples import EXAMPLES
from weibull_core.workspace import saved
from weibull_core.workspace.current_fit import BoundSettings, FitSettings, workspace_of
from weibull_core.workspace.workspace import Workspace


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    work = (
        Workspace.of_example("ball_bearings")
        .put(FitSettings("lognormal"))
        .put(BoundSettings(0.8, "wald"))
        .put(ReportSettings("Saved title", left_out=("fit", "regions")))
    )
    (tmp_path / "work.json").write_bytes(saved.save(work))
    (tmp_path / "cut.json").write_bytes(saved.save(work)[:-30])
    (tmp_path / "parts.csv").write_bytes(EXAMPLES["cracked_parts"].content)
    (tmp_path / "same.csv").write_text("time\n5\n5\n5\n")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def read(path):
    return json.loads(path.read_bytes())


@pytest.mark.slow
def test_the_command_writes_a_report_of_a_table(folder, capsys):
    flags = ["--title", "Parts", "--notes", "Ours.", "--level", "0.9", "--json"]
    assert main(["fit", "parts.csv", "--report", "a.json", "--report", "a.HTML", *flags]) == 0
    document = read(folder / "a.json")
    assert document["fit"]["params"] == json.loads(capsys.readouterr().out)["params"]
    assert (document["title"], document["notes"]) == ("Parts", "Ours.")
    assert "90% two-sided" in (folder / "a.HTML").read_text(encoding="utf-8")


@pytest.mark.slow
def test_a_saved_analysis_keeps_its_choices_unless_a_flag_revises_them(folder):
    assert main(["fit", "work.json", "--report", "a.json", "--report", "a.pdf"]) == 0
    assert main(["fit", "work.json", "--report", "b.json", "--model", "weibull"]) == 0
    wc.write_report("work.json", "c.json", title="Revised")
    found = [read(folder / f"{name}.json") for name in "abc"]
    assert [(each["fit"]["model"], each["title"]) for each in found] == [
        ("lognormal", "Saved title"),
        ("weibull", "Saved title"),
        ("lognormal", "Revised"),
    ]
    assert {each["settings"]["bounds"]["level"] for each in found} == {0.8}
    assert (folder / "a.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("parts.csv --report a.docx", ".pdf, .html, .xlsx, .json"),
        ("work.json --report ./work.json", "overwrite its own input"),
        ("work.json --report nowhere/a.json", "cannot be written"),
        ("work.json --report a.json --level 95", "between 0 and 1"),
        ("work.json --failed 1", "read already"),
        ("parts.csv --title T", "applies to a report"),
        ("parts.csv --by x --report a.pdf", "about one fit"),
        ("cut.json", "damaged"),
    ],
)
def test_a_mistake_gives_one_message_and_changes_no_file(arguments, message, folder, capsys):
    before = {path: path.read_bytes() for path in folder.iterdir()}
    assert main(["fit", *arguments.split()]) == 1
    out, error = capsys.readouterr()
    assert not out and message in error
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


def test_with_no_estimate_the_report_says_why_and_the_command_fails(folder, capsys):
    assert main(["fit", "same.csv", "--report", "a.json"]) == 1
    (notice,) = read(folder / "a.json")["sections"][0]["blocks"]
    assert notice["text"] in capsys.readouterr().err


def test_python_reports_the_fit_that_it_is_given(folder):
    fit = wc.fit(wc.example("cracked_parts"), fixed={"shape": 1.7})
    wc.write_report(fit, folder / "a.json")
    assert read(folder / "a.json")["fit"]["params"] == fit.params
    with pytest.raises(wc.DataError, match="result of fit"):
        wc.write_report(fit.data, "a.pdf")


def test_a_fits_positions_and_maximum_are_found_again():
    ranked = wc.fit(wc.example("ball_bearings"), method="rry", positions="benard")
    assert workspace_of(ranked).get(FitSettings).positions == "benard"
    other = wc.fit(wc.example("aarset_devices"), "modified_weibull").other_maxima[0]
    assert workspace_of(other).get(FitSettings).maximum == 1


@pytest.mark.slow
def test_importing_the_package_loads_no_writer():
    heavy = "{'plotly', 'matplotlib', 'typst', 'xlsxwriter', 'streamlit'}"
    code = f"import sys, weibull_core; sys.exit(len({heavy} & set(sys.modules)))"
    root = wc.__path__[0] + "/.."
    assert subprocess.run([sys.executable, "-c", code], cwd=root, check=False).returncode == 0
