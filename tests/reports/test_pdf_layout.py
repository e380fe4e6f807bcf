"""What must be read together is on one page of the PDF, and inside its margins."""

import io
import re
from collections import Counter
from itertools import pairwise

import pypdf
import pytest

from tests.support.reports import chart, long_table, report_of
from weibull_core.reports import pdf
from weibull_core.reports.blocks import Code, Formula, Lead, Notice, Table, Text

PLOT = chart()
RIGHT_MARGIN = (210 - 19) / 25.4 * 72


def read(report):
    return pypdf.PdfReader(io.BytesIO(pdf.write(report))).pages


def texts(report):
    return [page.extract_text() for page in read(report)]


def at_every_depth(blocks, step):
    """The pages of a report that has the blocks after more and more lines of filler."""
    fillers = ([Text("filler\n" * lines, small=True)] for lines in range(1, 64, step))
    sections = [part for filler in fillers for part in (filler, blocks)]
    return texts(report_of(sections=sections))[1:]


@pytest.mark.slow
@pytest.mark.parametrize(("title", "lines"), [(1, 0), (1, 6), (20, 8), (50, 3), (50, 60)])
@pytest.mark.parametrize("warnings", [0, 3, 5])
def test_the_first_page_keeps_the_plot_and_the_estimates(title, lines, warnings):
    notices = [Notice("A warning that takes two lines. " * 6)] * warnings
    summary = [Lead("Answer"), *notices, PLOT, long_table(5), Text("Last word")]
    first, *rest = texts(report_of(summary, title="Title " * title, notes="A note.\n" * lines))
    assert all(words in first for words in ("Answer", "Across", "row4.", "Last word"))
    assert sorted([first.count("A note."), "".join(rest).count("A note.")]) == [0, lines]
    if lines <= 6 and not warnings:
        assert not rest


def test_the_first_page_says_where_each_section_starts():
    first, *rest = texts(report_of(sections=[[long_table(70)]] * 3))
    listed = re.findall(r"(Part \d)\s(\d)", first)
    assert len(listed) == 3
    assert all(name in rest[int(page) - 2] for name, page in listed)


def test_the_words_that_lead_to_a_chart_are_on_its_page():
    blocks = [Lead("Answer"), Text("Reason"), Formula("x", "x"), Notice("Caution"), PLOT]
    for page in at_every_depth(blocks, step=7):
        headings = len(re.findall(r"Part \d*[13579]\b", page))
        assert {page.count(word) for word in ("Answer", "Reason", "Caution", "Plot")} == {headings}


def test_code_is_not_split_unless_it_is_longer_than_a_page():
    for page in at_every_depth([Text("Run this"), Code("first\n" + "x\n" * 20 + "final")], step=7):
        assert page.count("Run this") == page.count("first") == page.count("final")
    assert "".join(texts(report_of(sections=[[Code("line\n" * 200)]]))).count("line") == 200


@pytest.mark.slow
def test_each_piece_of_a_long_table_has_its_title_and_three_rows():
    for count in range(48, 56):
        for page in texts(report_of(sections=[[long_table(count)]]))[1:]:
            assert "Listing" in page and "Value" in page and page.count("row") >= 3


@pytest.mark.slow
def test_the_last_section_stays_on_one_page():
    record = [long_table(12), Code("x\n" * 12 + "final")]
    for rows in range(15, 45, 6):
        last = texts(report_of(sections=[[Text("filler\n" * rows)], record]))[-1]
        assert "Part 1" in last and "final" in last


def test_no_line_ends_inside_a_number():
    lines = [Text("i " * count + "6.25×10⁻⁵") for count in range(75, 95)]
    assert "".join(texts(report_of(sections=[lines]))).count("6.25×10") == len(lines)


def places(report):
    found = {}

    def note(text, matrix, text_matrix, *_):
        found[text.strip()] = (matrix[4] + text_matrix[4], matrix[5] + text_matrix[5])

    read(report)[-1].extract_text(visitor_text=note)
    return found


@pytest.mark.parametrize("columns", [3, 9, 14, 18])
def test_no_number_in_a_wide_table_wraps_overlaps_or_leaves_the_page(columns):
    row = ("A label of several words " * 3, *[-1234.0] * columns, "z")
    table = Table("", ("Name", *["Relative error"] * columns, "End"), (row,))
    page = read(report_of(sections=[[table]]))[-1]
    starts, sizes = [], []

    def note(operator, operands, matrix, text_matrix):
        if operator == b"Tf":
            sizes.append(float(operands[1]))
        if operator in (b"TJ", b"Tj"):
            starts.append((matrix[4] + text_matrix[4], matrix[5] + text_matrix[5], sizes[-1]))

    assert page.extract_text(visitor_operand_after=note).count("−1,234") == columns
    assert RIGHT_MARGIN - 40 < max(starts)[0] < RIGHT_MARGIN
    level, _ = Counter(y for _, y, _ in starts[::-1]).most_common(1)[0]
    numbers = [(x, size) for x, y, size in starts if y == level][1:-1]
    assert len(numbers) == columns
    # A number is 2.6 times as wide as its type's size, and needs a gap after it.
    assert all(after - x > 3.1 * size for (x, size), (after, _) in pairwise(numbers))


def test_small_tables_stand_in_pairs():
    tables = [Table(name, ("a", "b"), ((1, 2),)) for name in ("Left", "Right", "Below")]
    found = places(report_of(sections=[tables]))
    assert found["Left"][1] == found["Right"][1] > found["Below"][1]
