"""Which models are special cases of which."""

from collections.abc import Mapping

from weibull_core.models.model import Model
from weibull_core.models.registry import MODELS


def _idle_exponents(model: Model, values: Mapping[str, float]) -> set[str]:
    """An exponent has no effect when its coefficient is zero."""
    return {
        p.time_power
        for p in model.family.parameters
        if isinstance(p.time_power, str) and values.get(p.name) == 0
    }


def simplest_equivalent(model: Model, values: Mapping[str, float]) -> Model:
    """The named model with the fewest parameters that some values of `model` amount to."""
    known = {**model.pins, **{model.family_names[name]: value for name, value in values.items()}}
    idle = _idle_exponents(model, known)
    best = model
    for sub in model.family.sub_models:
        if all(name in idle or known.get(name) == value for name, value in sub.pins.items()):
            carried = {theirs: known[ours] for ours, theirs in sub.carries.items() if ours in known}
            simpler = MODELS[sub.name]
            simpler = simplest_equivalent(simpler, carried) if carried else simpler
            best = min(best, simpler, key=lambda found: len(found.parameters))
    return best
