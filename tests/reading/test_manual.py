"""docs/reading.md says what the reader does."""

import re
from pathlib import Path

import pytest

import weibull_core as wc
from weibull_core.reading.options import HELP, LAYOUTS

MANUAL = (Path(__file__).parents[2] / "docs" / "reading.md").read_text(encoding="utf-8")
EXAMPLE = r"```text\n([^`]*)```\n(?:With `(.*?)`, r|R)eads as (\d+) units, (\d+) failed"
CASES = [
    (layout, *example)
    for layout, section in re.findall(r"^### [^\n]*`(\w+)`\n(.*?)(?=^##)", MANUAL, re.M | re.S)
    for example in re.findall(EXAMPLE, section)
]


@pytest.mark.parametrize(("layout", "table", "options", "units", "failures"), CASES)
def test_each_example_reads_as_it_says(layout, table, options, units, failures):
    given = {name: value.strip('"') for name, value in re.findall(r"(\w+)=([^,]+)", options)}
    reading = wc.examine(table.encode(), **given)
    data = reading.require()
    assert (reading.layout, data.units, data.failures) == (layout, int(units), int(failures))


def test_every_layout_and_option_is_there():
    assert {case[0] for case in CASES} == set(LAYOUTS)
    (options,) = re.findall(r"^\| For \| Options \|$(.*?)^##", MANUAL, re.M | re.S)
    assert sorted(re.findall(r"`(\w+)`", options)) == sorted(HELP)
