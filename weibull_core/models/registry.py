"""Every model by name. To add a family, write its file and list it in `_FAMILIES`."""

from collections.abc import Mapping
from types import MappingProxyType

from weibull_core.errors import DataError
from weibull_core.models import (
    beta_weibull,
    exponentiated_weibull,
    length_biased_weibull,
    loglogistic,
    lognormal,
    modified_weibull,
    new_generalized_weibull,
    weibull,
    weibull_3p,
)
from weibull_core.models.model import Model

_FAMILIES = (
    weibull.FAMILY,
    weibull_3p.FAMILY,
    lognormal.FAMILY,
    loglogistic.FAMILY,
    modified_weibull.FAMILY,
    exponentiated_weibull.FAMILY,
    new_generalized_weibull.FAMILY,
    beta_weibull.FAMILY,
    length_biased_weibull.FAMILY,
)

_WHOLE = [Model.whole(family) for family in _FAMILIES]
_PARTS = [Model.part(f, sub) for f in _FAMILIES for sub in f.sub_models if sub.formula]
MODELS: Mapping[str, Model] = MappingProxyType({model.name: model for model in _WHOLE + _PARTS})


def get_model(model: str | Model) -> Model:
    if isinstance(model, Model):
        return model
    if model not in MODELS:
        raise DataError(f"There is no model named {model!r}. Choose from: {', '.join(MODELS)}.")
    return MODELS[model]
