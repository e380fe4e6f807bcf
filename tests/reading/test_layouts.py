import pandas as pd
import pytest

import weibull_core as wc
from tests.support.tables import INF, read, refusal, rows, text
from weibull_core.reading.editing import as_table
from weibull_core.reading.examples import EXAMPLES
from weibull_core.reading.findings import Findings
from weibull_core.reading.options import ReadOptions
from weibull_core.reading.reader import interpret
from weibull_core.reading.templates import TEMPLATES

PLAIN = [(10, 10, 1), (20, 20, 1), (35, INF, 1)]
BOUNDED = [(0, 10, 3), (10, 20, 4), (20, INF, 9)]


@pytest.mark.parametrize(
    ("table", "wanted"),
    [
        ("10|20|35+", PLAIN),
        ("Life|10|20|35*", PLAIN),
        ("10, 20, >35", PLAIN),
        ("10 20 35 +", PLAIN),
        ("[10; 20; 35+]", PLAIN),
        ("<5|10", [(0, 5, 1), (10, 10, 1)]),
        ("1,2,3,4,5|6,7,8+", [(t, t, 1) for t in range(1, 8)] + [(8, INF, 1)]),
        ("10,F|20,F|35,S", PLAIN),
        ("ID,Value|1,10|2,20|3,35+", PLAIN),
        ("Serial no,Temp,Miles,State|1007,80,10,F|1002,80,20,F|1009,95,35,S", PLAIN),
        ("time,event,age,sex|10,1,74,1|20,1,68,2|35,0,56,1", PLAIN),
        ("Charge time (hours),Cycles,State|2,10,F|2,20,F|2,35,S", PLAIN),
        ("Year,Hours,State|2019,10,F|2019,20,F|2019,35,S", PLAIN),
        ("Cycle count,Result|10,F|20,F|35,S", PLAIN),
        ("hours,state|10 h,F|20 h,F|35 h,S", PLAIN),
        ("qty,event,time|2,1,10|0,1,15|8,0,20", [(10, 10, 2), (15, 15, 0), (20, INF, 8)]),
        ("Time,Weight,Status|10,1,Failed|20,288,Censored", [(10, 10, 1), (20, INF, 288)]),
        ("Volts,Censoring,Count|10,Left,2|12,Right,3", [(0, 10, 2), (12, INF, 3)]),
        ("Start,End,Frequency|*,10,3|10,20,4|20,*,9", BOUNDED),
        ("left,right,n|,10,3|10,20,4|20,Inf,9", BOUNDED),
        ("From,To,Failures|0,10,3|10,20,4|20,NA,9", BOUNDED),
        (
            "Lower,Upper,Type of censoring,Count|10,10,Left,3|10,20,Interval,4|20,20,Right,9",
            BOUNDED,
        ),
        ("Status,Count,Days Lower,Days Upper|Left,3,10,|Interval,4,10,20|Right,9,20,1e9", BOUNDED),
        ("Lower,Upper,Status|10,,Failed|,20,Failed|35,,Censored", PLAIN),
        (
            "Number in State,Last Inspected,State F or S,State End Time|"
            "3,0,F,10|4,10,F,20|9,15,S,20|1,30,F,30",
            [*BOUNDED, (30, 30, 1)],
        ),
        ("Inspection,Failed,Suspended|10,3,0|20,4,9", BOUNDED),
        ("Inspection,Cumulative failures,Withdrawn|20,7,9|10,3,", BOUNDED),
        (
            "Inspection,Failures,Survivors|10,3,13|20,4,9|30,1,8",
            [*BOUNDED[:2], (20, 30, 1), (30, INF, 8)],
        ),
        ("Age,Inspected,Failed|4,39,0|10,53,4", [(0, 10, 4), (4, INF, 39), (10, INF, 49)]),
        ("Failures,Suspensions|10,35|20,", PLAIN),
        ("Unit,Hours at failure,Hours at suspension|a,10,|b,,35|c,20,", PLAIN),
        ("Failed,Suspended|41000,52000|43000,", [(41e3, 41e3, 1), (43e3, 43e3, 1), (52e3, INF, 1)]),
        ("Failures,Suspensions|,35|,40", [(35, INF, 1), (40, INF, 1)]),
        ("Old,New|10,35+|20,", PLAIN),
        ("time,R|10,0|20,3", [(10, 10, 1), (20, 20, 1), (20, INF, 3)]),
    ],
)
def test_layouts_that_speak_for_themselves(table, wanted):
    assert read(table) == wanted


@pytest.mark.parametrize(
    ("table", "option"),
    [
        ("Unit,Hours,Cycles|1,450,20|2,460,70|3,900,33", "time"),
        ("Burn time,Days|450,20|460,70|900,33", "time"),
        ("10,20|15,31|22,47|30,52", "separator"),
        ("10\t20|15\t31|22\t47", "time"),
        ("Old,New|10,50|20,60|30,70", "time"),
        ("Hours,Xq|10,1|20,7|35,1", "count"),
        ("Hours,Failures|6,5|12,3", "layout"),
        ("Hours,Failures|6,1|12,0", "layout"),
        ("start,stop,event|0,10,1|5,20,0|3,9,1", "layout"),
        ("Start,End,Duration|100,110,10|200,230,30", "layout"),
        ("Week,Tested,Failed|1,40,1|2,39,4|3,35,2", "layout"),
        ("Inspection time,Failures|6,5|12,3", "survivors"),
        ("From,To,Failures|0,6,5|6,12,3", "survivors"),
        ("Position,Time between failures|1,3|1,5", "end"),
        ("hours|10|20|30|40|50|150", "last_row"),
    ],
)
def test_a_guess_that_could_change_the_result_is_asked(table, option):
    reading = wc.examine(text(table))
    question = reading.questions[0]
    assert (reading.data, question.option) == (None, option)
    assert option in refusal(table)
    for choice in question.choices:
        answered = wc.examine(text(table), **choice.settings)
        assert question.text not in [each.text for each in answered.questions]
        assert not answered.refusal


def test_start_and_stop_as_late_entry():
    data = wc.read(text("start,stop,event|0,10,1|5,20,0"), time="stop", entry="start")
    assert (rows(data), data.entry.tolist()) == ([(10, 10, 1), (20, INF, 1)], [0, 5])


def test_entry_and_group_beside_a_truncation_indicator():
    data = wc.read(
        text(
            "Hours,Censoring Indicator,Truncation Indicator,Truncation Hours,Vendor Number|"
            "10,Failed,Exact,0,NA|20,Censored,Exact,0,NA|30,Failed,Left,5,007|40,Failed,Left,5,007"
        )
    )
    assert data.entry.tolist() == [0, 0, 5, 5]
    assert data.group.tolist() == ["NA", "NA", "007", "007"]
    assert "right truncation" in refusal("Hours,Truncation type,Truncation time|5,Right,9")


def test_samples_become_groups():
    groups = wc.read(text("Design A,Design B|10,50|20,60+")).by_group()
    assert {name: data.failures for name, data in groups.items()} == {"Design A": 2, "Design B": 1}


def test_inspections_are_counted_within_each_group():
    table = "Lot,Inspection,Failed,Suspended|a,10,1,0|b,15,2,0|a,20,3,5|b,30,4,6"
    assert [row[:2] for row in read(table)[:4]] == [(0, 10), (0, 15), (10, 20), (15, 30)]


@pytest.mark.parametrize(
    ("name", "unit"),
    [
        ("Hours", "hours"),
        ("Thousands of Cycles", "thousands of cycles"),
        ("MilesToFailure", "miles"),
        ("Strength (MPa)", "MPa"),
        ("time_h", "h"),
        ("time", ""),
    ],
)
def test_the_unit_comes_from_the_name(name, unit):
    assert wc.read(text(f"{name}|1|5")).unit == unit
    assert wc.read(text(f"{name}|1|5"), unit="$5").unit == "$5"


@pytest.mark.parametrize(
    ("table", "options", "wanted"),
    [
        ("3|7", {"n": 5, "end": 9}, wc.LifeData.type_i([3, 7], 5, 9)),
        ("time,state,n|3,F,1|7,F,1|9,S,3", {"scheme": "type_i"}, wc.LifeData.type_i([3, 7], 5, 9)),
        ("3|7", {"n": 5, "scheme": "type_ii"}, wc.LifeData.type_ii([3, 7], 5)),
        ("7|3", {"removals": [2, 1]}, wc.LifeData.progressive([3, 7], [2, 1])),
        ("t,Removed|3,2|7,1", {"scheme": "progressive"}, wc.LifeData.progressive([3, 7], [2, 1])),
        ("Inspection,Failures|3,2|7,0", {"survivors": 4}, wc.LifeData.grouped([3, 7], [2, 0], 4)),
        (
            "time,count|3,2|7,1",
            {"scheme": "grouped", "n": 9},
            wc.LifeData.grouped([3, 7], [2, 1], 6),
        ),
        (
            "Position,Time between failures|1,0.3|2,|1,0.6|3,0.25",
            {"end": 0.9, "n": 4},
            wc.LifeData.renewal([[0.3, 0.6], [], [0.25], []], 0.9),
        ),
    ],
)
def test_declared_schemes_match_the_constructors(table, options, wanted):
    data = wc.read(text(table), **options)
    assert data.plan == wanted.plan
    assert [block.tolist() for block in data.tally.to_rows()] == [
        block.tolist() for block in wanted.tally.to_rows()
    ]


@pytest.mark.parametrize(
    ("table", "options", "says"),
    [
        ("3|7", {"n": 5}, "end"),
        ("3|7", {"end": 9}, "How many units were on test"),
        ("3|7", {"n": 1, "end": 9}, "number on test is 1"),
        ("3|7", {"n": 5, "end": 6}, "after the end"),
        ("3|7+|8+", {"scheme": "type_i"}, "different ages"),
        ("3|7+", {"scheme": "type_ii"}, "do not follow"),
        ("3|7+", {"scheme": "progressive"}, "none failed"),
        ("3|7", {"removals": [1]}, "one for each failure"),
        ("lower,upper|1,1|2,", {"scheme": "grouped"}, "do not follow"),
        ("Position,Time between failures|1,5|1,6", {"end": 10}, "not clock times"),
    ],
)
def test_data_that_contradict_a_scheme_are_refused(table, options, says):
    assert says in refusal(table, **options)


@pytest.mark.parametrize("template", TEMPLATES.values(), ids=TEMPLATES)
def test_each_template_reads_and_fits(template):
    data = wc.read(template.content, **template.options)
    assert wc.fit(data, "weibull").status == "converged"
    assert (data.plan is not None) == ("scheme" in template.options)


def test_the_examples_have_their_published_counts():
    published = (name for name in EXAMPLES if not name.startswith("simulated"))
    counts = {name: (wc.example(name).units, wc.example(name).failures) for name in published}
    assert counts == {
        "generator_fans": (70, 12),
        "ball_bearings": (23, 23),
        "glass_capacitors": (64, 32),
        "capacitor_test": (64, 32),
        "cracked_parts": (167, 94),
        "integrated_circuits": (4156, 28),
        "aarset_devices": (50, 50),
        "three_parameter_sample": (20, 20),
    }
    assert len(wc.example("cracked_parts").plan.inspections) == 8
    assert len(wc.example("glass_capacitors").by_group()) == 4


@pytest.mark.parametrize("name", EXAMPLES)
def test_life_data_read_back_from_their_own_tables(name):
    data = wc.example(name)
    assert wc.read(data.to_frame()).digest == data.digest
    table, options = as_table(data)
    assert interpret(table, ReadOptions(**options), Findings()).data.digest == data.digest


def test_typed_frames():
    frame = pd.DataFrame(
        {
            "age": pd.to_timedelta([10, 20, 35], unit="h"),
            "failed": pd.array([True, True, False], "boolean"),
            "notes": [[1], None, {}],
        }
    )
    assert (rows(wc.read(frame)), wc.read(frame).unit) == (PLAIN, "hours")
    assert rows(wc.read(pd.Series([1.125, 450.0]))) == [(1.125, 1.125, 1), (450, 450, 1)]
    assert "Row 2 " in refusal(pd.DataFrame({"time": [1, None], "status": ["F", "S"]}))
