"""The Fit page, and the report sections that hold the same blocks."""

import numpy as np
import pytest

import weibull_core as wc
from tests.support.app import open_page, page_text, ran, table_rows
from weibull_core.charts.probability import probability_plot
from weibull_core.charts.series import Series
from weibull_core.features.fit import content as fit
from weibull_core.features.fit import content_estimates, content_overview, controls_tabs
from weibull_core.features.fit.content_overview import overview
from weibull_core.features.fit.verdict import verdict
from weibull_core.reports.blocks import Chart, Lead, Notice, Table
from weibull_core.ui.text import literal
from weibull_core.workspace.current_fit import BoundSettings, FitSettings, current_fit, with_model
from weibull_core.workspace.workspace import Origin, Workspace

WALD = BoundSettings(method="wald")
NONE_FAILED = wc.LifeData([1000], [np.inf], [22], unit="hours")


@pytest.fixture
def no_curves(monkeypatch):
    """The first tab's charts cost more than all the rest of the page."""
    monkeypatch.setitem(controls_tabs._TABS, "curves", ("Curves", lambda: None))


def workspace_of(data, *settings):
    is_example = isinstance(data, str)
    workspace = Workspace.of_example(data) if is_example else Workspace(data, Origin("Test data"))
    for chosen in (WALD, *settings):
        workspace = workspace.put(chosen)
    return workspace


def widget(widgets, label):
    return next(each for each in widgets if each.label in (label, literal(label)))


def open_tab(app, title):
    app.session_state["fit.tab"] = title
    return page_text(ran(app))


@pytest.mark.slow
def test_the_fans_show_their_estimates_and_claim_no_wear_out():
    app = open_page("fit")
    text = page_text(app)
    for shown in ("26,300", "1.058", "3,137 hours", "calibrated likelihood ratio", "274.31"):
        assert shown in text
    assert app.subheader[0].value.startswith("No clear trend")
    assert "…" not in text
    assert len(app.get("plotly_chart")) == 5


@pytest.mark.slow
def test_a_parameter_can_be_fixed_wrongly_then_rightly_then_freed(no_curves):
    app = open_page("fit", "generator_fans", WALD)
    ran(widget(app.number_input, "Fix shape (β)").set_value(-1.0))
    assert "Give a number above zero" in page_text(app)
    assert widget(app.number_input, "Fix shape (β)").value == -1
    ran(widget(app.number_input, "Fix shape (β)").set_value(1.0))
    assert table_rows(app)[0][1] == pytest.approx(344_440 / 12)
    assert "by assumption" in page_text(app)
    ran(widget(app.number_input, "Fix shape (β)").set_value(None))
    assert table_rows(app)[0][1] == pytest.approx(26_296.8, abs=0.1)


@pytest.mark.slow
def test_another_method_labels_its_bounds_as_the_likelihoods(no_curves):
    app = open_page("fit", "generator_fans", WALD)
    text = page_text(ran(widget(app.selectbox, "Method").select("rrx")))
    assert table_rows(app)[0][1:3] == pytest.approx([16_820, 26_297], abs=5)
    assert "belong to the maximum likelihood (ML) fit" in text
    ran(widget(app.selectbox, "Points").select("benard"))
    assert table_rows(app)[0][1] == pytest.approx(16_870, abs=5)


def test_a_method_that_does_not_suit_says_why_and_keeps_the_points():
    app = open_page("fit", "cracked_parts", FitSettings(method="rrx"))
    assert "have no order" in page_text(app)
    assert len(app.get("plotly_chart")) == 1


def test_a_new_model_keeps_only_a_method_that_suits_it():
    workspace = workspace_of("generator_fans", FitSettings(method="rrx"))
    methods = [
        with_model(workspace, m).get(FitSettings).method for m in ("lognormal", "beta_weibull")
    ]
    assert methods == ["rrx", "mle"]


@pytest.mark.slow
def test_another_maximum_can_be_viewed_and_profiled(no_curves):
    app = open_page("fit", "aarset_devices", FitSettings("modified_weibull"), WALD)
    assert "87.03" in page_text(app)
    text = page_text(ran(widget(app.radio, "Maximum shown").set_value(1)))
    assert "0.3735" in text
    assert "This is not the best fit" in text
    assert "Profile log-likelihood of gamma" in open_tab(app, "Profile likelihood")


@pytest.mark.slow
def test_an_unbounded_location_offers_maximum_spacings(no_curves):
    truth = wc.distribution("weibull_3p", scale=1000, shape=0.8, location=500)
    data = wc.LifeData(truth.ppf(np.arange(0.5, 30) / 30))
    app = open_page("fit", data, FitSettings("weibull_3p"), WALD)
    ran(widget(app.button, "Use the maximum spacings estimate").click())
    assert widget(app.selectbox, "Method").value == "mps"
    assert not [button for button in app.button if "spacings" in button.label]
    assert f"{wc.fit(data, 'weibull_3p', method='mps').params['shape']:.4g}" in page_text(app)


@pytest.mark.slow
def test_a_negative_location_is_offered_when_it_would_fit_better(no_curves):
    lives = wc.distribution("weibull_3p", scale=40, shape=5, location=-15).ppf(
        np.arange(1, 31) / 31
    )
    app = open_page("fit", wc.LifeData(lives), FitSettings("weibull_3p"), WALD)
    assert "On a boundary" in page_text(app)
    ran(widget(app.button, "Allow a negative location").click())
    assert "The location is negative" in page_text(app)


def test_no_failures_give_a_weibayes_bound():
    app = open_page("fit", NONE_FAILED, BoundSettings(level=0.9))
    assert "No unit has failed" in page_text(app)
    ran(widget(app.number_input, "Known shape (β)").set_value(2.0))
    wanted = "If the shape is 2, the B10 life is at least 1,003 hours."
    assert wanted in page_text(app)
    assert fit.summary(app.session_state["workspace"]).blocks[0] == Lead(wanted)


def test_a_fit_with_everything_fixed_needs_no_failure():
    settings = FitSettings(fixed=(("scale", 9000.0), ("shape", 2.0)))
    workspace = workspace_of(NONE_FAILED, settings)
    assert "by assumption" in fit.summary(workspace).blocks[0].text
    assert "at least 3" in fit.extra("time_on_test", workspace).blocks[-1].text
    assert fit.section(workspace).blocks and fit.extra("profile", workspace).blocks


@pytest.mark.slow
def test_each_tab_draws_and_goes_into_the_report_on_request(no_curves):
    app = open_page("fit", "three_parameter_sample", FitSettings("weibull_3p"), WALD)
    for title, shown in [
        ("Covariance", "Correlation"),
        ("Methods", "Maximum product of spacings"),
        ("Time on test", "arches above the diagonal"),
        ("Known shape", "Weibayes lower bounds"),
        ("Three-parameter methods", "13.45, 11.64 and 8.74"),
    ]:
        assert shown in open_tab(app, title)
    workspace = app.session_state["workspace"]

    def titles(*sections):
        blocks = (block for section in sections for block in section.blocks)
        return {block.title for block in blocks if isinstance(block, Chart | Table)}

    usual, asked = {"Hazard", "Covariance"}, {"Total time on test", "R(t) as censoring grows"}
    assert titles(fit.section(workspace)) & (usual | asked) == usual
    assert asked <= titles(
        *(fit.extra(name, workspace) for name in ("time_on_test", "three_parameters"))
    )
    ran(app.selectbox(key="model").select("weibull"))
    assert "Three-parameter methods" not in [tab.label for tab in app.tabs]


@pytest.mark.parametrize(
    ("example", "model", "headline"),
    [
        ("ball_bearings", "weibull", "Wear-out: the hazard rises with age."),
        ("generator_fans", "modified_weibull", "No clear trend"),
        ("generator_fans", "lognormal", "No clear trend"),
        ("generator_fans", "rayleigh", "The fitted hazard rises with age, by assumption."),
        ("ball_bearings", "exponential", "does not change with age, by assumption."),
        ("ball_bearings", "lognormal", "but the data do not establish that."),
        ("aarset_devices", "exponentiated_weibull", "Bathtub"),
    ],
)
def test_the_lead_claims_only_what_the_data_show(example, model, headline):
    workspace = workspace_of(example, FitSettings(model))
    assert headline in verdict(workspace, current_fit(workspace)).headline


@pytest.mark.parametrize(
    ("example", "model", "offer"),
    [
        ("aarset_devices", "weibull", "weibull_mixture"),
        ("aarset_devices", "lognormal", "weibull_mixture"),
        ("ball_bearings", "exponential", "weibull"),
    ],
)
def test_a_model_that_cannot_follow_the_data_is_flagged(example, model, offer):
    workspace = workspace_of(example, FitSettings(model))
    notes = [block.text for block in overview(workspace).conclusion if isinstance(block, Notice)]
    assert (notes[0].code, notes[0].offer) == ("misfit", offer)


def test_the_summary_holds_every_note_and_explains_a_limit():
    workspace = workspace_of("cracked_parts", FitSettings("new_generalized_weibull"))
    blocks = fit.summary(workspace).blocks
    assert {Notice(note) for note in current_fit(workspace).notes} <= set(blocks)
    assert blocks[-1].text.startswith("At a limit")
    assert "No band" in next(block for block in blocks if isinstance(block, Chart)).caption


def test_a_length_biased_fit_reports_its_population():
    workspace = workspace_of("ball_bearings", FitSettings("length_biased_weibull"))
    _, scale, lower, upper = content_overview.overview(workspace).estimates[1].rows[0]
    assert lower < scale == pytest.approx(1.562329e-3 ** (-1 / 1.597147), rel=1e-4)
    assert scale < upper


def test_a_variance_too_small_for_a_float_is_still_printed():
    fitted = wc.fit(wc.example("aarset_devices"), "modified_weibull")
    assert "×10⁻³³" in content_estimates.covariance(fitted)[1].rows[1][2].text


@pytest.mark.parametrize("paper", ["weibull", "lognormal", "loglogistic", "exponential"])
def test_a_family_is_straight_on_its_own_paper(paper):
    fitted = wc.fit(wc.example("ball_bearings"), paper)
    series = Series("<b>x</b>", fitted.distribution, wc.plotting_positions(fitted.data))
    curve = probability_plot([series], paper=paper).data[0]
    x = curve.x if paper == "exponential" else np.log(curve.x)
    assert np.corrcoef(x, curve.y)[0, 1] == pytest.approx(1, abs=1e-12)
    assert "<" not in curve.name


def test_points_of_late_entries_lie_on_the_curve_for_new_units():
    truth = wc.distribution("weibull", scale=10, shape=2)
    lives = truth.isf(truth.sf(8) * np.arange(1, 400) / 400)
    workspace = workspace_of(wc.LifeData(lives, entry=np.full(399, 8)))
    points = content_overview.overview(workspace).plot.figure.data[-1]
    assert points.customdata == pytest.approx(100 * truth.cdf(points.x), abs=2)


@pytest.mark.slow
def test_large_data_are_thinned():
    lives = np.random.default_rng(0).weibull(2, 100_000)
    data = wc.LifeData(lives, count=np.full(len(lives), 10_000))
    workspace = workspace_of(data)
    sections = fit.summary(workspace), fit.section(workspace), fit.extra("time_on_test", workspace)
    blocks = [block for section in sections for block in section.blocks]
    charts = [block.figure for block in blocks if isinstance(block, Chart)]
    assert max(len(trace.x) for figure in charts for trace in figure.data) <= 2100
