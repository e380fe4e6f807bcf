"""The command under other code pages, and among other people's settings."""

import io
import json
import os
import subprocess
import sys
import tomllib

import pytest

from tests.support.browser import ROOT
from weibull_core.cli import main
from weibull_core.commands.code_pages import Spelling
from weibull_core.reading import limits

TABLE = "hours,lot\n5,Сталь\n7,Сталь\n9,Сталь\n4,é\n8,é\n11,é\n".encode()
COMMANDS = [
    ["fit", "FILE"],
    ["fit", "FILE", "--by", "lot"],
    ["fit", "FILE", "--json"],
    ["fit", "FILE", "--time", "η"],
    ["study", "--true", "scale=9", "shape=2", "--n", "5", "--replicates", "20"],
]


@pytest.mark.slow
@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "cp932", "ascii"])
@pytest.mark.parametrize("command", COMMANDS, ids=" ".join)
def test_output_under_any_code_page(tmp_path, monkeypatch, capsys, encoding, command):
    (path := tmp_path / "lots.csv").write_bytes(TABLE)
    arguments = [str(path) if word == "FILE" else word for word in command]
    status, in_utf8 = main(arguments), "".join(capsys.readouterr())
    stream = io.TextIOWrapper(io.BytesIO(), encoding, write_through=True)
    monkeypatch.setattr(sys, "stdout", stream)
    monkeypatch.setattr(sys, "stderr", stream)
    assert main(arguments) == status
    printed = stream.buffer.getvalue().decode(encoding).split()
    assert {word for word in in_utf8.split() if word.isascii()} <= set(printed)


@pytest.mark.parametrize(
    ("encoding", "text", "spelt"),
    [
        ("cp1252", "η = 2 × 10²⁴, −λ, Δ é", "eta = 2 × 10^24, -lambda, Delta é"),
        ("ascii", "2 × 10⁻³ ± ½, b₁ ≥ ∞ é ж", r"2 x 10^-3 +/- 1/2, b1 >= inf e \u0436"),
        ("utf-8", "η 10⁻³ \udce9", r"η 10⁻³ \udce9"),
    ],
)
def test_what_an_encoding_lacks_is_spelt_out(encoding, text, spelt):
    stream = io.TextIOWrapper(io.BytesIO(), encoding, write_through=True)
    Spelling(stream).write(text)
    assert stream.buffer.getvalue().decode(encoding) == spelt


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="Other systems keep names as Unicode.")
def test_latin_1_names_and_titles_reach_every_report(tmp_path, capsys):
    name, title = os.fsdecode(b"dur\xe9e"), os.fsdecode(b"Pr\xfcfung")
    (path := tmp_path / f"{name}.csv").write_bytes(TABLE)
    reports = [tmp_path / f"{name}.{kind}" for kind in ("json", "html", "xlsx", "pdf")]
    flags = [f"--report={report}" for report in reports]
    assert main(["fit", str(path), "--title", title, "--notes", title, *flags]) == 0
    assert capsys.readouterr().out.startswith("durée.csv")
    assert all(report.stat().st_size for report in reports)
    assert all(word in reports[1].read_text("utf-8") for word in ("durée.csv", "Prüfung"))


PRINT_THE_SETTINGS = """
import json, sys
from streamlit import config
from streamlit.web import bootstrap
from weibull_core.cli import main
names = sys.argv[1:]
bootstrap.run = lambda *_, **__: print(json.dumps({n: config.get_option(n) for n in names}))
main(["--server.headless", "true"])
"""
LOOSE = """
global.developmentMode = true
browser.serverAddress = "elsewhere.example"
[server]
address = "0.0.0.0"
maxUploadSize = 9000
enableCORS = false
corsAllowedOrigins = ["https://elsewhere.example"]
enableXsrfProtection = false
xsrfCookieSameSite = "none"
cookieSecret = "known"
"""


@pytest.mark.slow
def test_settings_in_the_working_directory_cannot_loosen_the_server(tmp_path):
    """Streamlit settles its options as usual, and then prints them in place of serving."""
    (tmp_path / ".streamlit").mkdir()
    (tmp_path / ".streamlit" / "config.toml").write_text(f"{LOOSE}port = 8765")
    parts = tomllib.loads(LOOSE).items()
    loose = {f"{part}.{name}": value for part, each in parts for name, value in each.items()}
    command = [sys.executable, "-c", PRINT_THE_SETTINGS, *loose, "server.port"]
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    used = json.loads(subprocess.check_output(command, cwd=tmp_path, env=environment))
    assert used["server.port"] == 8765
    assert [name for name, value in loose.items() if used[name] == value] == []
    assert used["server.maxUploadSize"] * 2**20 == limits.MOST_BYTES
