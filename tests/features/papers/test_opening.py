"""A paper opens in one click, costs nobody their work, and is compared only as it was set up."""

from dataclasses import replace

import pytest

import weibull_core as wc
from tests.features.data.test_data_page import upload
from tests.support.app import notice_codes, open_page, ran, shown, table_rows
from weibull_core.features import saving
from weibull_core.features.bayes.settings import BayesSettings
from weibull_core.features.papers import content
from weibull_core.features.papers.results import analysis, changed, has_own_work, restored
from weibull_core.features.papers.settings import PAPERS, current_paper
from weibull_core.features.registry import PARTS
from weibull_core.features.report.parts import included_parts
from weibull_core.features.report.settings import ReportSettings
from weibull_core.features.simulate.results import asked_study
from weibull_core.features.simulate.studies import Studies, with_study
from weibull_core.inference.bayes.prior_kinds import PriorChoice
from weibull_core.reports.blocks import Table
from weibull_core.workspace import saved
from weibull_core.workspace.current_fit import BoundSettings, FitSettings, with_model
from weibull_core.workspace.workspace import Origin, Workspace

ZAINDIN, SHABAN, MAHMOUD = (PAPERS[n] for n in ("zaindin", "shaban_boudrissa", "mahmoud_mandouh"))
RAMAKRISHNAN = PAPERS["ramakrishnan_viswanathan"]


def fitted(**changes):
    return lambda workspace: workspace.put(replace(workspace.get(FitSettings), **changes))


def studied(**changes):
    return lambda workspace: with_study(workspace, replace(asked_study(workspace), **changes))


def one_more_unit(workspace):
    data = workspace.data
    edited = wc.LifeData([*data.lower, 50], [*data.upper, 50], [*data.count, 1])
    return workspace.corrected(edited, workspace.origin)


def another_prior(workspace):
    stated = {"beta": PriorChoice("between", (0.01, 3.0, 0.9))}
    return workspace.put(workspace.get(BayesSettings).with_priors(stated, proposed=False))


@pytest.mark.parametrize("paper", PAPERS.values(), ids=PAPERS)
def test_a_paper_stays_one_through_saving_and_has_its_section(paper):
    opened = saving.load(saved.save(analysis(paper)))
    assert current_paper(opened) is paper
    assert not changed(opened, paper)
    assert not has_own_work(opened)
    assert content.PART in included_parts(opened)
    assert set(opened.get(ReportSettings).added) <= {part.key for part in PARTS}
    other = opened.with_data(wc.example("generator_fans"), Origin("fans.csv"))
    assert content.PART not in included_parts(other)


def test_the_simulate_page_offers_the_very_study_that_is_compared():
    opened = analysis(MAHMOUD)
    assert asked_study(opened) == opened.get(Studies).recipe("study")


@pytest.mark.parametrize(
    ("paper", "change", "what"),
    [
        (SHABAN, one_more_unit, ["data"]),
        (SHABAN, another_prior, ["priors"]),
        (SHABAN, fitted(fixed=(("beta", 2.0),)), ["model"]),
        (ZAINDIN, another_prior, ["priors"]),
        (ZAINDIN, fitted(maximum=1), ["model"]),
        (ZAINDIN, lambda workspace: with_model(workspace, "weibull"), ["model", "priors"]),
        (RAMAKRISHNAN, fitted(fixed=()), ["model"]),
        (RAMAKRISHNAN, fitted(method="rrx"), ["model"]),
        (MAHMOUD, studied(known=("b",)), ["study"]),
        (MAHMOUD, studied(truth=(("a", 1.0), ("b", 0.5), ("c", 1.5), ("lam", 0.5))), ["study"]),
        (MAHMOUD, lambda workspace: workspace.put(Studies()), ["study"]),
    ],
)
def test_a_change_ends_the_comparison_until_it_is_undone(paper, change, what):
    notes = ReportSettings(notes="Mine")
    workspace = saving.load(saved.save(change(analysis(paper).put(notes))))
    assert changed(workspace, paper) == what
    assert [block.code for block in content.section(workspace).blocks] == ["not_the_papers"]
    again = restored(workspace, paper)
    assert not changed(again, paper)
    assert again.get(ReportSettings) == notes


def test_a_change_that_moves_none_of_the_figures_keeps_the_comparison():
    assert not changed(studied(seed=3, replicates=50)(analysis(MAHMOUD)), MAHMOUD)
    assert not changed(analysis(ZAINDIN).put(BoundSettings(0.8)), ZAINDIN)


@pytest.mark.parametrize(("own", "kept"), [(None, "weibull"), ("lognormal", "lognormal")])
def test_other_data_keep_a_model_that_the_user_chose_and_not_a_papers(own, kept):
    app = open_page("data")
    app.session_state["workspace"] = with_model(analysis(SHABAN), own) if own else analysis(SHABAN)
    assert upload(ran(app), "hours|3|5|9|14").selectbox(key="model").value == kept


def test_own_work_is_any_file_edit_or_choice():
    example = Workspace.of_example("ball_bearings")
    assert not has_own_work(example.put(FitSettings()))
    assert not has_own_work(Workspace.of_example("valve_seats"))
    assert has_own_work(replace(example, origin=Origin("Ball bearings")))
    for start in (example, analysis(SHABAN)):
        assert has_own_work(one_more_unit(start))
        assert has_own_work(another_prior(start))
        assert has_own_work(start.put(ReportSettings(notes="Mine")))


@pytest.mark.slow
def test_one_click_lands_on_the_result_and_the_panel_follows_the_priors():
    app = open_page("data")
    ran(app.button("papers.open.zaindin").click())
    tables = shown(app, Table)
    in_report = content.section(app.session_state["workspace"]).blocks
    assert [table.rows for table in tables[:3]] == [
        block.rows for block in in_report if isinstance(block, Table)
    ]
    assert tables[-1].rows[0][1].value == tables[0].rows[0][2].value
    ran(app.switch_page("pages/bayes.py").number_input("bayes.gamma.high").set_value(0.5))
    assert "not_the_papers" in notice_codes(app)
    assert not any(0.399 in row for row in table_rows(app))
    ran(app.button("papers.restore").click())
    assert any(0.399 in row for row in table_rows(app))


@pytest.mark.slow
def test_the_users_own_data_are_replaced_only_once_they_agree():
    own = wc.LifeData([3, 5, 9, 14])
    app = open_page("data", own, BoundSettings(method="wald"))
    ran(app.button("papers.open.shaban_boudrissa").click())
    assert "replaces_work" in notice_codes(app)
    ran(app.button("papers.cancel").click())
    assert "replaces_work" not in notice_codes(app)
    assert app.session_state["workspace"].data is own
    ran(app.button("papers.open.shaban_boudrissa").click())
    ran(app.button("papers.replace").click())
    assert current_paper(app.session_state["workspace"]) is SHABAN
    assert any(0.397 in row for row in table_rows(app))
