"""What goes into a report, and that its code reproduces the fit."""

import json
import re
from dataclasses import replace

import numpy as np
import pytest

import weibull_core as wc
from weibull_core.features import saving
from weibull_core.features.data import content as data
from weibull_core.features.predict.settings import SparesSettings
from weibull_core.features.registry import PARTS, SETTINGS
from weibull_core.features.report import content_record, parts
from weibull_core.features.report.content import build, first_page
from weibull_core.features.report.settings import ReportSettings
from weibull_core.features.simulate.studies import PaperStudy, with_study
from weibull_core.reports.blocks import Code, Notice, Table, cell_text
from weibull_core.reports.formats import FORMATS
from weibull_core.workspace import saved
from weibull_core.workspace.current_fit import (
    BoundSettings,
    FitSettings,
    current_bounds,
    current_fit,
)
from weibull_core.workspace.workspace import Origin, Workspace

QUICK = BoundSettings(method="wald")
TIMES = np.random.default_rng(1).weibull(2, 400) * 100


def own(life, *settings, name="own.csv"):
    return Workspace(life, Origin(name), {chosen.key: chosen for chosen in settings})


def only(kind, section):
    return [block for block in section.blocks if isinstance(block, kind)]


def keys(workspace):
    return [part.key for part in parts.included_parts(workspace) if part.is_optional]


def test_a_section_joins_only_when_it_is_asked_for():
    fans = Workspace.of_example("generator_fans")
    assert keys(fans) == ["fit", "regions"]
    visited = replace(fans, settings={key: kind() for key, kind in SETTINGS.items()})
    visited = with_study(visited, PaperStudy("modified_weibull"))
    assert keys(visited) == keys(saving.load(saved.save(visited))) == ["fit", "regions"]
    asked = parts.with_part(parts.with_part(fans, "spares", True), "fit", False)
    assert keys(asked) == keys(saving.load(saved.save(asked))) == ["regions", "spares"]
    assert keys(parts.with_part(fans, "groups", True)) == ["fit", "regions"]


@pytest.mark.parametrize(
    ("settings", "held"),
    [
        ({}, "fit regions"),
        ({"spares": {}, "compare": {}, "bayes": {}}, "fit regions compare spares bayes"),
        ({"life": {}, "forecast": {}}, "fit regions predict forecast"),
        ({"life": {}, "forecast": {}, "report": {"left_out": ["predict", "fit"]}}, "regions"),
        ({"report": {"added": ["predict"]}}, "fit regions predict"),
        ({"fit_view": {"opened": ["methods"]}}, "fit fit_methods regions"),
        ({"fit_view": {"opened": ["methods"]}, "report": {"left_out": ["fit"]}}, "regions"),
        ({"regions": {"seen": ["pair", "all"]}}, "fit regions regions_all"),
        ({"studies": {"begun": [[{"name": "beta_weibull"}, 1]]}}, "fit regions simulate"),
    ],
)
def test_a_file_of_format_1_keeps_its_sections_through_another_save(settings, held):
    document = json.loads(saved.save(Workspace.of_example("generator_fans")))
    opened = saving.load(json.dumps(document | {"version": 1, "settings": settings}).encode())
    assert keys(opened) == keys(saving.load(saved.save(opened))) == held.split()
    assert keys(parts.with_part(opened, held.split()[-1], False)) == held.split()[:-1]


def test_a_title_computes_nothing_again_and_a_setting_does():
    first = Workspace.of_example("ball_bearings").put(QUICK)
    summary = first_page(first).summary
    assert first_page(first.put(ReportSettings("New"))).summary is summary
    assert first_page(first.put(replace(QUICK, level=0.8))).summary is not summary


def test_warnings_and_assumptions_are_all_there():
    life = wc.impose(wc.example("aarset_devices"), wc.TypeI(50, 26.4))
    workspace = Workspace(life, Origin("a.csv", notes=("Row 3 is left out.",)))
    workspace = workspace.put(FitSettings("linear_failure_rate")).put(QUICK)
    built = build(workspace.put(ReportSettings(left_out=("fit", "regions"))))
    assert current_fit(workspace).notes
    assert set(current_fit(workspace).notes) <= {n.text for n in only(Notice, built.summary)}
    assert only(Notice, built.sections[0]) == [Notice("Row 3 is left out.", "info")]


@pytest.mark.slow
@pytest.mark.parametrize(
    "life", [wc.LifeData([5, 5, 5]), wc.LifeData([5, 9], np.inf)], ids=["identical", "no failures"]
)
def test_data_that_give_no_fit_still_give_a_report(life):
    everything = ReportSettings(added=tuple(part.key for part in PARTS))
    built = build(own(life, everything))
    assert built.summary.blocks and not only(Code, built.sections[-1])
    assert any(only(Notice, section) for section in built.sections)
    assert FORMATS[".pdf"].write(built).startswith(b"%PDF")
    assert b'"fit": null' in FORMATS[".json"].write(built)


def test_the_data_summary_counts_each_kind_and_group():
    life = wc.LifeData(
        [0, 2, 3, 4, 9], [1, 2, 5, np.inf, 9], [1, 2, 3, 4, 0], [0, 1, 0, 0, 0], group=list("abbab")
    )
    section = data.section(own(life))
    kinds, groups = ([list(map(cell_text, row)) for row in t.rows] for t in only(Table, section))
    assert kinds == [
        ["Failed at a known time", "2", "20%", "2", "2"],
        ["Failed before the first look", "1", "10%", "0", "1"],
        ["Failed between two looks", "3", "30%", "3", "5"],
        ["Still running", "4", "40%", "4", "4"],
        ["All", "10", "100%", "0", "5"],
    ]
    assert groups == [["a", "5", "1", "4"], ["b", "5", "5", "0"]]
    assert "2 units came under watch" in section.blocks[0].text


def test_the_record_names_the_formula_methods_levels_seed_version_and_digest():
    workspace = Workspace.of_example("generator_fans").put(BoundSettings(0.9, seed=41))
    asked = parts.with_part(workspace.put(SparesSettings(0.8)), "spares", True)
    (table,) = only(Table, content_record.section(asked, parts.included_parts(asked)))
    said = dict(table.rows)
    assert said["Model"] == "Weibull: S(t) = exp(−(t/η)^β)"
    assert said["Estimation"] == "Maximum likelihood"
    assert said["Confidence"].startswith("90% two-sided calibrated")
    assert (said["Spares"][:3], said["Random seed"][:2]) == ("80%", "41")
    assert wc.__version__ in said["Software"]
    assert said["Data digest"] == workspace.data.digest


CASES = {
    "example": lambda: Workspace.of_example("cracked_parts"),
    "own file under an example's name": lambda: own(wc.LifeData(TIMES[:9]), name="Cracked parts"),
    "plan and seed": lambda: own(
        wc.LifeData.progressive(TIMES[:4], [2, 0, 0, 3]), BoundSettings(0.9, "auto", "lower", 5)
    ),
    "late entry": lambda: own(wc.LifeData(TIMES[:8], count=2, entry=TIMES[:8] / 3), QUICK),
    "fixed": lambda: own(wc.example("generator_fans"), FitSettings(fixed=(("shape", 1.1),))),
    "ranks": lambda: own(
        wc.LifeData(TIMES[:9]), FitSettings(method="rrx", positions="mean"), QUICK
    ),
    "other maximum": lambda: own(
        wc.example("aarset_devices"), FitSettings("modified_weibull", maximum=1), QUICK
    ),
    "negative location": lambda: own(
        wc.LifeData(TIMES[:30]), FitSettings("weibull_3p", negative_location=True), QUICK
    ),
    "many rows": lambda: own(wc.LifeData.type_ii(TIMES, n=500), QUICK),
}


@pytest.mark.parametrize("case", CASES)
def test_the_code_reproduces_the_fit_and_its_bounds(case, tmp_path, monkeypatch):
    workspace = CASES[case]()
    (code,) = only(Code, content_record.section(workspace, []))
    assert len(code.text.splitlines()) < 35 and max(map(len, code.text.splitlines())) <= 100
    monkeypatch.chdir(tmp_path)
    if case == "many rows":
        (tmp_path / "analysis.json").write_bytes(saved.save(workspace))
    printed = []
    exec(code.text, {"print": lambda *values: printed.append(values)})
    fitted, mle = current_fit(workspace), current_fit(workspace, "mle")
    bounds = {name: current_bounds(workspace, mle, name) for name in mle.free}
    assert printed == [
        (fitted.params, fitted.loglik, fitted.status),
        *((name, (found.lower[0], found.upper[0])) for name, found in bounds.items()),
    ]


def test_the_code_refuses_other_data_and_holds_no_text_of_the_users():
    life = wc.LifeData([1, 2, 4], unit="'); zap(", group=["zap"] * 3)
    (code,) = only(Code, content_record.section(own(life, QUICK, name='"\nzap()'), []))
    assert "zap" not in code.text
    ungrouped = own(wc.LifeData([1, 2, 4]), QUICK)
    (code,) = only(Code, content_record.section(ungrouped, []))
    with pytest.raises(AssertionError):
        exec(re.sub(r"\[1, 2, 4\]", "[1, 2, 5]", code.text), {})
