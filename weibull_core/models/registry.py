"""Every model by name. To add a family, write its file and list it in `_FILES`."""

from collections.abc import Mapping
from importlib import import_module
from types import MappingProxyType

from weibull_core.errors import DataError
from weibull_core.models.family import Family
from weibull_core.models.model import Model

_FILES = (
    "weibull",
    "weibull_3p",
    "lognormal",
    "loglogistic",
    "modified_weibull",
    "exponentiated_weibull",
    "new_generalized_weibull",
    "beta_weibull",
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
