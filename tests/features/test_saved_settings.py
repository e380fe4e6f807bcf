"""Whatever a page can store opens again, and whatever opens can be shown."""

import json
from pathlib import Path

import pytest

import weibull_core as wc
from tests.support.app import open_page, page_text, ran
from weibull_core.charts.curves import CURVES
from weibull_core.features import saving
from weibull_core.features.compare.settings import CompareSettings
from weibull_core.features.report.content import build
from weibull_core.features.simulate import content as simulate
from weibull_core.features.simulate.content_study import CHARTED
from weibull_core.features.simulate.settings import SimulationSettings
from weibull_core.features.simulate.studies import PaperStudy, runs, with_study
from weibull_core.reports.blocks import Table
from weibull_core.workspace import saved
from weibull_core.workspace.current_fit import BoundSettings, FitSettings
from weibull_core.workspace.workspace import Workspace

WRITTEN = json.loads((Path(__file__).parents[1] / "workspace/version_1.json").read_bytes())
SHOWN_ON = {
    "bayes": "bayes",
    "bounds": "fit",
    "compare": "compare",
    "explorer": "explorer",
    "fit": "fit",
    "fit_view": "fit",
    "forecast": "predict",
    "groups": "compare",
    "life": "predict",
    "regions": "regions",
    "simulate": "simulate",
    "spares": "predict",
}
TABS = {
    "forecast": ("predict.tab", "Failures ahead"),
    "spares": ("predict.tab", "Spares"),
    "groups": ("compare.tab", "Groups"),
    "fit_view": ("fit.tab", "Known shape"),
}


def odd_values(value):
    """Of the right type, so that only a check of the value can refuse them."""
    if isinstance(value, list):
        return [[odd, *value[1:]] for odd in odd_values(value[0])] + [value * 9] if value else []
    return {str: ["x"], int: [-7, 10**17], float: [-7.0, 1e-9, "inf", "nan"]}.get(type(value), [])


@pytest.mark.slow
@pytest.mark.parametrize("key", SHOWN_ON)
def test_an_odd_value_is_refused_or_its_page_still_answers(key):
    app, tried = open_page("simulate", "glass_capacitors", SimulationSettings("sample")), 0
    app.switch_page(f"pages/{SHOWN_ON[key]}.py")
    data = app.session_state["workspace"]
    quick = {"bounds": {"method": "wald"}, "compare": {"models": ["weibull"]}}
    for field, value in WRITTEN["settings"][key].items():
        for odd in odd_values(value):
            tried += 1
            chosen = {"model": "exponentiated_weibull"} if key == "fit" else {}
            if key == "simulate":
                chosen = {"view": "sample" if field in ("units", "failures") else "study"}
                chosen |= {"sizes": "9", "observed": "80", "replicates": 5}
            settings = quick | {key: quick.get(key, {}) | chosen | {field: odd}}
            try:
                opened = saving.load(json.dumps(WRITTEN | {"settings": settings}).encode())
            except wc.DataError as error:
                assert "damaged" in str(error)
                continue
            # The same data, so that their cached fits serve every case.
            app.session_state["workspace"] = data.map_settings(lambda _: None)
            for each in opened.settings.values():
                app.session_state["workspace"] = app.session_state["workspace"].put(each)
            if key in TABS:
                app.session_state[TABS[key][0]] = TABS[key][1]
            assert not app.run().exception, (field, odd, app.exception[0].message)
    assert tried


def test_every_option_of_the_menus_that_charts_define_opens_again():
    choices = [CompareSettings(curve=curve) for curve in CURVES]
    choices += [SimulationSettings(statistic=statistic) for statistic in CHARTED]
    for chosen in choices:
        workspace = Workspace.of_example("ball_bearings").put(chosen)
        assert saving.load(saved.save(workspace)).get(type(chosen)) == chosen


@pytest.mark.parametrize("level", [0.2, 0.99995])
def test_a_level_beyond_the_usual_range_is_shown_as_it_is_used(level):
    app = open_page("fit", "ball_bearings", BoundSettings(level, "wald"))
    assert app.number_input(key="bounds.level").value == pytest.approx(100 * level)


def tables(section):
    return [block for block in section.blocks if isinstance(block, Table)]


@pytest.mark.slow
def test_a_study_opens_to_the_same_results_whatever_was_chosen_since():
    asked = SimulationSettings(sizes="8", observed="75", replicates=30, seed=5)
    app = open_page("simulate", "ball_bearings", asked)
    ran(app.checkbox(key="report.part.simulate").check())
    before = app.session_state["workspace"].put(FitSettings("weibull", (("shape", 9.0),)))
    opened = saving.load(saved.save(before))
    assert runs(opened)["study"].done == 0
    assert tables(build(opened).sections[-2]) == tables(simulate.section(before)) != []
    app.session_state["workspace"] = saving.load(saved.save(before))
    assert "With 8 units" in page_text(ran(app))
    app.session_state["workspace"] = saving.load(saved.save(before))
    ran(app.switch_page("pages/report.py"))
    assert runs(app.session_state["workspace"])["study"].is_finished


def test_a_stopped_study_opens_as_far_as_it_had_come():
    recipe = PaperStudy("modified_weibull", seed=4)
    workspace = with_study(Workspace.of_example("ball_bearings"), recipe)
    runs(workspace)[recipe.name].advance()
    workspace = with_study(workspace, recipe, stopped=True)
    opened = saving.load(saved.save(workspace))
    assert tables(simulate.section(opened)) == tables(simulate.section(workspace)) != []
    assert runs(opened)[recipe.name].done == 1


def test_other_data_drop_a_study_from_the_report_but_keep_its_work():
    recipe = PaperStudy("modified_weibull")
    workspace = with_study(Workspace.of_example("ball_bearings"), recipe)
    run, fans = runs(workspace)[recipe.name], Workspace.of_example("generator_fans")
    other = workspace.with_data(fans.data, fans.origin)
    assert not runs(other)
    assert runs(with_study(other, recipe))[recipe.name] is run
