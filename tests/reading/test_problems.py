import json

import pytest

import weibull_core as wc
from tests.support.tables import INF, read, refusal, text, workbook
from weibull_core import cli
from weibull_core.reading import limits


@pytest.mark.parametrize(
    ("table", "named", "cause"),
    [
        ("hours|5|-3|7", 'Row 3 ("-3")', "negative"),
        ("hours|5|inf|7", 'Row 3 ("inf")', "infinite"),
        ("hours|5|1e999|7", 'Row 3 ("1e999")', "infinite"),
        ("hours|about 5|6|7", 'Row 2 ("about 5")', "not a number"),
        ("n/a|6|7", 'Row 1 ("n/a")', "missing"),
        ("45O|6|7", 'Row 1 ("45O")', "not a number"),
        ("id,hours,state|a,unknown,F|b,6,S|c,7,F", 'Row 2 ("unknown")', "not a number"),
        ("Title||hours,state||5,F|,S", "Row 6 (empty)", "missing"),
        ("hours,state|5 h,F|6 h,F|7 days,F", 'Row 4 ("7 days")', "not a number"),
        ("hours,state|5+,F|6,F", 'Row 2 ("5+")', "contradicts"),
        ("lower,upper|1,2|5,3", 'Row 3 ("3")', "below the lower"),
        ("lower,upper,status|1,2,Interval|5,5,Interval", 'Row 3 ("Interval")', "does not fit"),
        ("hours,count|5,1.5|6,2", 'Row 2 ("1.5")', "whole number"),
        ("hours,count|5,-1|6,2", 'Row 2 ("-1")', "negative"),
        ("hours,count|5,|6,2", "Row 2 (empty)", "missing"),
        ("entry,hours|9,5|1,6", 'Row 2 ("9")', "entry age is after"),
        ("age,inspected,failed|5,3,4|6,9,2", 'Row 2 ("4")', "more units failed"),
        ("Failure time,Censoring time|,9|5,9", 'Row 3 ("9")', "both"),
        ("id,hours,state|a,1,150,F|b,460,S", "Row 2 ", "more cells"),
        ('id,hours|"a,450|b,460|c,470', "Row 2 ", "quotation mark"),
    ],
)
def test_a_bad_value_is_named_by_its_row_in_the_file(table, named, cause):
    message = refusal(table)
    assert named in message
    assert cause in message


def test_problems_come_together_and_go_only_on_request():
    table = "hours,state|5,F|-3,F|abc,S|6,maybe|8,S"
    assert [problem.rows.tolist() for problem in wc.examine(text(table)).problems] == [
        [3],
        [4],
        [5],
    ]
    assert "Row 5 " in refusal(table, skip_rows=[3, 4])
    skipped = wc.examine(text(table), skip_bad_rows=True)
    assert skipped.data.lower.tolist() == [5, 8]
    assert "Rows 3 to 5 are left out, as you chose." in skipped.assumptions


def test_time_zero():
    assert "zero_before" in refusal("hours|0|5")
    assert read("hours|0|5", zero_before=0.5) == [(0, 0.5, 1), (5, 5, 1)]
    assert read("hours|0|5", skip_rows=2) == [(5, 5, 1)]
    assert read("hours|0+|5") == [(0, INF, 1), (5, 5, 1)]


@pytest.mark.parametrize(
    ("content", "says"),
    [
        (b"", "empty"),
        (b"hours,state\n", "no rows"),
        (b"hours,state\nlong,F\n", "No column holds numbers"),
        (b"install date,failure date\n,\n", "no rows"),
        (b"Suspensions\n5\n7\n", "no column holds failures"),
        (b"%PDF-1.7\n1 0 obj", "not a table"),
        (bytes(range(256)), "not a table"),
        (b"PK\x03\x04 cut short", "cannot be opened"),
        ([1, 2], "LifeData"),
    ],
)
def test_what_is_not_life_data(content, says):
    assert says in refusal(content)


@pytest.mark.parametrize(
    ("options", "says"),
    [
        ({"faild": 1}, "failed"),
        ({"time": "days"}, '"hours"'),
        ({"time": "hours", "count": 1}, "both"),
        ({"layout": "wide"}, "two_columns"),
        ({"layout": "dates"}, "in-service"),
        ({"n": 2.5}, "whole number"),
        ({"encoding": "klingon"}, "cp1251"),
        ({"header_row": 99}, "Row 99"),
    ],
)
def test_wrong_options_name_the_right_ones(options, says):
    assert says in refusal("hours,state|5,F|6,S", **options)


def test_a_billion_units_stay_two_rows():
    data = wc.read(text("hours,state,count|5,F,3|6,S,1000000000"))
    assert (len(data), data.units) == (2, 1_000_000_003)


@pytest.mark.parametrize(
    ("limit", "says"),
    [("MOST_BYTES", "larger"), ("MOST_ROWS", "rows"), ("MOST_CELLS", "cells")],
)
def test_limits(monkeypatch, limit, says):
    monkeypatch.setattr(limits, limit, 10)
    assert says in refusal("hours,state|" + "5,F|" * 20)
    assert says in refusal(workbook("xlsx", Data=[[5, "F"]] * 20))


def test_the_unpacked_size_of_a_workbook_is_limited(monkeypatch):
    book = workbook("xlsx", Data=[[5, "F"]] * 500)
    monkeypatch.setattr(limits, "MOST_UNPACKED_BYTES", 2 * len(book))
    assert "unpacks" in refusal(book)


def test_the_command_names_its_own_flags(tmp_path, capsys):
    path = tmp_path / "fans.dat"
    path.write_bytes(text("hours  tag|450  1|460  2|900  1|-5  1|1200  2"))
    assert cli.main(["fit", str(path)]) == 1
    assert "--failed 1 " in capsys.readouterr().err
    assert cli.main(["fit", str(path), "--failed", "1"]) == 1
    assert "--skip-bad-rows" in capsys.readouterr().err
    assert cli.main(["fit", str(path), "--failed", "1", "--skip-bad-rows", "--json"]) == 0
    record = json.loads(capsys.readouterr().out)
    assert (record["units"], record["failures"]) == (4, 2)
    assert "Row 5 is left out, as you chose." in record["assumptions"]
