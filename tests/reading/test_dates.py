import datetime

import pytest

import weibull_core as wc
from tests.support.tables import INF, read, refusal, rows, text, workbook

DAYS = [datetime.date(2020, 1, 13), datetime.date(2020, 3, 1), datetime.date(2020, 12, 2)]
WANTED = [(29, INF, 1), (48, 48, 1)]


def table(spell):
    start, failed, later = map(spell, DAYS)
    return f"Serial;In service;Failed|a;{start};{failed}|b;{later};"


@pytest.mark.parametrize(
    "spelling",
    [
        "%Y-%m-%d",
        "%Y/%m/%d",
        "%d/%m/%Y",
        "%m/%d/%y",
        "%d.%m.%Y",
        "%d %B %Y",
        "%d-%b-%y",
        "%b %d, %Y",
        "%Y-%m-%dT00:00:00Z",
        "%m/%d/%Y 12:00 AM",
    ],
)
def test_every_spelling_gives_the_same_ages(spelling):
    assert read(table(lambda day: day.strftime(spelling)), cutoff="2020-12-31") == WANTED


def test_dates_as_numbers_and_as_workbook_cells():
    serial = table(lambda day: (day - datetime.date(1899, 12, 30)).days)
    assert read(serial, cutoff=datetime.date(2020, 12, 31)) == WANTED
    book = workbook("xlsx", Data=[["Installed", "Failed"], DAYS[:2], DAYS[2:]])
    assert rows(wc.read(book, cutoff="2020-12-31")) == WANTED


def test_day_and_month_that_could_be_swapped_are_asked():
    swappable = "Install date,Failure date|01/02/2020,01/03/2020"
    assert "date_order='dmy' (1 February 2020)" in refusal(swappable)
    assert read(swappable, date_order="dmy") == [(29, 29, 1)]
    assert read(swappable, date_order="mdy") == [(1, 1, 1)]


def test_blanks_need_a_clear_cutoff():
    assert "cutoff" in refusal(table(str))
    assert "not a clear date" in refusal(table(str), cutoff="01/02/2021")
    assert "after the cut-off" in refusal(table(str), cutoff="2020-06-01")


def test_removal_dates_and_status():
    removed = "Installed,Failed,Removed on|2020-01-13,2020-03-01,|2020-12-02,,2020-12-31"
    stated = "Start date,End date,State|2020-01-13,2020-03-01,F|2020-12-02,2020-12-31,S"
    assert read(removed) == read(stated) == WANTED


def test_times_of_day_zones_and_units():
    clock = "Installed,Failed|2020-01-01 06:00+02:00,2020-01-02 10:00Z"
    assert wc.read(text(clock), unit="hours").lower == pytest.approx([30])
    assert "cannot be in" in refusal(clock, unit="cycles")


@pytest.mark.parametrize("bad", ["2020-02-30", "soon", "2019-01-01"])
def test_bad_dates_name_their_rows(bad):
    good = "2020-01-01,2020-05-05"
    assert f'Row 3 ("{bad}")' in refusal(f"Installed,Failed|{good}|2020-01-01,{bad}|{good}")


def test_a_cut_off_that_is_too_early_names_its_option_and_the_latest_date():
    table = b"installed,failed\n2024-01-05,2025-03-01\n2024-02-05,\n2025-04-02,\n"
    assert "2 April 2025" in wc.examine(table).questions[0].text
    problems = wc.examine(table, cutoff="2024-12-31").problems
    assert [problem.options for problem in problems] == [("cutoff",)] * 2
    assert "2 April 2025" in problems[0].text
