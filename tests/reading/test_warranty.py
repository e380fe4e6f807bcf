"""One history of shipments and returns reads the same, however it was kept."""

import datetime
import itertools

import numpy as np
import pytest

import weibull_core as wc
from tests.support import warranty
from tests.support.tables import INF, read, refusal, rows, text, workbook
from weibull_core.data.calendar import Period
from weibull_core.reading.editing import as_table
from weibull_core.reading.findings import Findings
from weibull_core.reading.options import ReadOptions
from weibull_core.reading.reader import interpret

SHIPPED = [1200, 950, 1400, 1100]
BY_AGE = [[4, 9, 0, 12], [0, 7, 6], [5, 3], [2]]
TRUTH = sorted(
    [(age, age + 1, n) for counts in BY_AGE for age, n in enumerate(counts) if n]
    + [(len(counts), INF, n - sum(counts)) for n, counts in zip(SHIPPED, BY_AGE, strict=True)]
)
MONTHS = [datetime.date(2023 + month // 12, month % 12 + 1, 1) for month in range(10, 15)]
SPELLINGS = ["%Y-%m", "%b-%y", "%B %Y", "%b", "%m/%Y", "%Y%m", "%Y-%m-%d", "%d/%m/%Y", "%m/%d/%y"]
SMALL = "Month,Shipped,2024-02,2024-03,2024-04|2024-01,100,3,3,5|2024-02,140,,2,4|2024-03,150,,,4"


def kept(
    spell, across="calendar", blank="", turned=False, totals=False, names=("Month", "Shipped")
):
    if across == "calendar":
        periods = [spell(month) for month in MONTHS[1:]]
        body = [[blank] * row + counts for row, counts in enumerate(BY_AGE)]
    else:
        periods = [across.format(age) for age in (1, 2, 3, 4)]
        body = [counts + [blank] * row for row, counts in enumerate(BY_AGE)]
    table = [[*names, *periods]]
    table += [[spell(m), n, *cells] for m, n, cells in zip(MONTHS, SHIPPED, body, strict=False)]
    if totals:
        sums = [sum(cell for cell in cells if cell != blank) for cells in zip(*body, strict=True)]
        table.append(["Total", sum(SHIPPED), *sums])
        ends = ["Total", *map(sum, BY_AGE), sum(sums)]
        table = [[*row, end] for row, end in zip(table, ends, strict=True)]
    return [list(row) for row in zip(*table, strict=True)] if turned else table


def csv(table):
    return "\n".join(",".join(map(str, row)) for row in table).encode()


@pytest.mark.parametrize("spelling", SPELLINGS)
@pytest.mark.parametrize("turned", [False, True])
@pytest.mark.parametrize("across", ["calendar", "{}", "Month {}"])
def test_any_spelling_either_way_round(spelling, turned, across):
    data = wc.read(csv(kept(lambda month: month.strftime(spelling), across, turned=turned)))
    assert (rows(data), data.unit) == (TRUTH, "months")
    assert data.in_service[0] == ("0001-12" if spelling == "%b" else "2023-12")


@pytest.mark.parametrize(
    ("across", "blank", "turned", "totals"),
    list(itertools.product(["calendar", "{} MIS", "{}"], ["-", 0], [False, True], [False, True])),
)
def test_totals_and_fillers(across, blank, turned, totals):
    table = kept(lambda month: f"{month:%b %Y}", across, blank, turned, totals)
    assert rows(wc.read(csv(table))) == TRUTH


@pytest.mark.parametrize(
    "names", [("", "Qty"), ("Lot", "Units"), ("Ship date", "Sales"), ("", "Sold"), ("Built", "N")]
)
@pytest.mark.parametrize("across", ["calendar", "{}"])
@pytest.mark.parametrize("turned", [False, True])
def test_workbooks_with_dates_and_a_title(names, across, turned):
    table = kept(lambda month: month, across, None, turned, names=names)
    assert rows(wc.read(workbook("xlsx", Returns=[["Pump returns"], [], *table]))) == TRUTH


@pytest.mark.parametrize("across", ["calendar", "Month {}"])
@pytest.mark.parametrize("blank", ["", 0])
@pytest.mark.parametrize("newest_first", [False, True])
def test_lots_without_dates(across, blank, newest_first):
    head, *body = kept(lambda month: f"{month:%Y-%m}", across, blank, names=("Lot", "Shipped"))
    body = [[lot, *row[1:]] for lot, row in zip("ABCD", body, strict=True)]
    data = wc.read(csv([head, *(body[::-1] if newest_first else body)]))
    assert (rows(data), set(data.batch)) == (TRUTH, set("ABCD"))


@pytest.mark.parametrize("label", ["Total", "Grand total", "All", ""])
@pytest.mark.parametrize("on_top", [False, True])
@pytest.mark.parametrize("lots", [False, True])
def test_a_total_is_never_one_more_shipment(label, on_top, lots):
    head, *body, total = kept(lambda month: f"{month:%b %Y}", totals=True)
    body = [
        [lot if lots else row[0], *row[1:], "1.2%"] for lot, row in zip("ABCD", body, strict=True)
    ]
    total = [[label, *total[1:], "1.0%"]]
    assert (
        rows(wc.read(csv([[*head, "Rate"], *(total + body if on_top else body + total)]))) == TRUTH
    )


def test_a_row_for_each_shipment_and_month():
    table = [["Ship month", "Return month", "Shipped", "Returns"]] + [
        [f"{MONTHS[row]:%Y-%m}", f"{MONTHS[row + age + 1]:%Y-%m}", SHIPPED[row], count]
        for row, counts in enumerate(BY_AGE)
        for age, count in enumerate(counts)
        if count
    ]
    assert rows(wc.read(csv(table))) == TRUTH


@pytest.mark.parametrize(
    ("labels", "unit"),
    [
        ("2023 Q4,Q1 2024,2024-Q2", "quarters"),
        ("2023-10-01,2024-01-01,2024-04-01", "quarters"),
        ("2020-W52,2020-W53,2021-W01", "weeks"),
        ("2024-03-04,2024-03-11,2024-03-18", "weeks"),
        ("2021,2022,2023", "years"),
        ("Okt 23,Nov 23,Dez 23", "months"),
    ],
)
def test_other_periods(labels, unit):
    one, two, three = labels.split(",")
    data = wc.read(text(f"Period,Shipped,{two},{three}|{one},500,2,5|{two},600,,3"))
    assert data.unit == unit
    assert rows(data) == [(0, 1, 2), (0, 1, 3), (1, 2, 5), (1, INF, 597), (2, INF, 493)]


def test_the_other_convention_moves_only_the_returns():
    moved = sorted((up if up < INF else low, up, n) for low, up, n in read(SMALL))
    assert read(SMALL, returns_at="end") == moved


def test_returns_in_the_month_of_shipment():
    table = "Month,Shipped,2024-01,2024-02|2024-01,100,1,3|2024-02,140,,2"
    assert read(table) == [(0, 1, 1), (0, 1, 2), (1, 2, 3), (1, INF, 138), (2, INF, 96)]


def test_months_and_shipments_still_to_come():
    ahead = SMALL.replace("2024-04|", "2024-04,2024-05|") + "|2024-04,90|2024-05,80"
    assert read(ahead) == sorted([*read(SMALL), (0, INF, 90)])
    zeros = SMALL.replace("2024-04|", "2024-04,2024-05|").replace("|2024-0", ",0|2024-0") + ",0"
    assert read(zeros.replace("2024-05,0", "2024-05")) == read(SMALL)


def test_shipments_older_than_the_first_column_enter_late():
    data = wc.read(text("Month,Shipped,2024-04,2024-05|2024-01,100,5,6|2024-03,150,4,2"))
    assert data.entry.tolist() == [2, 2, 2, 0, 0, 0]
    assert data.lower.tolist() == [2, 3, 4, 0, 1, 2]


@pytest.mark.parametrize("filler", [np.nan, 0])
def test_survivors_run_only_to_the_end_of_the_warranty(filler):
    shipped = [2000] * 10
    by_age = warranty.returns_by_age(np.random.default_rng(0), shipped, 10, 100, 1.2)
    data = wc.read(warranty.frame(shipped, by_age, warranty=6).fillna(filler))
    assert data.lower[data.is_running].tolist() == [6, 6, 6, 6, 6, 5, 4, 3, 2, 1]
    assert wc.read(warranty.frame(shipped, by_age), warranty=6).digest == data.digest


def test_returns_that_die_away_are_not_taken_for_the_end_of_a_warranty():
    table = warranty.frame([1000] * 12, [[40, 12, 4, 1] + [0] * 8] * 12)
    (question,) = wc.examine(table).questions
    ended, going_on = (wc.read(table, **choice.settings) for choice in question.choices)
    assert (ended.last_time, going_on.last_time) == (4, 12)


def test_running_totals_are_asked_about():
    shipped = [500] * 10
    by_age = warranty.returns_by_age(np.random.default_rng(0), shipped, 10, 150, 1.1)
    totals = warranty.frame(shipped, by_age.cumsum(axis=1))
    assert [each.option for each in wc.examine(totals).questions] == ["returns_are"]
    own = wc.read(warranty.frame(shipped, by_age))
    assert wc.read(totals, returns_are="cumulative").digest == own.digest


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("140,,2,4", "140,,2,4000"),
        ("140,,2,4", "5,,2,4"),
        ("140,,2,4", ",,2,4"),
        ("140,,2,4", "140,,2.5,4"),
        ("140,,2,4", "140,,-2,4"),
        ("140,,2,4", "140,,two,4"),
        ("|2024-02,", "|2024-03x7,"),
        ("|2024-02,", "|2024-06,"),
    ],
)
def test_a_wrong_row_is_named_and_can_be_left_out(right, wrong):
    table = SMALL.replace(right, wrong)
    assert [list(each.rows) for each in wc.examine(text(table)).problems] == [[3]]
    assert wc.read(text(table), skip_bad_rows=True).units == 250


def test_refusals_name_the_place():
    assert '"2023-02"' in refusal("Age,2023-01,2023-02|Shipped,300,5|1,2,9|2,5,")
    assert '"2024-05"' in refusal(SMALL.replace("2024-04|", "2024-05|"))
    assert wc.examine(text("Month,Shipped,Returned|1,500,0|2,650,3|3,700,8")).data is None


def test_products_are_groups():
    table = "Product,Month,Shipped,2024-02,2024-03|A,2024-01,100,1,2|A,2024-02,90,,1"
    data = wc.read(text(table + "|B,2024-01,200,5,7|B,2024-02,210,,6"))
    assert {name: part.failures for name, part in data.by_group().items()} == {"A": 4, "B": 18}


DATED = "Serial,In service,Failed on|a,16/01/2023,02/11/2023|b,20/02/2023,|c,06/03/2023,17/06/2024"


def test_in_service_dates_are_kept():
    data = wc.read(text(DATED), cutoff="2024-12-31")
    assert data.in_service.tolist() == ["2023-01-16", "2023-02-20", "2023-03-06"]


@pytest.mark.parametrize(
    ("table", "options"),
    [
        (SMALL, {}),
        (SMALL, {"returns_at": "end", "warranty": 2}),
        ("Lot,Shipped,Month 1,Month 2|A,500,1,4|B,700,2,3|C,650,2,", {}),
        ("Month,Shipped,Dec,Jan|Nov,500,1,4|Dec,700,,3", {}),
        ("Month,Shipped,2024-04,2024-05|2024-01,100,5,6|2024-03,150,4,2|2024-05,70,,", {}),
        (DATED, {"cutoff": "2024-12-31"}),
    ],
)
def test_data_without_their_file_read_back_with_their_calendar(table, options):
    data = wc.read(text(table), **options)
    again, settings = as_table(data)
    read_back = interpret(again, ReadOptions.of(settings), Findings()).require()
    assert read_back.to_frame().equals(data.to_frame())
    assert read_back.unit == data.unit


@pytest.mark.parametrize(
    "written", ["2024-02-29", "2020-W53", "2024-12", "2024-Q4", "2024", "period 7"]
)
def test_a_period_keeps_its_text(written):
    assert Period.of(written).text == written
    with pytest.raises(wc.DataError):
        wc.LifeData([1, 2], in_service=[written, "soon"])


@pytest.mark.parametrize("turned", [False, True])
@pytest.mark.parametrize("across", ["calendar", "{}", "Quarter {}"])
@pytest.mark.parametrize("spelling", ["%Y-%m", "%b-%y", "%Y-%m-%d", "%YQ{}"])
def test_quarters_may_go_by_a_month_or_a_date(spelling, across, turned):
    def spell(month):
        year, quarter = divmod(MONTHS.index(month) + 2, 4)
        return datetime.date(2022 + year, 3 * quarter + 3, 1).strftime(spelling).format(quarter + 1)

    data = wc.read(csv(kept(spell, across, turned=turned, names=("Quarter", "Shipped"))))
    assert (sorted(rows(data)), data.unit) == (TRUTH, "quarters")


@pytest.mark.parametrize("spelling", ["%Y-%m-%d", "%m/%d/%Y", "%b-%y"])
def test_a_month_without_shipments_may_be_skipped_across_the_top(spelling):
    names = [MONTHS[place].strftime(spelling) for place in (0, 1, 3)]
    table = [["Month", *names], ["Shipped", 900, 800, 700], ["Month 1", 4, 1, 2]]
    table += [["Month 2", 9, 7, ""], ["Month 3", 3, 6, ""], ["Month 4", 12, "", ""]]
    data = wc.read(csv(table))
    assert data.lower[data.is_running].tolist() == [4, 3, 1]


def test_a_triangle_of_numbers_is_no_list_of_times():
    table = [["Month", "Shipped", *range(1, 13)]]
    for row in range(6):
        returns = [11 + row * age % 7 for age in range(12 - row)]
        table.append([f"2023-0{row + 1}-01", 900, *returns, *[""] * row])
    assert wc.read(csv(table)).units == 5400


@pytest.mark.parametrize("future", ["", "0"])
def test_shipments_are_not_taken_as_one_shorter_period_apart(future):
    table = [["Quarter", "Shipped", *(f"Month {age}" for age in range(1, 10))]]
    for row in range(3):
        returns = [2 + age % 2 for age in range(9 - 3 * row)]
        table.append([f"2024 Q{row + 1}", 900, *returns, *[future] * (3 * row)])
    reading = wc.examine(csv(table))
    if future:
        assert "Leave blank the months" in reading.refusal
    else:
        assert reading.data.lower[reading.data.is_running].tolist() == [9, 6, 3]
