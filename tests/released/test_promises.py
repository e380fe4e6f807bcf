"""A program written for release 0.1.0 keeps working, and what it saved opens whole."""

import json
from pathlib import Path

import pytest

import weibull_core as wc
from tests.released import program
from tests.released.answers import differences, plain, signature
from tests.support.app import open_page

HERE = Path(__file__).parent


def loaded(path):
    return json.loads(path.read_bytes())


THEN = loaded(HERE / "answers.json")
QUICK = (program.life_data, program.distributions, program.reading)


@pytest.mark.parametrize(
    "step",
    [s if s in QUICK else pytest.param(s, marks=pytest.mark.slow) for s in program.STEPS],
    ids=lambda step: step.__name__,
)
def test_the_program_gets_the_answers_that_it_got(step, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    then = THEN[step.__name__]
    now = {name: plain(value, then[name]) for name, value in step().items()}
    assert list(differences(now, then)) == []


@pytest.mark.parametrize("name", THEN["signatures"])
def test_arguments_keep_their_places_and_defaults(name):
    now, then = signature(getattr(wc, name)), THEN["signatures"][name]
    by_position = [p for p in then if p[1].startswith("POSITIONAL")]
    assert [p[:2] for p in now[: len(by_position)]] == [p[:2] for p in by_position]
    defaults, required = {p[0]: p[2] for p in now}, {p[0] for p in then if p[2] == "required"}
    assert [p for p in then if p[0] not in required and defaults.get(p[0]) != p[2]] == []
    assert {p[0] for p in now if p[2] == "required" and "VAR" not in p[1]} <= required


@pytest.mark.slow
@pytest.mark.parametrize("route", program.ROUTES)
def test_a_route_opens(route):
    assert not open_page(route, program.STOPPED).error


def report_of(analysis, folder):
    wc.write_report(analysis, folder / "today.json")
    return loaded(folder / "today.json")


@pytest.mark.slow
@pytest.mark.parametrize("name", THEN["saved"])
def test_a_saved_analysis_opens_whole_and_gives_its_fit(name, tmp_path):
    path = HERE / "saved" / f"{name}.json"
    then, now = loaded(path), report_of(path, tmp_path)
    kept = {key: then[key] for key in ("origin", "settings", "data")}
    assert list(differences(now, kept)) == []
    assert now["data"]["digest"] == then["data"]["digest"]
    assert list(differences(plain(now["fit"]), THEN["saved"][name])) == []


@pytest.mark.slow
def test_a_json_report_holds_an_analysis_that_gives_the_same_report(tmp_path):
    then = loaded(HERE / "report.json")
    analysis = {key: then[key] for key in ("version", "origin", "settings", "data")}
    path = tmp_path / "analysis.json"
    path.write_text(json.dumps({"format": "weibull-workbench-analysis", **analysis}))
    now = report_of(path, tmp_path)

    def blocks(report):
        return [block for section in report["sections"] for block in section["blocks"]]

    assert set(then) <= set(now)
    lasting = {key: then[key] for key in ("format", "title", "origin", "settings", "data", "fit")}
    assert list(differences(plain(now), plain(lasting))) == []
    fields = {block["kind"]: set(block) for block in blocks(then)}
    assert {"table", "chart"} <= {block["kind"] for block in blocks(now)}
    assert [b for b in blocks(now) if not fields.get(b["kind"], set()) <= set(b)] == []


def test_a_change_or_a_loss_is_noticed():
    then = {"a": [1.0, "x"], "b": {"c": 2}}
    assert not list(differences({"a": [1.0001, "x"], "b": {"c": 2, "new": 0}}, then))
    assert len(list(differences({"a": [1.01, "y"], "b": {}}, then))) == 3
