"""Repair logs, as people keep them."""

import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import weibull_core as wc
from weibull_core.reading.examples import VALVE_SEATS
from weibull_core.reading.repair_log.reader import examine_log


def table(text):
    return text.replace(" / ", "\n").encode()


def history(log):
    """Each system's entry, the ages of its repairs, and its end."""
    ages = np.repeat(log.age, log.count), np.repeat(log.system, log.count)
    return sorted(
        (log.entry[each], *ages[0][ages[1] == each], log.end[each]) for each in range(log.systems)
    )


# Every table below holds these three systems.
THREE = [(0, 10, 26, 50), (0, 32, 32, 60), (0, 55)]


def rows(names, repair, end, extra=""):
    lines = [(1, 10, repair), (1, 26, repair), (1, 50, end), (2, 32, repair), (2, 32, repair)]
    lines += [(2, 60, end), (3, 55, end)]
    return " / ".join([names, *(",".join(map(str, line)) + extra for line in lines)])


CLEAR = {
    "words": rows("Machine,Hours,Event", "Repair", "End"),
    "phrases": rows("Truck,Odometer,Work done", "Rear end repair", "End of observation"),
    "letters": rows("System ID,Time to Event,F/S", "F", "S"),
    "an unknown word for the end": rows("Anlage,Betriebsstunden,Ereignis", "Tausch", "Schluss"),
    "1 and 0": rows("id,time,status", 1, 0),
    "0 and 1": rows("id,time,censor", 0, 1),
    "1 and -1": rows("Unit,Age,Event", 1, -1),
    "a cost of 0": rows("Engine,Age,Cost", 75, 0),
    "a count of 0": rows("Engine,Age,Count", 1, 0),
    "an unnamed system": rows("Loco,Miles,Event", "Repair", "End"),
    "no names": rows("", "Repair", "End")[3:],
    "other columns": rows("Pump,Hours,Event,Downtime hours,Site", "Repair", "End", ",4,North"),
    "marks": "Pump,Hours / A,10 / A,26 / A,50+ / B,32 / B,32 / B,60+ / C,55+",
    "counts": "Pump,Hours,Qty,Event / A,10,1,Fix / A,26,1,Fix / B,32,2,Fix / "
    "A,50,,End / B,60,,End / C,55,,End",
    "an end column": "Pump,Failure hours,Current hours / A,10,50 / A,26,50 / B,32,60 / B,32,60 / "
    "C,,55",
    "numbered repairs": "Work order,Pump,Failures,Hours,End hours / 71,A,1,10,50 / 72,A,2,26,50 / "
    "73,B,1,32,60 / 74,B,2,32,60 / 75,C,,,55",
    "each system's total": "Pump,Repairs,Hours,End hours / A,2,10,50 / A,2,26,50 / B,2,32,60 / "
    "B,2,32,60 / C,0,,55",
    "gaps": "Pump,Time between failures,Status / A,10,F / B,32,F / A,16,F / A,24,S / B,0,F / "
    "B,28,S / C,55,S",
    "spells": "id,start,stop,status / 1,0,10,1 / 1,10,20,0 / 1,20,26,1 / 1,26,50,0 / 2,0,32,1 / "
    "2,32,32,1 / 2,32,60,0 / 3,0,55,0",
    "capitals": "Asset,Days,Event / Pump A,10,Repair / PUMP A,26,repair / Pump A,50,END / "
    "Pump B,32,Repair / Pump B,32,Repair / Pump B,60,End / Pump C,55,end",
    "dated starts": "Pump,Date,Event / A,2024-01-01,Installed / A,2024-01-11,Repair / "
    "A,2024-01-27,Repair / A,2024-02-20,End / B,2024-01-03,Installed / B,2024-02-04,Repair / "
    "B,2024-02-04,Repair / B,2024-03-03,End / C,2024-01-01,Installed / C,2024-02-25,End",
    "dates beside ages": "Pump,Date,Hours,Event / A,2024-01-11,10,Repair / A,2024-05-27,26,Repair "
    "/ A,2024-06-20,50,End / B,2024-02-04,32,Repair / B,2024-02-04,32,Repair / "
    "B,2024-09-03,60,End / C,2024-02-25,55,End",
}
IN_SERVICE = (
    "Pump,Installed,Repair date / A,2024-01-11,2024-01-21 / A,2024-01-11,2024-02-06 / "
    "B,2024-01-01,2024-02-02 / B,2024-01-01,2024-02-02 / C,2024-01-06,"
)
# A table, the one question that it gets, and the answer.
UNCLEAR = {
    "no event": (
        "Pump,Hours / A,10 / A,26 / A,50 / B,32 / B,32 / B,60 / C,55",
        "until",
        "last_row",
    ),
    "one end missing": (CLEAR["words"].replace(" / 2,60,End", ""), "until", 60),
    "no cut-off": (IN_SERVICE, "until", "2024-03-01"),
    "planned work": (
        CLEAR["words"] + " / 1,20,PM / 3,20,Inspection",
        "ignore",
        ["PM", "Inspection"],
    ),
    "unnamed gaps": (
        "Pump,Hours,Status / A,10,F / A,16,F / A,24,S / B,32,F / B,0,F / B,28,S / C,55,S",
        "clock",
        "gap",
    ),
    "two ages": (
        rows("Pump,Hours,Event,Cycles", "Repair", "End", ",{}").format(*range(7)),
        "time",
        "Hours",
    ),
    "first rows": (
        CLEAR["dated starts"].replace("Installed", "Repair"),
        "since",
        "first_row",
    ),
}


@pytest.mark.parametrize("name", CLEAR)
def test_a_clear_log_is_read_without_a_question(name):
    assert history(wc.read_repairs(table(CLEAR[name]))) == THREE


@pytest.mark.parametrize("name", UNCLEAR)
def test_an_unclear_log_gets_one_question(name):
    text, option, answer = UNCLEAR[name]
    assert [found.option for found in examine_log(table(text)).questions] == [option]
    with pytest.raises(wc.DataError, match=option):
        wc.read_repairs(table(text))
    assert history(wc.read_repairs(table(text), **{option: answer})) == THREE


def test_watching_may_end_at_the_last_repair_of_one_unnamed_system():
    log = wc.read_repairs(table("Cumulative hours / 12 / 40 / 95"), until="last_repair")
    assert history(log) == [(0, 12, 40, 95, 95)] and log.unit == "hours"


def test_a_column_that_may_not_name_systems_is_asked_about():
    reading = examine_log(table("Fitter,Hours / Ann,12 / Bo,40 / Ann,95"), until=100)
    assert [found.option for found in reading.questions] == ["system"]


def test_hours_of_work_are_not_taken_for_ages():
    text = "Pump,Date,Hours / A,2024-01-21,3 / A,2024-02-16,1 / A,2024-03-16,2 / B,2024-02-22,4"
    assert [found.option for found in examine_log(table(text)).questions] == ["time"]


def test_a_log_that_begins_long_after_its_systems_did_is_asked_about():
    days = pd.date_range("2020-01-05", periods=12, freq="30D").strftime("%Y-%m-%d")
    frame = pd.DataFrame({"Pump": list("AB") * 6, "Installed": "2010-01-01", "Failure date": days})
    assert [found.option for found in examine_log(frame, until="2021-01-01").questions] == ["since"]
    log = wc.read_repairs(frame, until="2021-01-01", since="2020-01-01", unit="years")
    assert (*log.entry, *log.end) == pytest.approx([10, 10, 11, 11], abs=0.01)


def test_a_repair_in_the_course_of_the_last_day_was_watched():
    text = "Pump,Date / A,2024-01-05 06:00 / A,2024-01-11 12:00 / B,2024-01-03 18:00"
    log = wc.read_repairs(table(text), since="2024-01-01", until="2024-01-11")
    assert history(log) == [(0, 2.75, 10), (0, 4.25, 10.5, 10.5)]


@pytest.mark.parametrize("name", ["Cumulative cost", "Cum. cost ($)", "Cost YTD"])
def test_a_running_total_is_not_taken_for_each_repairs_cost(name):
    both = f"Pump,Hours,{name},Cost / A,100,10,10 / A,250,25,15 / B,120,11,11 / B,300,27,16"
    assert list(wc.read_repairs(table(both), until=500).cost) == [10, 15, 11, 16]
    alone = " / ".join(row.rsplit(",", 1)[0] for row in both.split(" / "))
    reading = examine_log(table(alone), until=500)
    assert reading.log.cost is None
    assert any(name in said for said in reading.assumptions)


def test_costs_and_groups_are_found():
    text = (
        'Batch ID,Unit Number,Days,Event,Cost / old,1,5,Repair,"$1,200.50" / old,1,9,End, / '
        "new,2,4,Repair,$80 / ,2,6,Repair, / new,2,9,End, / new,3,9,End,"
    )
    reading = examine_log(table(text))
    assert list(reading.log.cost) == [1200.5, 80, 0]
    assert list(reading.log.group) == ["old", "new", "new"]
    assert any("Cost" in said and "empty" in said for said in reading.assumptions)


@pytest.mark.parametrize(
    ("line", "column"),
    [
        ("1,70,Repair,5,a", "Hours"),
        ("1,70,End,0,a", "Hours"),
        ("1,-4,Repair,5,a", "Hours"),
        ("1,soon,Repair,5,a", "Hours"),
        ("1,,Repair,5,a", "Hours"),
        (",20,Repair,5,a", "Machine"),
        ("1,20,,5,a", "Event"),
        ("1,20,Repair,-5,a", "Cost"),
        ("1,20,Repair,5,b", "Site"),
    ],
)
def test_a_bad_row_is_named_and_can_be_left_out(line, column):
    content = table(rows("Machine,Hours,Event,Cost,Site", "Repair", "End", ",5,a") + f" / {line}")
    (problem,) = examine_log(content, group="Site").problems
    assert (list(problem.rows), problem.column) == ([9], column)
    assert history(wc.read_repairs(content, group="Site", skip_bad_rows=True)) == THREE


def test_a_break_between_spells_is_not_taken_as_watched():
    (problem,) = examine_log(table(CLEAR["spells"].replace("1,10,20,0 / ", ""))).problems
    assert list(problem.rows) == [3]


@pytest.mark.parametrize(
    "options",
    [{"end": 5}, {"until": "soon"}, {"ends": "Stop"}, {"system": "Car"}, {"clock": "wall"}],
)
def test_a_wrong_option_is_refused(options):
    with pytest.raises(wc.DataError):
        wc.read_repairs(table(UNCLEAR["one end missing"][0]), **options)


@pytest.mark.slow
@given(st.integers(0, 2**32 - 1), st.sampled_from(";,\t"), st.sampled_from(["utf-8", "utf-16"]))
def test_the_order_of_rows_and_columns_and_the_spelling_change_nothing(seed, separator, encoding):
    frame = pd.read_csv(io.BytesIO(VALVE_SEATS.content))
    shuffled = frame.sample(frac=1, random_state=seed).sample(frac=1, axis=1, random_state=seed)
    content = shuffled.to_csv(sep=separator, index=False).encode(encoding)
    assert history(wc.read_repairs(content)) == history(wc.example("valve_seats"))


CELLS = st.sampled_from(["", "0", "1", "7", "-1", "3+", "End", "PM", "2024-01-05", "1e400", "x"])


@given(st.sampled_from(sorted(CLEAR)), st.data(), st.sampled_from([None, "last_row", "99"]))
def test_a_spoilt_log_is_read_or_refused_but_never_crashes(name, data, until):
    lines = [line.split(",") for line in CLEAR[name].split(" / ")]
    for _ in range(3):
        line = data.draw(st.sampled_from(lines))
        line[data.draw(st.integers(0, len(line) - 1))] = data.draw(CELLS)
    content = "\n".join(map(",".join, lines)).encode()
    reading = examine_log(content, until=until, skip_bad_rows=data.draw(st.booleans()))
    assert (reading.log is None) == bool(reading.questions or reading.problems or reading.refusal)
