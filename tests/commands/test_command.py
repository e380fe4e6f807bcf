"""The command, in this process and from a built wheel."""

import json
import os
import subprocess
import sys
import tomllib
import zipfile

import pytest

from tests.support import browser
from weibull_core.cli import main
from weibull_core.reading.examples import EXAMPLES


@pytest.fixture
def fans(tmp_path):
    path = tmp_path / "fans.csv"
    path.write_bytes(EXAMPLES["generator_fans"].content)
    return str(path)


def test_fit_prints_json(fans, capsys):
    assert main(["fit", fans, "--model", "weibull", "--json"]) == 0
    record = json.loads(capsys.readouterr().out)
    assert [record[key] for key in ("model", "status", "units", "failures")] == [
        "weibull",
        "converged",
        70,
        12,
    ]
    assert record["params"] == pytest.approx({"scale": 26296.8, "shape": 1.05845}, rel=1e-5)
    assert record["loglik"] == pytest.approx(-135.1527, abs=1e-4)


def test_json_stays_valid_where_there_is_no_covariance(fans, capsys):
    assert main(["fit", fans, "--model", "exponentiated_weibull", "--json"]) == 0
    record = json.loads(capsys.readouterr().out, parse_constant=pytest.fail)
    assert (record["status"], record["covariance"]) == ("limit", None)
    assert record["log_params"]["scale"] < -700


def test_fit_prints_text_with_a_parameter_fixed(fans, capsys):
    assert main(["fit", fans, "--fix", "shape=1"]) == 0
    assert "η = 28,700" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("flags", "cause"),
    [(["--model", "gumbel"], "no model named"), (["--fix", "shape=-1"], "above zero")],
)
def test_bad_settings_give_one_message(fans, flags, cause, capsys):
    assert main(["fit", fans, *flags]) == 1
    printed = capsys.readouterr()
    assert (printed.out, printed.err.count("\n")) == ("", 1)
    assert cause in printed.err


@pytest.mark.parametrize("content", [None, b"", b"time\n5\n-3\n", b"time\n5\n5\n"])
def test_bad_files_give_a_message(tmp_path, content, capsys):
    path = tmp_path / "data.csv"
    if content is not None:
        path.write_bytes(content)
    assert main(["fit", str(path)]) == 1
    assert capsys.readouterr().err.startswith("weibull-workbench: ")


@pytest.mark.slow
def test_a_reader_that_stops_early_causes_no_traceback(fans):
    command = [sys.executable, "-m", "weibull_core.cli", "fit", fans, "--json"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, cwd=browser.ROOT, **pipes) as process:
        process.stdout.close()
        assert process.stderr.read() == b""


def test_the_dashboard_keeps_to_this_machine():
    config = tomllib.loads((browser.ROOT / ".streamlit" / "config.toml").read_text())
    assert config["server"]["address"] == "127.0.0.1"
    assert set(config["server"]["allowedHosts"]) == {"127.0.0.1", "localhost"}
    assert config["browser"]["gatherUsageStats"] is False
    assert config["client"]["showErrorDetails"] == "none"


def test_the_wheel_serves_the_themed_dashboard_outside_the_checkout(tmp_path, page):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=browser.ROOT, check=True, capture_output=True)
    site = tmp_path / "site"
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(site)
    assert (
        "weibull-workbench = weibull_core.cli:main"
        in next(site.glob("*/entry_points.txt")).read_text()
    )

    launch = (
        "import sys, weibull_core.cli as cli; assert 'site' in cli.__file__; sys.exit(cli.main())"
    )
    environment = os.environ | {"PYTHONPATH": str(site)}
    with browser.serve([sys.executable, "-c", launch], cwd=tmp_path, env=environment) as address:
        # A link straight to a page is the first thing that this server is asked for.
        page.goto(f"{address}/fit")
        page.get_by_text("26,300").first.wait_for()
        assert page.get_by_test_id("stTopNavLink").filter(has_text="Report").count()
        assert not page.get_by_test_id("stSidebarNav").count()
        text_colour = page.get_by_test_id("stApp").evaluate("app => getComputedStyle(app).color")
        assert text_colour == "rgb(28, 38, 48)"
