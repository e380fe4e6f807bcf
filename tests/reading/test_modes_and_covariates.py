import argparse

import numpy as np
import pytest

import weibull_core as wc
from tests.support.tables import refusal, text
from weibull_core.commands import file_flags


def modes(table, **options):
    found = wc.read(text(table), **options).mode
    return None if found is None else found.tolist()


def covariates(table, **options):
    found = wc.read(text(table), **options).covariates
    return {} if found is None else found.replace(np.nan, None).to_dict("list")


@pytest.mark.parametrize(
    "table",
    [
        "Hours,Failure mode|1,Cracked|2,Suspended|3,Leak|4,Cracked|5,Censored",
        "Hours,State,Cause|1,F,Cracked|2,S,|3,F,Leak|4,F,CRACKED.|5,S,-",
        "Hours,Outcome|1,Cracked|2,Suspended|3,Leak|4,Cracked|5,Suspended",
        "Hours,event,Finding|1,1,Cracked|2,0,|3,1,Leak|4,1,Cracked|5,0,",
        "lower,upper,mode|1,1,Cracked|2,inf,|2,3,Leak|4,4,Cracked|5,inf,",
    ],
)
def test_modes_are_found_unasked(table):
    assert modes(table) == ["Cracked", "", "Leak", "Cracked", ""]
    assert modes(table, mode="") is None


@pytest.mark.parametrize("mask", ["", "?", "Unknown", "n/a", "not determined", "Failed"])
def test_masked_modes_are_unknown(mask):
    assert modes(f"Hours,State,Mode|1,F,Wear|2,F,{mask}|3,S,") == ["Wear", "unknown", ""]


def test_masks_in_a_column_that_is_the_status_too():
    assert modes("Hours,Mode|1,Wear|2,?|3,Suspended") == ["Wear", "unknown", ""]
    table = "Hours,Mode|1,Wear|2,|3,Leak"
    answers = wc.examine(text(table)).questions[0].choices
    assert [modes(table, **each.settings)[1] for each in answers] == ["", "unknown"]


def test_one_answer_makes_modes_of_all_unknown_words():
    table = "Hours,Outcome|1,Wear|2,Running|3,Leak"
    answers = [each.settings for each in wc.examine(text(table)).questions[0].choices]
    assert modes(table, **answers[-1]) == ["Wear", "", "Leak"]


@pytest.mark.parametrize(("other", "noted"), [("Sprng A", True), ("Spring B", False)])
def test_a_misspelt_mode_is_pointed_out(other, noted):
    notes = wc.examine(text(f"Hours,State,Mode|1,F,Spring A|2,F,{other}")).assumptions
    assert any(other in note for note in notes) == noted


def test_a_told_mode_may_be_the_status_or_hold_codes():
    assert modes("Hours,Q|1,Wear|2,Suspended|3,Leak", mode="Q") == ["Wear", "", "Leak"]
    assert modes("Hours,Q|1,Wear|2,Wear|3,Leak", mode="Q") == ["Wear", "Wear", "Leak"]
    assert modes("Hours,event,Q|1,1,7|2,0,0|3,1,9", mode="Q") == ["7", "", "9"]
    assert modes("Hours,status|1,1|2,0|3,2", failed=[1, 2], running=0) == ["1", "", "2"]


@pytest.mark.parametrize(
    "table",
    [
        "Hours,State|1,F|2,Failed|3,S|4,failure",
        "Hours,State,Mode|1,F,Eco|2,S,Eco|3,F,Sport|4,S,Sport",
        "Hours,State,Remarks|1,F,bent|2,S,|3,F,bent|4,S,|5,F,burnt",
    ],
)
def test_what_is_no_failure_mode(table):
    assert modes(table) is None


TEST = (
    "Serial,Hours,State,Temp,Coating,Torque,Rig,Notes|"
    "101,10,F,-5,None,1.5,R1,bent|102,20,S,-5,Zinc,,R1,|103,30,F,80,None,n/a,R1,bent"
    "|104,40,F,80,Zinc,2.5,R1,"
)


def test_covariates_are_kept_by_name_and_the_group_stays():
    assert covariates(TEST) == {
        "Temp": [-5, -5, 80, 80],
        "Coating": ["None", "Zinc", "None", "Zinc"],
        "Torque": [1.5, None, None, 2.5],
    }
    for told in (None, ["temp"], ""):
        assert list(wc.read(text(TEST), covariates=told).by_group()) == ["-5", "80"]
    assert list(covariates(TEST, covariates=["Rig", 1])) == ["Rig", "Serial"]
    assert covariates(TEST, covariates="") == covariates(TEST, covariates=[]) == {}


def test_a_told_covariate_takes_no_other_role():
    assert covariates("Hours,Count|10,3|20,5", covariates="Count") == {"Count": [3, 5]}
    assert "both" in refusal("Hours,Volts|10,3|20,5", time="Hours", covariates="Hours")
    assert "no covariates" in refusal("A,B|1,2|3,4", layout="samples", covariates="A")


@pytest.mark.parametrize(
    ("one", "other"), [("85 °C", "125 °C"), ("85C", "125C"), ("85,0", "125,0")]
)
def test_spellings_of_a_stress(one, other):
    assert covariates(f"Hours;Temp|10;{one}|25;{other}") == {"Temp": [85, 125]}


def test_an_unclear_covariate_is_never_guessed_and_stops_only_those_who_ask():
    table = "Hours;Load|10;1,250|25;2,500"
    assert covariates(table) == {}
    assert "decimal" in refusal(table, covariates="Load")
    assert covariates(table, decimal="comma") == {"Load": [1.25, 2.5]}


def test_extra_columns_follow_their_rows():
    table = "Hours,Mode,Torque|10,Wear,5|oops,Leak,6|30,Surge,7"
    options = {"skip_bad_rows": True, "n": 5, "end": 40}
    assert modes(table, **options) == ["Wear", "Surge", ""]
    assert covariates(table, **options) == {"Torque": [5, 7, None]}
    counted = "Age,Inspected,Failed,Torque|4,9,0,5|10,18,3,7"
    assert covariates(counted) == {"Torque": [7, 5, 7]}


def test_the_flags_of_the_command(tmp_path):
    path = tmp_path / "log.csv"
    path.write_bytes(
        text("id,time,status,Q,V|1,10,1,a,5|1,26,1,b,5|1,50,0,,5|2,32,1,a,7|2,60,0,,7")
    )
    parser = argparse.ArgumentParser()
    parser.add_argument("file")
    file_flags.add_to(parser)
    with pytest.raises(wc.DataError, match="--lifetimes"):
        file_flags.read_file(parser.parse_args([str(path)]))
    flags = ["--lifetimes", "--mode", "Q", "--covariates", "V", "--covariates", "id"]
    data, _ = file_flags.read_file(parser.parse_args([str(path), *flags]))
    assert (data.modes, list(data.covariates)) == (("a", "b"), ["V", "id"])
