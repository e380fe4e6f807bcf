"""The work that is kept for a reload stays within its limits."""

import gc
import tracemalloc
import weakref

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

import weibull_core as wc
from weibull_core.analysis.chosen.fit import FitSettings, chosen_fit
from weibull_core.analysis.chosen.report import ReportSettings
from weibull_core.analysis.keeping.shelf import Shelf
from weibull_core.analysis.workspace import Origin, Workspace


def work(rows):
    return Workspace(wc.LifeData(np.arange(1.0, rows + 1)), Origin(f"{rows} rows"))


def test_each_token_gives_its_own_work_and_no_other():
    shelf, first, second = Shelf(10**6, 60), work(3).put(FitSettings("lognormal")), work(4)
    shelf.put("first", first)
    shelf.put("second", second)
    assert (shelf.get("first").data, shelf.get("first").settings) == (first.data, first.settings)
    assert (shelf.get("second").data, shelf.get("second").settings) == (second.data, {})
    assert shelf.get("") is None


def test_work_that_is_not_used_expires_and_is_freed():
    now = [0.0]
    shelf = Shelf(10**6, 60, lambda: now[0])
    shelf.put("idle", work(3))
    idle = weakref.ref(shelf.get("idle").data)
    for now[0] in (30, 61):
        shelf.put("busy", work(4))
    gc.collect()
    assert idle() is None
    assert shelf.get("idle") is None
    assert shelf.get("busy") is not None


def test_the_least_recently_used_makes_room():
    shelf = Shelf(3 * 10**6, 60)
    for token in ("a", "b", "a", "c"):
        shelf.put(token, work(10_000))
    assert [token for token in "abc" if shelf.get(token)] == ["a", "c"]


def test_work_that_cannot_fit_evicts_nobody_and_leaves_nothing_stale():
    shelf = Shelf(10**6, 60)
    shelf.put("other", work(3))
    shelf.put("mine", work(3))
    for large in (work(50_000), work(3).put(ReportSettings(notes="x" * 10**6))):
        shelf.put("mine", large)
        assert shelf.get("mine") is None
        assert shelf.get("other") is not None


def test_reloads_of_one_tab_share_their_data():
    shelf, large = Shelf(2 * 10**6, 60), work(10_000)
    for token in "abcdef":
        shelf.put(token, large)
    assert all(shelf.get(token) for token in "abcdef")


@given(st.lists(st.tuples(st.sampled_from("abcde"), st.integers(0, 3))))
def test_the_account_never_passes_the_limit_and_returns_to_zero(steps):
    now, sets = [0.0], [work(rows) for rows in (1, 300, 600, 2000)]
    shelf = Shelf(150_000, 60, lambda: now[0])
    for token, index in steps:
        shelf.put(token, sets[index])
        assert 0 <= shelf.bytes <= 150_000
    now[0] = 61
    assert shelf.get("a") is None
    assert shelf.bytes == 0


def test_the_account_covers_the_memory_that_is_really_held():
    def fitted(rows):
        times = np.random.default_rng(0).weibull(2, rows) + 0.1
        labels = [f"unit {row}" for row in range(rows)]
        data = wc.LifeData(times, times * 1.1, entry=times / 9, group=labels)
        workspace = Workspace(data, Origin("Every column in use"))
        chosen_fit(workspace)
        assert data.units and data.digest and data.has_intervals
        return workspace

    shelf = Shelf(10**9, 60)
    fitted(20)
    tracemalloc.start()
    shelf.put("token", fitted(20_000))
    gc.collect()
    held, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert shelf.bytes / 2 < held < shelf.bytes
