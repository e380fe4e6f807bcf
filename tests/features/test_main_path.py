"""What a newcomer meets on the way from the first screen to a report."""

import csv
import io
import re

import numpy as np
import openpyxl
import pypdf
import pytest
from PIL import Image

import weibull_core as wc
from tests.support import browser
from tests.support.app import open_page, page_text, ran, shown, table_rows
from weibull_core import formatting
from weibull_core.features.explorer.results.facts import fitted_values
from weibull_core.features.fit import content as fit_content
from weibull_core.features.fit import content_actions, controls_tabs
from weibull_core.features.help.controls import QUESTIONS, STEPS
from weibull_core.features.plan.results import demonstration_values
from weibull_core.features.regions.settings import RegionSettings
from weibull_core.features.registry import FEATURES
from weibull_core.features.report.content import build, first_page
from weibull_core.features.warranty.settings import WarrantySettings
from weibull_core.reading.examples import EXAMPLES, EXAMPLES_AND_LOG
from weibull_core.reports import pdf
from weibull_core.reports.blocks import Lead, Notice, Table
from weibull_core.ui.choices import model_menu
from weibull_core.ui.glossary import TERMS
from weibull_core.workspace.current_fit import BoundSettings, FitSettings
from weibull_core.workspace.workspace import Workspace

WALD, MODIFIED = BoundSettings(method="wald"), FitSettings("modified_weibull")
MARKED_B10 = """[...CSS.highlights.get("wb-term") ?? []]
    .find((range) => range.toString() === "B10 life")?.getBoundingClientRect().toJSON()"""


def test_the_menus_and_the_help_leave_nothing_out():
    assert sorted(model_menu()) == sorted(wc.MODELS)
    assert model_menu()[:3] == ["weibull", "lognormal", "exponential"]
    assert all(example.shows for example in EXAMPLES_AND_LOG.values())
    assert {feature.route for feature in FEATURES} <= {*STEPS, *QUESTIONS, "help"}


@pytest.mark.parametrize(
    ("words", "terms"),
    [
        ("B10 life (hours)", ["B10 life"]),
        ("scale (η) and shape (β)", ["Scale", "Shape"]),
        ("At a limit", ["Limit"]),
        ("X scale, Shape map, and the mode that limits life", []),
    ],
)
def test_a_term_is_found_only_in_its_own_sense(words, terms):
    assert [term.name for term in TERMS if re.search(term.pattern, words, re.I)] == terms


@pytest.mark.parametrize("example", list(EXAMPLES)[:6])
def test_the_explorer_starts_with_the_lives_that_the_fit_prints(example):
    fit = wc.fit(wc.example(example))
    ours, theirs = (
        [formatting.number(age) for age in life.ppf([0.1, 0.5])]
        for life in (fit.distribution, fitted_values(fit).distribution)
    )
    assert ours == theirs


def actions(example):
    blocks = fit_content.summary(Workspace.of_example(example).put(WALD)).blocks
    (table,) = (b for b in blocks if isinstance(b, Table) and b.title == content_actions.TITLE)
    return dict(table.rows)


@pytest.mark.slow
def test_the_first_page_advises_only_from_a_curve_that_is_not_in_doubt():
    fans, bearings = actions("generator_fans"), actions("ball_bearings")
    lower, _ = wc.interval(wc.fit(wc.example("generator_fans")), wc.BLife(10), method="wald")
    assert formatting.number(lower) in fans["Planning"]
    assert fans["Replacement"] == content_actions._REPLACING["unclear"]
    assert bearings["Replacement"] == content_actions._REPLACING["rising"]
    assert list(actions("integrated_circuits")) == ["First"]


@pytest.mark.slow
def test_the_default_pdf_has_four_pages():
    content = pdf.write(build(Workspace.of_example("generator_fans").put(WALD)))
    assert len(pypdf.PdfReader(io.BytesIO(content)).pages) == 4


@pytest.mark.slow
def test_one_caution_leads_and_a_tiny_coefficient_reads_as_an_age(monkeypatch):
    monkeypatch.setitem(controls_tabs._TABS, "curves", ("Curves", lambda: None))
    app = ran(open_page("fit", "aarset_devices", MODIFIED, WALD, RegionSettings(levels=(0.95,))))
    assert [n.code for n in shown(app, Notice)] == ["missed_turn", "wall", "other_maxima"]
    deeper = [warning for box in app.get("popover") for warning in box.warning]
    assert (len(app.warning), len(deeper)) == (3, 2)
    assert app.button(key="offer.models.1")
    assert table_rows(app)[2][:2] == ["life (η)", pytest.approx(84.96, abs=0.01)]
    ran(app.switch_page("pages/regions.py"))
    ran(app.selectbox(key="regions.pair.0").set_value("life"))
    assert app.selectbox(key="regions.pair.1").value == "alpha"
    low, high = table_rows(app)[0][2:4]
    assert 83 < low < 84.96 < high < 87
    ran(app.toggle(key="regions.hold_others").set_value(True))
    assert low < table_rows(app)[0][2] < table_rows(app)[0][3] < high


@pytest.mark.slow
@pytest.mark.parametrize(
    ("example", "structure"), [("simulated_pumps", "modes"), ("capacitor_test", "stress")]
)
def test_the_data_page_leads_to_the_datas_own_analysis_and_not_to_a_pooled_fit(example, structure):
    app = open_page("data", example, WALD)
    assert "Weibull fit:" not in page_text(app)
    ran(app.button(key=f"offer.{structure}.1").click())
    assert app.toggle(key=f"{structure}.current").value


def test_a_warranty_report_leads_with_the_returns():
    workspace = Workspace.of_example("simulated_warranty").put(WALD)
    lead = first_page(workspace.put(WarrantySettings(periods=1))).summary.blocks[0]
    assert isinstance(lead, Lead)
    assert lead.text.startswith("Expect 88")


def test_a_plan_starts_from_an_age_that_a_test_can_reach():
    workspace = Workspace.of_example("integrated_circuits")
    assert demonstration_values(workspace).time <= workspace.data.last_time


def saved_by(page, button):
    with page.expect_download() as download:
        button.first.click()
    return io.BytesIO(download.value.path().read_bytes())


def is_drawn(file):
    pixels = np.asarray(Image.open(file).convert("RGBA"), int)
    is_blue = pixels[..., 2] - pixels[..., 0] > 120
    return (pixels[..., 3] == 255).all() and is_blue.sum() > 500


def test_terms_are_explained_and_tables_and_charts_can_be_taken_away(page, server):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.set_viewport_size({"width": 1280, "height": 900})
    page.goto(f"{server}/data")
    browser.settle(page)
    assert page.get_by_role("combobox", name="Censoring scheme").bounding_box()["y"] < 700
    rows = saved_by(page, page.get_by_role("button", name="Save as CSV"))
    assert wc.read(rows.read()).digest == wc.example("generator_fans").digest

    browser.go_to(page, "Fit")
    box = page.wait_for_function(MARKED_B10).json_value()
    page.mouse.move(box["x"] + 5, box["y"] + 5)
    assert "10% of units" in page.locator(".wb-tip:visible").inner_text()
    page.get_by_role("button", name="Copy the table").first.click()
    copied = page.evaluate("navigator.clipboard.readText()")
    *_, b10 = csv.reader(io.StringIO(copied), "excel-tab")
    book = saved_by(page, page.get_by_role("button", name="Save the table"))
    sheet = openpyxl.load_workbook(book).active
    assert [float(b10[1]), sheet["B4"].value] == pytest.approx([3137.24] * 2, abs=0.01)
    page.locator(".js-plotly-plot").first.hover()
    assert is_drawn(saved_by(page, page.locator(".modebar-btn:visible")))

    browser.go_to(page, "Explorer")
    assert page.locator("[data-fact=b10]").inner_text() == "3,137 hours"
    assert is_drawn(saved_by(page, page.get_by_role("button", name="Save as a picture")))


def test_the_widest_table_fits_a_tablet(page, server):
    page.set_viewport_size({"width": 820, "height": 900})
    page.goto(f"{server}/simulate")
    browser.settle(page)
    table = page.locator(".wb-table").filter(has_text="Accuracy of the estimates")
    assert table.evaluate("box => box.scrollWidth - box.clientWidth") == 0
