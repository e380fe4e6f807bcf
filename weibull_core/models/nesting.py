"""Which models are special cases of which."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

from weibull_core.models.family import Family
from weibull_core.models.model import Model
from weibull_core.models.parameter import Domain, Parameter
from weibull_core.models.registry import MODELS


def _on_bound(family: Family, values: Mapping[str, float]) -> list[Parameter]:
    bounded = (p for p in family.parameters if p.bound is not None)
    return [p for p in bounded if values.get(p.name) == p.value(p.bound)]


def _idle(model: Model, values: Mapping[str, float]) -> set[str]:
    """Those without effect, as an exponent is when its coefficient is zero."""
    return {name for p in _on_bound(model.family, values) for name in p.idle_at_bound}


def simplest_equivalent(model: Model, values: Mapping[str, float]) -> Model:
    """The named model with the fewest parameters that some values of `model` amount to."""
    known = {**model.pins, **{model.family_names[name]: value for name, value in values.items()}}
    idle = _idle(model, known)
    best = model
    for sub in model.family.sub_models:
        if all(name in idle or known.get(name) == value for name, value in sub.pins.items()):
            carried = {theirs: known[ours] for ours, theirs in sub.carries.items() if ours in known}
            simpler = MODELS[sub.name]
            simpler = simplest_equivalent(simpler, carried) if carried else simpler
            best = min(best, simpler, key=lambda found: len(found.parameters))
    return best


@dataclass(frozen=True)
class Restriction:
    """How a model is cut down to a simpler one, in its family's names for the parameters.

    `pins` are held at values, of which `on_bound` are the end of their range. The `unidentified`
    parameters then have no effect of their own. `moves_start` is set if a location is pinned.
    """

    pins: Mapping[str, float]
    on_bound: tuple[str, ...]
    unidentified: tuple[str, ...]
    moves_start: bool


def restriction(
    simple: Model,
    full: Model,
    simple_fixed: Mapping[str, float] | None = None,
    full_fixed: Mapping[str, float] | None = None,
) -> Restriction | None:
    """What turns `full` into `simple`, or None if `simple` is not a special case of it.

    Fixed values are understood only between two fits of one model.
    """
    ours, theirs = (
        {model.family_names[name]: value for name, value in (fixed or {}).items()}
        for model, fixed in ((full, full_fixed), (simple, simple_fixed))
    )
    held = {**full.pins, **ours}
    if simple is full:
        ways = [{**simple.pins, **theirs}]
    else:
        ways = [] if ours or theirs else _embeddings(full.family).get(simple.name, [])
    found = [way for pins in ways if (way := _restricted(full, held, pins)) is not None]
    # A model that can be reached in several ways is tested by the least regular of them.
    return max(found, key=lambda way: (len(way.unidentified), len(way.on_bound)), default=None)


def _restricted(
    full: Model, held: Mapping[str, float], pins: Mapping[str, float]
) -> Restriction | None:
    idle = _idle(full, pins)
    if any(name not in idle and pins.get(name) != value for name, value in held.items()):
        return None
    added = {name: value for name, value in pins.items() if name not in {*held, *idle}}
    if not added:
        return None
    mixed = full.family.confounding
    if mixed and pins.get(mixed.parameter) == mixed.value and mixed.twin not in held:
        idle.add(mixed.lost)
    domains = {parameter.name: parameter.domain for parameter in full.family.parameters}
    return Restriction(
        {name: value for name, value in added.items() if name not in idle},
        tuple(p.name for p in _on_bound(full.family, added) if p.name not in idle),
        tuple(sorted(idle - set(held))),
        any(domains[name] is Domain.LOCATION for name in added),
    )


@cache
def _embeddings(family: Family) -> dict[str, list[dict[str, float]]]:
    """Each named model within a family, with every set of pins that gives it."""
    found: dict[str, list[dict[str, float]]] = {}
    for sub in family.sub_models:
        found.setdefault(sub.name, []).append(dict(sub.pins))
        ours = {theirs: name for name, theirs in sub.carries.items()}
        for name, ways in _embeddings(MODELS[sub.name].family).items() if ours else ():
            found.setdefault(name, []).extend(
                {**sub.pins, **{ours[pinned]: value for pinned, value in pins.items()}}
                for pins in ways
                if pins.keys() <= ours.keys()
            )
    return found
