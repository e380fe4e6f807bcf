"""A regression in reports, in saved analyses and from the command."""

import json

import numpy as np
import pytest

import weibull_core as wc
from tests.support import accelerated as alt
from weibull_core.cli import main
from weibull_core.features import saving
from weibull_core.features.predict.results import current_forecast
from weibull_core.features.predict.settings import ForecastSettings
from weibull_core.features.report.content import build
from weibull_core.features.report.parts import included_parts
from weibull_core.features.report.reproduce import script
from weibull_core.features.stress.content import section
from weibull_core.reading.examples import EXAMPLES
from weibull_core.reports.blocks import Chart, Notice, Table, cell_text
from weibull_core.workspace import saved
from weibull_core.workspace.current_fit import BoundSettings, FitSettings, current_fit
from weibull_core.workspace.stress import StressSettings
from weibull_core.workspace.workspace import Origin, Workspace

HOSTILE = '"); raise SystemExit("'
CAPACITORS = wc.example("capacitor_test")


@pytest.mark.slow
def test_a_regression_is_saved_reported_and_reproduced(tmp_path, monkeypatch):
    data = alt.two_stresses()
    table = data.covariates.assign(**{HOSTILE: np.tile(["old", HOSTILE], 30)})
    data = data.replace(covariates=table)
    terms, use = alt.TERMS | {HOSTILE: "factor"}, alt.USE | {HOSTILE: HOSTILE}
    level = (("celsius", 120.0), ("volts", 25.0))
    workspace = (
        Workspace(data, Origin("Mine"))
        .put(FitSettings("lognormal", (("celsius", 0.6),), structure="stress"))
        .put(
            StressSettings(
                tuple(terms.items()), (("celsius", "volts"),), tuple(use.items()), (level,)
            )
        )
        .put(BoundSettings(method="wald"))
    )
    kept = data.select(((table["celsius"] < 120) | (table["volts"] < 25)).to_numpy())
    crossed = terms | {"celsius*volts": "product"}
    expected = wc.regress(kept, crossed, use, "lognormal", fixed={"celsius": 0.6})
    content = saved.save(workspace)
    assert current_fit(saving.load(content)).params == expected.params

    report = build(workspace)
    estimates = next(
        block for block in report.summary.blocks if getattr(block, "title", "") == "Estimates"
    )
    assert estimates.rows[-1][1] == pytest.approx(expected.distribution.ppf(0.1))
    blocks = [block for section in report.sections for block in section.blocks]
    assert not [block for block in blocks if isinstance(block, Notice) and block.level == "error"]
    assert "Life against volts" in [block.title for block in blocks if isinstance(block, Chart)]
    # The first page must own up to the rows that it lacks.
    assert "left_out" in {b.code for b in report.summary.blocks if isinstance(b, Notice)}

    monkeypatch.chdir(tmp_path)
    (tmp_path / "analysis.json").write_bytes(content)
    code, names = script(workspace, ["mu"], "wald"), {}
    exec(code, names)
    assert names["fit"].params == expected.params
    assert HOSTILE not in code


@pytest.mark.slow
def test_python_reports_a_regression_at_its_use_condition(tmp_path):
    fit = wc.regress(CAPACITORS, use={"celsius": 150, "volts": 150}, model="exponential")
    wc.write_report(fit, tmp_path / "report.json")
    assert json.loads((tmp_path / "report.json").read_text())["fit"]["params"] == fit.params


@pytest.mark.slow
def test_a_forecast_is_for_a_fleet_in_use_and_never_for_the_units_on_test():
    fit = wc.regress(alt.two_stresses(), use=alt.USE)
    with pytest.raises(wc.DataError):
        wc.forecast(fit, 1000)
    workspace = (
        Workspace(fit.data, Origin(""))
        .put(FitSettings(structure="stress"))
        .put(StressSettings(use=tuple(alt.USE.items())))
        .put(ForecastSettings(horizon=9000.0, units=500))
    )
    assert current_forecast(workspace).expected == pytest.approx(500 * fit.distribution.cdf(9000))


@pytest.mark.parametrize(("column", "is_included"), [("Volts", True), ("Cost", False)])
def test_a_report_has_the_section_unasked_only_for_a_stress(column, is_included):
    data = wc.LifeData([1, 2, 3, 1, 2, 3], covariates={column: [5, 5, 5, 9, 9, 9]})
    parts = included_parts(Workspace(data, Origin("")))
    assert ("stress" in {part.key for part in parts}) == is_included


@pytest.fixture
def command(tmp_path, capsys):
    (path := tmp_path / "test.csv").write_bytes(EXAMPLES["capacitor_test"].content)

    def run(*flags):
        status, printed = main(["fit", str(path), *flags]), capsys.readouterr()
        return status, printed.out or printed.err

    return run


@pytest.mark.slow
def test_the_command_takes_terms_and_a_use_condition(command):
    found = json.loads(command("--json", "--use", "celsius=150", "--use", "volts=150")[1])
    expected = wc.regress(CAPACITORS, use={"celsius": 150, "volts": 150})
    assert found["params"] == pytest.approx(expected.params)
    assert found["use"] == expected.use
    assert found["tests"]["volts"]["p_value"] == pytest.approx(expected.tests["volts"].p_value)

    found = json.loads(command("--json", "--term", "celsius=eyring", "--model", "exponential")[1])
    expected = wc.regress(CAPACITORS, {"celsius": "eyring"}, model="exponential")
    assert found["params"] == pytest.approx(expected.params)

    status, text = command("--term", "celsius=arrhenius")
    (note,) = (
        n for n in wc.regress(CAPACITORS, {"celsius": "arrhenius"}).notes if n.code == "pooled"
    )
    assert status == 0
    assert note in " ".join(text.split())


@pytest.mark.parametrize(
    ("flags", "named"),
    [
        (("--term", "volts=cubic"), "cubic"),
        (("--term", "amps=power"), "amps"),
        (("--use", "amps=2"), "amps"),
        (("--use", "volts=low"), "low"),
        (("--use", "volts=0"), "volts"),
        (("--use", "volts=nan"), "volts"),
        (("--term", "celsius=linear", "--term", "celsius*volts=product"), "volts"),
        (("--stress", "--by", "volts"), "--by"),
        (("--stress", "--by-mode"), "--by-mode"),
        (("--stress", "--method", "rry"), "maximum likelihood"),
    ],
)
def test_the_command_names_what_it_cannot_use(command, flags, named):
    status, text = command(*flags)
    assert status != 0
    assert named in text


def awkward(case):
    data = alt.two_stresses(4)
    celsius, table = data.covariates["celsius"].to_numpy(), data.covariates
    idle = {"one level fails": celsius < 120, "a lot never fails": np.arange(24) % 4 == 0}
    if case in idle:
        data = data.replace(upper=np.where(idle[case], np.inf, data.upper))
    columns = {
        "a lot never fails": {"Lot": np.where(idle["a lot never fails"], "z", "a")},
        "missing": {"volts": table["volts"].where(np.arange(24) > 0)},
        "twice": {"kelvin": celsius + 273.15},
    }
    if case == "every kind of row":
        return alt.every_kind_of_row(rows=30)
    return data.replace(covariates=table.assign(**columns.get(case, {})))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("case", "named"),
    [
        ("one level fails", "celsius"),
        ("missing", "volts"),
        ("twice", "kelvin"),
        ("a lot never fails", ""),
        ("every kind of row", ""),
    ],
)
def test_awkward_tests_get_a_whole_section_or_the_name_of_the_cause(case, named):
    use = StressSettings(use=(*alt.USE.items(), ("Lot", "a")))
    workspace = Workspace(awkward(case), Origin("")).put(use).put(BoundSettings(method="wald"))
    if named:
        with pytest.raises((wc.DataError, wc.FitError), match=named):
            section(workspace)
        return
    blocks = section(workspace).blocks
    assert not [block for block in blocks if isinstance(block, Notice) and block.level == "error"]
    cells = {cell_text(c) for b in blocks if isinstance(b, Table) for row in b.rows for c in row}
    assert cells and not cells & {"nan", "None", "inf"}
