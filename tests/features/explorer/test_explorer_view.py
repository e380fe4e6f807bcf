"""Values, sliders, actions and the scene that the browser gets."""

import base64
import json
import math
from urllib.parse import parse_qsl

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import weibull_core as wc
from weibull_core import formatting
from weibull_core.features.explorer.content import scene_of
from weibull_core.features.explorer.results.facts import facts_of
from weibull_core.features.explorer.results.presets import presets, usual_values
from weibull_core.features.explorer.results.sliders import LAST_STOP, SliderSet
from weibull_core.features.explorer.results.values import Values, coordinate_of, text_of
from weibull_core.features.explorer.settings import MOST_PINS
from weibull_core.features.explorer.view import follow_link, view_of
from weibull_core.workspace.current_fit import FitSettings, with_model
from weibull_core.workspace.workspace import Origin, Workspace

FANS = Workspace.of_example("generator_fans")


def linked(query):
    return view_of(follow_link(FANS, dict(parse_qsl(query, keep_blank_values=True))))


def after(view, action, *given):
    return view_of(view.workspace.put(getattr(view, action)(*given)))


def read_back(axis, fractions):
    """Values from a linear axis's first and last labels, as a reader would take them."""
    (first, low), (last, high) = axis["ticks"][0], axis["ticks"][-1]
    low, high = (float(label.replace(",", "")) for label in (low, high))
    return low + (fractions - first) * (high - low) / (last - first), (high - low) / (last - first)


@given(st.floats(-1e4, 1e4))
def test_text_holds_values_that_a_float_cannot(coordinate):
    beta = wc.MODELS["modified_weibull"].parameter("beta")
    assert coordinate_of(beta, text_of(beta, coordinate, 9)) == pytest.approx(coordinate, abs=1e-8)


@pytest.mark.parametrize("model", wc.MODELS.values(), ids=wc.MODELS)
@pytest.mark.parametrize("unit", [1e-7, 1, 3e8])
def test_a_stop_moves_its_own_thumb_and_no_other(model, unit):
    scaled = model.stretched(usual_values(model).coordinates, math.log(unit))
    values = Values.near(model, scaled)
    slider_set = SliderSet.around(values)
    for index in range(len(model.names)):
        swept = slider_set.sweep(values, index)
        expected = np.tile(slider_set.places(values.coordinates), (LAST_STOP + 1, 1))
        expected[:, index] = np.arange(LAST_STOP + 1)
        places = slider_set.places(np.stack([stop.coordinates for stop in swept]))
        assert np.abs(places - expected).max() < 0.501


def test_the_stops_include_the_values_of_sub_models():
    values = usual_values(wc.MODELS["new_generalized_weibull"])
    slider_set = SliderSet.around(values)
    stops = [{stop.texts[at] for stop in slider_set.sweep(values, at)} for at in range(4)]
    assert "0" in stops[0] & stops[1]
    assert {"1", "2"} <= stops[2] & stops[3]


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("model=weibull&scale=7&shape=2", "rayleigh"),
        ("model=weibull&scale=7&shape=2.001", "weibull"),
        ("model=weibull_3p&scale=7&shape=1&location=2", "weibull_3p"),
        ("model=modified_weibull&alpha=1&beta=1&gamma=2", "linear_failure_rate"),
        ("model=modified_weibull&alpha=1&beta=1&gamma=1", "exponential"),
        ("model=modified_weibull&alpha=1e-4&beta=1e-400&gamma=100", "modified_weibull"),
        ("model=new_generalized_weibull&alpha=0&beta=1&gamma=3&lam=2", "exponentiated_weibull"),
        ("model=beta_weibull&a=1&b=0.3&c=1.7&lam=2", "weibull"),
    ],
)
def test_the_sub_model_is_named(query, expected):
    assert facts_of([Values.of_query(query)])[0].amounts_to.name == expected


@pytest.mark.slow
def test_every_frame_of_a_drag_matches_scipy():
    scene = scene_of(linked("model=exponentiated_weibull&scale=20&shape=2&power=0.3"))
    slider, packing = scene["sliders"][2], scene["packing"]
    numbers = np.frombuffer(base64.b64decode(slider["curves"]), "<i2") / packing["perAxis"]
    for frame, rows in zip(slider["frames"], numbers.reshape(LAST_STOP + 1, 5, -1), strict=True):
        theirs = stats.exponweib(float(frame["texts"][2]), 2, scale=20)
        lives = [formatting.number(life) for life in theirs.ppf([0.5, 0.1])]
        assert [frame["median"], frame["b10"]] == lives
        rows = rows[:, rows[0] > 0.1]
        t, _ = read_back(scene["panels"][0]["x"], rows[0])
        curves = theirs.pdf(t) / theirs.sf(t), theirs.pdf(t), theirs.sf(t), -theirs.logsf(t)
        for panel, row, expected in zip(scene["panels"], rows[1:], curves, strict=True):
            drawn, height = read_back(panel["y"], row)
            assert np.abs(drawn - expected)[row < 1].max(initial=0) < 0.003 * height
    assert frame["mean"] == formatting.number(theirs.mean())


def test_the_log_likelihood_given_up_matches_scipy():
    view = view_of(FANS)
    assert view.values.texts == ("26297", "1.0584")
    data = FANS.data

    def loglik(scale, shape):
        life = stats.weibull_min(shape, scale=scale)
        return data.count @ np.where(data.is_exact, life.logpdf(data.lower), life.logsf(data.lower))

    scene = scene_of(view)
    assert scene["now"]["frames"][0]["loss"] == "0.00"
    for frame in scene["sliders"][0]["frames"][::16]:
        expected = loglik(26296.8, 1.05845) - loglik(*map(float, frame["texts"]))
        assert float(frame["loss"]) == pytest.approx(expected, abs=0.006)


def test_large_data_are_approximated_only_in_the_drag():
    times = stats.weibull_min(2).rvs(20_000, random_state=0)
    view = view_of(Workspace(wc.LifeData(times, times), Origin("Many")))
    dragged = scene_of(view)["sliders"][1]["frames"][80]["loss"]
    at_rest = scene_of(after(view, "move", {"shape": 80}))["now"]["frames"][0]["loss"]
    assert float(dragged.removeprefix("about ")) == pytest.approx(float(at_rest), rel=0.01)
    assert dragged.startswith("about ")


@pytest.mark.slow
@pytest.mark.parametrize("unit", [1e-6, 1, 3600])
def test_an_extreme_fit_can_be_dragged_in_any_unit(unit):
    data = wc.example("aarset_devices")
    data = data.replace(lower=data.lower * unit, upper=data.upper * unit)
    view = view_of(Workspace(data, Origin("Aarset")).put(FitSettings("modified_weibull")))
    assert float(view.values.texts[2]) == pytest.approx(87.03, abs=0.01)
    scene = scene_of(view)
    assert scene["now"]["frames"][0]["loss"] == "0.00"
    assert all(0 < place < LAST_STOP for place in scene["now"]["frames"][0]["places"])
    for stop in (0, 60, LAST_STOP):
        moved = after(view, "move", {"gamma": stop}).values
        assert 0.2 < moved.distribution.sf(30 * unit) < 0.7


def test_axes_and_sliders_stay_as_they_are_until_a_rescale():
    view = linked("model=weibull&scale=1&shape=2")
    moved = after(after(after(view, "move", {"scale": 120}), "pin"), "enter", "shape", "0.7")
    assert moved.values.texts == ("7.5", "0.7")
    assert moved.slider_set == view.slider_set
    assert scene_of(moved)["panels"] == scene_of(view)["panels"]
    assert scene_of(after(moved, "rescale"))["panels"] != scene_of(view)["panels"]
    far = after(moved, "enter", "scale", "5e6")
    assert far.slider_set.reaches(far.values)


def test_pins_outlive_a_change_of_model_and_are_limited():
    view = linked("model=weibull&scale=500&shape=2")
    for stop in range(MOST_PINS):
        view = after(after(after(view, "move", {"shape": 70 + stop}), "pin"), "pin")
    view = view_of(with_model(view.workspace, "lognormal"))
    assert len(view.pins) == MOST_PINS
    assert view.values.distribution.median() == pytest.approx(500, rel=0.01)
    with pytest.raises(wc.DataError, match="Remove one"):
        view.pin()
    assert after(view, "unpin", view.pins[0].query).pins == view.pins[1:]


@pytest.mark.parametrize("name", ["exponentiated_weibull", "new_generalized_weibull"])
def test_presets_keep_their_shape_at_the_scale_of_the_data(name):
    view = after(linked(f"model={name}"), "show_data", True)
    for index, preset in enumerate(presets(view.values.model)):
        life = after(view, "preset", index).values.distribution
        assert wc.hazard_shape(life).kind == preset.kind
        assert preset.source or 2500 < life.age_at(1) < 40_000


def test_a_reload_keeps_the_data_and_the_axes():
    for view in (view_of(FANS), after(view_of(FANS), "move", {"scale": 3})):
        assert view_of(follow_link(view.workspace, view.values.fields)).settings == view.settings


def test_data_with_no_fit_still_give_a_view():
    running = Workspace(wc.LifeData([5.0, 9.0], [np.inf, np.inf]), Origin("None failed"))
    assert scene_of(view_of(running))["notes"][0].startswith("There is no fit to compare with.")


def test_nothing_failing_is_said_in_the_drag_and_refused_on_release():
    view = linked("model=linear_failure_rate&alpha=0&beta=1")
    assert "no lifetimes" in scene_of(view)["sliders"][1]["frames"][0]["lead"]
    with pytest.raises(wc.DataError, match="nothing ever fails"):
        view.move({"beta": 0})


ODD = ["0", "1e-400", "1e-30", "800", "1e9", "1e200", "1e400", "-5", "", "nan", "1,5", "9" * 99]


@pytest.mark.slow
@settings(max_examples=60)
@given(
    st.sampled_from(["weibull_3p", "lognormal", "modified_weibull", "length_biased_weibull"]),
    st.lists(st.sampled_from(["1", "3"]) | st.sampled_from(ODD), min_size=3, max_size=3),
    st.booleans(),
)
def test_any_link_gives_a_scene_or_a_message(name, texts, log_axes):
    fields = {"model": name, **dict(zip(wc.MODELS[name].names, texts, strict=False))}
    try:
        view = view_of(follow_link(FANS, fields))
    except wc.DataError as error:
        assert any(remedy in str(error) for remedy in ("Give", "Choose", "Raise"))
        return
    scene = scene_of(after(after(view, "log_time", log_axes), "log_hazard", log_axes))
    assert dict(parse_qsl(scene["query"])) == fields
    assert "nan" not in json.dumps([s["frames"] for s in scene["sliders"]], allow_nan=False)
