"""A column gets its role from its values and from the other columns, as well as from its name."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import weibull_core as wc
from tests.support.tables import INF, read, rows, text


def offered(table):
    questions = wc.examine(text(table)).questions
    return [dict(choice.settings) for question in questions for choice in question.choices]


@pytest.mark.parametrize("name", ["No.", "#", "N", "Number", "Nr"])
@pytest.mark.parametrize("order", [range(7), [3, 0, 5, 1, 6, 4, 2]])
def test_numbering_within_groups_is_no_count(name, order):
    lines = ["1,x,15,F", "2,x,31,F", "3,x,70,S", "1,y,22,F", "2,y,48,S", "3,y,66,F", "4,y,90,S"]
    table = "|".join([f"{name},Lot,Hours,State", *(lines[index] for index in order)])
    assert wc.read(text(table)).units == 7


@pytest.mark.parametrize(
    ("name", "values"),
    [
        *[(name, "2 7 1 3 12") for name in ("n_failed", "nevents", "Event count", "Deaths", "Xq")],
        *[(name, "2 9 3 2 40") for name in ("Number of pumps", "Group size", "Multiplicity")],
        ("cases", "4 3 2 6 2"),
        ("No.", "1 2 3 1 2"),
        ("Repair count", "3 0 2 4 5"),
    ],
)
def test_a_possible_count_is_asked_about(name, values):
    lines = zip(["10,F", "25,S", "40,F", "52,F", "70,S"], values.split(), strict=True)
    table = "|".join([f"time,state,{name}", *map(",".join, lines)])
    assert offered(table) == [{"count": name}, {"count": ""}]


def test_the_frequencies_of_bins_are_asked_about_under_any_name():
    assert {"count": "Xq"} in offered("From,To,Xq|0,10,14|10,20,31|20,30,22|30,40,8")
    assert {"count": "Xq"} in offered("Age,State,Xq|5,S,14|10,S,31|15,S,22|20,S,8|25,S,9")


def test_a_mark_of_truncation_calls_for_the_entry_age():
    assert {"entry": "Xq"} in offered("Hours,State,Xq,Truncation|90,F,40,Left|70,S,55,Left")


def test_an_age_does_not_silence_a_strength():
    assert {"time": "Strength"} in offered("Strength,age|310,28|95,7|870,56")


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(
    "names",
    [["inst"], ["ward"], ["dose.grp"], ["nodes", "bili"], ["ecog", "wt.loss", "arm", "kar"]],
)
def test_ordinary_covariates_need_no_question(names, seed):
    generator = np.random.default_rng(seed)
    frame = pd.DataFrame({"time": generator.integers(5, 900, 60), "status": np.arange(60) % 3 > 0})
    for name in names:
        frame[name] = generator.random(60) if name == "bili" else generator.integers(1, 5, 60)
    data = wc.read(frame.astype({"status": int}))
    assert (data.units, data.failures, list(data.covariates)) == (60, 40, names)


@pytest.mark.parametrize("name", ["survtime", "followup", "Follow-up", "failtime", "timetofailure"])
def test_a_run_together_name_beats_an_age(name):
    assert wc.examine(text(f"age,{name},event|44,310,1|58,95,0|61,870,1")).roles["time"] == name


@pytest.mark.parametrize("name", ["rectime", "dtime", "os", "edrel"])
@pytest.mark.parametrize("weak", ["age,44,58,61", "Age at start,44,58,61", "month,3,11,7"])
def test_a_weak_name_does_not_silence_a_possible_time(name, weak):
    lines = zip(weak.split(","), [f"{name},event", "310,1", "95,0", "870,1"], strict=True)
    reading = wc.examine(text("|".join(map(",".join, lines))))
    assert reading.data is None or reading.roles["time"] == name


def test_a_calendar_year_is_no_lifetime():
    assert wc.examine(text("Year,Xq,State|2019,310,F|2020,95,S|2021,870,F")).roles["time"] == "Xq"
    assert wc.examine(text("Year built,State|2019,F|2020,S|2021,F")).questions[0].option == "time"


@pytest.mark.parametrize(
    "table",
    [
        "Hours,Kind|10,FL|20,RC|30,FL|40,RC|55,LC",
        "Hours,Q|10,F|20,W|30,F|40,S|50,X|60,Z|70,F",
        "Hours,Code|10,3|20,5|30,3|40,7|50,3|60,5",
        "Hours,Q|10,|20,RO|30,|40,RO",
        "From,To,Q|0,40,aa|40,90,bb|90,99,bb|40,90,bb|,500,cc|,800,cc",
        "From,To,Mode|10,10,Wear|20,20,|5,30,Leak",
        "From,To,Paint,event|1,10,OK,1|20,20,Defective,0|3,30,Defective,1|40,40,OK,0",
        "Hours,Paint,event|10,OK,1|20,Defective,0|30,Defective,1|40,OK,0",
        "Hours,Mode,Q|10,Wear,1|20,Leak,0|30,Wear,0|40,Leak,1",
    ],
)
def test_a_possible_status_is_never_passed_over(table):
    assert wc.examine(text(table)).data is None


@pytest.mark.parametrize("name", ["Failure type", "Mode", "Reason"])
@pytest.mark.parametrize("left", ["Left censored", "left", "LC"])
def test_statuses_under_the_name_of_a_mode(name, left):
    data = wc.read(text(f"From,To,{name}|0,4,{left}|4,9,Interval censored|,50,Right censored"))
    assert (rows(data), data.mode) == ([(0, 4, 1), (4, 9, 1), (50, INF, 1)], None)


@pytest.mark.parametrize(
    ("table", "entry", "time"),
    [
        ("tstart,tstop,status,age|0,50,1,31|10,60,0,44|30,95,1,52", "tstart", "tstop"),
        ("From,To,Dead,Years|0,50,1,31|10,60,0,44|30,95,1,52", "From", "To"),
        ("entry,exit,time,dead|70,90,20,1|65,99,34,0|80,85,5,1", "entry", "exit"),
    ],
)
def test_late_entry_is_among_the_answers(table, entry, time):
    (late,) = (each for each in offered(table) if each.get("entry") == entry)
    assert late["time"] == time
    assert wc.read(text(table), **late).is_truncated


def test_two_numbered_times_that_cross_are_no_bounds():
    table = "time1,time2,status|30,8,1|13,23,0|40,22,1|55,12,1"
    assert offered(table)[:2] == [{"time": "time1"}, {"time": "time2"}]


@pytest.mark.parametrize(
    "table",
    [
        " no  maker     cooled  sealed  oiled  hours  failed| 1  Big Co       Yes      No     No"
        "   10.0     Yes| 2  Acme Ltd      No      No    Yes   20.0      No",
        "site        duty        hours   state|Plant 1     very light     10   Failed"
        "|Plant 22    heavy          20   Not failed",
        "maker duty cooled sealed hours state|Acme light no yes 10 F|Bolt heavy no no 20 S",
        "Rig 4, week 12||Part name       Where found     Hours  Result|"
        "left front hub  on the road        10  failed"
        "|rear axle       in the depot       20  running",
    ],
)
def test_lined_up_text_with_words(table):
    assert read(table) == [(10, 10, 1), (20, INF, 1)]


@st.composite
def readable(draw):
    """A table that reads without a question, and a source of further columns."""
    generator = np.random.default_rng(draw(st.integers(0, 10**6)))
    size = draw(st.integers(6, 40))
    failed = generator.permutation(np.arange(size) % 3 > 0)
    times = np.ceil(generator.weibull(1.5, size) * draw(st.sampled_from([90, 4000])))
    name, *marks = draw(st.sampled_from([("State", "F", "S"), ("event", 1, 0), ("censored", 0, 1)]))
    columns = {draw(st.sampled_from(["Hours", "time", "Age", "Miles to failure"])): times}
    columns[name] = np.where(failed, *marks)
    if draw(st.booleans()):
        survivors = generator.integers(4, 60, size)
        columns["Qty"] = np.where(failed, generator.choice([1, 1, 1, 2], size), survivors)
    return pd.DataFrame(columns), generator


def same_or_asked(changed, original):
    reading = wc.examine(changed)
    if reading.data is None:
        assert reading.questions
    else:
        assert reading.data.digest == wc.read(original).digest


ADDED = {
    "id": lambda generator, size: np.arange(size) + 1,
    "shuffled id": lambda generator, size: generator.permutation(size) + 1,
    "serial": lambda generator, size: generator.permutation(size) * 7 + 10_000,
    "levels": lambda generator, size: generator.integers(1, 5, size),
    "flag": lambda generator, size: generator.integers(0, 2, size),
    "measure": lambda generator, size: generator.uniform(20, 90, size).round(1),
    "label": lambda generator, size: generator.choice(["North", "South", "C"], size),
    "remark": lambda generator, size: generator.choice(["", "", "failed badly", "ok"], size),
}
NAMES = {
    ("id", "shuffled id", "serial"): ["ID", "No.", "#", "Number", "Unit", "Serial no", "Xq"],
    ("levels", "flag", "measure"): ["Site", "age", "Temp", "stage", "Year", "Cell count", "Xq"],
    ("label", "remark"): ["Remarks", "Notes", "Region", "Xq"],
}
ADDITIONS = [(kind, name) for kinds in NAMES for kind in kinds for name in NAMES[kinds]]


@pytest.mark.slow
@settings(max_examples=150)
@given(readable(), st.sampled_from(ADDITIONS), st.integers(0, 2))
def test_an_added_column_never_gives_other_data(drawn, addition, place):
    (frame, generator), (kind, name) = drawn, addition
    wider = frame.copy()
    wider.insert(place, name, ADDED[kind](generator, len(frame)))
    same_or_asked(wider, frame)


@pytest.mark.slow
@settings(max_examples=100)
@given(
    readable(), st.lists(st.booleans(), min_size=3, max_size=3), st.sampled_from(["V", "колонка"])
)
def test_renamed_columns_never_give_other_data(drawn, renamed, stem):
    frame = drawn[0]
    names = {old: stem + "xyz"[at] for at, old in enumerate(frame) if renamed[at]}
    same_or_asked(frame.rename(columns=names), frame)


@pytest.mark.parametrize("covariates", [None, ["Load"], ["Load", "Number of users"]])
def test_naming_a_covariate_raises_no_question_about_the_count(covariates):
    rows = (f"{40 + 7 * i % 23},{0.3 + 0.41 * i:.2f},{90 + 31 * i}" for i in range(9))
    table = "|".join(["Number of users,Load,Seconds", *rows])
    assert wc.read(text(table), covariates=covariates).units == 9
