"""A saved analysis opens to the same work, and any other file gets a clear message."""

import json
import pkgutil
from dataclasses import dataclass, fields
from importlib import import_module
from pathlib import Path
from typing import Literal

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import weibull_core as wc
from weibull_core.data.plans import Plan
from weibull_core.features import saving
from weibull_core.features.registry import SETTINGS
from weibull_core.features.report.settings import ReportSettings
from weibull_core.workspace import saved, saved_data, typed_json
from weibull_core.workspace.current_fit import (
    BoundSettings,
    FitSettings,
    current_bounds,
    current_fit,
)
from weibull_core.workspace.workspace import Origin, Settings, Workspace

VERSION_1 = Path(__file__).with_name("version_1.json")
TIMES = [0.1, 1 / 3, 2.5, 7e-3]
SCHEMES = {
    "complete": wc.LifeData(TIMES, plan=wc.Complete(4)),
    "type_i": wc.LifeData.type_i(TIMES, n=9, end=3),
    "own_ends": wc.impose(wc.LifeData(TIMES), wc.TypeI(4, [1, 1, 2, 3])),
    "type_ii": wc.LifeData.type_ii(TIMES, n=10**12, unit="µs"),
    "progressive": wc.LifeData.progressive(TIMES, [1, 0, 2, 3]),
    "renewal": wc.LifeData.renewal([[0.3, 0.5], [], [0.04]], end=0.9),
    "grouped": wc.example("cracked_parts"),
    "mixed": wc.LifeData(
        [0, 2, 3, 4], [1, 2, 5, np.inf], [1, 0, 2, 3], [0, 1, 0, 2], group=["a", "", "=1", "я"]
    ),
}
JSON_VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=4),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=3), inner),
    max_leaves=4,
)


def assert_same(opened, original):
    assert opened.data.to_frame().equals(original.data.to_frame())
    assert (opened.data.plan, opened.data.unit) == (original.data.plan, original.data.unit)
    assert (opened.origin, opened.settings) == (original.origin, original.settings)


def edited(*path, to):
    document = json.loads(VERSION_1.read_bytes())
    place = document
    for step in path[:-1]:
        place = place[step]
    place[path[-1]] = to
    return json.dumps(document).encode()


def paths_in(value, path=()):
    yield path
    if isinstance(value, dict | list):
        for step in value if isinstance(value, dict) else range(min(len(value), 2)):
            yield from paths_in(value[step], (*path, step))


@pytest.mark.parametrize("scheme", SCHEMES)
def test_every_scheme_comes_back(scheme):
    original = Workspace(SCHEMES[scheme], Origin("a.csv", "Us", notes=("Row 3 is left out.",)))
    assert_same(saving.load(saved.save(original)), original)


def test_every_plan_has_a_name_in_the_file():
    assert set(saved_data.PLANS.values()) == set(Plan.__subclasses__())


@given(st.lists(st.floats(1e-300, 1e300), min_size=1, max_size=8), st.text())
def test_any_times_and_text_come_back_exactly(times, text):
    data = wc.LifeData(times, group=[text] * len(times), unit=text)
    original = Workspace(data, Origin(text)).put(ReportSettings(text, text))
    assert_same(saving.load(saved.save(original)), original)


def test_the_results_are_the_same_to_the_last_digit():
    original = (
        Workspace(wc.LifeData.type_ii(TIMES, n=9), Origin("test"))
        .put(FitSettings("exponentiated_weibull", (("power", 1.3),)))
        .put(BoundSettings(0.9, "calibrated", "lower", seed=7))
    )
    before, after = (
        (current_fit(w).params, current_bounds(w, current_fit(w), wc.BLife(10)).lower[0])
        for w in (original, saving.load(saved.save(original)))
    )
    assert before == after


def test_every_settings_class_is_registered_under_a_key_of_its_own():
    for module in pkgutil.walk_packages(wc.__path__, "weibull_core."):
        import_module(module.name)
    kinds = [kind for kind in Settings.__subclasses__() if "weibull_core" in kind.__module__]
    assert set(kinds) == set(SETTINGS.values())
    assert not any(kind.__subclasses__() for kind in kinds)
    everything = Workspace(SCHEMES["complete"], Origin(""), {kind.key: kind() for kind in kinds})
    assert_same(saving.load(saved.save(everything)), everything)


def test_a_version_1_file_opens_with_every_value():
    """The file is frozen: a release that renames a key or a field fails here."""
    written = json.loads(VERSION_1.read_bytes())["settings"]
    opened = saving.load(VERSION_1.read_bytes())
    again = saved.encode_settings(opened)
    assert {key: {name: again[key][name] for name in written[key]} for key in written} == written
    assert (opened.data.units, opened.data.failures) == (64, 32)
    assert list(opened.data.by_group()) == ["200 V", "250 V", "300 V", "350 V"]
    assert current_fit(opened).params == pytest.approx(
        wc.fit(wc.example("glass_capacitors"), "exponentiated_weibull", {"power": 1.5}).params
    )


def test_a_field_that_is_left_out_takes_its_default():
    opened = saving.load(edited("settings", "bounds", to={"level": 0.8}))
    assert opened.get(BoundSettings) == BoundSettings(level=0.8)


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        (["version"], 3, "newer release, in format version 3"),
        (["version"], "1", 'version is "1", and should be a whole number'),
        (["format"], "weibull-workbench-report", "not a saved analysis"),
        (["settings", "warp"], {}, "settings.warp, which release .* does not know"),
        (["settings", "fit", "speed"], 1, "settings.fit.speed, which release"),
        (
            ["settings", "fit", "model"],
            "gumbel",
            'model is "gumbel", and should be one of "weibull"',
        ),
        (["settings", "fit", "method"], "guess", "settings.fit.method"),
        (["settings", "fit", "fixed"], [["shape"]], r"fixed\[0\] has 1 items"),
        (["settings", "fit", "fixed"], [["mu", 1]], "no parameter 'mu'"),
        (["settings", "fit", "maximum"], True, "maximum is true, and should be a whole number"),
        (["settings", "bounds", "level"], "high", 'level is "high", and should be a number'),
        (["settings", "bounds", "level"], 95, "level is 95"),
        (["settings", "regions", "df"], 7, "regions.df is 7, and should be one of 1, 2"),
        (["settings", "regions", "levels"], [0.5, 90], r"levels\[1\] is 90"),
        (["settings", "forecast", "periods"], 0, "should be from 1 to 120"),
        (["settings", "bayes", "priors", 0, 2], [1], "uniform prior of scale has 1 numbers"),
        (["settings", "studies", "begun", 0, 0, "replicates"], 10**7, "too large for the page"),
        (["settings", "bounds", "side"], "left", 'one of "both", "lower", "upper"'),
        (["settings", "report", "title"], "\ud800", "title is .* should be text"),
        (["origin"], {}, "origin.name is missing"),
        (["data", "lower", 0], 438.0, "no longer match data.digest"),
        (["data", "lower", 1], "904", r'data.lower\[1\] is "904"'),
        (["data", "count", 0], 10**400, "too large"),
        (["data", "upper"], [1], "1 upper bounds for 64 rows"),
        (["data", "group", 0], 200, "label that is not text"),
        (["data", "plan"], {"scheme": "type_ii", "n": 65, "r": 32}, "the 64 units"),
        (["data", "plan"], {"scheme": "other"}, "data.plan.scheme"),
    ],
)
def test_the_message_names_what_is_wrong(path, value, message):
    with pytest.raises(wc.DataError, match=message):
        saving.load(edited(*path, to=value))


@pytest.mark.parametrize("content", [b"", b"time\n1\n2\n", b"[1]", b"\xff\x00", b"[" * 10**5])
def test_another_kind_of_file_is_told_apart(content):
    with pytest.raises(wc.DataError, match="not a saved analysis"):
        saving.load(content)


def test_a_file_cut_short_anywhere_is_called_damaged():
    content = VERSION_1.read_bytes().rstrip()
    for end in range(60, len(content), 37):
        with pytest.raises(wc.DataError, match="damaged: it is cut short"):
            saving.load(content[:end])


@pytest.mark.slow
def test_any_value_in_any_place_gives_a_workspace_or_a_message():
    refused = 0
    for path in list(paths_in(json.loads(VERSION_1.read_bytes())))[1:]:
        for value in (None, True, -1e308, "x", [[None]], {"a": 1}):
            try:
                opened = saving.load(edited(*path, to=value))
            except wc.DataError:
                refused += 1
            else:
                assert saved.save(opened) and hash(tuple(opened.settings.values()))
    assert refused > 400


@dataclass(frozen=True)
class Sample:
    limit: float | None = None
    either: int | float | str = 0
    pairs: tuple[tuple[str, tuple[float, ...]], ...] = ()
    side: Literal["a", "b"] = "a"


@pytest.mark.parametrize(
    "record",
    [Sample(np.inf, "inf"), Sample(np.float64(2), 2.5, (("x", (1.0, -np.inf)), ("y", ())), "b")],
)
def test_records_pass_through_strict_json(record):
    text = json.dumps(typed_json.encode(record), allow_nan=False)
    assert typed_json.decode_record(Sample, json.loads(text), "sample") == record


@given(st.sampled_from([field.name for field in fields(Sample)]), JSON_VALUES)
def test_whatever_is_accepted_is_hashable_and_not_a_boolean(name, value):
    try:
        record = typed_json.decode_record(Sample, {name: value}, "sample")
    except typed_json.Mismatch as error:
        assert f"sample.{name}" in str(error)
    else:
        hash(record)
        assert not isinstance(value, bool | dict)
