"""Every model by name. To add a family, write its file and list it in `_FILES`."""

import copyreg
from collections.abc import Callable, Mapping
from dataclasses import fields
from importlib import import_module
from types import MappingProxyType
from typing import Any

from weibull_core.errors import DataError
from weibull_core.models.family import Family
from weibull_core.models.model import Model

_FILES = (
    "weibull",
    "weibull_3p",
    "lognormal",
    "loglogistic",
    "gamma",
    "frechet",
    "limited_weibull",
    "weibull_mixture",
    "competing_weibull",
    "modified_weibull",
    "exponentiated_weibull",
    "new_generalized_weibull",
    "beta_weibull",
    "beta_frechet",
    "length_biased_weibull",
)

_FAMILIES: list[Family] = [import_module(f"{__package__}.{name}").FAMILY for name in _FILES]
_WHOLE = [Model.whole(family) for family in _FAMILIES]
_PARTS = [Model.part(f, sub) for f in _FAMILIES for sub in f.sub_models if sub.formula]
MODELS: Mapping[str, Model] = MappingProxyType({model.name: model for model in _WHOLE + _PARTS})


def get_model(model: str | Model) -> Model:
    if isinstance(model, Model):
        return model
    if model not in MODELS:
        raise DataError(f"There is no model named {model!r}. Choose from: {', '.join(MODELS)}.")
    return MODELS[model]


def _from_recipe(recipe: Callable[[], Family]) -> Model:
    return Model.whole(recipe())


def _pickled(model: Model) -> Any:
    """A family holds lambdas, which pickle cannot send to another process."""
    if model.name in MODELS and MODELS[model.name].family is model.family:
        return get_model, (model.name,)
    if model.family.recipe is not None and not model.pins:
        return _from_recipe, (model.family.recipe,)
    return Model, tuple(getattr(model, field.name) for field in fields(model))


copyreg.pickle(Model, _pickled)
