"""A study reports any target as `fit` and `interval` would, and its parameters as without one."""

import json

import numpy as np
import pandas as pd
import pytest

import weibull_core as wc
from weibull_core.analysis.simulating.study_targets import parsed
from weibull_core.cli import main
from weibull_core.notes import codes

LIFE = wc.distribution("weibull", scale=1000, shape=2)


def test_targets_add_rows_and_change_no_other_figure():
    plain = wc.study_grid(LIFE, "type_ii", [12, 20], [0.5], replicates=60)
    targets = (each for each in [wc.BLife([1, 10]), "shape", "B10 R(500)"])
    more = wc.study_grid(LIFE, "type_ii", [12, 20], [0.5], replicates=60, targets=targets)
    names = ["scale", "shape", "B1 life", "B10 life", "Reliability at 500"]
    assert more.to_frame()["parameter"].tolist() == 2 * names
    pd.testing.assert_frame_equal(more.summary.loc[plain.summary.index], plain.summary)
    pd.testing.assert_frame_equal(more.covariances, plain.covariances)
    pd.testing.assert_frame_equal(more.hazard([300]), plain.hazard([300]))
    table = more.first.estimates
    lives = table["scale"] * (-np.log(0.9)) ** (1 / table["shape"])
    assert more.first.summary.loc["B10 life", "bias"] == pytest.approx(lives.mean() - LIFE.ppf(0.1))
    assert wc.plot(more, "B10 life").data and wc.plot(more.first, "B10 life").data


def test_the_life_that_is_the_scale_has_the_scales_figures():
    scale = wc.BLife(-100 * np.expm1(-1))
    summary = wc.study(LIFE, wc.TypeII(15, 6), replicates=1000, targets=scale).summary
    assert summary.iloc[2].to_numpy() == pytest.approx(summary.loc["scale"].to_numpy(), rel=2e-2)
    assert summary["profile_coverage"].iloc[2] == pytest.approx(
        summary.loc["scale", "profile_coverage"], abs=0.0011
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("truth", "target"),
    [
        (LIFE, wc.Reliability(300)),
        (
            wc.distribution("lognormal", **dict.fromkeys(wc.MODELS["lognormal"].names, 1)),
            wc.MeanLife(),
        ),
    ],
)
def test_each_replicate_is_covered_just_when_its_own_interval_covers(truth, target):
    study = wc.study(truth, wc.TypeII(12, 8), replicates=30, level=0.6, targets=target)
    samples, true = study._design.chunks()[0].samples(), target.value(truth)
    for row, covered in enumerate(study._replicates.covered[:, :, -1]):
        fit = wc.fit(wc.LifeData(*samples.to_rows(row)), truth.model.name)
        ends = [wc.interval(fit, target, 0.6, kind) for kind in ("profile", "wald", "symmetric")]
        assert covered.tolist() == [low <= true <= high for low, high in ends]


@pytest.mark.slow
def test_endless_estimates_are_left_out_and_pointed_out():
    truth = wc.distribution("limited_weibull", scale=10, shape=2, fraction=0.3)
    study = wc.study(truth, wc.TypeI(40, 40), ("scale", "shape"), 60, targets="B25")
    endless = np.isinf(study.estimates["B25 life"]).sum()
    assert endless and study.summary.loc["B25 life", "used"] == 60 - endless
    assert "endless_estimates" in codes(study.notes)
    with pytest.raises(wc.DataError):
        wc.study(truth, wc.TypeI(40, 40), targets="mean")


def test_targets_are_read_as_they_are_typed():
    assert parsed("b0.1, R (5e2); F500 h(2) H2 MTTF mrl(0)") == (
        wc.BLife(0.1),
        wc.Reliability(500),
        wc.Unreliability(500),
        wc.Hazard(2),
        wc.CumulativeHazard(2),
        wc.MeanLife(),
        wc.MeanResidualLife(0),
    )


@pytest.mark.parametrize(
    "bad", ["B", "B100", "R(1,000)", "R(-5)", "f(3)", "B1,5", "life", 10, None]
)
def test_a_target_that_is_unclear_is_refused(bad):
    with pytest.raises(wc.DataError):
        wc.study(LIFE, wc.Complete(9), replicates=2, targets=bad)


def test_the_command_reports_targets(capsys):
    arguments = [
        "study",
        "--true",
        "scale=1000",
        "shape=2",
        "--n",
        "9",
        "--replicates",
        "20",
        "--target",
        "B10",
        "mean",
    ]
    assert main([*arguments, "--json"]) == 0
    rows = json.loads(capsys.readouterr().out)["rows"]
    assert [row["truth"] for row in rows[2:]] == pytest.approx([324.5928, 886.2269])
    assert main(arguments) == 0
    assert "B10 life" in capsys.readouterr().out
