import pytest

import weibull_core as wc
from tests.support.tables import INF, read, refusal, text

FIRST_FAILED = [(10, 10, 1), (20, INF, 1)]


@pytest.mark.parametrize(
    ("name", "failed", "running"),
    [
        ("status", "F", "S"),
        ("status", " fail ", "c"),
        ("State", "FAILED", "Not failed"),
        ("State", "Failed.", "did not fail"),
        ("Censoring Indicator", "Exact", "Right"),
        ("Censoring", "Not censored", "Right censored"),
        ("outcome", "dead", "survived"),
        ("Result", "Failed (bearing)", "Still running"),
        ("Result", "Fail", "Run-out"),
        ("anything", "Failure", "Suspension"),
        ("Zustand", "ausgefallen", "intakt"),
        *[(name, 1, 0) for name in ("failed", "failure", "event", "dead", "observed", "state")],
        ("Failed?", "Yes", "no"),
        ("Failed (yes/no)", "Y", "N"),
        ("failed", "TRUE", "FALSE"),
        ("failed", "T", "F"),
        ("failed", "1.0", "0.0"),
        ("censored", 0, 1),
        ("IsSuspended", "no", "yes"),
        ("Not failed", 0, 1),
        ("Status (0=failed 1=suspended)", 0, 1),
        ("Failure Mode", "Surge", "Suspended"),
        ("Failure Mode", "Running hot", "Censored"),
        ("Cause", "Left bearing", "none"),
    ],
)
def test_clear_conventions_are_read(name, failed, running):
    assert read(f"hours,{name}|10,{failed}|20,{running}") == FIRST_FAILED


@pytest.mark.parametrize(
    ("name", "failed", "running"),
    [
        *[(name, 1, 0) for name in ("cens", "Censor", "censoring", "c", "Censoring Indicator")],
        *[(name, 2, 1) for name in ("status", "event", "failed", "TAG", "X")],
        ("Failure Mode", 1, 0),
        ("status", "yes", "no"),
        ("status", "Replaced", "Running"),
        ("статус", "отказ", "работает"),
    ],
)
def test_unclear_conventions_are_asked_and_the_answer_settles_them(name, failed, running):
    table = f"hours,{name}|10,{failed}|20,{running}|20,{running}"
    assert f'"{name}"' in refusal(table)
    assert "failed=" in refusal(table)
    assert read(table, failed=failed) == [*FIRST_FAILED, (20, INF, 1)]


def test_one_under_status_is_stated():
    reading = wc.examine(text("time,status|10,1|20,0"))
    assert 'In "status", "1" means failed.' in reading.assumptions


def test_a_column_of_ones_under_censor_is_still_asked():
    assert "Censor" in refusal("time,Censor|10,1|20,1")
    assert read("time,Censor|10,1|20,1", failed=0) == [(10, INF, 1), (20, INF, 1)]


def test_keywords_overrule_words_and_names():
    assert read("time,status|10,S|20,F", failed="s") == FIRST_FAILED
    assert read("time,event|10,0|20,1", failed=0) == FIRST_FAILED
    assert read("time,flag|10,yes|20,no", failed=True) == FIRST_FAILED


def test_one_failure_mode_can_be_singled_out():
    table = "time,mode|10,Surge|20,Wear|30,Leak|40,Suspended"
    assert [upper for _, upper, _ in read(table)] == [10, 20, 30, INF]
    assert [upper for _, upper, _ in read(table, failed="Wear")] == [INF, 20, INF, INF]


def test_a_third_code_is_never_guessed():
    table = "x,c|10,0|20,1|5,-1"
    assert "Row" in refusal(table, failed=0)
    assert read(table, failed=0, running=1, left=-1) == [(0, 5, 1), *FIRST_FAILED]


@pytest.mark.parametrize(
    "odd", ["", "maybe", "?", "n/a", "failed while running", "left censored at PM"]
)
def test_empty_and_unknown_values_name_their_rows(odd):
    assert "Row 4 " in refusal(f"hours,state|10,F|20,S|30,{odd}")


@pytest.mark.parametrize("odd", ["", "Suspnded", "Removed", "n/a", "Preventive replacement"])
def test_doubtful_failure_modes_do_not_become_failures(odd):
    assert "Row 4 " in refusal(f"hours,Failure mode|10,Surge|20,Suspended|30,{odd}")


def test_a_mark_and_empty_cells():
    table = text("hours,failed|10,x|20,")
    choice = wc.examine(table).questions[0].choices[0]
    assert read(table.decode(), **choice.settings) == FIRST_FAILED


@pytest.mark.parametrize(
    ("name", "one", "other"), [("Sex", "F", "M"), ("Side", "Left", "Right"), ("Plant", 1, 2)]
)
def test_labels_that_look_like_a_status_are_groups(name, one, other):
    data = wc.read(text(f"hours,{name}|1,{one}|2,{other}|3,{one}|4,{other}"))
    assert (data.failures, list(data.by_group())) == (4, [str(one), str(other)])


def test_naming_a_value_finds_its_column():
    assert read("time,type|10,3|20,7", failed=3) == FIRST_FAILED


def test_a_value_that_is_not_there_is_refused():
    assert "has no value" in refusal("time,status|10,1|20,2", failed=3)
    assert "no status column" in refusal("time|10|20", failed=1)


def test_a_rare_code_far_down_an_unnamed_column_is_noticed():
    lines = ["time,x", *(f"{time},1" for time in range(5, 5000))]
    lines[3333] = "77,0"
    assert '"x"' in refusal("|".join(lines))


def test_an_empty_status_column_is_asked_about():
    assert '"state" is empty' in refusal("hours,state|4,|7,|9,")
    assert len(read("hours,state|4,|7,|9,", status="")) == 3
