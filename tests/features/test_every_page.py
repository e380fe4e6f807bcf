"""Examples and models through every page. By default each model meets one example in turn."""

import json
import math
from itertools import cycle, product

import pytest

import weibull_core as wc
from tests.support.app import on_tab, open_page, page_text, ran, shown, table_rows
from weibull_core import formatting
from weibull_core.features.bayes.results import current_posterior
from weibull_core.features.compare.settings import CompareSettings
from weibull_core.features.regions.settings import estimated
from weibull_core.features.registry import FEATURES
from weibull_core.features.report.content import build
from weibull_core.features.report.parts import included_parts
from weibull_core.features.report.settings import ReportSettings
from weibull_core.features.simulate.settings import SimulationSettings
from weibull_core.features.simulate.studies import runs
from weibull_core.reading.examples import EXAMPLES
from weibull_core.reports.blocks import Chart, Lead, Notice, Table, cell_text
from weibull_core.reports.cells import NEVER
from weibull_core.workspace.current_fit import FitSettings

ON_REQUEST = ("compare", "predict", "bayes", "demonstration", "simulate")


def pytest_generate_tests(metafunc):
    if "model" in metafunc.fixturenames:
        everything = metafunc.config.getoption("everything")
        pairs = product(EXAMPLES, wc.MODELS) if everything else zip(cycle(EXAMPLES), wc.MODELS)
        metafunc.parametrize(("example", "model"), list(pairs))


def tabulates(app, value):
    if value == math.inf:
        rows = (row for table in shown(app, Table) for row in table.rows)
        return any(NEVER in row and "B10" in cell_text(row[0]) for row in rows)
    cells = (cell for row in table_rows(app) for cell in row if isinstance(cell, float))
    return any(cell == pytest.approx(value, rel=1e-6, abs=0) for cell in cells)


def leads_with_an_answer(app, fit):
    assert shown(app, Lead)


def counts_the_units(app, fit):
    assert Lead(fit.data.describe()) in shown(app, Lead)
    is_warranty_table = fit.data.batch is not None
    assert len(shown(app, Chart)) == (0 if is_warranty_table else 1)


def gives_the_b10_life(app, fit):
    assert shown(app, Lead)
    assert shown(app, Chart)
    assert tabulates(app, fit.distribution.ppf(0.1))


def gives_life_in_use(app, fit):
    (lead,) = shown(app, Lead)
    if fit.data.covariates is None:
        assert app.button(key="stress.example")
        return
    life = wc.regress(fit.data, model=fit.model).distribution.ppf(0.1)
    assert formatting.number(life) in lead.text
    assert len(shown(app, Chart)) == 2
    assert tabulates(app, life)


def predicts_the_b10_life(app, fit):
    assert shown(app, Lead)
    is_dated = fit.data.in_service is not None
    gives_the_b10_life(on_tab(app, "predict.tab", "Life and reliability") if is_dated else app, fit)


def bounds_the_parameters(app, fit):
    names = estimated(fit)
    if len(names) == 1:
        (lead,) = shown(app, Lead)
        assert all(formatting.number(end) in lead.text for end in wc.interval(fit, names[0]))
        return
    assert shown(app, Chart)
    level, threshold, *ends, _ = table_rows(app)[0]
    assert (level, threshold) == (0.95, pytest.approx(5.991465))
    for name, low, high in zip(names, ends[::2], ends[1::2], strict=False):
        if fit.status == "converged" and None not in (low, high):
            assert low <= fit.params[name] <= high


def ranks_the_model(app, fit):
    assert shown(app, Lead)
    assert tabulates(on_tab(app, "compare.ranking", True), fit.loglik)


def summarises_the_posterior(app, fit):
    for way_out in (button for button in app.button if button.label == "Use proposed priors"):
        assert not ran(way_out.click()).error
    assert shown(app, Chart)
    life = current_posterior(app.session_state["workspace"]).summary(wc.BLife(10))
    assert tabulates(app, life.median)


def has_sliders_and_curves(app, fit):
    scene = json.loads(app.get("bidi_component")[0].proto.json)
    assert [slider["name"] for slider in scene["sliders"]] == list(fit.model.names)
    assert scene["now"]["frames"][0]["lead"]


def plans_a_test(app, fit):
    time, test_time, shape = (
        app.number_input(key=f"demonstration.{name}").value
        for name in ("time", "test_time", "shape")
    )
    units = math.ceil(math.log(0.05) / (math.log(0.9) * (test_time / time) ** shape))
    assert table_rows(app)[0][:3] == [0, units, test_time]
    assert len(shown(app, Chart)) == 2


def allow_for_never(app, fit):
    """A true value of "never", or a test that would never end, is refused with its remedy."""
    for name in (name for name, value in fit.params.items() if value == math.inf):
        assert name in app.error[0].value
        ran(app.number_input(key=f"simulate.truth.{name}").set_value(float(fit.data.last_time)))
    if app.error and fit.distribution.sf(math.inf) > 0.2:
        assert "stops at a time" in app.error[0].value
        plan = {"scheme": "type_i", "ends": f"{fit.data.last_time:g}", "sizes": "2000"}
        workspace = app.session_state["workspace"]
        app.session_state["workspace"] = workspace.put(SimulationSettings(**plan, replicates=2))
        ran(app)


def shows_a_study(app, fit):
    study = runs(app.session_state["workspace"])["study"].results().first
    assert study.truth.model is fit.model
    assert shown(app, Lead)
    assert set(study.summary.index) <= {cell for row in table_rows(app) for cell in row}


def previews_the_report(app, fit):
    assert app.get("image") or app.get("imgs")
    visited = app.session_state["workspace"]
    assert not [part.key for part in included_parts(visited) if part.key in ON_REQUEST]
    report = build(visited.put(ReportSettings(added=ON_REQUEST)))
    tables = [block for block in report.summary.blocks if isinstance(block, Table)]
    life = fit.distribution.ppf(0.1)
    reported = next(t for t in tables if t.title == "Estimates").rows[-1][1]
    assert reported == (pytest.approx(life) if life < math.inf else NEVER)
    blocks = (block for section in report.sections for block in section.blocks)
    assert not [block for block in blocks if isinstance(block, Notice) and block.level == "error"]


ANSWERS = {
    "data": counts_the_units,
    "fit": gives_the_b10_life,
    "stress": gives_life_in_use,
    "regions": bounds_the_parameters,
    "compare": ranks_the_model,
    "predict": predicts_the_b10_life,
    "bayes": summarises_the_posterior,
    "explorer": has_sliders_and_curves,
    "plan": plans_a_test,
    "simulate": shows_a_study,
    "report": previews_the_report,
}


@pytest.mark.slow
def test_every_page_gives_its_answer(example, model, pytestconfig):
    # Comparing all models is the same work for each, and a large study adds only time.
    brief = CompareSettings((model, "weibull")), SimulationSettings(sizes="20", replicates=2)
    brief = () if pytestconfig.getoption("everything") else brief
    fit = wc.fit(wc.example(example), model)
    app = open_page("data", example, FitSettings(model), *brief)
    for route in (feature.route for feature in FEATURES):
        ran(app.switch_page(f"pages/{route}.py"))
        if route == "simulate":
            allow_for_never(app, fit)
        text = page_text(app)
        assert [error.value for error in app.error] == [], route
        assert EXAMPLES[example].title in text
        assert not {"nan", "None", "inf"} & set(text.replace(",", " ").split()), route
        assert app.selectbox(key="model").value == model
        ANSWERS.get(route, leads_with_an_answer)(app, fit)


@pytest.mark.parametrize("route", ["fit", "regions", "predict", "bayes"])
def test_a_page_with_only_an_error_box_has_not_given_its_answer(route):
    app = open_page(route, "ball_bearings", FitSettings(fixed=(("shape", -1.0),)))
    assert app.error
    with pytest.raises(AssertionError):
        ANSWERS[route](app, wc.fit(wc.example("ball_bearings")))
