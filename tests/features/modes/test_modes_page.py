"""The Modes page, and the system as the fit of the other pages, the report and the command."""

import json

import numpy as np
import pytest

import weibull_core as wc
from tests.support.app import (
    notice_codes,
    on_tab,
    open_page,
    page_text,
    ran,
    shown,
    table_numbers,
    table_rows,
)
from weibull_core import formatting
from weibull_core.cli import main
from weibull_core.features import saving
from weibull_core.features.report.content import build
from weibull_core.features.report.reproduce import script
from weibull_core.reading.examples import EXAMPLES
from weibull_core.reports.blocks import Chart, Lead, Notice
from weibull_core.workspace import saved
from weibull_core.workspace.current_fit import BoundSettings, FitSettings, current_fit
from weibull_core.workspace.workspace import Origin, Workspace

pytestmark = pytest.mark.slow

PUMPS = wc.example("simulated_pumps")
SYSTEM = wc.fit_modes(PUMPS)
WALD = BoundSettings(method="wald")


def b10(fit):
    return float(fit.distribution.ppf(0.1))


def test_the_page_names_the_limiting_mode_and_switches_others_off():
    app = open_page("modes", "simulated_pumps", WALD)
    (lead,) = shown(app, Lead)
    assert all(formatting.number(b10(fit)) in lead.text for fit in (SYSTEM, SYSTEM.without("Seal")))
    assert len(shown(app, Chart)) == 2
    assert "independent_modes" in notice_codes(app)
    ran(app.multiselect("modes.removed").select("Bearing"))
    assert pytest.approx(b10(SYSTEM.modes["Impeller"])) in table_numbers(app)
    ran(app.selectbox("modes.model.0").select("lognormal"))
    assert pytest.approx(b10(wc.fit_modes(PUMPS, {"Seal": "lognormal"}))) in table_numbers(app)


def test_the_offer_on_the_fit_page_makes_the_system_the_fit_of_the_other_pages():
    app = open_page("fit", "simulated_pumps", WALD)
    ran(app.button(key="offer.modes.1").click())
    assert app.toggle("modes.current").value
    for route in ("fit", "predict"):
        ran(app.switch_page(f"pages/{route}.py"))
        assert pytest.approx(b10(SYSTEM)) in table_numbers(app)
        assert "pooled" not in notice_codes(app)
    assert set(PUMPS.modes) <= {
        row[0] for row in table_rows(on_tab(app, "predict.tab", "Failures ahead"))
    }
    assert shown(ran(app.switch_page("pages/regions.py")), Chart)
    for route in ("bayes", "explorer", "simulate"):
        assert set(notice_codes(ran(app.switch_page(f"pages/{route}.py")))) == {
            "needs_single_curve"
        }


def test_other_data_are_offered_the_example():
    app = open_page("modes", "generator_fans", WALD)
    assert not shown(app, Chart)
    assert shown(ran(app.button(key="modes.example").click()), Chart)


def test_a_mode_that_cannot_be_fitted_is_named_and_can_be_given_another_model():
    app = open_page("modes", wc.LifeData([1, 2, 4, 9], mode=["a", "a", "a", "**b**"]), WALD)
    assert "**b**" in page_text(app)
    assert app.error
    assert not ran(app.selectbox("modes.model.1").select("exponential")).error


def test_a_system_with_masked_failures_is_saved_reported_and_reproduced(tmp_path, monkeypatch):
    mode = np.where(np.arange(len(PUMPS)) % 7, PUMPS.mode, "unknown")
    chosen = FitSettings(
        fixed=(("shape[Seal]", 0.7),), structure="modes", mode_models=(("Impeller", "lognormal"),)
    )
    workspace = Workspace(PUMPS.replace(mode=mode), Origin("Mine")).put(chosen).put(WALD)
    expected = wc.fit_modes(workspace.data, {"Impeller": "lognormal"}, {"Seal": {"shape": 0.7}})
    content = saved.save(workspace)
    assert current_fit(saving.load(content)).params == expected.params
    blocks = [block for section in build(workspace).sections for block in section.blocks]
    assert not [block for block in blocks if isinstance(block, Notice) and block.level == "error"]
    assert "Hazard by mode" in [block.title for block in blocks if isinstance(block, Chart)]
    monkeypatch.chdir(tmp_path)
    (tmp_path / "analysis.json").write_bytes(content)
    names = {}
    exec(script(workspace, ["scale[Seal]"], "wald"), names)
    assert names["fit"].params == expected.params


def test_python_reports_a_system_but_not_one_that_lost_a_mode(tmp_path):
    small = wc.fit_modes(PUMPS.select(PUMPS.mode != "Impeller"), "exponential")
    wc.write_report(small, tmp_path / "report.json")
    assert json.loads((tmp_path / "report.json").read_text())["fit"]["params"] == small.params
    assert len(wc.plot(small).data) == 6
    with pytest.raises(wc.DataError):
        wc.write_report(small.without("Seal"), tmp_path / "other.json")


def test_the_command_fits_the_system_and_each_groups_modes(tmp_path, capsys):
    header, *rows = EXAMPLES["simulated_pumps"].content.decode().splitlines()
    path = tmp_path / "pumps.csv"
    path.write_text(
        "\n".join([f"{header},Site", *(f"{row},{site}" for site in "AB" for row in rows)])
    )

    def printed(*flags):
        assert main(["fit", str(path), "--json", *flags]) == 0
        return json.loads(capsys.readouterr().out)

    assert printed("--by-mode")["params"] == pytest.approx(SYSTEM.params)
    by_site = {g["group"]: g["params"] for g in printed("--by", "Site", "--by-mode")["groups"]}
    assert by_site["B: Seal"] == pytest.approx(SYSTEM.modes["Seal"].params)
    by_mode = {g["group"]: g["params"] for g in printed("--by", "Failure mode")["groups"]}
    assert by_mode.keys() == SYSTEM.modes.keys()
    assert by_mode["Seal"] == pytest.approx(SYSTEM.modes["Seal"].params)
