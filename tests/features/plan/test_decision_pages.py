"""The Plan page and the tab on replacement, through to a saved analysis and its report."""

import math
from dataclasses import fields, replace

import pytest

import weibull_core as wc
from tests.support.app import on_tab, open_page, page_text, ran, shown, table_rows
from weibull_core.features import saving
from weibull_core.features.plan.settings import DemonstrationSettings, PrecisionSettings
from weibull_core.features.predict.settings_replacement import ReplacementSettings
from weibull_core.features.registry import PARTS
from weibull_core.features.report.content import build
from weibull_core.features.report.parts import included_parts
from weibull_core.features.simulate.settings import SimulationSettings
from weibull_core.features.simulate.studies import Studies
from weibull_core.reports.blocks import Chart, Lead, Table, Text, cell_text
from weibull_core.workspace import saved
from weibull_core.workspace.current_fit import FitSettings
from weibull_core.workspace.workspace import Origin, Workspace

PART = {part.key: part for part in PARTS}


def typed(app, **values):
    for key, value in values.items():
        app.number_input(key=key.replace("__", ".")).set_value(value)
    return ran(app)


def goes_into_the_report_on_request(app, key):
    assert PART[key] not in included_parts(app.session_state["workspace"])
    ran(app.checkbox(key=f"report.part.{key}").check())
    report = build(saving.load(saved.save(app.session_state["workspace"])))
    blocks = [block for section in report.sections for block in section.blocks]
    assert all(table in blocks for table in shown(app, Table))
    assert Text(shown(app, Lead)[0].text) in report.summary.blocks


@pytest.mark.slow
def test_a_test_is_planned_both_ways_and_for_precision():
    app = open_page("plan", "ball_bearings", DemonstrationSettings(time=100.0, shape=1.5))
    assert table_rows(typed(app, demonstration__test_time=48))[0][:3] == [0, 86, 48]
    assert typed(app, demonstration__test_time=-48).error
    assert app.number_input(key="demonstration.test_time").value == -48
    ran(app.selectbox(key="demonstration.given").select("units"))
    assert table_rows(app)[0][:3] == [0, 20, pytest.approx(126.43386)]
    assert "126.5" in shown(app, Lead)[0].text  # Rounding down would not show the claim.
    goes_into_the_report_on_request(app, "demonstration")

    asked = PrecisionSettings(life=324.59, shape=2.0, test_time=800.0)
    app.session_state["workspace"] = app.session_state["workspace"].put(asked)
    on_tab(app, "plan.tab", "Estimate a life")
    life = wc.distribution("weibull", scale=1000, shape=2)
    assert table_rows(app)[1][:2] == [800, wc.sample_size(life, test_time=800).units]
    assert len(shown(app, Chart)) == 2


@pytest.mark.slow
def test_the_tab_follows_the_costs_and_keeps_a_bad_one():
    app = open_page("predict", "ball_bearings")

    def with_cost(cost):
        app.session_state["predict.tab"] = "When to replace"
        return typed(app, replacement__failure_cost=cost)

    on_tab(app, "predict.tab", "When to replace")
    assert with_cost(-8).error
    assert app.number_input(key="replacement.failure_cost").value == -8
    found = wc.replacement(wc.fit(wc.example("ball_bearings")), 1, 8)
    age, saving_row = table_rows(with_cost(8))[:2]
    assert age[1:] == pytest.approx([found.age, *found.age_bounds])
    assert saving_row[1:] == pytest.approx([found.saving, *found.saving_bounds])
    assert len(shown(app, Chart)) == 2
    app.session_state["predict.tab"] = "When to replace"
    goes_into_the_report_on_request(app, "replacement")


@pytest.mark.slow
def test_the_simulate_page_reports_a_target():
    asked = SimulationSettings(sizes="9", observed="80", replicates=20, targets="B10")
    app = open_page("simulate", "ball_bearings", asked)
    assert "B10 life" in shown(app, Lead)[0].text
    opened = saving.load(saved.save(app.session_state["workspace"]))
    assert opened.get(Studies).recipe("study").targets == "B10"
    assert ran(app.text_input(key="simulate.targets").set_value("B")).error
    assert "B10 life" in page_text(app)


def is_clean(section):
    cells = (c for b in section.blocks if isinstance(b, Table) for row in b.rows for c in row)
    words = " ".join([*(getattr(b, "text", "") for b in section.blocks), *map(cell_text, cells)])
    return section.blocks and not {"nan", "None", "inf"} & set(words.replace(",", " ").split())


@pytest.mark.slow
@pytest.mark.parametrize("kind", [DemonstrationSettings, PrecisionSettings, ReplacementSettings])
def test_any_number_in_any_box_gives_an_answer_or_a_message(kind):
    workspace = Workspace.of_example("ball_bearings")
    usual = kind(factor=1.001) if kind is PrecisionSettings else kind()
    for field in fields(kind):
        for odd in (-7.0, 0.0, 1e-200, 1e-9, 1e9, 1e200, math.inf, math.nan):
            if field.type.startswith("float") and (field.name, odd) not in (
                ("factor", 1e9),
                ("factor", 1e200),
            ):
                chosen = replace(usual, **{field.name: odd})
                assert is_clean(PART[kind.key].build(workspace.put(chosen))), chosen


@pytest.mark.slow
@pytest.mark.parametrize(
    ("data", "model", "cost", "tables"),
    [
        (wc.example("generator_fans"), "weibull", 5.0, 1),
        (wc.example("generator_fans"), "weibull", 100.0, 1),
        (wc.example("integrated_circuits"), "limited_weibull", 5.0, 1),
        (
            wc.LifeData(
                [60, 85, 100, 120, 130, 140, 150, 150],
                [60, 85, 100, 120, 130, 140, 150, math.inf],
                [1] * 7 + [900],
            ),
            "weibull",
            5.0,
            1,
        ),
        (wc.LifeData([60, 70, 95]), "weibull", 5.0, 2),
    ],
)
def test_every_kind_of_advice_has_its_words(data, model, cost, tables):
    workspace = Workspace.of(data, Origin("")).put(FitSettings(model))
    section = PART["replacement"].build(workspace.put(ReplacementSettings(failure_cost=cost)))
    assert isinstance(section.blocks[0], Lead) and is_clean(section)
    assert sum(isinstance(block, Table) for block in section.blocks) == tables
