"""Merged cells, clock times, hidden rows and formulas, in each kind of workbook."""

import datetime
import io

import pytest
import xlsxwriter

import weibull_core as wc
from tests.support.tables import INF, refusal, rows
from tests.support.workbooks import KINDS, Clock, sheet
from weibull_core.reading.workbooks.values import Shown, shown_by

each_kind = pytest.mark.parametrize("kind", KINDS)


def noted(book, **options):
    """The text of each coded note, by its code."""
    notes = wc.examine(book, **options).assumptions
    return {note.code: note for note in notes if hasattr(note, "code")}


def day(number):
    return datetime.date(2024, 1, number)


@each_kind
def test_a_merged_date_holds_for_all_its_rows(kind):
    table = [["In service", "Failed"], [day(1), day(21)], [day(2)], [day(3)], [day(4)]]
    book = sheet(kind, table, merges=[(1, 1, 3, 1)])
    read = rows(wc.read(book, cutoff="2024-01-31"))
    assert read == [(18, 18, 1), (19, 19, 1), (20, 20, 1), (27, INF, 1)]
    assert "B2:B4" in noted(book, cutoff="2024-01-31")["merged_cells"]


@each_kind
def test_merged_statuses_and_groups(kind):
    table = [["Lot", "Hours", "State"], ["A", 5, "F"], [None, 6], ["B", 7, "S"], [None, 8]]
    data = wc.read(sheet(kind, table, [(row, at, 2, 1) for row in (1, 3) for at in (0, 2)]))
    assert (data.upper.tolist(), data.group.tolist()) == ([5, 6, INF, INF], list("AABB"))


@each_kind
def test_one_time_merged_over_both_bounds_is_exact(kind):
    table = [["Pump trial"], ["Lower", "Upper"], [1, 2], [3], [4], [5, 6]]
    book = sheet(kind, table, merges=[(0, 0, 1, 2), (3, 0, 1, 2)])
    assert rows(wc.read(book)) == [(1, 2, 1), (3, 3, 1), (4, INF, 1), (5, 6, 1)]


@each_kind
def test_merges_that_only_make_cells_larger_add_no_units_or_columns(kind):
    table = [["Hours", None, "State"], [], [5, None, "F"], [], [6, None, "S"], [], [7, None, "F"]]
    merges = [(row, at, 2, 2) for row in (0, 2, 4, 6) for at in (0, 2)]
    book = sheet(kind, table, merges)
    assert rows(wc.read(book)) == [(5, 5, 1), (6, INF, 1), (7, 7, 1)]
    assert "merged_cells" not in noted(book)


@each_kind
def test_names_in_two_rows_and_a_merged_total(kind):
    table = [["Count", "Interval"], [None, "Lower", "Upper"], [2, 1, 2], [3, 4, 6]]
    assert rows(wc.read(sheet(kind, table, [(0, 0, 2, 1), (0, 1, 1, 2)]))) == [(1, 2, 2), (4, 6, 3)]
    table = [
        ["State", "Time", "Count"],
        [None, "(h)"],
        ["F", 5, 2],
        ["S", 6, 3],
        ["Total", None, 5],
    ]
    data = wc.read(sheet(kind, table, [(0, 0, 2, 1), (0, 2, 2, 1), (4, 0, 1, 2)]))
    assert (rows(data), data.unit) == ([(5, 5, 2), (6, INF, 3)], "h")


@each_kind
@pytest.mark.parametrize("shown", ["h:mm", "hh:mm:ss", "[h]:mm", "mm:ss.0", 'h "h" mm "min"'])
@pytest.mark.parametrize("last", [20.25, 24, 1500.5])
def test_clock_times_are_durations(kind, shown, last):
    hours = [0.125, 5.5, 12, last]
    data = wc.read(sheet(kind, [["Time", "State"], *([Clock(h, shown), "F"] for h in hours)]))
    assert (data.lower.tolist(), data.unit) == (hours, "hours")


@each_kind
@pytest.mark.parametrize("names", [("Lower", "Upper"), ("Start", "End")])
def test_clock_times_as_bounds(kind, names):
    book = sheet(kind, [names, [Clock(0), Clock(1.5)], [Clock(1.5), Clock(4)], [Clock(4)]])
    assert rows(wc.read(book)) == [(0, 1.5, 1), (1.5, 4, 1), (4, INF, 1)]
    assert "clock_durations" in noted(book)


@each_kind
def test_times_of_day_are_not_lives(kind):
    log = [["Date", "Time", "Age"], *([day(n), Clock(8 + n), 100 * n] for n in (1, 2, 3))]
    assert wc.read(sheet(kind, log)).lower.tolist() == [100, 200, 300]
    assert "times_of_day" in noted(sheet(kind, log))
    shifts = [["Start", "End"], *([Clock(8), Clock(9 + n)] for n in (1, 2, 3))]
    assert "times of day" in refusal(sheet(kind, shifts))
    mornings = [["Time"], *([Clock(n, "h:mm AM/PM")] for n in (8, 9, 10))]
    assert "times of day" in refusal(sheet(kind, mornings))
    runs = [["Date", "Run time"], *([day(n), Clock(n)] for n in (1, 2, 3))]
    assert wc.read(sheet(kind, runs)).lower.tolist() == [1, 2, 3]


@pytest.mark.parametrize(
    ("shown", "codes"),
    [
        (Shown.NUMBER, ["General", "0.00E+00", '0 "days"', r"0\h", "[Red]0.0", "@", 'General" h"']),
        (Shown.DATE, ["d/m/yy h:mm", "mmm", "[$-409]mmmm yyyy;@", "YYYY-MM-DD hh:mm:ss.000"]),
        (Shown.ELAPSED, ["[h]:mm", "[mm]:ss", "[Blue][hh]:mm:ss", "mm:ss.00"]),
        (Shown.CLOCK, ["h:mm;@", "[$-407]hh:mm:ss", r"h\hmm"]),
        (Shown.AM_PM, ["h:mm AM/PM", "[$-F400]h:mm:ss\\ AM/PM", "h a/p"]),
    ],
)
def test_what_each_format_shows(shown, codes):
    assert {shown_by(code) for code in codes} == {shown}


@each_kind
def test_hidden_rows_are_read_and_named(kind):
    table = [["Title"], ["Hours", "State"], [5, "F"], [6, "F"], [], [7, "S"], [8, "F"]]
    book = sheet(kind, table, hidden=[0, 3, 4, 5])
    assert len(wc.read(book)) == 4
    assert noted(book)["hidden_rows"].startswith("Rows 4 and 6 ")
    assert "hidden_rows" not in noted(sheet(kind, table, hidden=[0, 4]))


@each_kind
@pytest.mark.parametrize(
    "table",
    [
        [["Start", "End"], [1, 2], [3, "=A3+1"], [4, 5], [5, 7]],
        [["Hours", "State"], [1, "F"], [3, "=B2"], [4, "S"]],
        [["Hours", "Count"], [1, 2], [3, "=B2"], [4, 5]],
    ],
)
def test_a_formula_without_a_result_stops_the_reading(kind, table):
    reading = wc.examine(sheet(kind, table))
    assert reading.data is None
    assert " B3. " in noted(sheet(kind, table))["formula_without_result"]


@each_kind
@pytest.mark.parametrize("name", ["End", "Failed", "Qty", "Life", "x7"])
def test_a_column_of_formulas_without_results_is_not_passed_over(kind, name):
    table = [["Start", name], *([row, f"=A{row}*2"] for row in (2, 3, 4))]
    assert "B2, B3 and B4" in refusal(sheet(kind, table))


@each_kind
def test_formulas_beside_the_data_are_only_noted(kind):
    book = sheet(kind, [["ID", "Hours", "Remark"], *(["=ROW()", n, "=1+1"] for n in (5, 6, 7))])
    assert wc.read(book).lower.tolist() == [5, 6, 7]
    assert "formula_without_result" in noted(book)


def with_results(*results):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        page = book.add_worksheet()
        page.write_row(0, 0, ["Hours", "Failed"])
        for row, result in enumerate(results, 1):
            page.write(row, 0, 10 * row)
            page.write_formula(row, 1, f"=IF(A{row + 1}<25,1,0)", None, result)
    return file.getvalue()


def test_zeros_in_the_place_of_results_are_not_survivors():
    assert "B2, B3 and B4" in refusal(with_results(0, 0, 0))
    assert wc.read(with_results(0, 1, 0)).upper.tolist() == [INF, 20, INF]
