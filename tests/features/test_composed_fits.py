"""What pages, reports and the command say of weak populations, "never" and idle parameters."""

import json
import math

import numpy as np
import pytest

import weibull_core as wc
from tests.support.app import open_page, ran
from tests.support.mixed import DATA, fitted
from weibull_core.analysis.components import in_words
from weibull_core.cli import main
from weibull_core.commands.printing import as_json, fit_record
from weibull_core.features import saving
from weibull_core.features.fit.content_overview import overview
from weibull_core.features.report.reproduce import script
from weibull_core.features.simulate.results import true_values
from weibull_core.reading.examples import EXAMPLES
from weibull_core.reports.blocks import cell_text
from weibull_core.workspace.current_fit import BoundSettings, FitSettings
from weibull_core.workspace.saved import save
from weibull_core.workspace.workspace import Origin, Workspace


def workspace(data, model, *settings):
    found = Workspace(DATA[data](), Origin(data)).put(FitSettings(model))
    for chosen in settings:
        found = found.put(chosen)
    return found


def cells(found):
    return {row[0].split()[0]: [*map(cell_text, row[1:])] for row in found.estimates[0].rows}


@pytest.mark.slow
def test_the_circuits_are_drawn_and_put_in_words():
    fit, found = (
        fitted("circuits", "limited_weibull"),
        overview(workspace("circuits", "limited_weibull")),
    )
    assert cells(found)["B10"] == ["never"] * 3
    assert in_words(fit.distribution, "hours") in found.conclusion[1].text
    (weak,) = found.plot.figure.select_traces({"name": "Weak units alone"})
    line = fit.params["shape"] * np.log(np.array(weak.x) / fit.params["scale"])
    assert weak.y == pytest.approx(line)


@pytest.mark.slow
def test_a_lower_bound_on_life_is_drawn_above_a_curve_that_levels_off():
    chosen = BoundSettings(method="wald", side="lower")
    figure = overview(workspace("circuits", "limited_weibull", chosen)).plot.figure
    assert {"Lower", "Upper"} & {trace.name for trace in figure.data} == {"Upper"}


@pytest.mark.slow
def test_the_command_says_it_too(tmp_path, capsys):
    (path := tmp_path / "circuits.csv").write_bytes(EXAMPLES["integrated_circuits"].content)
    assert main(["fit", str(path), "--model", "limited_weibull"]) == 0
    printed = " ".join(capsys.readouterr().out.split())
    assert in_words(fitted("circuits", "limited_weibull").distribution, "hours") in printed
    assert not {"∞", "inf"} & set(printed.split())


def test_an_unused_component_has_no_numbers():
    found = overview(workspace("bearings", "competing_weibull"), with_bounds=False)
    assert (cells(found)["scale2"][0], cells(found)["shape2"][0]) == ("never", "no effect")
    record = fit_record(fitted("bearings", "competing_weibull"), Origin(""))
    record = json.loads(as_json(record))
    assert (record["never"], record["no_effect"]) == (["scale2"], ["shape2"])


@pytest.mark.slow
def test_a_scale_fixed_at_never_is_saved_reproduced_and_shown():
    settings = FitSettings("weibull_mixture", fixed=(("scale2", math.inf),))
    opened = saving.load(save(Workspace.of_example("integrated_circuits").put(settings)))
    assert opened.get(FitSettings) == settings
    names = {}
    exec(script(opened, [], ""), names)
    assert names["fit"].loglik == pytest.approx(fitted("circuits", "limited_weibull").loglik)
    app = open_page("simulate", "integrated_circuits", settings)
    assert app.number_input(key="simulate.truth.shape2").disabled
    ran(app.number_input(key="simulate.truth.scale2").set_value(5000.0))
    assert true_values(app.session_state["workspace"])[0]["scale2"] == 5000
    assert not app.number_input(key="simulate.truth.shape2").disabled


def test_no_error_is_measured_from_a_truth_of_never():
    with pytest.raises(wc.DataError, match="scale2"):
        wc.study(fitted("bearings", "competing_weibull").distribution, wc.Complete(20))
