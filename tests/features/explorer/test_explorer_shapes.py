"""Presets and the shape map."""

from dataclasses import replace

import numpy as np
import pytest

import weibull_core as wc
from weibull_core.analysis.hazard_shape import KINDS, hazard_kinds
from weibull_core.features.explorer.results.presets import presets, usual_values
from weibull_core.features.explorer.results.shape_map import shape_map, telling_pair
from weibull_core.features.explorer.results.sliders import SliderSet
from weibull_core.models import exponentiated_weibull
from weibull_core.models.failing import failing_age_at
from weibull_core.models.model import Model

MOVES = {
    "constant": [],
    "rising": [1],
    "falling": [-1],
    "bathtub": [-1, 1],
    "upside-down bathtub": [1, -1],
}


def moves(life):
    """The hazard's ups and downs, from density over survival on a plain grid."""
    ages = failing_age_at(life, np.geomspace(1e-5, 40, 400))
    steps = np.diff(life.logpdf(ages) - life.logsf(ages))
    signs = np.sign(steps[np.abs(steps) > 1e-8])
    return signs[np.diff(signs, prepend=0) != 0].tolist()


@pytest.mark.parametrize("model", wc.MODELS.values(), ids=wc.MODELS)
def test_each_preset_has_the_shape_that_it_claims(model):
    for preset in presets(model):
        life = preset.values.distribution
        assert wc.hazard_shape(life).kind == preset.kind
        if preset.kind == "more turns":
            assert len(moves(life)) > 2
        else:
            assert moves(life) == MOVES[preset.kind], preset


@pytest.mark.parametrize("model", wc.MODELS.values(), ids=wc.MODELS)
def test_every_shape_that_the_sliders_reach_has_a_preset(model):
    rng, sliders = np.random.default_rng(1), SliderSet.around(usual_values(model)).sliders
    points = np.column_stack([rng.uniform(s.low, s.high, 300) for s in sliders])
    found = {preset.kind for preset in presets(model) if not preset.source}
    assert set(hazard_kinds(wc.Distribution(model, points))) <= found


def test_a_family_that_nothing_lists_gets_presets_and_a_map():
    model = Model.whole(replace(exponentiated_weibull.FAMILY, name="newcomer", sub_models=()))
    assert [preset.kind for preset in presets(model)] == list(MOVES)
    assert telling_pair(model) == (1, 2)


def test_the_map_of_the_exponentiated_weibull_has_the_known_borders():
    values = usual_values(wc.MODELS["exponentiated_weibull"])
    slider_set = SliderSet.around(values)
    log_shape, log_power = np.meshgrid(*(s.stops for s in slider_set.sliders[1:]), indexing="ij")
    late, early = log_shape, log_shape + log_power
    expected = np.select(
        [(late > 0) & (early > 0), (late < 0) & (early < 0), late > 0],
        ["rising", "falling", "bathtub"],
        "upside-down bathtub",
    )
    clear = (np.abs(late) > 0.02) & (np.abs(early) > 0.05)
    found = np.array(KINDS)[shape_map(slider_set, values, (1, 2))]
    assert (found == expected)[clear].all()


def test_the_map_follows_the_parameters_that_it_holds():
    values = usual_values(wc.MODELS["new_generalized_weibull"])
    slider_set = SliderSet.around(values)
    without_alpha = slider_set.sweep(values, 0)[0]
    more = KINDS.index("more turns")
    assert more in shape_map(slider_set, values, (2, 3))
    assert more not in shape_map(slider_set, without_alpha, (2, 3))
