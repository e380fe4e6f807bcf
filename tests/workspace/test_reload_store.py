"""The work that is kept for a reload stays within its limits."""

import gc
import tracemalloc
import weakref

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

import weibull_core as wc
from weibull_core.features.report.settings import ReportSettings
from weibull_core.workspace.current_fit import FitSettings, current_fit
from weibull_core.workspace.reload_store import ReloadStore
from weibull_core.workspace.workspace import Origin, Workspace


def work(rows):
    return Workspace(wc.LifeData(np.arange(1.0, rows + 1)), Origin(f"{rows} rows"))


def test_each_token_gives_its_own_work_and_no_other():
    store, first, second = ReloadStore(10**6, 60), work(3).put(FitSettings("lognormal")), work(4)
    store.put("first", first)
    store.put("second", second)
    assert (store.get("first").data, store.get("first").settings) == (first.data, first.settings)
    assert (store.get("second").data, store.get("second").settings) == (second.data, {})
    assert store.get("") is None


def test_work_that_is_not_used_expires_and_is_freed():
    now = [0.0]
    store = ReloadStore(10**6, 60, lambda: now[0])
    store.put("idle", work(3))
    idle = weakref.ref(store.get("idle").data)
    for now[0] in (30, 61):
        store.put("busy", work(4))
    gc.collect()
    assert idle() is None
    assert store.get("idle") is None
    assert store.get("busy") is not None


def test_the_least_recently_used_makes_room():
    store = ReloadStore(3 * 10**6, 60)
    for token in ("a", "b", "a", "c"):
        store.put(token, work(10_000))
    assert [token for token in "abc" if store.get(token)] == ["a", "c"]


def test_work_that_cannot_fit_evicts_nobody_and_leaves_nothing_stale():
    store = ReloadStore(10**6, 60)
    store.put("other", work(3))
    store.put("mine", work(3))
    for large in (work(50_000), work(3).put(ReportSettings(notes="x" * 10**6))):
        store.put("mine", large)
        assert store.get("mine") is None
        assert store.get("other") is not None


def test_reloads_of_one_tab_share_their_data():
    store, large = ReloadStore(2 * 10**6, 60), work(10_000)
    for token in "abcdef":
        store.put(token, large)
    assert all(store.get(token) for token in "abcdef")


@given(st.lists(st.tuples(st.sampled_from("abcde"), st.integers(0, 3))))
def test_the_account_never_passes_the_limit_and_returns_to_zero(steps):
    now, sets = [0.0], [work(rows) for rows in (1, 300, 600, 2000)]
    store = ReloadStore(150_000, 60, lambda: now[0])
    for token, index in steps:
        store.put(token, sets[index])
        assert 0 <= store.bytes <= 150_000
    now[0] = 61
    assert store.get("a") is None
    assert store.bytes == 0


def test_the_account_covers_the_memory_that_is_really_held():
    def fitted(rows):
        times = np.random.default_rng(0).weibull(2, rows) + 0.1
        labels = [f"unit {row}" for row in range(rows)]
        data = wc.LifeData(times, times * 1.1, entry=times / 9, group=labels)
        workspace = Workspace(data, Origin("Every column in use"))
        current_fit(workspace)
        assert data.units and data.digest and data.has_intervals
        return workspace

    store = ReloadStore(10**9, 60)
    fitted(20)
    tracemalloc.start()
    store.put("token", fitted(20_000))
    gc.collect()
    held, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert store.bytes / 2 < held < store.bytes
