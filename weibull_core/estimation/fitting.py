"""The public entry point for every method of estimation."""

from collections.abc import Mapping

from weibull_core.data.life_data import LifeData
from weibull_core.errors import DataError
from weibull_core.estimation.maximum_likelihood import maximum_likelihood
from weibull_core.estimation.result import Fit
from weibull_core.models.model import Model
from weibull_core.models.registry import get_model


def fit(
    data: LifeData,
    model: str | Model = "weibull",
    fixed: Mapping[str, float] | None = None,
    *,
    negative_location: bool = False,
) -> Fit:
    """Fit a model, with the parameters in `fixed` held. No starting value is needed.

    A location stays at zero or above unless `negative_location` is set. Raises `FitError` if the
    data give no estimate at all.
    """
    if not isinstance(data, LifeData):
        raise DataError(
            f"The data are a {type(data).__name__}. Pass the result of read(...) or LifeData(...)."
        )
    return maximum_likelihood(data, get_model(model), fixed or {}, negative_location)
