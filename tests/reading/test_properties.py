"""Any supported form reads back the same, and anything else gives data or a DataError."""

import contextlib
import csv
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import weibull_core as wc
from tests.support.tables import INF, rows, workbook
from weibull_core.reading.examples import EXAMPLES
from weibull_core.reading.options import LAYOUTS, ROLES, SCHEMES, SEPARATORS
from weibull_core.reading.templates import TEMPLATES

LABELS = ["**a**", "<b>x</b>", "$5", "=1+1", "NA", "Größe 2", 'say "hi"', "a,b;c"]
UNITS = st.lists(
    st.tuples(
        st.integers(1, 10**7).map(lambda hundredths: hundredths / 100),
        st.booleans(),
        st.integers(1, 10**9),
        st.sampled_from(LABELS),
    ),
    min_size=2,
    max_size=12,
)
STATUS = [("State", "Failed", "Not failed"), ("status", "F", "S"), ("censored", 0, 1)]


@st.composite
def tables(draw):
    """Some units, and the cells of one layout that holds them."""
    units = draw(UNITS)
    name, failed, running = draw(st.sampled_from(STATUS))
    if draw(st.booleans()):
        table = [["Hours", name, "Qty", "Group"]]
        table += [[t, failed if dead else running, n, label] for t, dead, n, label in units]
    else:
        table = [["Start", "End", "Frequency", "Group"]]
        table += [[t, t if dead else "", n, label] for t, dead, n, label in units]
    order = draw(st.permutations(range(4)))
    table = [[row[index] for index in order] for row in table]
    if draw(st.booleans()):
        table.insert(draw(st.integers(2, len(table))), [])
    return units, draw(st.sampled_from([[], [["Rig 3, May 2024"], []]])) + table


def same(data, units):
    assert rows(data) == sorted((t, t if dead else INF, n) for t, dead, n, _ in units)
    assert data.group.tolist() == [label for *_, label in units]


@pytest.mark.slow
@settings(max_examples=100)
@given(
    tables(),
    st.sampled_from(",;\t|"),
    st.sampled_from([",.", ".,", " ,", "'.", "_.", "_,"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
)
def test_text_reads_back(drawn, separator, marks, line_end, encoding, quoting):
    units, table = drawn
    spell = str.maketrans({",": marks[0].strip("_"), ".": marks[1]})
    file = io.StringIO()
    csv.writer(file, delimiter=separator, lineterminator=line_end, quoting=quoting).writerows(
        [f"{cell:,.2f}".translate(spell) if isinstance(cell, float) else cell for cell in row]
        for row in table
    )
    same(wc.read(file.getvalue().encode(encoding)), units)


@settings(max_examples=20)
@given(tables(), st.sampled_from(["xlsx", "xls", "ods"]))
def test_workbooks_read_back(drawn, kind):
    units, table = drawn
    # A writer would take this label for a formula.
    units = [(*unit[:3], unit[3].lstrip("=")) for unit in units]
    table = [[cell.lstrip("=") if isinstance(cell, str) else cell for cell in row] for row in table]
    same(wc.read(workbook(kind, Data=table)), units)


def data_or_a_message(content, **options):
    with contextlib.suppress(wc.DataError):
        assert wc.read(content, **options).units > 0


@settings(max_examples=200)
@given(
    st.sampled_from([b"", b"\xff\xfe", b"PK\x03\x04", b"\xd0\xcf\x11\xe0"]), st.binary(max_size=200)
)
def test_arbitrary_bytes(start, content):
    data_or_a_message(start + content)


PIECES = [
    *["hours", "status", "count", "lower", "upper", "failures", "suspended", "inspection", "entry"],
    *["install date", "failure date", "position", "group", "Total", "F", "S", "Left", "x", "é"],
    *["0", "1", "2", "7", "1.5", "1,234", "-1", "1e308", "9" * 30, "5+", "<3", "*", "inf", "²"],
    *["2020-01-02", "1/2/20", "---", '"', "# ", "3 h", *",,,,;\t   \n\n\n\n\n"],
]
OPTIONS = st.dictionaries(
    st.sampled_from(ROLES), st.sampled_from(["", 1, 2, 3]), max_size=1
).flatmap(
    lambda roles: st.fixed_dictionaries(
        {name: st.just(value) for name, value in roles.items()},
        optional={
            "layout": st.sampled_from(list(LAYOUTS)),
            "scheme": st.sampled_from(list(SCHEMES)),
            "separator": st.sampled_from(list(SEPARATORS)),
            "header_row": st.integers(0, 3),
            "n": st.integers(0, 200),
            "end": st.sampled_from([0.5, 1e4]),
            "skip_bad_rows": st.just(True),
        },
    )
)
FILES = [each.content[:300] for each in (*EXAMPLES.values(), *TEMPLATES.values())]


@pytest.mark.slow
@settings(max_examples=200)
@given(st.lists(st.sampled_from(PIECES), max_size=40), st.just({}) | OPTIONS)
def test_arbitrary_tables(pieces, options):
    data_or_a_message("".join(pieces).encode(), **options)


@pytest.mark.slow
@settings(max_examples=200)
@given(
    st.sampled_from(FILES), st.integers(0, 150), st.integers(0, 9), st.sampled_from(PIECES), OPTIONS
)
def test_damaged_files_under_any_options(content, at, length, piece, options):
    data_or_a_message(content[:at] + piece.encode() + content[at + length :], **options)
