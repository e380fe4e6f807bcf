"""Fits of many groups, the commands, and results that do not depend on where they are run."""

import io
import json
import multiprocessing
import os
import sys
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

import weibull_core as wc
from tests.support.browser import ROOT
from weibull_core.analysis import attempt, executors
from weibull_core.cli import main

WEIBULL = wc.distribution("weibull", scale=100, shape=2)
STUDY = ["study", "--true", "scale=100", "shape=2", "--n", "10", "20", "--replicates", "1100"]
LOOPBACK = {
    "threads_per_worker": 1,
    "host": "127.0.0.1",
    "scheduler_port": 0,
    "dashboard_address": None,
    "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
}


@pytest.fixture
def parts(tmp_path):
    """Twelve part numbers, of which P3 has no failures."""
    table = pd.DataFrame({"hours": WEIBULL.rvs(120, 0), "part": [f"P{i % 12}" for i in range(120)]})
    table["status"] = np.where(
        (table["part"] == "P3") | (table["hours"] > 150), "running", "failed"
    )
    table.to_csv(tmp_path / "parts.csv", index=False)
    return str(tmp_path / "parts.csv")


def printed(capsys, *arguments):
    assert main(arguments) == 0
    return capsys.readouterr().out


def test_each_group_gets_its_own_fit_or_its_reason(parts):
    data = wc.read(parts, group="part")
    found = wc.fit_groups(data, "lognormal", {"sigma": 0.5})
    assert list(found.summary.index) == [f"P{i}" for i in range(12)]
    assert list(found.errors) == ["P3"]
    assert "No unit has failed" in found.summary.loc["P3", "notes"]
    alone = wc.fit(data.by_group()["P7"], "lognormal", {"sigma": 0.5})
    assert found.summary.loc["P7", "mu"] == alone.params["mu"]


def test_a_fault_in_one_group_does_not_stop_the_rest(parts, monkeypatch):
    data = wc.read(parts, group="part")

    def faulty(group, *arguments):
        if group.lower[0] == data.lower[0]:
            raise np.linalg.LinAlgError("singular")
        return wc.fit(group, *arguments)

    monkeypatch.setattr(attempt, "fit", faulty)
    found = wc.fit_groups(data)
    assert len(found.fits) == 10
    assert "LinAlgError" in found.errors["P0"]


def test_fit_by_prints_every_group(parts, capsys):
    groups = json.loads(printed(capsys, "fit", parts, "--by", "part", "--json"))["groups"]
    assert [g["group"] for g in groups if g["status"] == "no_estimate"] == ["P3"]
    assert groups[0]["params"] == wc.fit(wc.read(parts, group="part").by_group()["P0"]).params
    assert "12 groups, 1 without an estimate" in printed(capsys, "fit", parts, "--by", "part")


@pytest.mark.parametrize(
    ("columns", "flags", "pooled"),
    [
        ({}, [], []),
        ({"volts": [10, 10, 20, 20]}, [], ["differ in volts"]),
        ({"volts": [10, 20, 10, 20]}, [], []),
        ({"failure mode": list("AABB")}, [], ["2 modes"]),
        ({"failure mode": list("AABB")}, ["--by-mode"], []),
        ({"failure mode": list("ABAB")}, [], []),
    ],
)
def test_fit_by_says_what_it_pools_within_a_group(columns, flags, pooled, tmp_path, capsys):
    table = pd.concat([pd.DataFrame({"lot": list("xyxy"), **columns})] * 8)
    table.assign(hours=WEIBULL.rvs(32, 0)).to_csv(path := tmp_path / "lots.csv", index=False)
    command = "fit", str(path), "--by", "lot", *flags
    cautions = json.loads(printed(capsys, *command, "--json"))["cautions"]
    assert [each["code"] for each in cautions] == ["pooled"] * len(pooled)
    text = printed(capsys, *command)
    assert text.count("Caution:") == len(pooled)
    assert all(words in text for words in pooled)


def test_the_study_command_prints_what_the_function_gives(capsys):
    expected = wc.study_grid(WEIBULL, "type_ii", [10, 20], replicates=1100).to_frame()
    table = pd.read_csv(io.StringIO(printed(capsys, *STUDY, "--csv")))
    np.testing.assert_allclose(table["mse"], expected["mse"], rtol=1e-12)
    assert "What became of the replicates" in printed(capsys, *STUDY, "--replicates", "20")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["study"], "needs true values"),
        ([*STUDY, "--observed", "80"], "up to 100%"),
        ([*STUDY, "--preset", "beta_weibull"], "Leave out --true, --n"),
        ([*STUDY, "--scheme", "grouped"], "No end time is late enough"),
        ([*STUDY, "--scheduler", ""], "address is empty"),
        (["fit", "FILE", "--by", "batch"], "batch"),
        (["fit", "FILE", "--by", "part", "--fix", "rate=1"], "no parameter 'rate'"),
        (["fit", "FILE", "--by", "part", "--method", "jiang_murthy"], "No group has an estimate"),
    ],
)
def test_bad_commands_give_one_message(parts, capsys, flags, message):
    assert main([parts if flag == "FILE" else flag for flag in flags]) == 1
    output = capsys.readouterr()
    assert message in output.err
    assert not output.out


def test_a_scheduler_without_dask_names_the_extra(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert main([*STUDY, "--scheduler", "inproc://unused"]) == 1
    assert "weibull-workbench[cluster]" in capsys.readouterr().err


@pytest.mark.slow
@pytest.mark.parametrize(
    "pool",
    [
        lambda: ThreadPoolExecutor(3),
        lambda: ProcessPoolExecutor(1, multiprocessing.get_context("spawn")),
    ],
    ids=["threads", "processes"],
)
def test_results_do_not_depend_on_the_executor(pool, parts):
    data, design = wc.read(parts, group="part"), (WEIBULL, wc.TypeI(8, 90), (), 2100)
    with pool() as executor:
        study = wc.study(*design, executor=executor)
        groups = wc.fit_groups(data, executor=executor)
    pd.testing.assert_frame_equal(study.estimates, wc.study(*design).estimates, check_exact=True)
    pd.testing.assert_frame_equal(groups.summary, wc.fit_groups(data).summary, check_exact=True)


@pytest.mark.slow
def test_a_cluster_gives_the_same_results_even_if_a_worker_dies(parts, capsys, monkeypatch):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setenv("PYTHONPATH", str(ROOT), prepend=os.pathsep)
    with distributed.LocalCluster(n_workers=0, **LOOPBACK) as cluster:
        there = "--scheduler", cluster.scheduler_address
        assert main([*STUDY, *there]) == 1
        assert "has no workers" in capsys.readouterr().err
        cluster.scale(2)
        cluster.wait_for_workers(2)

        by_part = "fit", parts, "--by", "part", "--json"
        assert printed(capsys, *by_part, *there) == printed(capsys, *by_part)

        long_study = (*STUDY, "--replicates", "5000", "--csv")
        lost, finished = [], threading.Event()
        with ThreadPoolExecutor(1) as beside:
            killing = beside.submit(kill_a_busy_worker, cluster, lost, finished)
            try:
                on_cluster = printed(capsys, *long_study, *there)
            finally:
                finished.set()
            killing.result()
        assert lost, "No worker was stopped while it had work."
        assert on_cluster == printed(capsys, *long_study)


@pytest.mark.slow
def test_the_command_ends_when_the_last_worker_stops(capsys, monkeypatch):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setenv("PYTHONPATH", str(ROOT), prepend=os.pathsep)
    monkeypatch.setattr(executors, "_SECONDS_WITHOUT_WORKERS", 0.5)
    with (
        distributed.LocalCluster(n_workers=1, **LOOPBACK) as cluster,
        ThreadPoolExecutor(1) as beside,
    ):
        there = "--scheduler", cluster.scheduler_address
        running = beside.submit(main, [*STUDY, "--replicates", "50000", *there])
        while not cluster.scheduler.tasks and not running.done():
            time.sleep(0.01)
        cluster.scale(0)
        assert running.result(60) == 1
    assert "last worker" in capsys.readouterr().err


def kill_a_busy_worker(cluster, lost, finished):
    """Once a worker has finished a job and holds another, end its process without warning."""
    nanny = next(iter(cluster.workers.values()))
    worker, seen = cluster.scheduler.workers[nanny.worker_address], set()
    while not finished.is_set():
        holding = {task.key for task in worker.processing.copy()}
        if holding and seen - holding:
            nanny.process.process._process.kill()
            lost.extend(holding)
            return
        seen |= holding
        time.sleep(0.002)


def test_an_error_cancels_the_jobs_that_have_not_begun():
    ran, release = [], threading.Event()

    def fail():
        raise wc.DataError("bad")

    with ThreadPoolExecutor(1) as executor:
        with pytest.raises(wc.DataError):
            executors.run_jobs([fail, lambda: release.wait(30), lambda: ran.append(1)], executor)
        release.set()
    assert not ran
