"""The command gives the Fit page's whole answer."""

import json

import numpy as np
import pytest
from scipy import stats

import weibull_core as wc
from tests.support.app import open_page, shown
from weibull_core.cli import main
from weibull_core.commands import fit_answer
from weibull_core.reading.examples import EXAMPLES
from weibull_core.reports.blocks import Lead, Notice, Table, cell_text


@pytest.fixture
def run(tmp_path, capsys):
    def printed(content, *flags):
        (tmp_path / "lives.csv").write_bytes(content)
        assert main(["fit", str(tmp_path / "lives.csv"), *flags]) == 0
        out = capsys.readouterr().out
        return json.loads(out, parse_constant=pytest.fail) if "--json" in flags else out

    return printed


def two_suppliers():
    lives = np.random.default_rng(0).weibull(5.5, (2, 30)) * [[100], [5000]]
    rows = (f"{life:.1f},{name}" for name, some in zip("AB", lives, strict=True) for life in some)
    return "\n".join(["hours,group", *rows]).encode()


@pytest.mark.slow
def test_the_text_and_the_record_say_what_the_page_does(run):
    content = two_suppliers()
    app = open_page("fit", wc.read(content))
    text, record = run(content), run(content, "--json")
    cautions = {(notice.code, notice.text) for notice in shown(app, Notice)}
    assert "pooled" in dict(cautions)
    assert {(each["code"], each["text"]) for each in record["cautions"]} == cautions
    assert all(f"Caution: {caution}" in text for _, caution in cautions)
    lead = shown(app, Lead)[-1].text
    assert lead in text and record["conclusion"].startswith(lead)
    table = [table for table in shown(app, Table) if table.title == "Estimates"][-1]
    lines = [" ".join(line.split()) for line in text.splitlines()]
    for row, found in zip(table.rows, record["estimates"].values(), strict=True):
        assert " ".join(map(cell_text, row)) in lines
        assert [found["estimate"], found["lower"], found["upper"]] == pytest.approx(row[1:])


def test_the_level_sets_the_bounds(run):
    lives = np.arange(1.0, 41)
    content = "\n".join(["hours", *map(str, lives)]).encode()
    record = run(content, "--model", "exponential", "--level", "0.8", "--json")
    rate = record["estimates"]["rate"]
    assert (record["level"], rate["method"]) == (0.8, "profile")
    for end in ("lower", "upper"):
        ratio = rate[end] * lives.mean()
        assert 2 * len(lives) * (ratio - 1 - np.log(ratio)) == pytest.approx(
            stats.chi2.ppf(0.8, 1), rel=1e-4
        )


@pytest.mark.slow
@pytest.mark.parametrize("flags", [["--method", "rrx"], ["--fix", "shape=1", "--fix", "scale=9"]])
def test_other_kinds_of_fit_have_a_whole_record(run, flags):
    record = run(EXAMPLES["ball_bearings"].content, "--json", *flags)
    assert list(record["estimates"]) == ["scale", "shape", "B10 life"]
    assert record["estimates"]["scale"]["estimate"] == record["params"]["scale"]
    assert all(caution["code"] for caution in record["cautions"])


def test_a_fit_of_each_group_seeks_no_bounds_and_refuses_a_level(run, tmp_path, monkeypatch):
    monkeypatch.setattr(fit_answer, "record", pytest.fail)
    groups = run(two_suppliers(), "--by", "group", "--json")["groups"]
    assert [sorted({"params", "estimates"} & set(group)) for group in groups] == [["params"]] * 2
    assert main(["fit", str(tmp_path / "lives.csv"), "--by", "group", "--level", "0.9"]) == 1
